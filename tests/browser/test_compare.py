from selenium.webdriver import ActionChains
from selenium.webdriver.support.select import Select


def test_a_measure_is_added_varied_and_compared_with_intervals(page):
    page.open("?preset=turning-points/seir&tab=fit")
    page.find("[data-job]").click()
    page.click("Use these values")
    page.shows("#problem", "Undo")
    page.click("Compare")
    Select(page.find('#problem [aria-label="Add a measure"]')).select_by_visible_text("Masks")
    page.shows("#problem", "fewer cases than “No measures”")
    assert "(95%: " in page.text("#problem") and "is run in every scenario" in page.text("#below")
    page.click("A week later")
    page.wait(lambda: "Masks a week later" in page.traces())
    assert page.in_view("#below tbody tr:nth-child(2)")
    words = "return getComputedStyle(arguments[0], '::after').content"
    assert page.js(words, page.find(".optional-date")) == '"no end date"'
    page.enter("Name of this scenario", "<b>Plan A</b>")
    page.shows("#below", "<b>Plan A</b>")
    page.type("measures.masks.strength", 0)
    page.shows("#problem", "has 0 (95%: 0 to 0) fewer cases")
    page.click("Save")
    link = page.find("[data-share]").text
    page.leave()
    page.open(link)
    page.shows("#below", "<b>Plan A</b>")
    assert len(page.all("#below tbody tr")) == 4 and "is run in every scenario" in page.text(
        "#below"
    )


def test_the_answer_of_goal_seek_and_a_point_of_the_map_can_be_loaded(page):
    page.open("?preset=turning-points/textbook-sir&tab=compare&question=capacity")
    page.enter("Capacity: Infectious", "150000")
    page.shows("#problem", "exceeds the capacity of 150,000")
    page.click("Goal seek")
    Select(page.find('#problem [aria-label="Add a measure"]')).select_by_visible_text("Lockdown")
    page.shows("#problem", "Lockdown needs a strength of at least")
    page.click("Use this")
    page.wait(lambda: 0.5 < page.value("measures.lockdown.strength") < 0.8)
    page.click("Capacity")
    page.shows("#problem", "stays within the capacity of 150,000")
    page.click("Heat map")
    page.wait(lambda: "Threshold" in page.traces())
    area = page.find("#chart .nsewdrag")
    chain = ActionChains(page.driver).move_to_element(area)
    chain.move_by_offset(-area.size["width"] // 4, 0).pause(0.3).click().perform()
    page.wait(lambda: 0.2 < page.value("measures.lockdown.strength") < 0.3)
