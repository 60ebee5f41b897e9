"""The pages beside Explore."""

from typing import Any

from dash import Dash, Input, Output

from components.layout import alert
from components.studies import studies_page
from components.widgets import plain
from models.core.text import _


def register(app: Dash) -> None:
    @app.callback(Output("page", "content"), Input("route", "data"), prevent_initial_call=True)
    def show(route: Any) -> Any:
        if route.get("page") == "studies":
            return plain(studies_page())
        return alert(_("There is no page called '{name}'.").format(name=route.get("page")))
