import pytest
from dash.testing.application_runners import ThreadedRunner
from dash.testing.browser import Browser

from scripts.chromium import chrome_options
from tests.browser.dashboard import Dashboard


@pytest.fixture(scope="session")
def server():
    from seirlab.callbacks.start import ready_app

    with ThreadedRunner() as runner:
        runner.start(ready_app(), host="127.0.0.1")
        yield runner.url


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    downloads = str(tmp_path_factory.mktemp("downloads"))
    settings = {"headless": True, "percy_run": False, "percy_finalize": False, "wait_timeout": 20}
    with Browser(
        "chrome", options=[chrome_options()], download_path=downloads, **settings
    ) as chrome:
        yield chrome


@pytest.fixture
def page(browser, server):
    dashboard = Dashboard(browser, server)
    dashboard.resize(1366, 768)
    yield dashboard
    errors = dashboard.console_errors()
    dashboard.leave()
    assert errors == []
