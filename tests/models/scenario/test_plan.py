"""Schedules against closed forms: with no contacts, ln i falls by the integral of μ."""

import numpy as np
import pytest

from seirlab.models.scenario.edits import with_change
from seirlab.models.scenario.plan import plan_for
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.solvers.solve import solve
from seirlab.models.support.errors import InputError
from tests.strategies import plain

pytestmark = pytest.mark.parametrize("solver", [solve, solve_quickly], ids=["scipy", "compiled"])
T = np.arange(21)


def decay(schedule, **fields):
    return plain("sir", 20, parameters={"contact_rate": 0, "recovery_rate": schedule}, **fields)


def integral(run):
    return -np.log(run.state("i") / 0.02)


def periods(kind, *rows):
    keys = ("start", "value", "slope")
    return {"kind": kind, "periods": [dict(zip(keys, row, strict=False)) for row in rows]}


STEPS = periods("steps", ("2020-01-03", 0.1), ("2020-01-11", 0.3))


def test_a_step_acts_from_its_date_and_the_first_covers_earlier_days(solver):
    expected = 0.1 * T + 0.2 * np.maximum(T - 10, 0)
    np.testing.assert_allclose(integral(solver(decay(STEPS))), expected, atol=1e-6)


def test_counts_taken_at_the_end_of_the_day_already_show_that_days_step(solver):
    expected = 0.1 * T + 0.2 * np.maximum(T - 9, 0)
    run = solver(decay(STEPS, counted_at="end"))
    np.testing.assert_allclose(integral(run), expected, atol=1e-6)


def test_a_line_gives_each_day_its_value_in_both_methods(solver):
    line = periods("lines", ("2020-01-01", 0.05, 0.01))
    daily = 0.05 + 0.01 * T[:-1]
    np.testing.assert_allclose(np.diff(integral(solver(decay(line)))), daily, atol=1e-6)
    shares = solver(decay(line, method="daily")).state("i")
    np.testing.assert_allclose(1 - shares[1:] / shares[:-1], daily)


def test_a_falling_line_stops_at_zero(solver):
    run = solver(decay(periods("lines", ("2020-01-01", 0.095, -0.01))))
    assert integral(run)[10:] == pytest.approx(0.1 * 10 / 2, abs=1e-6)


def test_a_logistic_curve_is_half_done_at_its_midpoint(solver):
    curve = {"kind": "logistic", "before": 0.1, "after": 0.3, "midpoint": 8, "steepness": 0.7}
    softplus = np.log1p(np.exp(0.7 * (T - 8))) / 0.7
    expected = 0.1 * T + 0.2 * (softplus - softplus[0])
    np.testing.assert_allclose(integral(solver(decay(curve))), expected, atol=1e-6)
    assert plan_for(decay(curve)).parameters_on(8)["recovery_rate"] == pytest.approx(0.2)


def test_rates_read_from_the_data_are_joined_by_date_and_bridge_gaps_and_corrections(solver):
    recovered = [0, 10, None, 50, 45, 60]
    data = {"name": "x", "start": "2020-01-03"}
    data["series"] = {"recovered": recovered, "active": [100] * 6}
    run = solver(decay({"kind": "data", "series": "recovered", "factor": 2}, data=data))
    in_data = [0.1, 0.2, 0.2, 0, 0.1]
    outside = np.mean(in_data)
    expected = [outside] * 2 + in_data + [outside] * 13
    np.testing.assert_allclose(np.diff(integral(run)), 2 * np.array(expected), atol=1e-6)


def test_a_rate_that_the_data_does_not_show_is_refused(solver):
    data = {"name": "x", "start": "2020-01-01", "series": {"confirmed": [1, 2]}}
    with pytest.raises(InputError, match="recovery_rate needs recovered and active cases"):
        solver(decay({"kind": "data", "series": "recovered"}, data=data))


def test_a_value_changed_midway_acts_from_that_day_on(solver):
    scenario = with_change(decay(STEPS), 4, "recovery_rate@2020-01-03", 0.2)
    scenario = with_change(scenario, 15, "recovery_rate@2020-01-11", 0.0)
    expected = [0.1] * 4 + [0.2] * 6 + [0.3] * 5 + [0] * 5
    np.testing.assert_allclose(np.diff(integral(solver(scenario))), expected, atol=1e-6)
