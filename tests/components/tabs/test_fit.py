import datetime as dt
from types import SimpleNamespace

import numpy as np
import pytest

from tests import outbreaks
from tests.textbook import final_size

TRUTH, FITTED_DAYS = {"contact_rate": 0.5, "recovery_rate": 0.2, "initial.e": 1e-4}, 120
RATES = ("contact_rate", "recovery_rate")


def new_cases(rates, days=FITTED_DAYS):
    return np.diff(outbreaks.counts_of(TRUTH | dict(zip(RATES, rates, strict=True)), days))


@pytest.fixture(scope="module")
def outbreak():
    """Poisson counts, and their maximum-likelihood rates and covariance by Fisher scoring."""
    rates = np.array([TRUTH[name] for name in RATES])
    counts = np.random.default_rng(0).poisson(new_cases(rates))
    for _step in range(4):
        mean = new_cases(rates)
        slopes = np.array([(new_cases(rates + step) - mean) / 1e-5 for step in 1e-5 * np.eye(2)])
        covariance = np.linalg.inv(slopes / mean @ slopes.T)
        rates = rates + covariance @ slopes @ (counts / mean - 1)
    bounds = {name: outbreaks.BOUNDS[name] for name in RATES}
    totals = np.append(0.0, counts.cumsum()).tolist()
    scenario = outbreaks.seir_on(totals, free=RATES, bounds=bounds, error_model="poisson")
    errors = np.sqrt(np.diag(covariance))
    return SimpleNamespace(
        scenario=scenario,
        counts=counts,
        rates=rates,
        errors=errors,
        correlation=covariance[0, 1] / errors.prod(),
    )


@pytest.mark.view(tab="fit", part="fit")
def test_the_fitted_curve_and_r0_are_those_of_maximum_likelihood(show, outbreak):
    shown = show(outbreak.scenario, job="fit", own=True)
    assert shown.y("Fitted counts")[1:].tolist() == outbreak.counts.tolist()
    assert shown.y("Fit")[1:] == pytest.approx(new_cases(outbreak.rates), rel=2e-3)
    value, lower, upper = shown.numbers("R₀ # # to #")
    assert value == pytest.approx(outbreak.rates[0] / outbreak.rates[1], abs=0.006)
    assert lower < 2.5 < upper


@pytest.mark.view(tab="fit", part="traces")
def test_the_chains_wander_by_the_standard_error_around_the_estimate(show, outbreak):
    drawn = show(outbreak.scenario, job="fit", own=True, method="mcmc").csv
    for symbol, rate, error in zip("λμ", outbreak.rates, outbreak.errors, strict=True):
        steps = drawn[drawn.index.str.startswith(symbol)]["y"]
        assert steps.mean() == pytest.approx(rate, abs=0.3 * error)
        assert steps.std() == pytest.approx(error, rel=0.2)


@pytest.mark.view(tab="fit", part="pairs")
def test_the_pairs_scatter_as_the_fisher_information_says(show, outbreak):
    shown = show(outbreak.scenario, job="fit", own=True)
    (cloud,) = (trace for trace in shown.figure["data"] if trace.get("type") != "bar")
    points = np.array([cloud["x"], cloud["y"]])
    assert points.mean(axis=1) == pytest.approx(outbreak.rates, abs=0.3 * outbreak.errors.min())
    assert points.std(axis=1) == pytest.approx(outbreak.errors, rel=0.2)
    assert 1 - np.corrcoef(points)[0, 1] == pytest.approx(1 - outbreak.correlation, rel=0.4)


@pytest.mark.view(tab="fit", part="logistic")
def test_chinas_logistic_curve_is_the_reports(show):
    shown = show("turning-points/china")
    assert shown.numbers("a = #, b = #, c = #") == [81_101, 3.1865, 0.2230]
    assert shown.numbers("turns on 8 Feb 2020 (x = #)") == [14.29]
    curve = 81_101 / (1 + np.exp(3.1865 - 0.2230 * np.arange(1, 36)))
    assert shown.y("Logistic curve")[:35] == pytest.approx(curve, rel=1e-3)


@pytest.mark.view(tab="fit", part="models")
def test_the_model_comparison_gives_the_true_model_its_turning_day_and_final_size(show, outbreak):
    drawn = show(outbreak.scenario, job="models", models="seir,logistic", held_out=14).csv
    mean, counts = new_cases((0.5, 0.2)), outbreak.counts
    turning = dt.date(2020, 1, 2) + dt.timedelta(int(mean.argmax()))
    assert drawn.loc["seir", "turning_day"] == str(turning)
    size = outbreaks.POPULATION * final_size(2.5)
    assert drawn.loc["seir", "final_size"] == pytest.approx(size, rel=0.01)
    noise = abs(mean - counts)[:-14].sum() / counts[:-14].sum()
    assert drawn.loc["seir", "error"] == pytest.approx(noise, rel=0.1)
    assert drawn.loc["logistic", "error"] > noise
