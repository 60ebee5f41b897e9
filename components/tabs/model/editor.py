"""The Model tab's aspect "Edit"."""

from collections.abc import Sequence

from dash import html

from seirlab.components.figures.diagram import diagram_figure
from seirlab.components.tabs.model.editor_tables import HEADINGS, Tables, edit
from seirlab.components.tabs.tab import Pane
from seirlab.components.widgets.elements import (
    Node,
    action,
    attributes,
    button,
    card,
    download_button,
    lead,
    local,
)
from seirlab.components.widgets.equations import equations
from seirlab.data.model_files import MAX_BYTES
from seirlab.models.analysis.model_warnings import ModelWarning, model_warnings
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.spec.expressions import FUNCTIONS
from seirlab.models.support.text import _
from seirlab.workflows.editor.applying import draft_of
from seirlab.workflows.editor.draft import ModelDraft, Problem, Section
from seirlab.workflows.workspace import Workspace


def controls(work: Workspace) -> list[Node]:
    """Undo and the download, for a custom model only."""
    if not work.scenario.declaration:
        return []
    undo = button(_("Undo"), disabled=not work.can_undo, **action("undo"))
    return [undo, download_button(_("Download the model"), "model")]


def draw(work: Workspace) -> Pane:
    """The editor of a custom model, or the offer to copy a built-in one."""
    model = work.scenario.definition
    opener = local("ModelFile", label=_("Open a model file"), limit=MAX_BYTES)
    written = card(_("Equations"), equations(model, work.scenario.method == "daily"))
    if not model.is_custom:
        text = _(
            "You can change the compartments, parameters and flows of a copy of this model. The "
            "copy keeps your sliders, counts and measures."
        )
        copy = button(
            _("Edit a copy of this model"), primary=True, **attributes(data_copy_model="")
        )
        start = lead([text], copy, opener)
        cards = html.Div(written, className="cards")
        return Pane("flows", diagram_figure(model), details=cards, size="short", lead=start)
    draft, warnings = draft_of(work), model_warnings(solve_quickly(work.scenario))
    tables = Tables(draft, work.scenario, warnings)
    cards = html.Div(_cards(tables, written), className="cards")
    editor = local("Editor", children=cards, key=draft.token, token=draft.token, done=draft.done)
    status = html.Div(_status(draft, warnings, opener), className="editor-status")
    return Pane("flows", diagram_figure(model), details=editor, size="pinned", lead=status)


def _where(problem: Problem) -> str:
    if len(problem.place) < 3 or problem.place[2] not in HEADINGS:
        return problem.reason
    where = _("{field} of {name}").format(
        field=_(HEADINGS[problem.place[2]]), name=problem.place[1]
    )
    if not problem.span:
        return _("There is a mistake in {place}.").format(place=where)
    return _("There is a mistake in {place}, at character {n}.").format(
        place=where, n=problem.span[0] + 1
    )


def _status(draft: ModelDraft, warnings: Sequence[ModelWarning], opener: Node) -> Node:
    show = button(_("Show me"), **attributes(data_show_remark=""))
    if draft.problem:
        words = [html.Strong(_where(draft.problem)), " ", _("The last working model still runs.")]
        back = button(_("Return to that model"), **edit("revert"))
        return lead(words, show if draft.problem.place else None, back)
    if warnings:
        text = _("The model runs, but its numbers may mislead. Warnings: {count}.")
        return lead([html.Strong(text.format(count=len(warnings)))], show, opener)
    return lead([_("A change takes effect when you press Enter or leave its box.")], opener)


def _cards(tables: Tables, written: html.Section) -> list[Node]:
    model = tables.scenario.plain_model
    rates = _("A rate is the whole flow in people a day, such as 0.1 * {state}.")
    if model.in_shares:
        rates = _("A rate is the whole flow in shares a day, such as 0.1 * {state}.")
    rates = rates.format(state=model.infected[0])
    allowed = _("Use names, numbers, the population N, the day t, + - * / ^ and {functions}.")
    hint = html.P([rates, " ", allowed.format(functions=", ".join(FUNCTIONS))], className="notes")
    starts = (
        _("Values are shares on day 0.") if model.in_shares else _("Values are people on day 0.")
    )
    roles = _("Roles decide what counts as an infection, a case and a death.")
    derived = ("start",) if model.starts else ()
    flows = tables.table("flows", ("name", "from", "to", "rate"))
    people = tables.table("compartments", ("name", "label", "role", "value", *derived, "stages"))
    knobs = tables.table("parameters", ("name", "symbol", "label", "value", "low", "high", "unit"))
    note = html.P([roles, " ", starts], className="notes")
    return [
        card(_("Flows"), flows, hint),
        written,
        card(_("Compartments"), people, note, className="wide"),
        card(_("Parameters"), knobs, className="wide"),
        html.Section(_tucked_away(tables), className="wide"),
    ]


def _tucked_away(tables: Tables) -> list[Node]:
    def table(section: Section, fields: str, details: bool = False) -> Node:
        return tables.table(section, fields.split(), details)

    groups: dict[str, list[Node]] = {
        _("Title and summary"): [tables.field("title"), tables.field("summary")],
        _("Limits, meanings and fitting of the parameters"): [
            table("parameters", "name help group minimum maximum fit_with", details=True)
        ],
        _("Terms: named parts of the rates"): [table("terms", "name symbol label expression")],
        _("Population, counters and outputs, which follow your edits"): [
            tables.field("population"),
            html.H4(_("Counters: running totals of flows")),
            table("counters", "name label role flows start"),
            html.H4(_("Outputs: the curves that are drawn and fitted")),
            table("outputs", "name label expression kind role series"),
        ],
    }
    if tables.scenario.plain_model.starts:
        groups[_("Parts of the start")] = [table("start_terms", "name expression")]
    return [html.Details([html.Summary(title), *parts]) for title, parts in groups.items()]
