"""The editor's tables of inputs. `assets/editor.js` has the inputs themselves."""

import json
from collections.abc import Sequence
from typing import Any

from dash import html

from seirlab.components.widgets.elements import Node, attributes, button, icon, icon_button, local
from seirlab.components.widgets.forms import labelled
from seirlab.models.analysis.model_warnings import ModelWarning
from seirlab.models.observations.dataset import SERIES_LABELS, UNMODELLED
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.spec.custom import LONGEST_TEXT, MOST, name_problem
from seirlab.models.support.errors import Place
from seirlab.models.support.text import N_, _
from seirlab.workflows.editor.draft import ModelDraft, Row, Section, written

HEADINGS = {
    "name": N_("Name"),
    "label": N_("Label"),
    "role": N_("Role"),
    "value": N_("Value"),
    "start": N_("Start worked out as"),
    "stages": N_("Sub-stages"),
    "symbol": N_("Symbol"),
    "low": N_("Slider from"),
    "high": N_("Slider to"),
    "unit": N_("Unit"),
    "help": N_("Meaning"),
    "group": N_("Group"),
    "minimum": N_("Least"),
    "maximum": N_("Most"),
    "fit_with": N_("Fitted to"),
    "from": N_("From"),
    "to": N_("To"),
    "rate": N_("Rate"),
    "expression": N_("Expression"),
    "flows": N_("Flows"),
    "kind": N_("Kind"),
    "series": N_("Compared with"),
    "title": N_("Title"),
    "summary": N_("Summary"),
    "population": N_("Population N"),
}
_ROLES = {
    "susceptible": N_("Susceptible"),
    "shielded": N_("Shielded, not infected"),
    "exposed": N_("Infected: exposed, not yet a case"),
    "traced": N_("Infected: traced, not yet a case"),
    "infectious": N_("Infected: infectious case"),
    "mild": N_("Infected: mild case"),
    "isolated": N_("Infected: isolated case"),
    "critical": N_("Infected: critical case"),
    "recovered": N_("Recovered"),
    "vaccinated": N_("Vaccinated"),
    "dead": N_("Dead"),
}
_ADD: dict[Section, str] = {
    "compartments": N_("Add a compartment"),
    "parameters": N_("Add a parameter"),
    "flows": N_("Add a flow"),
    "terms": N_("Add a term"),
    "start_terms": N_("Add a part of the start"),
    "counters": N_("Add a counter"),
    "outputs": N_("Add an output"),
}


def edit(kind: str, **details: Any) -> dict[str, Any]:
    """Attributes that make a click on a button send this edit."""
    return attributes(data_edit=json.dumps({"kind": kind, **details}))


class Tables:
    """Draws a draft's inputs, each with the problem or the warnings that concern it."""

    def __init__(
        self, draft: ModelDraft, scenario: Scenario, warnings: Sequence[ModelWarning]
    ) -> None:
        self.draft, self.scenario = draft, scenario
        # Warnings are about the running model, which a draft with a problem has left behind.
        self.warnings = () if draft.problem else warnings
        first = plan_for(scenario).parameters_on(0)
        self.values = {**scenario.initial, **{name: float(each) for name, each in first.items()}}

    def table(self, section: Section, fields: Sequence[str], details: bool = False) -> html.Div:
        """`details` are further cells of rows that another table names, adds and removes."""
        head: list[Node] = [html.Th(_(HEADINGS[f]), className=f"cell-{f}") for f in fields]
        head.append(html.Td(className="cell-remove"))
        rows: list[Node] = []
        for row in self.draft.rows[section]:
            cells: list[Node] = [
                html.Th(row.name, scope="row")
                if details and field == "name"
                else html.Td(self._cell(section, row, field))
                for field in fields
            ]
            removes = edit("remove", section=section, row=row.key)
            remove = icon_button("close", _("Remove {name}").format(name=row.name), **removes)
            rows.append(html.Tr([*cells, html.Td(None if details else remove)], key=str(row.key)))
            if remarks := self._remarks_on(section, row, fields[details:]):
                rows.append(html.Tr(html.Td(remarks, colSpan=len(head)), key=f"{row.key}!"))
        body = html.Table([html.Thead(html.Tr(head)), html.Tbody(rows)]) if rows else None
        after = None if details else [self._add(section), *self.remarks((section,))]
        return html.Div([body, html.Div(after)], className=f"editor-table editor-{section}")

    def field(self, name: str) -> html.Div:
        """One of the fields of the model as a whole."""
        label, text = _(HEADINGS[name]), self.draft.about.get(name, "")
        box = self._input((name,), label, text, {"field": name})
        return html.Div([labelled(label, box), *self.remarks((name,), text)])

    def _add(self, section: Section) -> Node:
        words: list[Node] = [icon("plus"), _(_ADD[section])]
        full = len(self.draft.rows[section]) >= MOST[section]
        if full:
            words = [_("A model may have {n} of these at most.").format(n=MOST[section])]
        adds = edit("add", section=section)
        return html.Button(words, className="link-button editor-add", disabled=full, **adds)

    def _cell(self, section: Section, row: Row, field: str) -> Node:
        text, more = row[field], dict[str, Any]()
        if field == "name":
            text, more = row.cells.get("name", row.name), {"newest": row.key == self.draft.last_key}
        elif field in ("label", "symbol", "unit", "help", "group"):
            text = _(text)  # what was copied from a built-in model is translated wherever it shows
            more = {"placeholder": row.name} if field in ("label", "symbol") else {}
        elif field == "value" and row["start"]:
            text, more = "", {"disabled": True}
        elif field == "value":
            text = text or written(float(f"{self.values.get(row.was, 0):.7g}"))
            if not isinstance(self.scenario.parameters.get(row.was, 0.0), float):
                text, more = _("by schedule"), {"disabled": True}
        elif options := self._options(section, field):
            more = {"options": list((options | {text: options.get(text, text)}).items())}
        label = _("{field} of {name}").format(field=_(HEADINGS[field]), name=row.name)
        where = {"section": section, "row": row.key, "field": field}
        return self._input((section, row.name, field), label, text, where, **more)

    def _input(self, place: Place, label: str, text: str, where: Any, **more: Any) -> Node:
        problem = self.draft.problem
        if problem and problem.place[:3] == place:
            more |= {"invalid": True, "span": problem.span}
        shared = {"done": self.draft.done, "longest": LONGEST_TEXT}
        return local("Cell", value=text, label=label, where=where, **shared, **more)

    def _options(self, section: Section, field: str) -> dict[str, str]:
        if field in ("from", "to"):
            names = {row.name: row.name for row in self.draft.rows["compartments"]}
            return names | {"": _("outside")}
        if field == "role":
            roles = _ROLES if section == "compartments" else _ROLES | {"cases": N_("Cases")}
            return {role: _(label) for role, label in roles.items()}
        if field == "fit_with":
            return {"": _("nothing")} | {row.name: row.name for row in self.draft.rows["outputs"]}
        if field == "series":
            series = (name for name in SERIES_LABELS if name not in UNMODELLED)
            return {"": _("nothing")} | {name: _(SERIES_LABELS[name]) for name in series}
        return {"level": _("Level"), "cumulative": _("Total")} if field == "kind" else {}

    def _remarks_on(self, section: Section, row: Row, fields: Sequence[str]) -> list[Node]:
        if row not in self.draft.used(section) and "name" not in row.cells:
            text = _("This flow is not in the model yet. Choose its two ends and give it a rate.")
            return [html.P(text, className="editor-note")]
        places = ((section, row.name, field) for field in fields)
        return [remark for place in places for remark in self.remarks(place, row[place[2]])]

    def remarks(self, place: Place, text: str = "") -> list[Node]:
        """The problem and the warnings at this place, whose text is `text`."""
        warnings = (each.text for each in self.warnings if each.place == place)
        found: list[Node] = [html.P(words, className="editor-warning") for words in warnings]
        problem = self.draft.problem
        if not problem or problem.place[:3] != place:
            return found
        parts: list[Node] = [problem.reason]
        if problem.span:
            begin, end = problem.span
            marked: list[Node] = [text[:begin], html.Mark(text[begin:end]), text[end:]]
            parts = [html.Code(marked), *parts, self._as_parameter(place, text[begin:end])]
        return [html.P(parts, id="editor-problem", className="alert"), *found]

    def _as_parameter(self, place: Place, name: str) -> Node:
        taken = {
            row.name
            for section, rows in self.draft.rows.items()
            if section != "flows"
            for row in rows
        }
        if place[0] not in ("flows", "terms") or name_problem(name, taken):
            return None
        label = _("Add {name} as a parameter").format(name=name)
        return button(label, **edit("add", section="parameters", text=name))
