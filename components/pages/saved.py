"""The Saved page."""

import re

from dash import html

from seirlab.components.widgets.elements import Node, attributes, local, table
from seirlab.components.widgets.forms import file_button, form, name_box, notice, submit
from seirlab.data.items import SavedItem, actor
from seirlab.data.scenario_files import MAX_BYTES
from seirlab.models.observations.dataset import SERIES_LABELS
from seirlab.models.spec.model import CUSTOM_MODEL, load_model, model_names
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import N_, _


def _contents(summary: str) -> str:
    """The store keeps ids, so that a summary can be shown in any language."""
    titles = {name: load_model(name).declaration.title for name in model_names()} | SERIES_LABELS
    titles[CUSTOM_MODEL] = N_("Custom model")
    return re.sub(r"[\w-]+", lambda word: _(titles.get(word[0], "")) or word[0], summary)


def _line_up_box(saved: SavedItem) -> Node:
    label = _("Line up {name} to step through").format(name=saved.name)
    box = local(
        "Input",
        type="checkbox",
        title=label,
        **attributes(aria_label=label, data_line_up=saved.version),
    )
    return html.Span(box, className="line-up-box") if saved.kind == "scenario" else None


def _row(saved: SavedItem) -> list[Node]:
    version = saved.version
    name = name_box(saved.name, _("Name"))
    if saved.kind == "scenario":
        opens, files = f"./?saved={version}", {"json": "JSON"}
    else:
        opens, files = f"./data?dataset={version}", {"csv": "CSV", "xlsx": "Excel"}
    links: list[Node] = [
        html.A(label, href=f"./download/{version}.{kind}", download="")
        for kind, label in files.items()
    ]
    if saved.kind == "scenario":
        links.insert(0, html.A(_("Link"), href=f"s/{version}"))
    mine = actor.get().may_change(saved)
    buttons = [submit(_("Duplicate"), "duplicate")] * (not actor.get().read_only)
    buttons += [submit(_("Delete"), "delete")] * mine
    return [
        [_line_up_box(saved), html.A(_("Open"), href=opens, className="button primary")],
        form(
            "saved-step",
            [name, submit(_("Rename"), "rename")] if mine else [html.Span(saved.name)],
            key=version + saved.name,
            version=version,
        ),
        [
            _contents(saved.summary),
            html.Small(saved.owner) if saved.owner else None,
            html.Small(
                _("Saved {date}, {time} UTC").format(
                    date=fmt.date(saved.saved_at), time=f"{saved.saved_at:%H:%M}"
                )
            ),
        ],
        form("saved-step", [*links, *buttons], version=version),
    ]


def _restore(saved: SavedItem, label: str) -> html.Form:
    return form(
        "saved-step", [html.Span(saved.name), submit(label, "undelete")], version=saved.version
    )


def saved_page(
    listing: list[SavedItem], just_deleted: SavedItem | None = None, refusal: str = ""
) -> list[Node]:
    """The saved scenarios and datasets, with an offer to undo a deletion just made."""
    parts: list[Node] = [
        html.P(refusal, className="alert", role="alert") if refusal else None,
        notice(_("Deleted:"), _restore(just_deleted, _("Undo"))) if just_deleted else None,
    ]
    limit = attributes(data_limit=str(MAX_BYTES))
    importer = html.Span(file_button(_("Import a scenario file"), "scenario", ".json"), **limit)
    for kind, title, nothing in (
        (
            "scenario",
            _("Scenarios"),
            _("No scenario is saved yet. Name and save one at the top of the panel in Explore."),
        ),
        ("dataset", _("Datasets"), _("No dataset is saved yet. Upload a file on the Data page.")),
    ):
        rows = [_row(each) for each in listing if each.kind == kind and not each.deleted]
        head = [html.Span(_("Open"), className="unseen"), _("Name"), _("Contents"), _("Actions")]
        parts += [
            html.H2([title, importer if kind == "scenario" else None]),
            table(head, rows, "prose saved") if rows else html.P(nothing),
        ]
        if rows and kind == "scenario":
            start = html.A(_("Step through them"), href="./", className="button primary line-up")
            parts.append(
                html.P(
                    [_("To present scenarios, tick them in the order of your talk."), " ", start]
                )
            )
    if deleted := [_restore(each, _("Restore")) for each in listing if each.deleted]:
        summary = html.Summary(_("Deleted: {count}").format(count=len(deleted)))
        parts.append(html.Details([summary, *deleted], className="deleted"))
    return parts
