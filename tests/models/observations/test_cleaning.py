import numpy as np
import pytest
from scipy import optimize, stats

from seirlab.data.reading.checks import anomalies
from seirlab.models.forecast.forecaster import Forecaster
from seirlab.models.forecast.history import History
from seirlab.models.forecast.result import MEDIAN
from seirlab.models.observations.cleaning import clean, filled, new_counts
from seirlab.models.support.errors import InputError
from seirlab.models.surveillance.rt import estimate_rt
from tests.reports import WEEKDAYS, counts_of, on, totals_of

SI = {"si_mean": 4.7, "si_sd": 2.9}


def forecast_weeks(data):
    return History(data, data.end).reports("confirmed").weeks


def cases_behind_rt(found, index):
    """The cases in one window, from the ratio of its gamma posterior's lower limit to its mean."""
    ratio = found.lower[index] / found.mean[index]
    return optimize.brentq(lambda shape: stats.gamma.ppf(0.025, shape) / shape - ratio, 1, 1e7) - 1


def warned_of_spike(data):
    return any("spike" in warning for warning in anomalies(data))


def test_a_missing_day_and_a_repeated_total_share_the_next_report():
    for silent in (None, 300):
        new = new_counts(totals_of([100, 200, 300, silent, 540, 640]))
        assert new.daily.tolist() == [100, 100, 100, 120, 120, 100]
        assert any("spread over" in note for note in new.notes)


def test_a_zero_among_small_counts_is_a_zero():
    assert new_counts(counts_of([2, 3, 0, 0, 2, 1])).daily.tolist() == [2, 3, 0, 0, 2, 1]


def test_a_correction_makes_its_own_day_unknown_and_no_other():
    daily = new_counts(counts_of([100] * 10 + [-700] + [100] * 3)).daily
    assert np.isnan(daily[10]) and (np.delete(daily, 10) == 100).all()


@pytest.mark.parametrize("slip", [5000, -500])
def test_one_mistyped_total_is_passed_over(slip):
    new = np.full(20, 100)
    new[10:12] += [slip, -slip]
    assert new_counts(counts_of(new)).daily.tolist() == [100] * 20


def test_days_missing_from_a_file_of_new_counts_are_unknown():
    data = totals_of([10, 20, 30, None, None, 40, 50], after_gaps={"confirmed": [on(5)]})
    np.testing.assert_equal(new_counts(data).daily, [10, 10, 10, np.nan, np.nan, 10, 10])


def test_a_large_first_total_is_not_a_days_count():
    new = new_counts(totals_of([9000, 9100, 9200, 9300]))
    assert (new.start, new.daily.tolist(), new.midway) == (on(1), [100] * 3, True)


@pytest.mark.parametrize("totals", [[], [np.nan, 5], [900, 800], [900] + [np.nan] * 20 + [950]])
def test_totals_without_one_usable_rise_have_no_reports(totals):
    assert clean(np.array(totals, dtype=float)) is None


def test_an_unknown_day_is_filled_from_the_weeks_around_its_neighbours():
    daily = np.array([10, 10, 10, 10, np.nan, 40, 40, 40, 40])
    # Day 3 has a mean of 120 / 6 around it, and day 5 one of 180 / 6.
    assert filled(daily).tolist() == [10, 10, 10, 10, 25, 40, 40, 40, 40]


def test_the_first_total_counts_in_the_first_week_only_if_it_is_like_the_next():
    assert forecast_weeks(counts_of([30] + [100] * 13)).tolist() == [630, 700]
    assert forecast_weeks(counts_of([9000] + [100] * 13)).tolist() == [700, 700]


def test_a_mistyped_total_leaves_its_week_as_it_was():
    new = np.array([100] * 21 + [200] * 7)
    new[23:25] += [900, -900]
    assert forecast_weeks(counts_of(new)).tolist() == [700, 700, 700, 1400]


def test_a_quiet_weekend_in_modest_counts_is_no_report_for_the_forecast_either():
    data = counts_of([12, 4, 4, 4, 4, 0, 0] * 3 + [12, 4, 4, 4, 4, 0, 0, 0])
    assert new_counts(data).date(new_counts(data).end[-1]) == on(25)
    assert History(data, data.end).reports("confirmed").silent == 3


def test_zeros_after_counts_that_tapered_off_are_zeros():
    new = [1, 2, 2, 3, 4, 6, 9, 25, 50, 16, 4, 2, 1, 1] + [0] * 21
    assert new_counts(counts_of(new)).daily.tolist() == new
    assert forecast_weeks(counts_of(new)).tolist() == [27, 99, 0, 0, 0]


def test_a_total_that_freezes_is_no_fall_and_is_forecast_for_under_three_weeks():
    data = counts_of([100] * 70 + [0] * 21)
    assert estimate_rt(data, **SI).dates[-1] == on(69)
    made = Forecaster([History(data, on(89))]).forecast("confirmed")
    assert made.weeks[MEDIAN, 1] == pytest.approx(700, rel=0.1)
    with pytest.raises(InputError, match="nothing was reported in the 21 days"):
        forecast_weeks(data)


def test_a_count_after_three_silent_weeks_is_not_spread_over_them():
    totals = [None if 14 <= day < 34 else 100.0 * (day + 1) for day in range(42)]
    np.testing.assert_equal(forecast_weeks(totals_of(totals)), [700, 700, *[np.nan] * 3, 700])


def test_the_count_after_missing_days_is_used_for_its_own_day():
    totals = [*range(100, 1801, 100), None, None, 1970]
    data = totals_of(totals, after_gaps={"confirmed": [on(20)]})
    # The two missing days lie evenly between means of 570 / 5 around day 17 and 270 / 2 at day 20.
    assert forecast_weeks(data)[-1] == pytest.approx(4 * 100 + 121 + 128 + 170)


@pytest.mark.parametrize("later", [0, 1, 10])
def test_a_backlog_is_left_out_of_rt_and_the_forecast_and_is_warned_of(later):
    data = counts_of([1000] * (62 - later) + [9000] + [1000] * later)
    found = estimate_rt(data, **SI)
    assert found.mean == pytest.approx(1, abs=0.021)
    assert sum("backlog" in note for note in found.notes) == 1
    assert forecast_weeks(data).tolist() == [7000] * 9
    assert warned_of_spike(data)


def test_two_backlogs_in_one_week_do_not_hide_each_other():
    data = counts_of([100] * 21 + [100, 2000, 100, 100, 1500, 100, 100])
    assert forecast_weeks(data).tolist() == [700] * 4


@pytest.mark.parametrize(
    "new",
    [
        pytest.param([1] * 7 + [2, 5, 12, 30, 75, 190, 470], id="explosive growth"),
        pytest.param([1, 2, 2, 3, 2, 3, 14, 70, 16, 4, 2, 1, 1, 1], id="a sharp peak"),
        pytest.param([20, 30, 50] * 4 + [600, 190], id="a jump that the next report bears out"),
        pytest.param([0] * 12 + [1, 45], id="the first cases"),
        pytest.param([100] * 13 + [350], id="a high day"),
    ],
)
def test_real_rises_are_not_taken_for_backlogs(new):
    data = counts_of(new)
    assert new_counts(data).daily.tolist() == new
    assert forecast_weeks(data).tolist() == [sum(new[:7]), sum(new[7:])]
    assert not warned_of_spike(data)


def messy(random):
    """Ten weeks of totals with each kind of fault, on days chosen by chance."""
    mean = 10 ** random.uniform(1.5, 3) * np.exp(random.uniform(-0.02, 0.03) * np.arange(70))
    new = random.poisson(mean * np.tile(WEEKDAYS, 10))
    backlog, correction, slip, repeat, blank, skipped = random.permutation(np.arange(5, 65, 4))[:6]
    new[backlog] *= 30
    new[correction] *= -3
    new[skipped] = 0
    totals = np.cumsum(new).astype(float)
    totals[slip] *= 10
    totals[repeat : repeat + 2] = totals[repeat - 1]
    totals[[blank, skipped]] = np.nan
    series = [None if np.isnan(total) else total for total in totals]
    return totals_of(series, after_gaps={"confirmed": [on(skipped + 1)]})


def test_on_messy_reports_the_forecast_sees_the_weekly_sums_of_the_days_that_rt_sees():
    random, compared = np.random.default_rng(0), 0
    for _ in range(20):
        data = messy(random)
        weeks, daily = forecast_weeks(data), new_counts(data).daily
        assert np.isnan(daily).sum() == 3  # the backlog, the correction and the skipped day
        assert weeks[1:] == pytest.approx(filled(daily)[-63:].reshape(9, 7).sum(axis=1))
        # Rt's own result shows the cases in each window. It counts none on unknown days.
        found = estimate_rt(data, **SI)
        guessed = np.where(np.isnan(daily), filled(daily), 0)[-63:].reshape(9, 7).sum(axis=1)
        for week, total in enumerate(weeks[1:] - guessed, 1):
            if (end := on(7 * week + 6)) in found.dates:
                assert cases_behind_rt(found, found.dates.index(end)) == pytest.approx(total)
                compared += 1
    assert compared > 100
