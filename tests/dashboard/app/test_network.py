import socket
import subprocess
from types import SimpleNamespace

import pytest

from dashboard.app import network
from dashboard.cli import main
from tests.rig import KDVLAB


def pretend(monkeypatch, **interfaces):
    addresses = {
        name: [SimpleNamespace(family=socket.AF_INET, address=address)]
        for name, address in interfaces.items()
    }
    states = {name: SimpleNamespace(isup=name != "unplugged") for name in interfaces}
    monkeypatch.setattr("psutil.net_if_addrs", lambda: addresses)
    monkeypatch.setattr("psutil.net_if_stats", lambda: states)


def test_a_classroom_answers_to_its_own_addresses_with_the_likeliest_first(monkeypatch):
    pretend(
        monkeypatch, lo="127.0.0.1", docker0="192.0.2.1", wlan0="192.0.2.7", unplugged="192.0.2.9"
    )
    listening = network.for_classroom(80, None)
    assert (listening.address, listening.join_urls[0]) == ("0.0.0.0", "http://192.0.2.7:80/")
    assert listening.origins == ["localhost:80", "127.0.0.1:80", "192.0.2.7:80", "192.0.2.1:80"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("serve --classroom", "on no network"),
        ("serve --address 127.0.0.2", "needs --classroom"),
        ("serve --classroom --address room", "must be an IPv4 address"),
    ],
)
def test_a_classroom_that_cannot_open_says_why(monkeypatch, capsys, line, message):
    pretend(monkeypatch, lo="127.0.0.1")
    assert main(line.split()) == 2
    assert message in capsys.readouterr().err


def test_a_port_in_use_is_one_clear_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [KDVLAB, "serve", "--port", str(taken.getsockname()[1])]
        result = subprocess.run(command, capture_output=True, text=True, timeout=90)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert "in use" in result.stderr
