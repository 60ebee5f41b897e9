"""Model comparison: several models fitted to the same counts and scored on held-out days."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from seirlab.models.analysis.summary import find_peak
from seirlab.models.fitting.fit import best_fit, relative_absolute_error
from seirlab.models.fitting.logistic import fit_logistic
from seirlab.models.fitting.options import (
    fittable_knobs,
    fittable_outputs,
    usual_bounds,
    usual_settings,
)
from seirlab.models.fitting.points import all_points, window_points
from seirlab.models.fitting.problem import Problem
from seirlab.models.fitting.start_checks import on_user_counts, restarted
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.scenario.edits import with_disease
from seirlab.models.scenario.fit_settings import FitSettings, Free
from seirlab.models.scenario.scenario import MAX_HORIZON, Scenario
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.spec.model import load_model
from seirlab.models.starting.built_in_measures import without_built_in_measures
from seirlab.models.starting.counts import counted_before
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
    """One model's result. An error is Σ|model − count| / Σ count, over new counts."""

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
    output: str = "cases"


def compared_output(scenario: Scenario) -> str:
    """Cases, or admissions where the counts have those and no cases."""
    counted = fittable_outputs(scenario)
    return "admissions" if "admissions" in counted and "cases" not in counted else "cases"


def compare_models(
    scenario: Scenario, names: Sequence[str], progress: Progress = silent
) -> ModelComparison:
    """Fit each named model to new counts, with the window and error model of the scenario's fit."""
    settings = scenario.fit
    if settings is None or not names:
        raise InputError(_("Choose at least one model."))
    output = compared_output(scenario)
    window = settings.targets[0].replace(output=output)
    new = window_points(scenario, window, new=True)
    if len(new.end) and not settings.held_out:
        settings = settings.replace(held_out=min(14, int(new.end[-1] - new.end[0]) // 4))
    settings = settings.replace(targets=(window,), method="least-squares", find_periods=None)
    common = Problem(scenario.replace(fit=settings.replace(counts="new", free=settings.free[:1])))
    fitted, held = common.points[0], common.held_out[0]
    assert fitted.begin is not None
    first, totals = int(fitted.begin[0]), all_points(scenario, output, new=False)
    so_far = float(totals.counts[totals.end == first][0]) - counted_before(scenario, output)

    scores = []
    for index, name in enumerate(names):
        progress(
            index / len(names),
            _("Fitting model {index} of {count}").format(index=index + 1, count=len(names)),
        )
        try:
            curve, free, background = _curve(scenario, settings, name, first, int(fitted.end[-1]))
        except SeirError as error:
            scores.append(ModelScore(name=name, failure=str(error)))
            continue
        daily = np.diff(curve, prepend=np.nan)
        peak = find_peak(daily[first + 1 :])
        later = background * (len(curve) - 1 - int(new.end[-1]))  # which belongs to no wave
        scores.append(
            ModelScore(
                name=name,
                free_values=free,
                error=relative_absolute_error(fitted.of(curve), fitted.counts),
                held_out_error=relative_absolute_error(held.of(curve), held.counts),
                turning_day=scenario.date(first + 1 + peak.day)
                if peak.position == "inside"
                else None,
                final_size=so_far + curve[-1] - curve[first] - later
                if daily[-1] - background < max(1, 1e-3 * peak.size)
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
        output=output,
    )


def _curve(
    scenario: Scenario, settings: FitSettings, name: str, first: int, last: int
) -> tuple[Array, int, float]:
    """A fitted model's totals by day, its number of free values, and its background a day."""
    days, output = min(last + 365 * YEARS_AHEAD, MAX_HORIZON), settings.targets[0].output
    if name == LOGISTIC:
        totals = all_points(scenario, output, new=False)
        totals = totals.where((totals.end >= first) & (totals.end <= last))
        before = counted_before(scenario, output)
        logistic = fit_logistic(totals.end.astype(float), totals.counts, before)
        return logistic(np.arange(days + 1)), 3 + bool(logistic.earlier), 0
    candidate, free, user_counts = scenario, settings.free, on_user_counts(scenario)
    if name != CURRENT:
        assert scenario.data is not None
        if output not in load_model(name).outputs:
            raise InputError(_("This model has no admissions."))
        candidate = starting_scenario(
            name, scenario.data, population_of(scenario), scenario.date(first)
        )
        candidate = candidate.replace(backlogs=scenario.backlogs, seed=scenario.seed)
        if user_counts:
            candidate = with_disease(candidate, scenario.disease)
            candidate = in_step(without_built_in_measures(candidate), "new")
        free = _free_values(candidate, output)
    candidate = candidate.replace(fit=settings.replace(free=free))
    problem, optimum = best_fit(
        Problem(restarted(candidate, candidate) if user_counts else candidate)
    )
    late = scenario.day(candidate.start)
    run = solve_quickly(problem.scenario_at(optimum.unit).replace(days=days - late))
    knob = candidate.definition.background_of(output)
    background = float(run.plan.parameters_on(days - late)[knob]) / WEEK if knob else 0
    return np.pad(run.output(output), (late, 0), mode="edge"), len(free), background


def _free_values(candidate: Scenario, output: str) -> tuple[Free, ...]:
    """The usual free values, and for a model in shares, whose rates are not known, every rate."""
    cases = usual_settings(candidate, (output,)).free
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
