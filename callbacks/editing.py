"""Opening a preset or a link, and changes to the shape of the scenario."""

import uuid
from contextlib import suppress
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, no_update

from components.actions import (
    Action,
    edited,
    opened,
    opened_chart,
    opened_from_link,
    with_fitted_values,
)
from components.layout import alert, chooser
from components.panel import panel
from components.view import View
from components.widgets import plain
from components.work import Work
from models.core.errors import InputError, SeirError
from models.core.text import _

_OUTPUTS = {
    "base": Output("base", "data"),
    "moves": Output("gate", "moves"),
    "view": Output("view", "data"),
    "undo": Output("undo", "data"),
    "chooser": Output("chooser", "children"),
    "panel": Output("panel", "content"),
    "refusal": Output("refusal", "content"),
}
_STATE = {
    "base": State("base", "data"),
    "moves": State("gate", "moves"),
    "view": State("view", "data"),
    "undo": State("undo", "data"),
    "result": State("result", "data"),
}
Answer = dict[str, Any]


def _shown(work: Work, view: View | None = None, refusal: SeirError | None = None) -> Answer:
    revision = uuid.uuid4().hex
    base, moves = work.to_browser(revision)
    return {
        "base": base | {"usualView": opened(work.preset, {})[1].model_dump(mode="json")},
        "moves": moves,
        "view": view.model_dump(mode="json") if view else no_update,
        "undo": no_update,
        "chooser": chooser(work) if view else no_update,
        "panel": plain(panel(work, revision)),
        "refusal": alert(str(refusal)) if refusal else None,
    }


def _follow(link: Any) -> Answer:
    if kept := link.get("kept"):
        with suppress(SeirError):  # values that no longer work give way to the address
            work = Work.from_browser(kept["base"] | {"undo": False}, kept["moves"])
            return _shown(work, View.parse(kept["view"]))
    return _shown(*opened_from_link(str(link.get("query", ""))))


def _act(action: Action, state: Any) -> Answer:
    base, view = state["base"], View.parse(state["view"])
    if action.action == "open":
        return _shown(*opened(action.preset, {"tab": view.tab}))
    if action.action == "reset":
        return _shown(Work.from_preset(base["preset"]))
    if action.action == "undo":
        if not state["undo"]:
            raise InputError(_("There is nothing to undo."))
        return _shown(Work.from_browser(*state["undo"]))
    work = Work.from_browser(base, state["moves"], state["result"])
    if action.action == "chart":
        fresh, chart = opened_chart(action.study, action.chart)
        return _shown(work if fresh.preset == work.preset else fresh, chart)
    try:
        if action.action in ("use_fit", "fit_lines"):
            before = [base | {"undo": False}, state["moves"]]
            return _shown(with_fitted_values(work, action, view)) | {"undo": before}
        return _shown(edited(work, action))
    except SeirError as error:
        return _shown(work, refusal=error)  # drawn again, so that a refused date goes back


def register(app: Dash) -> None:
    @app.callback(
        output=_OUTPUTS,
        inputs={"link": Input("link", "data"), "action": Input("action", "data"), "state": _STATE},
        prevent_initial_call=True,
    )
    def edit(link: Any, action: Any, state: Any) -> Answer:
        try:
            return (
                _act(Action.parse(action), state) if ctx.triggered_id == "action" else _follow(link)
            )
        except SeirError as error:
            if state["base"] is None:
                return _shown(*opened_from_link(""), refusal=error)
            return dict.fromkeys(_OUTPUTS, no_update) | {"refusal": alert(str(error))}

    app.clientside_callback(
        ClientsideFunction("seirlab", "openChosen"),
        Input({"open": ALL}, "value"),
        State("base", "data"),
        prevent_initial_call=True,
    )
