from selenium.webdriver import Keys


def test_groups_are_targeted_removed_opened_and_edited(page, tmp_path):
    page.open("?preset=hospital-planning/vaccination-order&tab=curves")
    page.find(".aim summary").click()
    page.click("Reverse the order")
    page.shows(".aim", "In order: 5-19, 20-44")
    page.click("By group")
    page.shows("#below", "Attack rate")
    page.click("Remove the groups")
    page.shows("#refusal", "no longer exist: Vaccination")
    page.click("Add age groups")
    table = tmp_path / "places.csv"
    table.write_text("group,population,town,farm\ntown,300,8,1\nfarm,100,3,2")
    page.find(".groups [type=file]").send_keys(str(table))
    # The second edit is sent before the first is answered.
    page.fill('[aria-label="Contacts of town with town"]', "20", Keys.TAB, "5", Keys.ENTER)
    page.shows(".contacts", "25.0")
    page.driver.refresh()
    page.shows(".contacts", "25.0")
