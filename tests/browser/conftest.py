import pytest

from tests.rig import Tab, chromium, served


# Not for the session: while Playwright is open, no other test can start an event loop.
@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server():
    with served() as server:
        yield server


@pytest.fixture
def new_tab(browser, server):
    """Opens tabs. Afterwards: no complaint from them or the server, and no outside request."""
    tabs, logged = [], len(server.log)

    def open_tab(query="", *, url=server.url, **options):
        tabs.append((Tab(browser, **options), url))
        return tabs[-1][0].open(url + query)

    yield open_tab
    for tab, _ in tabs:
        tab.context.close()
    for tab, url in tabs:
        assert tab.complaints == []
        assert [r for r in tab.requests if not r.startswith((url, "blob:", "data:"))] == []
    assert server.log[logged:] == ""


@pytest.fixture
def tab(new_tab):
    return new_tab()
