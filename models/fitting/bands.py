"""95% bands from a fit's draws: for the curve itself, and for new observations around it."""

from collections.abc import Sequence

import numpy as np

from seirlab.models.fitting.error_models import ERROR_MODELS
from seirlab.models.fitting.points import Points
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import solve_ensemble
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.support.value import Array

LEVELS = (0.025, 0.975)
_SAMPLES = 2000


def runs_of(scenario: Scenario, draws: Sequence[Sequence[float]], days: int) -> Trajectory:
    """Solve the scenario for `days` days with each draw of its free values."""
    assert scenario.fit is not None
    plan = plan_for(scenario)
    values = np.tile(plan.values, (len(draws), 1))
    values[:, [plan.slot[free.knob] for free in scenario.fit.free]] = draws
    return solve_ensemble(plan, values, days)


def curve_band(curves: Array) -> Array:
    """The 95% band of the curves that were solved, as [(lower, upper), point]."""
    return np.asarray(np.quantile(curves[np.isfinite(curves[:, -1])], LEVELS, axis=0))


def observation_band(runs: Trajectory, points: Points, spreads: Array) -> Array:
    """The 95% prediction band for the count at each point. `spreads` has one entry per run."""
    scenario = runs.plan.scenario
    assert scenario.fit is not None
    means = points.of(runs.output(points.output))
    solved = np.isfinite(means).all(axis=1)
    repeats = -(-_SAMPLES // int(solved.sum()))
    means, spreads = np.tile(means[solved], (repeats, 1)), np.tile(spreads[solved], repeats)
    random = np.random.default_rng([scenario.seed, 3])
    samples = ERROR_MODELS[scenario.fit.error_model].sample(means, spreads[:, None], random)
    return np.asarray(np.quantile(samples, LEVELS, axis=0))
