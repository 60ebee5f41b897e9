"""How a scenario is being looked at. Each field is also a parameter of Explore's URL."""

from collections.abc import Collection
from typing import Any, Literal

from pydantic import Field, field_validator

from seirlab.models.fitting.model_comparison import USUAL_MODELS
from seirlab.models.fitting.options import parse_bounds
from seirlab.models.observations.dataset import Date
from seirlab.models.scenario.fit_settings import (
    LEAST_SQUARES,
    MAX_DRAWS,
    Counts,
    ErrorModelName,
    FitMethod,
    FitOptions,
)
from seirlab.models.solvers.stochastic.runs import FEWEST_RUNS, MAX_RUNS
from seirlab.models.support.value import Value

MAX_GRID_PARAMETERS = 8
MAX_GRID_OUTPUTS = 2
MAX_PAIRED = 6


class View(Value):
    tab: Literal["curves", "phase", "sensitivity", "fit", "forecast", "compare", "model"] = "curves"
    table: bool = False  # the chart's numbers, beneath it
    sliders: tuple[str, ...] = Field(default=(), max_length=9)  # the knobs of presenter mode
    # Curves
    chart: str = "cumulative"
    log: bool = False
    curve: str = ""  # on the Chance chart
    runs: int = Field(default=200, ge=FEWEST_RUNS, le=MAX_RUNS)
    redraws: int = Field(default=0, ge=0)  # added to the scenario's seed
    # Phase portrait
    plane: Literal["portrait", "criterion"] = "portrait"
    x: str = ""
    y: str = ""
    log_y: bool = False
    balance: bool = True
    on: Date | None = None  # whose rates the portrait and the stability analysis use
    # Sensitivity
    analysis: str = "fan"
    vary: str = ""
    output: str = ""
    spread: int = Field(default=10, ge=1, le=100)  # percent
    grid: tuple[str, ...] = Field(default=(), max_length=MAX_GRID_PARAMETERS)
    grid_outputs: tuple[str, ...] = Field(default=(), max_length=MAX_GRID_OUTPUTS)
    # Fit
    part: str = "fit"
    settings: bool = False
    method: FitMethod = "least-squares"
    series: tuple[str, ...] | None = None
    first: Date | None = None
    last: Date | None = None
    held_out: int = Field(default=0, ge=0, le=3650)
    counts: Counts | None = None
    error_model: ErrorModelName | None = None
    free: tuple[str, ...] | None = None
    bounds: tuple[str, ...] = ()  # KNOB=LOW:HIGH
    periods: str = ""  # the parameter whose periods are to be found
    draws: int = Field(default=10_000, ge=1, le=MAX_DRAWS)
    seed: int = Field(default=0, ge=0)
    own: bool = False  # start from the scenario's own fit settings
    pair: tuple[str, ...] = Field(default=(), max_length=MAX_PAIRED)
    logistic: str = "cases"
    models: tuple[str, ...] = Field(default=USUAL_MODELS, max_length=10)
    # Forecast
    kind: str = "forecast"
    target: str = ""  # a series
    cutoff: Date | None = None
    by: Literal["week", "day"] = "week"
    ahead: int | None = Field(default=None, ge=1, le=28)  # days
    horizon: int = Field(default=2, ge=1, le=4)  # of the track record, in weeks
    tested: int = Field(default=12, ge=1, le=52)  # weeks
    others: bool = False  # the projection's errors from other cut-offs
    si_mean: float = 5.0  # the serial interval, in days
    si_sd: float = 3.0
    # Compare
    question: str = "scenarios"
    compare: tuple[str, ...] | None = Field(default=None, max_length=12)  # see `decision.py`
    reference: str = ""
    since: Date | None = None
    leeway: int = Field(default=20, ge=0, le=200)  # percent, for what no fit can tell
    measure: str = ""
    ask: Literal["strength", "start"] = "strength"
    goal: str = ""
    outcome: str = ""
    across: str = ""
    up: str = ""
    span: int = Field(default=50, ge=1, le=100)  # percent
    limit: float = Field(default=0.0, ge=0)  # of the heat map; 0 is the outcome's own
    # Model
    aspect: str = "structure"

    @field_validator(
        "sliders",
        "grid",
        "grid_outputs",
        "series",
        "free",
        "bounds",
        "pair",
        "models",
        "compare",
        mode="before",
    )
    @classmethod
    def _split_at_commas(cls, value: Any) -> Any:
        return [part for part in value.split(",") if part] if isinstance(value, str) else value

    def choices(self) -> FitOptions:
        shared = (
            "method",
            "series",
            "first",
            "last",
            "held_out",
            "counts",
            "free",
            "draws",
            "seed",
        )
        fields = {name: getattr(self, name) for name in shared}
        # The papers' cumulative counts only go with least squares, whatever was chosen before.
        unusable = self.counts == "cumulative" and self.error_model not in LEAST_SQUARES
        return FitOptions(
            **fields,
            error_model=None if unusable else self.error_model,
            bounds={name: pair for name, pair in map(parse_bounds, self.bounds) if pair},
            find_periods=self.periods or None,
        )


def pick(wanted: str, choices: Collection[str], default: str | None = None) -> str:
    """A view outlives the scenario it was made for, so a choice may no longer exist."""
    return wanted if wanted in choices else default or next(iter(choices))
