"""A scenario for any model that starts where a set of counts does."""

import datetime as dt

import numpy as np

from models.core.dataset import Dataset, per_day
from models.core.errors import InputError
from models.core.model import load_model
from models.core.plan import plan_for
from models.core.scenario import MAX_HORIZON, Scenario
from models.core.text import _
from models.core.value import Array

_DAYS_IN_A_STAGE = 5  # a first guess at how long people are exposed, and then infectious
_DAYS_PAST_THE_DATA = 28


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


def starting_scenario(
    model_name: str, data: Dataset, population: float, start: dt.date | None = None
) -> Scenario:
    """The model's default rates, with a starting state that adds up to the counts of `start`."""
    model, counts = load_model(model_name), data.counts()
    start = start or first_case(data)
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
    # The dead are among the removed, unless they have a compartment or leave the population.
    dead, flows = first("dead"), model.declaration.flows
    counter = model.declaration.counters.get(dead or "")
    dead_apart = bool(dead) and not (counter and flows[counter.flows[0]].target)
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
            "model": model_name,
            "start": start,
            "days": min(max((data.end - start).days, 0) + _DAYS_PAST_THE_DATA, MAX_HORIZON),
            "parameters": {scale: population} if scale else {},
            "initial": {
                name: size / (population if scale else 1) for name, size in initial.items()
            },
            "data": data,
        }
    )


def population_of(scenario: Scenario) -> float:
    model = scenario.definition
    if scale := model.declaration.shares_of:
        return scenario.knob(scale).value
    return sum(scenario.initial[name] for name in model.compartments)


def with_data(scenario: Scenario, data: Dataset, population: float | None = None) -> Scenario:
    """The scenario's model and values on other counts.

    Counts that cover its start are joined by date. Otherwise, or given a population, the run moves
    to their first case, with a starting state to match and its first day's rates as constants.
    """
    population = population or data.population
    if not population and data.start - dt.timedelta(7) <= scenario.start < data.end:
        days = min(max(scenario.days, scenario.day(data.end)), MAX_HORIZON)
        return scenario.replace(data=data, days=days, backlogs=(), scored=(), fit=None)
    rates = {name: float(value) for name, value in plan_for(scenario).parameters_on(0).items()}
    rates.pop(scenario.definition.declaration.shares_of or "", None)
    moved = starting_scenario(scenario.model, data, population or population_of(scenario))
    return moved.replace(
        parameters={**moved.parameters, **rates}, method=scenario.method, seed=scenario.seed
    )
