"""The reports that a nowcast still expects, in the short form that a dataset carries."""

import datetime as dt
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_validator

from seirlab.models.support.text import _
from seirlab.models.support.value import Array, Value

_DRAWS = 50  # a scenario travels with every request, so it keeps few, evenly spread
_WEEK = 7
_NEGLIGIBLE = 0.01  # of a count
_UNSETTLED = 0.05
Counts = Annotated[
    tuple[Annotated[int, Field(ge=-(10**15), le=10**15)], ...], Field(min_length=1, max_length=400)
]


class LateReports(Value):
    """What is still to be added to the new counts of the last periods. Corrections are negative."""

    first: Annotated[dt.date, Field(ge=dt.date(1600, 1, 1), le=dt.date(2200, 1, 1))]  # its last day
    step: Literal[1, 7]  # days in a period
    expected: Counts  # [period]
    draws: tuple[Counts, ...] = Field(min_length=2, max_length=4 * _DRAWS)  # [draw, period]

    @model_validator(mode="after")
    def _draws_are_equally_long(self) -> Self:
        if any(len(draw) != len(self.expected) for draw in self.draws):
            raise ValueError(_("Every draw needs one entry for each period."))
        return self

    @classmethod
    def of(cls, last: dt.date, step: int, reported: Array, finals: Array) -> Self | None:
        """From draws of the final counts, [draw, period]. `None` if they are all but complete."""
        late = finals - reported
        reach = np.quantile(np.abs(late), 0.9, axis=0)
        if not (open_ := np.flatnonzero(reach >= np.maximum(_NEGLIGIBLE * reported, 0.5))).size:
            return None
        late = late[:, open_[0] :]
        # The medians of single periods would add up to too little where counts are sparse.
        to_come = np.round(np.median(late[:, ::-1].cumsum(axis=1), axis=0))
        expected = np.maximum(np.diff(to_come, prepend=0)[::-1], -reported[open_[0] :].clip(0))
        order = np.argsort(late[:, -_WEEK // step :].sum(axis=1), kind="stable")
        kept = order[((np.arange(_DRAWS) + 0.5) * len(order) / _DRAWS).astype(int)]
        return cls.parse(
            {
                "first": last - dt.timedelta(step * (len(expected) - 1)),
                "step": step,
                "expected": expected.astype(int).tolist(),
                "draws": np.round(late[kept]).astype(int).tolist(),
            }
        )

    @property
    def dates(self) -> list[dt.date]:
        """The last day of each period."""
        return [self.first + dt.timedelta(self.step * at) for at in range(len(self.expected))]

    def _passed(self, start: dt.date, days: ArrayLike) -> NDArray[np.int64]:
        """How many of the periods have ended by each of these days from `start`."""
        since = np.asarray(days, dtype=np.int64) - (self.first - start).days
        return (since // self.step + 1).clip(0, len(self.expected))

    def added_to(self, totals: Array, start: dt.date) -> Array:
        """Running totals, one a day from `start`, with the expected reports."""
        added = np.cumsum([0.0, *self.expected])
        return np.asarray(totals + added[self._passed(start, np.arange(len(totals)))])

    def errors(self, start: dt.date, begin: ArrayLike, end: ArrayLike) -> Array:
        """[draw, span]: the draws less the expected count after each day `begin`, up to `end`."""
        excess = np.pad(np.subtract(self.draws, self.expected, dtype=float), ((0, 0), (1, 0)))
        excess = excess.cumsum(axis=1)
        return np.asarray(
            excess[:, self._passed(start, end)] - excess[:, self._passed(start, begin)]
        )

    def first_unsettled(self, totals: Array, start: dt.date) -> int:
        """The day from which reported totals lack much of their weeks' counts, or their length."""
        known = np.flatnonzero(~np.isnan(totals))
        days = known[known >= (self.first - start).days]
        if not len(days):
            return len(totals)
        final, reported = (
            each[days] - np.interp(days - _WEEK, known, each[known])
            for each in (self.added_to(totals, start), totals)
        )
        return int(days[np.abs(final - reported) > _UNSETTLED * final].min(initial=len(totals)))

    def without(self, date: dt.date) -> Self:
        """With the count of the period that ends on this date taken as final."""
        kept = np.array([each != date for each in self.dates])
        expected, draws = ((kept * each).tolist() for each in (self.expected, self.draws))
        return self.replace(expected=expected, draws=draws)
