from selenium.webdriver import ActionChains, Keys

from tests.browser.test_accessibility import violations

SLIDER = '[data-knob="mask_efficacy"] .knob-slider'


def test_the_chart_comes_first_and_stays_in_view_while_a_slider_moves(page):
    page.resize(390, 844)
    page.open("?preset=wuhan-masks/refit&present")
    assert page.in_view("#chart") and page.in_view(".sentence") and not page.in_view(SLIDER)
    page.wait(page.legend_is_clear)
    page.click("See the warning")
    assert page.in_view(".tile.caution")

    opener = page.find('[data-drawer="sliders"]')
    opener.send_keys(Keys.ENTER)
    assert opener.get_attribute("aria-expanded") == "true" and violations(page) == []
    for size in ((390, 844), (360, 640), (844, 390)):
        page.resize(*size)
        before = page.traces()["Cases"]
        page.find(SLIDER).send_keys(Keys.PAGE_DOWN)
        page.wait(lambda before=before: page.traces()["Cases"][-1] > before[-1])
        assert page.in_view("#chart") and page.in_view(SLIDER) and not page.overflows(), size
    ActionChains(page.driver).send_keys(Keys.ESCAPE).perform()
    assert page.driver.switch_to.active_element == opener and not page.in_view(SLIDER)


def test_dated_labels_are_above_the_curves_and_the_keyboard_reaches_the_chart(page):
    page.resize(390, 844)
    page.open("?preset=turning-points/measures&tab=curves")
    lowest = page.js(
        "return Math.max(...arguments[0].map((label) => label.getBoundingClientRect().bottom))",
        page.wait(lambda: page.all("#chart .shape-label-text")),
    )
    assert lowest <= page.rectangle("#chart .nsewdrag")["top"] + 3
    assert page.find("#chart").get_attribute("tabindex") == "0"
