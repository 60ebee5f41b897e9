"""What the table holds, and the menus that pick a region, disease or group from it."""

import uuid

from dash import html

from seirlab.components.pages.data.reading import question_box
from seirlab.components.widgets.elements import Node, table
from seirlab.components.widgets.forms import choice, form, labelled, submit, text_box
from seirlab.models.support.text import _
from seirlab.workflows.uploads.drafts import DatasetDraft


def selection(draft: DatasetDraft) -> html.Section:
    overview, asked, fields = draft.overview, draft.selection, list[Node]()
    question = overview.question
    for menu in (each for each in overview.menus if not question or each.field != question.field):
        unchosen = {} if menu.value in menu.choices else {"": _("Choose…")}
        fields.append(
            labelled(menu.label, choice(menu.field, {**unchosen, **menu.choices}, menu.value))
        )
    if overview.versions:
        day = text_box("as_of", str(asked.as_of or ""), type="date", min="1900-01-01")
        fields.append(labelled(_("As known on"), day))
    periods = {"": _("Automatic"), **{str(count): str(count) for count in range(15)}}
    given = "" if asked.incomplete is None else str(asked.incomplete)
    fields.append(labelled(_("Incomplete last periods"), choice("incomplete", periods, given)))
    head, *rows = overview.rows or [()]
    choosing: list[Node] = [
        html.P(overview.sentence, className="understood"),
        question_box(question) if question else None,
        form(
            "data-step",
            [submit(_("Or save and see them all in the Monitor"), "monitor", primary=True)],
        )
        if draft.lacks_only_a_row
        else None,
        html.Div(fields, className="form"),
    ]
    parts: list[Node] = [html.Div(choosing), table(head, rows) if rows else None]
    return html.Section(parts, className="selection", key=uuid.uuid4().hex)
