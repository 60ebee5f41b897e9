import datetime as dt

import numpy as np
import pytest
from scipy import integrate, stats

from seirlab.models.support.errors import InputError
from seirlab.models.surveillance.rt import estimate_rt, serial_interval
from tests.reports import DAYS, FORMS, WEEKDAYS, counts_of, on, totals_of

SI = {"si_mean": 4.7, "si_sd": 2.9}


def by_quadrature(mean, sd, length):
    delay = stats.gamma(((mean - 1) / sd) ** 2, loc=1, scale=sd**2 / (mean - 1))

    def share(day):
        sides = ((day - 1, day), (day, day + 1))
        return sum(
            integrate.quad(lambda x: (1 - abs(x - day)) * delay.pdf(x), *s)[0] for s in sides
        )

    return np.array([share(day) for day in range(length)])


WEIGHTS = by_quadrature(4.7, 2.9, 50)


def euler_lotka(rate):
    return 1 / (WEIGHTS @ np.exp(-rate * np.arange(50)))


def test_the_serial_interval_is_a_shifted_gamma_that_keeps_its_mean():
    assert serial_interval(4.7, 2.9, 50) == pytest.approx(WEIGHTS, abs=1e-8)
    for mean, sd in ((1.2, 0.5), (2.6, 1.5), (15.3, 9.3), (3, 0.01)):
        weights = serial_interval(mean, sd, 400)
        assert (weights.sum(), weights @ np.arange(400)) == pytest.approx((1, mean))


def test_the_posterior_is_the_conjugate_gamma():
    new = np.array([2, 1, 3, 4, 2, 6, 5, 9, 8, 12])
    pressure = sum(new[day - lag] * WEIGHTS[lag] for day in range(3, 10) for lag in range(day + 1))
    posterior = stats.gamma(1 + new[3:].sum(), scale=1 / (0.2 + pressure))
    found = estimate_rt(counts_of(new), **SI)
    assert found.dates == (on(7), on(8), on(9))
    assert (found.mean[-1], found.lower[-1], found.upper[-1]) == pytest.approx(
        (posterior.mean(), *posterior.interval(0.95))
    )


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("rate", [-0.05, 0, 0.12])
def test_exponential_counts_from_mid_epidemic_give_the_euler_lotka_number(form, rate):
    found = estimate_rt(counts_of(1e6 * np.exp(rate * DAYS), form), **SI)
    assert found.mean[-1] == pytest.approx(euler_lotka(rate), rel=0.003)
    assert found.mean == pytest.approx(euler_lotka(rate), rel=0.04)  # the earliest too
    assert any("mid-epidemic" in note for note in found.notes)
    weekdays = {"daily": range(7), "no weekends": range(5), "weekly": [6]}[form]
    assert {date.weekday() for date in found.dates} == set(weekdays)


def test_a_large_first_total_and_a_correction_leave_level_counts_at_one():
    found = estimate_rt(counts_of([90_000] + [1000] * 40 + [-20_000] + [1000] * 20), **SI)
    assert found.mean == pytest.approx(1, abs=0.021)
    assert any("correction" in note for note in found.notes)


def test_a_long_gap_has_no_estimates_until_its_cases_no_longer_matter():
    totals = [None if 40 <= day < 70 else 100.0 * (day + 1) for day in range(100)]
    found = estimate_rt(totals_of(totals), **SI)
    assert not [date for date in found.dates if on(40) <= date < on(77)]
    assert found.dates[-1] == on(99)


def test_few_cases_are_marked_and_the_bare_prior_is_never_given():
    found = estimate_rt(counts_of([0] * 10 + [1, 2, 3, 4, 3, 2, 1, 1] + [0] * 60), **SI)
    assert found.dates[0] == on(17) and found.mean.max() < 4
    assert any("Rt may be too high" in note for note in found.notes)
    assert any("hardly any" in note for note in found.notes)


@pytest.mark.parametrize("new", [[0] * 40, [3, 4, 5], [500] * 10])
def test_no_cases_or_too_few_days_are_refused(new):
    with pytest.raises(InputError, match="Too few"):
        estimate_rt(counts_of(new), **SI)


def test_nothing_after_the_cutoff_is_used():
    new = np.random.default_rng(0).negative_binomial(10, 0.02, 90)
    expected = estimate_rt(counts_of(new[:60]), **SI)
    new[60:] = 0
    found = estimate_rt(counts_of(new), cutoff=dt.date(2021, 3, 4), **SI)
    np.testing.assert_equal(vars(found), vars(expected))


def coverage(form, size, runs=300):
    """Of the method's interval and the widened one, on renewal processes with a steady R."""
    random, held = np.random.default_rng(0), []
    days = 154 if form == "weekly" else 98  # the scatter is measured after the noiseless start
    for _ in range(runs):
        truth, new = random.uniform(0.9, 1.25), np.full(days, 10 ** random.uniform(2, 3.5))
        for day in range(50, days):
            mean = truth * new[day - 49 : day] @ WEIGHTS[:0:-1]
            new[day] = random.negative_binomial(size, size / (size + mean))
        found = estimate_rt(counts_of(new, form), **SI)
        bounds = ((found.lower, found.upper), (found.wide_lower, found.wide_upper))
        held.append([lower[-1] <= truth <= upper[-1] for lower, upper in bounds])
    return np.mean(held, axis=0)


def test_on_poisson_counts_both_intervals_hold():
    own, widened = coverage("daily", 1e9)
    assert 0.92 <= own <= widened <= 0.995


@pytest.mark.parametrize("form", FORMS)
def test_on_overdispersed_counts_only_the_widened_interval_holds(form):
    own, widened = coverage(form, 20)
    assert own < 0.5 and 0.91 <= widened <= 0.99


def weekly_coverage(mean, sd, scatter_in, runs=100):
    """Of the widened interval, and its half width over that which the actual errors call for."""
    random, weights, found = np.random.default_rng(0), serial_interval(mean, sd, 70), []
    for _ in range(runs):
        truth = random.uniform(0.9, 1.25) ** min(mean / 4.7, 1)
        new = np.full(196, 10 ** random.uniform(2, 3.5))
        for day in range(70, 196):
            new[day] = truth * new[day - 69 : day] @ weights[:0:-1]
            if scatter_in == "transmission":
                new[day] = random.poisson(new[day] * random.gamma(20, 1 / 20))
        if scatter_in == "reports":
            new = random.poisson(new * random.gamma(40, 1 / 40, 28).repeat(7))
        rt = estimate_rt(counts_of(new, "weekly"), si_mean=mean, si_sd=sd)
        found.append(np.log([rt.wide_lower[-1], rt.mean[-1], rt.wide_upper[-1]]) - np.log(truth))
    lower, error, upper = np.transpose(found)
    return np.mean(lower * upper < 0), np.median(upper - lower) / 2 / (1.96 * error.std())


@pytest.mark.parametrize("interval", [(3.2, 1.6), (15.3, 9.3)])
@pytest.mark.parametrize("scatter_in", ["transmission", "reports"])
def test_on_weekly_counts_the_widened_interval_holds_and_is_not_too_wide(interval, scatter_in):
    held, width = weekly_coverage(*interval, scatter_in)
    assert held >= 0.9 and width < 1.6


def test_a_steady_weekday_pattern_widens_only_windows_that_it_affects():
    data = counts_of(5000 * WEEKDAYS[DAYS % 7])
    assert not estimate_rt(data, **SI).narrowness
    assert estimate_rt(data, window=3, **SI).widening > 10
