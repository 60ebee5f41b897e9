"""The season's course and peak, and the chances of the weeks ahead."""

import datetime as dt
from typing import Any

import numpy as np

from seirlab.components.figures import base
from seirlab.components.figures.base import Figure, dots, from_date, line
from seirlab.components.figures.forecast import (
    cutoff_rule,
    series_axis,
    series_bands,
    series_colour,
    style_of,
)
from seirlab.models.forecast.result import INNER, MEDIAN
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.support.text import _
from seirlab.models.surveillance.periods import YEAR
from seirlab.workflows.forecast.chances import Chances
from seirlab.workflows.forecast.peak import SeasonPeak
from seirlab.workflows.rounding import chance_words

_MOST_EARLIER = 5
_CHANCE_COLOURS = ("#0072B2", "#E69F00", "#D55E00")


def chances_figure(found: Chances, revision: str) -> Figure:
    """A bar for each week and event."""
    traces = [
        {
            "type": "bar",
            "name": base.text(found.labels[event]),
            "x": [str(date) for date in found.dates],
            "y": base.values(own),
            "text": [chance_words(chance) for chance in own],
            "textposition": "outside",
            "hovertemplate": "%{text}",
            "marker": {"color": colour},
        }
        for (event, own), colour in zip(found.by_event.items(), _CHANCE_COLOURS, strict=False)
    ]
    margin = dt.timedelta(4)
    ticks = {"tick0": str(found.dates[0]), "dtick": WEEK * base.DAY}
    return base.figure(
        traces,
        revision,
        xaxis=base.dates_between(found.dates[0] - margin, found.dates[-1] + margin) | ticks,
        yaxis=base.axis(_("Chance"), tickformat=".0%", range=[0, 1.1]),
    )


def _peak_marks(found: SeasonPeak) -> list[base.Trace]:
    """A diamond on a cross of the two 50% intervals."""
    made, name = found.made, _("Peak, with its 50% intervals")
    date, first, last = (str(made.date(week)) for week in made.peaks.week[[MEDIAN, *INNER]])
    height, low, high = base.values(made.peaks.height[[MEDIAN, *INNER]])
    cross = {"x": [first, last, None, date, date], "y": [height, height, None, low, high]}
    named = {"name": base.text(name), "legendgroup": "peak"}
    diamond = dots(base.INK, 10, symbol="diamond") | style_of(found.series)
    return [
        named | cross | line(base.INK, 1.5) | {"showlegend": False, "hoverinfo": "skip"},
        named | {"x": [date], "y": [height]} | diamond,
    ]


def peak_figure(found: SeasonPeak, revision: str) -> Figure:
    """This season so far and as it may go on, over the region's last seasons."""
    made, colour, season = found.made, series_colour(found.series), found.made.season
    style: dict[str, Any] = {"step": WEEK, **style_of(found.series)}
    traces, earlier = [], made.earlier[-_MOST_EARLIER:]
    for each in earlier:
        years = season.start.year - each.start.year
        first = each.dates[0] + dt.timedelta(weeks=round(years * YEAR / WEEK))
        faint: dict[str, Any] = line("#b8c0c8", 1) | {"legendgroup": "earlier", "showlegend": False}
        traces.append(from_date(first, each.label, base.values(each.values), **faint, **style))
    key = base.legend_key(_("Earlier seasons"), **line("#b8c0c8", 1), legendgroup="earlier")
    if made.course.size:
        traces += series_bands(found.series, made.date(1), made.course, False, WEEK)
    seen = base.values(season.values)
    traces += [from_date(season.dates[0], _("Observed"), seen, **dots(colour), **style)]
    tops = [made.peaks.height[INNER[1]], *(np.nanmax(each.values) for each in earlier)]
    return base.figure(
        [*traces, key, *_peak_marks(found)],
        revision,
        xaxis=base.dates_between(season.start, made.date(made.course.shape[1])),
        yaxis=series_axis(found.series, WEEK, False, range=[0, 1.25 * float(max(tops))]),
        shapes=[cutoff_rule(made.date(0))],
    )
