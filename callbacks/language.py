"""The language of each request: the one chosen in the header, or else the browser's."""

from typing import Any

from dash import Dash
from flask import Response, g, request

from seirlab.components.widgets.language import COOKIE
from seirlab.models.support.text import ENGLISH, LANGUAGES, language, language_tag


def _wanted() -> str:
    accepted = (tag for tag, quality in request.accept_languages if quality > 0)
    codes = (tag.replace("_", "-").partition("-")[0].lower() for tag in accepted)
    return next((c for c in (request.cookies.get(COOKIE, ""), *codes) if c in LANGUAGES), ENGLISH)


def _begin() -> None:
    g.language_before = language.get()
    language.set(_wanted())


def _mark(response: Response) -> Response:
    """So that no cache on the way hands one visitor's language to another."""
    if response.mimetype in ("text/html", "text/plain", "application/json"):
        response.vary.update(("Accept-Language", "Cookie"))
    return response


def _end(_error: BaseException | None) -> None:
    language.set(g.pop("language_before", language.get()))  # the thread serves others next


def register(app: Dash) -> None:
    """Sets the language for the length of each request, and names it in `<html lang>`."""
    app.server.before_request(_begin)
    app.server.after_request(_mark)
    app.server.teardown_request(_end)
    usual = app.interpolate_index

    def index(**parts: Any) -> str:
        return str(usual(**parts)).replace("<html", f'<html lang="{language_tag()}"', 1)

    app.interpolate_index = index  # type: ignore[method-assign, assignment]
