import pytest

from tests.browser.dashboard import CHART


@pytest.fixture(autouse=True)
def as_a_new_visitor(page):
    yield
    page.driver.delete_cookie("seirlab-language")
    prefer(page, "en-US")


def prefer(page, languages):
    agent = page.js("return navigator.userAgent")
    settings = {"userAgent": agent, "acceptLanguage": languages}
    page.driver.execute_cdp_cmd("Emulation.setUserAgentOverride", settings)


def language(page):
    return page.js("return document.documentElement.lang")


def test_the_page_follows_the_browser_until_a_language_is_chosen(page):
    prefer(page, "fr,zh-CN,en")
    page.open("?tab=phase")
    assert language(page) == "zh-Hans" and "本次模拟" in page.traces()
    assert page.all('.modebar [aria-label="缩放"], .modebar [data-title="缩放"]')
    page.click("2020年1月10日")
    page.shows(".mantine-DatePickerInput-weekdaysRow", "三")
    page.click("English")
    page.wait(lambda: "This run" in page.traces())
    page.open()
    assert language(page) == "en"


def test_a_switch_waits_for_a_job_and_keeps_its_result_the_sliders_and_typed_text(page):
    page.open("?preset=wuhan-masks/published&tab=fit&held_out=7")
    page.type("contacts", 11)
    page.labelled("Name of the scenario").send_keys(" mine")
    page.find("[data-job]").click()
    page.find(".job-bar.busy")
    page.click("中文")
    page.shows("#below .more", "警告")
    page.find("#below .more > summary").click()
    page.shows("#below", "请勿用此拟合做预测")
    assert page.value("contacts") == 11
    assert "月" in page.js(f"return {CHART}.querySelector('.xtick').textContent")
    page.wait(lambda: page.labelled("情景名称").get_attribute("value").endswith(" mine"))


def test_a_switch_keeps_a_file_that_is_being_read(page, tmp_path):
    file = tmp_path / "counts.csv"
    file.write_text(
        "date,new cases\n" + "".join(f"{d}/{d}/2020,{d}\n" for d in (1, 2)) + "3/4/2020,5"
    )
    page.driver.get(f"{page.url}/data")
    page.find('[data-file="counts"]').send_keys(str(file))
    page.shows(".question", "day or the month")
    page.click("中文")
    page.shows(".question", "日在前还是月在前")
    page.find('.question option[value="dmy"]').click()
    page.shows("#data-top", "2020年4月3日")
    page.click("English")
    page.shows("#data-top", "3 Apr 2020")
    page.wait(lambda: page.find('[name="date_order"]').get_attribute("value") == "dmy")
