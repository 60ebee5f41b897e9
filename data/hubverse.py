"""Forecasts in the hubverse's model-output form."""

import datetime as dt
from collections.abc import Iterable

from seirlab.data.spreadsheets import Rows
from seirlab.models.forecast.result import LEVELS, Forecast
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import Dataset

TARGETS = ("confirmed", "deaths", "admissions")
COLUMNS = (
    *("reference_date", "target", "horizon", "target_end_date"),
    *("location", "output_type", "output_type_id", "value"),
)


def hubverse_rows(forecasts: Iterable[tuple[Dataset, Forecast]], weeks: int) -> Rows:
    """A header, then a row for each region, series, week ahead and quantile."""
    return [list(COLUMNS)] + [
        [
            *(made.cutoff, made.series, horizon, made.cutoff + dt.timedelta(horizon * WEEK)),
            *(data.name, "quantile", level, int(value)),
        ]
        for data, made in forecasts
        for horizon in range(1, weeks + 1)
        for level, value in zip(LEVELS.tolist(), made.weeks[:, horizon - 1], strict=True)
    ]
