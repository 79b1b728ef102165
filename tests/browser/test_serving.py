import os
import subprocess
import sys

import psutil

from tests.rig import ROOT, served


def test_it_listens_on_loopback_only_and_answers_to_localhost(new_tab, server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    assert new_tab(url=f"http://localhost:{server.port}/").clock > 0


def test_panel_serve_works_from_the_checkout(new_tab):
    command = (sys.executable, "-m", "panel", "serve", "dashboard", "--address", "127.0.0.1")
    with served(*command, cwd=ROOT) as server:
        tab = new_tab("dashboard", url=f"http://localhost:{server.port}/")
        tab.click("2")
        tab.until("curves('wave').length === 2")
        tab.page.goto("about:blank")
        assert "Traceback" not in server.log


def test_a_built_wheel_serves_the_same_page(new_tab, tmp_path):
    python, site = [sys.executable, "-m"], tmp_path / "site"
    subprocess.run([*python, "build", "--no-isolation", "--outdir", tmp_path, ROOT], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    install = ["pip", "install", "--no-deps", "--no-index", "--target", site, wheel]
    subprocess.run([*python, *install], check=True)
    options = {"env": os.environ | {"PYTHONPATH": str(site)}, "cwd": tmp_path}
    where = "from dashboard.common.resources import ASSETS; print(ASSETS)"
    assets = subprocess.check_output([sys.executable, "-c", where], text=True, **options)
    assert assets.startswith(str(site))
    with served(site / "bin" / "kdvlab", "serve", **options) as server:
        tab = new_tab(url=server.url)
        assert len(tab.curves("wave")) == 3
        tab.page.goto("about:blank")
