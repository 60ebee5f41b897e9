from selenium.webdriver.support.select import Select

from tests.outbreaks import spreadsheet


def test_the_disease_is_proposed_changed_and_taken_to_rt(page, tmp_path):
    def choose(label):
        page.wait(lambda: Select(page.find('[name="disease"]')).select_by_visible_text(label) or 1)

    def typed(name):
        return page.find(f'[name="{name}"]').get_attribute("value")

    page.driver.get(f"{page.url}/data")
    page.upload(spreadsheet(tmp_path / "flu.csv", ("North",))[0])
    page.shows(".disease", "The file says 'flu.csv'")
    page.fill('[name="name"]', "Mine")
    page.fill('[name="population"]', "100000")
    choose("Not chosen")
    page.shows("#data-top", "COVID-19 as it was in 2020")
    assert not page.find(".disease-form").is_displayed()
    choose("Another disease…")
    page.wait(lambda: "COVID-19 as it was in 2020" not in page.text("#data-top"))
    page.fill('[name="disease_title"]', "<b>Mine</b>")
    page.fill('[name="disease_mean"]', "6.5")
    page.click("Use this disease")
    page.shows(".alert", "enter a number")
    assert [*map(typed, ("name", "population", "disease_mean"))] == ["Mine", "100000", "6.5"]
    page.fill('[name="disease_sd"]', "2")
    page.click("Use this disease")
    page.shows(".disease", "<b>Mine</b>, generation time 6.5 ± 2 days")
    page.driver.refresh()
    page.shows(".disease", "<b>Mine</b>")
    page.click("Fit a model")
    page.shows(".tile-fit", "%", timeout=60)
    page.click("Forecast")
    page.click("Rt and trend")
    page.shows("body", "6.5 ± 2 days, the generation time of <b>Mine</b>")
    assert "si_mean" not in page.driver.current_url
