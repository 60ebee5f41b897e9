"""The plain values of `workflows/content.py` as Dash elements, for use inside `Static`."""

from collections.abc import Sequence

from dash import html

from seirlab.components.figures.compare import colour_of
from seirlab.components.widgets.elements import Node, table
from seirlab.components.widgets.terms import linked
from seirlab.models.support.text import _, finding_and_reason, sentences
from seirlab.workflows.content import Block, Bullets, Cell, Group, Heading, Table, Text, Tile


def _cell(cell: str | Cell) -> Node:
    if isinstance(cell, str):
        return cell
    words: list[Node] = [cell.text]
    if cell.curve is not None:
        colour = {"background": colour_of(cell.curve, cell.is_reference)}
        words = [html.Span(className="key", style=colour), html.B(cell.text)]
    return [*words, html.Small(cell.detail) if cell.detail else None]


def drawn_table(block: Table, buttons: Sequence[Node] = ()) -> Node:
    """`buttons` has one for each row, which goes beside the row's name."""
    rows = [[*map(_cell, row)] for row in block.rows]
    for row, button in zip(rows, buttons, strict=False):
        row[0].insert(-1, button)
    return table([*map(linked, block.head)], rows, block.style)


def _tile(tile: Tile) -> Node:
    parts = [
        html.Div(linked(tile.title), className="tile-title"),
        html.Div(tile.value, className="tile-value" + " tile-words" * tile.is_wordy),
        html.Div(tile.detail, className="tile-detail"),
    ]
    return html.Div(parts, className=f"tile tile-{tile.name}" + " caution" * tile.caution)


def _why(reason: str) -> Node:
    return html.Details([html.Summary(_("Why?")), reason], className="why") if reason else None


def explained(message: str) -> list[Node]:
    """A message's finding, with any reason behind "Why?"."""
    finding, reason = finding_and_reason(message)
    return [finding, _why(reason)]


def _folded(messages: Sequence[str]) -> Node:
    if not messages:
        return None
    label = _("1 more warning") if len(messages) == 1 else _("{count} more warnings")
    items = html.Ul([html.Li(explained(message)) for message in messages])
    return html.Details([html.Summary(label.format(count=len(messages))), items], className="more")


def _warnings(messages: Sequence[str]) -> Node:
    """The first, which is the gravest, with the others folded."""
    return html.Div([*explained(messages[0]), _folded(messages[1:])], className="warnings")


def headline_sentence(meaning: str, cautions: Sequence[str]) -> Node:
    """What a run means, and after it the first of the cautions, with the others folded."""
    if not cautions:
        return html.Div(meaning, className="sentence")
    finding, why = explained(cautions[0])
    gravest = html.Div([html.Strong(finding), why, _folded(cautions[1:])], className="cautions")
    return html.Div([meaning, " ", gravest], className="sentence")


def _paragraph(block: Text) -> Node:
    (text, reason), (caution, cause) = map(finding_and_reason, (block.text, block.caution))
    words: list[Node] = [text, " ", html.Strong(caution)] if caution else [text]
    if why := _why(sentences([cause, reason])):  # which a `p` may not hold
        return html.Div([*words, why], className=f"paragraph {block.style}")
    return html.P(words if caution else text, className=block.style)


def drawn(block: Block) -> Node:
    """One block as an element. A `Chart` gives nothing, as only reports draw those."""
    match block:
        case Text():
            return _paragraph(block)
        case Heading(text):
            return html.H3(linked(text))
        case Bullets(items, "warnings"):
            return _warnings(items)
        case Bullets(items, style):
            return html.Ul([html.Li(explained(item)) for item in items], className=style)
        case Table():
            return drawn_table(block)
        case Tile():
            return _tile(block)
        case Group(blocks, style):
            element = html.Section if "card" in style.split() else html.Div
            return element([*map(drawn, blocks)], className=style)
    return None
