"""The controls above a chart. Each sets one field of the view."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc

from seirlab.components.widgets.elements import Node, attributes
from seirlab.components.widgets.language import calendar_words
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.text import _


def _control(name: str) -> dict[str, str]:
    """Controls with this kind of id each set one field of the view."""
    return {"control": name}


def _options(choices: Mapping[str, str]) -> Any:
    return [{"value": value, "label": label} for value, label in choices.items()]


def segments(name: str, label: str, choices: Mapping[str, str], value: str) -> Node:
    """A row of buttons, one of which is chosen. `choices` has their labels by value."""
    return dmc.SegmentedControl(
        id=_control(name),
        data=_options(choices),
        value=value,
        size="xs",
        transitionDuration=0,
        **attributes(aria_label=label),
    )


def select(name: str, label: str, choices: Mapping[str, str], value: str, width: int = 180) -> Node:
    """A menu, `width` pixels wide. `choices` has the labels by value."""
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
    """A menu from which up to `most` can be chosen."""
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


def switch(name: str, label: str, checked: bool) -> Node:
    return dmc.Switch(id={"switch": name}, label=label, checked=checked, size="xs")


def date_field(name: str, label: str, value: str, first: str, last: str) -> Node:
    """A date from `first` to `last`. All three are written as YYYY-MM-DD."""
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


def day_field(name: str, label: str, scenario: Scenario, day: int) -> Node:
    """A date within the scenario's run."""
    return date_field(name, label, str(scenario.date(day)), str(scenario.start), str(scenario.end))


def log_switch(checked: bool) -> Node:
    return switch("log", _("Log scale"), checked)
