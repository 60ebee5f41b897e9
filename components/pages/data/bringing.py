"""The ways to bring counts: a file, pasted cells, or one of the examples."""

import json

from dash import html

from seirlab.components.widgets.elements import Node, attributes, button, card, local
from seirlab.components.widgets.forms import file_button
from seirlab.data.example_files import EXAMPLE_FILES, ExampleFile
from seirlab.data.reading.sources import MAX_BYTES, too_large
from seirlab.models.support.text import _, titled
from seirlab.workflows.uploads.drafts import DatasetDraft

FILE_TYPES = ".csv,.tsv,.txt,.xlsx,.xls,.ods"


def drop_zone(draft: DatasetDraft) -> html.Div:
    """It also holds the messages of `assets/forms.js`."""
    paste = local(
        "Textarea",
        rows=1,
        placeholder=_("or paste cells here"),
        **attributes(aria_label=_("Paste cells"), data_paste="counts"),
    )
    parts: list[Node] = [
        html.Strong(_("Drop a file of counts here")),
        file_button(_("Choose a file"), "counts", FILE_TYPES),
        paste,
        html.A(
            _("Download an empty template"),
            href="./template.xlsx",
            download="seirlab-template.xlsx",
        ),
    ]
    if draft.table is None:
        text = _(
            "A column of dates and a column of cases are enough. The file can be CSV, TSV, xlsx, "
            "xls or ods, of up to {size} MB. From a list of people, only the counts are kept."
        )
        parts.append(html.P(text.format(size=MAX_BYTES // 10**6), className="notes"))
    unsaved = _("You have changed counts and not saved them. Discard them and open the new file?")
    limits = attributes(
        data_limit=str(MAX_BYTES),
        data_too_large=str(too_large()),
        data_unreadable=_(
            "The file has been changed, moved or locked since you chose it. Choose it again."
        ),
        data_offline=_("The server did not answer. Try again."),
        data_before_replacing=unsaved if draft.edited else "",
    )
    return html.Div(parts, className="drop-zone" if draft.table else "drop-zone roomy", **limits)


def _example(name: str, example: ExampleFile) -> html.Section:
    address, title = f"./examples/{name}.csv", _(example.title)
    kind = _("Made up") if example.made_up else _("Real counts")
    sent = attributes(
        data_example=address,
        data_name=example.file_name,
        data_answers=json.dumps(example.answers()),
        aria_label=titled(_("Try it"), title),
    )
    spoken = attributes(aria_label=titled(_("Download"), title))
    download = html.A(_("Download"), href=address, download=example.file_name, **spoken)
    badge = html.Span(kind, className="badge undefined" if example.made_up else "badge agrees")
    return card(
        [title, badge],
        html.P(_(example.summary)),
        html.Div([button(_("Try it"), **sent), download], className="form"),
    )


def examples() -> list[Node]:
    """A card for each example file."""
    hint = _("Try one with a click, or download it as a template for your own counts.")
    cards = [_example(*each) for each in EXAMPLE_FILES.items()]
    return [html.P(hint, className="notes"), html.Div(cards, className="cards examples")]
