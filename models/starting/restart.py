"""A scenario's state and rates on a cut-off date, brought into line with that day's counts."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from seirlab.models.observations.cleaning import LONGEST_REPORT, WEEK, new_counts
from seirlab.models.observations.dataset import Dataset, per_day
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.scenario.schedules import FromData
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.spec.declaration import Method
from seirlab.models.spec.expressions import names_in
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

RATE_DAYS = 3  # a rate that the data shows is its mean over this many days
NEGLIGIBLE = 1e-3  # people; a run with fewer has nothing that could be scaled to the counts


def _recent_rate(totals: Array, active: Array, method: Method) -> float | None:
    """The mean rate in the reports of the last days, such that the model would repeat them."""
    days = np.flatnonzero(~np.isnan(totals + active))
    days = days[days >= len(totals) - 1 - 2 * LONGEST_REPORT]
    spans, before, after = np.diff(days), active[days[:-1]], active[days[1:]]
    # The recursion applies a rate to the cases at the start of each day, the ODE all through it.
    case_days = spans * (before + after) / 2 - (after - before) / 2 * (method == "daily")
    rates = np.diff(totals[days]) / np.where(case_days > 0, case_days, np.nan)
    usable = rates >= 0  # a fall in the total is a correction, not a rate
    if not usable.any():
        return None
    return float(np.repeat(rates[usable], spans[usable])[-RATE_DAYS:].mean())


@dataclass(frozen=True, eq=False)
class Restart:
    """A scenario and its counts as known on the last day with a report."""

    scenario: Scenario
    data: Dataset
    day: int  # of the run
    counts: Mapping[str, Array]  # every series, up to that day
    run: Trajectory

    preferred_series: ClassVar[tuple[str, ...]] = ()  # these set the day before cases do

    @classmethod
    def of(cls, known: Scenario) -> "Restart":
        """Find the last report of a run that ends on the cut-off date, and solve the run."""
        assert known.data is not None
        counts, offset = known.data.counts(known.backlogs), (known.start - known.data.start).days
        modelled = {output.series or "" for output in known.definition.outputs.values()}
        names: list[str] = [*cls.preferred_series, "confirmed", "active", *counts]
        for name in names:
            if name not in counts or name not in modelled:
                continue
            reported = np.flatnonzero(~np.isnan(counts[name])) - offset
            if len(reported) and reported[-1] >= max(known.days - LONGEST_REPORT, 0):
                day = int(reported[-1])
                counts = {name: values[: day + offset + 1] for name, values in counts.items()}
                return cls(known, known.data, day, counts, solve_quickly(known))
        text = _("The run has no count to start from in the {days} days up to {date}.")
        raise InputError(text.format(days=LONGEST_REPORT, date=fmt.date(known.end)))

    def count(self, series: str | None) -> float | None:
        """A series' count on the restart day, extrapolated if last reported a little earlier."""
        values = self.counts.get(series or "", np.empty(0))[-2 * LONGEST_REPORT :]
        known = np.flatnonzero(~np.isnan(values))
        if not len(known) or (late := len(values) - 1 - known[-1]) > LONGEST_REPORT:
            return None
        return max(float(values[known[-1]] + late * (self.pace(series) or 0)), 0)

    def pace(self, series: str | None) -> float | None:
        """The mean daily change of a series in its last week."""
        changes = per_day(self.counts.get(series or "", np.empty(0))[-2 * LONGEST_REPORT :])
        changes = changes[~np.isnan(changes)][-WEEK:]
        return float(changes.mean()) if len(changes) else None

    def observed_rates(self) -> dict[str, float]:
        """The recovery and death rates per day that the latest counts show, by parameter."""
        scenario, found = self.scenario, {}
        for name, declared in scenario.definition.parameters.items():
            schedule = scenario.parameters[name]
            read = isinstance(schedule, FromData)
            series = schedule.series if isinstance(schedule, FromData) else declared.observed_as
            if series is None or series not in self.counts or "active" not in self.counts:
                continue
            mean = _recent_rate(self.counts[series], self.counts["active"], scenario.method)
            if mean is not None:
                factor = self._knob_on_the_day(f"{name}.factor") if read else 1.0
                found[name] = float(np.clip(factor * mean, *declared.limits))
        return found

    def _knob_on_the_day(self, knob: str) -> float:
        scenario = self.scenario
        changes = sorted(scenario.changes, key=lambda change: change.day)
        values = [c.value for c in changes if c.knob == knob and c.day <= scenario.days]
        return values[-1] if values else scenario.knob(knob).value

    def follows(self) -> tuple[bool, bool]:
        """Whether the model's active cases are the reported ones, and whether its new cases are.

        Reported active cases often stay on the books long after they stop transmitting. Put into
        a model whose rates were not set for them, they would cause a wave that is not there.
        """
        scenario, model = self.scenario, self.scenario.definition
        targets = scenario.fit.targets if scenario.fit else scenario.scored
        series = {model.outputs[target.output].series for target in targets}
        by_design = any(declared.observed_as for declared in model.parameters.values())
        has_active, has_cases = (self.count(name) is not None for name in ("active", "confirmed"))
        active = has_active and (by_design or "active" in series or not has_cases)
        return active, has_cases and (by_design or not active or series != {"active"})

    def state(self, rates: Mapping[str, float]) -> Array:
        """The run's state on the day, brought into line with the counts."""
        model, run = self.scenario.definition, self.run
        unit = float(run.plan.people_per_unit(run.values))
        before = run.states[self.day]
        state, (active, cases) = before.copy(), self.follows()
        seen = names_in(model.output_expressions["active"]) if active else set()
        hidden = [model.index(name) for name in model.infected if name not in seen]
        if active:
            count = (self.count("active") or 0) / unit
            self._set_active(state, count)
            if not cases and (in_run := run.output("active")[self.day]) > NEGLIGIBLE:
                state[hidden] *= count * unit / in_run
        if cases:
            state[hidden] = self._from_new_cases(state, hidden, rates, unit)
            # Whoever the counts add to the run's cases, or to those on the way, was susceptible.
            waiting = [i for i in hidden if model.role(model.states[i]) in ("exposed", "traced")]
            more = ((self.count("confirmed") or 0) - run.output("cases")[self.day]) / unit
            susceptible = model.index(model.susceptible)
            state[susceptible] -= more + (state - before)[waiting].sum()
        state, size = np.maximum(state, 0), len(model.compartments)
        removed = [i for i, n in enumerate(model.compartments) if model.role(n) == "recovered"][:1]
        state[removed] = np.maximum(state[removed] + (before - state)[:size].sum(), 0)
        return np.asarray(state / max(state[:size].sum(), 1) if model.in_shares else state)

    def _set_active(self, state: Array, count: float) -> None:
        """Split the count as the model declares, or else as the run does."""
        model = self.scenario.definition
        names = sorted(names_in(model.output_expressions["active"]))
        at = [model.index(name) for name in names]
        own = [model.outputs.get(model.output_for(name) or "") for name in names]
        shares = np.array([part.share for part in own if part and part.series == "active"])
        if len(shares) < len(at):
            shares = state[at] if state[at].sum() > 0 else np.ones(len(at))
        state[at] = count * shares / shares.sum()

    def _from_new_cases(
        self, state: Array, hidden: list[int], rates: Mapping[str, float], unit: float
    ) -> Array:
        """The unobserved infected, scaled so that the last week's new cases are those counted."""
        scenario, model = self.scenario, self.scenario.definition
        try:
            new = new_counts(self.data, "confirmed", None, scenario.backlogs)
        except InputError:  # one count alone shows no new cases
            return state[hidden]
        daily = new.daily
        recent = np.flatnonzero(~np.isnan(daily))[-max(WEEK, new.spans[-1]) :]
        days = recent + scenario.day(new.start)
        if len(days) and days[0] > 0 and (in_run := self.run.new("cases")[days].sum()) > NEGLIGIBLE:
            return np.asarray(state[hidden] * daily[recent].sum() / in_run)

        # The run does not cover that week, or has died out: match today's flow of cases instead.
        counter = [model.index(name) for name in names_in(model.output_expressions["cases"])]
        alive = state[hidden].min(initial=np.inf) * unit > NEGLIGIBLE
        trial = state.copy()
        trial[hidden] = state[hidden] if alive else 1 / unit
        flows = model.flows(model.values(self.day, trial, rates))
        flow = unit * (model.stoichiometry[counter] @ flows).sum()
        if not len(recent) or not flow > 0:
            return state[hidden]
        return np.asarray(trial[hidden] * daily[recent].mean() / flow)
