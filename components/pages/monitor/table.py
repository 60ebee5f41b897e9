"""The Monitor's table, which `assets/sortable_table.js` sorts and searches."""

import numpy as np

from seirlab.components.figures.monitor import RECENT
from seirlab.components.widgets.elements import Node, attributes, local
from seirlab.components.widgets.terms import link_beside, term_list
from seirlab.models.support.notes import Remark
from seirlab.models.support.text import _, finding_and_reason
from seirlab.models.surveillance.trend import TREND_LABELS
from seirlab.workflows.monitor.report import MonitorReport, MonitorRow
from seirlab.workflows.monitor.saved import MonitorAddress
from seirlab.workflows.monitor.summary import Column, columns

_WIDTH, _HEIGHT = 120, 28  # of a sparkline, in pixels
_FEWEST_TO_SEARCH = 12
_TERMS = ("nowcast", "interval", "intensity")  # in the cells, which have no links
_NAMES = ("region", "disease")


def _sparkline(row: MonitorRow) -> Node:
    """From zero, so that a small wobble looks small. The part that is a nowcast has its colour."""
    if row.counts is None:
        return None
    values = row.counts.values[-RECENT:]
    x = _WIDTH - np.arange(len(values))[::-1] * _WIDTH / (RECENT - 1)
    y = _HEIGHT * (1 - values / (np.nanmax(values) or 1))

    def path(part: slice, name: str) -> Node:
        known = ~np.isnan(y[part])
        moves = np.where(np.append(False, known[:-1]), "L", "M")[known]
        points = zip(moves, x[part][known], y[part][known], strict=True)
        return local(
            "Path", d="".join(f"{m}{a:.0f},{b:.1f}h0" for m, a, b in points), className=name
        )

    settled = max(len(values) - len(row.nowcast), 1)
    parts = [path(slice(settled), ""), path(slice(settled - 1, None), "nowcast")]
    parts.append(path(slice(-1, None), "latest"))
    hidden = attributes(aria_hidden="true")
    return local("Svg", className="sparkline", children=parts, **hidden)


def trend_word(row: MonitorRow) -> Node:
    """With an arrow and a colour."""
    style = f"trend trend-{row.trend.replace(' ', '-')}"
    return local("Span", children=_(TREND_LABELS[row.trend]), className=style)


def _warning_mark(row: MonitorRow) -> Node:
    """The row's warnings are read once it is opened. A mere remark gets no mark."""
    if not row.notes or isinstance(row.notes[0], Remark):
        return None
    finding, _reason = finding_and_reason(row.notes[0])
    return local("Span", children=_("Warning"), className="badge", title=finding)


def _cell(column: Column, row: MonitorRow, report: MonitorReport, link: str) -> Node:
    cell = column.cell(row, report)
    words: Node = cell.text
    if link:
        words = [local("A", children=cell.text, href=link), " ", _warning_mark(row)]
    elif column.name == "trend":
        words = trend_word(row)
    elif column.name == "signal":
        words = local("Span", children=cell.text, className="badge alarm" if row.alarm else "quiet")
    detail = local("Small", children=cell.detail) if cell.detail else None
    return local("Td", children=[words, detail], className=f"column-{column.name}")


def monitor_table(report: MonitorReport, address: MonitorAddress) -> Node:
    """The first cell of each row links to its region. Cells are dicts, as there are thousands."""
    shown = columns(report)
    at = sum(each.name in _NAMES for each in shown)  # the sparkline's place
    head = [{"name": each.name, "title": each.title, "text": each.name in _NAMES} for each in shown]
    head = [each | {"help": link_beside(str(each["title"]))} for each in head]
    head.insert(at, {"name": None, "title": _("Recent course")})
    rows = []
    for index, row in enumerate(report.rows):
        link = address.row_url(row)
        cells = [_cell(each, row, report, link * (each is shown[0])) for each in shown]
        cells.insert(at, local("Td", children=_sparkline(row), className="column-"))
        order = [each.order(row) for each in shown]
        order.insert(at, None)
        rows.append(
            {"order": order, "words": row.name, "row": local("Tr", key=index, children=cells)}
        )
    key = _(
        "≈ marks a nowcast, and a range is a 95% interval. Change compares the latest count with "
        "the one before, whereas the trend rests on the last few."
    )
    table = local(
        "SortableTable",
        head=head,
        rows=rows,
        search=_("Find a name") if len(rows) >= _FEWEST_TO_SEARCH else None,
        nothing=_("No region or disease has that in its name."),
    )
    return [local("P", children=key, className="notes"), table, term_list(_TERMS)]
