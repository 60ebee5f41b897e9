"""Small building blocks. The components of our own are drawn by `assets/components.js`."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from seirlab.components.language import calendar_words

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
    """Holds slider moves, and releases the latest whenever no request is in flight."""

    _props = ("moves", "served", "notices")


class Static(_Local):
    """Draws a tree of `dash.html` elements as one component, which is many times quicker."""

    _props = ("content", "className")


class Later(_Local):
    """A `div` whose children are not drawn until it is first shown."""

    _props = ("className", "hidden")


def local(kind: str, **props: Any) -> Node:
    """An input of `assets/inputs.js`, inside `Static`. It reports to the gate, not to Dash."""
    return {"type": kind, "props": props}


def plain(node: Node) -> Node:
    """A tree for `Static` as dicts, which spares the JSON encoder a slow pass over the answer."""
    if isinstance(node, Component):
        node = node.to_plotly_json()
    if isinstance(node, dict):
        props = node["props"]
        return {"type": node["type"], "props": props | {"children": plain(props.get("children"))}}
    return [plain(child) for child in node] if isinstance(node, list | tuple) else node


def icon(name: str) -> html.Span:
    return html.Span(className=f"icon icon-{name}", **attributes(aria_hidden="true"))


def attributes(**values: Any) -> dict[str, Any]:
    """`aria_label="…"` as the keyword `aria-label`."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def action(name: str, **details: str) -> dict[str, Any]:
    """Attributes that make a click on an element send this action to the server."""
    return attributes(data_action=name, **{f"data_{key}": value for key, value in details.items()})


def sets_view(**fields: Any) -> dict[str, Any]:
    """Attributes that make a click on an element change these fields of the view."""
    return attributes(data_view=json.dumps(fields))


def icon_button(name: str, label: str, **props: Any) -> html.Button:
    labelled = attributes(aria_label=label)
    return html.Button(icon(name), title=label, className="icon-button", **labelled, **props)


def table(head: Sequence[Node], rows: Iterable[Sequence[Node]], class_name: str = "") -> html.Div:
    """For use inside `Static`. Cells are plain dicts, as a long table has thousands."""

    def row(cells: Sequence[Node], kind: str) -> dict[str, Any]:
        items = [{"type": kind, "props": {"children": cell}} for cell in cells]
        return {"type": "Tr", "props": {"children": items}}

    body: Node = [row(cells, "Td") for cells in rows]
    header: Node = row(head, "Th")
    content = html.Table([html.Thead(header), html.Tbody(body)])
    return html.Div(content, className=f"table {class_name}", tabIndex=0)


def _control(name: str) -> dict[str, str]:
    """Controls with this kind of id each set one field of the view."""
    return {"control": name}


def _options(choices: Mapping[str, str]) -> Any:
    return [{"value": value, "label": label} for value, label in choices.items()]


def segments(name: str, label: str, choices: Mapping[str, str], value: str) -> Node:
    return dmc.SegmentedControl(
        id=_control(name),
        data=_options(choices),
        value=value,
        size="xs",
        transitionDuration=0,
        **attributes(aria_label=label),
    )


def select(name: str, label: str, choices: Mapping[str, str], value: str, width: int = 180) -> Node:
    return dmc.Select(
        id=_control(name),
        label=label,
        data=_options(choices),
        value=value,
        allowDeselect=False,
        size="xs",
        className="inline-field",
        styles={"input": {"width": width}},
        comboboxProps={"width": max(width, 300), "position": "bottom-start"},
    )


def multi_select(
    name: str, label: str, choices: Mapping[str, str], value: Sequence[str], most: int
) -> Node:
    return dmc.MultiSelect(
        id=_control(name),
        label=label,
        data=_options(choices),
        value=list(value),
        maxValues=most,
        size="xs",
        className="inline-field",
        comboboxProps={"width": 300, "position": "bottom-start"},
    )


def number_field(
    name: str, label: str, value: float, most: float, width: int = 64, least: float = 0
) -> Node:
    """Takes decimals if `value` is a float."""
    return dmc.NumberInput(
        id=_control(name),
        label=label,
        value=value,
        min=least,
        max=most,
        allowDecimal=isinstance(value, float),
        clampBehavior="strict" if isinstance(value, int) and least <= 1 else "blur",
        debounce=False,
        hideControls=width < 60,
        size="xs",
        className="inline-field",
        styles={"input": {"width": width}},
    )


def button(label: str, primary: bool = False, **props: Any) -> html.Button:
    return html.Button(label, className="button primary" if primary else "button", **props)


def job_button(label: str, kind: str) -> html.Button:
    """Starts one of the jobs of `components/jobs.py`."""
    return button(label, primary=True, **attributes(data_job=kind))


def download_button(label: str, kind: str) -> html.Button:
    """Asks for one of the files of `components/downloads.py`."""
    return button(label, **attributes(data_download=kind))


def lead(words: list[Node], *buttons: Node) -> html.Div:
    return html.Div([html.P(words), *buttons], className="lead-row")


def switch(name: str, label: str, checked: bool) -> Node:
    return dmc.Switch(id={"switch": name}, label=label, checked=checked, size="xs")


def date_field(name: str, label: str, value: str, first: str, last: str) -> Node:
    return dmc.DatePickerInput(
        id=_control(name),
        label=label,
        value=value,
        minDate=first,
        maxDate=last,
        size="xs",
        className="inline-field",
        **calendar_words(),
    )


def tool_button(label: str, symbol: str, variant: Any = "default", **props: Any) -> Node:
    return dmc.Button(label, leftSection=icon(symbol), variant=variant, size="xs", **props)


def menu(label: str, symbol: str, items: list[Any]) -> Node:
    # The target's wrapper carries the menu's ARIA state, so the wrapper is the button.
    wrapper: Any = {"component": "button", "className": "button menu-button"}
    target = dmc.MenuTarget([icon(symbol), label], boxWrapperProps=wrapper)
    return dmc.Menu([target, dmc.MenuDropdown(items)], shadow="md")
