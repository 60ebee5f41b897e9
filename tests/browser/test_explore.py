import csv
import io
from urllib.parse import urlparse

import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from tests.browser.dashboard import CHART

HUBEI = "?preset=hubei-stages/published"
NEW_YORK = "?preset=new-york-contacts/published"


def test_it_opens_on_a_fitted_study_with_chart_and_sliders_in_view(page):
    page.open("")
    assert "2.6%" in page.text(".tile-fit")
    assert not page.all(".main :is(.caution, .warnings, .sentence strong)")
    assert all(map(page.in_view, (".welcome", "#chart", ".knob")))
    page.driver.refresh()  # as a switch of language does
    page.find('.welcome [href*="planning"]').click()
    page.shows(".tiles", "Most in hospital")
    assert not page.in_view(".welcome")


def test_the_chart_follows_a_drag_keeps_its_zoom_and_shows_the_ghost(page):
    page.open()
    before = page.traces()["Cases"]
    page.drag("#chart .nsewdrag", 200, 100)
    zoom = page.wait(
        lambda: page.js(
            f"return {CHART}.layout.yaxis.autorange === false && {CHART}.layout.xaxis.range"
        )
    )
    page.grab("mask_efficacy", 95)
    page.wait(lambda: page.traces()["Cases, preset"] == before)  # with the button still down
    page.release()
    page.wait(lambda: page.traces()["Cases"][-1] < before[-1])
    assert page.js(f"return {CHART}.layout.xaxis.range") == zoom
    page.click("Reset δ Mask efficacy")
    page.wait(lambda: "Cases, preset" not in page.traces())
    assert page.traces()["Cases"] == before


def test_a_failed_solve_says_so_and_leaves_the_last_good_chart(page):
    page.open("?preset=wuhan-lockdown/refit-after")
    before = page.traces()
    page.type("case_transmission", "1e300")
    page.shows("#problem", "could not be solved")
    assert page.traces() == before
    page.click("Reset all")
    page.wait(lambda: page.text("#problem") == "" and page.value("case_transmission") < 1)


def test_a_value_outside_its_limits_is_refused_at_its_box(page):
    page.open()
    page.type("mask_efficacy", "1.5")
    page.shows('[data-knob="mask_efficacy"]', "Enter a number from 0 to 1")
    page.type("mask_efficacy", "0,9")
    page.wait(lambda: "Cases, preset" in page.traces())
    assert page.value("mask_efficacy") == 0.9


def test_sliders_recover_unaided_after_a_failed_request(page):
    page.open("?preset=turning-points/textbook-sir")
    page.driver.execute_cdp_cmd("Network.enable", {})
    page.driver.execute_cdp_cmd("Network.setBlockedURLs", {"urls": ["*_dash-update-component*"]})
    try:
        page.type("contact_rate", 0.6)
        page.shows(".offline", "did not answer", timeout=5)
    finally:
        page.driver.execute_cdp_cmd("Network.setBlockedURLs", {"urls": []})
    page.shows(".tile-r0", "2.00")
    page.wait(lambda: not page.all(".offline"))
    page.console_errors()  # the blocked requests


def test_starting_shares_keep_adding_up_to_1(page):
    page.open("?preset=turning-points/textbook-sir")
    page.type("initial.r", 0.5)
    page.wait(lambda: page.value("initial.s") == 0.48)
    page.shows(".tile-now", "1.60")


def test_periods_can_be_added_moved_and_removed(page):
    page.open(NEW_YORK + "&chart=inputs")
    page.type("contacts@2020-03-18", 5)
    page.labelled("First day of r Contacts from 18 Mar").send_keys("0325", Keys.ENTER)
    page.wait(lambda: page.traces()["r Contacts"][23:25] == [12.79, 5])
    page.labelled("First day of r Contacts from 25 Mar").send_keys(
        Keys.LEFT, Keys.LEFT, "0330", Keys.ENTER
    )
    page.shows("#refusal", "Another period already starts on 2020-03-30")
    page.wait(
        lambda: (
            page.labelled("First day of r Contacts from 25 Mar").get_attribute("value")
            == "2020-03-25"
        )
    )
    page.click("Remove r Contacts from 25 Mar")
    page.wait(lambda: page.traces()["r Contacts"][28:30] == [12.79, 2.17])
    page.click("Add a period")
    page.type("contacts@2020-09-03", 2)
    page.wait(lambda: page.traces()["r Contacts"][-1] == 2)


def test_a_constant_can_be_given_a_schedule(page):
    page.open("?preset=turning-points/textbook-sir&chart=reproduction")
    Select(page.labelled("Let λ change over time")).select_by_visible_text("Logistic curve")
    page.type("contact_rate.after", 0)
    page.wait(lambda: page.traces()["R"][-1] < 1e-4)


def test_the_day_by_day_run(page):
    page.open(HUBEI)
    whole = page.traces()["I Confirmed, active"]
    page.click("Day by day")
    page.shows("#readout", "I 2,567")
    page.click("Next day")
    # By hand: 2567 + 11000/8 − (0.007791 + 0.009825)·2567
    page.shows("#readout", "Day 1, 28 Jan 2020")
    assert "I 3,897" in page.text("#readout")
    page.click("Next day")
    page.shows("#readout", "Day 2,")
    page.type("confirmation_rate@2020-01-28", 0)
    page.click("Play")
    page.wait(lambda: len(page.traces()["I Confirmed, active"]) > 5)
    page.click("Pause")
    assert not page.all("body.playing")
    changed = page.traces()["I Confirmed, active"]
    assert changed[:3] == whole[:3] and changed[3] < changed[2]
    page.click("Whole run")
    page.shows(".change", "c Confirmation from 28 Jan is 0 after 29 Jan")
    page.click("Day by day")
    page.click("Reset")
    page.wait(lambda: page.value("confirmation_rate@2020-01-28") == 0.125)
    page.shows("#readout", "Day 0,")


def test_the_chart_downloads_as_png_svg_and_csv(page):
    page.open(HUBEI + "&chart=active")
    name = "hubei-stages-published-active"
    page.choose("Download", "Chart as PNG")
    assert page.downloaded(f"{name}.png").startswith(b"\x89PNG")
    page.choose("Download", "Chart as SVG")
    assert b"Active cases" in page.downloaded(f"{name}.svg")
    page.choose("Download", "Numbers as CSV")
    rows = csv.DictReader(io.StringIO(page.downloaded(f"{name}.csv").decode("utf-8-sig")))
    peak = next(row for row in rows if row["date"] == "2020-02-18")
    assert float(peak["Active cases"]) == pytest.approx(56940, abs=1)
    assert float(peak["Active cases, observed"]) == 50633


def test_the_address_opens_the_same_preset_and_view(page):
    page.open()
    page.choose("Study", "New York: contacts by period")
    page.shows(".preset-note", "eleven contact numbers")
    page.choose("Charts from the paper", "S–E portrait above the threshold")
    page.wait(lambda: "Equilibrium of this plane" in page.traces())
    page.wait(lambda: "tab=phase" in page.driver.current_url)
    query = urlparse(page.driver.current_url).query
    page.leave()
    page.open(f"?{query}")
    assert "Equilibrium of this plane" in page.traces()
    assert page.text('[role="tab"][aria-selected="true"]') == "Phase portrait"


def test_a_reload_and_back_keep_the_work_in_hand(page):
    page.open("?preset=turning-points/textbook-sir")
    page.type("contact_rate", 0.6)
    page.wait(lambda: page.js("return history.state?.kept.moves.edits.length"))
    page.driver.refresh()
    page.shows(".tile-r0", "2.00")
    page.click("Studies")
    page.click("R₀ before the closure")
    page.shows("#below", "R₀ = 1.8032")
    page.driver.back()
    page.shows("#page", "Computed now")
    page.driver.back()
    page.shows(".tile-r0", "2.00")
    assert page.value("contact_rate") == 0.6


def test_a_bad_link_says_why_as_plain_text_and_still_opens(page):
    page.open("?preset=<img src=x>")
    page.shows("#refusal", "Unknown preset '<img src=x>'")
    assert not page.all("#refusal img")


def visit_every_tab(page):
    steps = [
        ("Table", "#below", "Difference"),
        ("Phase portrait", "#below", "nullclines"),
        ("Sensitivity", "#below", "across the fan"),
        ("Grid of fans", "#below", "In people"),
        ("Ranking", "#below", "changed alone"),
        ("Fit", "#problem", "Press Fit"),
        ("Logistic", "#below", "symmetric wave"),
        ("Model", "#below", "Corrections to the printed equations"),
        ("R₀ and stability", "#below", "Routh–Hurwitz"),
        ("Lyapunov function", "#below", "sign of R − 1"),
    ]
    page.open("?preset=wuhan-lockdown/refit-after")
    for label, selector, text in steps:
        page.click(label)
        page.shows(selector, text)
        yield label


def test_the_browser_asks_no_other_host_for_anything(page):
    record = "window.asked = []; new PerformanceObserver((list) => asked.push(...list.getEntries().map((e) => e.name))).observe({type: 'resource', buffered: true})"  # noqa: E501
    script = page.driver.execute_cdp_cmd(
        "Page.addScriptToEvaluateOnNewDocument", {"source": record}
    )
    list(visit_every_tab(page))
    page.choose("Download", "Chart as PNG")
    page.downloaded("wuhan-lockdown-refit-after-lyapunov.png")
    page.driver.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", script)
    # Failed requests are listed too, so this holds with or without a network.
    asked = page.js("return asked")
    assert any("plotly" in url for url in asked)
    assert {urlparse(url).netloc for url in asked} - {""} == {urlparse(page.url).netloc}
    toolbars = page.js(
        "return [...document.querySelectorAll('.modebar')].map("
        "bar => [...bar.querySelectorAll('.modebar-btn')].map(b => b.dataset.title))"
    )
    assert {tuple(buttons) for buttons in toolbars} == {("Zoom", "Pan", "Reset axes")}


def test_nothing_overflows_at_tablet_or_phone_width(page):
    page.resize(768, 1024)
    for label in visit_every_tab(page):
        for size in ((360, 740), (768, 1024)):
            page.resize(*size)
            assert not page.overflows(), (label, size)
