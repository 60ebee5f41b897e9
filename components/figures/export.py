"""The numbers behind a chart, as CSV."""

import datetime as dt
import html
from typing import Any

from seirlab.components.figures.base import Figure, date_at
from seirlab.data.spreadsheets import Rows


def figure_rows(figure: Figure) -> Rows:
    """A column a trace if all are series by date; otherwise a row a point."""
    traces = [trace for trace in figure["data"] if trace.get("name") and trace["y"] != [None]]
    names = [html.unescape(trace.get("meta") or trace["name"]) for trace in traces]
    if traces and all("x0" in trace for trace in traces):
        by_date: dict[dt.date, list[Any]] = {}
        for column, trace in enumerate(traces):
            for day, value in enumerate(trace["y"]):
                by_date.setdefault(date_at(trace, day), [None] * len(traces))[column] = value
        return [["date", *names], *([date, *by_date[date]] for date in sorted(by_date))]
    rows: Rows = [["series", "x", "y"]]
    for name, trace in zip(names, traces, strict=True):
        points = zip(trace["x"], trace["y"], strict=True)
        rows += [[name, x, y] for x, y in points if x is not None and y is not None]
    return rows
