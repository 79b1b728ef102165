"""Takes the README's picture: the default page, part of the way through its run."""

from tests.rig import ROOT, Tab, chromium, served

with served() as server, chromium() as browser:
    tab = Tab(browser).open(server.url)
    tab.until("clock > 16")
    tab.page.screenshot(path=ROOT / "docs" / "images" / "page.png")
