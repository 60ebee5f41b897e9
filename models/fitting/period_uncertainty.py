"""Draws that carry the uncertainty of found periods: of their dates, and of their count.

A Gibbs sampler moves, adds and removes breaks in the fit linearised in the parameter's value on
each day, where the levels can be integrated out. Each set of breaks that it visits is then refitted
with the full model and with noise on the residuals, as in `uncertainty.py`.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seirlab.models.fitting.least_squares import Optimum
from seirlab.models.fitting.levenberg_marquardt import levenberg_marquardt
from seirlab.models.fitting.periods import Breaks, Candidate, PeriodSearch, as_constant
from seirlab.models.fitting.problem import Problem, sum_of_squares
from seirlab.models.fitting.uncertainty import DRAWS, residual_noise
from seirlab.models.scenario.fit_settings import MAX_FREE, Free
from seirlab.models.scenario.knobs import initial_knob, period_knob
from seirlab.models.scenario.plan import day_shift
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.scenario.schedules import Periods
from seirlab.models.starting.back_calculation import infectious_cases
from seirlab.models.starting.from_cases import START_TOLERANCE
from seirlab.models.support.value import Array

_SPARE_BREAKS = 2  # that a draw may have beyond those found
_WARM_UP = 20  # sweeps
# Normal stand-ins for flat priors in the unit cube: 1/variance of a value, and of a step.
_VALUE_PRECISION, _STEP_PRECISION = 12.0, 6.0
_TOO_UNLIKELY = 1e-4


@dataclass(frozen=True)
class _Linearised:
    """The coefficients are the other free values and the first level, as distances from those of
    `best`, and then a step on each later day."""

    slopes: Array  # [coefficient, residual]
    target: Array  # the change in the residuals that would bring them to zero
    precision: Array
    best: Candidate

    @property
    def size(self) -> int:
        return len(self.best.others)

    def columns(self, breaks: Breaks) -> list[int]:
        return [*range(self.size + 1), *(self.size + day for day in breaks)]


def _sampled_breaks(
    search: PeriodSearch, linear: _Linearised, found: Breaks, random: np.random.Generator
) -> list[Breaks]:
    """Beforehand, each count of breaks is as likely as any other, and so is each day."""
    curvature = linear.slopes @ linear.slopes.T + np.diag(linear.precision)
    pull, diagonal = linear.slopes @ linear.target, np.diag(curvature)
    days = np.flatnonzero(search.open_days(()))
    room = max(min(len(found) + _SPARE_BREAKS, search.most - 1), len(found))
    known: dict[Breaks, Array] = {}

    def probabilities(rest: Breaks) -> Array:
        """Cumulative: of a further break on each of `days`, and lastly of none."""
        used, new = np.array(linear.columns(rest)), linear.size + days
        across = curvature[np.ix_(used, new)]
        solved = np.linalg.solve(curvature[np.ix_(used, used)], across)
        fresh = np.maximum(diagonal[new] - (across * solved).sum(axis=0), _STEP_PRECISION)
        logs = (
            (pull[new] - pull[used] @ solved) ** 2 / fresh - np.log(fresh / _STEP_PRECISION)
        ) / 2
        logs += np.log((len(rest) + 1) / (room - len(rest)) / max(len(days), 1))
        logs = np.append(np.where(search.open_days(rest)[days], logs, -np.inf), 0)
        weights = np.exp(logs - logs.max()).cumsum()
        return np.asarray(weights / weights[-1])

    slots = [*found, *[0] * (room - len(found))]  # 0 stands for no break
    days_or_none, visited = [*days.tolist(), 0], []
    for _sweep in range(_WARM_UP + DRAWS):
        for index in range(len(slots)):
            slots[index] = 0
            if (rest := tuple(sorted(filter(None, slots)))) not in known:
                known[rest] = probabilities(rest)
            slots[index] = days_or_none[np.searchsorted(known[rest], random.random(), "right")]
        visited.append(tuple(sorted(filter(None, slots))))
    return visited[_WARM_UP:]


def _refitted(
    search: PeriodSearch, linear: _Linearised, sets: list[Breaks], noise: Array, anchors: Array
) -> tuple[Array, Array, Array]:
    """The other values, the daily values and the noiseless cost, for sets of one length."""
    size = linear.size
    periods = np.array([np.searchsorted(b, np.arange(search.days), "right") for b in sets])

    def split(unit: Array, rows: NDArray[np.int64]) -> tuple[Array, Array]:
        return unit[:, :size], np.take_along_axis(unit[:, size:], periods[rows], 1)

    def misfit(unit: Array, rows: NDArray[np.int64]) -> Array:
        return search.problem.residuals_of(search.predict(*split(unit, rows)), search.spread)

    def residuals(unit: Array, rows: NDArray[np.int64]) -> Array:
        return np.hstack([misfit(unit, rows) + noise[rows], unit - anchors[rows]])

    # The linearised fit gives a start from which a step or two are enough.
    columns = np.array([linear.columns(breaks) for breaks in sets])
    slopes = linear.slopes[columns]
    curvature = slopes @ slopes.transpose(0, 2, 1) + np.diag(linear.precision[columns[0]])
    starts = np.linalg.solve(curvature, slopes @ (linear.target - noise)[..., None])[..., 0]
    starts[:, size:] = linear.best.daily[0] + starts[:, size:].cumsum(axis=1)
    starts[:, :size] += linear.best.others
    starts = np.clip(starts, 0, 1)
    ends = levenberg_marquardt(residuals, starts, iterations=4, absolute=1, relative=0)[0]
    rows = np.arange(len(sets))
    return *split(ends, rows), sum_of_squares(misfit(ends, rows))


def _with_loose_start(problem: Problem) -> Scenario:
    """The infectious at the start become the first free values, within a factor of what they are.

    They come from a few noisy counts. Taken as exact they would pin the first period's rate, and
    any error in them would pass for evidence of an early break.
    """
    scenario, settings = problem.scenario, problem.settings
    free = {each.knob for each in settings.free}
    given = (name for name in infectious_cases(scenario.definition) if name in scenario.initial)
    knobs = (scenario.knob(initial_knob(name)) for name in given)
    loose = (
        Free(
            knob=knob.name,
            lower=knob.value / START_TOLERANCE,
            upper=min(knob.value * START_TOLERANCE, knob.limits[1]),
        )
        for knob in knobs
        if knob.name not in free and knob.value > 0
    )
    spare = min(len(problem.observed) - 1, MAX_FREE) - len(free)
    return scenario.replace(fit=settings.replace(free=(*[*loose][:spare], *settings.free)))


def resample_with_dates(problem: Problem, optimum: Optimum, parameter: str) -> Array:
    """Draws in the unit cube of a problem whose periods of `parameter` were found by the search.

    A draw has periods of its own. For the first found period it gives its value on the first day,
    for the last that on the last day, and for any other that in the middle.
    """
    from scipy.stats import chi2

    scenario, schedule = problem.scenario, problem.scenario.parameters[parameter]
    assert isinstance(schedule, Periods)
    found = tuple(scenario.day(p.start) - day_shift(scenario) for p in schedule.periods[1:])
    constant = Problem(as_constant(_with_loose_start(problem), parameter))
    constant.weights = problem.weights
    search = PeriodSearch(constant, parameter)
    search.spread, size = optimum.spread, len(problem.names) - len(schedule.periods)
    loose = search.size - size
    assert problem.names[size:] == [period_knob(parameter, p.start) for p in schedule.periods]

    daily = optimum.unit[size:][np.searchsorted(found, np.arange(search.days), "right")]
    others = np.append(constant.current[:loose], optimum.unit[:size])
    best = Candidate(found, others, daily, problem.predict(optimum.unit[None])[0])
    by_others, steps, target = search.linearised(best)
    precision = np.repeat([_VALUE_PRECISION, _STEP_PRECISION], [search.size + 1, search.days - 1])
    linear = _Linearised(
        np.vstack([by_others, steps]), target - daily[0] * steps[0], precision, best
    )

    random = np.random.default_rng([scenario.seed, 4])
    sets = _sampled_breaks(search, linear, found, random)
    noise = random.permutation(residual_noise(problem, len(sets), random))
    days = [(a + b) // 2 for a, b in zip((0, *found), (*found, search.days), strict=True)]
    days[-1], days[0] = search.days - 1, 0
    draws = []
    for count in sorted({len(breaks) for breaks in sets}):
        rows = [row for row, breaks in enumerate(sets) if len(breaks) == count]
        anchors = random.random((len(rows), search.size + 1 + count))
        others, values, costs = _refitted(
            search, linear, [sets[row] for row in rows], noise[rows], anchors
        )
        # Far from the optimum the linearised fit can favour dates that the full model rules out.
        possible = costs < optimum.cost + chi2.isf(_TOO_UNLIKELY, search.size + 1 + 2 * count)
        draws.append(np.hstack([others[:, loose:], values[:, days]])[possible])
    return np.vstack(draws)
