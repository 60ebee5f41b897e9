"""Keeping a fit's starting state consistent with its counts, and warning where it is not."""

import math
from collections.abc import Iterator

from seirlab.models.analysis.reproduction import all_susceptible, reproduction_number
from seirlab.models.fitting.options import contact_parameter
from seirlab.models.fitting.result import Diagnostic, Fitted, translated
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.knobs import initial_knob
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.scenario.schedules import Periods
from seirlab.models.spec.model import Model
from seirlab.models.starting.counts import starts_midway
from seirlab.models.starting.from_cases import Basis, basis_of_fit
from seirlab.models.starting.rules import in_step, start_rule
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _, with_reason

_SHORT_FIRST_PERIOD = 14  # days
_NOTABLE_MEASURE = 0.1  # the share by which it lowers R₀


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


def on_user_counts(scenario: Scenario) -> bool:
    """Whether the counts are a user's. A study's carry a credit, and its start is published."""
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
    fresh = in_step(scenario, basis_of_fit(scenario))
    if _agree(scenario, fresh):
        return scenario
    values = {name: fresh.initial[name] for name in _derived(model)}
    values |= start_rule(model).balancing_states(scenario, values)
    return with_values(scenario, {initial_knob(name): size for name, size in values.items()})


def with_start_checked(fitted: Fitted) -> Fitted:
    """The fit, with warnings where its R₀ may reflect the starting state more than the counts."""
    scenario, result = fitted.scenario, fitted.result
    warnings = [
        *_about_the_start(scenario),
        *_about_built_in_measures(scenario),
        *result.warnings,
    ]
    if any(diagnostic.kind == "periods" for diagnostic in warnings):
        warnings += _about_found_periods(scenario)
    return fitted.replace(result=result.replace(warnings=tuple(warnings)))


@translated
def _about_the_start(scenario: Scenario) -> Iterator[Diagnostic]:
    for kind, text in start_rule(scenario.definition).fit_warnings(scenario):
        yield Diagnostic(kind=kind, text=text)


@translated
def _about_found_periods(scenario: Scenario) -> Iterator[Diagnostic]:
    schedule = scenario.parameters[contact_parameter(scenario)]
    if not isinstance(schedule, Periods) or len(schedule.periods) < 2:
        return
    if (days := scenario.day(schedule.periods[1].start)) < _SHORT_FIRST_PERIOD:
        text = with_reason(
            _("Do not quote the R of the first period."),
            _(
                "The first period lasts only {days} days, so its R may just be making up for the "
                "starting values."
            ),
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
    text = with_reason(
        _(
            "This R₀ is wrong unless a measure such as masks really began within these days. If "
            "none did, set the measure's efficacy to 0 and fit again."
        ),
        _(
            "This model phases in a measure of its own, which takes R₀ from {first} on the first "
            "day to {last}."
        ),
    ).format(first=fmt.reproduction(first), last=fmt.reproduction(last))
    yield Diagnostic(kind="implausible" if starts_midway(scenario) else "undetermined", text=text)
