"""Model comparison: several models fitted to the same cases and scored on held-out days."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from seirlab.models.analysis.summary import find_peak
from seirlab.models.fitting.fit import best_fit, relative_absolute_error
from seirlab.models.fitting.logistic import fit_logistic
from seirlab.models.fitting.options import fittable_knobs, usual_bounds, usual_settings
from seirlab.models.fitting.points import all_points, window_points
from seirlab.models.fitting.problem import Problem
from seirlab.models.fitting.start_checks import on_user_counts, restarted
from seirlab.models.scenario.fit_settings import FitSettings, Free
from seirlab.models.scenario.scenario import MAX_HORIZON, Scenario
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.starting.built_in_measures import without_built_in_measures
from seirlab.models.starting.rules import in_step, population_of, starting_scenario
from seirlab.models.support.errors import InputError, SeirError
from seirlab.models.support.progress import Progress, silent
from seirlab.models.support.text import _
from seirlab.models.support.value import Array, Value

LOGISTIC, CURRENT = "logistic", "current"
USUAL_MODELS = (CURRENT, LOGISTIC, "sir", "seir", "seirs")
YEARS_AHEAD = 4
_DAYS_DRAWN_AHEAD = 60


class ModelScore(Value):
    """One model's result. An error is Σ|model − count| / Σ count, over new cases."""

    name: str
    failure: str = ""
    free_values: int = 0
    error: float | None = None
    held_out_error: float | None = None
    turning_day: dt.date | None = None  # with the most new cases
    final_size: float | None = None  # None if cases still come at the end
    new_cases: tuple[float, ...] = ()  # by day, from the day after the scenario's start


class ModelComparison(Value):
    """The scores of models fitted up to `last_fitted`, and tested on `held_out` more days."""

    start: dt.date
    last_fitted: dt.date
    held_out: int
    scores: tuple[ModelScore, ...]


def compare_models(
    scenario: Scenario, names: Sequence[str], progress: Progress = silent
) -> ModelComparison:
    """Fit each named model to cases, with the window and error model of the scenario's fit."""
    settings = scenario.fit
    if settings is None or not names:
        raise InputError(_("Choose at least one model."))
    window = settings.targets[0].replace(output="cases")
    new = window_points(scenario, window, new=True)
    if len(new.end) and not settings.held_out:
        settings = settings.replace(held_out=min(14, int(new.end[-1] - new.end[0]) // 4))
    settings = settings.replace(targets=(window,), method="least-squares", find_periods=None)
    common = Problem(scenario.replace(fit=settings.replace(counts="new", free=settings.free[:1])))
    fitted, held = common.points[0], common.held_out[0]
    assert fitted.begin is not None
    first, totals = int(fitted.begin[0]), all_points(scenario, "cases", new=False)
    so_far = float(totals.counts[totals.end == first][0])

    scores = []
    for index, name in enumerate(names):
        progress(
            index / len(names),
            _("Fitting model {index} of {count}").format(index=index + 1, count=len(names)),
        )
        try:
            curve, free = _curve(scenario, settings, name, first, int(fitted.end[-1]))
        except SeirError as error:
            scores.append(ModelScore(name=name, failure=str(error)))
            continue
        daily = np.diff(curve, prepend=np.nan)
        peak = find_peak(daily[first + 1 :])
        scores.append(
            ModelScore(
                name=name,
                free_values=free,
                error=relative_absolute_error(fitted.of(curve), fitted.counts),
                held_out_error=relative_absolute_error(held.of(curve), held.counts),
                turning_day=scenario.date(first + 1 + peak.day)
                if peak.position == "inside"
                else None,
                final_size=so_far + curve[-1] - curve[first]
                if daily[-1] < max(1, 1e-3 * peak.size)
                else None,
                new_cases=daily[1 : int(new.end[-1]) + _DAYS_DRAWN_AHEAD].round(2).tolist(),
            )
        )
    last = scenario.date(fitted.end[-1])
    return ModelComparison(
        start=scenario.start,
        last_fitted=last,
        held_out=settings.held_out,
        scores=tuple(scores),
    )


def _curve(
    scenario: Scenario, settings: FitSettings, name: str, first: int, last: int
) -> tuple[Array, int]:
    """A fitted model's cumulative cases by day of the scenario, and its count of free values."""
    days = min(last + 365 * YEARS_AHEAD, MAX_HORIZON)
    if name == LOGISTIC:
        totals = all_points(scenario, "cases", new=False)
        totals = totals.where((totals.end >= first) & (totals.end <= last))
        return fit_logistic(totals.end.astype(float), totals.counts)(np.arange(days + 1)), 3
    candidate, free, user_counts = scenario, settings.free, on_user_counts(scenario)
    if name != CURRENT:
        assert scenario.data is not None
        candidate = starting_scenario(
            name, scenario.data, population_of(scenario), scenario.date(first)
        )
        candidate = candidate.replace(backlogs=scenario.backlogs, seed=scenario.seed)
        if user_counts:
            candidate = in_step(without_built_in_measures(candidate), "new")
        free = _free_values(candidate)
    candidate = candidate.replace(fit=settings.replace(free=free))
    problem, optimum = best_fit(
        Problem(restarted(candidate, candidate) if user_counts else candidate)
    )
    late = scenario.day(candidate.start)
    cases = solve_quickly(problem.scenario_at(optimum.unit).replace(days=days - late)).output(
        "cases"
    )
    return np.pad(cases, (late, 0), mode="edge"), len(free)


def _free_values(candidate: Scenario) -> tuple[Free, ...]:
    """The usual free values, and for a model in shares, whose rates are not known, every rate."""
    cases = usual_settings(candidate, ("cases",)).free
    if not candidate.definition.in_shares:
        return cases
    rates = (
        k for k in fittable_knobs(candidate).values() if k.part == "value" and k.can_change_midway
    )
    others = {k.name: usual_bounds(k) for k in rates if all(k.name != free.knob for free in cases)}
    return (
        *cases,
        *(Free(knob=name, lower=low, upper=high) for name, (low, high) in others.items()),
    )
