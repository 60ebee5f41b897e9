"""The dashboard's trees of elements as HTML or plain text. Whatever is a string stays text."""

from typing import Any

from dash import html
from markupsafe import Markup, escape

from seirlab.components.widgets import Node, plain

_ATTRIBUTES = {"className": "class", "style": "style", "role": "role"}


def _is_printed(node: dict[str, Any]) -> bool:
    """Controls mean nothing on paper."""
    return hasattr(html, node["type"]) and node["type"] not in ("Button", "Form")


def _attributes(props: dict[str, Any]) -> Markup:
    written = Markup()
    for prop, value in props.items():
        name = prop if prop.startswith(("data-", "aria-")) else _ATTRIBUTES.get(prop)
        if name and value:
            rules = (f"{key}:{each}" for key, each in value.items()) if name == "style" else ()
            written += Markup(' {}="{}"').format(name, ";".join(rules) or value)
    return written


def _html(node: Node) -> Markup:
    if isinstance(node, list):
        return Markup().join(map(_html, node))
    if not isinstance(node, dict):
        return escape("" if node is None else node)
    if not _is_printed(node):
        return Markup()
    props = node["props"]
    return Markup("<{0}{1}>{2}</{0}>").format(
        node["type"].lower(), _attributes(props), _html(props["children"])
    )


def to_html(node: Node) -> Markup:
    return _html(plain(node))


def to_text(node: Node) -> str:
    node = plain(node)
    if isinstance(node, list):
        return "".join(map(to_text, node))
    if isinstance(node, dict):
        return to_text(node["props"]["children"]) if _is_printed(node) else ""
    return "" if node is None else str(node)
