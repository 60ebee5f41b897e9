"""What the address bar, buttons and menus do to the visitor's workspace.

An action is a function, listed by name. The browser sends the name and the function's arguments,
which are checked against its type annotations. `scenario`, `work`, `view` and `listener` come from
the server.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeVar
from urllib.parse import parse_qsl

from pydantic import Field, create_model

from seirlab.data.disease_library import diseases
from seirlab.data.scenario_files import TableReference
from seirlab.models.scenario.edits import with_disease
from seirlab.models.starting.rules import population_of
from seirlab.models.support.errors import InputError, SeirError, unknown
from seirlab.models.support.text import _
from seirlab.workflows.actions.scenario_edits import SCENARIO_EDITS
from seirlab.workflows.actions.workspace_edits import UNDOABLE, WORKSPACE_EDITS
from seirlab.workflows.editor.applying import with_edits
from seirlab.workflows.editor.choices import chosen_model
from seirlab.workflows.editor.edits import Edit
from seirlab.workflows.fit.fitting import start_again, start_on
from seirlab.workflows.fit.waves import parse_window, window_of
from seirlab.workflows.groups.edits import with_groups_of
from seirlab.workflows.listener import Listener
from seirlab.workflows.opening import open_chart, open_link, open_preset, open_saved, open_tour_step
from seirlab.workflows.options import Options, View
from seirlab.workflows.uploads.drafts import parse_population
from seirlab.workflows.uploads.selecting import saved_selection
from seirlab.workflows.workspace import Opened, Workspace

Sent = Mapping[str, Any]
Result = TypeVar("Result")
_SUPPLIED = ("scenario", "work", "view", "listener")


class Held(Options):
    """What the browser holds. Each part is checked where it is used."""

    base: dict[str, Any] | None = None
    moves: Any = None
    undo: Any = None  # the base and the slider changes before the last undoable action
    results: dict[str, Any] | None = None  # of jobs, by kind


class Update(NamedTuple):
    """What the page is to show next."""

    work: Workspace
    view: View | None = None  # `None` leaves the view as it is
    notice: str = ""
    undo: Any = None  # what Undo is to return to, if that changes
    brings_fit: bool = False  # whether the workspace's result replaces the browser's fit
    notes: Sequence[str] = ()  # what was assumed, or changed on the user's behalf


class _ActionRequest(Options):
    action: str
    edits: tuple[Edit, ...] = Field(default=(), max_length=200)  # of the model; these come first


@cache
def _arguments(action: Callable[..., Any]) -> type[Options]:
    fields: dict[str, Any] = {
        name: (each.annotation, ... if each.default is each.empty else each.default)
        for name, each in inspect.signature(action).parameters.items()
        if name not in _SUPPLIED
    }
    return create_model("Arguments", __base__=Options, **fields)


def _call(action: Callable[..., Result], sent: Sent, **supplied: Any) -> Result:
    wanted = inspect.signature(action).parameters
    given = {name: value for name, value in supplied.items() if name in wanted}
    return action(**given, **dict(_arguments(action).parse(sent)))


def edited(
    work: Workspace, sent: Sent, view: View | None = None, listener: Listener | None = None
) -> Workspace:
    """The workspace after one of `SCENARIO_EDITS` or `WORKSPACE_EDITS`."""
    name = sent["action"]
    if name in SCENARIO_EDITS:
        return work.replace(scenario=_call(SCENARIO_EDITS[name], sent, scenario=work.scenario))
    if name not in WORKSPACE_EDITS:
        raise unknown(_("action"), name, [*SCENARIO_EDITS, *WORKSPACE_EDITS])
    supplied = {"work": work, "view": view or {}, "listener": listener or Listener()}
    return _call(WORKSPACE_EDITS[name], sent, **supplied)


def _open(preset: str, tab: str) -> Update:
    return Update(*open_preset(preset, {"tab": tab}))


def _tour(tour: str, step: int) -> Update:
    return Update(*open_tour_step(tour, str(step)), brings_fit=True)


def _chart(work: Workspace, study: str, chart: int) -> Update:
    fresh, view = open_chart(study, chart)
    return Update(work if fresh.preset == work.preset else fresh, view)


def _from_table(table: TableReference | None, opened: Opened) -> Update:
    work, view = opened
    return Update(work.replace(table=table), view)


def _model(work: Workspace, kind: str) -> Update:
    if (data := work.scenario.data) is None:
        return Update(work)
    counts = data.replace(population=population_of(work.scenario))
    window = window_of(work.scenario)
    fresh, view = start_on(counts, chosen_model(kind), work.scenario.disease, window)
    scenario = with_groups_of(work.scenario, fresh.scenario, listener := Listener())
    fresh = fresh.replace(scenario=scenario, origin=scenario, table=work.table)
    return Update(fresh, view, notes=listener.messages)


def _wave(work: Workspace, dates: str) -> Update:
    return _from_table(work.table, start_again(work.scenario, parse_window(dates)))


def _disease(work: Workspace, name: str) -> Update:
    if name and name not in diseases():
        raise unknown(_("disease"), name, diseases())
    scenario = with_disease(work.scenario, diseases().get(name))
    return _from_table(work.table, start_again(scenario, window_of(scenario)))


# These replace the work, and need the one in hand to do so.
_REPLACING: dict[str, Callable[..., Update]] = {
    "chart": _chart,
    "model": _model,
    "wave": _wave,
    "disease": _disease,
}


def act(sent: Sent, held: Held, view: View) -> Update:
    """A refused edit gives the workspace as it was, with the reason as the notice."""
    asked, base = _ActionRequest.parse(sent), held.base or {}
    name = asked.action
    # These work whatever state the sliders are in, so that there is always a way out.
    if name in ("open", "tour"):
        return _call(_open if name == "open" else _tour, sent)
    if name == "reset":
        work = with_edits(Workspace.from_browser(base, {}), asked.edits)
        return Update(work.replace(scenario=work.original, can_undo=False))
    if name == "undo":
        if not held.undo:
            raise InputError(_("There is nothing to undo."))
        # A save in between stands, so the link to it stays.
        saved = {field: base.get(field, "") for field in ("name", "version", "saved_as")}
        return Update(Workspace.from_browser(held.undo[0] | saved, held.undo[1]))

    work = Workspace.from_browser(base, held.moves, (held.results or {}).get("fit"))
    work, before = with_edits(work, asked.edits), [base | {"undo": False}, held.moves]
    try:
        if name in _REPLACING:
            return _call(_REPLACING[name], sent, work=work)
        after = edited(work, sent, view, listener := Listener())
        return Update(after, undo=before if name in UNDOABLE else None, notes=listener.messages)
    except SeirError as error:
        if name.startswith("save") and isinstance(typed := sent.get("name"), str):
            work = work.replace(name=typed or work.name)
        return Update(work, notice=str(error))


def follow(query: str) -> Update:
    """Whatever the query of an Explore URL asks for."""
    asked = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
    if "saved" in asked:
        return Update(*open_saved(asked["saved"]), brings_fit=True)
    if "tour" in asked:
        return Update(*open_tour_step(asked["tour"], asked.get("step", "1")), brings_fit=True)
    if "fit" in asked:
        data, disease, table = saved_selection(asked["fit"], asked.get("select"))
        data = data.replace(
            population=parse_population(asked.get("population", "")) or data.population
        )
        return _from_table(table, start_on(data, disease=disease))
    if "unsaved" in asked:
        text = _(
            "That address was for work that had not been saved. To get a link that lasts, save "
            "your work."
        )
        raise InputError(text)
    return Update(*open_link(query))
