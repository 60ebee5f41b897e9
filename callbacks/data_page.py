"""The Data page."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update, set_props

from seirlab.components.figures.counts import dataset_figure
from seirlab.components.figures.styling import Display, styled
from seirlab.components.pages.data import help_with_files, top
from seirlab.components.pages.data.counts import grid_contents
from seirlab.components.widgets.chart_text import chart_summary
from seirlab.components.widgets.elements import plain
from seirlab.models.support.errors import SeirError
from seirlab.workflows.monitor.saved import MonitorAddress
from seirlab.workflows.uploads.drafts import DatasetDraft, stepped, with_cells


def register(app: Dash) -> None:
    @app.callback(
        Output("draft", "data"),
        Output("data-top", "content"),
        Output("data-help", "content"),
        Output("data-counts", "hidden"),
        Output("data-chart", "figure"),
        Output("data-summary", "children"),
        Output("grid", "columnDefs"),
        Output("grid", "rowData"),
        Input("data-step", "data"),
        Input("grid", "cellValueChanged"),
        State("draft", "data"),
        State("display", "data"),
        prevent_initial_call=True,
    )
    def step(asked: Any, changes: Any, held: Any, display: Any) -> tuple[Any, ...]:
        draft, refusal = DatasetDraft.parse(held or {}).replace(message=""), ""
        try:
            if ctx.triggered_id == "grid":
                draft = with_cells(draft, changes)
            else:
                draft = stepped(draft, asked)
                if asked.get("action") == "fit":
                    set_props("go", {"data": draft.fit_address})
                if asked.get("action") == "monitor" and draft.dataset:
                    set_props("go", {"data": MonitorAddress(dataset=draft.version).url()})
        except SeirError as error:
            refusal = str(error)
        data = draft.dataset
        counts: tuple[Any, ...] = (no_update,) * 4
        if data:
            figure, shown = dataset_figure(data), Display.parse(display or {}).replace(scale=1)
            counts = (styled(figure, shown), chart_summary(figure), *grid_contents(data))
        words = plain([top(draft, refusal), help_with_files(draft)])
        return draft.model_dump(mode="json"), *words, data is None, *counts

    app.clientside_callback(
        ClientsideFunction("seirlab", "follow"),
        Input("go", "data"),
        Input("draft", "data"),
        prevent_initial_call=True,
    )
