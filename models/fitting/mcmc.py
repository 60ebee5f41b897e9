"""Markov chain Monte Carlo on the unit cube, and the checks that a chain has converged."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from seirlab.models.fitting.reparameterization import Reparameterization
from seirlab.models.support.progress import Progress, silent
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

LogDensity = Callable[[Array], Array]  # for each row

# The limits that Vehtari et al. (2021) recommend.
HIGHEST_R_HAT = 1.01
LEAST_EFFECTIVE_SIZE = 400

FIRST_STEPS, MOST_STEPS, MOST_EVALUATIONS = 250, 16_000, 800_000
PAPER_STEPS, PAPER_KEPT = 10_000, 2_000


@dataclass(frozen=True)
class Chains:
    """The draws of an MCMC run, with R-hat and the effective sample size of each value."""

    kept: Array  # [chain, step, value], after the warm-up
    steps: int  # of each chain, with the warm-up
    r_hat: Array
    effective_size: Array

    @property
    def converged(self) -> bool:
        """Whether every value meets the limits on R-hat and effective sample size."""
        mixed, long = self.r_hat <= HIGHEST_R_HAT, self.effective_size >= LEAST_EFFECTIVE_SIZE
        return bool(mixed.all() and long.all())


def diagnosed(kept: Array, steps: int) -> Chains:
    """Rank-normalised split R-hat and bulk effective size. A lone chain is cut in two first."""
    from arviz_stats.base import array_stats

    chains = kept if len(kept) > 1 else kept[0].reshape(2, -1, kept.shape[-1])
    # Ranking every draw of a long run is slow, and neighbouring draws add next to nothing.
    chains = chains[:, :: max(chains.shape[1] // 1000, 1)]
    with np.errstate(all="ignore"):
        r_hat = array_stats.rhat(chains, chain_axis=0, draw_axis=1)
        size = array_stats.ess(chains, chain_axis=0, draw_axis=1)
    stuck = np.ptp(chains, axis=(0, 1)) == 0
    r_hat = np.where(stuck | ~np.isfinite(r_hat), 99.0, np.minimum(r_hat, 99.0))
    return Chains(kept, steps, r_hat, np.where(stuck, 1.0, np.nan_to_num(size, nan=1.0)))


def walker_count(size: int) -> int:
    """The number of emcee walkers for `size` dimensions."""
    return max(32, 4 * size)


def _independent_proposal(samples: Array) -> Callable[[Array, Any], tuple[Array, Array]]:
    """An independence proposal from a Student's t with the samples' mean and scale."""
    centre, shape, freedom = samples.mean(axis=0), samples.std(axis=0) + 1e-300, 4

    def log_density(points: Array) -> Array:
        distance = (((points - centre) / shape) ** 2).sum(axis=1)
        return np.asarray(-(freedom + len(centre)) / 2 * np.log1p(distance / freedom))

    def propose(points: Array, random: Any) -> tuple[Array, Array]:
        width = np.sqrt(freedom / random.chisquare(freedom, (len(points), 1)))
        fresh = centre + shape * width * random.standard_normal(points.shape)
        return fresh, log_density(points) - log_density(fresh)

    return propose


def ensemble_chains(
    density: LogDensity, starts: Array, seed: int, progress: Progress = silent
) -> Chains:
    """emcee's differential-evolution chains, in ever longer rounds until they converge.

    Each round's draws reparameterize the posterior for the next. The first quarter is warm-up.
    """
    import emcee

    de_moves = [(emcee.moves.DEMove(), 0.3), (emcee.moves.DEMove(gamma0=0.15), 0.1)]
    moves = de_moves
    random = np.random.RandomState(seed % 2**32).get_state()
    most = min(MOST_STEPS, MOST_EVALUATIONS // len(starts))
    here, done, length = starts, 0, FIRST_STEPS
    forward = inverse = lambda points: points
    rounds: list[Array] = []
    while True:
        sampler = emcee.EnsembleSampler(
            *here.shape, lambda z, inverse=inverse: density(inverse(z)), moves=moves, vectorize=True
        )
        state = emcee.State(forward(here), random_state=random)
        for _state in sampler.sample(state, iterations=length, skip_initial_state_check=True):
            if (done := done + 1) % 50 == 0:
                progress((done / most) ** 0.5, _("Sampling: step {step:,}").format(step=done))
        transformed, random = sampler.get_chain(), sampler.random_state
        rounds.append(inverse(transformed.reshape(-1, here.shape[1])).reshape(transformed.shape))
        kept = np.concatenate(rounds)[max(done // 4, FIRST_STEPS // 2) :]
        if done >= 4 * FIRST_STEPS:
            chains = diagnosed(kept.transpose(1, 0, 2), done)
            if chains.converged or done >= most:
                return chains
        recent = kept[:: max(len(kept) // 500, 1)].reshape(-1, here.shape[1])
        transform = Reparameterization(recent[:: len(recent) // 4000 | 1])
        here, forward, inverse, length = (
            kept[-1],
            transform.forward,
            transform.inverse,
            min(max(done // 2, length), most - done),
        )
        fresh = emcee.moves.MHMove(_independent_proposal(forward(recent)))
        moves = [*de_moves, (fresh, 0.6 if here.shape[1] <= 10 else 0.2)]


def metropolis_chain(
    density: LogDensity, start: Array, covariance: Array, seed: int, progress: Progress = silent
) -> Chains:
    """The protocol of Ding et al.: one chain of 10,000 steps, of which the last 2,000 are kept.

    The paper does not give its proposal. This one is normal, and adapts in the dropped steps only.
    """
    random, size = np.random.default_rng(seed), len(start)
    chain = np.empty((PAPER_STEPS, size))
    shape, scale = np.linalg.cholesky(covariance), 2.38 / np.sqrt(size)
    here, level = start, density(start[None])[0]
    for step in range(PAPER_STEPS):
        proposal = here + scale * shape @ random.standard_normal(size)
        proposed = density(proposal[None])[0]
        accepted = np.log(random.random()) < proposed - level
        if accepted:
            here, level = proposal, proposed
        chain[step] = here
        if step < PAPER_STEPS - PAPER_KEPT:
            scale *= np.exp(0.02 * (accepted - 0.25))
            if step % 500 == 499:
                seen = np.atleast_2d(np.cov(chain[step // 2 : step].T))
                shape = np.linalg.cholesky(seen + 1e-4 * covariance)
        if step % 500 == 0:
            progress(step / PAPER_STEPS, _("Sampling: step {step:,}").format(step=step))
    return diagnosed(chain[None, -PAPER_KEPT:], PAPER_STEPS)
