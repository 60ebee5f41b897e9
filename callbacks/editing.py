"""Opening a preset or a link, and changes to the shape of the scenario."""

import uuid
from contextlib import suppress
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, no_update, set_props

from seirlab.components.pages.explore import action_notes
from seirlab.components.panel.chooser import chooser
from seirlab.components.panel.save_form import save_form
from seirlab.components.panel.sliders import panel
from seirlab.components.panel.tour_bar import tour_bar
from seirlab.components.tabs import short_view, whole_view
from seirlab.components.widgets.elements import alert, plain
from seirlab.models.support.errors import SeirError
from seirlab.models.support.text import _, sentences
from seirlab.workflows.actions import Held, Update, act, follow
from seirlab.workflows.opening import open_link, open_preset
from seirlab.workflows.workspace import Workspace

_OUTPUTS = {
    "base": Output("base", "data"),
    "moves": Output("gate", "moves"),
    "view": Output("view", "data"),
    "undo": Output("undo", "data"),
    "chooser": Output("chooser", "children"),
    "panel": Output("panel", "content"),
    "tour": Output("tour", "content"),
    "refusal": Output("refusal", "content"),
}
_STATE = {
    "base": State("base", "data"),
    "moves": State("gate", "moves"),
    "view": State("view", "data"),
    "undo": State("undo", "data"),
    "results": State("results", "data"),
}
Answer = dict[str, Any]


def _shown(update: Update) -> Answer:
    work, revision = update.work, uuid.uuid4().hex
    view = None if update.view is None else whole_view(update.view, strict=work.is_preset)
    base, moves = work.to_browser(revision)
    if update.brings_fit:
        set_props("results", {"data": {"fit": work.result}})
    usual = open_preset(work.preset)[1] if work.is_preset else {}
    return {
        "base": base | {"usualView": whole_view(usual)},
        "moves": moves,
        "view": view or no_update,
        "undo": update.undo or no_update,
        "chooser": chooser(work),
        "panel": plain([save_form(work, revision), panel(work, revision)]),
        "tour": plain(tour_bar(work)),
        "refusal": alert(update.notice) if update.notice else plain(action_notes(update)),
    }


def _followed(link: Any) -> Answer:
    if entry := link.get("kept"):  # in the history entry, for a reload or Back
        with suppress(SeirError):  # values that no longer work give way to the address
            work = Workspace.from_browser(entry["base"] | {"undo": False}, entry["moves"])
            return _shown(Update(work, entry["view"]))
    return _shown(follow(str(link.get("query", ""))))


def register(app: Dash) -> None:
    """Answers a link or an action with a new workspace and panel."""

    @app.callback(
        output=_OUTPUTS,
        inputs={"link": Input("link", "data"), "action": Input("action", "data"), "state": _STATE},
        prevent_initial_call=True,
    )
    def edit(link: Any, action: Any, state: Any) -> Answer:
        try:
            if ctx.triggered_id != "action":
                return _followed(link)
            return _shown(act(action, Held.parse(state), short_view(state["view"])))
        except SeirError as error:
            cause = str(error)
            if ctx.triggered_id != "action":
                cause = sentences([_("This link could not be opened."), cause])
            if state["base"] is None:
                return _shown(Update(*open_link(""), notice=cause))
            return dict.fromkeys(_OUTPUTS, no_update) | {"refusal": alert(cause)}

    app.clientside_callback(
        ClientsideFunction("seirlab", "openChosen"),
        Input({"open": ALL}, "value"),
        State("base", "data"),
        prevent_initial_call=True,
    )
