"""Drawing the visible tab, its controls and its downloads."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, no_update
from dash.dcc.express import send_bytes
from dash.exceptions import PreventUpdate

from seirlab.components.figures.styling import Display
from seirlab.components.pages.downloads import file_for
from seirlab.components.pages.screen import failed_screen, screen
from seirlab.components.tabs import tab_controls
from seirlab.components.widgets.elements import alert
from seirlab.models.support.deadline import DOWNLOAD_SECONDS, time_limit
from seirlab.models.support.errors import SeirError
from seirlab.models.support.text import _
from seirlab.workflows.workspace import Workspace

_DRAWN = {
    "figure": Output("chart", "figure"),
    "headline": Output("headline", "content"),
    "readout": Output("readout", "content"),
    "below": Output("below", "content"),
    "problem": Output("problem", "content"),
    "served": Output("gate", "served"),
}


def register(app: Dash) -> None:
    """Redraws the tab and its controls when the work or the view changes, and serves downloads."""

    @app.callback(
        output=_DRAWN,
        inputs=[
            Input("base", "data"),
            Input("gate", "moves"),
            Input("view", "data"),
            Input("result", "data"),
            Input("display", "data"),
        ],
        prevent_initial_call=True,
    )
    def draw(base: Any, moves: Any, view: Any, result: Any, display: Any) -> dict[str, Any]:
        if base is None:
            raise PreventUpdate
        try:
            work = Workspace.from_browser(base, moves, result)
            with time_limit():
                drawn = screen(work, view, Display.parse(display or {}))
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
            with time_limit():
                return tab_controls(Workspace.from_browser(base, moves, result), view)
        except SeirError:
            raise PreventUpdate from None  # `draw` reports it

    @app.callback(
        Output("download", "data"),
        Output("refusal", "content", allow_duplicate=True),
        Input("wanted-file", "data"),
        State("base", "data"),
        State("gate", "moves"),
        State("view", "data"),
        State("result", "data"),
        State("results", "data"),
        prevent_initial_call=True,
    )
    def download(
        wanted: Any, base: Any, moves: Any, view: Any, result: Any, results: Any
    ) -> tuple[Any, Any]:
        kind = str(wanted.get("kind"))
        try:
            found = result if kind == "csv" else (results or {}).get("fit")
            work = Workspace.from_browser(base, moves, found)
            with time_limit(DOWNLOAD_SECONDS):
                name, content = file_for(kind, work, view)
        except SeirError as error:
            return no_update, alert(_("Nothing to download. {reason}").format(reason=error))
        return send_bytes(content, name), no_update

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
        ClientsideFunction("seirlab", "loadPoint"),
        Input("chart", "clickData"),
        State("chart", "figure"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("seirlab", "selectWindow"),
        Input("chart", "selectedData"),
        prevent_initial_call=True,
    )
