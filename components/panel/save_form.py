"""The panel's form for naming, saving and sharing a scenario."""

from dash import html

from seirlab.components.widgets.elements import Node, attributes
from seirlab.components.widgets.forms import form, submit, text_box
from seirlab.models.support.text import _
from seirlab.workflows.workspace import Workspace


def save_form(work: Workspace, revision: str) -> list[Node]:
    name = text_box(
        "name",
        work.title,
        required=True,
        maxLength=200,
        **attributes(aria_label=_("Name of the scenario")),
    )
    buttons = [submit(_("Save"), "save")] + [submit(_("Save a copy"), "save_copy")] * bool(
        work.version
    )
    parts: list[Node] = [form("action", [name, *buttons], key=revision)]
    if work.version:
        link = html.A(f"s/{work.version}", href=f"s/{work.version}", **attributes(data_share=""))
        copy = html.Button(
            _("Copy link"),
            className="link-button",
            **attributes(data_copy=f"s/{work.version}", data_done=_("Copied")),
        )
        words = [
            html.Span(_("Saved:"), className="if-saved"),
            html.Span(_("Changed since"), className="if-changed"),
        ]
        parts.append(html.P([*words, link, copy], className="saved-link"))
    return [html.Div(parts, className="save-form")]
