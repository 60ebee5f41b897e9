"""The counts in hand, as a chart and as a grid that can be edited."""

from typing import Any

import dash_ag_grid as dag
from dash import dcc, html

from seirlab.components.figures.base import config
from seirlab.components.widgets.elements import Later, Static, plain
from seirlab.components.widgets.forms import form, submit
from seirlab.components.widgets.language import grid_words
from seirlab.data.spreadsheets import dataset_rows
from seirlab.models.observations.dataset import CUMULATIVE, SERIES_LABELS, Dataset
from seirlab.models.support.text import _


class _Grid(dag.AgGrid):  # type: ignore[misc]
    """The same, but its script loads when it is first drawn."""

    _namespace, _type = "seirlab_components", "Grid"


def counts_part() -> Later:
    """Its callback fills and shows it."""
    grid = _Grid(
        id="grid",
        getRowId="params.data.date",  # so that an edit keeps the scroll position
        defaultColDef={
            "wrapHeaderText": True,
            "autoHeaderHeight": True,
            "flex": 1,
            "minWidth": 110,
            "sortable": False,
            "suppressMovable": True,
        },
        dashGridOptions={
            "localeText": grid_words(),
            "rowHeight": 28,
            "headerHeight": 32,
            "stopEditingWhenCellsLoseFocus": True,
        },
        style={"height": 380},
    )
    hint = _("Double-click a count to change it. Empty means unknown.")
    adding = [submit(_("Add the next date"), "add_row"), html.Span(hint, className="notes")]
    next_row = Static(content=plain(form("data-step", adding)))
    counts = [
        # The toolbar would cover the legend. Dragging zooms in, and a double click zooms out.
        dcc.Graph(
            id="data-chart",
            config=config() | {"displayModeBar": False},
            responsive=True,
            style={"height": 420},
        ),
        html.Div([html.P(id="data-summary", className="unseen"), next_row, grid]),
    ]
    return Later(children=counts, id="data-counts", className="data-counts", hidden=True)


def grid_contents(data: Dataset) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Columns and rows. The last date has a row even while it is empty, to be filled."""
    columns: list[dict[str, Any]] = [
        {"field": "date", "headerName": _("Date"), "cellDataType": "text"}
    ]
    for name in data.series:
        label = _("{series}, total") if name in CUMULATIVE else "{series}"
        number = {"editable": True, "cellDataType": "number", "type": "numericColumn"}
        columns.append(
            {"field": name, "headerName": label.format(series=_(SERIES_LABELS[name])), **number}
        )
    _head, *filled = dataset_rows(data)
    rows = {str(row[0]): dict(zip(data.series, row[2:], strict=False)) for row in filled}
    rows.setdefault(str(data.end), {})
    return columns, [{"date": date, **rows[date]} for date in reversed(rows)]
