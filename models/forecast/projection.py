"""The scenario's projection: a restart from the counts of a cut-off date, if its rates hold."""

import datetime as dt
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from seirlab.models.analysis.agreement import observed, relative_error
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import daily_rate
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.scenario.schedules import FromData
from seirlab.models.solvers.solve import solve_values
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.spec.model import Model
from seirlab.models.spec.stages import spread_like
from seirlab.models.starting.counts import counted_before
from seirlab.models.starting.restart import Restart
from seirlab.models.starting.rules import start_rule
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError, SeirError
from seirlab.models.support.notes import Doubt, Remark
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

MAX_AHEAD = 28
_FAR = 2  # a projection that leaves the recent pace by this factor gets a warning
_NOTICEABLE = 20  # people a week; a smaller difference may be chance


@dataclass(frozen=True, eq=False)
class Projected:
    """One output, in people, with an entry for each of the projection's dates."""

    output: str
    start: float  # on the cut-off: the count, or the projection if that day has no report
    values: Array
    actual: Array  # as reported; NaN where there is no count
    doubt: str  # why not to rely on this output, if there is a reason; it is among the notes too
    earlier: float  # the part of a total that was counted before the run

    @property
    def errors(self) -> Array:
        """(projected − actual) / actual, without the earlier waves that would flatter it."""
        return relative_error(self.values - self.earlier, self.actual - self.earlier)

    @property
    def mean_error(self) -> float:
        """The mean absolute relative error; NaN if no later count is above zero."""
        errors = self.errors[~np.isnan(self.errors)]
        return float(np.abs(errors).mean()) if len(errors) else np.nan


@dataclass(frozen=True, eq=False)
class Projection:
    """A scenario's outputs after a cut-off, with every rate held at its value on that day."""

    cutoff: dt.date
    restart: dt.date  # the last day with a report, which is the cut-off as a rule
    dates: tuple[dt.date, ...]  # the days after the cut-off
    outputs: Mapping[str, Projected]
    rates: Mapping[str, float]  # every parameter, as held
    fitted_to: dt.date | None  # the last day of the scenario's fit window
    notes: tuple[str, ...]  # the reasons not to rely on an output come first

    @property
    def fitted_past_cutoff(self) -> bool:
        """Whether the scenario's values have seen later counts, which flatters the errors."""
        return self.fitted_to is not None and self.fitted_to > self.cutoff


@dataclass(frozen=True, eq=False)
class ProjectionErrors:
    """The mean absolute relative errors of projections from a range of cut-offs."""

    cutoffs: tuple[dt.date, ...]
    errors: Mapping[str, Array]  # by output, a `mean_error` for each cut-off; NaN if there is none


def cutoff_range(scenario: Scenario) -> tuple[dt.date, dt.date]:
    """The first and last day that both the run and the data have."""
    data = scenario.data
    if data is None:
        raise InputError(_("A projection starts from counts, and this scenario has none."))
    first, last = max(scenario.start, data.start), min(scenario.end, data.end)
    if first > last:
        raise InputError(_("The run and the counts have no day in common."))
    return first, last


def fitted_to(scenario: Scenario) -> dt.date | None:
    """The last day whose counts the scenario's fit may use."""
    fit, data = scenario.fit, scenario.data
    if fit is None or data is None:
        return None
    last = max(min(target.end or data.end, data.end) for target in fit.targets)
    return last - dt.timedelta(fit.held_out)


def _as_known_on(scenario: Scenario, cutoff: dt.date) -> Scenario:
    """The scenario without any count or backlog after the cut-off."""
    data = scenario.data
    assert data is not None
    length = (cutoff - data.start).days + 1
    known = data.model_copy(update={"series": {n: v[:length] for n, v in data.series.items()}})
    backlogs = tuple(backlog for backlog in scenario.backlogs if backlog.date <= cutoff)
    update = {"data": known, "backlogs": backlogs, "days": scenario.day(cutoff)}
    # A rate that is to be read from counts which have not begun yet takes the model's default.
    counts, parameters, changes = known.counts(), dict(scenario.parameters), scenario.changes
    for name, schedule in scenario.parameters.items():
        read = schedule.series if isinstance(schedule, FromData) else None
        if read and np.isnan(daily_rate(counts[read], counts["active"])).all():
            parameters[name] = scenario.definition.parameters[name].value
            changes = tuple(change for change in changes if change.knob != f"{name}.factor")
    update |= {"parameters": parameters, "changes": changes}
    return scenario.model_copy(update=update)  # a part of a valid scenario needs no validation


@lru_cache(maxsize=16)
def _stopped_at(model: Model, time: int) -> Model:
    """The model with its own clock stopped, so that a term such as mask uptake holds too."""
    if not model.uses_time:
        return model

    def stopped(text: str) -> str:
        return re.sub(r"\bt\b", str(time), text)

    declared = model.declaration
    terms = {
        n: term.replace(expression=stopped(term.expression)) for n, term in declared.terms.items()
    }
    flows = {n: flow.replace(rate=stopped(flow.rate)) for n, flow in declared.flows.items()}
    return Model(declared.replace(terms=terms, flows=flows), rewritten=True)


def _run_on(restart: Restart, rates: Mapping[str, float], days: int) -> Trajectory:
    """A run of `days` from the restart, with every rate as it is on the scenario's last day."""
    scenario, state = restart.scenario, np.maximum(restart.state(rates), 0)
    if by_substage := restart.run.expanded:
        state = spread_like(scenario.definition, state, by_substage.states[restart.day])
    plan = plan_for(scenario).held(rates)
    last = restart.run.expanded or restart.run
    if plan.strata and last.by_group is not None:
        # Each compartment is split as in the run, and people go on mixing as they last did.
        own, mixing = last.by_group[restart.day], last.plan.mixing_on(scenario.days, last.values)
        own = np.where(own.sum(axis=0) > 0, own, plan.shares[:, None])
        state, plan = state * own / own.sum(axis=0), replace(plan, strata=plan.strata.held(mixing))
    plan = replace(plan, model=_stopped_at(plan.model, scenario.days))
    return solve_values(plan, plan.values, days, start=state)


def _notes(scenario: Scenario, restart: Restart) -> Iterator[str]:
    model, cutoff = scenario.definition, restart.scenario.end
    if restart.day < restart.scenario.days:
        text = _("The cut-off has no report, so the projection starts from that of {date}.")
        yield text.format(date=fmt.date(scenario.date(restart.day)))
    if any(backlog.date > cutoff for backlog in scenario.backlogs):
        yield Remark(
            _(
                "The counts here are as reported, because a later backlog was not yet known "
                "on the cut-off date."
            )
        )
    for name, declared in model.parameters.items():
        if restart.scenario.parameters[name] != scenario.parameters[name]:
            text = _(
                "{rate} has the model's default value, because it cannot be estimated from "
                "the counts yet."
            )
            yield text.format(rate=_(declared.label))
    if all(restart.pace(output.series) is None for output in model.outputs.values()):
        yield _(
            "The number infected comes from the scenario's run, because a single count "
            "shows no trend."
        )


def _doubt(restart: Restart, onward: Trajectory, name: str) -> str:
    """Why the model's output does not carry on from its series, if it does not."""
    output = restart.scenario.definition.outputs[name]
    if output.series == "active" and not restart.follows()[0]:
        text = Doubt(
            _(
                "{output}: the model was not fitted to these counts. The projection only adds "
                "the model's own change to the latest count."
            )
        )
        return text.format(output=_(output.label))
    pace = restart.pace(output.series)
    if output.kind != "cumulative" or pace is None:
        return ""
    counted, first = max(pace, 0) * output.share, float(onward.new(name)[1])
    low, high = sorted((counted, first))
    if high <= _FAR * low or (high - low) * WEEK <= _NOTICEABLE:
        return ""
    text = Doubt(
        _(
            "{output}: the projection does not match the recent counts. It starts at "
            "{first} a day, while the last week had {counted} a day."
        )
    )
    return text.format(
        output=_(output.label), first=fmt.number(first, 2), counted=fmt.number(counted, 2)
    )


def _check_ahead(ahead: int) -> None:
    if not 1 <= ahead <= MAX_AHEAD:
        raise InputError(_("A projection runs 1 to {most} days ahead.").format(most=MAX_AHEAD))


def project(scenario: Scenario, cutoff: dt.date, ahead: int = 5) -> Projection:
    """Project each observed output `ahead` days past the cut-off, from the counts up to it."""
    _check_ahead(ahead)
    first, last = cutoff_range(scenario)
    if not first <= cutoff <= last:
        text = _("The cut-off must be a day of both the run and the counts: {dates}.")
        raise InputError(text.format(dates=fmt.date_range(first, last)))
    known = _as_known_on(scenario, cutoff)
    restart = start_rule(known.definition).restart.of(known)
    from_data = restart.observed_rates()
    in_force = restart.run.plan.parameters_on(known.days)
    rates = {name: float(value) for name, value in in_force.items()} | from_data
    late = known.days - restart.day
    onward = _run_on(restart, rates, late + ahead)

    assert scenario.data is not None
    outputs = {}
    settled = scenario.model_copy(update={"data": scenario.data.settled(), "backlogs": ()})
    for name, output in scenario.definition.outputs.items():
        count = restart.count(output.series)
        if count is None:
            continue
        curve = onward.output(name)
        curve = np.maximum(count * output.share + (curve - curve[0]), 0)[late:]
        actual = observed(settled, name, ahead, as_reported=True, first=known.days + 1)
        assert actual is not None
        doubt, earlier = _doubt(restart, onward, name), counted_before(settled, name)
        outputs[name] = Projected(name, float(curve[0]), curve[1:], actual, doubt, earlier)
    return Projection(
        cutoff=cutoff,
        restart=scenario.date(restart.day),
        dates=tuple(cutoff + dt.timedelta(day + 1) for day in range(ahead)),
        outputs=outputs,
        rates=rates,
        fitted_to=fitted_to(scenario),
        notes=(*(p.doubt for p in outputs.values() if p.doubt), *_notes(scenario, restart)),
    )


def projection_errors(
    scenario: Scenario, first: dt.date, last: dt.date, ahead: int = 5, every: int = 1
) -> ProjectionErrors:
    """The mean error from each cut-off in a range that has all its `ahead` days in the data."""
    _check_ahead(ahead)
    earliest, latest = cutoff_range(scenario)
    assert scenario.data is not None
    first, last = max(first, earliest), min(last, latest, scenario.data.end - dt.timedelta(ahead))
    cutoffs = tuple(first + dt.timedelta(day) for day in range(0, (last - first).days + 1, every))
    names = (name for name in scenario.definition.outputs if observed(scenario, name) is not None)
    errors = {name: np.full(len(cutoffs), np.nan) for name in names}
    for index, cutoff in enumerate(cutoffs):
        try:
            outputs = project(scenario, cutoff, ahead).outputs
        except SeirError:  # such as a cut-off in a long gap; the others still count
            continue
        for name, projected in outputs.items():
            errors[name][index] = projected.mean_error
    return ProjectionErrors(cutoffs, errors)
