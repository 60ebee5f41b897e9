"""The usual start rule, which starts a model from reported cases."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from seirlab.models.observations.dataset import Dataset, per_day
from seirlab.models.scenario.fit_settings import FitOptions
from seirlab.models.scenario.knobs import initial_knob
from seirlab.models.scenario.scenario import MAX_HORIZON, Scenario
from seirlab.models.spec.model import Model
from seirlab.models.starting.back_calculation import (
    back_calculate,
    current_cases,
    infectious_cases,
    past_cases,
    transmitting,
)
from seirlab.models.starting.counts import check_population, count_on, first_case, hospital_series
from seirlab.models.starting.restart import Restart
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _, with_reason

_DAYS_IN_A_STAGE = 5  # a first guess at how long people are exposed, and then infectious
DAYS_PAST_THE_DATA = 28
START_TOLERANCE = 1.5  # the factor within which new cases give the infectious at the start

# What sets the number of current cases at the start: recent new cases, or reported active ones.
Basis = Literal["new", "active"]
StartWarning = tuple[Literal["implausible", "undetermined"], str]  # a diagnostic's kind and text


@dataclass(frozen=True)
class StartRule:
    """How a model starts from counts, and what follows from that for fits and projections."""

    model: Model

    beds: ClassVar[tuple[str, ...]] = ()  # the outputs that count occupied beds
    counts_a_share: ClassVar[bool] = False  # whether its cases are only the reported infections
    needs_population: ClassVar[bool] = False  # whether to say so when a population is assumed
    joins_by_date: ClassVar[bool] = True  # whether a run keeps its start on counts that cover it
    restart: ClassVar[type[Restart]] = Restart  # how a projection starts from the last counts

    @property
    def entered_first(self) -> tuple[str, ...]:
        """The given states that a user enters before any other value."""
        return ()

    def incidence(self, scenario: Scenario) -> str:
        """The output whose new counts describe the outbreak."""
        return "cases"

    def knows_r0(self, scenario: Scenario) -> bool:
        """False where only the effective R is known, since no immunity has been stated."""
        return True

    def idle(self, scenario: Scenario) -> set[str]:
        """The parameters, states and outputs that have no bearing on the scenario's counts."""
        return set()

    @property
    def assumptions(self) -> str:
        """What a first fit assumes, with `{date}` and `{population}` left to fill in."""
        return _(
            "The run starts on {date}, in a population of {population}. It assumes that every "
            "infection is counted. After the last count, the curve holds only if the rates stay "
            "the same."
        )

    def cautions(self, scenario: Scenario) -> list[str]:
        """Sentences about starting values that do not agree with the parameters."""
        return []

    def population(self, scenario: Scenario) -> float:
        """The number of people at the start."""
        model = scenario.definition
        if scale := model.declaration.shares_of:
            return scenario.knob(scale).value
        return sum(scenario.initial[name] for name in model.compartments)

    def first_day(self, data: Dataset, since: dt.date | None = None) -> dt.date:
        """The day on which a run on these counts starts. A rule may prefer one from `since` on."""
        return first_case(data)

    def starting_scenario(self, data: Dataset, population: float, start: dt.date) -> Scenario:
        """The model's default rates, with a first state that adds up to the counts of `start`."""
        model, counts = self.model, data.counts()
        if model.declaration.outbreak:
            text = _("This model starts from a first case, and not from counts. Choose another.")
            raise InputError(text)
        day = (start - data.start).days
        confirmed, deaths, active = (
            count_on(counts.get(n), day) for n in ("confirmed", "deaths", "active")
        )
        ahead = per_day(counts.get("confirmed", np.empty(0)))[max(day + 1, 0) :]
        ahead = ahead[~np.isnan(ahead)][:7]
        exposed = max(float(ahead.mean()) * _DAYS_IN_A_STAGE if len(ahead) else active, 1.0)
        confirmed = max(confirmed, active + deaths)
        infectious = active or min(exposed, confirmed - deaths)
        check_population(population, counts, confirmed + exposed)

        def first(*roles: str) -> str | None:
            having = (n for role in roles for n in model.reported_states if model.role(n) == role)
            return next(having, None)

        initial = dict.fromkeys(model.reported_states, 0.0)
        dead_apart = any(_dead_apart(model, name) for name in model.reported_states)
        for state, size in (
            (first("exposed"), exposed),
            (
                first("infectious", "mild", "isolated"),
                infectious if first("exposed") else max(infectious, 1),
            ),
            (first("recovered"), max(confirmed - infectious - deaths * dead_apart, 0)),
            (first("dead"), deaths),
            (first("cases"), confirmed),
        ):
            if state:
                initial[state] = size
        initial[model.susceptible] = population - sum(initial[name] for name in model.compartments)
        scale = model.declaration.shares_of
        parameters = {scale: population} if scale else {}
        initial = {name: size / (population if scale else 1) for name, size in initial.items()}
        return self._scenario(data, start, parameters=parameters, initial=initial)

    def _scenario(self, data: Dataset, start: dt.date, **fields: Any) -> Scenario:
        model = self.model
        days = min(max((data.end - start).days, 0) + DAYS_PAST_THE_DATA, MAX_HORIZON)
        if model.is_custom:
            fields |= {"declaration": model.declaration, "method": model.declaration.methods[0]}
        return Scenario.parse(
            fields | {"model": model.name, "start": start, "days": days, "data": data}
        )

    def in_step(self, scenario: Scenario, basis: Basis) -> Scenario:
        """The scenario with the infected at its start that its own rates and its counts imply.

        Reported active cases stay on the books for weeks, while a model's may transmit for three
        days. Starting a fit of new cases from them would lower the first contact rates to match.
        """
        model, data = scenario.definition, scenario.data
        assert data is not None
        counts, day = data.counts(scenario.backlogs), (scenario.start - data.start).days
        confirmed, deaths, active = (
            count_on(counts.get(n), day) for n in ("confirmed", "deaths", "active")
        )
        new = per_day(counts.get("confirmed", np.empty(0)))
        by_new = not np.isnan(new).all()
        # Without new cases, active ones give the shape of the past, and the scale is set below.
        people = back_calculate(scenario, new if by_new else counts.get("active", new), day)
        cases = current_cases(model)
        if not (implied := sum(people[name] for name in cases)) > 0:
            return scenario
        if active and (basis == "active" or not by_new):
            scaled = cases if by_new else model.infected
            people |= {name: people[name] * active / implied for name in scaled}
        elif idle := [name for name in cases if name not in transmitting(model)]:
            # Those who no longer transmit do not bear on new cases, and can follow the reports.
            room = (active or confirmed - deaths) - sum(people[n] for n in cases if n not in idle)
            people[idle[0]] = max(room if active else min(room, people[idle[0]]), 0)

        population = self.population(scenario)
        unit = population if model.in_shares else 1
        initial = {**scenario.initial, **{name: size / unit for name, size in people.items()}}
        ill = sum(initial[name] for name in cases)
        recovered = past_cases(model)
        dead = sum(initial[name] for name in model.reported_states if _dead_apart(model, name))
        initial[recovered] = max(max(confirmed, active + deaths) / unit - ill - dead, 0)
        others = sum(initial[name] for name in model.compartments if name != model.susceptible)
        if others >= population / unit:
            raise InputError(
                _(
                    "The population of {population:,.0f} is too small. These counts and rates "
                    "imply that {count:,.0f} people were infected by the first day."
                ).format(population=population, count=others * unit)
            )
        initial[model.susceptible] = population / unit - others
        return scenario.replace(initial=initial)

    def balancing_states(
        self, scenario: Scenario, infected: Mapping[str, float]
    ) -> dict[str, float]:
        """The other starting values that change when the infected take these values."""
        # Whoever is no longer a current case has recovered, so the total of cases stays.
        model, initial = scenario.definition, scenario.initial
        freed = sum(initial[n] - infected[n] for n in current_cases(model) if n in infected)
        return {past_cases(model): max(initial[past_cases(model)] + freed, 0)}

    def followed_series(self, data: Dataset) -> tuple[str, ...]:
        """The series that the model follows in preference to the usual choice."""
        return ()

    def no_series_message(self, data: Dataset) -> str:
        """Why the model cannot be fitted to counts that have no series for it to follow."""
        if hospital_series(data):
            return _("This model needs confirmed or active cases, and these counts have neither.")
        return _(
            "A model is fitted to confirmed or active cases, admissions or occupancy, and these "
            "counts have none. To follow the course of another series, choose its column for "
            "confirmed cases."
        )

    def usual_outputs(self, data: Dataset, main: str) -> list[str] | None:
        """The outputs fitted by default, or None to fit `main` and any that inform a parameter."""
        return None

    def earliest_window(self, scenario: Scenario) -> dt.date:
        """The earliest day on which the window of a fit can begin."""
        return scenario.start

    def laid_out(
        self, scenario: Scenario, options: FitOptions, keep_settings: bool = False
    ) -> Scenario:
        """The scenario with the start and the schedules that a fit with these options needs."""
        return scenario

    def fit_warnings(self, scenario: Scenario) -> Iterator[StartWarning]:
        """Where a fitted scenario's R₀ may reflect its start more than the counts."""
        model = scenario.definition
        assert scenario.fit is not None
        free = {each.knob for each in scenario.fit.free}
        names = infectious_cases(model)
        if basis_of_fit(scenario) != "new" or any(initial_knob(name) in free for name in names):
            return
        try:
            fresh = self.in_step(scenario, "new")
        except InputError:  # the fitted rates imply no possible start to compare with
            return
        unit = self.population(scenario) if model.in_shares else 1
        used, implied = (unit * sum(each.initial[n] for n in names) for each in (scenario, fresh))
        # The 10 keeps chance differences between small counts from raising the alarm.
        if max(used, implied) <= START_TOLERANCE * min(used, implied) + 10:
            return
        text = with_reason(
            _(
                "R₀ and the first periods are distorted by the starting values. Correct those and "
                "fit again."
            ),
            _(
                "The run starts with {used} infectious cases, but at these rates the new cases of "
                "those days imply about {implied}. The fit makes up for the difference."
            ),
        ).format(used=fmt.people(used), implied=fmt.people(implied))
        yield "implausible", text


def basis_of_fit(scenario: Scenario) -> Basis:
    """Start from reported active cases only if the fit follows them or their recoveries."""
    assert scenario.fit is not None
    series = {scenario.definition.outputs[target.output].series for target in scenario.fit.targets}
    return "active" if series & {"active", "recovered"} else "new"


def _dead_apart(model: Model, state: str) -> bool:
    """The dead are among the removed, unless they have a compartment or leave the population."""
    counter, flows = model.declaration.counters.get(state), model.declaration.flows
    return model.role(state) == "dead" and not (
        counter and counter.flows and flows[counter.flows[0]].target
    )
