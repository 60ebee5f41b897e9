"""A model: its declaration, checked and parsed, with the structure that follows from it."""

import tomllib
from collections import Counter as Tally
from collections.abc import Collection, Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from seirlab.models.spec.declaration import INFECTED_ROLES, Declaration, Role
from seirlab.models.spec.disease import FIGURE_LABELS, Disease
from seirlab.models.spec.expressions import (
    FUNCTIONS,
    Expression,
    Name,
    evaluate,
    names_in,
    parse,
    size_of,
)
from seirlab.models.support.errors import InputError, ModelError, Place, unknown
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

DEFINITIONS = Path(__file__).parent / "definitions"
CUSTOM_MODEL = "own"  # the name of every model that is not built in
SMALLEST_POPULATION = 1e-100  # keeps S·I/N at 0 when nobody is left
# In a `start` expression: the share of transmission that measures left in the days before the run.
TRANSMISSION_BEFORE = "transmission_before"


class Model:
    """The state vector holds the compartments, then the counters, in declared order."""

    def __init__(self, declaration: Declaration, rewritten: bool = False) -> None:
        self.declaration, self._rewritten = declaration, rewritten
        self.name = declaration.name
        self.parameters = declaration.parameters
        self.outputs = declaration.outputs
        self.compartments = tuple(declaration.compartments)
        self.states = (*self.compartments, *declaration.counters)
        own_start = [name for name, counter in declaration.counters.items() if not counter.start]
        self.reported_states = (*self.compartments, *own_start)
        derived = {name: c.start for name, c in declaration.compartments.items() if c.start}
        self.given_states = tuple(name for name in self.reported_states if name not in derived)
        self.stages = {n: c.stages for n, c in declaration.compartments.items() if c.stages > 1}
        # What `start` expressions call the number of each compartment's sub-stages.
        self.stage_counts = {f"stages_{n}": c.stages for n, c in declaration.compartments.items()}
        self._check_references()
        self.from_disease = {
            name: self._parse(("parameters", name, "from_disease"), text, FIGURE_LABELS)
            for name, parameter in self.parameters.items()
            if (text := parameter.from_disease)
        }
        self.starts: dict[str, Expression] = {}  # in the order in which they are worked out
        # The susceptible come last, as they are usually whoever is left.
        in_order = sorted(derived, key=lambda name: self.role(name) == "susceptible")
        for name, text in {**declaration.start_terms, **{n: derived[n] for n in in_order}}.items():
            before = [*self.given_states, *self.parameters, TRANSMISSION_BEFORE, *self.starts]
            before += self.stage_counts
            place = ("compartments", name, "start") if name in derived else ("start_terms", name)
            self.starts[name] = self._parse(place, text, before)

        self.population = self._parse(("population",), declaration.population, self.compartments)
        known = [*self.compartments, *self.parameters, "N", "t"]
        self.terms: dict[str, Expression] = {}
        self._behind: dict[str, set[str]] = {}  # the names that each term depends on
        for name, term in declaration.terms.items():
            place = ("terms", name, "expression")
            self.terms[name] = self._parse(place, term.expression, [*known, *self.terms])
            self._behind[name] = self.depends_on(self.terms[name])
        known += self.terms
        self.rates = {
            name: self._parse(("flows", name, "rate"), flow.rate, known)
            for name, flow in declaration.flows.items()
        }
        self.size = sum(size_of(tree, {}) for tree in (*self.terms.values(), *self.rates.values()))
        self.counter_starts = {
            name: self._parse(("counters", name, "start"), counter.start, self.reported_states)
            for name, counter in declaration.counters.items()
            if counter.start
        }
        self.output_expressions = {
            name: self._parse(("outputs", name, "expression"), output.expression, self.states)
            for name, output in self.outputs.items()
        }
        lyapunov, criterion = declaration.lyapunov, declaration.criterion
        self.lyapunov = self._parse(("lyapunov",), lyapunov.expression, known) if lyapunov else None
        self.criterion = (
            self._parse(("criterion",), criterion.expression, known) if criterion else None
        )

        self.susceptible = next(n for n in self.compartments if self.role(n) == "susceptible")
        self.infected = tuple(n for n in self.compartments if self.role(n) in INFECTED_ROLES)
        self.infections = tuple(
            name
            for name, flow in declaration.flows.items()
            if flow.target in self.infected and flow.source and flow.source not in self.infected
        )
        self.moves = {name: f for name, f in declaration.flows.items() if f.source or f.target}
        self.stoichiometry = self._stoichiometry()
        self.sources = np.array(
            [self.index(flow.source) if flow.source else -1 for flow in declaration.flows.values()]
        )

    def _parse(self, place: Place, text: str, known: Collection[str]) -> Expression:
        try:
            return parse(text, known, self._rewritten)
        except ModelError as error:
            raise ModelError(error.reason, place, error.span) from None

    def _check_references(self) -> None:
        declaration = self.declaration
        names = Tally([*self.states, *self.parameters, *declaration.terms, "N", "t", *FUNCTIONS])
        names.update([*declaration.start_terms, TRANSMISSION_BEFORE])
        for name, count in names.items():
            if count > 1:
                raise InputError(_("The name '{name}' is taken.").format(name=name))
        references: list[tuple[str, str | None, Collection[str]]] = [
            (_("parameter"), declaration.shares_of, self.parameters),
            (_("name"), declaration.start_growth, declaration.start_terms),
            *((_("output"), name, self.outputs) for name in ("active", "cases")),
        ]
        for part in (*declaration.compartments.values(), *self.parameters.values()):
            references.append((_("output"), part.fit_with, self.outputs))
        for flow in declaration.flows.values():
            ends = (flow.source, flow.target)
            references += [(_("compartment"), end, self.compartments) for end in ends]
        for counter in declaration.counters.values():
            references += [(_("flow"), flow, declaration.flows) for flow in counter.flows]
        if criterion := declaration.criterion:
            references += [(_("parameter"), n, self.parameters) for n in (criterion.x, criterion.y)]
        if outbreak := declaration.outbreak:
            set_by = (outbreak.coverage, *(each.parameter for each in outbreak.responses))
            missed = (outbreak.missed_daily, outbreak.missed_per_case)
            references += [(_("parameter"), name, self.parameters) for name in set_by]
            references += [(_("term"), name, declaration.terms) for name in missed]
            references += [(_("output"), name, self.outputs) for name in outbreak.groups]
            references += [(_("compartment"), name, self.compartments) for name in outbreak.timers]
        for kind, reference, choices in references:
            if reference is not None and reference not in choices:
                raise unknown(kind, reference, choices)
        if all(part.role != "susceptible" for part in declaration.compartments.values()):
            raise InputError(_("A model needs a susceptible compartment."))

    def _stoichiometry(self) -> Array:
        """How much each flow (column) adds to each state (row)."""
        matrix = np.zeros((len(self.states), len(self.rates)))
        for column, (name, flow) in enumerate(self.declaration.flows.items()):
            if flow.source:
                matrix[self.index(flow.source), column] -= 1
            if flow.target:
                matrix[self.index(flow.target), column] += 1
            for state, counter in self.declaration.counters.items():
                matrix[self.index(state), column] = name in counter.flows
        return matrix

    def index(self, state: str) -> int:
        """The position of a state in the state vector."""
        return self.states.index(state)

    def role(self, state: str) -> Role:
        return (self.declaration.compartments.get(state) or self.declaration.counters[state]).role

    def label(self, state: str) -> str:
        """The state's name in words, translated."""
        declared = self.declaration.compartments.get(state) or self.declaration.counters[state]
        return _(declared.label)

    def output_label(self, output: str) -> str:
        """The output's name in words, translated."""
        return _(self.outputs[output].label)

    @property
    def is_custom(self) -> bool:
        """Whether a user declared the model, as opposed to it being built in."""
        return self.name == CUSTOM_MODEL

    @property
    def in_shares(self) -> bool:
        """Whether the states are fractions of the population instead of numbers of people."""
        return self.declaration.shares_of is not None

    @property
    def uses_time(self) -> bool:
        """Whether a flow's rate reads the day of the run, `t`."""
        return any("t" in self.depends_on(rate) for rate in self.rates.values())

    def background_of(self, output: str) -> str | None:
        """The parameter of a flow that this output counts, and that moves nobody."""
        counters = (
            self.declaration.counters.get(n) for n in names_in(self.output_expressions[output])
        )
        flows = (flow for counter in counters if counter for flow in counter.flows)
        used = (names_in(self.rates[flow]) for flow in flows if flow not in self.moves)
        return next((name for names in used for name in self.parameters if name in names), None)

    def values_for(self, disease: Disease) -> dict[str, float]:
        """The parameters that follow from the figures that this disease has."""
        figures = disease.values
        with np.errstate(all="ignore"):
            return {
                name: float(np.clip(evaluate(tree, figures), *self.parameters[name].limits))
                for name, tree in self.from_disease.items()
                if names_in(tree) <= figures.keys()
            }

    def depends_on(self, expression: Expression) -> set[str]:
        """The names an expression uses, through any terms. `N` counts as one name."""
        names = names_in(expression)
        return names.union(*(self._behind[name] for name in names if name in self._behind))

    def has_incidence(self, output: str) -> bool:
        """Whether an output only ever gains, so that its daily change is the integral of flows."""
        states = names_in(self.output_expressions[output])
        return all(self.stoichiometry[self.index(state)].min() >= 0 for state in states)

    def output_for(self, state: str) -> str | None:
        """The output that is exactly this state, if any."""
        same = (name for name, tree in self.output_expressions.items() if tree == Name(state))
        return next(same, None)

    def values(
        self,
        time: Any,
        state: Sequence[Any] | Array,
        parameters: Mapping[str, Any],
        held: Any = None,
    ) -> dict[str, Any]:
        """The value of every name that an expression can use. `held` fixes N at that value."""
        values = {**parameters, **dict(zip(self.compartments, state, strict=False)), "t": time}
        population = evaluate(self.population, values) if held is None else held
        values["N"] = np.maximum(population, SMALLEST_POPULATION)
        with np.errstate(all="ignore"):
            for name, term in self.terms.items():
                values[name] = evaluate(term, values)
        return values

    def flows(self, values: Mapping[str, Any]) -> Array:
        """The rate of every flow, in people or shares per day, along the first axis."""
        with np.errstate(all="ignore"):
            rates = [evaluate(rate, values) for rate in self.rates.values()]
        shaped = np.broadcast_arrays(*rates, *(values[name] for name in self.compartments))
        return np.array(shaped[: len(rates)])

    def change(self, flows: Array) -> Array:
        """The net change of every compartment under these flows."""
        return np.tensordot(self.stoichiometry[: len(self.compartments)], flows, axes=1)


def model_names() -> list[str]:
    """The names of the built-in models, in alphabetical order."""
    return sorted(path.stem for path in DEFINITIONS.glob("*.toml"))


def fittable_model_names() -> list[str]:
    """The built-in models that can start from counts, which a model of a first case cannot."""
    return [name for name in model_names() if not load_model(name).declaration.outbreak]


@cache
def load_model(name: str) -> Model:
    """The built-in model with this name."""
    if name not in model_names():
        raise unknown(_("model"), name, model_names())
    text = (DEFINITIONS / f"{name}.toml").read_text(encoding="utf-8")
    return Model(Declaration.parse(tomllib.loads(text)))


@lru_cache(maxsize=64)
def spreaders(model: Model) -> tuple[str, ...]:
    """The infected compartments whose people transmit, now or after moving on."""
    found = set().union(*(model.depends_on(model.rates[flow]) for flow in model.infections))
    found &= set(model.infected)
    flows = model.declaration.flows.values()
    for _round in model.infected:
        found |= {f.source for f in flows if f.target in found and f.source in model.infected}
    return tuple(name for name in model.infected if name in found)
