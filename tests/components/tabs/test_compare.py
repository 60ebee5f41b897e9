import re

import pytest
from plotly.graph_objects import Figure

from seirlab.components.pages.screen import screen
from seirlab.components.panel.sliders import panel
from seirlab.components.tabs import tab_controls
from seirlab.data.scenario_files import from_json, to_json
from seirlab.workflows.actions import edited
from seirlab.workflows.opening import open_preset, open_scenario_file
from seirlab.workflows.saving import as_scenario_file
from tests.components.views import NONSENSE, VIEWS, csv_of, planned, text_of
from tests.strategies import ONE_OF_EACH

QUESTIONS = [
    *(
        {"question": name}
        for name in ("scenarios", "measures", "calculator", "capacity", "backwards")
    ),
    {"question": "backwards", "goal": "number", "ask": "start"},
    {"question": "map", "outcome": "number"},
    {"question": "map", "up": "measures.lockdown.days"},
]


@pytest.mark.parametrize("preset", ONE_OF_EACH)
def test_every_view_works_with_measures(preset):
    asked = [fields | {"tab": "compare"} for fields in QUESTIONS]
    for fields in asked + VIEWS:
        work, view = planned(preset, **fields)
        drawn = screen(work, view)
        assert tab_controls(work, view) and not NONSENSE.search(text_of(drawn))
        if view.get("tab") == "compare" and "R has no bound" not in text_of(drawn):
            Figure(drawn["figure"])
            assert len(csv_of(work, view)) > 1
    assert panel(work, "")


def test_a_measure_added_to_counted_days_is_flagged():
    work, view = planned("wuhan-masks/refit", tab="compare")
    assert "on top of" not in text_of(screen(work, view))
    work = edited(
        work, ({"action": "date_measure", "edge": "start", "key": "lockdown", "to": "2020-01-23"})
    )
    reopened, _view = open_scenario_file(from_json(to_json(as_scenario_file(work, view))), "x")
    for question in ("scenarios", "capacity", "backwards", "map"):
        drawn = screen(reopened, (view | {"question": question}))
        assert "Lockdown: added to days that were counted" in text_of(drawn)


def test_a_reassuring_answer_comes_with_its_dates_and_its_probability():
    work, view = open_preset(
        "turning-points/textbook-sir", {"tab": "compare", "question": "backwards"}
    )
    work = edited(work, {"action": "add_measure", "kind": "masks"})
    work = edited(
        work, {"action": "set_capacity", "output": "active", "size": 346_000}
    )  # the peak is 344,869
    assert re.search(r"not needed.*going over is (45|50)%", text_of(screen(work, view)))
    work = edited(
        work, ({"action": "date_measure", "edge": "end", "key": "masks", "to": "2020-02-20"})
    )
    words = text_of(screen(work, (view | {"question": "capacity"})))
    assert "at most (1 Jan – 20 Feb)" in words and "too short to show what follows" in words
