"""One fit from start to end, by whichever method the scenario's settings name."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from seirlab.models.analysis.agreement import first_fitted_day
from seirlab.models.analysis.reproduction import basic_reproduction_number, reproduction_on
from seirlab.models.fitting import diagnostics
from seirlab.models.fitting.bands import LEVELS, observation_band, runs_of
from seirlab.models.fitting.least_squares import (
    Optimum,
    fit_least_squares,
    local_optimum,
    reweighted,
    with_value_held,
)
from seirlab.models.fitting.mcmc import Chains
from seirlab.models.fitting.period_uncertainty import resample_with_dates
from seirlab.models.fitting.periods import with_periods_found
from seirlab.models.fitting.points import Points
from seirlab.models.fitting.posterior import Posterior
from seirlab.models.fitting.problem import Problem
from seirlab.models.fitting.random_search import random_search
from seirlab.models.fitting.result import Diagnostic, Estimate, FitResult, Fitted, SeriesScore
from seirlab.models.fitting.uncertainty import resample, scatter_of
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import solve_ensemble, solve_quickly
from seirlab.models.starting.rules import start_rule
from seirlab.models.support.progress import Progress, part_of, silent
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

KEPT_DRAWS = 400
VAGUE_RATIO = 4  # between the ends of an interval that hardly narrows a value down
_TRACED_CHAINS, _TRACED_STEPS = 4, 200


# Free values that are of no interest in themselves, so that no warning is about them. Each may have
# a value to assume if the counts leave it vague; its interval stays as wide as they leave it.
Nuisance = Mapping[str, float | None]


@dataclasses.dataclass(frozen=True)
class _Solution:
    """What a fitting method found. Points are in the unit cube."""

    estimate: Array
    optimum: Array
    warnings: list[Diagnostic]
    draws: Array | None = None
    spreads: Array | None = None
    chains: Chains | None = None
    redated: Array | None = None  # draws in which the periods' dates vary too


def fit(
    scenario: Scenario, progress: Progress = silent, nuisance: Nuisance | None = None
) -> Fitted:
    """Estimate the free values in the scenario's fit settings, with intervals and diagnostics."""
    nuisance = nuisance or {}
    notes, parameter = [], scenario.fit.find_periods if scenario.fit else None
    if scenario.fit and parameter:
        most = scenario.fit.most_periods
        scenario = with_periods_found(scenario, parameter, part_of(progress, 0, 0.7))
        progress = part_of(progress, 0.7, 1)
        count = len(getattr(scenario.parameters[parameter], "periods", ()))
        notes = list(diagnostics.about_periods(count, most))
    problem = Problem(scenario)
    if problem.settings.method == "random-search":
        if problem.settings.error_model == "automatic":
            problem = problem.negative_binomials()[0]
        found = _by_random_search(problem, progress)
    else:
        progress(0, _("Searching from several starts"))
        problem, optimum = best_fit(problem)
        found = _around(problem, optimum, parameter, progress)
        found = _with_assumptions(problem, optimum, found, nuisance)
    progress(1, _("Checking the fit"))
    return _described(problem, found, notes, nuisance)


def best_fit(problem: Problem) -> tuple[Problem, Optimum]:
    """Find the optimum. An automatic error model becomes the likelier negative binomial."""
    if problem.settings.error_model != "automatic":
        return problem, fit_least_squares(problem)
    linear, square = problem.negative_binomials()
    first = fit_least_squares(linear)
    second = reweighted(square, dataclasses.replace(first, spread=square.first_spread))
    pairs = ((linear, first), (square, second))
    return max(
        pairs, key=lambda pair: pair[0].log_likelihood(pair[0].predict(pair[1].unit[None])[0])
    )


def _around(
    problem: Problem, optimum: Optimum, stepped: str | None, progress: Progress
) -> _Solution:
    """The uncertainty around an optimum, by the method that the settings name. `stepped` is the
    parameter whose periods were found, if any."""
    method = problem.settings.method
    scatter = scatter_of(
        problem, problem.predict(optimum.unit[None])[0], optimum.spread, len(optimum.unit)
    )
    warnings = list(diagnostics.about_scatter(problem, scatter))
    if not problem.has_likelihood:
        warnings = list(diagnostics.about_cumulative_counts())
    elif (scatter.inflation > 1).any():
        problem = problem.weighted(scatter.inflation)
        optimum = reweighted(problem, optimum)
    redated = None
    if stepped and problem.has_likelihood:
        progress(0, _("Trying other dates for the periods"))
        redated = resample_with_dates(problem, optimum, stepped)
    if method == "least-squares":
        if not problem.has_likelihood:
            return _Solution(optimum.unit, optimum.unit, warnings)
        progress(0.5, _("Working out the intervals"))
        draws = resample(problem, optimum)
        spreads = np.tile(optimum.spread, (len(draws), 1))
        return _Solution(optimum.unit, optimum.unit, warnings, draws, spreads, redated=redated)

    posterior = Posterior(problem, optimum)
    sample = posterior.sample_ensemble if method == "mcmc" else posterior.sample_metropolis
    chains = sample(progress)
    points = chains.kept.reshape(-1, chains.kept.shape[-1])
    draws = points[:, : posterior.size]
    # On a curved ridge the mean lies off it and fits badly, so the curve keeps the best fit. The
    # paper's protocol reports means.
    estimate = optimum.unit
    if method == "metropolis":
        estimate = problem.to_unit(problem.to_values(draws).mean(axis=0))
    warnings += diagnostics.about_chains(chains)
    if not problem.has_likelihood:
        return _Solution(estimate, optimum.unit, warnings, chains=chains)
    return _Solution(
        estimate, optimum.unit, warnings, draws, posterior.spread(points), chains, redated
    )


def _with_assumptions(
    problem: Problem, optimum: Optimum, found: _Solution, nuisance: Nuisance
) -> _Solution:
    for index, name in enumerate(problem.names):
        if found.draws is not None and (assumed := nuisance.get(name)) is not None:
            lower, upper = _interval([problem.to_values(found.draws)])
            if upper[index] > VAGUE_RATIO * lower[index]:
                position = problem.to_unit(np.clip(assumed, lower, upper))[index]
                estimate = with_value_held(problem, optimum, index, position)
                found = dataclasses.replace(found, estimate=estimate)
    return found


def _by_random_search(problem: Problem, progress: Progress) -> _Solution:
    best = random_search(problem, progress)
    ratio = math.sqrt(problem.cost(best[None])[0] / max(local_optimum(problem, best).cost, 1e-300))
    return _Solution(best, best, list(diagnostics.about_random_search(ratio)))


def relative_absolute_error(model: Array, counts: Array) -> float | None:
    """Σ|model − count| / Σ count; None if nothing was counted."""
    return float(np.abs(model - counts).sum() / counts.sum()) if counts.sum() > 0 else None


def _score(curve: Array, fitted: Points, held: Points, band: Array | None) -> SeriesScore:
    covered = (
        None if band is None else int(((band[0] <= held.counts) & (held.counts <= band[1])).sum())
    )
    return SeriesScore(
        output=fitted.output,
        points=len(fitted.end),
        error=relative_absolute_error(fitted.of(curve), fitted.counts) or 0.0,
        rmse=float(np.sqrt(np.mean((fitted.of(curve) - fitted.counts) ** 2))),
        held_out_points=len(held.end),
        held_out_error=relative_absolute_error(held.of(curve), held.counts),
        held_out_covered=covered,
    )


def _short(array: Array) -> list[object]:
    """Round to seven significant digits, as nested lists."""
    return list(np.vectorize(lambda value: float(f"{value:.7g}"), otypes=[float])(array).tolist())


def _interval(samples: Iterable[Array], method: Any = "linear") -> tuple[Array, Array]:
    """The least interval that holds the middle 95% of each sample."""
    ends = np.array([np.quantile(sample, LEVELS, axis=0, method=method) for sample in samples])
    return ends[:, 0].min(axis=0), ends[:, 1].max(axis=0)


def _samples(*draws: Array | None) -> list[Array]:
    return [each for each in draws if each is not None and len(each)]


def _estimates(problem: Problem, found: _Solution) -> list[Estimate]:
    values = problem.to_values(found.estimate)
    columns: dict[str, Array] = {"value": values}
    if found.draws is not None:
        lower, upper = _interval(map(problem.to_values, _samples(found.draws, found.redated)))
        # A best fit on a bound lies just outside the middle 95% of the draws.
        lower = np.where(found.estimate < 1e-6, values, lower)
        upper = np.where(found.estimate > 1 - 1e-6, values, upper)
        median = np.median(problem.to_values(found.draws), axis=0)
        columns |= {"lower": lower, "upper": upper, "median": median}
    if found.chains:
        columns |= {"r_hat": found.chains.r_hat, "effective_size": found.chains.effective_size}
    return [
        Estimate(knob=name, **{field: float(column[index]) for field, column in columns.items()})
        for index, name in enumerate(problem.names)
    ]


def _basic_numbers(problem: Problem, rows: Array) -> Array:
    return np.array([basic_reproduction_number(problem.plan, 0, row) for row in rows])


def _start_numbers(problem: Problem, rows: Array) -> Array:
    """The effective R on the window's first day."""
    plan, day = problem.plan, first_fitted_day(problem.scenario.replace(days=problem.days))
    return reproduction_on(solve_ensemble(plan, rows, day), day)


def _derived(
    name: str, numbers: Callable[[Problem, Array], Array], problem: Problem, found: _Solution
) -> Estimate | None:
    """A number that follows from the plan's values, with its interval; None if it is unbounded."""
    value = float(numbers(problem, problem.plan_values(found.estimate[None]))[0])
    if not math.isfinite(value):
        return None
    if samples := _samples(found.draws, found.redated):
        spaced = (draws[:: -(-len(draws) // 200)] for draws in samples)
        drawn = (numbers(problem, problem.plan_values(draws)) for draws in spaced)
        lower, upper = map(float, _interval(drawn, "inverted_cdf"))
        if math.isfinite(upper):
            return Estimate(knob=name, value=value, lower=lower, upper=upper)
    return Estimate(knob=name, value=value)


def _described(
    problem: Problem, found: _Solution, notes: list[Diagnostic], nuisance: Nuisance
) -> Fitted:
    scenario = problem.scenario_at(found.estimate)
    days = max(problem.days, *(int(points.end.max(initial=0)) for points in problem.held_out))
    scenario = scenario.replace(days=max(scenario.days, days))
    run = solve_quickly(scenario)
    extras: dict[str, object] = {}
    bands: list[Array | None] = [None] * len(problem.points)
    draws = found.draws
    if draws is not None and found.spreads is not None:
        kept = np.random.default_rng(scenario.seed).permutation(len(draws))[:KEPT_DRAWS]
        draws, spreads = draws[kept], found.spreads[kept]
        extras |= {"draws": _short(problem.to_values(draws)), "spreads": _short(spreads)}
        if problem.settings.held_out:
            runs = runs_of(scenario, problem.to_values(draws).tolist(), days)
            bands = [
                observation_band(runs, p, spreads[:, i]) for i, p in enumerate(problem.held_out)
            ]
    if chains := found.chains:
        steps = np.linspace(0, chains.kept.shape[1] - 1, _TRACED_STEPS).astype(int)
        traced = problem.to_values(chains.kept[:_TRACED_CHAINS, steps, : len(problem.names)])
        extras |= {"converged": chains.converged, "chains": len(chains.kept), "steps": chains.steps}
        extras["traces"] = _short(traced.transpose(2, 0, 1))
    scores = [
        _score(run.output(points.output), points, held, band)
        for points, held, band in zip(problem.points, problem.held_out, bands, strict=True)
    ]
    mean = problem.predict(found.optimum[None])[0]
    spread = problem.spread_of(mean)
    scatter = scatter_of(problem, mean, spread, len(problem.names))
    estimates = _estimates(problem, found)
    knows_r0 = start_rule(scenario.definition).knows_r0(scenario)
    basic = basic_reproduction_number(run.plan)
    warnings = [
        *notes,
        *found.warnings,
        *diagnostics.about_intervals(problem, estimates, nuisance),
        *diagnostics.about_scores(problem, scores, scatter),
        *diagnostics.about_reproduction(
            problem, reproduction_on(run, np.arange(problem.days + 1)), basic
        ),
        *diagnostics.about_values(
            problem.weighted(scatter.inflation), found.optimum, spread, nuisance
        ),
    ]
    result = {
        "estimates": estimates,
        "basic_number": _derived("R0", _basic_numbers, problem, found) if knows_r0 else None,
        "start_number": _derived("r_start", _start_numbers, problem, found),
        "scores": scores,
        "warnings": warnings,
    }
    return Fitted(scenario=scenario, result=FitResult.parse(result | extras))
