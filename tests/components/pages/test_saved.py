import datetime as dt

from plotly.io.json import to_json_plotly

from seirlab.components.pages.saved import saved_page
from seirlab.data.items import SavedItem


def test_contents_are_named_by_their_titles():
    summary = "seir-contacts; confirmed, icu; 2020-01-01 – 2020-02-01"
    saved = SavedItem("item", "scenario", "x", "v", dt.datetime(2024, 1, 1), summary, "v", False)
    shown = to_json_plotly(saved_page([saved]))
    assert "SEIR with contacts by period; Confirmed cases, In intensive care; 2020-01-01" in shown
