"""From a user's counts to a fit: a scenario that is ready to fit, and the steps of the fit."""

import datetime as dt

import numpy as np

from seirlab.models.fitting.fit import fit
from seirlab.models.fitting.options import with_fit_options
from seirlab.models.fitting.result import Fitted
from seirlab.models.fitting.start_checks import restarted, with_start_checked
from seirlab.models.observations.cadence import check_cadence, last_long_period, stretches_of
from seirlab.models.observations.dataset import CUMULATIVE, LEVEL, Dataset, per_day
from seirlab.models.scenario.fit_settings import FitOptions, Target
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.spec.model import Model, load_model, model_names
from seirlab.models.starting.built_in_measures import without_built_in_measures
from seirlab.models.starting.counts import HOSPITAL_SERIES, first_case
from seirlab.models.starting.rules import in_step, start_rule, starting_scenario
from seirlab.models.support.errors import InputError
from seirlab.models.support.progress import Progress, silent
from seirlab.models.support.text import _

USUAL_MODEL = "seir"
DAYS, REPORTS = 180, 40  # the window is the longer of these, counted back from the end
_QUIET_SHARE = 1e-3


def usual_model(data: Dataset) -> str:
    """SEIR, or for counts of patients alone the first built-in model that follows them."""
    if data.series.keys() & {"confirmed", "active"}:
        return USUAL_MODEL
    following = (n for n in model_names() if start_rule(load_model(n)).patient_series(data))
    return next(following, USUAL_MODEL)


def check_not_level(data: Dataset) -> None:
    """Refuses to fit a dataset that has a level and no counts."""
    if data.series.keys() == {LEVEL}:
        raise InputError(_("A level is no count of cases, so no model is fitted to it."))


def fitted_series(data: Dataset, model: Model) -> tuple[str, ...]:
    """The series that a first fit follows, the main one first."""
    rule = start_rule(model)
    if names := rule.patient_series(data):
        return names
    modelled = {output.series for output in model.outputs.values()}
    for name in ("confirmed", "active"):
        if name in data.series and name in modelled:
            return (name,)
    check_not_level(data)
    raise InputError(rule.no_series_message(data))


def _window(data: Dataset, name: str) -> tuple[dt.date, dt.date]:
    """The last months in which anything happened."""
    counts = data.counts()[name]
    days = np.flatnonzero(~np.isnan(counts))
    if not len(days):
        raise InputError(_("The main series has no counts."))
    cadences = stretches_of(data, name)
    check_cadence(cadences, name, _("A first fit needs them by day or by week."))
    days = days[days > (last_long_period(cadences) or -1)]
    last = days[-1]
    if name in CUMULATIVE and counts[last] > 0:
        # An outbreak that is over is shown with four quiet weeks, not with years of them.
        over = days[np.argmax(counts[days] >= (1 - _QUIET_SHARE) * counts[last])]
        last = min(last, over + 28)
    days = days[days <= last]
    first = days[min(int(np.searchsorted(days, days[-1] - DAYS)), max(len(days) - REPORTS, 0))]
    start = max(data.start + dt.timedelta(int(first)), first_case(data))
    if name in HOSPITAL_SERIES:
        # With no patient on the first day nobody would be infected, whatever the fit tried.
        sizes = per_day(counts) if name in CUMULATIVE else counts
        busy = days[(days >= first) & (sizes[days] > 0)]
        start = data.start + dt.timedelta(int(busy[0] if len(busy) else first))
    return start, data.start + dt.timedelta(int(days[-1]))


def first_scenario(data: Dataset, model: str | Model | None = None) -> Scenario:
    """A scenario that starts from these counts and is scored on their last active months.

    The data must have a population. Without a model, `usual_model` chooses one.
    """
    model = model or usual_model(data)
    model = load_model(model) if isinstance(model, str) else model
    series = fitted_series(data, model)
    start, end = _window(data, series[0])
    if data.population is None:
        raise InputError(_("Enter the population of the place that these counts are from."))
    scenario = without_built_in_measures(starting_scenario(model, data, data.population, start))
    scenario = in_step(scenario, "active" if series == ("active",) else "new")
    # A percentage error of the first few cases says nothing, so scoring starts at 5% of the most.
    counts = data.counts()[series[0]][(start - data.start).days : (end - data.start).days + 1]
    scored_from = start + dt.timedelta(
        int(np.argmax(counts >= 0.05 * np.nanmax(counts, initial=0)))
    )
    outputs = ("cases" if name == "confirmed" else name for name in series)
    scored = tuple(Target(output=output, start=scored_from, end=end) for output in outputs)
    return scenario.replace(scored=scored, days=min(scenario.days, max(scenario.day(end), 0) + 28))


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
    if start_from is None:
        return fit(scenario, progress)
    return with_start_checked(fit(restarted(scenario, start_from), progress))
