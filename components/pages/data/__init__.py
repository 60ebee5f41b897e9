"""The Data page: bring a file, confirm what was understood, edit the counts, and fit them."""

from dash import html

from seirlab.components.pages.data.bringing import drop_zone, examples
from seirlab.components.pages.data.counts import counts_part
from seirlab.components.pages.data.reading import read_options
from seirlab.components.pages.data.saving import save_form
from seirlab.components.pages.data.selection import selection
from seirlab.components.pages.data.shapes import shapes
from seirlab.components.widgets.elements import Node, Static
from seirlab.components.widgets.forms import notice
from seirlab.models.support.text import _
from seirlab.workflows.uploads.drafts import DatasetDraft


def data_page() -> html.Main:
    """The fixed parts."""
    parts = [Static(id="data-top"), counts_part(), Static(id="data-help")]
    return html.Main(parts, className="page page-data", tabIndex=-1)


def top(draft: DatasetDraft, refusal: str = "") -> list[Node]:
    """Everything above the chart."""
    return [
        drop_zone(draft),
        html.P(refusal, className="alert", role="alert") if refusal else None,
        notice(draft.message) if draft.message else None,
        read_options(draft.preview) if draft.preview else None,
        selection(draft) if draft.table else None,
        *(save_form(draft, draft.dataset) if draft.dataset else []),
    ]


def help_with_files(draft: DatasetDraft) -> list[Node]:
    """The examples and the shapes, which fold away once a file has been read."""
    parts = {
        _("Example files"): examples(),
        _("Tables that SEIR Lab can read"): shapes(),
    }
    if draft.table:
        return [html.Details([html.Summary(title), *each]) for title, each in parts.items()]
    return [html.Section([html.H2(title), *each]) for title, each in parts.items()]
