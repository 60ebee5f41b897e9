"""Small building blocks. The components of our own are drawn by `assets/components.js`."""

import json
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from seirlab.components.widgets.terms import linked
from seirlab.models.support.text import _

Node = Any  # whatever Dash accepts as children


class _Local(Component):
    _namespace = "seirlab_components"
    _props: ClassVar[tuple[str, ...]] = ()

    def __init__(self, **props: Any) -> None:
        self._type = type(self).__name__
        self._prop_names = self.available_properties = ["id", "children", *self._props]
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        super().__init__(**props)


class Gate(_Local):
    """Holds slider changes, and releases the latest whenever no request is in flight."""

    _props = ("moves", "served", "notices")


class Static(_Local):
    """Draws a tree of `dash.html` elements as one component, which is many times quicker.

    With `deferred`, new content lets a chart that comes with it be painted first.
    """

    _props = ("content", "className", "deferred")


class Later(_Local):
    """A `div` whose children are not drawn until it is first shown."""

    _props = ("className", "hidden")


def local(kind: str, **props: Any) -> Node:
    """An input of `assets/inputs.js`, inside `Static`. It reports to the gate, not to Dash."""
    return {"type": kind, "props": props}


def plain(node: Node) -> Node:
    """A tree for `Static` as dicts, which spares the JSON encoder a slow pass over the answer."""
    if isinstance(node, Component):
        # `to_plotly_json` would try each of the many properties that an element may have.
        given = vars(node).items()
        props = {name: value for name, value in given if not name.startswith(("_", "available_"))}
        node = {"type": node._type, "props": props}
    if isinstance(node, dict):
        props = node["props"]
        return {"type": node["type"], "props": props | {"children": plain(props.get("children"))}}
    return [plain(child) for child in node] if isinstance(node, list | tuple) else node


def icon(name: str) -> html.Span:
    """One of the pictures of `assets/icons.css`, which screen readers skip."""
    return html.Span(className=f"icon icon-{name}", **attributes(aria_hidden="true"))


def attributes(**values: Any) -> dict[str, Any]:
    """`aria_label="…"` as the keyword `aria-label`."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def action(name: str, /, **arguments: Any) -> dict[str, Any]:
    """Attributes that make a click on an element send this action to the server."""
    return attributes(data_action=name, data_arguments=json.dumps(arguments))


def sets_view(**fields: Any) -> dict[str, Any]:
    """Attributes that make a click on an element change these fields of the view."""
    return attributes(data_view=json.dumps(fields))


def icon_button(name: str, label: str, **props: Any) -> html.Button:
    """A button that shows only an icon. `label` is its tooltip and its spoken name."""
    labelled = attributes(aria_label=label)
    return html.Button(icon(name), title=label, className="icon-button", **labelled, **props)


def table(head: Sequence[Node], rows: Iterable[Sequence[Node]], class_name: str = "") -> html.Div:
    """For use inside `Static`. Cells are plain dicts, as a long table has thousands."""

    def row(cells: Sequence[Node], kind: str) -> dict[str, Any]:
        # An empty corner is no heading, and a screen reader would announce it as one.
        items = [{"type": "Td" if c == "" else kind, "props": {"children": c}} for c in cells]
        return {"type": "Tr", "props": {"children": items}}

    body: Node = [row(cells, "Td") for cells in rows]
    header: Node = row(head, "Th")
    content = html.Table([html.Thead(header), html.Tbody(body)])
    return html.Div(content, className=f"table {class_name}", tabIndex=0)


def button(label: str, primary: bool = False, **props: Any) -> html.Button:
    return html.Button(label, className="button primary" if primary else "button", **props)


def link_button(words: Node, **props: Any) -> html.Button:
    """A button that looks like a link."""
    return html.Button(words, className="link-button", **props)


def job_button(label: str, kind: str) -> html.Button:
    """Starts one of the jobs of `workflows/jobs.py`."""
    return button(label, primary=True, **attributes(data_job=kind))


def download_button(label: str, kind: str) -> html.Button:
    """Asks for a file: one of `pages/downloads.py`, or one that a tab declares."""
    return button(label, **attributes(data_download=kind))


def lead(words: list[Node], *buttons: Node) -> html.Div:
    """The row above a chart: a paragraph, and buttons beside it."""
    return html.Div([html.P(words), *buttons], className="lead-row")


def tool_button(label: str, symbol: str, variant: Any = "default", **props: Any) -> Node:
    """A Mantine button with the icon `symbol`, for use outside `Static`."""
    return dmc.Button(label, leftSection=icon(symbol), variant=variant, size="xs", **props)


def menu(label: str, symbol: str, items: list[Any]) -> Node:
    """A button with the icon `symbol` that opens these items, for use outside `Static`."""
    # The target's wrapper carries the menu's ARIA state, so the wrapper is the button.
    wrapper: Any = {"component": "button", "className": "button menu-button"}
    target = dmc.MenuTarget([icon(symbol), label], boxWrapperProps=wrapper)
    return dmc.Menu([target, dmc.MenuDropdown(items)], shadow="md")


def job_bar(place: str = "") -> html.Div:
    """The progress of a page's job, for use outside `Static`. Its ids start with `place`."""
    bar = html.Progress(id=f"{place}job-progress", max="1", **attributes(aria_label=_("Progress")))
    cancel = tool_button(_("Cancel"), "close", id=f"{place}job-cancel")
    doing = html.Span(id=f"{place}job-doing", **attributes(data_starting=_("Starting")))
    return html.Div([bar, cancel, doing], id=f"{place}job-bar", className="job-bar")


def alert(message: str) -> html.P:
    """A paragraph that says what went wrong."""
    return html.P(message, className="alert")


def inline_alert(message: str) -> html.Span:
    """An alert within a paragraph, which screen readers announce."""
    return html.Span(message, className="alert", role="alert")


def card(title: Node, *parts: Node, **props: Any) -> html.Section:
    """A titled part of a row of `cards`."""
    return html.Section([html.H3(linked(title)), *parts], **props)
