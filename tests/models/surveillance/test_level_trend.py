import math

import numpy as np
import pytest
from scipy.signal import lfilter

from seirlab.models.support.errors import InputError
from seirlab.models.surveillance.level_trend import level_trend
from seirlab.workflows.rt import level_summary
from tests.datasets import dataset, dates

WEEKS = dates("2024-01-07", 20, "7D")


def coverage(step, correlation, noise, zeros=0.0, runs=200):
    """The share of intervals that hold the true rate. `correlation` is from week to week."""
    random, held = np.random.default_rng(1), []
    days = np.arange(0, 140, step)
    when, link = dates("2024-01-01", len(days), f"{step}D"), correlation ** (step / 7)
    for _ in range(runs):
        rate, shocks = random.uniform(-0.03, 0.03), random.normal(size=len(days) + 200)
        errors = lfilter([math.sqrt(1 - link**2)], [1, -link], shocks)[200:]
        levels = np.exp(rate * days + noise * errors) * (random.random(len(days)) >= zeros)
        try:
            growth = level_trend(dataset(when, level=levels)).growth
        except InputError:
            continue
        held.append(growth.lower <= rate <= growth.upper)
    return np.mean(held)


@pytest.mark.parametrize(
    ("step", "correlation", "noise", "zeros"),
    [(7, 0, 0.1, 0), (7, 0.5, 0.3, 0), (7, 0.5, 0.3, 0.1), (1, 0.3, 0.5, 0.2), (3, 0.5, 0.6, 0.1)],
)
def test_the_interval_holds_the_true_rate(step, correlation, noise, zeros):
    assert coverage(step, correlation, noise, zeros) >= 0.92


@pytest.mark.parametrize("unit", [1e-7, 1, 1e9])
def test_a_level_that_doubles_in_two_weeks_is_said_to_in_any_unit(unit):
    data = dataset(WEEKS, level=unit * 2 ** (np.arange(20) / 2))
    assert level_trend(data).growth.rate == pytest.approx(np.log(2) / 14)
    assert "Growing" in level_summary(data) and "+41% a week" in level_summary(data)
    assert "doubling in 14 days" in level_summary(data)


def test_a_missing_week_and_the_weekdays_do_not_change_the_rate():
    weekly = np.where(np.arange(20) == 17, np.nan, 0.5 ** np.arange(20))
    daily = 0.5 ** (np.arange(70) / 7) * np.tile([3, 1, 1, 1, 1, 0.2, 0.1], 10)
    for data in (dataset(WEEKS, level=weekly), dataset(dates("2024-01-01", 70), level=daily)):
        assert level_trend(data).growth.rate == pytest.approx(-math.log(2) / 7)
        assert "Declining" in level_summary(data)


@pytest.mark.parametrize("levels", [[0.1] * 20, [0.1] * 19 + [0.2]])
def test_a_rounded_level_shows_no_clear_change(levels):
    assert "Not changing" in level_summary(dataset(WEEKS, level=levels))


def test_later_levels_have_no_effect():
    data = dataset(WEEKS, level=[1] * 15 + [9] * 5)
    assert level_trend(data, WEEKS[14]).growth.rate == 0


@pytest.mark.parametrize(
    ("when", "levels", "words"),
    [
        (WEEKS, [1] * 18 + [0, 0], "zero in 2 of its last four weeks"),
        (WEEKS, [1] * 19 + [0], "rate is rough"),
        (WEEKS[:5], 1, "six weeks"),
        (WEEKS[:1], 1, "six weeks"),
        (dates("2023-01-31", 12, "ME"), 1, "These levels are by month. A trend needs them by day"),
    ],
)
def test_a_level_without_a_sound_trend_says_why(when, levels, words):
    assert words in level_summary(dataset(when, level=levels))
