"""The posterior of a fit: flat within the bounds, with each series' spread unknown too."""

import numpy as np

from seirlab.models.fitting.least_squares import Optimum
from seirlab.models.fitting.mcmc import Chains, ensemble_chains, metropolis_chain, walker_count
from seirlab.models.fitting.problem import LOOSE_TOLERANCE, Problem, UnitCube
from seirlab.models.fitting.uncertainty import fisher_information, resample
from seirlab.models.support.progress import Progress, silent
from seirlab.models.support.value import Array


class Posterior:
    """The density that MCMC samples.

    A point holds the free values in the unit cube, and then any spreads in a second cube.
    """

    def __init__(self, problem: Problem, optimum: Optimum) -> None:
        self.problem, self.optimum = problem, optimum
        self.size = len(problem.names)
        self.best_spread = problem.spread_of(problem.predict(optimum.unit[None])[0])
        ranges = [found for s in self.best_spread if (found := problem.error_model.plausible(s))]
        self.spreads = UnitCube(*np.transpose(ranges)) if ranges else None
        spreads = self.spreads.to_unit(self.best_spread) if self.spreads else np.empty(0)
        self.start = np.append(optimum.unit, spreads)

    def spread(self, points: Array) -> Array:
        """Each series' spread at each point, as [point, series]."""
        if self.spreads is None:
            return np.ones((len(points), len(self.best_spread)))
        return self.spreads.to_values(points[:, self.size :])

    def log_density(self, points: Array) -> Array:
        """The unnormalised log posterior of each point; −∞ outside the bounds."""
        problem, result = self.problem, np.full(len(points), -np.inf)
        inside = ((points >= 0) & (points <= 1)).all(axis=1)
        if inside.any():
            mean = problem.predict(points[inside, : self.size], LOOSE_TOLERANCE)
            spread = self.spread(points[inside])[:, problem.series]
            with np.errstate(all="ignore"):
                total = (
                    problem.error_model.log_likelihood(mean, problem.observed, spread)
                    @ problem.weights
                )
            # A value on a log scale in the cube still has a flat prior.
            total += np.log(problem.to_values(points[inside, : self.size])[:, problem.log]).sum(
                axis=1
            )
            result[inside] = np.where(np.isnan(total), -np.inf, total)
        return result

    def sample_ensemble(self, progress: Progress = silent) -> Chains:
        """Sample with many chains, started from draws around the optimum."""
        seed, count = self.problem.scenario.seed, walker_count(len(self.start))
        random = np.random.default_rng([seed, 2])
        starts = np.tile(self.start, (count, 1))
        starts[:, : self.size] = resample(self.problem, self.optimum, count)
        # Walkers move by their differences, so if all began on a bound none could leave it.
        jitter = np.where(np.arange(len(self.start)) < self.size, 1e-5, 0.02)
        starts = 1 - np.abs(1 - np.abs(starts + jitter * random.standard_normal(starts.shape)))
        return ensemble_chains(self.log_density, starts, seed, progress)

    def sample_metropolis(self, progress: Progress = silent) -> Chains:
        """Sample with one adaptive Metropolis chain, started at the optimum."""
        curvature = fisher_information(self.problem, self.optimum.unit, self.best_spread)
        covariance = 0.02**2 * np.eye(len(self.start))
        covariance[: self.size, : self.size] = np.linalg.inv(curvature + 100 * np.eye(self.size))
        seed = self.problem.scenario.seed
        return metropolis_chain(self.log_density, self.start, covariance, seed, progress)
