"""Periods that are written in one cell, as a first and a last date."""

import re
from typing import Literal, NamedTuple

from seirlab.data.reading.dates import spelling

# The marks that dates also hold come last, and count only where the cell has one of them.
_SEPARATORS = [
    re.compile(r" (?:to|through|until|bis|au|al|a|até|t/m|tot|till|til|do|-) ", re.IGNORECASE),
    re.compile(r" ?(?:[–—~〜至到]|--|から) ?"),
    re.compile(r" ?/ ?"),
    re.compile(r" ?- ?"),
]
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_DAY = re.compile(r"(?<!\d)\d\d?(?!\d)")


class Range(NamedTuple):
    first: str
    last: str
    borrowed: Literal["", "first", "last"]  # the end that took its year from the other


def _with_year(text: str, year: str) -> str:
    if "月" in text:
        return f"{year}年{text}"
    return f"{text} {year}" if re.search(r"[^\W\d]", text) else f"{text.rstrip('.')}/{year}"


def _completed(first: str, last: str) -> Range:
    """Fill in what one end leaves to the other, as in `1–7 Jan 2020` or `Jan 1–7, 2020`."""
    if _DAY.fullmatch(first.rstrip(".")) and re.match(r"\d\d?\.? ?[^\W\d].*\d{4}$", last):
        return Range(_DAY.sub(first.rstrip("."), last, count=1), last, "")
    if re.fullmatch(r"\d\d?, \d{4}", last) and (month := re.match(r"[^\W\d]+\.? ", first)):
        last = month[0] + last
    early, late = _YEAR.search(first), _YEAR.search(last)
    if late and not early and spelling(first, "date"):
        return Range(_with_year(first, late[0]), last, "first")
    if early and not late and spelling(last, "date"):
        return Range(first, _with_year(last, early[0]), "last")
    return Range(first, last, "")


def split_range(text: str) -> Range | None:
    """The two dates or weeks of a range."""
    if not 11 <= len(text) <= 80:
        return None
    for separator in _SEPARATORS:
        if len(ends := separator.split(text)) == 2:
            found = _completed(*ends)
            # Two numbers are a range only as 20200301-20200307, not as serial numbers.
            if all(spelling(end, "date" if len(end) >= 8 else "") for end in found[:2]):
                return found
    return None
