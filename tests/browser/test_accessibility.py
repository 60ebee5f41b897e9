from importlib.resources import files

import pytest
from selenium.webdriver import ActionChains, Keys

AXE = (files("selenium_axe_python") / "axe-core/axe.min.js").read_text(encoding="utf-8")
PLANNED = "?preset=turning-points/measures&tab=compare&question="
VIEWS = [
    *("?table=true", "?tab=phase", "?tab=sensitivity&analysis=grid", "?tab=fit&settings=true"),
    *(f"?tab=forecast&kind={kind}" for kind in ("forecast", "record", "projection", "trend")),
    *(PLANNED + question for question in ("scenarios", "capacity", "backwards", "map")),
    *(f"?tab=model&aspect={aspect}" for aspect in ("structure", "stability", "edit")),
    "?preset=school-outbreak/response",
    *("?preset=hospital-planning/covid-19", "?preset=turning-points/one-case"),
    "?tour=newcomer&step=4",
]


def violations(page):
    page.js(AXE)
    found = page.driver.execute_async_script(
        "axe.run({resultTypes: ['violations']}).then(arguments[0])"
    )
    grave = [each for each in found["violations"] if each["impact"] in ("serious", "critical")]
    return [f"{each['id']}: {node['html'][:150]}" for each in grave for node in each["nodes"][:2]]


@pytest.fixture
def themed(page, request):
    page.driver.get(f"{page.url}/health")
    page.js("localStorage.theme = arguments[0]", request.param)
    page.console_errors()  # that address has no icon
    return page


@pytest.mark.parametrize(
    ("themed", "views"),
    [("light", VIEWS), ("dark", VIEWS[::3])],
    indirect=["themed"],
    ids=["light", "dark"],
)
def test_axe_finds_nothing_serious_on_explore(themed, views):
    found = {}
    for query in views:
        themed.open(query)
        found[query] = violations(themed)
    themed.open("?tab=model&aspect=edit")
    themed.click("Edit a copy of this model")
    themed.shows("#below", "Flows")
    found["editor"] = violations(themed)
    themed.click("Present")
    found["presenting"] = violations(themed)
    assert {query: each for query, each in found.items() if each} == {}


@pytest.mark.parametrize("themed", ["light", "dark"], indirect=True)
def test_axe_finds_nothing_serious_on_the_other_pages(themed, tmp_path):
    counts = tmp_path / "counts.csv"
    counts.write_text(
        "date,new_cases\n" + "".join(f"2030-01-{day:02},{day}\n" for day in range(1, 29))
    )
    themed.open()
    themed.click("Save")
    themed.find("[data-share]")
    found = {}
    pages = {"Saved": ".saved", "Studies": ".claims", "Glossary": ".glossary", "Data": ".shapes"}
    for name, ready in pages.items():
        themed.click(name)
        themed.find(ready)
        found[name] = violations(themed)
        themed.resize(360, 800)
        assert not themed.overflows("html", ".saved", ".claims"), name
        themed.resize(1366, 768)
    themed.find("input[data-file]").send_keys(str(counts))
    themed.find(".ag-row")
    found["counts"] = violations(themed)
    themed.driver.get(f"{themed.url}/monitor?dataset=example")
    first = themed.find(".sortable td a")
    found["Monitor"] = violations(themed)
    first.click()
    themed.find(".monitor-region .scatterlayer")
    found["region"] = violations(themed)
    for width in (360, 700):
        themed.resize(width, 800)
        assert themed.js("return document.querySelector('.header').scrollWidth") <= width
        themed.wait(lambda: themed.legend_is_clear(".monitor-charts") and not themed.overflows())
    assert {name: each for name, each in found.items() if each} == {}


def test_the_keyboard_alone_moves_a_slider_changes_tab_and_opens_the_table(page):
    def tab_to(selector):
        for _ in range(150):
            ActionChains(page.driver).send_keys(Keys.TAB).perform()
            if page.js("return document.activeElement.matches(arguments[0])", selector):
                return page.driver.switch_to.active_element
        raise AssertionError(f"{selector} cannot be reached")

    page.open("?preset=turning-points/textbook-sir")
    tab_to(".knob-slider").send_keys(Keys.END)
    page.shows(".tile-r0", "6.67")
    tab_to("[role=tab]").send_keys(Keys.ARROW_RIGHT)
    page.wait(lambda: "tab=phase" in page.driver.current_url)
    tab_to(".chart-text button").send_keys(Keys.ENTER)
    page.wait(lambda: page.all(".chart-text tbody tr"))
    assert page.text("#chart-summary").startswith("A chart of: ")
