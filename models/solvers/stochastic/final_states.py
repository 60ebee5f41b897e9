"""How thousands of stochastic runs end, at the speed that a slider needs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from seirlab.models.scenario.plan import Plan
from seirlab.models.solvers.compiling import compiled
from seirlab.models.solvers.stochastic.runs import refusal
from seirlab.models.solvers.stochastic.starts import rows_of, whole_people
from seirlab.models.spec.declaration import Flow
from seirlab.models.spec.expressions import summands
from seirlab.models.spec.model import Model
from seirlab.models.support.deadline import deadline_in_force
from seirlab.models.support.value import Array

FEWEST_OUTBREAKS = 20  # runs with enough cases are followed to their end, whatever that costs


@dataclass(frozen=True, eq=False)
class FinalStates:
    """Every run tells whether it had enough cases. Only the first are followed to their end."""

    reached: NDArray[np.bool_]  # of every run
    states: Array  # [whole run, state] on the last day; counters have begun at 0
    integrals: Array  # of each whole run: the term's sum over time


def output_weights(model: Model, output: str) -> Array:
    """Marks the states that an output adds up."""
    weights = np.zeros(len(model.states))
    weights[rows_of(model, tuple(summands(model.output_expressions[output])))] = 1
    return weights


def with_knobs(plan: Plan, knobs: Mapping[str, float]) -> Plan:
    """The plan with other values, which is quicker than a new scenario. They are not checked."""
    values = plan.values.copy()
    for index, knob in enumerate(plan.knobs):
        values[index] = knobs.get(knob.name, values[index])
    return replace(plan, values=values)


@lru_cache(maxsize=16)
def _integrating(model: Model, term: str) -> Model:
    """The model without sub-stages, and with the term as a last flow."""
    declared = model.declaration
    compartments = {name: part.replace(stages=1) for name, part in declared.compartments.items()}
    spare = next(name for n in range(99) if (name := f"integral{n}") not in declared.flows)
    flows = {**declared.flows, spare: Flow(rate=term)}
    return Model(declared.replace(compartments=compartments, flows=flows), rewritten=True)


def _segments(plan: Plan) -> tuple[Array, Array]:
    """The days up to which the parameters hold, and their values. Each day has one value."""
    by_clock, days = plan.model.uses_time, plan.scenario.days
    steady = not (by_clock or plan.forms.any()) and len(plan.forms) == 1
    firsts = np.arange(1 if steady else max(days, 1))
    table = plan.parameters_in(
        np.searchsorted(plan.breaks, firsts + 0.5) - 1, firsts + 0.5, plan.values
    )
    kept = np.append(True, np.diff(table, axis=0).any(axis=1)) | by_clock
    return np.append(firsts[kept][1:], days).astype(float), np.ascontiguousarray(table[kept])


def final_states(
    plan: Plan, runs: int, cases: int, events: float, term: str, timers: tuple[str, ...]
) -> FinalStates:
    """Exact runs in whole people. After `events` in all, a run stops once it has `cases` cases.

    `term` is summed over time. A stay in one of the `timers` lasts exactly its mean.
    """
    from seirlab.models.solvers.stochastic import final_kernel as kernel

    deadline_in_force().check()
    model, random = plan.model, np.random.default_rng(plan.scenario.seed)
    people = whole_people(plan, random.random(runs))
    people[:, len(model.compartments) :] = 0
    targets = [model.index(f.target) if f.target else -1 for f in model.declaration.flows.values()]
    shapes = [
        kernel.FIXED if name in timers else model.stages.get(name, 0) for name in model.states
    ]
    counted, integrals = output_weights(model, "cases"), np.empty(runs)
    whole = kernel.finish(
        compiled(_integrating(model, term)),
        *_segments(plan),
        np.ascontiguousarray(model.stoichiometry.T),
        *(np.array(table, np.int64) for table in (model.sources, targets, shapes)),
        *(counted, float(cases), float(events), FEWEST_OUTBREAKS if events else 0),
        *(random, people, integrals),
    )
    if whole < 0:
        raise refusal(too_long=whole == kernel.TOO_MANY)
    return FinalStates(people @ counted >= cases, people[:whole].copy(), integrals[:whole])
