"""What copying, editing and opening a model do to the work in hand."""

import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from seirlab.data.model_files import from_toml
from seirlab.models.analysis.summary import summarise
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.knobs import initial_knob
from seirlab.models.scenario.remodelling import Names, remodelled
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.compiling import compiled
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.spec.custom import custom_model
from seirlab.models.spec.model import Model
from seirlab.models.support.deadline import time_limit
from seirlab.models.support.errors import ModelError, Place, SeirError
from seirlab.models.support.text import _
from seirlab.workflows.editor.draft import SECTIONS, ModelDraft, Problem, number
from seirlab.workflows.editor.edits import Edit, apply, refusal_of_name
from seirlab.workflows.workspace import OWN, Workspace

_TRIAL_SECONDS = 3


def draft_of(work: Workspace) -> ModelDraft:
    """The editor's draft, or else a fresh one of the model that runs."""
    with suppress(ValidationError):  # there is none before the first edit
        return ModelDraft.model_validate(work.model_draft)
    return ModelDraft.of(work.scenario.plain_model.declaration, work.preset)


def copied(work: Workspace) -> Workspace:
    """The same run on a copy of the model. What its source proved of it stays behind."""
    plain = work.scenario.plain_model
    title = _(plain.declaration.title)
    about: dict[str, Any] = {
        "title": _("{model}, edited").format(model=title)[:80],
        "summary": _("Your own model."),
        "source": _("Edited from the model “{model}”.").format(model=title),
    }
    model = custom_model(
        plain.declaration.replace(**about, corrections=(), lyapunov=None, criterion=None)
    )
    names = {name: name for name in (*plain.states, *plain.parameters)}
    return _on_model(work, model, names, {name: name for name in plain.outputs}, {})


def with_model_file(work: Workspace, text: str) -> Workspace:
    """The file's model with the file's values, on the dates, counts and measures in hand."""
    model = from_toml(text)
    opened = _on_model(work, model, {}, {name: name for name in model.outputs}, {})
    return opened.replace(model_draft=None)


def with_edits(work: Workspace, edits: Sequence[Edit]) -> Workspace:
    """A draft that gives no working model is kept, with its problem, beside the one that ran."""
    draft, running = draft_of(work), work.scenario.declaration
    fresh = [edit for edit in edits if edit.token == draft.token and edit.serial > draft.done]
    if running is None or not fresh:
        return work
    for edit in fresh:
        draft.done = edit.serial
        if edit.kind == "revert":
            draft = ModelDraft.of(running, draft.token, draft.done)
        else:
            with suppress(SeirError):  # the button that adds one too many is disabled
                apply(draft, edit)
    try:
        work, draft.problem = _running(work, draft), None
    except ModelError as error:
        draft.problem = Problem(reason=error.reason, place=error.place, span=error.span)
    except SeirError as error:
        draft.problem = Problem(reason=str(error))
    return work.replace(model_draft=draft.model_dump(mode="json"))


def _running(work: Workspace, draft: ModelDraft) -> Workspace:
    values: dict[str, tuple[float, Place]] = {}
    for section in SECTIONS:
        for row in draft.rows[section]:
            if "name" in row.cells:
                raise ModelError(refusal_of_name(draft, section, row), (section, row.name, "name"))
            if row["value"] and not row["start"]:
                place = (section, row.name, "value")
                knob = row.name if section == "parameters" else initial_knob(row.name)
                values[knob] = number(row["value"], place), place
    model = custom_model(draft.content(work.scenario.plain_model.declaration))
    names = draft.new_names("compartments", "counters", "parameters")
    names = {old: new for old, new in names.items() if new in (*model.states, *model.parameters)}
    work = _on_model(work, model, names, draft.new_names("outputs"), values)
    for section in SECTIONS:
        for row in draft.used(section):
            row.was = row.name
            row.cells.pop("value", None)
    return work


def _on_model(
    work: Workspace,
    model: Model,
    names: Names,
    outputs: Names,
    values: Mapping[str, tuple[float, Place]],
) -> Workspace:
    def moved(scenario: Scenario) -> Scenario:
        scenario = remodelled(scenario, model, names, outputs)
        for knob, (value, place) in values.items():
            try:
                scenario = with_values(scenario, {knob: value})
            except SeirError as error:
                raise ModelError(str(error), place) from None
        compiled(scenario.definition)  # the limit on size bounds this
        with time_limit(_TRIAL_SECONDS):
            summarise(solve_quickly(scenario))
        return scenario

    origin = scenario = moved(work.scenario)
    with suppress(SeirError):  # what "Reset all" returns to has the new model too
        origin = moved(work.original)
    if scenario.has_model_of(work.scenario) and names:
        return work.replace(scenario=scenario, origin=origin)
    # As new work, it has no part in what a fit or another job found for the model before it.
    return work.replace(
        preset=f"{OWN}{uuid.uuid4().hex}",
        scenario=scenario,
        origin=origin,
        day=None,
        result=None,
        grew_from=work.source_preset,
        name=work.name or model.declaration.title,
    )


def unused_draft(work: Workspace) -> str:
    """What every tab must say while the editor shows another model than the one that runs."""
    if not (work.model_draft and draft_of(work).problem):
        return ""
    return _("Your last edit of the model is not in use. To see why, choose Edit on the Model tab.")
