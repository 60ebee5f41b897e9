"""The plain values of `workflows/content.py` as Dash elements, for use inside `Static`."""

from collections.abc import Sequence

from dash import html

from seirlab.components.figures.compare import colour_of
from seirlab.components.widgets.elements import Node, table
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
    return table(block.head, rows, block.style)


def _tile(tile: Tile) -> Node:
    parts = [
        html.Div(tile.title, className="tile-title"),
        html.Div(tile.value, className="tile-value" + " tile-words" * tile.is_wordy),
        html.Div(tile.detail, className="tile-detail"),
    ]
    return html.Div(parts, className=f"tile tile-{tile.name}" + " caution" * tile.caution)


def drawn(block: Block) -> Node:
    """One block as an element. A `Chart` gives nothing, as only reports draw those."""
    match block:
        case Text(text, caution, style):
            return html.P([text, " ", html.Strong(caution)] if caution else text, className=style)
        case Heading(text):
            return html.H3(text)
        case Bullets(items, style):
            return html.Ul([html.Li(item) for item in items], className=style)
        case Table():
            return drawn_table(block)
        case Tile():
            return _tile(block)
        case Group(blocks, style):
            element = html.Section if "card" in style.split() else html.Div
            return element([*map(drawn, blocks)], className=style)
    return None
