from selenium.webdriver import ActionChains, Keys


def test_an_example_is_read_and_typed_counts_are_not_replaced_unasked(page, tmp_path):
    page.driver.get(f"{page.url}/data")
    page.click("Try it: Daily totals")
    page.shows("#data-top", "New York State")
    cell = page.find('.ag-row[row-index="0"] [col-id="confirmed"]')
    ActionChains(page.driver).double_click(cell).pause(0.3).send_keys(
        "600000", Keys.ENTER
    ).perform()
    page.shows("#data-top", "confirmed cases 600,000")
    (tmp_path / "other.csv").write_text("date,new cases\n2020-05-05,7\n2020-05-06,4\n")
    page.js("window.confirm = (text) => ((window.asked = text), Boolean(window.agrees))")
    page.upload(tmp_path / "other.csv")
    assert "Discard them" in page.wait(lambda: page.js("return window.asked"))
    assert page.js("return seirlab.upload.held().file.name") == "Daily totals.csv"
    page.js("window.agrees = true")
    page.upload(tmp_path / "other.csv")
    page.shows("#data-top", "confirmed cases 11")
