import pytest

from tests.rig import Tab, chromium

# Without a GPU, sixty frames a second take a whole core. The tests need no more than these.
FRAMES_A_SECOND = 20


# Not for the session: while Playwright is open, no other test can start an event loop.
@pytest.fixture(scope="package")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def warm_tabs():
    """Those that earlier tests have left blank. They open the page in half the time."""
    return []


@pytest.fixture
def new_tab(browser, server, warm_tabs):
    """Opens tabs. Afterwards: no complaint from them or the server, and no outside request."""
    tabs, logged = [], len(server.log)

    def open_tab(query="", *, url=server.url, **options):
        is_usual = not options and url == server.url
        if is_usual and warm_tabs:
            tab = warm_tabs.pop()
        else:
            tab = Tab(browser, frames_a_second=FRAMES_A_SECOND, **options)
        tabs.append((tab, url, is_usual))
        return tab.open(url + query)

    yield open_tab
    complaints, outside = [], []
    for tab, url, is_usual in tabs:
        complaints += tab.complaints
        outside += [r for r in tab.requests if not r.startswith((url, "blob:", "data:"))]
        if is_usual:
            warm_tabs.append(tab.wiped(url))
        else:
            tab.context.close()
    assert (complaints, outside, server.log[logged:]) == ([], [], "")


@pytest.fixture
def tab(new_tab):
    return new_tab()
