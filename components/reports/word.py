"""A report as a Word file that can be edited. Its words are text, and only charts are pictures."""

import io
import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate
from typing import Any

import numpy as np
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml.shape import CT_Inline
from docx.shared import Emu, RGBColor

from seirlab.components.figures.base import Figure
from seirlab.components.figures.compare import colour_of
from seirlab.components.reports.drawing.marks import Sketch, ems
from seirlab.components.reports.drawing.png import png
from seirlab.components.reports.drawing.traces import legend
from seirlab.components.reports.paper import (
    GALLERY_COLUMNS,
    WIDTH,
    Figures,
    holds_words,
    printable,
    sketched,
)
from seirlab.components.reports.word_styles import (
    TABLE_POINTS,
    TABLE_STYLE,
    blank,
    caution_shading,
    element,
)
from seirlab.models.support.text import in_one_paragraph, semicolons, titled
from seirlab.workflows.content import (
    Block,
    Bullets,
    Cell,
    Chart,
    Document,
    Group,
    Heading,
    Table,
    Text,
    Tile,
)

_PIXEL = 9525  # in Word's English Metric Units
_STYLES = {"notes": "Note", "lead": "Lead"}
_LIST_STYLES = {"notes": "Note Bullet", "warnings": "Warning"}
_BREAK = re.compile(r"\s|(?<=[\u3000-\u9fff])")  # Chinese may break after any character
_BOLD = 1.12  # times as wide
_SHORT = 8  # rows of a table that is kept on one page


def _needs(table: Table, column: int) -> list[float]:
    """Widths in ems that keep whole a column's short words, long words, short cells, and all."""
    own = (row[column] for row in table.rows if column < len(row) - (len(row) < len(table.head)))
    cells = [Cell(cell) if isinstance(cell, str) else cell for cell in own]
    lines = [(cell.text, _BOLD if cell.tone else 1) for cell in cells]
    texts = [(table.head[column], _BOLD), *lines, *((cell.detail, 1) for cell in cells)]
    word = max(weight * ems(word) for text, weight in texts for word in _BREAK.split(text))
    line = max((weight * ems(text) for text, weight in lines), default=0)
    whole = max(weight * ems(text) for text, weight in texts)
    if not holds_words(table, column):  # a number is never broken
        return list(accumulate([max(word, line)] * 3 + [min(whole, 24)], max))
    return list(accumulate([min(word, 5.6), min(word, 10), min(line, 9), min(whole, 24)], max))


def _widths(table: Table) -> list[float]:
    """In pixels, allowing for a wider font than ours."""
    needs = np.array([_needs(table, column) for column in range(len(table.head))]).T
    padding = [
        10 + 8 * (column and holds_words(table, column)) for column in range(len(table.head))
    ]
    steps = padding + 1.08 * needs * TABLE_POINTS * 4 / 3
    widths = np.array([np.interp(WIDTH, steps.sum(axis=1), column) for column in steps.T])
    return [float(WIDTH * width / widths.sum()) for width in widths]


class _Writer:
    """python-docx would search the whole file for each style and picture, so we keep track."""

    def __init__(self, document: Document, figures: Figures) -> None:
        self.word, self.figures, self.pictures = blank(document), figures, 0
        self.style_id = cache(lambda name: self.word.styles[name].style_id)

    def run(self, paragraph: Any, text: str, style: str = "") -> Any:
        run = paragraph.add_run()
        run._r.add_t(printable(in_one_paragraph(text)))
        if style:
            run._r.style = self.style_id(style)
        return run

    def paragraph(self, style: str, text: str = "", cell: Any = None, look: str = "") -> Any:
        """At the end of the file, or of a table's `cell`. `look` is a character style."""
        paragraph = (cell or self.word).add_paragraph()
        paragraph._p.style = self.style_id(style)
        if text:
            self.run(paragraph, text, look)
        return paragraph

    def picture(self, paragraph: Any, sketch: Sketch, description: str) -> None:
        self.pictures += 1
        name, owner = f"chart{self.pictures}.png", self.word.part
        part = Part(PackURI(f"/word/media/{name}"), "image/png", png(sketch), owner.package)
        key = f"rIdChart{self.pictures}"
        owner.rels.add_relationship(RELATIONSHIP_TYPE.IMAGE, part, key)
        size = Emu(sketch.width * _PIXEL), Emu(sketch.height * _PIXEL)
        inline = CT_Inline.new_pic_inline(self.pictures, key, name, *size)
        inline.docPr.set("descr", printable(description))
        for side in "TBLR":
            inline.set(f"dist{side}", "0")
        paragraph.add_run()._r.add_drawing(inline)

    def grid(self, widths: Sequence[float], style: str = TABLE_STYLE) -> Any:
        table = self.word.add_table(0, len(widths), style)
        table.autofit = False
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Emu(round(width * _PIXEL))
        self.gap()  # or two tables would join
        return table

    def gap(self) -> None:
        self.paragraph("Gap")

    def cells(self, table: Any, count: int, is_head: bool = False) -> list[Any]:
        """The empty cells of a new row. The last takes up any columns beyond `count`."""
        row = table.add_row()
        row._tr.get_or_add_trPr().extend(map(element, ["cantSplit"] + ["tblHeader"] * is_head))
        cells = list(row.cells)
        if count < len(cells):
            cells[count - 1].width = Emu(sum(cell.width for cell in cells[count - 1 :]))
            cells[count - 1]._tc.grid_span = len(cells) - count + 1
            for cell in cells[count:]:
                row._tr.remove(cell._tc)
        for cell in cells:
            cell._tc.clear_content()
        return cells[:count]

    def cell(self, place: Any, cell: Cell, style: str) -> Any:
        paragraph = self.paragraph(style, cell=place)
        if cell.curve is not None:
            ink = colour_of(cell.curve, cell.is_reference)
            self.run(paragraph, "■ ").font.color.rgb = RGBColor.from_string(ink[1:])
        self.run(paragraph, cell.text, cell.tone.title())
        if cell.detail:
            paragraph.add_run().add_break()
            self.run(paragraph, cell.detail, "Detail")
        return paragraph

    def table(self, block: Table) -> None:
        table, columns = self.grid(_widths(block)), len(block.head)
        styles = ["Table Text" if holds_words(block, i) else "Table Number" for i in range(columns)]
        for column in range(1, columns):  # words stand clear of the numbers before them
            if styles[column - 1 : column + 1] == ["Table Number", "Table Text"]:
                styles[column] = "Table Text Indent"
        heads = self.cells(table, columns, is_head=True)
        for place, title, style in zip(heads, block.head, styles, strict=True):
            place.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
            self.paragraph(style, title, place, "Strong").paragraph_format.keep_with_next = True
        for number, row in enumerate(block.rows, 1):
            own = styles if len(row) == columns else [*styles[: len(row) - 1], "Table Text"]
            for place, cell, style in zip(self.cells(table, len(row)), row, own, strict=True):
                paragraph = self.cell(place, Cell(cell) if isinstance(cell, str) else cell, style)
                if number < len(block.rows) <= _SHORT:
                    paragraph.paragraph_format.keep_with_next = True

    def tiles(self, tiles: Sequence[Tile]) -> None:
        table = self.grid([WIDTH / len(tiles)] * len(tiles), "Normal Table")
        for place, tile in zip(self.cells(table, len(tiles)), tiles, strict=True):
            if tile.caution:
                place._tc.get_or_add_tcPr().append(caution_shading())
            self.paragraph("Table Text", tile.title, place, "Quiet")
            self.paragraph("Table Text" if tile.is_wordy else "Headline Figure", tile.value, place)
            self.paragraph("Table Text", tile.detail, place, "Detail")

    def keys(self, figures: list[Figure], cell: Any = None) -> None:
        paragraph = self.paragraph("Legend", cell=cell)
        for name, sample in legend(figures).items():
            self.picture(paragraph, sample, name)
            self.run(paragraph, f"\xa0{name}\u2003")

    def chart(self, chart: Chart) -> None:
        figure = self.figures(chart.name)
        sketch = sketched(figure, is_small=False, has_words=False)
        self.keys([figure])
        if sketch.notes:
            self.paragraph("Legend", semicolons(sketch.notes))
        paragraph = self.paragraph("Picture")
        paragraph.paragraph_format.keep_with_next = True
        self.picture(paragraph, sketch, chart.caption)
        self.paragraph("Caption", chart.caption)

    def gallery(self, charts: Sequence[Chart]) -> None:
        """The legend is the table's header row, so each page has it."""
        figures = [self.figures(chart.name) for chart in charts]
        table = self.grid([WIDTH / GALLERY_COLUMNS] * GALLERY_COLUMNS, "Chart Gallery")
        self.keys(figures, *self.cells(table, 1, is_head=True))
        for first in range(0, len(charts), GALLERY_COLUMNS):
            for index, place in enumerate(self.cells(table, GALLERY_COLUMNS), first):
                place.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
                if index >= len(charts):
                    self.paragraph("Picture", cell=place)
                    continue
                chart, sketch = charts[index], sketched(figures[index], True, has_words=False)
                self.paragraph("Chart Title", chart.title, place)
                self.paragraph("Picture", chart.caption, place, chart.tone.title() or "Quiet")
                if sketch.notes:
                    self.paragraph("Picture", semicolons(sketch.notes), place, "Detail")
                description = titled(chart.title, chart.caption)
                self.picture(self.paragraph("Picture", cell=place), sketch, description)

    def group(self, group: Group) -> None:
        if charts := [b for b in group.blocks if isinstance(b, Chart) and group.style == "gallery"]:
            self.gallery(charts)
        elif tables := [b for b in group.blocks if isinstance(b, Table) and b.style == "values"]:
            rows = [row for half in tables for row in half.rows]  # HTML has them side by side
            self.table(tables[0]._replace(rows=rows))
        elif tiles := [block for block in group.blocks if isinstance(block, Tile)]:
            self.tiles(tiles)
        else:
            self.blocks(group.blocks)

    def text(self, text: Text, introduces: bool) -> None:
        paragraph = self.paragraph(_STYLES.get(text.style, "Normal"), text.text)
        if text.caution:
            self.run(paragraph, f" {text.caution}", "Caution")
        if introduces:
            paragraph.paragraph_format.keep_with_next = True

    def blocks(self, blocks: Iterable[Block]) -> None:
        present = [block for block in blocks if block is not None]
        for block in present:
            match block:
                case Text():
                    self.text(block, introduces=block is present[0] and len(present) > 1)
                case Heading(text):
                    self.paragraph("Heading 2", text)
                case Bullets(items, style):
                    for item in items:
                        self.paragraph(_LIST_STYLES.get(style, "List Bullet"), item)
                    self.gap()
                case Table():
                    self.table(block)
                case Tile():
                    self.tiles([block])
                case Chart():
                    self.chart(block)
                case Group():
                    self.group(block)


def to_docx(document: Document, figures: Figures) -> bytes:
    """The report in Word's named styles, so that an office can give it a look of its own."""
    writer = _Writer(document, figures)
    writer.paragraph("Title", document.title)
    writer.paragraph("Subtitle", document.byline)
    writer.blocks(document.lead)
    for section in document.sections:
        heading = writer.paragraph("Heading 1", section.title)
        if section.kind:
            writer.run(heading, f"\u2003{section.kind}", "Detail")
        writer.blocks(section.blocks)
    content = io.BytesIO()
    writer.word.save(content)
    return content.getvalue()
