"""Ways to get from one scenario to another. Each returns a new, validated scenario."""

import datetime as dt
import math
from collections.abc import Mapping
from typing import Any

from seirlab.models.observations.dataset import Backlog, largest_spike, shifted
from seirlab.models.scenario.knobs import Knob, period_knob
from seirlab.models.scenario.measures import FOREVER, Measure
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Change, Scenario
from seirlab.models.scenario.schedules import FromData, Logistic, Period, Periods, Schedule
from seirlab.models.scenario.severity import with_severity, without_severity
from seirlab.models.spec.disease import Disease
from seirlab.models.spec.model import Model
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.text import _


def with_values(scenario: Scenario, values: Mapping[str, float]) -> Scenario:
    """Set knobs by name."""
    if not values:
        return scenario
    knobs = scenario.knobs()
    parameters = dict(scenario.parameters)
    starts, measures = {}, {measure.key: measure for measure in scenario.measures}
    for name, value in values.items():
        knob = knobs.get(name) or scenario.knob(name)
        knob.check(value)
        if knob.measure:
            key = knob.measure.key
            measures[key] = _adjusted(scenario, measures[key], knob.part, value)
        elif knob.part == "initial":
            starts[knob.owner] = float(value)
        else:
            parameters[knob.owner] = _with_knob_set(parameters[knob.owner], knob, float(value))
    initial = dict(scenario.initial) | starts
    if scenario.definition.in_shares and starts:
        _balance_shares(scenario.definition, initial, given=set(starts))
    return scenario.replace(
        parameters=parameters, initial=initial, measures=tuple(measures.values())
    )


def _adjusted(scenario: Scenario, measure: Measure, part: str, value: float) -> Measure:
    """A measure that starts on another day keeps its length."""
    if part in ("strength", "effect", "doses"):
        return measure.replace(**{part: float(value)})
    days = math.floor(value + 0.5)
    if part == "onset":
        return measure.replace(onset=days)
    start, days = (scenario.date(days), measure.days) if part == "start" else (measure.start, days)
    return measure.replace(
        start=start, end=start + dt.timedelta(days - 1) if days < FOREVER else None
    )


def _with_knob_set(schedule: Schedule, knob: Knob, value: float) -> Schedule:
    if isinstance(schedule, Periods):
        periods = tuple(
            period.replace(**{knob.part: value}) if period.start == knob.period else period
            for period in schedule.periods
        )
        return schedule.replace(periods=periods)
    if isinstance(schedule, Logistic | FromData):
        return schedule.replace(**{knob.part: value})
    return value


def _balance_shares(model: Model, initial: dict[str, float], given: set[str]) -> None:
    """Make the shares add up to 1: the susceptible give way first, then the recovered."""
    rank = {"susceptible": 0, "recovered": 1}
    others = [name for name in model.compartments if name not in given]
    for name in sorted(others, key=lambda name: rank.get(model.role(name), 2)):
        rest = sum(initial[other] for other in model.compartments if other != name)
        if abs(rest + initial[name] - 1) < 1e-14:
            return
        initial[name] = max(1 - rest, 0.0)


def with_change(scenario: Scenario, day: int, knob: str, value: float) -> Scenario:
    """Give a knob another value from that day of the run on."""
    if day == 0:
        return with_values(scenario, {knob: value})
    kept = [change for change in scenario.changes if (change.day, change.knob) != (day, knob)]
    changes = [*kept, Change.parse({"day": day, "knob": knob, "value": value})]
    return scenario.replace(changes=tuple(sorted(changes, key=lambda change: change.day)))


def with_schedule(
    scenario: Scenario, parameter: str, schedule: Schedule, renamed: Mapping[str, str] | None = None
) -> Scenario:
    """Replace a parameter's schedule. Changes and fit settings follow their knobs or go."""
    bare = scenario.replace(
        parameters={**scenario.parameters, parameter: schedule}, changes=(), fit=None
    )
    knobs = bare.knobs()

    def carried(items: tuple[Any, ...]) -> tuple[Any, ...]:
        moved = (item.replace(knob=(renamed or {}).get(item.knob, item.knob)) for item in items)
        return tuple(item for item in moved if item.knob in knobs)

    fit = scenario.fit
    if fit:
        fit = fit.replace(free=free) if (free := carried(fit.free)) else None
    return bare.replace(changes=carried(scenario.changes), fit=fit)


def with_backlog_added(scenario: Scenario) -> Scenario:
    """Spread the day of confirmed cases that stands out most from its neighbours."""
    data = scenario.data
    totals = data.count("confirmed", scenario.backlogs) if data else None
    if data is None or totals is None or not (spike := largest_spike(totals)):
        raise InputError(_("No day has far more confirmed cases than the days around it."))
    backlog = Backlog(series="confirmed", date=data.start + dt.timedelta(spike[0]), size=spike[1])
    return scenario.replace(backlogs=(*scenario.backlogs, backlog))


def with_backlog_changed(
    scenario: Scenario, index: int, date: dt.date | None = None, size: float | None = None
) -> Scenario:
    """Re-date or resize a backlog; with neither, remove it."""
    backlogs = list(scenario.backlogs)
    if not 0 <= index < len(backlogs) or scenario.data is None:
        raise InputError(_("There is no such backlog."))
    old = backlogs.pop(index)
    if date:
        # The old size would rarely fit another day, so start from that day's excess.
        totals = scenario.data.count(old.series, tuple(backlogs))
        assert totals is not None
        day = (date - scenario.data.start).days
        spike = largest_spike(shifted(totals, day - 2, 4))
        if spike is None or spike[0] != 2:
            raise InputError(
                _("The count of {date} is no higher than those of the days around it.").format(
                    date=date
                )
            )
        backlogs.insert(index, old.replace(date=date, size=spike[1]))
    elif size is not None:
        backlogs.insert(index, old.replace(size=size))
    return scenario.replace(backlogs=tuple(backlogs))


def schedule_kinds(scenario: Scenario, parameter: str) -> list[str]:
    """The kinds of schedule that this parameter can follow in this scenario."""
    declared = scenario.definition.parameters[parameter]
    if declared.constant or parameter not in scenario.plain_model.parameters:
        return ["constant"]
    kinds = ["constant", "steps", "lines", "logistic"]
    if declared.observed_as and scenario.data:
        observed = scenario.data.counts()
        kinds += ["data"] if declared.observed_as in observed and "active" in observed else []
    return kinds


def with_schedule_kind(scenario: Scenario, parameter: str, kind: str) -> Scenario:
    """Switch to another kind of schedule that starts out close to the present one."""
    if parameter not in scenario.parameters:
        raise unknown(_("parameter"), parameter, scenario.parameters)
    if kind not in (kinds := schedule_kinds(scenario, parameter)):
        raise unknown(_("schedule"), kind, kinds)
    current = scenario.parameters[parameter]
    plan = plan_for(scenario.replace(changes=()))
    first, last = (float(plan.parameters_on(day)[parameter]) for day in (0, scenario.days))
    series = scenario.definition.parameters[parameter].observed_as
    schedule: Schedule = first
    if kind == "logistic":
        schedule = Logistic(before=first, after=last, midpoint=scenario.days // 4, steepness=0.3)
    elif kind == "data" and series:
        schedule = FromData(series=series)
    elif kind != "constant":
        periods = [Period(start=scenario.start, value=first)]
        if isinstance(current, Periods):
            periods = [period.replace(slope=0.0) for period in current.periods]
        schedule = Periods.parse({"kind": kind, "periods": periods})
    changed = with_schedule(scenario, parameter, schedule)
    single = isinstance(schedule, Periods) and len(schedule.periods) == 1
    return with_period_added(changed, parameter) if single and scenario.days > 2 else changed


def _periods(scenario: Scenario, parameter: str, start: dt.date | None = None) -> Periods:
    schedule = scenario.parameters.get(parameter)
    if not isinstance(schedule, Periods):
        raise InputError(_("{name} has no periods.").format(name=parameter))
    if start and all(period.start != start for period in schedule.periods):
        raise InputError(
            _("{name} has no period that starts on {date}.").format(name=parameter, date=start)
        )
    return schedule


def _with_periods(
    scenario: Scenario, parameter: str, periods: list[Period], renamed: dict[str, str] | None = None
) -> Scenario:
    starts = [period.start for period in periods]
    if twice := [start for start in starts if starts.count(start) > 1]:
        raise InputError(_("Another period already starts on {date}.").format(date=twice[0]))
    ordered = tuple(sorted(periods, key=lambda period: period.start))
    schedule = _periods(scenario, parameter).replace(periods=ordered)
    return with_schedule(scenario, parameter, schedule, renamed)


def with_period_added(scenario: Scenario, parameter: str) -> Scenario:
    """Split the longest period in two, leaving the run as it is."""
    periods = list(_periods(scenario, parameter).periods)
    ends = [*(period.start for period in periods[1:]), scenario.end]
    spans = zip(periods, ends, strict=True)
    longest, end = max(spans, key=lambda span: span[1] - span[0].start)
    half = (end - longest.start).days // 2
    if half < 1:
        raise InputError(_("There is no room for another period: lengthen the run first."))
    lower, upper = scenario.definition.parameters[parameter].limits
    value = longest.value + longest.slope * half
    slope = longest.slope if lower <= value <= upper else 0.0  # a line stays at a limit it meets
    start = longest.start + dt.timedelta(half)
    added = Period(start=start, value=min(max(value, lower), upper), slope=slope)
    return _with_periods(scenario, parameter, [*periods, added])


def with_period_removed(scenario: Scenario, parameter: str, start: dt.date) -> Scenario:
    """Remove the period that begins on `start`."""
    periods = [p for p in _periods(scenario, parameter, start).periods if p.start != start]
    if not periods:
        raise InputError(_("The only period cannot be removed."))
    return _with_periods(scenario, parameter, periods)


def with_period_moved(scenario: Scenario, parameter: str, start: dt.date, to: dt.date) -> Scenario:
    """Let the period that begins on `start` begin on `to`."""
    periods = [
        period.replace(start=to) if period.start == start else period
        for period in _periods(scenario, parameter, start).periods
    ]
    old, new = period_knob(parameter, start), period_knob(parameter, to)
    return _with_periods(scenario, parameter, periods, {old: new, f"{old}.slope": f"{new}.slope"})


def with_disease(scenario: Scenario, disease: Disease | None) -> Scenario:
    """Give the scenario a disease, and its values. Any that it lacks return to the model's own."""
    if disease == scenario.disease:
        return scenario
    scenario, model = without_severity(scenario), scenario.plain_model
    earlier = model.values_for(scenario.disease) if scenario.disease else {}
    values = {name: model.parameters[name].value for name in earlier}
    for name, value in (values | (model.values_for(disease) if disease else {})).items():
        scenario = with_schedule(scenario, name, value)
    return with_severity(scenario.replace(disease=disease))
