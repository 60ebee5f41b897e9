"""Counts from text, whichever way their decimals and thousands are marked."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import distinct, sample
from seirlab.data.reading.words import MISSING
from seirlab.models.support.errors import InputError, QuestionError
from seirlab.models.support.text import _, listed
from seirlab.models.support.value import Array

_NUMBER = re.compile(r"[-+]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{2,3}})*\{mark}\d{{3}}") for mark in ".,"
}
_SPACED = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_FOOTNOTE = re.compile(r"(?<=\d) ?[*†‡]{1,3}$")
_BELOW = re.compile(
    r"(<=|≤|<|lt|less than|fewer than|under|unter|weniger als|moins de|menos de|meno di)"
    r" ?(\d{1,9}(?:[.,]\d+)?)\*?",
    re.ASCII | re.I,
)
_RANGE = re.compile(r"\[?(\d{1,2}) ?(?:-|–|to) ?(\d{1,2})]?", re.ASCII)
# These withhold a count, but may be labels in other columns.
_CODED = re.compile(r"[sc]|(?i:n\.?p\.?|\.\.c|ds)|[†‡]")
_CLIPPED = re.compile(r"[1-9]\d?[.,]\d{1,3}")
_MANY = 8  # different counts; so many estimates would hardly all have three decimals
_WITHHELD = re.compile(r"\*+|x|\[[xcs]\]|suppressed|withheld|masked|redacted|< ?lo[dq]", re.I)
_OTHER = {".": ",", ",": "."}
LARGEST = 1e12


class Style(NamedTuple):
    """What is known of how a sheet writes its numbers."""

    decimal: str | None = None  # as the user says
    hint: str = ""  # the decimal mark that its cells show
    delimiter: str = ""


class Numbers(NamedTuple):
    """A column's numbers. A withheld one is NaN in `values`, and has bounds."""

    values: Array
    lower: Array
    upper: Array  # NaN if not withheld, and infinite if the cell does not state it


def _bare(text: str) -> str:
    if text.isdigit():
        return text
    text = _FOOTNOTE.sub("", text.removeprefix("'").removesuffix("%").strip())
    return _SPACED.sub("", text.replace("−", "-"))


def is_number(text: str) -> bool:
    """Whether the text is a number, with any usual decimal and thousands marks."""
    return bool(_NUMBER.fullmatch(_bare(text)))


def is_blank(text: str) -> bool:
    """Whether the text stands for a missing or withheld value, such as "NA" or "<5"."""
    return text.casefold() in MISSING or bool(_WITHHELD.fullmatch(text) or _BELOW.fullmatch(text))


def is_numeric(column: "pd.Series[Any]") -> bool:
    """Whether most of a sample of the column's filled cells are numbers."""
    cells = [text for text in sample(column) if not (is_blank(text) or _CODED.fullmatch(text))]
    cells = [text for text in cells if not (text[0] in "[01" and _RANGE.fullmatch(text))]
    return 2 * sum(map(is_number, cells)) > len(cells)


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The marks that these cells show to be decimal. 1.234 alone shows nothing."""
    marks = set()
    for text in (_bare(text) for text in texts if not text.isdigit()):
        found = [letter for letter in text if letter in ".,"]
        if not found or not _NUMBER.fullmatch(text) or "e" in text.lower():
            continue
        if found.count(found[-1]) > 1:
            marks.add(_OTHER[found[-1]])
        elif not _GROUPED[found[-1]].fullmatch(text):
            marks.add(found[-1])
    return marks


def _lost_zeros(texts: list[str]) -> bool:
    """Whether 1.38 stands among hundreds, as where a spreadsheet took 1.380 for a fraction."""
    marked = [text for text in texts if not text.isdigit()]
    sizes = [len(text) for text in texts if text.isdigit()]
    hundreds = max(sizes, default=0) == 3 and 2 * sizes.count(3) > len(sizes)
    return hundreds and all(map(_CLIPPED.fullmatch, marked))


def _decimal_mark(name: str, texts: list[str], style: Style, whole: bool) -> str:
    """Decide a column's decimal mark, or ask. `whole` says that it holds counts, not levels."""
    shown = decimal_marks(texts)
    if len(shown) == 1 and not (whole and _lost_zeros(texts)):
        return shown.pop()
    marked = [text for text in texts if ("." in text or "," in text) and "e" not in text.lower()]
    if not marked:
        return "."
    marks = {letter for text in marked for letter in text if letter in ".,"}
    if not shown and len(marks) == 1:
        mark, plain = marks.pop(), [text for text in texts if text.isdigit()]
        usual = style.hint or ("," if style.delimiter == ";" else ".")
        if not whole:
            if mark == usual or style.hint:
                return usual
        elif any(len(text) > 3 for text in plain):  # 1234 beside 1.234
            if mark != usual:
                return usual  # a few counts were typed with a thousands mark
            if len(marked) > len(plain):
                return mark
        elif style.hint != mark and (plain or style.hint or mark == "," != usual):
            return _OTHER[mark]  # counts are whole, and those under 1,000 have no mark
        elif style.hint != mark and style.delimiter == ";" and len(marked) >= _MANY:
            return _OTHER[mark]
    raise QuestionError(
        _("In '{column}', is the point or the comma the decimal mark? It has {cells}.").format(
            column=name, cells=listed(marked, 3)
        ),
        "decimal",
        {"point": _("The point: 1,234.5"), "comma": _("The comma: 1.234,5")},
    )


def _value(text: str, decimal: str) -> float:
    if "e" in text.lower():
        return float(text.replace(",", "."))
    whole, _mark, fraction = text.partition(decimal)
    thousands = _OTHER[decimal]
    if thousands in whole and not _GROUPED[thousands].fullmatch(whole):
        raise ValueError(text)
    return float(f"{whole.replace(thousands, '')}.{fraction}")


def _bounds(text: str, whole: bool) -> tuple[float, float] | None:
    """Those of a withheld number. The lower is NaN where the cell does not state it."""
    if below := _BELOW.fullmatch(text):
        limit = float(below[2].replace(",", "."))
        return np.nan, max(limit - (whole and below[1] not in ("<=", "≤")), 0)
    if (span := _RANGE.fullmatch(text)) and int(span[1]) < int(span[2]):
        return int(span[1]), int(span[2])
    return (np.nan, np.inf) if _WITHHELD.fullmatch(text) or _CODED.fullmatch(text) else None


def parse_numbers(name: str, column: "pd.Series[Any]", style: Style, whole: bool = True) -> Numbers:
    """Each row's number, or NaN for a blank. `whole` says that they are counts, not levels."""
    codes, cells = distinct(column)
    texts = [_bare(cell) for cell in cells]
    numbers = [text for text in texts if text.isdigit() or _NUMBER.fullmatch(text)]
    mark = {"point": ".", "comma": ","}.get(style.decimal or "")
    mark = mark or _decimal_mark(name, numbers, style, whole)
    values, lower, upper = np.full((3, len(texts)), np.nan)
    for index, text in enumerate(texts):
        try:
            if len(text) < 12 and text.isascii() and text.isdigit():  # the usual case, quickly
                values[index] = int(text)
                continue
            if _NUMBER.fullmatch(text):
                values[index] = _value(text, mark)
            elif (bounds := _bounds(text, whole)) or is_blank(text):
                lower[index], upper[index] = bounds or (np.nan, np.nan)
                continue
            if not abs(values[index]) <= LARGEST:
                raise ValueError(text)
        except ValueError:
            row = column.index[int(np.argmax(codes == index))]
            message = _(
                "Row {row}, column '{column}': '{cell}' is not a count. Correct it or leave it "
                "empty."
            )
            raise InputError(message.format(row=row, column=name, cell=cells[index][:60])) from None
    return Numbers(values[codes], lower[codes], upper[codes])
