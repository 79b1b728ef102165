from contextlib import closing
from http.client import HTTPConnection

import pytest

from tests.rig import ADDRESS, PATIENCE

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
    "Sec-WebSocket-Version": "13",
}


def ask(server, host, path="/", **headers):
    with closing(HTTPConnection(ADDRESS, server.port, timeout=PATIENCE)) as connection:
        connection.request("GET", path, headers={"Host": host} | headers)
        response = connection.getresponse()
        return response.status, response.read().decode()


@pytest.mark.parametrize("path", ["/", "/ws", "/autoload.js", "/static/js/bokeh.min.js"])
@pytest.mark.parametrize("name", ["lab.localhost", "localhost.example", "127.0.0.1.example"])
def test_another_name_is_refused_with_the_right_address(server, name, path):
    host = f"{name}:{server.port}"
    headers = UPGRADE | {"Origin": f"http://{host}"} if path == "/ws" else {}
    status, page = ask(server, host, path, **headers)
    assert status == 403
    assert f'href="http://localhost:{server.port}/"' in page
    assert "Traceback" not in server.log


@pytest.mark.parametrize("host", ["localhost:{}", "LocalHost:{}", "127.0.0.1:{}", "localhost"])
def test_its_own_names_are_served(server, host):
    assert ask(server, host.format(server.port))[0] == 200


def test_the_right_address_keeps_the_settings_and_the_visitors_text_is_escaped(server):
    _, page = ask(server, "a&b.localhost", '/?lesson=hump&x="><b>')
    assert "a&amp;b.localhost" in page
    assert f':{server.port}/?lesson=hump&amp;x=&quot;&gt;&lt;b&gt;"' in page
