import json

import pytest
from plotly.io.json import to_json_plotly

from seirlab.components.pages.screen import screen
from seirlab.models.scenario.edits import with_values
from seirlab.workflows.opening import open_preset
from seirlab.workflows.workspace import Workspace
from tests.components.views import csv_of, text_of


def test_the_ghost_appears_once_a_slider_has_moved_and_is_the_preset():
    work, view = open_preset("wuhan-masks/refit", {})
    moved = Workspace(work.preset, with_values(work.scenario, {"contacts": 8}))
    before, after = (
        {trace["name"]: trace["y"] for trace in screen(each, view)["figure"]["data"]}
        for each in (work, moved)
    )
    assert "Cases, preset" not in before
    assert after["Cases, preset"] == before["Cases"] != after["Cases"]


def test_the_table_of_errors_holds_actual_model_difference_and_error():
    head, *rows = csv_of(*open_preset("hubei-stages/published", {"chart": "table"}))
    leap_day = dict(zip(head, next(row for row in rows if row[0] == "2020-02-29"), strict=True))
    found = [
        float(leap_day[f"active_{part}"]) for part in ("actual", "model", "difference", "error")
    ]
    assert found == pytest.approx([32959, 36038, 3079, 3079 / 32959], rel=3e-4)


def test_new_yorks_active_cases_carry_their_caveat():
    drawn = screen(*open_preset("new-york-contacts/published", {"chart": "active"}))
    assert "overstates active cases" in text_of(drawn)


def test_labels_from_a_scenario_file_stay_text_in_a_chart():
    work, view = open_preset("wuhan-masks/refit", {})
    marks = (
        {"date": "2020-01-20", "label": "<img src=x>", "kind": kind} for kind in ("event", "stage")
    )
    drawn = to_json_plotly(
        screen(Workspace(work.preset, work.scenario.replace(marks=list(marks))), view)["figure"]
    )
    assert str(json.loads(drawn)).count("&lt;img src=x&gt;") == 2
