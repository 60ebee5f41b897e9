"""The scenario for a user's own counts, ready to fit with no choice made."""

import datetime as dt
import math
from collections.abc import Iterator

import numpy as np

from seirlab.models.analysis.reproduction import all_susceptible, reproduction_number
from seirlab.models.fitting.hospital import about_depletion
from seirlab.models.fitting.options import contact_parameter
from seirlab.models.fitting.result import Diagnostic, Fitted, translated
from seirlab.models.observations.dataset import CUMULATIVE, Dataset, per_day
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.fit_settings import Target
from seirlab.models.scenario.knobs import initial_knob
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.scenario.schedules import Periods
from seirlab.models.spec.model import Model, load_model
from seirlab.models.starting.from_cases import (
    START_TOLERANCE,
    Basis,
    current_cases,
    first_case,
    in_step,
    infectious_cases,
    past_cases,
    population_of,
    starting_scenario,
    starts_midway,
    without_built_in_measures,
)
from seirlab.models.starting.occupancy import HOSPITAL_MODEL, HOSPITAL_SERIES, hospital_series
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _

USUAL_MODEL = "seir"
DAYS, REPORTS = 180, 40  # the window is the longer of these, counted back from the end
_QUIET_SHARE = 1e-3
_SHORT_FIRST_PERIOD = 14  # days
_NOTABLE_MEASURE = 0.1  # the share by which it lowers R₀


def usual_model(data: Dataset) -> str:
    has_cases = data.series.keys() & {"confirmed", "active"}
    return HOSPITAL_MODEL if hospital_series(data) and not has_cases else USUAL_MODEL


def fitted_series(data: Dataset, model: Model) -> tuple[str, ...]:
    """The series that a first fit follows, the main one first."""
    if model.starts_from_occupancy and (names := hospital_series(data)):
        return names
    modelled = {output.series for output in model.outputs.values()}
    for name in ("confirmed", "active"):
        if name in data.series and name in modelled:
            return (name,)
    if model.starts_from_occupancy:
        text = _("This model needs admissions, occupancy or confirmed cases; these have none.")
    elif hospital_series(data):
        text = _("This model needs confirmed or active cases, and these counts have neither.")
    else:
        text = _(
            "A model is fitted to confirmed or active cases, admissions or occupancy, and these "
            "counts have none. To follow the course of another series, choose its column for "
            "confirmed cases."
        )
    raise InputError(text)


def _window(data: Dataset, name: str) -> tuple[dt.date, dt.date]:
    """The last months in which anything happened."""
    counts = data.counts()[name]
    days = np.flatnonzero(~np.isnan(counts))
    if not len(days):
        raise InputError(_("The main series has no counts."))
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
    if data.population is None:
        raise InputError(_("Enter the population of the place that these counts are from."))
    model = model or usual_model(data)
    model = load_model(model) if isinstance(model, str) else model
    series = fitted_series(data, model)
    start, end = _window(data, series[0])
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


def _basis(scenario: Scenario) -> Basis:
    """Reported active cases hold only where the fit follows them, or the recoveries among them."""
    assert scenario.fit is not None
    series = {scenario.definition.outputs[target.output].series for target in scenario.fit.targets}
    return "active" if series & {"active", "recovered"} else "new"


def _derived(model: Model) -> list[str]:
    """The infected compartments whose start is worked out from the counts, and not fitted."""
    given = (name for name in model.infected if name in model.given_states)
    return [name for name in given if not model.declaration.compartments[name].fit_with]


def _agree(one: Scenario, other: Scenario) -> bool:
    names = _derived(one.definition)
    return all(math.isclose(one.initial[n], other.initial[n], rel_tol=1e-6) for n in names)


def _starts_in_step(scenario: Scenario, basis: Basis) -> bool:
    try:
        return _agree(scenario, in_step(scenario, basis))
    except InputError:  # this basis gives no possible start
        return False


def on_own_counts(scenario: Scenario) -> bool:
    """False for a study, whose counts carry a credit and whose start is the one it published."""
    assert scenario.data is not None
    anyone = any(scenario.initial[name] for name in _derived(scenario.definition))
    return not scenario.data.credit or (anyone and _starts_in_step(scenario, "new"))


def restarted(scenario: Scenario, before: Scenario) -> Scenario:
    """A scenario about to be fitted, its start in step with the rates and series now chosen.

    `before` is the scenario as it was first made or last fitted. A start set by hand is kept.
    """
    model = scenario.definition
    if not before.has_model_of(scenario) or before.data is None or not _agree(scenario, before):
        return scenario
    if not (_starts_in_step(before, "new") or _starts_in_step(before, "active")):
        return scenario
    fresh = in_step(scenario, _basis(scenario))
    if _agree(scenario, fresh):
        return scenario
    values = {name: fresh.initial[name] for name in _derived(model)}
    if model.starts_from_occupancy:
        return with_values(scenario, {initial_knob(name): size for name, size in values.items()})
    # Whoever is no longer a current case has recovered, so the total of cases stays.
    recovered = past_cases(model)
    freed = sum(scenario.initial[n] - values[n] for n in current_cases(model) if n in values)
    values[recovered] = max(scenario.initial[recovered] + freed, 0)
    return with_values(scenario, {initial_knob(name): size for name, size in values.items()})


def with_start_checked(fitted: Fitted) -> Fitted:
    """The fit, with warnings where its R₀ may reflect the starting state more than the counts."""
    scenario, result = fitted.scenario, fitted.result
    warnings = [
        *_about_the_infectious(scenario),
        *_about_built_in_measures(scenario),
        *result.warnings,
    ]
    if any(finding.kind == "periods" for finding in warnings):
        warnings += _about_found_periods(scenario)
    return fitted.replace(result=result.replace(warnings=tuple(warnings)))


@translated
def _about_found_periods(scenario: Scenario) -> Iterator[Diagnostic]:
    schedule = scenario.parameters[contact_parameter(scenario)]
    if not isinstance(schedule, Periods) or len(schedule.periods) < 2:
        return
    if (days := scenario.day(schedule.periods[1].start)) < _SHORT_FIRST_PERIOD:
        text = _(
            "The first period lasts only {days} days and may just make up for the starting state. "
            "Do not quote its R₀."
        )
        yield Diagnostic(kind="undetermined", text=text.format(days=days))


@translated
def _about_built_in_measures(scenario: Scenario) -> Iterator[Diagnostic]:
    """Transmission that falls with the day of the run, though every parameter stays as it is."""
    model, plan = scenario.definition, plan_for(scenario)
    everyone = all_susceptible(model, plan.starting_states(plan.values[None])[0])
    first, last = (
        float(reproduction_number(model, everyone, plan.parameters_on(0), day))
        for day in (0, scenario.days)
    )
    if not last < (1 - _NOTABLE_MEASURE) * first:
        return
    text = _(
        "This model phases in a measure of its own, such as masks, which takes R₀ from {first} on "
        "the first day to {last}. Unless such a measure really began within these days, this R₀ "
        "is wrong: set the measure's efficacy to 0 and fit again."
    ).format(first=fmt.reproduction(first), last=fmt.reproduction(last))
    yield Diagnostic(kind="implausible" if starts_midway(scenario) else "undetermined", text=text)


@translated
def _about_the_infectious(scenario: Scenario) -> Iterator[Diagnostic]:
    model = scenario.definition
    assert scenario.fit is not None
    free = {each.knob for each in scenario.fit.free}
    names = infectious_cases(model)
    if model.starts_from_occupancy:
        yield from about_depletion(scenario)
        return
    if _basis(scenario) != "new" or any(initial_knob(name) in free for name in names):
        return
    try:
        fresh = in_step(scenario, "new")
    except InputError:  # the fitted rates imply no possible start to compare with
        return
    unit = population_of(scenario) if model.in_shares else 1
    used, implied = (unit * sum(each.initial[n] for n in names) for each in (scenario, fresh))
    # The 10 keeps chance differences between small counts from raising the alarm.
    if max(used, implied) <= START_TOLERANCE * min(used, implied) + 10:
        return
    text = _(
        "The run starts with {used} infectious cases, where the new cases of those days imply "
        "about {implied} at these rates. R₀ and the first periods make up for the difference: "
        "correct the starting values and fit again."
    ).format(used=fmt.people(used), implied=fmt.people(implied))
    yield Diagnostic(kind="implausible", text=text)
