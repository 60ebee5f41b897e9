"""What the panel's buttons and menus do to the work in hand."""

import dataclasses
from collections.abc import Mapping
from typing import Any, Literal
from urllib.parse import parse_qsl

from pydantic import Field, Json

from seirlab.components.editor.edits import Edit
from seirlab.components.fit_report import doubts
from seirlab.components.jobs import job_outcome
from seirlab.components.view import View
from seirlab.components.work import Workspace, fingerprint
from seirlab.data.presets import DEFAULT_PRESET, find_preset, studies
from seirlab.data.scenario_files import ComparisonScenario
from seirlab.models.analysis.summary import present_day
from seirlab.models.fitting.options import with_fit_options
from seirlab.models.fitting.rate_lines import with_rate_lines
from seirlab.models.fitting.result import Fitted
from seirlab.models.observations.dataset import Date
from seirlab.models.planning.comparison import MAX_COMPARED
from seirlab.models.scenario import edits, measure_edits
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Value


class Action(Value):
    action: Literal[
        "open",
        "chart",
        "reset",
        "add",
        "remove",
        "move",
        "schedule",
        "method",
        "undo_change",
        "start_run",
        "reset_run",
        "end_run",
        "add_backlog",
        "backlog",
        "fit_lines",
        "use_fit",
        "undo",
        "save",
        "save_copy",
        "model",
        "add_measure",
        "remove_measure",
        "name_measure",
        "start_measure",
        "end_measure",
        "capacity",
        "start",
        "set",
        "pin",
        "unpin",
        "copy_model",
        "edit_model",
        "open_model",
        "tour",
        "end_tour",
    ]
    preset: str = ""
    study: str = ""
    chart: int = 0
    parameter: str = ""
    period: Date | None = None
    to: Date | None = None
    kind: str = ""
    method: str = ""
    knob: str = ""
    day: int = 0
    index: int = 0
    size: float | None = None
    name: str = ""
    key: str = ""  # of a measure, or the output that a capacity is for
    values: Json[dict[str, float]] | None = None  # by knob
    first: bool = False  # the fit that started new work: there is nothing before it to return to
    edits: tuple[Edit, ...] = Field(default=(), max_length=200)  # of the model; these come first
    text: str = ""  # of a model file
    serial: float = 0  # makes a repeated click a new value


def opened(preset: str, settings: Mapping[str, Any]) -> tuple[Workspace, View]:
    """A preset in its usual view, with `settings` laid over that."""
    study, chosen = find_preset(preset)
    return Workspace.from_preset(preset), View.parse({**study.view, **chosen.view, **settings})


def opened_from_link(query: str) -> tuple[Workspace, View]:
    given = dict(parse_qsl(query.removeprefix("?")))
    settings = {name: value for name, value in given.items() if name in View.model_fields}
    return opened(given.get("preset", DEFAULT_PRESET), settings)


def opened_chart(study: str, index: int) -> tuple[Workspace, View]:
    charts = studies()[study].charts if study in studies() else ()
    if not 0 <= index < len(charts):
        raise InputError(_("There is no such chart."))
    return opened(f"{study}/{charts[index].preset}", charts[index].view)


def with_fitted_values(work: Workspace, action: Action, view: View) -> Workspace:
    """The two actions that can be undone."""
    scenario = work.scenario
    if action.action == "fit_lines":
        last = with_fit_options(scenario, view.choices(), view.own).fit
        assert last is not None
        scenario = with_rate_lines(scenario, last.targets[0].end)
        return dataclasses.replace(work, scenario=scenario, can_undo=True)
    found, _status = job_outcome(work, Fitted)
    if found is None:
        raise InputError(_("There is no fit to use."))
    scenario = found.scenario.replace(
        days=max(scenario.days, found.scenario.days), capacity=scenario.capacity
    )
    # Work of the user's own has no preset to return to; its latest fit takes that place.
    origin = None if work.is_preset else scenario
    fitted = fingerprint(scenario)
    return dataclasses.replace(
        work,
        scenario=scenario,
        day=None,
        origin=origin,
        fitted=fitted,
        doubts=doubts(found),
        can_undo=not action.first,
    )


def with_pins(work: Workspace, action: Action) -> Workspace:
    pinned = [
        pin
        for index, pin in enumerate(work.pinned)
        if action.action == "pin" or index != action.index
    ]
    if action.action == "pin":
        pinned.append(
            ComparisonScenario.of(work.scenario, action.name.strip() or str(len(pinned) + 1))
        )
    if len(pinned) >= MAX_COMPARED:
        raise InputError(
            _("Up to {n} scenarios can be compared. Remove one.").format(n=MAX_COMPARED)
        )
    return dataclasses.replace(work, pinned=tuple(pinned))


def _planned(scenario: Scenario, action: Action) -> Scenario:
    key = action.key
    match action.action:
        case "add_measure":
            start = scenario.date(min(present_day(scenario) + 1, scenario.days))
            return measure_edits.with_measure(scenario, action.kind, start)
        case "remove_measure":
            return measure_edits.without_measures(scenario, [key])
        case "name_measure":
            return measure_edits.with_measure_changed(scenario, key, name=action.name.strip())
        case "start_measure":
            return measure_edits.with_measure_changed(scenario, key, start=action.to)
        case "end_measure":
            return measure_edits.with_measure_changed(scenario, key, end=action.to)
        case "capacity":
            if (action.size or 0) < 0:
                raise InputError(_("A capacity cannot be negative. Enter 0 for none."))
            sizes = {**scenario.capacity, key: action.size}
            return scenario.replace(capacity={name: size for name, size in sizes.items() if size})
        case "start":
            return scenario.replace(start=action.to)
        case "set":
            return edits.with_values(scenario, action.values or {})
    return scenario


def edited(work: Workspace, action: Action) -> Workspace:
    scenario, day, name = _planned(work.scenario, action), work.day, action.parameter
    match action:
        case Action(action="add"):
            scenario = edits.with_period_added(scenario, name)
        case Action(action="remove", period=period) if period:
            scenario = edits.with_period_removed(scenario, name, period)
        case Action(action="move", period=period, to=to) if period and to:
            scenario = edits.with_period_moved(scenario, name, period, to)
        case Action(action="schedule"):
            scenario = edits.with_schedule_kind(scenario, name, action.kind)
        case Action(action="method"):
            scenario = scenario.replace(method=action.method)
        case Action(action="undo_change"):
            kept = (c for c in scenario.changes if (c.knob, c.day) != (action.knob, action.day))
            scenario = scenario.replace(changes=tuple(kept))
        case Action(action="add_backlog"):
            scenario = edits.with_backlog_added(scenario)
        case Action(action="backlog"):
            scenario = edits.with_backlog_changed(scenario, action.index, action.to, action.size)
        case Action(action="start_run"):
            day = 0
        case Action(action="reset_run"):
            scenario, day = scenario.replace(changes=()), 0
        case Action(action="end_run"):
            day = None
    return dataclasses.replace(work, scenario=scenario, day=day)
