"""What a tab shows, and the day that its analysis refers to."""

from dataclasses import dataclass, field
from typing import Literal

from seirlab.components.export import figure_rows
from seirlab.components.figures.base import Figure
from seirlab.components.view import View
from seirlab.components.widgets import Node, date_field
from seirlab.components.work import Workspace
from seirlab.data.spreadsheets import Rows
from seirlab.models.support.text import _


@dataclass(frozen=True)
class Pane:
    name: str  # for downloaded files
    figure: Figure | None = None
    notes: list[str] = field(default_factory=list)
    details: Node = None
    size: Literal["full", "short", "tall"] = "full"
    numbers: Rows | None = None  # for the CSV, where they are not simply the figure's
    lead: Node = None  # above the chart

    def rows(self) -> Rows:
        return self.numbers or figure_rows(self.figure or {"data": []})


def chosen_day(work: Workspace, view: View) -> int:
    if work.day is not None:
        return work.day
    return min(max(work.scenario.day(view.on), 0), work.scenario.days) if view.on else 0


def day_control(work: Workspace, view: View) -> list[Node]:
    if work.day is not None:  # the day-by-day run sets the day
        return []
    scenario = work.scenario
    shown = scenario.date(chosen_day(work, view))
    return [date_field("on", _("As on"), str(shown), str(scenario.start), str(scenario.end))]
