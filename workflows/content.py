"""Words and figures as plain values, which the dashboard and the reports each draw their own way.

Every string is text, never markup. A `style` is the name of a class in the style sheets.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from seirlab.models.support.notes import gravest_first


class Text(NamedTuple):
    """A paragraph. Its `caution` follows the text, and stands out."""

    text: str
    caution: str = ""
    style: str = ""


class Heading(NamedTuple):
    text: str


class Bullets(NamedTuple):
    items: Sequence[str]
    style: str = ""


class Cell(NamedTuple):
    """A table's cell with small print. `curve` is the index of the row's curve in a comparison.

    In a report, a `tone` of `alarm`, `caution`, `calm` or `quiet` colours the text.
    """

    text: str
    detail: str = ""
    curve: int | None = None
    is_reference: bool = False
    tone: str = ""


class Table(NamedTuple):
    """`head` has a title for each column. In a report, a shorter row's last cell spans the rest.

    `worded` lists the columns after the first that hold words, and so are not aligned as numbers.
    """

    head: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    style: str = ""
    worded: Sequence[int] = ()


class Tile(NamedTuple):
    """One headline figure."""

    name: str
    title: str
    value: str
    detail: str
    caution: bool = False

    @property
    def is_wordy(self) -> bool:
        """Whether the value needs smaller type. Chinese is twice as wide."""
        return len(self.value) + sum(letter >= "\u3000" for letter in self.value) >= 13


class Chart(NamedTuple):
    """One of a report's charts, by name. In a `gallery` it is small, and has a `title`."""

    name: str
    caption: str
    title: str = ""
    tone: str = ""  # of the caption, as for a `Cell`


class Group(NamedTuple):
    """Blocks that belong together: a `card`, a row of `cards`, the `tiles`, or a `gallery`."""

    blocks: Sequence["Block"]
    style: str


class Section(NamedTuple):
    """`kind` says beside the title what sort of numbers follow."""

    title: str
    blocks: Sequence["Block"]
    kind: str = ""


class Document(NamedTuple):
    """A whole report. Its `notice` stands out on every page, and its `lead` has no heading."""

    title: str
    byline: str
    sections: Sequence[Section]
    lead: Sequence["Block"] = ()
    notice: str = ""


Block = Text | Heading | Bullets | Table | Tile | Chart | Group | None


def note(text: str) -> Text | None:
    """Small print, or nothing if `text` is empty."""
    return Text(text, style="notes") if text else None


def warning_list(texts: Iterable[str]) -> Bullets | None:
    """Each warning once and the gravest first, since the dashboard folds the rest; or nothing."""
    items = gravest_first(texts)
    return Bullets(items, "warnings") if items else None
