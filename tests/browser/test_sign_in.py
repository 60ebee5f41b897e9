"""The dashboard as a department has it: under a prefix, behind a password."""

import json
import threading

import pytest
from selenium.webdriver import Keys
from werkzeug.exceptions import NotFound
from werkzeug.serving import make_server

from tests.browser.dashboard import Dashboard

PREFIX, PASSWORD = "/health-office/seir", "correct horse"
PRESET = "?preset=turning-points/textbook-sir"


@pytest.fixture
def page(browser, monkeypatch, tmp_path):
    from seirlab.callbacks.dashboard import create_app

    for name, value in {"HOME": tmp_path, "URL_PREFIX": PREFIX, "PASSWORD": PASSWORD}.items():
        monkeypatch.setenv(f"SEIRLAB_{name}", str(value))
    application, strays = create_app().server, []

    def proxy(environ, start_response):
        """Like a real one, it passes on nothing outside the prefix."""
        if environ["PATH_INFO"].startswith(PREFIX):
            return application(environ, start_response)
        strays.append(environ["PATH_INFO"])
        return NotFound()(environ, start_response)

    server = make_server("127.0.0.1", 0, proxy, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    dashboard = Dashboard(browser, f"http://127.0.0.1:{server.port}{PREFIX}")
    dashboard.resize(1366, 768)
    yield dashboard
    browser.driver.delete_all_cookies()
    dashboard.leave()
    errors = [error for error in dashboard.console_errors() if "status of 401" not in error]
    server.shutdown()
    server.server_close()
    assert (errors, strays) == ([], [])


def sign_in(page, password=PASSWORD):
    page.find("#password").send_keys(password, Keys.ENTER)


def test_a_link_leads_through_sign_in_to_work_that_stays_under_the_prefix(page):
    page.driver.get(f"{page.url}/{PRESET}")
    sign_in(page, "not the password")
    page.shows("[role=alert]", "That is not the password.")
    sign_in(page)
    page.type("contact_rate", 0.6)
    page.js("arguments[0].value = 'Under a prefix'", page.find('.save-form [name="name"]'))
    page.click("Save")
    link = page.find(".saved-link a").get_attribute("href")
    page.click("Saved")
    page.find('[href^="./download/"]').click()
    assert json.loads(page.downloaded("Under-a-prefix.json"))["model"] == "sir"

    page.click("Sign out")
    page.find("#password")
    page.driver.get(link)
    sign_in(page)
    page.wait(lambda: page.value("contact_rate") == 0.6 and page.traces())
    assert page.driver.current_url.startswith(f"{page.url}/?saved=")


def test_a_link_to_a_term_keeps_its_anchor_through_sign_in(page):
    page.driver.get(f"{page.url}/glossary#r0")
    sign_in(page, "not the password")
    page.shows("[role=alert]", "That is not the password.")
    sign_in(page)
    page.shows(".wanted", "Basic reproduction number")


def test_an_ended_sign_in_gives_a_notice_and_keeps_the_work(page):
    page.driver.get(f"{page.url}/{PRESET}")
    sign_in(page)
    before = page.wait(lambda: page.traces() and page.text(".tile-r0"))
    page.driver.delete_cookie("seirlab_session")
    page.type("contact_rate", 0.6)
    page.shows(".offline", "Your sign-in has ended")
    assert page.text(".tile-r0") == before

    work = page.driver.current_window_handle
    others = set(page.driver.window_handles)
    page.click("Sign in again")
    (opened,) = page.wait(lambda: set(page.driver.window_handles) - others)
    page.driver.switch_to.window(opened)
    try:
        sign_in(page)
        page.find(".header")
    finally:
        page.driver.close()
        page.driver.switch_to.window(work)
    page.wait(lambda: not page.all(".offline") and page.text(".tile-r0") != before)
    assert page.value("contact_rate") == 0.6
    # Dash logs each refused callback, and that is all.
    assert not [error for error in page.console_errors() if "Uncaught" in error]
