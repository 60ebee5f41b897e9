"""The course report's method: draw values uniformly within their bounds and keep the best."""

import numpy as np

from seirlab.models.fitting.problem import Problem
from seirlab.models.support.errors import SolveError
from seirlab.models.support.progress import Progress, silent
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

_BATCH = 2000


def random_search(problem: Problem, progress: Progress = silent) -> Array:
    """The best of the settings' number of draws, as a point of the unit cube."""
    random, draws = np.random.default_rng(problem.scenario.seed), problem.settings.draws
    best, lowest = None, np.inf
    for done in range(0, draws, _BATCH):
        progress(done / draws, _("Trying random values"))
        shape = (min(_BATCH, draws - done), len(problem.names))
        unit = problem.to_unit(random.uniform(problem.lower, problem.upper, shape))
        costs = problem.cost(unit)
        if costs.min() < lowest:
            best, lowest = unit[costs.argmin()], costs.min()
    if best is None:
        raise SolveError(_("The model could not be solved anywhere within these bounds."))
    return np.asarray(best)
