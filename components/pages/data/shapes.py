"""A picture of the shapes of table that the reader knows, as small spreadsheets."""

from dash import html

from seirlab.components.widgets.elements import Node
from seirlab.data.example_files import table_shapes
from seirlab.data.spreadsheets import Rows
from seirlab.models.support.text import _


def _sheet(title: str, rows: Rows) -> html.Figure:
    """The counts are the whole numbers, and are shaded."""
    head, *body = rows
    cells = (
        [html.Td(str(cell), className="count" * isinstance(cell, int)) for cell in row]
        for row in body
    )
    header = html.Thead(html.Tr([html.Th(name) for name in head]))
    table = html.Table([header, html.Tbody([html.Tr(row) for row in cells])])
    return html.Figure([html.Figcaption(title), table])


def shapes() -> list[Node]:
    """Each shape with its title."""
    hint = _(
        "You do not need to rearrange your file. Counts can be new cases or running totals, by "
        "day, week or month. If something is unclear, you will be asked."
    )
    sheets = [_sheet(*each) for each in table_shapes().items()]
    return [html.P(hint, className="notes"), html.Div(sheets, className="cards shapes")]
