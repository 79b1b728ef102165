"""Behind the real nginx and the real Jupyter, all on loopback."""

import os
import shutil
import sys

import pytest

from tests.browser.conftest import FRAMES_A_SECOND
from tests.follower import key_of
from tests.rig import ADDRESS, KDVLAB, ROOT, WITHOUT_NUMBA, Tab, free_port, served

NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")


@pytest.fixture
def visit(browser):
    """Opens tabs, which must fetch nothing from outside the first address's folder."""
    tabs = []

    def open_tab(url):
        tabs.append(tab := Tab(browser, frames_a_second=FRAMES_A_SECOND))
        return tab.open(url)

    yield open_tab
    for tab in tabs:
        tab.context.close()
        root = tab.requests[0].partition("?")[0].rpartition("/")[0]
        assert [url for url in tab.requests if not url.startswith((root, "blob:", "data:"))] == []


def nginx(folder, port, upstream, *, strips):
    """With the block that docs/serving.md gives."""
    block = (ROOT / "docs/serving.md").read_text("utf-8").split("```nginx\n")[1].split("```")[0]
    block = block.replace("5006/", f"{upstream}{'/' * strips}")
    paths = "".join(
        f"{kind}_temp_path {folder};"
        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}}"
        f"http {{ access_log off; {paths} server {{ listen {ADDRESS}:{port}; {block} }} }}"
    )
    return served(NGINX, "-e", "stderr", "-c", folder / "nginx.conf", port=port, port_option="")


@pytest.mark.parametrize(("command", "strips"), [("kdvlab", False), ("panel", True)])
def test_a_lecture_behind_nginx(visit, tmp_path, command, strips):
    port = free_port()
    root = f"http://lab.localhost:{port}/kdv/"
    start, page = {
        "kdvlab": ((KDVLAB, "serve"), root),
        "panel": (
            (
                sys.executable,
                "-m",
                "panel",
                "serve",
                ROOT / "dashboard",
                "--address",
                ADDRESS,
                "--args",
            ),
            f"{root}dashboard",
        ),
    }[command]
    (tmp_path / "week.toml").write_text('title = "Week one"\n[settings]\nspeed = 2')
    options = ("--classroom", "--public-url", root, "--lessons", tmp_path)
    with (
        served(*start, *options, env=WITHOUT_NUMBA) as server,
        nginx(tmp_path, port, server.port, strips=strips),
    ):
        lecturer = visit(f"{page}?lesson=week#lead={key_of(server)}")
        lecturer.click("Share")
        lecturer.sees(f"{root}follow")
        assert lecturer.page.input_value("#share-link").startswith(f"{page}?v=1&lesson=week")
        student = visit(f"{root}follow")
        student.sees("Week one")
        student.page.get_by_role("link", name="Try it yourself").click()
        student.shows_value("Soliton speed", "2")
        assert lecturer.complaints + student.complaints == []
        for tab in (lecturer, student):
            tab.page.goto("about:blank")


def test_jupyters_launcher_starts_the_page(visit, tmp_path):
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")
    options = ("--no-browser", "--allow-root", f"--ip={ADDRESS}", "--IdentityProvider.token=secret")
    hub = ("--ServerApp.base_url=/user/a/", "--ServerApp.allow_remote_access=True")
    environment = WITHOUT_NUMBA | dict.fromkeys(folders, str(tmp_path))
    with served(sys.executable, "-m", "jupyter_server", *options, *hub, env=environment) as jupyter:
        root = f"http://hub.localhost:{jupyter.port}/user/a/kdvlab/"
        tab = visit(f"{root}?token=secret")
        tab.type("Time step", "0.005")
        tab.until("document.getElementById('share-link').value.includes('0.005')")
        assert tab.page.input_value("#share-link") == f"{root}?v=1&initial=soliton&tau=0.005"
        assert tab.page.locator(".toast").is_hidden()
        tab.page.goto("about:blank")
