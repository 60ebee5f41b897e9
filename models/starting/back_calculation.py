"""Back-calculation: the infected that a model needs to have produced the reported cases."""

import math

import numpy as np
from scipy.linalg import expm

from seirlab.models.observations.dataset import shifted
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.spec.model import Model
from seirlab.models.starting.counts import trend
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

_FALL_DAYS = 14  # how far back a fall is traced
_REMEMBERED_DAYS = 365
_BEFORE_ONSET = ("exposed", "traced")


def current_cases(model: Model) -> list[str]:
    """The infected compartments whose people have been counted as cases."""
    return [name for name in model.infected if model.role(name) not in _BEFORE_ONSET]


def past_cases(model: Model) -> str:
    """The compartment for earlier cases: the recovered, or without immunity the susceptible."""
    recovered = (name for name in model.compartments if model.role(name) == "recovered")
    return next(recovered, model.susceptible)


def transmitting(model: Model) -> set[str]:
    """The infected compartments that the rate of an infection depends on."""
    used = set().union(*(model.depends_on(model.rates[flow]) for flow in model.infections))
    return used & set(model.infected)


def infectious_cases(model: Model) -> list[str]:
    """The compartments of people who have been counted as cases and still transmit."""
    return [name for name in current_cases(model) if name in transmitting(model)]


def _history(daily: Array, day: int, level: float, growth: float) -> Array:
    """A daily series on `day` and on each day before it, latest first.

    The trend stands in for the last week, whose single days are noisy, and for days before the
    counts. A fall is not traced back for long.
    """
    ago = np.arange(_REMEMBERED_DAYS)
    smooth = level * np.exp(-growth * (ago if growth > 0 else np.minimum(ago, _FALL_DAYS)))
    counted = shifted(daily, day + 1 - len(ago), len(ago))[::-1]
    return np.where(np.isnan(counted) | (ago < 7), smooth, np.maximum(counted, 0))


def _course(scenario: Scenario) -> tuple[Array, Array, Array]:
    """How infections move through the infected compartments, at the first day's rates.

    These are the transition matrix, the shares in which new infections enter, and the rate at which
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


def back_calculate(scenario: Scenario, daily: Array, day: int) -> dict[str, float]:
    """The people in each infected compartment, had the model itself made these new cases."""
    model = scenario.definition
    transitions, entering, onsets = _course(scenario)
    level, growth = trend(daily, day)
    early = np.array([model.role(name) in _BEFORE_ONSET for name in model.infected])
    people = np.zeros(len(early))
    if early.any():
        # Under steady growth a stage holds its inflow / (growth + exit rate). A fall faster than
        # the stage can empty has no such state, so the growth has a floor.
        waiting = transitions[np.ix_(early, early)]
        pace = max(growth, waiting.diagonal().max() / 2) * np.eye(len(waiting)) - waiting
        people[early] = np.linalg.lstsq(pace, entering[early])[0]
        if not (cases := onsets @ people) > 0:
            return dict.fromkeys(model.infected, 0.0)
        entering = transitions @ people / cases
        people *= level * math.exp(growth / 2) / cases  # a day's count is centred half a day back
    # The exponential of this block matrix holds a day's survival, and what a day's cases leave.
    size = int((~early).sum())
    block = np.zeros((size + 1, size + 1))
    block[:size] = np.column_stack([transitions[np.ix_(~early, ~early)], entering[~early]])
    step = (expm(block) if scenario.method == "ode" else np.eye(size + 1) + block)[:size]
    for count in _history(daily, day, level, growth)[::-1]:
        people[~early] = np.maximum(step @ np.append(people[~early], count), 0)
    return dict(zip(model.infected, people.tolist(), strict=True))
