"""A scenario for any model that starts where a set of counts does."""

import datetime as dt
import math
from typing import Literal

import numpy as np
from scipy.linalg import expm

from seirlab.models.observations.dataset import Dataset, per_day, shifted
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import MAX_HORIZON, Scenario
from seirlab.models.spec.model import Model, load_model
from seirlab.models.starting.occupancy import first_patient, trend, with_counted_start
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

_DAYS_IN_A_STAGE = 5  # a first guess at how long people are exposed, and then infectious
_DAYS_PAST_THE_DATA = 28
_FALL_DAYS = 14  # how far back a fall is traced
_REMEMBERED_DAYS = 365
_UNDER_WAY_DAYS, _UNDER_WAY_CASES = 28, 1000  # before a run; either makes its start mid-epidemic
_BEFORE_ONSET = ("exposed", "traced")
START_TOLERANCE = 1.5  # the factor within which new cases give the infectious at the start
# Measures that a model phases in on a day of the run: their strength, and what times them.
_BUILT_IN_MEASURES = {"mask_efficacy": ("mask_midpoint", "mask_uptake_rate")}

# What sets the number of current cases at the start: recent new cases, or reported active ones.
Basis = Literal["new", "active"]


def first_case(data: Dataset) -> dt.date:
    """The first day on which the main series is above zero."""
    counts = data.counts()
    series = next(counts[name] for name in ("confirmed", "active", *counts) if name in counts)
    positive = np.flatnonzero(series > 0)
    return data.start + dt.timedelta(int(positive[0]) if len(positive) else 0)


def _on(series: Array | None, day: int) -> float:
    """The count of that day or the latest before it; 0 if there is none."""
    known = np.empty(0) if series is None else series[: max(day + 1, 0)]
    return float(max(known[~np.isnan(known)][-1:].sum(), 0))


def starts_midway(scenario: Scenario) -> bool:
    if (data := scenario.data) is None:
        return False
    day = (scenario.start - data.start).days
    cases = max(_on(data.count(name), day) for name in ("confirmed", "active"))
    return cases >= _UNDER_WAY_CASES or (scenario.start - first_case(data)).days >= _UNDER_WAY_DAYS


def starting_scenario(
    model: str | Model, data: Dataset, population: float, start: dt.date | None = None
) -> Scenario:
    """The model's default rates, with a starting state that adds up to the counts of `start`."""
    model, counts = load_model(model) if isinstance(model, str) else model, data.counts()
    start = start or (model.starts_from_occupancy and first_patient(data)) or first_case(data)
    days = min(max((data.end - start).days, 0) + _DAYS_PAST_THE_DATA, MAX_HORIZON)
    shared = {"model": model.name, "start": start, "days": days, "data": data}
    if model.is_custom:
        shared |= {"declaration": model.declaration, "method": model.declaration.methods[0]}
    if model.starts_from_occupancy:
        bare = Scenario.parse(shared | {"parameters": {"population": population}})
        return with_counted_start(bare)
    day = (start - data.start).days
    confirmed, deaths, active = (_on(counts.get(n), day) for n in ("confirmed", "deaths", "active"))
    ahead = per_day(counts.get("confirmed", np.empty(0)))[max(day + 1, 0) :]
    ahead = ahead[~np.isnan(ahead)][:7]
    exposed = max(float(ahead.mean()) * _DAYS_IN_A_STAGE if len(ahead) else active, 1.0)
    confirmed = max(confirmed, active + deaths)
    infectious = active or min(exposed, confirmed - deaths)
    highest = max(float(np.nanmax(series, initial=0)) for series in counts.values())
    if not population > max(highest, confirmed + exposed):
        raise InputError(
            _(
                "The population of {population:,.0f} must be above the highest count, {count:,.0f}."
            ).format(population=population, count=max(highest, confirmed + exposed))
        )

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
    return Scenario.parse(
        {
            **shared,
            "parameters": {scale: population} if scale else {},
            "initial": {
                name: size / (population if scale else 1) for name, size in initial.items()
            },
        }
    )


def _history(daily: Array, day: int, level: float, growth: float) -> Array:
    """The series on `day` and each day before it. The trend stands in for the last week, whose
    single days are noisy, and for days before the counts; a fall is not traced back for long."""
    ago = np.arange(_REMEMBERED_DAYS)
    smooth = level * np.exp(-growth * (ago if growth > 0 else np.minimum(ago, _FALL_DAYS)))
    counted = shifted(daily, day + 1 - len(ago), len(ago))[::-1]
    return np.where(np.isnan(counted) | (ago < 7), smooth, np.maximum(counted, 0))


def _course(scenario: Scenario) -> tuple[Array, Array, Array]:
    """How infections move through the infected compartments, at the first day's rates.

    These are the matrix of moves, the shares in which new infections enter, and the rate at which
    each compartment's people become cases. None of them depends on the amount of contact.
    """
    model, plan = scenario.definition, plan_for(scenario)
    rows = [model.index(name) for name in model.infected]
    # Each column has one unit in one infected compartment; the last has none.
    probes = np.zeros((len(model.compartments), len(rows) + 1))
    probes[model.index(model.susceptible)] = 1
    probes[rows, np.arange(len(rows))] = 1
    flows = model.flows(model.values(0.0, probes, plan.parameters_on(0), held=1.0))
    flows = flows[:, :-1] - flows[:, -1:]
    infects = np.array([name in model.infections for name in model.rates])
    effects = model.stoichiometry[rows]
    entering = effects[:, infects] @ flows[infects].sum(axis=1)
    entering = entering if entering.any() else effects[:, infects].sum(axis=1)
    if not (np.isfinite(flows).all() and entering.sum() > 0):
        raise InputError(_("This model cannot start from counts: it has no usable infection."))
    counter = next(name for name in model.states if model.role(name) == "cases")
    onsets = model.stoichiometry[model.index(counter), ~infects] @ flows[~infects]
    return effects[:, ~infects] @ flows[~infects], entering / entering.sum(), onsets


def _infected_behind(scenario: Scenario, daily: Array, day: int) -> dict[str, float]:
    """The people in each infected compartment, had the model itself made these new cases."""
    model = scenario.definition
    moves, entering, onsets = _course(scenario)
    level, growth = trend(daily, day)
    early = np.array([model.role(name) in _BEFORE_ONSET for name in model.infected])
    people = np.zeros(len(early))
    if early.any():
        # Under steady growth a stage holds its inflow / (growth + exit rate). A fall faster than
        # the stage can empty has no such state, so the growth has a floor.
        waiting = moves[np.ix_(early, early)]
        pace = max(growth, waiting.diagonal().max() / 2) * np.eye(len(waiting)) - waiting
        people[early] = np.linalg.lstsq(pace, entering[early])[0]
        if not (cases := onsets @ people) > 0:
            return dict.fromkeys(model.infected, 0.0)
        entering = moves @ people / cases
        people *= level * math.exp(growth / 2) / cases  # a day's count is centred half a day back
    # The exponential of this block matrix holds a day's survival, and what a day's cases leave.
    size = int((~early).sum())
    block = np.zeros((size + 1, size + 1))
    block[:size] = np.column_stack([moves[np.ix_(~early, ~early)], entering[~early]])
    step = (expm(block) if scenario.method == "ode" else np.eye(size + 1) + block)[:size]
    for count in _history(daily, day, level, growth)[::-1]:
        people[~early] = np.maximum(step @ np.append(people[~early], count), 0)
    return dict(zip(model.infected, people.tolist(), strict=True))


def current_cases(model: Model) -> list[str]:
    """The infected compartments whose people have been counted as cases."""
    return [name for name in model.infected if model.role(name) not in _BEFORE_ONSET]


def past_cases(model: Model) -> str:
    """Where those who were cases before the start are: without immunity, among the susceptible."""
    recovered = (name for name in model.compartments if model.role(name) == "recovered")
    return next(recovered, model.susceptible)


def transmitting(model: Model) -> set[str]:
    used = set().union(*(model.depends_on(model.rates[flow]) for flow in model.infections))
    return used & set(model.infected)


def infectious_cases(model: Model) -> list[str]:
    return [name for name in current_cases(model) if name in transmitting(model)]


def without_built_in_measures(scenario: Scenario) -> Scenario:
    """A model's own measures belong to its study's outbreak, and not to other counts."""
    off = {name: 0.0 for name in _BUILT_IN_MEASURES if name in scenario.parameters}
    return scenario.replace(parameters={**scenario.parameters, **off})


def idle_parameters(scenario: Scenario) -> set[str]:
    """Those that time a measure which is switched off."""
    changed = {change.knob for change in scenario.changes}
    return {
        name
        for strength, timing in _BUILT_IN_MEASURES.items()
        if scenario.parameters.get(strength) == 0 and strength not in changed
        for name in timing
    }


def in_step(scenario: Scenario, basis: Basis) -> Scenario:
    """The scenario with the infected at its start that its own rates and its counts imply.

    Reported active cases stay on the books for weeks, while a model's may transmit for three days.
    Starting a fit of new cases from them would make it lower the first contact rates to match.
    """
    model, data = scenario.definition, scenario.data
    assert data is not None
    if model.starts_from_occupancy:
        return with_counted_start(scenario)
    counts, day = data.counts(scenario.backlogs), (scenario.start - data.start).days
    confirmed, deaths, active = (_on(counts.get(n), day) for n in ("confirmed", "deaths", "active"))
    new = per_day(counts.get("confirmed", np.empty(0)))
    by_new = not np.isnan(new).all()
    # Without new cases, active ones still give the shape of the past, and the scale is set below.
    people = _infected_behind(scenario, new if by_new else counts.get("active", new), day)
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

    population = population_of(scenario)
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
                "The population of {population:,.0f} must be above the {count:,.0f} people that "
                "these counts and rates imply were infected by the first day."
            ).format(population=population, count=others * unit)
        )
    initial[model.susceptible] = population / unit - others
    return scenario.replace(initial=initial)


def _dead_apart(model: Model, state: str) -> bool:
    """The dead are among the removed, unless they have a compartment or leave the population."""
    counter, flows = model.declaration.counters.get(state), model.declaration.flows
    return model.role(state) == "dead" and not (
        counter and counter.flows and flows[counter.flows[0]].target
    )


def population_of(scenario: Scenario) -> float:
    model = scenario.definition
    if scale := model.declaration.shares_of:
        return scenario.knob(scale).value
    if model.starts_from_occupancy:
        return scenario.knob("population").value
    return sum(scenario.initial[name] for name in model.compartments)


def with_data(
    scenario: Scenario, data: Dataset, population: float | None = None, first: dt.date | None = None
) -> Scenario:
    """The scenario's model and values on other counts.

    Counts that cover its start are joined by date. Otherwise, or given a population, the run moves
    to their first case, with a starting state to match and its first day's rates as constants.
    A model that starts from occupancy always moves: to the first patient from `first` on.
    """
    model, population = scenario.plain_model, population or data.population
    covered = data.start - dt.timedelta(7) <= scenario.start < data.end
    if covered and not population and not model.starts_from_occupancy:
        days = min(max(scenario.days, scenario.day(data.end)), MAX_HORIZON)
        return scenario.replace(data=data, days=days, backlogs=(), scored=(), fit=None)
    in_force = plan_for(scenario).parameters_on(0)
    sizes = ("population", model.declaration.shares_of)
    rates = {name: float(in_force[name]) for name in model.parameters if name not in sizes}
    start = first_patient(data, first) if model.starts_from_occupancy else None
    moved = starting_scenario(model, data, population or population_of(scenario), start)
    moved = moved.replace(
        parameters={**moved.parameters, **rates}, method=scenario.method, seed=scenario.seed
    )
    # A recovery rate that is fitted to reported recoveries is that of reported active cases.
    fits_recovery = any(p.fit_with == "recovered" for p in moved.definition.parameters.values())
    return in_step(moved, "active" if fits_recovery and "recovered" in data.series else "new")
