"""Reproduction numbers by the next-generation matrix (van den Driessche and Watmough, 2002)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from seirlab.models.scenario.plan import Plan
from seirlab.models.solvers.ensemble import solve_ensemble
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.spec.expressions import evaluate
from seirlab.models.spec.measured import NO_MEASURES
from seirlab.models.spec.model import SMALLEST_POPULATION, Model, spreaders
from seirlab.models.spec.stratification import met, subpopulations
from seirlab.models.support.errors import SolveError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

Parameters = Mapping[str, Any]
_STEP = 1e-40  # of the complex-step derivative, which has no rounding error to trade against
_LEAK = 1e-14  # per day; keeps V invertible when nobody leaves a compartment
_UNBOUNDED = 1e9


def derivatives(function: Callable[[Array], Array], state: Array, among: list[int]) -> Array:
    """∂function/∂state for the states `among`, as [..., output, state]."""
    probes = np.repeat(state[:, None].astype(complex), len(among), axis=1)
    probes[among, np.arange(len(among))] += _STEP * 1j
    return np.moveaxis(np.imag(function(probes)) / _STEP, (0, 1), (-2, -1))


def population(model: Model, state: Array) -> Any:
    """N in this state, by the model's own expression for it."""
    return evaluate(model.population, dict(zip(model.compartments, state, strict=False)))


def _undefined() -> SolveError:
    return SolveError(
        _(
            "R₀ cannot be worked out, as a rate has no value when nobody is infected. Look for a "
            "division by 0, or the logarithm of 0."
        )
    )


def next_generation(
    model: Model, state: Array, parameters: Parameters, time: Any = 0.0, held: Any = None
) -> tuple[Array, Array]:
    """F (new infections) and V (all other movement) for one more case among these people.

    `state` is [compartment, ...]. N is held at its value there, or at `held`.
    """
    rows = [model.index(name) for name in spreaders(model)]
    held = population(model, state) if held is None else held
    clear = np.array(state[: len(model.compartments)], dtype=float)
    for part in subpopulations(model) if len(subpopulations(model)) > 1 else ():
        # A model's own groups each keep their size, as N does.
        if immune := next((name for name in part if model.role(name) == "recovered"), None):
            clear[model.index(immune)] += sum(
                clear[model.index(n)] for n in {*part} & {*model.infected}
            )
    clear[[model.index(name) for name in model.infected]] = 0
    slopes = derivatives(
        lambda probes: model.flows(model.values(time, probes, parameters, held)), clear, rows
    )
    if model.is_custom and np.isfinite(clear).all() and not np.isfinite(slopes).all():
        raise _undefined()
    infects = np.array([name in model.infections for name in model.rates])
    effects = model.stoichiometry[rows]
    return (effects * infects) @ slopes, -(effects * ~infects) @ slopes


def reproduction_number(
    model: Model, state: Array, parameters: Parameters, time: Any = 0.0, held: Any = None
) -> Array:
    """The spectral radius of F·V⁻¹; infinite if cases transmit and never stop."""
    new, transitions = next_generation(model, state, parameters, time, held)
    if not new.shape[-1]:
        return np.zeros(new.shape[:-2])
    with np.errstate(all="ignore"):
        matrix = np.linalg.solve(transitions + _LEAK * np.eye(new.shape[-1]), new)
    return _radius(matrix)


def _radius(matrix: Any) -> Array:
    radius = np.abs(np.linalg.eigvals(np.nan_to_num(matrix, posinf=1e100))).max(axis=-1)
    return np.where(radius > _UNBOUNDED, np.inf, radius)


def stratified_number(
    plan: Plan, states: Array, parameters: Parameters, mixing: Array, time: Any = 0.0
) -> Array:
    """The spectral radius over all groups. `states` is [..., group, state].

    Only the compartments in which infections begin need rows and columns.
    """
    model, strata = plan.model, plan.strata
    assert strata is not None
    own = {
        name: np.clip(np.asarray(parameters[name])[..., None] * factors, *limits)
        for name, factors, limits in zip(
            model.parameters, strata.factors.T, plan.limits, strict=True
        )
    }
    scaled = np.moveaxis(states / strata.shares[:, None], -1, 0)
    new, transitions = next_generation(model, scaled, own, np.asarray(time)[..., None])
    targets = {model.declaration.flows[flow].target for flow in model.infections}
    first = [index for index, name in enumerate(spreaders(model)) if name in targets]
    with np.errstate(all="ignore"):
        if "N" in met(model):
            people = np.maximum(population(model, scaled), SMALLEST_POPULATION)
            mixing = mixing * people[..., None] / people[..., None, :]
        stays = np.linalg.inv(transitions + _LEAK * np.eye(new.shape[-1]))[..., first]
        blocks = np.einsum("...gh,...gak,...hkb->...gahb", mixing, new[..., first, :], stays)
    size = len(strata.shares) * len(first)
    return _radius(blocks.reshape(*blocks.shape[:-4], size, size))


@dataclass(frozen=True)
class DiseaseFree:
    """The state that R₀ refers to.

    balance: where inflow and natural deaths balance. closed: nobody enters, so every state without
    infection is at rest, and everyone is taken to be susceptible. drifting: the population only
    grows or only shrinks, so there is no such rest; everyone of today is taken to be susceptible.
    """

    state: Array
    kind: Literal["balance", "closed", "drifting"]


def all_susceptible(model: Model, state: Array) -> Array:
    """A state with the same population, all of it susceptible.

    Where a model has several susceptible compartments, people stay in their own group, and within
    it are shared out as the susceptible are.
    """
    everyone = np.zeros(len(model.compartments))
    for part in subpopulations(model):
        rows = [model.index(name) for name in part if model.role(name) == "susceptible"]
        weights = state[rows] if state[rows].sum() > 0 else np.eye(len(rows))[0]
        own = np.array([state[row] * (name in part) for row, name in enumerate(model.compartments)])
        everyone[rows] = population(model, own) * weights / weights.sum()
    if not everyone.sum() > 0:
        everyone[model.index(model.susceptible)] = 1
    return np.asarray(everyone / everyone.sum() * population(model, state))


def disease_free(
    model: Model, start: Array, parameters: Parameters, time: float = 0
) -> DiseaseFree:
    """The disease-free state at these parameters; see `DiseaseFree` for its kinds."""

    def change(state: Array) -> Array:
        return model.change(model.flows(model.values(time, state, parameters)))

    everyone = all_susceptible(model, start)
    inflow = change(np.zeros_like(everyone))
    if model.is_custom and not np.isfinite(change(everyone)).all():
        raise _undefined()
    # Births in proportion to N are no inflow: they leave only a trace of the floor under N.
    if not (np.abs(inflow) > 1e-50).any() or not np.isfinite(inflow).all():
        traffic = model.flows(model.values(time, everyone, parameters))
        at_rest = np.abs(model.change(traffic)).max() <= 1e-12 * np.abs(traffic).max()
        return DiseaseFree(everyone, "closed" if at_rest else "drifting")
    # Without infection the equations are linear: inflow + M·x = 0.
    healthy = [model.index(name) for name in model.compartments if name not in model.infected]
    matrix = derivatives(change, everyone, healthy)[healthy]
    if not np.isfinite(matrix).all():
        raise _undefined()
    state = np.zeros_like(everyone)
    state[healthy] = np.linalg.lstsq(matrix, -inflow[healthy])[0]
    state[state < 1e-12 * state.max()] = 0
    if np.abs(change(state)).max() > 1e-8 * inflow.max():
        return DiseaseFree(everyone, "drifting")
    return DiseaseFree(state, "balance")


def basic_reproduction_number(plan: Plan, day: int = 0, values: Array | None = None) -> float:
    """R₀: at the disease-free state, with that day's rates and no measures."""
    values = plan.values if values is None else values
    parameters = plan.parameters_on(day, values) | NO_MEASURES
    start = plan.starting_states(values[None])[0]
    state = disease_free(plan.model, start, parameters, day).state
    if strata := plan.strata:
        states, mixing = np.outer(strata.shares, state), strata.by_setting.sum(axis=0)
        return float(stratified_number(plan, states, parameters, mixing, day))
    return float(reproduction_number(plan.model, state, parameters, day))


def reproduction_on(run: Trajectory, days: Any, ahead: int = 0) -> Array:
    """R among each day's susceptible people, at its rates or those of so many days `ahead`.

    `days` is one or many for a single run, and one for an ensemble.
    """
    plan, values = run.plan, run.values
    parameters = plan.parameters_on(np.add(days, ahead), values)
    if plan.strata is None:
        state = np.moveaxis(np.nan_to_num(run.states[..., days, :]), -1, 0)
        return reproduction_number(plan.model, state, parameters, days)
    if (states := run.by_group) is None:  # an ensemble does not keep them
        parts = np.array_split(np.atleast_2d(values), values.size // values.shape[-1] // 50 + 1)
        runs = (solve_ensemble(plan, part, int(np.max(days)), by_group=True) for part in parts)
        found = np.concatenate([np.take(each.by_group, days, axis=1) for each in runs])  # type: ignore[arg-type]
        states = found if values.ndim > 1 else found[0]
    else:
        states = np.take(states, days, axis=-3)
    mixing = plan.mixing_on(np.add(days, ahead), values)
    return stratified_number(plan, np.nan_to_num(states), parameters, mixing, days)


def threshold(model: Model, state: Array, parameters: Parameters, time: float = 0) -> float | None:
    """The size of the susceptible compartment at which R = 1, with N as it is."""
    probe = np.array(state[: len(model.compartments)])
    held = population(model, probe)
    probe[model.index(model.susceptible)] = size = held or 1.0
    number = float(reproduction_number(model, probe, parameters, time, held))
    if not 0 < number < math.inf:
        return None
    # R is proportional to the susceptible in any model of random mixing; confirm it for this one.
    probe[model.index(model.susceptible)] = size / number
    confirmed = math.isclose(reproduction_number(model, probe, parameters, time, held), 1)
    return float(size / number) if confirmed else None


def mean_generation_time(plan: Plan) -> float | None:
    """The mean days from an infection to those that it causes, at the first day's rates."""
    plan = plan.expanded
    state = all_susceptible(plan.model, plan.starting_states(plan.values[None])[0])
    new, transitions = next_generation(plan.model, state, plan.parameters_on(0) | NO_MEASURES)

    def radius(growth: float) -> float:
        matrix = np.linalg.lstsq(transitions + growth * np.eye(len(new)), new)[0]
        return float(np.abs(np.linalg.eigvals(matrix)).max(initial=0))

    # It is the slope of −log R against the rate at which later infections are discounted.
    if not np.isfinite([new, transitions]).all() or not radius(1e-6) > 0:
        return None
    return days if (days := math.log(radius(0) / radius(1e-6) or 1) / 1e-6) > 0 else None
