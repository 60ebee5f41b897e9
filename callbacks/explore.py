"""Drawing the visible tab, its controls and its downloads."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from components.keeping import as_kept
from components.layout import alert
from components.screen import failed_screen, screen
from components.tabs import TABS
from components.view import View
from components.work import Work
from data.scenario_files import to_json
from data.spreadsheets import to_csv
from models.core.errors import SeirError
from models.core.text import _

_DRAWN = {
    "figure": Output("chart", "figure"),
    "headline": Output("headline", "content"),
    "readout": Output("readout", "content"),
    "below": Output("below", "content"),
    "problem": Output("problem", "content"),
    "served": Output("gate", "served"),
}


def register(app: Dash) -> None:
    @app.callback(
        output=_DRAWN,
        inputs=[
            Input("base", "data"),
            Input("gate", "moves"),
            Input("view", "data"),
            Input("result", "data"),
        ],
        prevent_initial_call=True,
    )
    def draw(base: Any, moves: Any, view: Any, result: Any) -> dict[str, Any]:
        try:
            drawn = screen(Work.from_browser(base, moves, result), View.parse(view))
        except SeirError as error:
            drawn = failed_screen(error)
        return dict.fromkeys(_DRAWN, no_update) | drawn

    @app.callback(
        Output("controls", "children"),
        Input("base", "data"),
        Input("view", "data"),
        Input("result", "data"),
        Input("horizon", "data"),
        State("gate", "moves"),
        prevent_initial_call=True,
    )
    def controls(base: Any, view: Any, result: Any, _horizon: Any, moves: Any) -> Any:
        try:
            chosen = View.parse(view)
            return TABS[chosen.tab][1].controls(Work.from_browser(base, moves, result), chosen)
        except SeirError:
            raise PreventUpdate from None  # `draw` reports it

    @app.callback(
        Output("download", "data"),
        Output("refusal", "content", allow_duplicate=True),
        Input("download-csv", "n_clicks"),
        Input("download-scenario", "n_clicks"),
        State("base", "data"),
        State("gate", "moves"),
        State("view", "data"),
        State("result", "data"),
        State("results", "data"),
        prevent_initial_call=True,
    )
    def download(
        _numbers: Any, _file: Any, base: Any, moves: Any, view: Any, result: Any, results: Any
    ) -> tuple[Any, Any]:
        if not ctx.triggered[0]["value"]:
            raise PreventUpdate
        try:
            chosen = View.parse(view)
            if ctx.triggered_id == "download-scenario":
                work = Work.from_browser(base, moves, (results or {}).get("fit"))
                content = to_json(as_kept(work, chosen))
                return {"content": content, "filename": f"{work.file_stem}.json"}, no_update
            work = Work.from_browser(base, moves, result)
            pane = TABS[chosen.tab][1].draw(work, chosen)
        except SeirError as error:
            return no_update, alert(_("Nothing to download. {reason}").format(reason=error))
        name = f"{work.file_stem}-{pane.name}.csv"
        return {"content": to_csv(pane.rows()), "filename": name, "type": "text/csv"}, no_update

    app.clientside_callback(
        ClientsideFunction("seirlab", "readControls"),
        Input("tabs", "value"),
        Input({"control": ALL}, "value"),
        Input({"switch": ALL}, "checked"),
        State("view", "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("seirlab", "showView"),
        Input("view", "data"),
        State("tabs", "value"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("seirlab", "selectWindow"),
        Input("chart", "selectedData"),
        prevent_initial_call=True,
    )
