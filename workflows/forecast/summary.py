"""A forecast and its track record in words and tables."""

import numpy as np

from seirlab.models.forecast.record import Record
from seirlab.models.forecast.result import INNER, MEDIAN, OUTER
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import N_, _
from seirlab.workflows.content import Table
from seirlab.workflows.forecast.request import ForecastRequest, is_weekly
from seirlab.workflows.rounding import in_full, rounded

HOW_SCORED = N_(
    "Each past forecast used only the counts before its date, but with any "
    "revisions made since. The score is the weighted interval score, where lower "
    "is better. A ratio below 1 means that the forecast did better than assuming "
    "no change."
)


def in_weeks(count: int) -> str:
    return _("1 week") if count == 1 else _("{count} weeks").format(count=count)


def forecast_table(request: ForecastRequest) -> Table:
    """The median and the bands for each step ahead, with any count that came later."""
    made, later = request.quantiles(), request.outcomes(request.steps)
    summed = request.step == WEEK and is_weekly(request.series)
    head = [_("Week to") if summed else _("Date"), _("Median"), _("50% band"), _("95% band")]
    rows = []
    for step, (column, seen) in enumerate(zip(made.T, later, strict=True)):
        bands = (
            " – ".join(rounded(request.series, column[i]) for i in sides)
            for sides in (INNER, OUTER)
        )
        rows.append(
            [fmt.date(request.date(step + 1)), rounded(request.series, column[MEDIAN]), *bands]
        )
        if np.isfinite(later).any():
            rows[-1] += [in_full(request.series, seen)]
    return Table(head + [_("Observed")] * bool(np.isfinite(later).any()), rows, "matrix")


def record_table(found: list[Record]) -> Table:
    """The track record's scores, with a row for each horizon."""

    def row(record: Record) -> list[str]:
        return [
            in_weeks(record.horizon),
            fmt.percent(record.error),
            fmt.percent(record.bias, signed=True),
            *(f"{held} / {record.count}" for held in (record.within_50, record.within_95)),
            *(fmt.number(record.score), fmt.number(record.baseline_score)),
            fmt.NO_VALUE if record.skill is None else f"{record.skill:.2f}",
        ]

    head = [_("Ahead"), _("Error"), _("Bias"), _("In the 50% band"), _("In the 95% band")]
    return Table([*head, _("Score"), _("Score of no change"), _("Ratio")], [*map(row, found)])
