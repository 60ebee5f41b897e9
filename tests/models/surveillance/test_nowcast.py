import dataclasses
import datetime as dt

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from seirlab.models.support.errors import InputError
from seirlab.models.surveillance.nowcast.ladder import Ladder
from seirlab.models.surveillance.nowcast.method import nowcast, shared_rates
from seirlab.models.surveillance.nowcast.record import past_nowcasts
from tests.delayed_reports import SUNDAY, arrivals, triangles_of

SHARES = np.array([0.4, 0.3, 0.2, 0.1, 0])


def of(added, step=7, **options):
    return nowcast(triangles_of(added, step, **options), "0")


def test_steady_delays_give_their_shares_and_the_count_over_its_share():
    made = of(np.tile(10_000 * SHARES, (40, 1)))
    assert Ladder.of(made.reports).shares() == pytest.approx(SHARES.cumsum(), abs=0.002)
    assert made.dates == tuple(SUNDAY + dt.timedelta(weeks=week) for week in (37, 38, 39))
    assert made.reported.tolist() == [9000, 7000, 4000]
    assert np.median(made.draws, axis=0) == pytest.approx(10_000, rel=0.005)
    assert not made.notes


@pytest.mark.parametrize("growth", [1.3, 0.75])
def test_a_steady_rise_or_fall_is_recovered(growth):
    finals = 5000 * growth ** np.arange(-19, 1)
    assert np.median(of(finals[:, None] * SHARES).draws[:, -1]) == pytest.approx(5000, rel=0.03)


@pytest.mark.parametrize(("mean", "weeks"), [(2, 40), (500, 40), (500, 5)])
def test_intervals_hold_the_truth_as_often_as_they_say(mean, weeks):
    """Each week's first report has a pace of its own, which no history can foretell."""
    pace = np.random.default_rng(1).beta(20, 30, (150, weeks, 1))
    shares = np.concatenate([pace, (1 - pace) * SHARES[1:] / 0.6], axis=-1)
    added = arrivals(np.full((150, weeks), mean), shares)
    triangles, truth = triangles_of(added), added[:, -1].sum(axis=1)
    draws = np.array([nowcast(triangles, name).draws[:, -1] for name in triangles.regions])
    ranks = (draws < truth[:, None]).mean(axis=1) + (draws == truth[:, None]).mean(axis=1) / 2
    assert 0.9 <= np.mean(np.abs(ranks - 0.5) < 0.475) <= 1
    assert 0.38 <= np.mean(np.abs(ranks - 0.5) < 0.25) <= 0.68


def test_a_zero_so_far_need_not_stay_zero_and_no_count_falls_without_corrections():
    added = np.tile([2.0, 1, 1, 0], (40, 1))
    added[-1, 0] = 0
    made = of(added)
    assert made.draws[:, -1].mean() == pytest.approx(2, rel=0.25)
    assert (np.quantile(made.draws, 0.05, axis=0) >= made.reported).all()
    assert_array_equal(made.draws, made.draws.round())
    assert made.notes == ("The nowcast is rough, because few late reports have been seen.",)


@pytest.mark.parametrize(("usual", "final"), [(0, 50), (100, 1000)])
def test_the_start_of_an_outbreak_is_not_pulled_down_to_the_quiet_weeks_before(usual, final):
    added = np.tile(100 * SHARES, (5, 30, 1))
    added[0] = usual * SHARES
    added[0, -1] = final * SHARES
    triangles = triangles_of(added)
    made = nowcast(triangles, "0", shared_rates(triangles))
    assert np.median(made.draws[:, -1]) == pytest.approx(final, rel=0.15)


def test_counts_that_are_corrected_downwards_are_expected_to_fall():
    made = of(np.tile([1000.0, -150, -50, 0], (30, 1)))
    assert np.median(made.draws, axis=0) == pytest.approx([800, 800], rel=0.01)


@pytest.mark.parametrize("days", range(84, 91))
def test_no_reports_at_weekends_do_not_look_like_a_fall(days):
    added = np.zeros((days, 10))
    for day in range(days):
        for delay, share in enumerate(SHARES):
            weekday = (day + delay) % 7
            added[day, delay + (7 - weekday) * (weekday >= 5)] += 500 * share
    draws = of(added, step=1).draws
    assert draws.mean(axis=0) == pytest.approx(500, rel=0.02)
    assert np.median(draws, axis=0) == pytest.approx(500, rel=0.07)


def test_a_change_of_pace_is_followed_within_weeks():
    added = np.tile(1000 * SHARES, (60, 1))
    added[-6:] = [700, 200, 80, 20, 0]
    assert np.median(of(added).draws[:, -1]) == pytest.approx(1000, rel=0.15)  # and not 1,750


def test_a_holiday_is_not_taken_for_a_slower_pace():
    added = np.tile(1000 * SHARES, (90, 1))
    added[89 - np.arange(4), np.arange(4)] = [400, 0, 0, 0]  # only the day's own count was sent
    assert Ladder.of(of(added, step=1).reports).shares()[0] == pytest.approx(0.4, abs=0.065)


def test_one_restatement_of_all_counts_is_not_expected_again():
    added = np.tile([1000.0, 20, 0, 0, 0, 0], (40, 1))
    added[36 - np.arange(1, 6), np.arange(1, 6)] += 800
    assert np.median(of(added).draws[:, -1]) == pytest.approx(1020, rel=0.05)


def test_missed_rounds_leave_the_nowcast_nearly_as_it_was():
    triangles = triangles_of(np.tile(1000 * SHARES, (41, 1)))
    missed = (np.arange(41)[:, None] + np.arange(5)) % 3 == 2
    gappy = dataclasses.replace(triangles, values=np.where(missed, np.nan, triangles.values))
    assert np.median(nowcast(gappy, "0").draws, axis=0) == pytest.approx(1000, rel=0.07)


def test_sparse_regions_learn_their_delays_from_the_others():
    triangles = triangles_of(arrivals(np.full((30, 20), 0.5), SHARES))

    def error(shared):
        made = [nowcast(triangles, name, shared) for name in triangles.regions]
        return np.mean([abs(Ladder.of(each.reports).shares()[0] - 0.4) for each in made])

    assert error(shared_rates(triangles)) < 0.5 * error(None)


def test_a_large_region_keeps_to_its_own_delays():
    added = np.tile(1000 * SHARES, (10, 30, 1))
    added[0] = [900, 100, 0, 0, 0]
    triangles = triangles_of(added)
    made = nowcast(triangles, "0", shared_rates(triangles))
    assert np.median(made.draws[:, -1]) == pytest.approx(1000, rel=0.01)


def test_a_short_history_is_refused_or_called_rough_and_gets_wider_intervals():
    added = np.tile(1000 * SHARES, (40, 1))
    with pytest.raises(InputError, match="too few earlier reports"):
        of(added[:2])
    short, long = of(added[:3]), of(added)
    assert "rough" in short.notes[0] and "still coming in after 14 days" in short.notes[1]
    assert short.draws[:, -1].std() > 3 * long.draws[:, -1].std()


def test_counts_that_never_change_or_are_all_zero_stay_so():
    assert of(np.tile([500.0, 0, 0], (30, 1))).dates == ()
    assert np.quantile(of(np.zeros((30, 5))).draws, 0.9) == 0


def test_the_record_is_what_was_said_at_the_time_and_a_nowcast_repeats():
    added = arrivals(np.linspace(50, 400, 30), SHARES)
    trials = past_nowcasts(of(added).reports)
    assert len(trials) == 12
    for trial in trials[:-2]:  # the last two are judged on a part of their late reports
        week = (trial.end - SUNDAY).days // 7
        then = nowcast(triangles_of(added, now=week), "0", periods=1)
        said = np.quantile(then.draws, [0.025, 0.5, 0.975], method="inverted_cdf")
        assert [trial.lower, trial.median, trial.upper] == said.tolist()
        assert (trial.reported, trial.final) == (added[week, 0], added[week].sum())
    assert_array_equal(of(added).draws, of(added).draws)
