"""Explore's tabs. A tab is one module or package that declares a `Tab`, and is listed here."""

from typing import Any, Literal

from pydantic import Field

from seirlab.components.tabs import compare, curves, fit, forecast, model, phase, sensitivity
from seirlab.components.tabs.tab import Pane, Tab
from seirlab.components.widgets.elements import Node
from seirlab.workflows.options import Names, Options, View
from seirlab.workflows.workspace import Workspace

TABS: dict[str, Tab[Any]] = {
    "curves": curves.TAB,
    "phase": phase.TAB,
    "sensitivity": sensitivity.TAB,
    "fit": fit.TAB,
    "forecast": forecast.TAB,
    "compare": compare.TAB,
    "model": model.TAB,
}


class PageState(Options):
    """The fields of the view that belong to no tab."""

    tab: Literal[*TABS] = "curves"  # type: ignore[valid-type]
    table: bool = False  # the chart's numbers, beneath it
    sliders: Names = Field(default=(), max_length=9)  # the knobs of presenter mode


STATES: tuple[type[Options], ...] = (PageState, *(tab.state for tab in TABS.values()))


def whole_view(view: View, strict: bool = True) -> dict[str, Any]:
    """Every field, checked. Unless `strict`, a tab with a faulty field gets its defaults."""
    states = (each.parse(view) if strict else each.or_defaults(view) for each in STATES)
    return {name: v for state in states for name, v in state.model_dump(mode="json").items()}


def short_view(view: View) -> dict[str, Any]:
    """The fields that differ from their defaults, as they are stored."""
    usual = whole_view({})
    return {name: value for name, value in whole_view(view).items() if value != usual[name]}


def tab_controls(work: Workspace, view: View) -> list[Node]:
    """The controls above the chart, for the tab that the view names."""
    tab = TABS[PageState.parse(view).tab]
    return tab.controls(work, tab.state.parse(view))


def tab_pane(work: Workspace, view: View) -> Pane:
    """What the tab that the view names draws."""
    tab = TABS[PageState.parse(view).tab]
    return tab.draw(work, tab.state.parse(view))
