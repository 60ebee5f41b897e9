"""How a file was read: the reader's question, and the menus that correct it."""

import uuid
from collections.abc import Mapping

from dash import html

from seirlab.components.widgets.blocks import drawn
from seirlab.components.widgets.elements import Node, attributes
from seirlab.components.widgets.forms import choice, labelled, text_box
from seirlab.data.reading.columns import ROWS
from seirlab.data.reading.encodings import ENCODINGS
from seirlab.data.reading.options import EVERY_COLUMN, NO_COLUMN
from seirlab.data.reading.reader import SheetSummary
from seirlab.models.observations.dataset import SERIES_LABELS
from seirlab.models.support.text import _, semicolons
from seirlab.workflows.content import warning_list
from seirlab.workflows.uploads.previews import Preview, Question


def question_box(question: Question) -> Node:
    """With the menu or box that answers it."""
    if not question.field:  # nothing answers it but another selection
        return html.P(question.text, className="alert", role="alert")
    answer = text_box(
        question.field, inputMode="numeric", size=14, placeholder=_("Type, then Enter")
    )
    if question.choices:
        answer = choice(question.field, {"": _("Choose…"), **question.choices})
    return html.Div(labelled(question.text, answer), className="question")


def _series_fields(sheets: tuple[SheetSummary, ...], more: bool) -> list[Node]:
    read = {name: found for sheet in sheets for name, found in sheet.series.items()}
    columns = {name: name for sheet in sheets for name in sheet.columns[:300]}
    special = {EVERY_COLUMN: _("All columns of values"), ROWS: _("Count each row as one")}
    kinds = {"new": _("new counts"), "cumulative": _("running totals")}
    fields = []
    for name, label in SERIES_LABELS.items():
        column, kind = read.get(name, (NO_COLUMN, ""))
        if (name in read or name == "confirmed") != more:
            options = {NO_COLUMN: _("Not in the file"), **columns, **special}
            how = (
                choice(
                    f"kind:{name}",
                    kinds,
                    kind,
                    **attributes(
                        aria_label=_("{series}: new or cumulative").format(series=_(label))
                    ),
                )
                if kind
                else None
            )
            fields.append(
                html.Div(
                    [labelled(_(label), choice(f"column:{name}", options, column)), how],
                    className="field-pair",
                )
            )
    return fields


def _more_fields(preview: Preview) -> list[Node]:
    """Whatever the reader may have got wrong, and every answer given so far."""
    sheet = preview.sheets[0] if preview.sheets else None
    columns = {name: name for name in sheet.columns[:300]} if sheet else {}
    dates = {name: name for name in sheet.date_columns} if sheet else {}
    fields = {
        "date_column": (_("Column of dates"), dates | columns),
        "region_column": (_("Column of regions"), {NO_COLUMN: _("No column"), **columns}),
        "sheet": (_("Sheet"), {each.sheet: each.sheet for each in preview.sheets if each.sheet}),
        "decimal": (_("Decimal mark"), {"point": _("Point"), "comma": _("Comma")}),
        "revisions": (
            _("Later reports"),
            {"replace": _("Replace the earlier count"), "add": _("Add to the earlier count")},
        ),
        "duplicates": (
            _("Repeated dates"),
            {"last": _("Keep the last"), "first": _("Keep the first"), "sum": _("Add up")},
        ),
        "encoding": (_("Encoding"), {codec: _(label) for codec, label in ENCODINGS.items()}),
    }
    shown = []
    for name, (label, options) in fields.items():
        given = preview.options.get(name, "")
        if options or given:
            shown.append(
                labelled(
                    label,
                    choice(
                        name,
                        {"": _("Automatic")}
                        | options
                        | ({given: options.get(given, given)} if given else {}),
                        given,
                    ),
                )
            )
    return shown


def _remembered(answers: Mapping[str, str]) -> str:
    text = _(
        "Your answers for an earlier file with the same columns were used again. Check that "
        "they still apply: {answers}."
    )
    names = (_(SERIES_LABELS[each]) if each in SERIES_LABELS else each for each in answers.values())
    return text.format(answers=semicolons(names))


def read_options(preview: Preview) -> html.Section:
    sheet, given = preview.sheets[0] if preview.sheets else None, preview.options
    order = (
        (sheet.date_order if sheet else "")
        or given.get("date_order")
        or given.get("week_system", "")
    )
    fields: list[Node] = []
    if order in ("iso", "mmwr"):
        weeks = {"iso": _("ISO (ending on Sunday)"), "mmwr": _("MMWR (ending on Saturday)")}
        fields.append(labelled(_("Weeks"), choice("week_system", weeks, order)))
    elif order:
        orders = {"dmy": _("Day first"), "mdy": _("Month first"), "ymd": _("Year first")}
        fields.append(labelled(_("Date order"), choice("date_order", orders, order)))
    if "year" in given:
        fields.append(labelled(_("First year"), text_box("year", given["year"], size=6)))
    fields += _series_fields(preview.sheets, more=False) if sheet else []
    more = [*(_series_fields(preview.sheets, more=True) if sheet else []), *_more_fields(preview)]
    parts: list[Node] = [
        html.H2(preview.file or _("Pasted cells")),
        html.P(preview.error, className="alert", role="alert") if preview.error else None,
        drawn(warning_list([_remembered(given)])) if preview.remembered else None,
        question_box(preview.question) if preview.question else None,
        html.Div(fields, className="form"),
        html.Details(
            [html.Summary(_("More columns and options")), html.Div(more, className="form")]
        ),
        html.Button(_("Forget my answers"), className="link-button", **attributes(data_reread=""))
        if given and not preview.is_example
        else None,
    ]
    return html.Section(parts, className="read-options", key=uuid.uuid4().hex)
