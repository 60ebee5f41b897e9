from selenium.webdriver import ActionChains, Keys

from tests.browser.dashboard import CHART


def press(page, *keys):
    ActionChains(page.driver).send_keys(*keys).perform()


def shown_sliders(page):
    script = "return [...document.querySelectorAll('.knob')].filter(k => k.offsetParent)"
    return page.js(script + ".map(k => k.dataset.knob)")


def test_a_tour_is_presented_by_clicker_and_its_sliders_stay_live(page):
    page.open()
    page.find(".tours summary").click()
    page.click("Flatten the curve")
    page.shows("#tour", "A hundred cases arrive")
    page.click("Present")
    page.wait(lambda: page.js(f"return {CHART}.layout.font.size") >= 18)
    press(page, Keys.PAGE_DOWN)
    page.shows("#tour", "Drag the contact rate")
    page.wait(lambda: shown_sliders(page) == ["contact_rate"] and len(page.traces()) == 1)
    before = max(page.traces()["Infectious"])
    press(page, "1", Keys.ARROW_DOWN, Keys.ARROW_DOWN)
    page.wait(
        lambda: page.value("contact_rate") < 0.45 and max(page.traces()["Infectious"]) < before
    )
    press(page, "r")
    page.wait(lambda: page.value("contact_rate") == 0.5)
    page.click("Choose sliders")
    page.labelled("Present μ Recovery").click()
    page.click("Choose sliders")
    page.wait(lambda: shown_sliders(page) == ["contact_rate", "recovery_rate"])
    assert page.driver.current_url.endswith("?tour=newcomer&step=2")
    for step in ("3 / 6", "4 / 6"):
        press(page, Keys.PAGE_DOWN)
        page.shows("#tour", step)
    page.shows("#problem", "fewer cases")
    assert page.rectangle("#problem")["top"] - page.rectangle(".tiles")["bottom"] >= 6
    assert page.rectangle(".sentence")["height"] < 1
    press(page, Keys.ESCAPE)
    page.click("End the tour")
    page.wait(lambda: not page.text("#tour") and len(shown_sliders(page)) > 4)
    page.click("Present")
    page.wait(lambda: page.all("[data-presenting]") and page.rectangle(".sentence")["height"] > 20)


def test_the_theme_reaches_the_chart_and_outlasts_a_reload(page):
    page.open()
    page.type("contacts", 11)
    page.wait(lambda: page.js("return history.state?.kept?.moves.edits.length"))
    page.labelled("Light or dark").click()
    for _ in range(2):
        page.wait(lambda: page.js(f"return {CHART}.layout.paper_bgcolor") == "#151c24")
        assert (
            page.js("return getComputedStyle(document.body).backgroundColor") == "rgb(21, 28, 36)"
        )
        page.wait(lambda: page.value("contacts") == 11)
        page.driver.refresh()


def test_saved_scenarios_are_stepped_through_in_the_order_they_were_ticked(page):
    from seirlab.data.presets import preset_scenario
    from seirlab.data.scenario_files import SavedScenario
    from seirlab.data.storage.store import default_store

    for name, preset in (("Talk <1>", "hubei-stages"), ("Talk 2", "wuhan-masks")):
        default_store().save_scenario(SavedScenario(scenario=preset_scenario(preset), name=name))
    page.driver.get(f"{page.url}/saved")
    for name in ("Talk <1>", "Talk 2"):
        page.labelled(f"Line up {name} to step through").click()
    page.click("Step through them")
    page.shows("#tour", "Talk <1>")
    page.click("Next")
    page.shows("#tour", "Talk 2")
    page.wait(lambda: page.value("mask_efficacy") == 0.85)
