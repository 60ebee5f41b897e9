"""The panel's form for naming, saving and sharing a scenario."""

from dash import html

from seirlab.components.widgets.elements import Node, attributes, link_button
from seirlab.components.widgets.forms import form, name_box, submit
from seirlab.models.support.text import _
from seirlab.workflows.workspace import Workspace


def save_form(work: Workspace, revision: str) -> list[Node]:
    """The name and the buttons that save, and the link once there is a saved version."""
    name = name_box(work.title, _("Name of the scenario"))
    buttons = [submit(_("Save"), "save")]
    buttons += [submit(_("Save a copy"), "save_copy")] if work.version else []
    parts: list[Node] = [form("action", [name, *buttons], key=revision)]
    if work.version:
        link = html.A(f"s/{work.version}", href=f"s/{work.version}", **attributes(data_share=""))
        copies = attributes(data_copy=f"s/{work.version}", data_done=_("Copied"))
        copy = link_button(_("Copy link"), **copies)
        words = [
            html.Span(_("Saved:"), className="if-saved"),
            html.Span(_("Changed since"), className="if-changed"),
        ]
        parts.append(html.P([*words, link, copy], className="saved-link"))
    return [html.Div(parts, className="save-form")]
