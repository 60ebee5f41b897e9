"""What a tab declares, and what it draws."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, Literal, Self, TypeVar

from dash import html

from seirlab.components.figures.base import Figure
from seirlab.components.figures.export import figure_rows
from seirlab.components.widgets.controls import day_field, segments
from seirlab.components.widgets.elements import Node, inline_alert, lead
from seirlab.data.spreadsheets import Rows
from seirlab.models.support.text import _
from seirlab.workflows.options import Options, View, pick
from seirlab.workflows.workspace import Found, Workspace, fingerprint

State = TypeVar("State", bound=Options)
File = tuple[str, bytes]  # its name and its content


@dataclass(frozen=True)
class Pane:
    """Everything of a tab that follows the sliders."""

    name: str  # for downloaded files
    figure: Figure | None = None
    notes: list[str] = field(default_factory=list)
    details: Node = None  # below the chart
    size: Literal["full", "short", "pinned", "tall", "above-table"] = "full"
    numbers: Rows | None = None  # for the CSV, where they are not simply the figure's
    lead: Node = None  # above the chart

    @classmethod
    def saying(cls, name: str, *words: Node) -> Self:
        """A pane with nothing to draw, which says why."""
        return cls(name, lead=lead(list(words)))

    def rows(self) -> Rows:
        return self.numbers or figure_rows(self.figure or {"data": []})


@dataclass(frozen=True)
class Tab(Generic[State]):
    """The fields of `state` are URL parameters. Tabs that name the same field share its value."""

    title: str
    state: type[State]
    controls: Callable[[Workspace, State], list[Node]]
    draw: Callable[[Workspace, State], Pane]
    # The kinds of job whose results it shows, each with the state in which it does. The first that
    # applies reaches `draw` as the workspace's `result`.
    results: Sequence[tuple[str, View]] = ()
    files: Mapping[str, Callable[[Workspace, State], File]] = field(default_factory=dict)


def part_switch(name: str, label: str, parts: Mapping[str, str], wanted: str) -> Node:
    """Chooses among a tab's parts, whose titles are yet to be translated."""
    return segments(
        name, label, {key: _(title) for key, title in parts.items()}, pick(wanted, parts)
    )


def job_outcome(work: Workspace, kind: type[Found]) -> tuple[Found | None, list[Node]]:
    """What the job found, if anything, and words on a failure or a result that is out of date."""
    if (found := work.found(kind)) is None:
        return None, [inline_alert(str(work.result["error"]))] if work.result else []
    fitted = getattr(found, "scenario", None)
    if fingerprint(work.scenario) in (work.result.get("basis"), fitted and fingerprint(fitted)):
        return found, []
    return found, [html.Strong(_("The sliders have moved since this was computed."))]


def of_plain_model(work: Workspace, pane: Pane) -> Pane:
    """The pane of an analysis that knows of no groups, which says so if the scenario has some."""
    if work.scenario.groups is None:
        return pane
    text = _(
        "This describes the model without groups, and without the measures that are aimed at a "
        "group or a setting. Any run that is drawn is the sum over the groups."
    )
    return replace(pane, lead=[lead([html.Strong(text)]), pane.lead])


def chosen_day(work: Workspace, on: dt.date | None) -> int:
    """The day of the run that an analysis refers to. A day-by-day run sets it."""
    if work.day is not None:
        return work.day
    return min(max(work.scenario.day(on), 0), work.scenario.days) if on else 0


def day_control(work: Workspace, on: dt.date | None) -> list[Node]:
    """Chooses `chosen_day`; nothing during a day-by-day run."""
    day = chosen_day(work, on)
    return [day_field("on", _("As on"), work.scenario, day)] if work.day is None else []
