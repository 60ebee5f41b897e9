"""Opening a preset or a link, and changes to the shape of the scenario."""

import uuid
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, no_update

from components.actions import Action, edited, opened, opened_chart, opened_from_link
from components.layout import alert, chooser
from components.panel import panel
from components.view import View
from components.work import Work
from models.core.errors import SeirError

_OUTPUTS = {
    "base": Output("base", "data"),
    "moves": Output("gate", "moves"),
    "view": Output("view", "data"),
    "chooser": Output("chooser", "children"),
    "panel": Output("panel", "content"),
    "refusal": Output("refusal", "content"),
}


def _shown(
    work: Work, view: View | None = None, refusal: SeirError | None = None
) -> dict[str, Any]:
    revision = uuid.uuid4().hex
    base, moves = work.to_browser(revision)
    return {
        "base": base | {"usualView": opened(work.preset, {})[1].model_dump(mode="json")},
        "moves": moves,
        "view": view.model_dump(mode="json") if view else no_update,
        "chooser": chooser(work) if view else no_update,
        "panel": panel(work, revision),
        "refusal": alert(str(refusal)) if refusal else None,
    }


def _act(action: Action, base: Any, moves: Any, view: Any) -> dict[str, Any]:
    if action.action == "open":
        return _shown(*opened(action.preset, {"tab": View.parse(view).tab}))
    if action.action == "chart":
        return _shown(*opened_chart(action.study, action.chart))
    if action.action == "reset":
        return _shown(Work.from_preset(base["preset"]))
    work = Work.from_browser(base, moves)
    try:
        return _shown(edited(work, action))
    except SeirError as error:
        return _shown(work, refusal=error)  # drawn again, so that a refused date goes back


def register(app: Dash) -> None:
    @app.callback(
        output=_OUTPUTS,
        inputs=[Input("location", "search"), Input("action", "data")],
        state=[State("base", "data"), State("gate", "moves"), State("view", "data")],
    )
    def edit(query: str | None, action: Any, base: Any, moves: Any, view: Any) -> dict[str, Any]:
        try:
            if ctx.triggered_id == "action":
                return _act(Action.parse(action), base, moves, view)
            return _shown(*opened_from_link(query or ""))
        except SeirError as error:
            if base is None:
                return _shown(*opened_from_link(""), refusal=error)
            return dict.fromkeys(_OUTPUTS, no_update) | {"refusal": alert(str(error))}

    app.clientside_callback(
        ClientsideFunction("seirlab", "openChosen"),
        Input({"open": ALL}, "value"),
        State("base", "data"),
        prevent_initial_call=True,
    )
