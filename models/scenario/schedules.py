"""How a parameter changes over time. A plain number is a parameter that does not."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from seirlab.models.observations.dataset import Date
from seirlab.models.support.text import _
from seirlab.models.support.value import Value

MAX_PERIODS = 60


class Period(Value):
    """A stretch of a schedule, which lasts from `start` until the next period begins."""

    start: Date
    value: float  # on the period's first day
    slope: float = 0.0  # per day


class Periods(Value):
    """Dated steps, or a straight line in each period. The first also covers any earlier days."""

    kind: Literal["steps", "lines"]
    periods: tuple[Period, ...] = Field(min_length=1, max_length=MAX_PERIODS)

    @model_validator(mode="after")
    def _periods_are_in_order(self) -> Self:
        for earlier, later in pairwise(self.periods):
            if later.start <= earlier.start:
                raise ValueError(
                    _("Each period needs a later date than the one before: see {date}.").format(
                        date=later.start
                    )
                )
        if self.kind == "steps" and any(period.slope for period in self.periods):
            raise ValueError(_("Steps have no slope. Use the kind 'lines'."))
        return self


class Logistic(Value):
    """A smooth change from `before` to `after`, half done `midpoint` days after the start."""

    kind: Literal["logistic"] = "logistic"
    before: float
    after: float
    midpoint: float
    steepness: float  # per day


class FromData(Value):
    """The daily recovery or death rate that the data shows, times `factor`."""

    kind: Literal["data"] = "data"
    series: Literal["recovered", "deaths"]
    factor: float = 1.0


class ByMeasures(Value):
    """Marks a parameter that the scenario's measures add to its model, and set."""

    kind: Literal["measures"] = "measures"


def schedule_kind(schedule: Any) -> str:
    """One of `constant`, `steps`, `lines`, `logistic`, `data` and `measures`."""
    if isinstance(schedule, dict):
        return str(schedule.get("kind"))
    return str(getattr(schedule, "kind", "constant"))


Schedule = Annotated[
    Annotated[float, Tag("constant")]
    | Annotated[Periods, Tag("steps")]
    | Annotated[Periods, Tag("lines")]
    | Annotated[Logistic, Tag("logistic")]
    | Annotated[FromData, Tag("data")]
    | Annotated[ByMeasures, Tag("measures")],
    Discriminator(schedule_kind),
]
