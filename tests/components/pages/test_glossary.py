import json
import re

import pytest
from plotly.io.json import to_json_plotly

from scripts.glossary import PAGE, markdown
from seirlab.components.pages.data import top
from seirlab.components.pages.glossary import glossary_page
from seirlab.components.pages.screen import screen
from seirlab.components.pages.shell import page
from seirlab.components.widgets.blocks import drawn
from seirlab.data.glossary import anchor_for, terms
from seirlab.models.support.text import _, catalogue, using_language
from seirlab.workflows.content import Table, Tile
from seirlab.workflows.opening import open_preset
from seirlab.workflows.uploads.drafts import DatasetDraft, with_preview
from seirlab.workflows.uploads.previews import preview_of

SYMBOLS = {"R₀", "Rt", "RMSE", "R-hat"}  # these are titles in any language


def as_text(node):
    return json.dumps(json.loads(to_json_plotly(node)), ensure_ascii=False)


def links(node):
    return re.findall(r'"\./glossary#([^"]*)"', as_text(node))


def test_the_manual_has_the_same_glossary():
    assert PAGE.read_text(encoding="utf-8") == markdown(), "run `make glossary`"


def test_the_page_has_an_anchor_for_every_term_and_link():
    drawn_page = glossary_page()
    anchors = re.findall(r'"id": "term-([^"]*)"', as_text(drawn_page))
    assert anchors == list(terms()) and set(links(drawn_page)) == set(anchors)


def test_every_listed_title_is_still_a_message():
    titles = {title for term in terms().values() for title in term.titles}
    reworded = {title for title in titles - SYMBOLS if ("", title) not in catalogue("zh")}
    assert not reworded, "give the new wording in data/glossary.toml"


@pytest.mark.parametrize("code", ["en", "zh"])
def test_each_title_leads_to_its_own_term(code):
    with using_language(code):
        for anchor, term in terms().items():
            for title in term.titles:
                assert anchor_for(_(title).format(date="1 May 2020", curve="x")) == anchor


def test_titles_and_heads_link_but_cells_and_longer_titles_do_not():
    assert links(drawn(Tile("now", "R on 8 Feb 2020", "Rt", "Rt"))) == ["effective-r"]
    assert links(drawn(Table(["Bias", "Bias of my own"], [["Rt", "Trend"]]))) == ["bias"]


def test_the_names_in_a_users_file_are_no_links():
    groups = {"urban": 5, "coastal": 8}.items()
    rows = "".join(f"2024-03-{day},Rt,{name},{n}\n" for day in (20, 21) for name, n in groups)
    preview = preview_of(f"date,region,Signal,new cases\n{rows}".encode(), "Peak", {})
    draft = with_preview(DatasetDraft(), preview, adding=False)
    assert anchor_for("Signal") and "Signal" in draft.overview.rows[0]
    assert not links(top(draft))


def test_a_chart_links_to_its_terms():
    below = screen(*open_preset("turning-points/textbook-sir", {"chart": "compartments"}))["below"]
    assert links(below) == ["compartment"]


def test_the_first_page_holds_no_meanings():
    first = as_text(page())
    assert '"./glossary"' in first
    assert not [term.name for term in terms().values() if term.meaning[:40] in first]
