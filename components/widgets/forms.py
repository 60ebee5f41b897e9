"""The browser's own form controls, for use inside `Static`. `assets/forms.js` listens to them."""

from collections.abc import Mapping
from typing import Any

from dash import html

from seirlab.components.widgets.elements import Node, attributes, button, local


def form(store: str, children: list[Node], key: str = "", **hidden: str) -> html.Form:
    """Submitting writes its fields, and the pressed button's `action`, to the store."""
    fields = [
        local("Input", type="hidden", name=name, value=value) for name, value in hidden.items()
    ]
    return html.Form(
        [*children, *fields], className="form", key=key, **attributes(data_store=store)
    )


def submit(label: str, action: str, primary: bool = False) -> html.Button:
    """A button that submits its form with this `action`."""
    return button(label, primary, name="action", value=action)


def labelled(label: str, control: Node) -> html.Label:
    parts: list[Node] = [html.Span(label), control]
    return html.Label(parts, className="field")


def text_box(name: str, value: Any = "", **props: Any) -> Node:
    """A field of a form, which starts with `value`."""
    return local("Input", name=name, defaultValue=value, autoComplete="off", **props)


def name_box(value: str, label: str, longest: int = 200, **props: Any) -> Node:
    """The required field `name`. Only a screen reader says its `label`."""
    spoken = attributes(aria_label=label)
    return text_box("name", value, required=True, maxLength=longest, **spoken, **props)


def choice(name: str, options: Mapping[str, str], value: str = "", **props: Any) -> Node:
    """A menu in a form. `options` has the labels by value."""
    items = [html.Option(label, value=key) for key, label in options.items()]
    return local("Select", name=name, defaultValue=value, children=items, **props)


def file_button(label: str, purpose: str, accept: str) -> html.Label:
    """`purpose` says what `assets/forms.js` does with the file."""
    parts: list[Node] = [
        label,
        local("Input", type="file", accept=accept, **attributes(data_file=purpose)),
    ]
    return html.Label(parts, className="button file-button")


def notice(*children: Node) -> html.Div:
    """A message that screen readers announce."""
    return html.Div(list(children), className="notice", role="status")
