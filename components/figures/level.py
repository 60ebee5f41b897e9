"""A level, such as a rate or a concentration, and its trend."""

import datetime as dt
from typing import Any

import numpy as np

from seirlab.components.figures import base
from seirlab.components.figures.base import COLOURS, Figure, dots, line
from seirlab.models.observations.dataset import LEVEL, SERIES_LABELS
from seirlab.models.support.text import _
from seirlab.models.surveillance.level_trend import LevelTrend

DECIMALS: dict[str, Any] = {"yhoverformat": ",.4~r"}
_SHOWN = dt.timedelta(weeks=26)


def level_axis() -> dict[str, Any]:
    """From zero, in the file's own unit, which may be tiny or huge."""
    return base.axis(_(SERIES_LABELS[LEVEL]), rangemode="tozero", separatethousands=True)


def level_figure(trend: LevelTrend, key: str) -> Figure:
    """The levels of the last half year, with the fitted trend."""
    growth, colour = trend.growth, COLOURS["vaccinated"]
    dates = [date for date in trend.dates if date >= growth.last - _SHOWN]
    days = (growth.last - growth.first).days + 1
    along = [str(growth.first + dt.timedelta(day)) for day in range(days)]
    seen = {"x": list(map(str, dates)), "y": base.values(trend.levels[-len(dates) :])}
    fitted = {"x": along, "y": base.values(np.geomspace(*trend.fitted, days))}
    traces = [
        {"name": _("Observed"), **seen, **dots(colour), **DECIMALS},
        {"name": _("Trend"), **fitted, **line(colour), **DECIMALS},
    ]
    return base.figure(
        traces, key, xaxis=base.dates_between(dates[0], growth.last), yaxis=level_axis()
    )
