import pytest

from tests.page.rig import Tab, chromium


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def open_tab(browser):
    yield lambda advisor, **options: Tab(browser, f"http://{advisor.http}/", **options)
    for context in browser.contexts:
        context.pages[0].unroute_all(behavior="ignoreErrors")
        context.close()
