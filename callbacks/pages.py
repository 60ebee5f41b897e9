"""The Saved and Studies pages."""

from typing import Any

from dash import Dash, Input, Output, ctx

from seirlab.components.layout import alert
from seirlab.components.saved_page import saved_page
from seirlab.components.studies import studies_page
from seirlab.components.widgets import plain
from seirlab.data.scenario_files import from_json
from seirlab.data.storage.store import SavedItem, default_store
from seirlab.models.support.errors import SeirError
from seirlab.models.support.text import _


def _apply(step: dict[str, Any]) -> SavedItem | None:
    """Returns the item if it was deleted, so that the page can offer Undo."""
    store, version = default_store(), str(step.get("version"))
    match step.get("action"):
        case "delete":
            return store.delete(version)
        case "undelete":
            store.undelete(version)
        case "rename":
            store.rename(version, str(step.get("name")))
        case "duplicate":
            store.duplicate(version)
        case "import":
            kept = from_json(str(step.get("text")))
            store.save_scenario(kept.replace(name=(kept.name or str(step.get("name")))[:200]))
    return None


def _saved(step: dict[str, Any]) -> Any:
    deleted, refusal = None, ""
    try:
        deleted = _apply(step)
    except SeirError as error:
        refusal = str(error)
    try:
        return saved_page(default_store().listing(), deleted, refusal)
    except SeirError as error:
        return alert(str(error))


def register(app: Dash) -> None:
    @app.callback(
        Output("page", "content"),
        Input("route", "data"),
        Input("saved-step", "data"),
        prevent_initial_call=True,
    )
    def show(route: Any, step: Any) -> Any:
        route = route or {}
        if route.get("page") == "studies":
            return plain(studies_page())
        if route.get("page") == "saved":
            return plain(_saved(step if ctx.triggered_id == "saved-step" else {}))
        return alert(_("There is no page called '{name}'.").format(name=route.get("page")))
