"""Finds the dates on which a parameter changes, with a penalty on their count.

Periods are added one at a time. The fit is linearised in the parameter's value on each day, which
proposes where to add or move a break; the full model then judges the proposals. The count is chosen
by the Bayesian information criterion, charging for each period's value and its date.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seirlab.models.fitting.least_squares import fit_least_squares
from seirlab.models.fitting.levenberg_marquardt import jacobians, levenberg_marquardt
from seirlab.models.fitting.problem import Problem, UnitCube
from seirlab.models.fitting.uncertainty import scatter_of
from seirlab.models.scenario.edits import with_schedule, with_values
from seirlab.models.scenario.fit_settings import Free
from seirlab.models.scenario.knobs import period_knob
from seirlab.models.scenario.plan import day_shift, plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.scenario.schedules import Period, Periods
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.progress import Progress, part_of, silent
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

SHORTEST_PERIOD = 5  # days
# The last period gives the R of today, and a weekend or a late report must not pass for a change.
SHORTEST_LAST = 14
MOST_DAYS = 1500
_PROPOSALS = 4
_PATIENCE = 4  # further periods that are tried after the best count so far
Breaks = tuple[int, ...]


@dataclass(frozen=True)
class Candidate:
    """A set of breaks, as days of the run, with its fitted values and its predicted counts."""

    breaks: Breaks
    others: Array  # the other free values, in the unit cube
    daily: Array  # the parameter on each day, in its own unit interval
    mean: Array


class PeriodSearch:
    """Proposes and refits sets of breaks for one parameter of a problem."""

    def __init__(self, problem: Problem, parameter: str) -> None:
        """`problem` has the parameter as a constant, and as its last free value."""
        self.problem, self.days = problem, problem.days
        self.plan = problem.plan.with_daily_values(parameter, self.days)
        self.level = UnitCube(problem.lower[-1:], problem.upper[-1:])
        self.size = len(problem.names) - 1
        self.spread = problem.first_spread
        gaps = np.concatenate([np.diff(points.end) for points in problem.points])
        self.shortest = max(SHORTEST_PERIOD, 2 * int(np.median(gaps)))
        # Each period needs points to spare for its value and its date.
        self.most = min(problem.settings.most_periods, (len(problem.observed) - self.size) // 3)

    def predict(self, others: Array, daily: Array) -> Array:
        """The predicted counts for each row of other free values and daily values."""
        values = self.problem.plan_values(np.hstack([others, daily[:, :1]]))
        return self.problem.predict_with(
            self.plan, np.hstack([values, self.level.to_values(daily)])
        )

    def refitted(self, start: Candidate, proposals: list[Breaks]) -> Candidate:
        """The best of these sets of breaks, which all have one length."""
        periods = np.array([np.searchsorted(b, np.arange(self.days), "right") for b in proposals])

        def split(unit: Array, rows: NDArray[np.int64]) -> tuple[Array, Array]:
            return unit[:, : self.size], np.take_along_axis(unit[:, self.size :], periods[rows], 1)

        def residuals(unit: Array, rows: NDArray[np.int64]) -> Array:
            return self.problem.residuals_of(self.predict(*split(unit, rows)), self.spread)

        levels = [np.bincount(row, start.daily) / np.bincount(row) for row in periods]
        starts = np.array([np.append(start.others, level) for level in levels])
        ends, costs = levenberg_marquardt(residuals, starts, iterations=8, relative=2e-3)
        best = np.array([costs.argmin()])
        others, daily = split(ends[best], best)
        return Candidate(proposals[best[0]], others[0], daily[0], self.predict(others, daily)[0])

    def open_days(self, breaks: Breaks) -> NDArray[np.bool_]:
        """The days on which a further break leaves no period too short."""
        days = np.arange(self.days)
        room = np.abs(days[:, None] - [0, *breaks, self.days]).min(axis=1)
        settled_by_now = days <= self.days - min(SHORTEST_LAST, self.days // 3)
        return np.asarray((room >= self.shortest) & settled_by_now)

    def linearised(self, current: Candidate) -> tuple[Array, Array, Array]:
        """The residuals' slopes in the other values and in a step on each day, and what the steps
        from a level of zero would have to add up to for a perfect fit."""

        def residuals(unit: Array, _rows: NDArray[np.int64]) -> Array:
            mean = self.predict(unit[:, : self.size], unit[:, self.size :])
            return self.problem.residuals_of(mean, self.spread)

        at = self.problem.residuals_of(current.mean, self.spread)
        point = np.append(current.others, current.daily)[None]
        slopes = jacobians(residuals, point, np.zeros(1, np.int64), at[None])[0]
        by_day = slopes[self.size :]
        steps = by_day[::-1].cumsum(axis=0)[::-1]  # row d: the effect of a step on day d
        return slopes[: self.size], steps, current.daily @ by_day - at

    def proposals(self, current: Candidate, add: bool) -> list[Breaks]:
        """Promising sets of breaks: with one more if `add`, or else with the present ones moved."""
        by_others, steps, target = self.linearised(current)

        def gains(breaks: Breaks) -> Array:
            """How much a further break on each day would lower the linearised cost."""
            basis = np.linalg.qr(np.vstack([by_others, steps[[0, *breaks]]]).T)[0]
            fresh = steps - (steps @ basis) @ basis.T
            gain = (fresh @ target) ** 2 / ((fresh**2).sum(axis=1) + 1e-300)
            return np.where(self.open_days(breaks), gain, -1)

        def settled(breaks: Breaks) -> Breaks:
            for index in 2 * list(range(len(breaks))):
                rest = breaks[:index] + breaks[index + 1 :]
                breaks = tuple(sorted((*rest, int(gains(rest).argmax()))))
            return breaks

        if not add:
            return list(dict.fromkeys([current.breaks, settled(current.breaks)]))
        found: list[Breaks] = []
        gain = gains(current.breaks)
        while len(found) < _PROPOSALS and gain.max() >= 0:
            day = int(gain.argmax())
            found.append(tuple(sorted((*current.breaks, day))))
            gain[np.abs(np.arange(self.days) - day) <= max(self.days // 20, self.shortest)] = -1
        return list(dict.fromkeys([*found, *map(settled, found[:2])]))


def as_constant(scenario: Scenario, parameter: str) -> Scenario:
    """The scenario with this parameter constant and free, last among the free values."""
    settings, model = scenario.fit, scenario.definition
    assert settings is not None
    changeable = [n for n, p in scenario.plain_model.parameters.items() if not p.constant]
    if parameter not in changeable:
        raise unknown(_("parameter"), parameter, changeable)
    knobs = scenario.knobs()
    own = [f for f in settings.free if knobs[f.knob].owner == parameter]
    sized = [f for f in own if knobs[f.knob].part in ("value", "before", "after")]
    lower, upper = model.parameters[parameter].range
    if sized:
        lower, upper = min(f.lower for f in sized), max(f.upper for f in sized)
    free = [
        *(f for f in settings.free if f not in own),
        Free(knob=parameter, lower=lower, upper=upper),
    ]
    first = float(plan_for(scenario).parameters_on(0)[parameter])
    constant = with_schedule(scenario, parameter, first)
    changes = tuple(change for change in constant.changes if change.knob != parameter)
    return constant.replace(fit=settings.replace(free=tuple(free)), changes=changes)


def with_periods_found(scenario: Scenario, parameter: str, progress: Progress = silent) -> Scenario:
    """The scenario with steps for this parameter, each free and near its optimum."""
    problem = Problem(as_constant(scenario, parameter))
    if problem.days > MOST_DAYS:
        text = _("Periods can be found over {days:,} days at most. Narrow the window.")
        raise InputError(text.format(days=MOST_DAYS))
    if problem.settings.error_model != "automatic":
        return _scenario_for(problem, _best(problem, parameter, progress), parameter)
    linear, square = problem.negative_binomials()
    found = _best(linear, parameter, part_of(progress, 0, 0.5))
    if linear.log_likelihood(found.mean) >= square.log_likelihood(found.mean):
        return _scenario_for(linear, found, parameter)
    return _scenario_for(square, _best(square, parameter, part_of(progress, 0.5, 1)), parameter)


def _best(problem: Problem, parameter: str, progress: Progress) -> Candidate:
    search = PeriodSearch(problem, parameter)
    most = search.most
    unit = fit_least_squares(problem).unit
    best = Candidate((), unit[:-1], np.full(problem.days, unit[-1]), problem.predict(unit[None])[0])
    path = [best]
    while len(path) < most and len(path) - len(best.breaks) <= _PATIENCE:
        progress(len(path) / most, _("Trying {count} periods").format(count=len(path) + 1))
        if problem.has_likelihood:
            search.spread = problem.spread_of(path[-1].mean)
        if not (proposals := search.proposals(path[-1], add=True)):
            break
        grown = search.refitted(path[-1], proposals)
        path.append(search.refitted(grown, search.proposals(grown, add=False)))
        best = min(path, key=_criterion(problem, path[-1]))
    return best


def _criterion(problem: Problem, fullest: Candidate) -> Callable[[Candidate], float]:
    """Residuals that stay correlated under the fullest model count as fewer points."""
    size = len(fullest.breaks) + len(problem.names)
    inflation = scatter_of(problem, fullest.mean, problem.spread_of(fullest.mean), size).inflation
    weighted, price = problem.weighted(inflation), 2 * np.log(len(problem.observed))
    return lambda each: -2 * weighted.log_likelihood(each.mean) + price * len(each.breaks)


def _scenario_for(problem: Problem, found: Candidate, parameter: str) -> Scenario:
    scenario, (*others, own) = problem.scenario, problem.settings.free
    values = problem.to_values(np.append(found.others, 0))[:-1].tolist()
    scenario = with_values(scenario, dict(zip(problem.names, values, strict=False)))
    levels = UnitCube([own.lower], [own.upper]).to_values(found.daily)
    periods = tuple(
        Period(start=scenario.date(day + day_shift(scenario)), value=levels[day])
        for day in (0, *found.breaks)
    )
    free = (*others, *(own.replace(knob=period_knob(parameter, p.start)) for p in periods))
    stepped = with_schedule(scenario, parameter, Periods(kind="steps", periods=periods))
    return stepped.replace(fit=problem.settings.replace(free=free, find_periods=None))
