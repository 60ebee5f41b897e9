"""Any chart in words and as a table, for those who cannot see it or want its numbers."""

import datetime as dt
import html as markup
import math
from typing import Any

from dash import html

from seirlab.components.figures.base import Figure, Trace, date_at
from seirlab.components.widgets.elements import Node, link_button, sets_view, table
from seirlab.data.spreadsheets import Rows
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import ENGLISH, _, commas, language, sentences

_MOST_DESCRIBED, _MOST_ROWS, _MOST_COLUMNS = 8, 400, 30
_NUMBER = int | float


def _written(value: Any) -> str:
    if isinstance(value, dt.date):
        return fmt.date(value)
    if isinstance(value, int | float):
        return fmt.whole(value) if 1000 <= abs(value) < 1e10 else fmt.number(value, 4)
    return "" if value is None else str(value)


def _place(trace: Trace, index: int) -> Any:
    return date_at(trace, index) if "x0" in trace else trace["x"][index]


def _described(trace: Trace) -> str:
    if "z" in trace:
        cells = [cell for row in trace["z"] for cell in row if cell is not None] or [math.nan]
        text = _("The map runs from {low} to {high}.") if trace["type"] == "heatmap" else ""
        return text.format(low=fmt.number(min(cells)), high=fmt.number(max(cells)))
    if not trace.get("name") or trace.get("showlegend") is False or "base" in trace:
        return ""
    values = trace.get("y") or []
    if not (known := [value for value in values if isinstance(value, _NUMBER)]):
        return ""
    top = values.index(max(known))
    return _("{name}: from {first} to {last}, highest {top} ({place}).").format(
        name=markup.unescape(trace.get("meta") or trace["name"]),
        first=fmt.number(known[0]),
        last=fmt.number(known[-1]),
        top=fmt.number(values[top]),
        place=_written(_place(trace, top)) if "x0" in trace or "x" in trace else fmt.NO_VALUE,
    )


def chart_summary(figure: Figure) -> str:
    """The chart's axes, and the course of its first few series, in sentences."""
    axes = (value for name, value in figure["layout"].items() if name[1:5] == "axis")
    titles = (markup.unescape(axis.get("title", {}).get("text", "")) for axis in axes)
    named = commas(dict.fromkeys(filter(None, titles)))
    opening = _("A chart of: {axes}.").format(axes=named) if named else _("A chart.")
    series = [text for text in map(_described, figure["data"][:40]) if text]
    return sentences([opening, *series[:_MOST_DESCRIBED]])


def chart_text(figure: Figure, rows: Rows | None) -> Node:
    """The summary is always there for a screen reader, and is shown with the table of `rows`."""
    label = _("Show the chart as text and a table") if rows is None else _("Hide the table")
    switch = link_button(label, **sets_view(table=rows is None))
    summary = html.P(
        chart_summary(figure), id="chart-summary", className="notes" if rows else "unseen"
    )
    parts: list[Node] = [switch, summary]
    if rows:
        head, *body = (row[:_MOST_COLUMNS] for row in rows[: _MOST_ROWS + 1])
        if language.get() != ENGLISH:  # other names are those of the download
            usual = {"date": _("Date"), "series": _("Series"), "observed": _("Observed")}
            head = [usual.get(str(name), name) for name in head]
        parts.append(table(head, ([_written(cell) for cell in row] for row in body), "long"))
        if len(rows) > _MOST_ROWS + 1 or len(rows[0]) > _MOST_COLUMNS:
            parts.append(html.P(_("This is its beginning; Download has all."), className="notes"))
    return html.Div(parts, className="chart-text")
