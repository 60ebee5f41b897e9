def test_a_title_opens_its_term_and_back_returns_to_the_work(page):
    page.open("?preset=turning-points/textbook-sir")
    before = page.text(".tiles")
    page.type("contact_rate", 0.6)
    tiles = page.wait(lambda: (now := page.text(".tiles")) != before and now)
    page.find(".tile-r0 a").click()
    page.shows(".wanted", "Basic reproduction number")
    assert 0 < page.js("return document.activeElement.getBoundingClientRect().top") < 100
    page.find(".wanted .chip").click()
    page.shows(".wanted dt", "Effective")
    page.click("← Back")
    page.wait(lambda: page.find(".tiles").is_displayed() and page.text(".tiles") == tiles)
    assert page.value("contact_rate") == 0.6
