"""Mistakes in a custom model that would give wrong numbers without raising an error."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.spec.expressions import names_in
from seirlab.models.spec.model import Model
from seirlab.models.support.errors import Place
from seirlab.models.support.text import N_, _
from seirlab.models.support.value import Array

_PROBES = 16


class ModelWarning(NamedTuple):
    """A likely mistake in a custom model, and where in the declaration it is."""

    place: Place
    message: str  # not yet translated; `{name}` is the part that it is about

    @property
    def text(self) -> str:
        """The message, translated and with the name filled in."""
        return _(self.message).format(name=self.place[1] if len(self.place) > 1 else "")


def model_warnings(run: Trajectory) -> list[ModelWarning]:
    """Warnings about the model's structure, and about rates that turn negative in this run."""
    plan, days = run.plan, np.arange(len(run.states))
    model = plan.scenario.plain_model
    flows = plan.model.flows(plan.model.values(days, run.states.T, plan.parameters_on(days)))
    below_zero = (flows < -1e-9 * run.states.max()).any(axis=1)
    text = N_(
        "The rate of '{name}' falls below 0 in this run, which moves people backwards. Give the "
        "way back a flow of its own."
    )
    negative = (name for name, falls in zip(model.rates, below_zero, strict=False) if falls)
    return [*_of_model(model), *(ModelWarning(("flows", name, "rate"), text) for name in negative)]


@lru_cache(maxsize=64)
def _of_model(model: Model) -> tuple[ModelWarning, ...]:
    with np.errstate(all="ignore"):
        return (*_of_sources(model), *_of_infections(model), *_of_groups(model), *_of_counts(model))


def _flows(model: Model, scaled: tuple[str, ...] = (), factor: float = 1) -> dict[str, Array]:
    """Each flow at some typical states. No parameter is 0, since a slider can move it."""
    random = np.random.default_rng(0)
    state = random.uniform(0.1, 1, (len(model.compartments), _PROBES))
    state *= 1 / state.sum(axis=0) if model.in_shares else 1000
    state[[model.index(name) for name in scaled]] *= factor
    rates = {name: part.value or part.range[1] / 10 for name, part in model.parameters.items()}
    days = np.geomspace(1, 3650, _PROBES)
    return dict(zip(model.rates, model.flows(model.values(days, state, rates)), strict=True))


def _of_sources(model: Model) -> Iterator[ModelWarning]:
    text = N_(
        "'{name}' keeps flowing when its source is empty, which creates people from nothing. "
        "Multiply the rate by the source, as a rate here is the whole flow in a day."
    )
    emptied = {name: _flows(model, (name,), 0) for name in model.compartments}
    for name, flow in model.declaration.flows.items():
        if flow.source and (np.abs(emptied[flow.source][name]) > 1e-12).any():
            yield ModelWarning(("flows", name, "rate"), text)


def _of_infections(model: Model) -> Iterator[ModelWarning]:
    """R is right only if the infected cause every infection, in proportion while they are few."""
    if not model.infections:
        text = N_("No flow leads from an uninfected compartment to an infected one, so R₀ is 0.")
        yield ModelWarning(("flows",), text)
    few, fewer = (_flows(model, model.infected, factor) for factor in (2e-7, 1e-7))
    for name, flow in model.declaration.flows.items():
        caused = model.depends_on(model.rates[name]) & set(model.infected)
        if flow.target not in model.infected:
            continue
        if flow.source not in model.infected and not (flow.source and caused):
            text = N_(
                "'{name}' adds infected people who were not infected by a case in the model. R₀ "
                "and R do not describe them, so infections can last while R is below 1."
            )
            yield ModelWarning(("flows", name, "rate"), text)
        elif caused and not np.allclose(few[name], 2 * fewer[name], rtol=0.01, atol=0):
            text = N_(
                "R₀ and R do not tell whether infections grow, because '{name}' is not in "
                "proportion to the infected while they are few."
            )
            yield ModelWarning(("flows", name, "rate"), text)


def _of_groups(model: Model) -> Iterator[ModelWarning]:
    flows = model.declaration.flows
    fed = {flow.target for flow in flows.values()}
    at_risk = {flows[name].source for name in model.infections}
    for name in model.compartments:
        apart = name in at_risk and name not in fed
        second = name != model.susceptible and (apart or model.role(name) == "susceptible")
        if second and not model.declaration.outbreak:  # whose figures come from the runs alone
            text = N_(
                "'{name}' is a second group that can be infected. R₀, thresholds, vaccination and "
                "the start of a fit take everyone to be in the first susceptible compartment. The "
                "curves and R on a date do count both."
            )
            yield ModelWarning(("compartments", name, "role"), text)
        if model.role(name) != "dead" and name not in names_in(model.population):
            text = N_("'{name}' is left out of the population N, so R₀ and fits miss its people.")
            yield ModelWarning(("compartments", name, "name"), text)


def _of_counts(model: Model) -> Iterator[ModelWarning]:
    declared = model.declaration
    for name, counter in declared.counters.items():
        if not counter.flows:
            yield ModelWarning(("counters", name, "flows"), N_("'{name}' counts no flow."))
    for name in ("cases", "recovered", "deaths", "admissions"):
        if name in model.outputs and not model.has_incidence(name):
            text = N_(
                "The output '{name}' is read as a running total, but people can leave it. Base it "
                "on a counter instead."
            )
            yield ModelWarning(("outputs", name, "expression"), text)
    dies = any(model.role(name) == "dead" for name in model.states)
    if dies and "deaths" not in model.outputs:
        yield ModelWarning(
            ("outputs",), N_("Deaths are shown only through an output named 'deaths'.")
        )
    symbols = Counter(parameter.symbol for parameter in model.parameters.values())
    symbols.update(term.symbol for term in declared.terms.values())
    for name, parameter in model.parameters.items():
        if symbols[parameter.symbol] > 1:
            text = N_(
                "'{name}' has the same symbol as another part, which makes the equations "
                "ambiguous. Give it its own."
            )
            yield ModelWarning(("parameters", name, "symbol"), text)
