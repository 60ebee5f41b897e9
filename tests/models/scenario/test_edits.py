import datetime as dt

import numpy as np
import pytest

from seirlab.data.presets import preset_scenario
from seirlab.models.scenario import edits
from seirlab.models.solvers.solve import solve
from seirlab.models.support.errors import InputError
from tests.strategies import plain

NEW_YORK = preset_scenario("new-york-contacts/refit")
MARCH_18, MARCH_25 = dt.date(2020, 3, 18), dt.date(2020, 3, 25)


@pytest.mark.parametrize(
    ("preset", "name"),
    [("new-york-contacts/refit", "contacts"), ("hubei-stages/refit", "death_rate")],
)
def test_adding_a_period_leaves_the_run_as_it_is(preset, name):
    before = preset_scenario(preset)
    after = edits.with_period_added(edits.with_period_added(before, name), name)
    assert len(after.parameters[name].periods) == len(before.parameters[name].periods) + 2
    np.testing.assert_allclose(solve(after).states, solve(before).states, rtol=1e-6)


@pytest.mark.parametrize("kind", ["steps", "lines", "logistic"])
def test_a_constant_turned_into_a_schedule_gives_the_same_run(kind):
    changed = edits.with_schedule_kind(plain("sir"), "contact_rate", kind)
    assert changed.parameters["contact_rate"].kind == kind
    np.testing.assert_allclose(solve(changed).states, solve(plain("sir")).states, atol=1e-7)


def test_a_moved_period_keeps_its_value_its_changes_and_its_place_in_the_fit():
    before = edits.with_change(NEW_YORK, 26, "contacts@2020-03-18", 1.0)
    after = edits.with_period_moved(before, "contacts", MARCH_18, MARCH_25)
    assert after.knob("contacts@2020-03-25").value == before.knob("contacts@2020-03-18").value
    assert after.changes[0].knob == after.fit.free[1].knob == "contacts@2020-03-25"


def test_a_removed_period_gives_way_to_the_one_before():
    after = edits.with_period_removed(NEW_YORK, "contacts", MARCH_18)
    in_force = solve(after).plan.parameters_on(20)["contacts"]
    assert in_force == NEW_YORK.knob("contacts@2020-03-01").value
    assert len(after.fit.free) == 10


def test_two_periods_cannot_start_on_one_day():
    with pytest.raises(InputError, match="already starts on 2020-03-30"):
        edits.with_period_moved(NEW_YORK, "contacts", MARCH_18, dt.date(2020, 3, 30))


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"initial.i": 0.1}, (0.9, 0.1, 0)),
        ({"initial.s": 0.5}, (0.5, 0.02, 0.48)),
        ({"initial.r": 1}, (0, 0, 1)),
    ],
)
def test_the_other_shares_give_way(values, expected):
    assert tuple(edits.with_values(plain("sir"), values).initial.values()) == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"mask_efficacy": 1.2}, "mask_efficacy must be at most 1, not 1.2"),
        ({"contacts": -1}, "contacts must be at least 0"),
        ({"contacts": float("nan")}, "contacts must be a finite number"),
        ({"contact": 1}, "Did you mean 'contacts'"),
    ],
)
def test_a_bad_value_is_refused_with_the_cause(values, message):
    with pytest.raises(InputError, match=message):
        edits.with_values(plain("seiaqr"), values)


def test_the_backlog_of_12_february_is_found_and_can_be_changed():
    scenario = edits.with_backlog_added(preset_scenario("hubei-stages/published"))
    (backlog,) = scenario.backlogs
    assert (backlog.date, backlog.size) == (dt.date(2020, 2, 12), 14840 - (1638 + 3780) / 2)
    assert edits.with_backlog_changed(scenario, 0, size=13332).backlogs[0].size == 13332
    assert edits.with_backlog_changed(scenario, 0).backlogs == ()
    with pytest.raises(InputError, match="no higher than those of the days around"):
        edits.with_backlog_changed(scenario, 0, date=dt.date(2020, 2, 11))
