"""The Saved, Studies and Glossary pages."""

from typing import Any

from dash import Dash, Input, Output, ctx

from seirlab.components.pages.glossary import glossary_page
from seirlab.components.pages.saved import saved_page
from seirlab.components.pages.studies import studies_page
from seirlab.components.widgets.elements import alert, plain
from seirlab.data.storage.store import default_store
from seirlab.models.support.errors import SeirError
from seirlab.models.support.text import _
from seirlab.workflows.saving import manage


def _saved(step: dict[str, Any]) -> Any:
    deleted, refusal = None, ""
    try:
        deleted = manage(step)
    except SeirError as error:
        refusal = str(error)
    try:
        return saved_page(default_store().listing(), deleted, refusal)
    except SeirError as error:
        return alert(str(error))


def register(app: Dash) -> None:
    """Draws the page that the route names, after any step taken on the Saved page."""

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
        if route.get("page") == "glossary":
            return plain(glossary_page())
        if route.get("page") == "saved":
            return plain(_saved(step if ctx.triggered_id == "saved-step" else {}))
        return alert(_("There is no page called '{name}'.").format(name=route.get("page")))
