import datetime as dt

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from seirlab.models.support.errors import InputError
from seirlab.models.surveillance.periods import PeriodCounts
from seirlab.models.surveillance.signals import SignalOptions, intensity, seasons, signals
from tests.datasets import dates

USUAL = SignalOptions()


def weekly(values, start="2016-01-03", **kind):
    return PeriodCounts(dates(start, len(values), "7D"), np.array(values, dtype=float), 7, **kind)


def scattered(rng, mean, size=None):
    return rng.negative_binomial(10, 10 / (10 + np.asarray(mean)), size).astype(float)


def waves(peaks, heights, start="2016-01-03", weeks=330):
    """Bell-shaped epidemics on these dates, over a background of 5."""
    days = np.array([date.toordinal() for date in dates(start, weeks, "7D")])
    centres = np.array([dt.date.fromisoformat(peak).toordinal() for peak in peaks])
    return weekly(5 + np.exp(-(((days[:, None] - centres) / 28) ** 2) / 2) @ heights, start)


def test_thresholds_and_alarms_equal_those_of_the_r_package_surveillance(checks):
    table = pd.read_csv(checks / "classics" / "salmonella_newport_farrington.csv")
    counts, year = weekly(table["observed"], "2004-01-05"), table.dropna().index
    found = signals(counts, SignalOptions(min_cases=0), len(table))
    assert found.threshold[year].tolist() == table["farrington_upper"][year].tolist()
    assert found.alarm[year].tolist() == table["farrington_alarm"][year].tolist()
    assert found.alarm[year].sum() == 8
    found = signals(counts, SignalOptions(method="ears"), len(table))
    assert found.threshold[year] == pytest.approx(table["earsC1_upper"][year])


def test_ears_is_the_mean_of_seven_weeks_and_so_many_deviations():
    before = [12, 7, 9, 15, 8, 11, 10]
    found = signals(weekly([500, *before, 19]), SignalOptions(alpha=0.001), 1)
    assert (found.method, found.alarm.tolist()) == ("ears", [True])
    assert found.threshold == pytest.approx(np.mean(before) + 3.090232 * np.std(before, ddof=1))


def test_farrington_follows_an_exact_trend_and_gives_its_poisson_quantile():
    means = 400 * 0.995 ** np.arange(300)
    found = signals(weekly(means), USUAL, 60)  # 2020 has a week 53
    assert found.method == "farrington"
    assert found.expected == pytest.approx(means[-60:])
    assert found.threshold.tolist() == stats.poisson.ppf(0.95, means[-60:]).tolist()


def test_a_trend_is_not_followed_beyond_the_highest_past_count():
    values = 10 * 1.02 ** np.arange(260)
    assert signals(weekly(values), USUAL, 1).expected[0] < values[:-27].max()


def test_an_outbreak_raises_neither_its_own_threshold_nor_by_much_next_years():
    values = np.full(260, 10.0)
    values[-20:] = 60
    assert signals(weekly(values), USUAL, 20).alarm.all()
    values[-53] = 300
    assert signals(weekly(values), USUAL, 1).expected[0] < 13  # a plain mean would be 20


def test_months_are_compared_with_the_same_months():
    when = dates("2018-01-31", 67, "ME")
    values = np.array([200.0 if date.month in (6, 7, 8) else 20 for date in when])
    found = signals(PeriodCounts(when, values, 30), USUAL, 1)  # a July
    assert (found.method, found.alarm[0]) == ("farrington", False)
    assert found.expected == pytest.approx([200])


def test_no_week_is_judged_from_a_later_one():
    rng = np.random.default_rng(0)
    values = scattered(rng, 20, 280)
    values[rng.choice(280, 25)] = np.nan
    whole = signals(weekly(values), USUAL, 280)
    assert "(EARS C1)" in whole.notes[-1]
    for week in range(12, 280, 9):
        then = signals(weekly(values[: week + 1]), USUAL, 3)
        assert then.expected[-1] == pytest.approx(whole.expected[week], nan_ok=True)
        assert then.threshold[-1] == pytest.approx(whole.threshold[week], nan_ok=True)
        assert then.alarm[-1] == whole.alarm[week]


@pytest.mark.parametrize("weeks", [10, 260])
def test_after_zeros_an_alarm_needs_the_minimum_of_cases_in_four_weeks(weeks):
    counts = weekly([0] * weeks + [1, 0, 0, 4])
    assert signals(counts, USUAL, 5).alarm.tolist() == [False] * 4 + [True]
    assert not signals(counts, SignalOptions(min_cases=6), 5).alarm.any()
    assert signals(counts, SignalOptions(min_cases=1), 4).alarm[0]


def test_the_minimum_applies_to_patients_and_not_to_a_level():
    values = [0.1] * 300 + [0.5]
    level = signals(weekly(values, counted=False), USUAL, 9)
    assert (level.method, level.alarm.tolist()) == ("ears", [False] * 8 + [True])
    assert not signals(weekly(values, counted=False, patients=True), USUAL, 1).alarm[0]


def test_too_short_a_history_is_refused_with_what_would_do():
    with pytest.raises(InputError, match="at least 5 of the 7"):
        signals(weekly([3] * 5), USUAL, 5)
    with pytest.raises(InputError, match="two past years"):
        signals(weekly([3] * 80), SignalOptions(method="farrington"), 1)
    assert "2 past years" in signals(weekly([3] * 120), USUAL, 1).notes[0]


def test_pandemic_years_are_warned_of_and_can_be_left_out():
    counts = weekly([100] * 330, "2017-01-01")
    lull = (dt.date(2020, 3, 1), dt.date(2021, 12, 31))
    counts.values[np.isnan(counts.without(*lull).values)] = 2
    assert "pandemic" in signals(counts, USUAL, 1).notes[0]
    found = signals(counts, SignalOptions(years=5, exclude=lull), 1)
    assert found.expected == pytest.approx([100])
    assert "pandemic" not in " ".join(found.notes)


@pytest.mark.parametrize("method", ["farrington", "ears"])
@pytest.mark.parametrize("mean", [0.2, 5, 500])
def test_the_stated_chance_of_a_false_alarm_is_near_the_real_one(method, mean):
    counts = weekly(scattered(np.random.default_rng(1), mean, 2250), "1970-01-04")
    options = SignalOptions(method=method)
    ends = range(250, 2250, 40)
    stated = np.mean([signals(counts.first(end), options, 1).false_alarm_chance for end in ends])
    assert stated == pytest.approx(signals(counts, options, 2000).alarm.mean(), rel=0.25, abs=0.012)


@pytest.mark.parametrize(("month", "label"), [("01", "2018–19"), ("07", "2019")])
def test_seasons_are_cut_at_the_trough_in_either_hemisphere(month, label):
    counts = waves([f"{year}-{month}-01" for year in range(2016, 2023)], np.full(7, 1000))
    season = next(each for each in seasons(counts) if each.label == label)
    assert season.whole and 160 < season.days[season.values.argmax()] < 205
    bands = intensity(counts)
    assert 5 < bands.epidemic < 300 < bands.medium < bands.high < bands.very_high
    levels = [bands.level(value) for value in (5, 300, 960, 3000, np.nan)]
    assert levels == ["baseline", "low", "medium", "very high", None]


def test_intensity_thresholds_are_lognormal_quantiles_of_the_highest_weeks():
    counts = waves([f"{y}-01-10" for y in range(2017, 2022)], [800, 1000, 1500, 600, 1200])
    counts = counts.first(320)
    past = [each for each in seasons(counts) if each.whole]
    logs = np.log([np.sort(each.values)[-6:] for each in past])
    expected = stats.lognorm.ppf([0.4, 0.9, 0.975], logs.std(ddof=1), scale=np.exp(logs.mean()))
    assert len(past) == 5
    assert intensity(counts).thresholds[1:] == pytest.approx(expected)


def test_a_missing_wave_and_one_out_of_season_are_left_out_of_the_bands():
    peaks = ["2014-01-10", "2015-01-10", "2015-09-20", "2018-01-10", "2019-01-10", "2020-01-10"]
    bands = intensity(waves(peaks, np.full(6, 1000), "2013-06-02", 400))
    assert bands.seasons == ("2013–14", "2014–15", "2017–18", "2018–19", "2019–20")


def test_counts_without_a_season_get_no_bands():
    rng = np.random.default_rng(2)
    assert intensity(weekly(scattered(rng, 100, 330))) is None
    assert intensity(weekly(scattered(rng, 10 * 1.01 ** np.arange(330)))) is None
    assert intensity(weekly([0] * 330)) is None
    anytime = ["2016-11-01", "2017-06-01", "2019-02-01", "2019-08-20", "2021-04-15"]
    assert intensity(waves(anytime, np.full(5, 1000))) is None


def test_two_seasons_do_only_for_a_disease_that_is_known_to_be_seasonal():
    counts = waves(["2017-01-10", "2018-01-10"], [900, 1100], "2016-07-03", 125)
    assert intensity(counts) is None and intensity(counts, seasonal=False) is None
    assert "only 2 past seasons" in intensity(counts, seasonal=True).notes[0]
