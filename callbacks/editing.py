"""Opening a preset or a link, and changes to the shape of the scenario."""

import dataclasses
import uuid
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, no_update, set_props

from seirlab.components.actions import (
    Action,
    edited,
    opened,
    opened_chart,
    opened_from_link,
    with_fitted_values,
    with_pins,
)
from seirlab.components.chooser import chooser
from seirlab.components.editor.applying import copied, with_edits, with_model_file
from seirlab.components.editor.choices import chosen_model
from seirlab.components.keeping import opened_saved, save_form, saved_work, started_on
from seirlab.components.layout import alert
from seirlab.components.panel import panel
from seirlab.components.touring import opened_step, tour_bar
from seirlab.components.view import View
from seirlab.components.widgets import plain
from seirlab.components.work import Workspace
from seirlab.data.storage.store import default_store
from seirlab.models.starting.rules import population_of
from seirlab.models.support.errors import InputError, SeirError
from seirlab.models.support.text import _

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


def _shown(work: Workspace, view: View | None = None, refusal: SeirError | str = "") -> Answer:
    revision = uuid.uuid4().hex
    base, moves = work.to_browser(revision)
    usual = opened(work.preset, {})[1] if work.is_preset else View()
    return {
        "base": base | {"usualView": usual.model_dump(mode="json")},
        "moves": moves,
        "view": view.model_dump(mode="json") if view else no_update,
        "undo": no_update,
        "chooser": chooser(work),
        "panel": plain([save_form(work, revision), panel(work, revision)]),
        "tour": plain(tour_bar(work)),
        "refusal": alert(str(refusal)) if refusal else None,
    }


def _tour_step(tour: str, step: str) -> Answer:
    work, view = opened_step(tour, step)
    set_props("results", {"data": {"fit": work.result}})
    return _shown(work, view)


def _follow(link: Any) -> Answer:
    if kept := link.get("kept"):
        with suppress(SeirError):  # values that no longer work give way to the address
            work = Workspace.from_browser(kept["base"] | {"undo": False}, kept["moves"])
            return _shown(work, View.parse(kept["view"]))
    query = str(link.get("query", ""))
    asked = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
    if "saved" in asked:
        work, view, result, remark = opened_saved(asked["saved"])
        set_props("results", {"data": {"fit": result}})
        return _shown(work, view, remark)
    if "tour" in asked:
        return _tour_step(asked["tour"], asked.get("step", "1"))
    if "fit" in asked:
        return _shown(*started_on(default_store().dataset(asked["fit"])[1]))
    if "unsaved" in asked:
        raise InputError(
            _("That address was of work that had not been saved. Save it to get a link.")
        )
    return _shown(*opened_from_link(query))


def _act(action: Action, state: Any) -> Answer:
    base, view = state["base"] or {}, View.parse(state["view"])
    if action.action == "open":
        return _shown(*opened(action.preset, {"tab": view.tab}))
    if action.action == "tour":
        return _tour_step(action.key, str(action.index))
    if action.action == "reset":
        work = with_edits(Workspace.from_browser(base, {}), action.edits)
        return _shown(dataclasses.replace(work, scenario=work.original, can_undo=False))
    if action.action == "undo":
        if not state["undo"]:
            raise InputError(_("There is nothing to undo."))
        # A save in between stands, so the link to it stays.
        saved = {field: base.get(field, "") for field in ("name", "version", "saved_as")}
        return _shown(Workspace.from_browser(state["undo"][0] | saved, state["undo"][1]))
    work = Workspace.from_browser(base, state["moves"], (state["results"] or {}).get("fit"))
    work = with_edits(work, action.edits)
    try:
        return _change(work, action, view, [base | {"undo": False}, state["moves"]])
    except SeirError as error:
        work = dataclasses.replace(work, name=action.name or work.name)
        return _shown(work, refusal=error)  # drawn again, so that a refused date goes back


def _change(work: Workspace, action: Action, view: View, before: Any) -> Answer:
    if action.action == "chart":
        fresh, chart = opened_chart(action.study, action.chart)
        return _shown(work if fresh.preset == work.preset else fresh, chart)
    if action.action == "model" and (data := work.scenario.data):
        counts = data.replace(population=population_of(work.scenario))
        return _shown(*started_on(counts, chosen_model(action.kind)))
    if action.action == "copy_model":
        return _shown(copied(work))
    if action.action in ("edit_model", "open_model"):
        work = with_model_file(work, action.text) if action.action == "open_model" else work
        return _shown(dataclasses.replace(work, can_undo=True)) | {"undo": before}
    if action.action in ("save", "save_copy"):
        return _shown(saved_work(work, view, action.name, as_copy=action.action == "save_copy"))
    if action.action in ("use_fit", "fit_lines"):
        return _shown(with_fitted_values(work, action, view)) | {"undo": before}
    if action.action == "end_tour":
        return _shown(dataclasses.replace(work, tour="", step=""))
    if action.action in ("pin", "unpin"):
        return _shown(with_pins(work, action))
    return _shown(edited(work, action))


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
