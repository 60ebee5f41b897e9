"""Dates and weeks in their usual spellings. A whole column is read one way, or not at all."""

import datetime as dt
import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from seirlab.data.reading.options import ReadOptions
from seirlab.data.reading.words import mentions, month_number, plain
from seirlab.models.support.errors import InputError, QuestionError
from seirlab.models.support.text import _, listed

_CLOCK = re.compile(r"[T ,]+\d{1,2}[:时]\d{0,2}.*$")
_WEEKDAY = re.compile(r"^[^\W\d]{2,}\.?,? (?=\d{1,4}[-/.]\d)| ?\(\w+\)$| ?(?:星期|周)\w$")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年_] ?(\d{1,2}) ?[-/.月_] ?(\d{1,2}) ?[日号.]?")
_COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)")
_REIWA = re.compile(r"(?:令和|R)(\d{1,2}|元)[年./](\d{1,2})[月./](\d{1,2})日?")
_YEAR_LAST = re.compile(r"(\d{1,2}) ?[-/. ] ?(\d{1,2}) ?[-/. ] ?(\d{4}|\d\d)\.?")
_MONTH_DAY = re.compile(r"(\d{1,2}) ?月 ?(\d{1,2}) ?[日号]?")
_PAIR = re.compile(r"(\d{1,2})[-/.](0?[1-9]|[1-3]\d)\.?")
_WEEK = re.compile(r"(\d{4})[-/ _年]*(?:W|KW|S|第|wk|week) ?(\d{1,2})[周週]?", re.IGNORECASE)
_WEEK_FIRST = re.compile(r"(?:W|KW|wk|week) ?(\d{1,2})[-/, ]+(\d{4})", re.IGNORECASE)
_BARE_WEEK = re.compile(r"((?:19|20)\d\d)[-/ _]?(\d{1,2})")
_SERIAL = re.compile(r"([2-6]\d{4})(?:[.,]\d+)?|([2-6]\.\d+e\+04)")
_WEEK_THEN_YEAR = re.compile(r"(\d{1,2}) ?[-/] ?((?:19|20)\d\d)")
_EXCEL_EPOCH, _MAC_EPOCH = dt.date(1899, 12, 30), dt.date(1904, 1, 1)


@dataclass(frozen=True)
class Spelling:
    """The numbers in a date's text, before their order or week system is settled.

    `date`: year (0 if not given), month, day. `either`: day and month in some order, then a year.
    `week` and `bare-week`: year and week, the first in ISO's own notation.
    `serial`: days since a spreadsheet's epoch.
    """

    form: Literal["date", "either", "week", "bare-week", "serial"]
    parts: tuple[int, ...]


def _by_month_name(text: str) -> Spelling | None:
    words = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th|er)\b", "", plain(text)))
    months = [month for word in words if (month := month_number(word))]
    numbers = [word for word in words if word.isdigit()]
    if not months or not 1 <= len(numbers) <= 2 or len(words) > len(numbers) + 3:
        return None
    numbers.sort(key=lambda number: len(number) == 4)
    if len(numbers[0]) > 2 or len(numbers[-1]) not in (1, 2, 4):
        return None
    # The last name is the month: "mar" is Tuesday too.
    return Spelling(
        "date", (full_year(int(numbers[1])) if numbers[1:] else 0, months[-1], int(numbers[0]))
    )


def full_year(year: int) -> int:
    """A year of two digits lies between 1969 and 2068."""
    return year if year >= 100 else year + (2000 if year < 69 else 1900)


@lru_cache(maxsize=50_000)
def spelling(text: str, header: Literal["", "date", "week"] = "") -> Spelling | None:
    """Recognise a date or week. Forms that could be counts need a header that calls for dates."""
    if len(text) > 60:
        return None
    text = _WEEKDAY.sub("", _CLOCK.sub("", text.removeprefix("'")))
    if found := _YEAR_FIRST.fullmatch(text) or (header and _COMPACT.fullmatch(text)):
        return Spelling("date", tuple(map(int, found.groups())))
    if found := _YEAR_LAST.fullmatch(text):
        return Spelling("either", tuple(map(int, found.groups())))
    if found := _MONTH_DAY.fullmatch(text):
        return Spelling("date", (0, *map(int, found.groups())))
    if found := _REIWA.fullmatch(text):
        return Spelling(
            "date", (2018 + int(found[1].replace("元", "1")), int(found[2]), int(found[3]))
        )
    if found := _WEEK.fullmatch(text) or _WEEK_FIRST.fullmatch(text):
        return Spelling("week", tuple(sorted(map(int, found.groups()), reverse=True)))
    if header == "week" and (found := _BARE_WEEK.fullmatch(text)):
        return Spelling("bare-week", tuple(map(int, found.groups())))
    if header == "week" and (found := _WEEK_THEN_YEAR.fullmatch(text)):
        return Spelling("bare-week", (int(found[2]), int(found[1])))
    if (found := _PAIR.fullmatch(text)) and (header or "/" in text):
        return Spelling("either", (int(found[1]), int(found[2]), -1))
    if header and (found := _SERIAL.fullmatch(text)):
        return Spelling("serial", (int(float(found[1] or found[2])),))
    return _by_month_name(text)


def _in_order(parts: tuple[int, ...], order: str) -> tuple[int, ...]:
    first, second, third = parts
    if order == "ymd":
        return (0, first, second) if third < 0 else (full_year(first), second, third)
    year = 0 if third < 0 else full_year(third)
    return (year, second, first) if order == "dmy" else (year, first, second)


def _year_month_day(spelled: Spelling, order: str, from_1904: bool) -> tuple[int, ...]:
    if spelled.form == "serial":
        day = (_MAC_EPOCH if from_1904 else _EXCEL_EPOCH) + dt.timedelta(spelled.parts[0])
        return day.year, day.month, day.day
    return _in_order(spelled.parts, order) if spelled.form == "either" else spelled.parts


def _date(parts: tuple[int, ...]) -> dt.date | None:
    try:
        date = dt.date(parts[0] or 2000, *parts[1:])
    except (ValueError, OverflowError):
        return None
    return date if 1600 <= date.year < 2200 else None


def _check_one_order(texts: list[str], dates: list[dt.date]) -> None:
    """Ask about dates whose day and month a spreadsheet swapped, as it can on days 1 to 12."""
    certain = sorted(date for date in dates if date.day > 12)
    if not certain:
        return
    middle = certain[len(certain) // 2]

    def nearer(date: dt.date) -> dt.date:
        swapped = date.replace(month=date.day, day=date.month) if date.day <= 12 else date
        return min(date, swapped, key=lambda each: abs(each - middle))

    mended = list(map(nearer, dates))
    moved = [text for text, a, b in zip(texts, dates, mended, strict=True) if a != b]
    if moved and max(dates) - min(dates) > 2 * (max(mended) - min(mended)) + dt.timedelta(30):
        message = _(
            "The day and month seem to be swapped in some dates, because {dates} "
            "lie far from the rest. Correct them in the file, or choose a date "
            "order to read them as they are."
        )
        choices = {"dmy": _("Day first"), "mdy": _("Month first")}
        raise QuestionError(message.format(dates=listed(moved, 4)), "date_order", choices)


def _order(spelled: dict[str, Spelling], options: ReadOptions) -> str:
    unsure = {text: each.parts for text, each in spelled.items() if each.form == "either"}
    if not unsure or options.date_order:
        return (options.date_order or "") if unsure else ""
    readings = {
        order: [_date(_in_order(parts, order)) for parts in unsure.values()]
        for order in ("dmy", "mdy", "ymd")
        if order != "ymd" or all(0 <= parts[2] < 100 for parts in unsure.values())
    }
    valid = {order: list(filter(None, dates)) for order, dates in readings.items() if all(dates)}
    if not valid:  # the cells that do not fit the likeliest order are reported later
        return min(readings, key=lambda order: readings[order].count(None))
    if "ymd" in valid and len(valid) > 1:
        # With two-digit years, the wrong reading turns a few days into as many years.
        spans = {order: (max(dates) - min(dates)).days for order, dates in valid.items()}
        other = min(span for order, span in spans.items() if order != "ymd")
        if other > 5 * spans["ymd"] + 300:
            return "ymd"
        if spans["ymd"] > 5 * other + 300:
            del valid["ymd"]
    if len({tuple(dates) for dates in valid.values()}) == 1:
        _check_one_order(list(unsure), next(iter(valid.values())))
        return next(iter(valid))
    names = {"dmy": _("Day first"), "mdy": _("Month first"), "ymd": _("Year first")}
    message = _("The file does not show whether the day or the month comes first in {dates}.")
    choices = {order: f"{names[order]}: {listed(dates, 2)}" for order, dates in valid.items()}
    raise QuestionError(message.format(dates=listed(unsure, 3)), "date_order", choices)


def _week_system(spelled: dict[str, Spelling], options: ReadOptions, context: str) -> str:
    weeks = {text: each for text, each in spelled.items() if each.form.endswith("week")}
    if not weeks or options.week_system:
        return (options.week_system or "") if weeks else ""
    named = [system for system in ("mmwr", "iso") if mentions(context, f"{system}_weeks")]
    if len(named) == 1:
        return named[0]
    valid = [s for s in ("iso", "mmwr") if all(_week_end(each.parts, s) for each in weeks.values())]
    if len(valid) < 2 or all(each.form == "week" for each in weeks.values()):
        return valid[0] if valid else "iso"
    raise QuestionError(
        _("The file does not show how the weeks {weeks} are numbered.").format(
            weeks=listed(weeks, 3)
        ),
        "week_system",
        {"iso": _("ISO weeks, Monday to Sunday"), "mmwr": _("MMWR weeks, Sunday to Saturday")},
    )


def _week_end(parts: tuple[int, ...], system: str) -> dt.date | None:
    from epiweeks import Week

    try:
        return _date(
            Week(*parts[:2], system="iso" if system == "iso" else "cdc").enddate().timetuple()[:3]
        )
    except (ValueError, OverflowError):
        return None


def _with_years(parts: dict[str, tuple[int, ...]], year: int | None) -> dict[str, tuple[int, ...]]:
    """`year` is that of the earliest date; later ones may run on past New Year."""
    bare = {text: date for text, each in parts.items() if not each[0] and (date := _date(each))}
    if not bare:
        return parts
    if year is None:
        message = _("The dates have no year: {dates}. In which year is the earliest of them?")
        raise QuestionError(message.format(dates=listed(bare, 3)), "year")
    days = sorted(set(bare.values()))
    gaps = {later: (later - earlier).days for earlier, later in pairwise(days)}
    around = (days[0] - days[-1]).days + 366
    first = max(gaps, key=gaps.__getitem__) if gaps and max(gaps.values()) > around + 7 else days[0]
    if first == days[0] and around < 15 and list(bare.values()) not in (days, days[::-1]):
        raise InputError(
            _(
                "The dates cover a whole year but name no year, so their order is "
                "unknown. Add the years to the file."
            )
        )
    return parts | {
        text: (year + (date < first), date.month, date.day) for text, date in bare.items()
    }


def parse_dates(
    texts: list[str], header: Literal["", "date", "week"], options: ReadOptions, context: str
) -> tuple[dict[str, dt.date | None], str]:
    """For each text that is spelled like a date: the date, or None if there is no such day.

    A week is dated by its last day. The second result names the order or the system of weeks.
    """
    spelled = {text: found for text in texts if (found := spelling(text, header))}
    order, system = _order(spelled, options), _week_system(spelled, options, context)
    parts = {
        text: _year_month_day(each, order, options.from_1904)
        for text, each in spelled.items()
        if not each.form.endswith("week")
    }
    dates = {text: _date(each) for text, each in _with_years(parts, options.year).items()}
    weeks = {
        text: _week_end(each.parts, system) for text, each in spelled.items() if text not in parts
    }
    return dates | weeks, system or order
