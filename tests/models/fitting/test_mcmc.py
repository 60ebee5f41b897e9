"""The samplers and the error models, on distributions that are known."""

import numpy as np
import pytest
from scipy import stats

from seirlab.models.fitting.error_models import ERROR_MODELS
from seirlab.models.fitting.mcmc import diagnosed, ensemble_chains, metropolis_chain

approx = pytest.approx


def banana(points):
    """x is standard normal, and y is normal around x² with a standard deviation of 0.3."""
    x, y = points.T
    return -0.5 * x**2 - 0.5 * ((y - x**2) / 0.3) ** 2


def test_the_chains_draw_from_a_curved_distribution():
    chains = ensemble_chains(banana, np.random.default_rng(0).normal(3, 0.1, (32, 2)), seed=0)
    x, y = chains.kept.reshape(-1, 2).T
    assert chains.converged
    assert np.quantile(x, [0.025, 0.5, 0.975]) == approx([-1.96, 0, 1.96], abs=0.1)
    assert (np.mean(y - x**2), np.std(y - x**2)) == approx((0, 0.3), abs=0.015)


def test_the_papers_chain_draws_from_a_gamma_distribution_despite_a_poor_proposal():
    def density(points):
        return stats.gamma.logpdf(points[:, 0], 4)

    kept = metropolis_chain(density, np.array([20.0]), np.array([[1e-4]]), seed=0).kept
    assert kept.shape == (1, 2000, 1)
    assert (kept.mean(), kept.std()) == approx((4, 2), abs=0.3)


def test_chains_that_disagree_or_barely_move_have_not_converged():
    draws = np.random.default_rng(0).normal(size=(4, 1000, 1))
    assert diagnosed(draws, 1000).converged
    assert diagnosed(draws, 1000).effective_size == approx(4000, rel=0.15)
    assert not diagnosed(draws + np.arange(4)[:, None, None], 1000).converged
    assert not diagnosed(draws.cumsum(axis=1), 1000).converged
    assert not diagnosed(np.ones_like(draws), 1000).converged


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("poisson", stats.poisson(40)),
        ("negative-binomial", stats.nbinom(3, 3 / 43)),
        ("negative-binomial-linear", stats.nbinom(40 / 3, 1 / 4)),
    ],
)
def test_a_count_model_is_the_distribution_it_is_named_for(name, law):
    error_model, counts, mean = (
        ERROR_MODELS[name],
        np.array([0.0, 7, 40, 90]),
        np.full(20_000, 40.0),
    )
    assert error_model.log_likelihood(mean[:4], counts, 3.0) == approx(law.logpmf(counts), abs=1e-5)
    sample = error_model.sample(mean, 3.0, np.random.default_rng(0))
    assert (sample.mean(), sample.var()) == approx((law.mean(), law.var()), rel=0.05)
    assert error_model.estimate(mean, sample) == approx(1 if name == "poisson" else 3, rel=0.06)
    assert np.mean(error_model.residuals(mean, sample, 3.0) ** 2) == approx(1, abs=0.1)
