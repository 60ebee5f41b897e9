import math
import re

import numpy as np
import pytest
from plotly.graph_objects import Figure
from scipy.optimize import brentq

from seirlab.components.pages.screen import screen
from seirlab.components.panel.sliders import panel
from seirlab.components.tabs import tab_controls
from seirlab.data.scenario_files import from_json, to_json
from seirlab.workflows.actions import edited
from seirlab.workflows.opening import open_preset, open_scenario_file
from seirlab.workflows.saving import as_scenario_file
from tests import textbook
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

MEASURES = "turning-points/measures"  # R₀ = 5 and s = 0.997, with cuts of 20%, 70% and 20%
LEFT = 0.8 * 0.3 * 0.8
BEDS = {"action": "set_capacity", "output": "active", "size": 200_000}
LOCKDOWN = (  # a cut of 70% at full strength
    {"action": "add_measure", "kind": "lockdown"},
    {"action": "date_measure", "key": "lockdown", "edge": "start", "to": "2020-01-01"},
)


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
        assert "Lockdown: this starts on days that were already counted" in text_of(drawn)


def test_a_reassuring_answer_comes_with_its_dates_and_its_probability():
    work, view = open_preset(
        "turning-points/textbook-sir", {"tab": "compare", "question": "backwards"}
    )
    work = edited(work, {"action": "add_measure", "kind": "masks"})
    work = edited(
        work, {"action": "set_capacity", "output": "active", "size": 346_000}
    )  # the peak is 344,869
    assert re.search(r"not needed.*going over capacity is (45|50)%", text_of(screen(work, view)))
    work = edited(
        work, ({"action": "date_measure", "edge": "end", "key": "masks", "to": "2020-02-20"})
    )
    words = text_of(screen(work, (view | {"question": "capacity"})))
    assert "at most (1 Jan – 20 Feb)" in words and "too short to show what happens after" in words


@pytest.mark.view(tab="compare", question="scenarios")
def test_cases_averted_are_the_difference_between_the_two_runs(show):
    shown = show(MEASURES)
    (s, _i, _r), (bare_s, bare_i, _r) = (
        textbook.PEOPLE * textbook.run(rate, 0.2, (0.997, 0.003, 0), 120) for rate in (LEFT, 1)
    )
    assert shown.y("No measures") == pytest.approx(bare_i, abs=1)
    assert shown.csv.loc["No measures", "peak"] == pytest.approx(bare_i.max(), abs=1)
    averted = s[-1] - bare_s[-1]
    assert shown.csv.loc["This scenario", "cases_averted"] == pytest.approx(averted, abs=1)
    assert shown.numbers("has # fewer cases") == pytest.approx([averted], abs=500)


@pytest.mark.view(tab="compare", question="measures")
def test_the_timeline_multiplies_the_cuts(show):
    first = show(MEASURES).csv.iloc[0]
    found = first[["Lockdown", "Combined", "R with no measures", "R with them"]]
    assert found.tolist() == pytest.approx([0.7, 1 - LEFT, 5 * 0.997, 5 * 0.997 * LEFT])


@pytest.mark.view(tab="compare", question="calculator")
def test_the_calculator_does_the_reports_sum(show):
    shown = show(MEASURES)
    assert shown.numbers("R is #,") == [0.957]
    assert shown.csv.loc[["R0", "s", "R"], "value"].tolist() == pytest.approx([5, 0.997, 0.95712])


@pytest.mark.view(tab="compare", question="capacity")
def test_capacity_gives_the_first_day_over_the_shortfall_and_the_days_over(show):
    shown, infectious = show(textbook.PRESET, BEDS), textbook.PEOPLE * textbook.run()[1]
    over = np.flatnonzero(infectious > 200_000)
    assert shown.y("Infectious") == pytest.approx(infectious, abs=1)
    peak, first, shortfall, days = shown.numbers("200,000 # … # Jan … Jan # # over 95%")
    assert (first, days) == (over[0] + 1, len(over))
    assert peak == pytest.approx(infectious.max(), abs=500)
    assert shortfall == pytest.approx(infectious.max() - 200_000, rel=0.05)


@pytest.mark.view(tab="compare", question="backwards", ask="strength")
def test_goal_seek_finds_the_weakest_lockdown_that_the_closed_form_allows(show):
    weakest = brentq(lambda x: textbook.peak((1 - 0.7 * x) / 0.3) - 0.2, 0, 0.9)
    found = show(textbook.PRESET, BEDS, *LOCKDOWN).numbers("strength of at least #%")
    assert found == [math.ceil(100 * weakest)]


@pytest.mark.view(tab="compare", question="backwards", ask="start")
def test_goal_seek_finds_the_last_day_on_which_a_lockdown_is_in_time(show):
    # It brings R₀ to 1, so the infectious are at their highest on the day that it starts.
    last = np.flatnonzero(textbook.run()[1] > 0.2)[0] - 1
    assert show(textbook.PRESET, BEDS, *LOCKDOWN).numbers("by # Jan 2020") == [last + 1]


@pytest.mark.view(tab="compare", question="map")
def test_each_cell_of_the_heat_map_has_the_closed_form_peak(show):
    shown = show(textbook.PRESET, across="contact_rate", up="recovery_rate", span=20)
    cells = shown.figure["data"][0]
    numbers = np.array(cells["x"]) / np.array(cells["y"])[:, None]
    assert (numbers.min(), numbers.max()) == pytest.approx((0.8 / 0.36, 1.2 / 0.24))
    # The highest whole day is a little under the peak.
    expected = textbook.PEOPLE * textbook.peak(numbers)
    assert np.array(cells["z"]) == pytest.approx(expected, rel=0.015)
