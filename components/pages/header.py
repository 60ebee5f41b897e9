"""The bar across the top of every page, and the one that takes its place in presenter mode."""

from typing import Any

from dash import html

from seirlab.components.widgets.elements import (
    Node,
    Static,
    attributes,
    button,
    icon,
    icon_button,
    plain,
)
from seirlab.data.guided_tours import tours
from seirlab.data.settings import load_settings
from seirlab.models.support.text import N_, _

PAGES = {
    "": N_("Explore"),
    "monitor": N_("Monitor"),
    "data": N_("Data"),
    "saved": N_("Saved"),
    "studies": N_("Studies"),
}


def _presenter(command: str) -> dict[str, Any]:
    """`assets/presenter.js` carries it out."""
    return attributes(data_presenter=command)


def _theme_button() -> Node:
    return icon_button("theme", _("Light or dark"), **_presenter("theme"))


def _tours() -> html.Details:
    links = [html.A(_(tour.title), href=f"./?tour={name}") for name, tour in tours().items()]
    return html.Details([html.Summary(_("Tours")), html.Div(links)], className="tours")


def _glossary() -> html.A:
    named = {"title": _("Glossary"), **attributes(aria_label=_("Glossary"))}
    return html.A(icon("glossary"), href="./glossary", className="icon-button", **named)


def _sign_out() -> Node:
    leave = html.Button(_("Sign out"), className="present")
    return html.Form(leave, action="sign-out", method="POST") if load_settings().password else None


def header(*more: Node) -> html.Header:
    """The title, the links to the pages and the tools, with `more` among the tools."""
    pages = [
        html.A(_(title), href=f"./{path}", className="page-link") for path, title in PAGES.items()
    ]
    present = html.Button(
        [icon("present"), _("Present")], className="present", **_presenter("enter")
    )
    return html.Header(
        [
            html.Button(_("Skip to the content"), className="skip", **_presenter("skip")),
            html.H1([icon("logo"), "SEIR Lab"]),
            html.Nav(pages),
            html.Div(
                [_tours(), present, _glossary(), _theme_button(), *more, _sign_out()],
                className="header-tools",
            ),
        ],
        className="header",
    )


def presenter_bar() -> Static:
    """The buttons and the keys of presenter mode."""
    keys = _("Page Up, Page Down: step. 1–9: pick a slider. ↑ ↓: move it. R: reset. B: blank.")
    parts = [
        button(_("Choose sliders"), **_presenter("choose")),
        button(_("Full screen"), **_presenter("fullScreen")),
        _theme_button(),
        button(_("Leave"), **_presenter("leave")),
        html.Span(keys),
    ]
    bar = html.Section(parts, **attributes(aria_label=_("Present")))
    return Static(content=plain(bar), className="presenter-bar")
