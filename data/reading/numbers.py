"""Counts from text, whichever way their decimals and thousands are marked."""

import re
from collections.abc import Iterable
from typing import Any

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
_WITHHELD = re.compile(r"[<≤]=? ?\d+|\*+|[xX]")
_OTHER = {".": ",", ",": "."}
LARGEST = 1e12


def _bare(text: str) -> str:
    return text if text.isdigit() else _SPACED.sub("", text.removeprefix("'").replace("−", "-"))


def is_number(text: str) -> bool:
    """Whether the text is a number, with any usual decimal and thousands marks."""
    return bool(_NUMBER.fullmatch(_bare(text)))


def is_blank(text: str) -> bool:
    """Whether the text stands for a missing or withheld value, such as "NA" or "<5"."""
    return text.casefold() in MISSING or bool(_WITHHELD.fullmatch(text))


def is_numeric(column: "pd.Series[Any]") -> bool:
    """Whether most of a sample of the column's filled cells are numbers."""
    cells = [text for text in sample(column) if not is_blank(text)]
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


def _decimal_mark(name: str, texts: list[str], hint: str, delimiter: str) -> str:
    """Decide a column's decimal mark, or ask. `hint` is the one that other columns show."""
    shown = decimal_marks(texts)
    if len(shown) == 1:
        return shown.pop()
    marked = [text for text in texts if ("." in text or "," in text) and "e" not in text.lower()]
    if not marked:
        return "."
    marks = {letter for text in marked for letter in text if letter in ".,"}
    if not shown and len(marks) == 1:
        mark, plain = marks.pop(), [text for text in texts if text.isdigit()]
        if any(len(text) > 3 for text in plain):  # 1234 beside 1.234: thousands go unmarked here
            return mark
        if hint == _OTHER[mark] or (hint != mark and (plain or (mark == "," and delimiter != ";"))):
            return _OTHER[mark]  # counts are whole, and those under 1,000 have no mark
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


def parse_numbers(
    name: str, column: "pd.Series[Any]", decimal: str | None, hint: str, delimiter: str
) -> tuple[Array, list[int]]:
    """Return each row's number (NaN for a blank), and the rows withheld as in "<5"."""
    codes, cells = distinct(column)
    texts = [_bare(cell) for cell in cells]
    numbers = [text for text in texts if text.isdigit() or _NUMBER.fullmatch(text)]
    mark = {"point": ".", "comma": ","}.get(decimal or "") or _decimal_mark(
        name, numbers, hint, delimiter
    )
    values, withheld = np.full(len(texts), np.nan), np.zeros(len(texts), dtype=bool)
    for index, text in enumerate(texts):
        try:
            if len(text) < 12 and text.isascii() and text.isdigit():  # the usual case, quickly
                values[index] = int(text)
                continue
            if _NUMBER.fullmatch(text):
                values[index] = _value(text, mark)
            elif is_blank(text):
                withheld[index] = bool(_WITHHELD.fullmatch(text))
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
    return values[codes], column.index[withheld[codes]].tolist()
