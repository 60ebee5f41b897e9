import datetime as dt
import math

import numpy as np
import pytest

from seirlab.data.disease_library import diseases
from seirlab.models.solvers.solve import solve
from tests.reports import DAYS, MONDAY, WEEKDAYS, counted, counts_of, totals_of
from tests.strategies import plain

HUBEI, GROWTH = "hubei-stages/published", 0.02  # a day
VAST = {"s": 1 - 1e-6, "i": 1e-6}


def on_counts(new):
    return plain("sir", len(new) - 1, start=MONDAY, data=counts_of(new))


def hubeis_cases_in_the_week_to(date):
    totals = counted("hubei")["confirmed"]
    return totals[date] - totals[str(dt.date.fromisoformat(date) - dt.timedelta(7))]


@pytest.mark.view(tab="forecast", kind="forecast", by="week")
def test_a_steady_count_is_forecast_to_go_on(show):
    shown = show(on_counts(np.full(126, 1000)), tested=1)
    assert shown.csv["q0.5"].tolist() == pytest.approx([7000] * 4, rel=0.05)
    median, lower, upper = shown.numbers("week to 23 May 2021: about # (95%: # to #)")
    assert median == pytest.approx(7000, rel=0.05) and lower < 7000 < upper


@pytest.mark.view(tab="forecast", kind="forecast", by="week")
def test_a_forecast_stands_beside_what_was_counted_later(show):
    drawn = show(HUBEI, cutoff="2020-02-28", tested=1).csv
    assert drawn.loc["2020-03-06", "observed"] == hubeis_cases_in_the_week_to("2020-03-06")


@pytest.mark.view(tab="forecast", kind="forecast", by="day")
def test_a_daily_forecast_carries_on_the_weekday_pattern(show):
    drawn = show(on_counts(1000 * WEEKDAYS[DAYS % 7]), ahead=7, tested=1).csv
    assert drawn.index[0] == "2021-05-10"  # a Monday
    assert drawn["q0.5"].to_numpy() == pytest.approx(1000 * WEEKDAYS, rel=0.05)


@pytest.mark.view(tab="forecast", kind="record")
def test_the_track_record_scores_its_quantiles_against_the_counts(show):
    drawn = show(HUBEI, cutoff="2020-03-06", tested=1).csv
    assert set(drawn.index) == {"2020-03-06"}
    count = hubeis_cases_in_the_week_to("2020-03-06")
    for _week, row in drawn.iterrows():
        # The weighted interval score in the form of Bracher et al. (2021), equation 1.
        total = abs(count - row["q0.5"]) / 2
        for alpha in (0.02, 0.05, *np.arange(1, 10) / 10):
            lower, upper = row[f"q{alpha / 2:g}"], row[f"q{1 - alpha / 2:g}"]
            total += alpha / 2 * (upper - lower) + max(lower - count, 0) + max(count - upper, 0)
        assert (row["observed"], row["wis"]) == pytest.approx((count, total / 11.5))


@pytest.mark.view(tab="forecast", kind="projection")
def test_hubeis_projection_removes_cases_at_the_last_three_days_rates(show):
    shown = show(HUBEI, cutoff="2020-02-28")
    counts = counted("hubei").eval("active = confirmed - recovered - deaths")
    assert shown.csv["active_actual"].to_dict() == counts["active"][shown.csv.index].to_dict()
    known = counts.loc[:"2020-02-28"]
    for name in ("recovered", "deaths"):
        rate = (known[name].diff() / known["active"].shift()).iloc[-3:].mean()
        first = known[name].iloc[-1] + rate * known["active"].iloc[-1]
        assert shown.csv.loc["2020-02-29", f"{name}_projected"] == pytest.approx(first)
    assert max(shown.numbers("Mean absolute error #% #% #%")) < 3  # the paper's claim


@pytest.mark.view(tab="forecast", kind="trend")
def test_exponential_counts_have_the_euler_lotka_rt_and_their_doubling_time(show):
    shown = show(on_counts(1000 * np.exp(GROWTH * DAYS)), si_mean=6, si_sd=2)
    # The serial interval is one day and then a gamma distribution, here of mean 5 and variance 4.
    number = math.exp(GROWTH) * (1 + GROWTH * 4 / 5) ** (5**2 / 4)
    assert shown.csv["Rt from the counts"].iloc[-1] == pytest.approx(number, abs=2e-3)
    assert shown.numbers("9 May 2021 was #") == pytest.approx([number], abs=0.006)
    assert shown.numbers("doubling in # days") == pytest.approx([math.log(2) / GROWTH], abs=0.5)


@pytest.mark.view(tab="forecast", kind="trend")
def test_rt_takes_the_scenarios_disease_and_says_why_the_model_differs(show):
    scenario = on_counts(1000 * np.exp(GROWTH * DAYS))
    assert show(scenario).numbers("assumed to be # ± # days") == [5, 3]
    # R is 1.1 with a generation time of 5 days, which grows by 2% a day as the counts do.
    rates = {"contact_rate": 0.22, "recovery_rate": 0.2, "population": 1e9}
    scenario = scenario.replace(disease=diseases()["ebola"], parameters=rates, initial=VAST)
    shown = show(scenario)
    number = math.exp(GROWTH) * (1 + GROWTH * 9.3**2 / 14.3) ** (14.3 / 9.3) ** 2
    assert shown.numbers("is # ± # days, the generation time of Ebola") == [15.3, 9.3]
    said = "R is # from the counts, but # in the scenario"
    assert shown.numbers(said) == pytest.approx([number, 1.1], abs=0.006)
    assert shown.numbers("time is # days, while the R from the counts assumes #") == [5, 15.3]
    agreed = show(scenario, si_mean=5, si_sd=3).numbers("# from the counts and # in the scenario")
    assert agreed == pytest.approx([1.1, 1.1], abs=0.01)


@pytest.mark.view(tab="forecast", kind="trend")
def test_counts_that_follow_the_scenario_differ_from_its_r_only_by_their_dates(show):
    """R falls from 1.1 to 0.5 three days before the end, which the counts show only in part."""
    rates = {"contact_rate": 0.22, "recovery_rate": 0.2, "population": 1e9}
    change = {"day": 122, "knob": "contact_rate", "value": 0.1}
    scenario = plain("sir", 125, start=MONDAY).replace(
        parameters=rates, initial=VAST, changes=[change]
    )
    shown = show(scenario.replace(data=totals_of(solve(scenario).output("cases").tolist())))
    counted, own = shown.numbers("R is # from the counts, but # in the scenario")
    (reported,) = shown.numbers("has been changing. The scenario's own reports would give #")
    with pytest.raises(AssertionError):
        shown.numbers("generation time is # days, while")
    assert own == 0.5 and 0.6 < counted < 1.1 and reported == pytest.approx(counted, abs=0.011)


@pytest.mark.view(tab="forecast", kind="chances")
def test_a_steady_count_is_about_as_likely_to_rise_as_not_and_will_hardly_treble(show):
    shown = show(on_counts(np.full(126, 1000)), tested=1, above=21_000)
    assert shown.numbers("will be higher than the latest week (#) is #%") == pytest.approx(
        [7000, 50], abs=20
    )
    assert shown.csv.query("event == 'above_by'")["chance"].max() < 0.05
