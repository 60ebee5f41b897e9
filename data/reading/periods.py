"""A column of days, weeks, months, years or ranges, as the first and last day of each row."""

import calendar
import datetime as dt
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import distinct
from seirlab.data.reading.dates import full_year, parse_dates, spelling
from seirlab.data.reading.numbers import is_number
from seirlab.data.reading.options import ReadOptions
from seirlab.data.reading.ranges import split_range
from seirlab.data.reading.time_words import Unit
from seirlab.data.reading.words import mentions, month_number, plain
from seirlab.models.support.errors import InputError, QuestionError
from seirlab.models.support.text import _, listed

DAY = np.timedelta64(1, "D")  # NumPy 2.5 deprecates adding a bare number to a date
Span = tuple[dt.date | None, dt.date | None]  # no last day: there is no such date

_YEAR = r"((?:18|19|20)\d\d)"
_MONTH = re.compile(rf"{_YEAR} ?(?:年 ?(\d\d?) ?月份?|-?[Mm](\d\d?))")
_NAMED_MONTH = re.compile(r"([a-z]{3,}) (?:de |of )?(\d{4}|\d\d)|(\d{4}) ?([a-z]{3,})")
_YEAR_NUMBER = re.compile(rf"{_YEAR}(?:[-/ _](\d\d?)|\.?(\d\d))")
_NUMBER_YEAR = re.compile(rf"(\d\d?) ?[-/.] ?{_YEAR}")
_SEASON = re.compile(rf"\D*(?:{_YEAR}|(\d\d)) ?[-/–_] ?(\d{{4}}|\d\d)\D*")
_LONE_YEAR = re.compile(rf"{_YEAR}(?:年|\.0)?")
_TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:[\d:.]+(?:Z|[-+][\d:]{2,5})?")


@dataclass(frozen=True)
class Periods:
    """First and last days as datetime64[D]. A plain date has no first day; a blank has neither."""

    firsts: Any
    lasts: Any
    order: str  # of day and month, or the system of weeks

    def take(self, rows: Any) -> "Periods":
        return replace(self, firsts=self.firsts[rows], lasts=self.lasts[rows])


def is_year(text: str) -> bool:
    return bool(_LONE_YEAR.fullmatch(text))


def season_year(text: str) -> int | None:
    """The year in which a season such as `2023/24` begins."""
    if not (found := _SEASON.fullmatch(text)):
        return None
    year = full_year(int(found[1] or found[2]))
    return year if int(found[3]) in (year + 1, (year + 1) % 100) else None


def numbered(text: str) -> tuple[int, int] | None:
    """The year and the number in `2020-07`, `202007` or `07/2020`: a week or a month."""
    if found := _YEAR_NUMBER.fullmatch(text):
        return int(found[1]), int(found[2] or found[3])
    found = _NUMBER_YEAR.fullmatch(text)
    return (int(found[2]), int(found[1])) if found else None


@lru_cache(maxsize=4096)
def named_month(text: str, short_years: bool = False) -> tuple[int, int] | None:
    """The year and month of a text that can only be a month, or with `short_years` of `Jan-20`."""
    if found := _MONTH.fullmatch(text):
        return int(found[1]), int(found[2] or found[3])
    if len(text) > 24 or text.isdigit() or not (found := _NAMED_MONTH.fullmatch(plain(text))):
        return None
    month, year = month_number(found[1] or found[4]), found[2] or found[3]
    return (full_year(int(year)), month) if month and (short_years or is_year(year)) else None


def is_period(text: str) -> bool:
    """Whether a text is a date or a period even with no header to say so."""
    if len(text) > 80 or is_number(text):
        return False
    if spelling(text) or named_month(text) or split_range(text) or text[-1:] == "年" == text[4:]:
        return True
    return bool((found := numbered(text)) and 1 <= found[1] <= 53)


def _month(year: int, month: int) -> Span:
    if not 1 <= month <= 12:
        return None, None
    return dt.date(year, month, 1), dt.date(year, month, calendar.monthrange(year, month)[1])


def _are_short_months(texts: list[str], options: ReadOptions) -> bool:
    """Whether `Jan-20`, `Feb-20`, `Mar-20` run through the months, as days would not."""
    found = [named_month(text, True) for text in texts if spelling(text)]
    months = sorted({12 * year + month for year, month in filter(None, found)})
    if options.year or not all(found) or len(months) < 3:
        return False
    return months[-1] - months[0] < len(months) and any(each and each[0] != 2001 for each in found)


def _numbered_unit(
    numbers: dict[str, tuple[int, int]], options: ReadOptions, context: str, name: str
) -> Unit:
    """Whether `2020-07` is a week or a month, by the rest of its column."""
    if any(number > 12 for _year, number in numbers.values()):
        return "week"
    # Weeks that go on into another year would pass 12.
    if len({year for year, _number in numbers.values()}) > 1:
        return "month"
    if all(_NUMBER_YEAR.fullmatch(text) for text in numbers):
        return "month"
    weekly = bool(options.week_system) or mentions(context, "week")
    if weekly != (mentions(context, "month") or mentions(context, "months")):
        return "week" if weekly else "month"
    raise QuestionError(
        _("The file does not show whether {dates} are weeks or months.").format(
            dates=listed(numbers, 3)
        ),
        "date_column",
        {f"{name}:week": _("Year and week"), f"{name}:month": _("Year and month")},
    )


def _days_and_weeks(
    texts: list[str], unit: Unit, options: ReadOptions, context: str
) -> tuple[dict[str, Span], str]:
    header: Literal["date", "week"] = "week" if unit == "week" else "date"
    try:
        dates, order = parse_dates(texts, header, options, context)
    except QuestionError as question:
        if unit != "month" or question.option != "date_order":
            raise
        # Under a month header, 01/02/2020 and 01/03/2020 are the first days of months.
        for choice in question.choices:
            dates, order = parse_dates(texts, header, with_options(options, date_order=choice), "")
            if all(date and date.day == 1 for date in dates.values()):
                break
        else:
            raise
    spans: dict[str, Span] = {}
    for text, date in dates.items():
        week = (found := spelling(text, header)) and found.form.endswith("week")
        spans[text] = date - dt.timedelta(6) if date and week else None, date
    return spans, order


def with_options(options: ReadOptions, **changes: Any) -> ReadOptions:
    return options.model_copy(update=changes)


def _spans(
    texts: list[str], unit: Unit, options: ReadOptions, context: str, name: str
) -> tuple[dict[str, Span], str]:
    """The period of each text that is spelled like one. None of the texts is a range."""
    short = unit == "month" or (unit != "week" and _are_short_months(texts, options))
    unspelled = [text for text in texts if short or not spelling(text, "date")]
    months = {text: found for text in unspelled if (found := named_month(text, short))}
    numbers = {text: found for text in unspelled if (found := numbered(text))}
    if len(numbers) == 1 and len(unspelled) < len(texts):
        numbers = {}  # one among full dates has lost its day
    if numbers and unit not in ("week", "month"):
        unit = _numbered_unit(numbers, options, context, name)
    if unit != "week":
        months |= numbers
    spans, order = _days_and_weeks([t for t in texts if t not in months], unit, options, context)
    # A month that also has rows for its days or weeks is their subtotal.
    covered = {(last.year, last.month) for _first, last in spans.values() if last}
    spans |= {text: _month(*month) for text, month in months.items() if month not in covered}
    if not spans:
        years = {text: int(text[:4]) for text in texts if is_year(text)}
        spans = {text: (dt.date(y, 1, 1), dt.date(y, 12, 31)) for text, y in years.items()}
    return spans, order


def _range_span(first: Span, last: Span, borrowed: str) -> Span:
    start, end = first[0] or first[1], last[1]
    if not start or not end:
        return None, None
    if borrowed and start.month > end.month:  # 29 Dec – 4 Jan 2004
        with suppress(ValueError):
            if borrowed == "first":
                return start.replace(year=start.year - 1), end
            return start, end.replace(year=end.year + 1)
    return start, end


def _days(dates: list[dt.date | None]) -> Any:
    """As datetime64[D]. NumPy takes ten times as long over the dates themselves."""
    epoch, missing = dt.date(1970, 1, 1).toordinal(), np.iinfo(np.int64).min
    numbers = [date.toordinal() - epoch if date else missing for date in dates]
    return np.array(numbers, dtype=np.int64).view("datetime64[D]")


def read_periods(
    column: "pd.Series[Any]",
    unit: Unit,
    options: ReadOptions,
    context: str,
    name: str,
    strict: bool = True,
) -> Periods:
    """Each row's period, or NaT where a cell is no date at all, as in a footnote.

    A faulty date is refused if `strict`. `context` is the text around the table.
    """
    codes, cells = distinct(column)
    days = [cell[:10] if len(cell) > 10 and _TIMESTAMP.fullmatch(cell) else cell for cell in cells]
    again, unique = pd.factorize(np.array(days, dtype=object))
    codes, texts = again[codes], list(unique)
    ranges = {text: found for text in texts if (found := split_range(text))}
    ends = (end for text in texts for end in (ranges[text][:2] if text in ranges else [text]))
    spans, order = _spans(list(dict.fromkeys(ends)), unit, options, context, name)
    for text, (first, last, borrowed) in ranges.items():
        nothing = (None, None)
        spans[text] = _range_span(spans.get(first, nothing), spans.get(last, nothing), borrowed)
    for index, text in enumerate(texts if strict else ()):
        almost = text not in spans and re.fullmatch(r"\d[\d\-/. ]*\d", text) and not is_number(text)
        if almost or (text in spans and spans[text][1] is None):
            row = column.index[int(np.argmax(codes == index))]
            raise InputError(
                _("Row {row}: '{cell}' is not a valid date.").format(row=row, cell=text)
            )
    firsts, lasts = (_days([spans.get(t, (None, None))[end] for t in texts]) for end in (0, 1))
    periods = Periods(firsts, lasts, order).take(codes)
    if ranges and strict:
        check_direction(periods, column.index)
    return periods


def check_direction(periods: Periods, rows: "pd.Index[Any]") -> None:
    """Refuse a period that ends before it starts."""
    if (backwards := periods.lasts < periods.firsts).any():
        at = int(np.argmax(backwards))
        message = _("Row {row}: the period ends on {last}, before it starts on {first}.")
        raise InputError(
            message.format(row=rows[at], first=periods.firsts[at], last=periods.lasts[at])
        )


def distinct_days(dates: Any) -> Any:
    """The dates that occur, in order."""
    days = np.sort(pd.unique(dates.view(np.int64))).view("datetime64[D]")
    return days[~np.isnat(days)]


def whole(periods: Periods, code: Literal["M", "Y"]) -> Periods:
    """The months or years in which these dates fall."""
    unit = periods.lasts.astype(f"datetime64[{code}]")
    firsts, nexts = (
        unit.astype("datetime64[D]"),
        (unit + np.timedelta64(1, code)).astype("datetime64[D]"),
    )
    return replace(periods, firsts=firsts, lasts=nexts - DAY)


def all_begin(days: Any, code: Literal["M", "Y"]) -> bool:
    """Whether each of these days is the first of a month or of a year."""
    return bool((days.astype(f"datetime64[{code}]") == days).all())
