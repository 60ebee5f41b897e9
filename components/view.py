"""How a scenario is being looked at. Each field is also a parameter of Explore's URL."""

from collections.abc import Collection
from typing import Any, Literal

from pydantic import Field, field_validator

from models.core.dataset import Date
from models.core.value import Value

MAX_GRID_PARAMETERS = 8
MAX_GRID_OUTPUTS = 2


class View(Value):
    tab: Literal["curves", "phase", "sensitivity", "model"] = "curves"
    # Curves
    chart: str = "cumulative"
    log: bool = False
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
    # Model
    aspect: str = "structure"

    @field_validator("grid", "grid_outputs", mode="before")
    @classmethod
    def _split_at_commas(cls, value: Any) -> Any:
        return [part for part in value.split(",") if part] if isinstance(value, str) else value


def pick(wanted: str, choices: Collection[str], default: str | None = None) -> str:
    """A view outlives the scenario it was made for, so a choice may no longer exist."""
    return wanted if wanted in choices else default or next(iter(choices))
