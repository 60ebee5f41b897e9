"""What a model file may say. `docs/analysts/model-files.md` describes each field."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, StringConstraints, field_validator, model_validator

from seirlab.models.observations.dataset import UNMODELLED, SeriesName
from seirlab.models.spec.disease import MOST_STAGES
from seirlab.models.support.text import _
from seirlab.models.support.value import Value

Identifier = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_]{0,39}$")]
Method = Literal["ode", "daily"]
# A role gives a compartment its colour, and says whether the people in it are infected.
Role = Literal[
    "susceptible",
    "shielded",
    "exposed",
    "traced",
    "infectious",
    "mild",
    "isolated",
    "critical",
    "recovered",
    "vaccinated",
    "dead",
    "cases",
]
INFECTED_ROLES = frozenset({"exposed", "traced", "infectious", "mild", "isolated", "critical"})


def _left_out(default: object = None) -> Any:
    """Leaves a field out while it has its default, so that older models keep their digests."""
    return Field(exclude_if=lambda value: value == default)


class Adjustable(Value):
    """A parameter or starting value that has a slider."""

    label: str
    value: float = 0.0
    range: tuple[float, float]
    log_from: float | None = Field(default=None, gt=0)  # logarithmic from here; 0 stays reachable
    fit_with: str | None = None  # free by default in a fit to this output
    needs_second_series: bool = False  # one series alone cannot tell it from transmission

    @model_validator(mode="after")
    def _range_rises(self) -> Self:
        if self.range[0] >= self.range[1]:
            raise ValueError(_("A range runs from its lower end to its upper end."))
        return self


class Compartment(Adjustable):
    """A group of people. With a `start` expression, its starting value is derived, not given."""

    role: Role
    start: str | None = None
    place: tuple[int, int] | None = None  # column and row in the diagram
    stages: Annotated[int, _left_out(1), Field(ge=1, le=MOST_STAGES)] = 1  # Erlang sub-stages
    # The figure that gives their number instead, if the scenario has a disease.
    stages_from: Annotated[Literal["latent_stages", "infectious_stages"] | None, _left_out()] = None


class Parameter(Adjustable):
    """A named number in the equations, with its slider, its unit and its valid limits."""

    symbol: str
    unit: str = ""
    help: str
    group: str
    minimum: float = 0.0
    maximum: float | None = None
    constant: bool = False  # cannot follow a schedule
    observed_as: Literal["recovered", "deaths"] | None = None  # the daily rate the data shows
    # For a rate per day: its label when it is shown as the mean days that it stands for.
    as_days: Annotated[str | None, _left_out()] = None
    from_disease: Annotated[str | None, _left_out()] = None  # an expression of a disease's figures

    @property
    def limits(self) -> tuple[float, float]:
        """The lowest and highest valid values, which may lie beyond the slider's range."""
        return self.minimum, math.inf if self.maximum is None else self.maximum


class Term(Value):
    """A named part of the equations."""

    symbol: str
    label: str
    expression: str
    chart: bool = False


class Flow(Value):
    """People per day from one compartment to another; no source is inflow, no target outflow.

    A flow with neither end is only counted.
    """

    model_config = ConfigDict(serialize_by_alias=True)

    source: str | None = Field(default=None, alias="from")
    target: str | None = Field(default=None, alias="to")
    rate: str
    label: str = ""  # in the diagram, in place of the rate


class Counter(Value):
    """A running total of flows. Without a `start` expression it has a starting value of its own."""

    label: str
    flows: tuple[str, ...]
    role: Role
    start: str | None = None


class Output(Value):
    """A curve to show, and the observed series (times `share`) that it corresponds to."""

    label: str
    expression: str
    kind: Literal["cumulative", "level"]
    role: Role
    series: SeriesName | None = None
    share: float = Field(default=1.0, gt=0, le=1)

    @field_validator("series")
    @classmethod
    def _is_modelled(cls, series: SeriesName | None) -> SeriesName | None:
        if series in UNMODELLED:
            raise ValueError(_("No model is compared with imported cases or with a level."))
        return series


class Lyapunov(Value):
    """A Lyapunov function from the model's source, with a note on what it shows."""

    expression: str
    note: str


class Criterion(Value):
    """A region of two parameters: the outbreak fades where `expression` is below 1."""

    title: str
    x: str
    y: str
    expression: str
    note: str


class Response(Value):
    """A measure that begins with a first case. Its parameter is 0 when it is not taken."""

    label: str
    parameter: str
    usual: float = Field(gt=0)  # the value at which it is compared, if a scenario has it at 0


class Outbreak(Value):
    """For a model of few people, whose results are the chance and size of an outbreak."""

    coverage: str  # the parameter that is the vaccination coverage, in percent
    groups: tuple[str, ...] = Field(default=(), max_length=2)  # outputs that split the cases
    timers: tuple[str, ...] = ()  # compartments in which everyone stays for exactly the mean time
    missed_daily: str  # the term that is the school days being missed each day
    missed_per_case: str  # the term that is the school days which each case misses besides
    responses: tuple[Response, ...] = Field(default=(), max_length=3)
    note: str = ""  # what the model leaves out

    def renamed(self, names: Mapping[str, str], outputs: Mapping[str, str]) -> Self:
        """With the new names of a model's parts, and those of its outputs."""
        single = ("coverage", "missed_daily", "missed_per_case")
        return self.replace(
            **{field: names.get(name := getattr(self, field), name) for field in single},
            groups=[outputs[name] for name in self.groups if name in outputs],
            timers=[names[name] for name in self.timers if name in names],
            responses=[
                each.replace(parameter=names[each.parameter])
                for each in self.responses
                if each.parameter in names
            ],
        )


class Declaration(Value):
    """The content of a model file, before its expressions are parsed."""

    format: Literal[1]
    name: str
    title: str
    summary: str
    source: str
    corrections: tuple[str, ...] = ()
    methods: tuple[Method, ...] = ("ode",)
    population: str
    shares_of: str | None = None  # the parameter that turns shares into people
    compartments: Mapping[Identifier, Compartment]
    parameters: Mapping[Identifier, Parameter]
    start_terms: Mapping[Identifier, str] = {}  # named parts of the `start` expressions
    # The start term that is the outbreak's growth per day. It spreads people over sub-stages.
    start_growth: Annotated[str | None, _left_out()] = None
    terms: Mapping[Identifier, Term] = {}
    flows: Mapping[Identifier, Flow]
    counters: Mapping[Identifier, Counter] = {}
    outputs: Mapping[Identifier, Output]
    lyapunov: Lyapunov | None = None
    criterion: Criterion | None = None
    outbreak: Annotated[Outbreak | None, _left_out()] = None
