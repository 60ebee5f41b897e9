import numpy as np
import pytest

from seirlab.data.presets import preset_scenario
from seirlab.models.analysis.agreement import agreement
from seirlab.models.analysis.summary import Trend, find_peak, find_trend, summarise
from seirlab.models.scenario.fit_settings import Target
from seirlab.models.solvers.solve import solve
from tests.strategies import plain


@pytest.mark.parametrize(
    ("curve", "position"),
    [
        ([1, 5, 2], "inside"),
        ([5, 2, 1], "start"),
        ([np.nan, 5, 1], "start"),
        ([1, 2, 5], "end"),
        ([1, 5.0000001, 5], "end"),
        ([3, 3, 3], "flat"),
        ([0, 0.01, 0], "flat"),
    ],
)
def test_only_a_rise_and_a_fall_make_a_peak(curve, position):
    assert find_peak(np.array(curve, dtype=float)).position == position


@pytest.mark.parametrize(
    ("growth", "kind", "days"),
    [(1 / 4, "doubling", 4), (-1 / 9, "halving", 9), (1e-4, "flat", None)],
)
def test_the_trend_is_never_a_negative_time(growth, kind, days):
    trend = find_trend(100 * 2 ** (growth * np.arange(10)), 5)
    assert (trend.kind, trend.days) == (kind, pytest.approx(days))
    assert find_trend(np.zeros(10), 5) == Trend("none")


def test_data_and_model_are_joined_by_date_and_missing_days_are_skipped():
    level = {"contact_rate": 0, "recovery_rate": 0}  # 20,000 cases throughout
    data = {"name": "x", "start": "2019-12-31", "series": {"confirmed": [1, 25000, None, 16000]}}
    score = agreement(solve(plain("sir", parameters=level, data=data)), Target(output="cases"))
    assert score.points == 2
    assert (score.mean_error, score.bias) == pytest.approx((0.225, 0.025))
    assert score.r_squared == pytest.approx(1 - (5000**2 + 4000**2) / (2 * 4500**2))


def test_a_total_far_from_its_count_is_flagged_even_when_the_scored_series_fits():
    (mismatch,) = summarise(solve(preset_scenario("wuhan-lockdown/refit-after"))).mismatches
    assert (mismatch.output, mismatch.actual) == ("cases", 50006)
    assert not summarise(solve(preset_scenario("hubei-stages/refit"))).mismatches
    (mismatch,) = summarise(solve(preset_scenario("wuhan-masks/refit"))).mismatches
    assert (mismatch.output, mismatch.actual) == ("active", 18454 - 1211 - 748)
