import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm, poisson

from seirlab.models.forecast.backtest import backtest
from seirlab.models.forecast.combination import predict
from seirlab.models.forecast.components import Panel
from seirlab.models.forecast.constants import CONSTANTS, Weights
from seirlab.models.forecast.forecaster import Forecaster
from seirlab.models.forecast.history import History
from seirlab.models.forecast.record import Trial, records, track_record
from seirlab.models.forecast.result import LEVELS, MEDIAN, OUTER
from seirlab.models.forecast.scores import interval_score, no_change
from seirlab.models.forecast.tracking import poisson_variance
from seirlab.models.observations.dataset import Dataset
from seirlab.models.support.errors import InputError

START = dt.date(2030, 1, 7)  # a Monday
FLOWS = ("confirmed", "deaths", "admissions", "active", "recovered")


def dataset(population=None, every=1, **new):
    series = {}
    for name, counts in new.items():
        totals = np.cumsum(counts).tolist()
        series[name] = [
            v if (len(totals) - 1 - i) % every == 0 else None for i, v in enumerate(totals)
        ]
    return Dataset(name="", start=START, series=series, population=population)


def forecast(data, series="confirmed", cutoff=None, daily=False, **weights):
    history = History(data, cutoff or data.end)
    return Forecaster([history], CONSTANTS._replace(weights=Weights(**weights))).forecast(
        series, daily=daily
    )


def waves(days, seed, size=300.0):
    """Counts whose growth drifts, which no SEIR model made."""
    random, growth, logs = np.random.default_rng(seed), 0.0, [0.0]
    for _ in range(days - 1):
        growth += -0.03 * growth - 0.0008 * logs[-1] + 0.007 * random.standard_normal()
        logs.append(logs[-1] + growth)
    return random.poisson(size * np.exp(logs) * random.gamma(30, 1 / 30, days))


def all_series(days=200, seed=1):
    cases, random = waves(days, seed), np.random.default_rng(seed)
    late = np.concatenate([np.zeros(14, int), cases[:-14]])
    deaths = random.binomial(late, 0.03)
    admissions = random.binomial(cases, 0.1)
    return {
        "confirmed": cases,
        "deaths": deaths,
        "recovered": late - deaths,
        "admissions": admissions,
    }


@pytest.mark.parametrize("series", FLOWS)
def test_changing_data_after_the_cutoff_changes_nothing(series):
    counts, cutoff = all_series(), START + dt.timedelta(149)
    changed = {name: np.append(own[:150], own[150:] * 9 - 400) for name, own in counts.items()}
    cut = {name: own[:150] for name, own in counts.items()}
    first, *others = (
        forecast(dataset(**each), series, cutoff, daily=True) for each in (counts, changed, cut)
    )
    for other in others:
        assert np.array_equal(first.weeks, other.weeks) and np.array_equal(first.days, other.days)
    later = forecast(dataset(**changed), series, cutoff + dt.timedelta(7))
    assert not np.array_equal(first.weeks, later.weeks)


def test_a_backtest_sees_only_what_precedes_each_cutoff():
    data = dataset(confirmed=waves(140, 2))
    trials = backtest([data], ["confirmed"], data.end, 6)[0, "confirmed"]
    assert [record.count for record in records(trials)] == [6] * 4
    for trial in trials[::5]:
        end = (trial.end - START).days + 1
        known = dataset(confirmed=waves(140, 2)[: end - 7 * trial.horizon])
        assert np.array_equal(trial.quantiles, forecast(known).weeks[:, trial.horizon - 1])
        assert trial.observed == waves(140, 2)[end - 7 : end].sum()


@given(
    st.lists(
        st.one_of(st.none(), st.integers(-50, 3), st.integers(0, 10**7)), min_size=1, max_size=70
    ),
    st.sampled_from(FLOWS),
)
def test_any_counts_give_ordered_quantiles_that_are_not_negative_or_a_clear_message(new, series):
    totals = np.maximum(np.cumsum([count or 0 for count in new]), 0).tolist()
    known = [None if count is None else total for count, total in zip(new, totals, strict=True)]
    shares = {"confirmed": 1, "deaths": 0.1, "recovered": 0.5, "admissions": 0.2}
    counts = {name: [v and round(v * share) for v in known] for name, share in shares.items()}
    try:
        made = forecast(Dataset(name="", start=START, series=counts), series, daily=True)
    except InputError as error:
        assert "a forecast needs" in str(error) or "nothing was reported" in str(error)
        return
    for table in (made.weeks, made.weeks if made.days is None else made.days):
        assert np.isfinite(table).all() and table.min() >= 0 and (np.diff(table, axis=0) >= 0).all()


def test_a_short_series_is_refused_with_the_reason():
    with pytest.raises(InputError, match="two weeks of counts"):
        forecast(dataset(confirmed=[3, 5, 8, 9, 14, 20, 22]))


def test_zeros_are_forecast_to_stay_near_zero():
    made = forecast(dataset(confirmed=[0] * 100, deaths=[0] * 100), "deaths")
    assert not made.weeks[MEDIAN].any() and made.weeks[OUTER[1]].max() < 15
    assert "Every count is zero" in made.cautions[0]


@pytest.mark.parametrize("growth", [-0.05, 0.0, 0.04])
def test_growth_that_has_held_for_months_goes_on_and_gives_its_r(growth):
    made = forecast(dataset(confirmed=(1e5 * np.exp(growth * np.arange(-139, 1))).round()))
    expected = (
        (1 + growth * 3.6**2 / 5) ** (5 / 3.6) ** 2
    )  # Euler–Lotka for a gamma of 5 ± 3.6 days
    assert made.reproduction[MEDIAN, 0] == pytest.approx(expected, abs=0.03)
    coming = 1e5 * np.exp(growth * np.arange(1, 29)).reshape(4, 7).sum(axis=1)
    assert made.weeks[MEDIAN] == pytest.approx(coming, rel=0.1)


@pytest.mark.parametrize("weeks", [3, 8, 60])
def test_level_counts_are_forecast_to_stay_about_level(weeks):
    counts = np.random.default_rng(0).poisson(100, (20, 7 * weeks + 1))
    made = np.array([forecast(dataset(confirmed=own)).weeks for own in counts])
    assert made[:, MEDIAN].mean(axis=0) == pytest.approx(700, rel=0.08)
    assert (made[:, OUTER[0]] < 700).all() and (made[:, OUTER[1]] > 700).all()


def test_a_turn_that_the_counts_do_not_show_yet_is_called_so():
    data = dataset(confirmed=(20 * np.exp(0.04 * np.arange(35))).round())
    made = forecast(data, excess=-9)
    assert made.weeks[MEDIAN, 3] < made.weeks[MEDIAN].max() and "still rising" in made.cautions[-1]
    assert "still rising" not in " ".join(forecast(data, depletion=0, excess=0).cautions)


def test_a_small_population_runs_out_of_susceptible_people():
    rising = (20 * np.exp(0.05 * np.arange(60))).round()
    small, large = (forecast(dataset(size, confirmed=rising)).weeks for size in (30_000, 10**9))
    assert small[MEDIAN, 3] < 0.5 * large[MEDIAN, 3] and small.max() <= 30_000


def test_bands_are_calibrated_on_drifting_counts_and_beat_no_change():
    regions = [dataset(confirmed=waves(420, seed)) for seed in range(8)]
    trials = [t for d in regions for t in backtest([d], ["confirmed"], d.end, 24)[0, "confirmed"]]
    found = records(trials)
    assert 0.9 < sum(r.within_95 for r in found) / len(trials) < 0.995
    assert 0.4 < sum(r.within_50 for r in found) / len(trials) < 0.65
    assert found[0].skill < 0.8


def test_a_noisy_series_gets_wider_bands_than_a_calm_one():
    def width(scatter):
        weeks = 7000 * np.exp(scatter * np.random.default_rng(3).standard_normal(40))
        made = forecast(dataset(every=7, confirmed=np.repeat(weeks / 7, 7).round())).weeks[:, 0]
        return np.log(made[OUTER[1]] / made[OUTER[0]])

    assert width(0.4) > 2.5 * width(0.02)


def test_daily_forecasts_keep_the_weekday_pattern_and_days_without_a_report():
    week = np.array([300, 100, 100, 100, 100, 0, 0])
    made = forecast(dataset(confirmed=np.tile(week, 30)), daily=True)
    assert made.days[MEDIAN, :7] == pytest.approx(week, rel=0.1) and not made.days[-1, 5:7].any()
    assert made.weeks[MEDIAN, 0] == pytest.approx(700, rel=0.05) and not made.cautions


@pytest.mark.parametrize("odd", [5000, -900])
def test_a_backlog_or_a_correction_does_not_bend_the_trend(odd):
    counts = np.full(210, 100)
    counts[-2] = odd
    made = forecast(dataset(confirmed=counts))
    assert made.weeks[MEDIAN, 0] == pytest.approx(700, rel=0.05)
    assert "correction or backlog" in made.cautions[0]


def test_missed_reports_are_no_fall_and_are_made_up_for():
    made = forecast(dataset(confirmed=[100] * 207 + [0] * 3))
    assert made.weeks[MEDIAN, :2] == pytest.approx([1000, 700], rel=0.1)


def test_deaths_rise_after_cases_before_they_show_it_themselves():
    cases = np.append(np.full(200, 1000), 1000 * np.exp(0.1 * np.arange(14))).round()
    deaths = np.full(214, 20)
    led, alone = (
        forecast(dataset(deaths=deaths, **more), "deaths") for more in ({"confirmed": cases}, {})
    )
    assert led.weeks[MEDIAN, 2] > 1.5 * alone.weeks[MEDIAN, 2]


def test_deaths_that_follow_steady_cases_stay_level():
    made = forecast(dataset(confirmed=np.full(210, 1000), deaths=np.full(210, 50)), "deaths")
    assert made.weeks[MEDIAN] == pytest.approx(350, rel=0.04)


def test_active_cases_stay_level_when_as_many_leave_as_enter():
    cases, left = np.full(200, 100), np.append(np.zeros(20), np.full(180, 50))
    data = dataset(confirmed=cases, recovered=left, deaths=left)
    assert forecast(data, "active").weeks[MEDIAN] == pytest.approx(2000, rel=0.12)
    assert forecast(data, "recovered").weeks[MEDIAN, 0] == pytest.approx(350, rel=0.12)


def test_active_cases_alone_are_forecast_from_their_own_course():
    data = Dataset(
        name="", start=START, series={"active": (5000 * 0.98 ** np.arange(150)).tolist()}
    )
    assert forecast(data, "active").weeks[MEDIAN, 0] == pytest.approx(5000 * 0.98**156, rel=0.1)


def test_earlier_years_foretell_a_season_that_has_not_begun():
    days = np.arange(4 * 365 + 150)
    counts = (100 + 2000 * np.exp(-(((days % 365 - 200) / 20) ** 2))).round()
    years, months = (
        forecast(dataset(confirmed=own)).weeks[MEDIAN, 3] for own in (counts, counts[-150:])
    )
    truth = (100 + 2000 * np.exp(-(((np.arange(171, 178) - 200) / 20) ** 2))).sum()
    assert months < years and abs(np.log(years / truth)) < abs(np.log(months / truth))


def test_a_noisy_region_borrows_the_rise_that_the_others_show():
    rise = np.exp(0.06 * np.maximum(np.arange(210) - 189, 0))
    small = dataset(confirmed=np.tile([1, 0, 1, 0, 0, 1, 0], 30))
    regions = [small, *(dataset(confirmed=(size * rise).round()) for size in (200, 300, 500, 800))]
    together = Forecaster([History(each, small.end) for each in regions]).forecast("confirmed")
    assert together.weeks[MEDIAN, 2] > 1.5 * forecast(small).weeks[MEDIAN, 2]


def test_the_score_is_the_weighted_interval_score_of_its_definition():
    made, seen = norm.ppf(LEVELS, 100, 20), 137.0
    total = 0.5 * abs(seen - made[MEDIAN])
    for level, low, high in zip(LEVELS[:MEDIAN], made, made[::-1], strict=False):
        total += level * (high - low + (max(low - seen, 0) + max(seen - high, 0)) / level)
    assert interval_score(made[:, None], np.array([seen]))[0] == pytest.approx(total / 11.5)


def test_no_change_is_the_last_value_spread_by_past_changes():
    made = no_change(np.array([100.0, 110, 100, 110, 100, 110]), 2)
    assert made[MEDIAN].tolist() == [110, 110]
    assert made[[0, -1]].tolist() == [[100, 90], [120, 130]]


def test_the_track_record_says_when_it_is_no_better_than_no_change():
    made = poisson.ppf(LEVELS, 118)
    seen = [100] * 11 + [60]
    poor, good = (
        [Trial(START, 2, count, made, 9, baseline) for count in seen] for baseline in (8, 20)
    )
    assert track_record(good) == (
        "Over the last 12 weeks, two-week forecasts were off by 22% on average, and the count fell "
        "within the 95% band 11 times.",
        "",
    )
    assert track_record(poor)[1] == "That is no better than assuming no change."
    doubts = track_record([Trial(START, 2, 59, made, 9, 20)] * 12)[1]
    assert "too narrow" in doubts and "100% too high" in doubts


def seasons(regions=5, weeks=160):
    random, phase = np.random.default_rng(4), np.arange(weeks) * 2 * np.pi / 52.18
    return random.poisson(np.outer(np.arange(1, regions + 1), 60 * np.exp(2 * np.cos(phase)))) * 1.0


@pytest.mark.parametrize("regions", [1, 5])
def test_what_is_learned_from_the_files_own_past_uses_no_later_week(regions):
    def predicted(weeks, recent):
        last = dt.date(2030, 1, 5) + dt.timedelta(7 * weeks.shape[1])
        panel = Panel(weeks, poisson_variance(weeks), last, admissions=True)
        return predict(panel, CONSTANTS, recent)

    whole, cut = predicted(seasons(regions), 52), predicted(seasons(regions)[:, :-5], 47)
    assert whole.median[:, :-5] == pytest.approx(cut.median)
    assert whole.variance[:, :-5] == pytest.approx(cut.variance)


def weekly_admissions(counts, last):
    data = dataset(every=7, admissions=np.repeat(np.asarray(counts) / 7, 7))
    return data.replace(start=last - dt.timedelta(data.length - 1))


def test_it_knows_the_calendar_but_no_particular_season():
    rising = 300 * 1.15 ** np.arange(9)
    winter, other_winter, spring = (
        forecast(weekly_admissions(rising, dt.date(*last)), "admissions").weeks
        for last in ((2024, 12, 28), (1996, 12, 28), (2024, 4, 27))
    )
    assert np.array_equal(winter, other_winter) and winter[MEDIAN, 3] < 0.85 * spring[MEDIAN, 3]


def test_only_a_first_report_of_a_weeks_admissions_is_expected_to_rise():
    data = weekly_admissions(np.full(30, 7000), dt.date(2030, 8, 3))
    first, revised = (
        Forecaster([History(data, data.end, revised=each)]).forecast("admissions").weeks[MEDIAN, 0]
        for each in (False, True)
    )
    assert (first, revised) == pytest.approx((7000 * CONSTANTS.revision, 7000), rel=0.01)


def test_a_region_that_reports_late_is_lined_up_with_the_others_by_date():
    last, counts = dt.date(2033, 1, 1), seasons()
    regions = [weekly_admissions(row, last) for row in counts]
    regions[0] = weekly_admissions(counts[0, :-1], last - dt.timedelta(7))
    panel, places = Forecaster([History(each, last) for each in regions]).panel("admissions")
    assert panel.weeks[0, -4:] == pytest.approx([*counts[0, -4:-1], np.nan], nan_ok=True)
    assert places[0] == (0, -2)


@pytest.mark.parametrize("before", [[0, 0, 0], [7, 4, 5, 6] * 30])
def test_an_outbreak_that_takes_off_is_forecast_to_rise_and_its_bands_allow_another_doubling(
    before,
):
    quiet = [dataset(every=7, confirmed=np.full(7 * (len(before) + 5), size)) for size in (1, 2, 3)]
    data = dataset(every=7, confirmed=np.repeat(np.array([*before, 10, 20, 40, 80, 160]) / 7, 7))
    made = Forecaster([History(each, data.end) for each in (data, *quiet)]).forecast("confirmed")
    assert 160 < made.weeks[MEDIAN, 0] < 320 < made.weeks[OUTER[1], 0]
    assert any("first wave" in text for text in made.cautions)


def test_a_level_is_forecast_in_its_own_unit_even_through_zeros():
    def made(values):
        days = [each for value in values for each in (*[None] * 6, value)]
        return forecast(Dataset(name="", start=START, series={"level": days}), "level").weeks

    course = 2 + np.sin(np.arange(40) / 5)
    assert made(course * 1e-4) == pytest.approx(made(course) * 1e-4, rel=0.01)
    assert made(np.full(30, 0.37))[MEDIAN] == pytest.approx(0.37, rel=0.02)
    assert not made([3, 1, *[0] * 20])[MEDIAN, 0] > 0.01
    with pytest.raises(InputError, match="negative"):
        made(course - 2)


@pytest.mark.parametrize("others", [1, 4])
def test_a_steady_region_that_starts_late_is_forecast_to_stay_steady(others):
    old = dataset(confirmed=np.full(140, 100))
    new = dataset(confirmed=np.full(22, 1000)).replace(start=old.end - dt.timedelta(21))
    regions = [History(each, old.end) for each in (new, *[old] * others)]
    medians = Forecaster(regions).forecast("confirmed").weeks[MEDIAN]
    assert medians == pytest.approx(7000, rel=0.05)
