"""From a user's counts to a fit: a scenario that is ready to fit, and the steps of the fit."""

import datetime as dt
from functools import partial

import numpy as np

from seirlab.models.fitting.by_group import fit_by_group
from seirlab.models.fitting.fit import fit
from seirlab.models.fitting.options import with_fit_options
from seirlab.models.fitting.problem import FEWEST_POINTS
from seirlab.models.fitting.result import Fitted
from seirlab.models.fitting.simplest import fit_simplest
from seirlab.models.fitting.start_checks import restarted, with_start_checked
from seirlab.models.observations.cadence import (
    Days,
    check_cadence,
    known_days,
    last_long_period,
    stretches_of,
)
from seirlab.models.observations.dataset import CUMULATIVE, LEVEL, Dataset
from seirlab.models.scenario.edits import with_disease
from seirlab.models.scenario.fit_settings import IF_NEEDED, FitOptions, Target
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.spec.disease import Disease
from seirlab.models.spec.model import Model, load_model, model_names
from seirlab.models.starting.built_in_measures import without_built_in_measures
from seirlab.models.starting.counts import hospital_series
from seirlab.models.starting.rules import in_step, population_of, start_rule, starting_scenario
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.progress import Progress, silent
from seirlab.models.support.text import _
from seirlab.models.surveillance.waves import find_waves

DAYS, REPORTS = 180, 40  # without a wave, the window is the longer of these, back from the end
_PLAIN_MODEL = "seir"
Window = tuple[dt.date | None, dt.date | None]


def usual_model(data: Dataset) -> str:
    """The smallest built-in model that follows the cases, or else all the counts of patients."""
    wanted = {"confirmed"} & data.series.keys() or set(hospital_series(data))
    if wanted != {"confirmed"} and "active" in data.series:
        return _PLAIN_MODEL
    by_size = sorted(model_names(), key=lambda name: len(load_model(name).states))
    following = (
        name
        for name in by_size
        if set(start_rule(load_model(name)).followed_series(data)) == wanted
    )
    return next(following, _PLAIN_MODEL) if wanted else _PLAIN_MODEL


def check_not_level(data: Dataset) -> None:
    """Refuses to fit a dataset that has a level and no counts."""
    if data.series.keys() == {LEVEL}:
        raise InputError(
            _(
                "No model can be fitted to a level, such as a rate or a concentration. A fit needs "
                "counts."
            )
        )


def fitted_series(data: Dataset, model: Model) -> tuple[str, ...]:
    """The series that a first fit follows, the main one first."""
    rule = start_rule(model)
    if names := rule.followed_series(data):
        return names
    modelled = {output.series for output in model.outputs.values()}
    for name in ("confirmed", "active"):
        if name in data.series and name in modelled:
            return (name,)
    check_not_level(data)
    raise InputError(rule.no_series_message(data))


def _short_periods(data: Dataset, name: str) -> Days:
    """The days with a count, after any that are by month or year."""
    days = known_days(data.counts()[name])
    return days[days > (last_long_period(stretches_of(data, name)) or -1)]


def _window(data: Dataset, name: str, asked: Window) -> tuple[dt.date, dt.date]:
    """The first and last day to fit: as asked, or else the latest wave, or else the last months."""
    cadences = stretches_of(data, name)
    check_cadence(cadences, name, _("A first fit needs them by day or by week."))
    if not (dates := [data.start + dt.timedelta(int(d)) for d in _short_periods(data, name)]):
        raise InputError(_("The main series has no counts."))
    first, last = asked
    if first and last and first > last:
        raise InputError(_("The window ends before it starts."))
    if not (within := [d for d in dates if (first or d) <= d <= (last or d)]):
        text = _("The window has no counts. Choose dates between {first} and {last}.")
        raise InputError(text.format(first=fmt.date(dates[0]), last=fmt.date(dates[-1])))
    if first:
        return within[0], within[-1]
    length = (within[-1] - data.start).days + 1
    known = data.replace(series={name: values[:length] for name, values in data.series.items()})
    if waves := find_waves(known, name):
        return waves[-1].first, within[-1] if last else waves[-1].last
    recent = next(date for date in within if (within[-1] - date).days <= DAYS)
    return min(recent, within[-REPORTS:][0]), within[-1]


def _start(data: Dataset, name: str, first: dt.date, last: dt.date) -> dt.date:
    """The day of the window's first count above zero, or for new counts of the report before it.

    Where that would leave too few points to fit, the window keeps some of its leading zeros.
    """
    counts = data.counts()[name]
    days, low, high = (
        _short_periods(data, name),
        (first - data.start).days,
        (last - data.start).days,
    )
    new = name in CUMULATIVE
    sizes = np.diff(counts[days], prepend=counts[days[0]]) if new else counts[days]
    within = np.flatnonzero((days >= low) & (days <= high))
    if not len(busy := within[sizes[within] > 0]):
        return first
    opening = min(busy[0], within[-FEWEST_POINTS:][0])
    return data.start + dt.timedelta(int(days[max(opening - new, 0)]))


def first_scenario(
    data: Dataset,
    model: str | Model | None = None,
    disease: Disease | None = None,
    window: Window = (None, None),
) -> Scenario:
    """A scenario that starts from these counts and is scored on their latest wave, or a window.

    The data must have a population. Without a model, `usual_model` chooses one.
    """
    model = model or usual_model(data)
    model = load_model(model) if isinstance(model, str) else model
    series = fitted_series(data, model)
    first, end = _window(data, series[0], window)
    if data.population is None:
        raise InputError(_("Enter the population of the place that these counts are from."))
    start = _start(data, series[0], first, end)
    # A percentage error of the first few cases says nothing, so scoring starts at 5% of the most.
    counts = data.counts()[series[0]][(start - data.start).days : (end - data.start).days + 1]
    scored_from = start + dt.timedelta(
        int(np.argmax(counts >= 0.05 * np.nanmax(counts, initial=0)))
    )
    outputs = ("cases" if name == "confirmed" else name for name in series)
    scored = tuple(Target(output=output, start=scored_from, end=end) for output in outputs)
    scenario = without_built_in_measures(starting_scenario(model, data, data.population, start))
    scenario = with_disease(scenario, disease).replace(scored=scored)
    scenario = in_step(scenario, "active" if series == ("active",) else "new")
    return scenario.replace(days=min(scenario.days, max(scenario.day(end), 0) + 28))


def moved_to(scenario: Scenario, window: Window) -> Scenario:
    """A first scenario for another window, with the values that no fit estimates as they are."""
    data, model = scenario.data, scenario.plain_model
    if data is None:
        raise InputError(_("A fit needs counts, and this scenario has none."))
    counts = data.replace(population=population_of(scenario))
    fresh = first_scenario(counts, model, scenario.disease, window)
    kept = {
        name: value
        for name, value in scenario.parameters.items()
        if isinstance(value, float) and not model.parameters[name].fit_with
    }
    kept = {
        n: v
        for n, v in kept.items()
        if not (scenario.fit and n in (f.knob for f in scenario.fit.free))
    }
    fresh = fresh.replace(
        parameters={**fresh.parameters, **kept},
        capacity=scenario.capacity,
        backlogs=scenario.backlogs,
        groups=scenario.groups,
    )
    return in_step(fresh, "active" if fitted_series(data, model) == ("active",) else "new")


def fit_with_options(
    scenario: Scenario,
    options: FitOptions,
    progress: Progress = silent,
    *,
    keep_settings: bool = False,
    start_from: Scenario | None = None,
) -> Fitted:
    """Apply a user's options to a scenario and fit it.

    `keep_settings` lays the options over the scenario's fit settings instead of the usual ones.
    `start_from` is the scenario as first made or last fitted. Given it, a start that was derived
    from the counts is derived again and checked. Leave it out to keep a study's published start.
    """
    scenario = start_rule(scenario.definition).laid_out(scenario, options, keep_settings)
    scenario = with_fit_options(scenario, options, keep_settings)
    method = fit_simplest if scenario.fit and scenario.fit.find_periods == IF_NEEDED else fit
    scenario = scenario if start_from is None else restarted(scenario, start_from)
    if options.by_group:
        fitted = fit_by_group(scenario, partial(method, progress=progress))
    else:
        fitted = method(scenario, progress)
    return fitted if start_from is None else with_start_checked(fitted)
