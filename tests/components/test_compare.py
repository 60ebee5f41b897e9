import re
from pathlib import Path

import pytest
from plotly.graph_objects import Figure

from seirlab.components.actions import Action, edited, opened, with_pins
from seirlab.components.decision import ComparisonRequest
from seirlab.components.keeping import as_kept, opened_kept
from seirlab.components.panel import panel
from seirlab.components.screen import screen
from seirlab.components.tabs import TABS
from seirlab.data.scenario_files import from_json, to_json
from seirlab.models.support.errors import InputError
from tests.components.test_screen import NONSENSE, VIEWS, csv_of, text_of
from tests.models.scenario.test_measures import ONE_OF_EACH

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
    work, view = opened(preset, fields)
    for step in (
        {"action": "add_measure", "kind": "lockdown"},
        {"action": "add_measure", "kind": "vaccination"},
        {"action": "capacity", "key": "active", "size": 5000},
    ):
        work = edited(work, Action.parse(step))
    return work, view


@pytest.mark.parametrize("preset", ONE_OF_EACH)
def test_every_view_works_with_measures(preset):
    asked = [fields | {"tab": "compare"} for fields in QUESTIONS]
    for fields in asked + VIEWS:
        work, view = planned(preset, **fields)
        drawn = screen(work, view)
        assert TABS[view.tab][1].controls(work, view) and not NONSENSE.search(text_of(drawn))
        if view.tab == "compare" and "R has no bound" not in text_of(drawn):
            Figure(drawn["figure"])
            assert len(csv_of(work, view)) > 1
    assert panel(work, "")


def test_variations_follow_the_scenario_and_go_with_their_measure():
    work, view = planned(
        "turning-points/textbook-sir", compare="later:lockdown,without:vaccination"
    )
    own, later, without = ComparisonRequest(work, view).compared
    assert (later.scenario.measures[0].start - own.scenario.measures[0].start).days == 7
    assert without.name == "Without Vaccination" and ComparisonRequest(work, view).reference == 2
    work = edited(work, Action(action="remove_measure", key="lockdown"))
    assert len(ComparisonRequest(work, view).compared) == 2


def test_six_scenarios_at_most_are_compared_and_they_are_saved_with_the_work():
    work, view = planned("hubei-stages/refit")
    for name in "abcde":
        work = with_pins(work, Action(action="pin", name=name))
    with pytest.raises(InputError, match="Up to 6"):
        with_pins(work, Action(action="pin", name="f"))
    again, view = opened_kept(from_json(to_json(as_kept(work, view))), "x")
    rows = ComparisonRequest(again, view).alternatives
    assert [row.name for row in rows[1:]] == list("abcde") and rows[3].scenario == work.scenario


def test_a_measure_added_to_counted_days_is_flagged():
    work, view = planned("wuhan-masks/refit", tab="compare")
    assert "on top of" not in text_of(screen(work, view))
    work = edited(
        work, Action.parse({"action": "start_measure", "key": "lockdown", "to": "2020-01-23"})
    )
    reopened, _view = opened_kept(from_json(to_json(as_kept(work, view))), "x")
    for question in ("scenarios", "capacity", "backwards", "map"):
        drawn = screen(reopened, view.replace(question=question))
        assert "Lockdown: added to days that were counted" in text_of(drawn)


def test_a_reassuring_answer_comes_with_its_dates_and_its_chance():
    work, view = opened("turning-points/textbook-sir", {"tab": "compare", "question": "backwards"})
    work = edited(work, Action(action="add_measure", kind="masks"))
    work = edited(
        work, Action(action="capacity", key="active", size=346_000)
    )  # the peak is 344,869
    assert re.search(r"not needed.*going over is (45|50)%", text_of(screen(work, view)))
    work = edited(work, Action.parse({"action": "end_measure", "key": "masks", "to": "2020-02-20"}))
    words = text_of(screen(work, view.replace(question="capacity")))
    assert "at most (1 Jan – 20 Feb)" in words and "too short to show what follows" in words


def test_wuhan_without_masks_infects_most_of_the_city():
    work, view = opened("wuhan-masks/refit", {"compare": "set:mask_efficacy=0:Without masks"})
    own, without = ComparisonRequest(work, view).compared
    assert without.name == "Without masks" and own.averted["cases"].value > 8e6


def test_the_sample_file_with_measures_opens_whole():
    sample = Path(__file__).parents[1] / "samples/scenario-format-1-measures.json"
    work, view = opened_kept(from_json(sample.read_bytes()), "x")
    own, pinned, later = ComparisonRequest(work, view).alternatives
    assert [m.strength for m in own.scenario.measures] == [0.5, 0.5] and own.scenario.capacity == {
        "active": 5000
    }
    assert (pinned.name, pinned.scenario.measures[0].strength) == ("Plan A", 1)
    assert later.name == "Lockdown a week later"
