import re
from pathlib import Path

import pytest
from plotly.graph_objects import Figure

from seirlab.components.pages.screen import screen
from seirlab.components.panel.sliders import panel
from seirlab.components.tabs import tab_controls
from seirlab.data.scenario_files import from_json, to_json
from seirlab.models.support.errors import InputError
from seirlab.workflows.actions import edited
from seirlab.workflows.compare.request import CompareOptions, ComparisonRequest
from seirlab.workflows.opening import open_preset, open_scenario_file
from seirlab.workflows.saving import as_scenario_file
from tests.components.views import NONSENSE, VIEWS, csv_of, text_of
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


def planned(preset, **fields):
    work, view = open_preset(preset, fields)
    for step in (
        {"action": "add_measure", "kind": "lockdown"},
        {"action": "add_measure", "kind": "vaccination"},
        {"action": "set_capacity", "output": "active", "size": 5000},
    ):
        work = edited(work, (step))
    return work, view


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


def test_variations_follow_the_scenario_and_go_with_their_measure():
    work, view = planned(
        "turning-points/textbook-sir", compare="later:lockdown,without:vaccination"
    )
    own, later, without = ComparisonRequest(work, CompareOptions.parse(view)).compared
    assert (later.scenario.measures[0].start - own.scenario.measures[0].start).days == 7
    assert (
        without.name == "Without Vaccination"
        and ComparisonRequest(work, CompareOptions.parse(view)).reference == 2
    )
    work = edited(work, {"action": "remove_measure", "key": "lockdown"})
    assert len(ComparisonRequest(work, CompareOptions.parse(view)).compared) == 2


def test_six_scenarios_at_most_are_compared_and_they_are_saved_with_the_work():
    work, view = planned("hubei-stages/refit")
    for name in "abcde":
        work = edited(work, {"action": "pin", "name": name})
    with pytest.raises(InputError, match="Up to 6"):
        edited(work, {"action": "pin", "name": "f"})
    again, view = open_scenario_file(from_json(to_json(as_scenario_file(work, view))), "x")
    rows = ComparisonRequest(again, CompareOptions.parse(view)).alternatives
    assert [row.name for row in rows[1:]] == list("abcde") and rows[3].scenario == work.scenario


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


def test_a_reassuring_answer_comes_with_its_dates_and_its_chance():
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


def test_wuhan_without_masks_infects_most_of_the_city():
    work, view = open_preset("wuhan-masks/refit", {"compare": "set:mask_efficacy=0:Without masks"})
    own, without = ComparisonRequest(work, CompareOptions.parse(view)).compared
    assert without.name == "Without masks" and own.averted["cases"].value > 8e6


def test_the_sample_file_with_measures_opens_whole():
    sample = Path(__file__).parents[1] / "samples/scenario-format-1-measures.json"
    work, view = open_scenario_file(from_json(sample.read_bytes()), "x")
    own, pinned, later = ComparisonRequest(work, CompareOptions.parse(view)).alternatives
    assert [m.strength for m in own.scenario.measures] == [0.5, 0.5] and own.scenario.capacity == {
        "active": 5000
    }
    assert (pinned.name, pinned.scenario.measures[0].strength) == ("Plan A", 1)
    assert later.name == "Lockdown a week later"
