"""Periods that are spread over columns for the year or season, the month or week, and the day."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import distinct, mapped, sample
from seirlab.data.reading.numbers import is_blank, is_number
from seirlab.data.reading.options import NoTableError, ReadOptions
from seirlab.data.reading.periods import Periods, is_year, read_periods, season_year
from seirlab.data.reading.time_words import Unit, calendar_part
from seirlab.data.reading.words import MISSING, is_just, meaning, mentions, month_number, plain
from seirlab.models.support.errors import QuestionError
from seirlab.models.support.notes import Doubt
from seirlab.models.support.text import _, listed

_USUAL_FIRST_WEEK = 40  # of a northern season of influenza


def _number(text: str) -> str:
    """The number in `7`, `7.0`, `W07` or `第7周`."""
    return re.sub(r"\.0$|^\D+(?=\d+[年月日周週]?$)|(?<=\d)[年月日周週]$", "", text)


def _month(text: str) -> str:
    return str(month_number(plain(text)) or _number(text))


def _within(text: str, most: int) -> bool:
    return text.isdecimal() and len(text) < 3 and int(text) <= most


_FITS: dict[str, Callable[[str], bool]] = {
    "year": lambda cell: is_year(cell) or bool(season_year(cell)) or _within(cell, 99),
    "month": lambda cell: _within(_month(cell), 12),
    "week": lambda cell: _within(_number(cell), 53),
    "day": lambda cell: _number(cell).isdecimal(),
}


def _mostly(column: "pd.Series[Any]", fits: Callable[[str], Any]) -> bool:
    cells = [cell for cell in sample(column, 100) if not is_blank(cell)]
    return 2 * sum(bool(fits(cell)) for cell in cells) >= len(cells) > 0


def calendar_columns(body: pd.DataFrame) -> dict[str, str]:
    """The columns that hold a part of a date, and which part."""
    parts = {str(name): part for name in body if (part := calendar_part(str(name)))}
    # "AR" may be the Swedish for year, or Arkansas.
    fits = _FITS | {"year": lambda cell: is_year(cell) or season_year(cell)}
    return {n: part for n, part in parts.items() if _mostly(body[n], fits.get(part, bool))}


def _joined(columns: list["pd.Series[Any]"], join: Callable[..., str]) -> "pd.Series[Any]":
    """A text for each row from its cells, made once for each distinct set of them."""
    parts = [distinct(column) for column in columns]
    codes = np.zeros(len(columns[0]), dtype=np.intp)
    for own, texts in parts:
        codes = pd.factorize(codes * len(texts) + own)[0]
    rows = np.zeros(codes.max(initial=-1) + 1, dtype=np.intp)
    rows[codes] = np.arange(len(codes))
    joined = pd.Categorical([join(*(texts[own[row]] for own, texts in parts)) for row in rows])
    return pd.Series(joined.take(codes), columns[0].index)


def _first_week(weeks: set[int]) -> tuple[int, bool] | None:
    """The week that these weeks start from, and whether that is plain. None for a whole year."""
    present = sorted({min(week, 52) for week in weeks})
    if not present:
        return None
    gap, after = max((b - a, b) for a, b in pairwise([present[-1] - 52, *present]))
    if gap <= 3:
        return None
    if after != present[0] and after > 20:  # they run over New Year
        return after, True
    if present[0] >= _USUAL_FIRST_WEEK or present[-1] <= 20:
        return _USUAL_FIRST_WEEK, True
    return (present[0] if present[0] > 26 else max(_USUAL_FIRST_WEEK, present[-1] + 1)), False


def _season_start(seasons: dict[int, set[int]], notes: list[str]) -> int:
    """The first week of the seasons. If they fill the year, the unfinished latest one shows it."""
    every = set().union(*seasons.values())
    found = _first_week(every)
    if not found and seasons and max(latest := seasons[max(seasons)]) > 26:
        found = _first_week(latest)
    first, certain = found if found and found[0] <= 52 else (_USUAL_FIRST_WEEK, False)
    if not certain:
        text = _(
            "Seasons are taken to start in week {week}. If they do not, add a "
            "column with each week's year."
        )
        notes.append(Doubt(text.format(week=first)))
    return first


def _season_weeks(
    seasons: "pd.Series[Any]", weeks: "pd.Series[Any]", notes: list[str]
) -> "pd.Series[Any]":
    present: dict[int, set[int]] = {}
    for pair in _joined([seasons, weeks], lambda s, w: f"{season_year(s)} {_number(w)}").unique():
        year, _space, week = pair.partition(" ")
        if year.isdecimal() and _within(week, 53):
            present.setdefault(int(year), set()).add(int(week))
    first = _season_start(present, notes)

    def text(season: str, week: str) -> str:
        year, week = season_year(season), _number(week)
        return f"{year + (int(week) < first)}-{week}" if year and _within(week, 99) else ""

    return _joined([seasons, weeks], text)


def _with_week_years(weeks: "pd.Series[Any]", year: int | None) -> "pd.Series[Any]":
    """A season's weeks run on past New Year, in the order of the rows."""
    if year is None:
        raise QuestionError(
            _("The weeks have no year. In which year is the first row's week?"), "year"
        )
    texts = pd.Series(mapped(weeks, str), weeks.index)
    numbers = pd.to_numeric(texts, errors="coerce").ffill()
    turns = ((numbers.diff() < -26).astype(int) - (numbers.diff() > 26).astype(int)).cumsum()
    return ((year + turns).astype(str) + "-" + texts).where(texts.str.isdecimal(), texts)


def _texts(parts: dict[str, "pd.Series[Any]"], notes: list[str]) -> tuple["pd.Series[Any]", Unit]:
    """One text for each row from a year or season and its finer parts, and what the texts are."""
    year = parts["year"]
    if "day" in parts:
        columns = [year, parts["month"], parts["day"]]
        return _joined(columns, lambda y, m, d: f"{_number(y)}-{_month(m)}-{_number(d)}"), "date"
    if "week" in parts and _mostly(year, season_year):
        return _season_weeks(year, parts["week"], notes), "week"
    if "week" in parts:
        return _joined([year, parts["week"]], lambda y, w: f"{_number(y)}-{_number(w)}"), "week"
    if "month" in parts:
        return _joined([year, parts["month"]], lambda y, m: f"{_number(y)}-{_month(m)}"), "month"
    return year, "year"


def find_parts(body: pd.DataFrame) -> dict[str, str]:
    """The columns that together give each row's period, by part. Empty if there are none."""
    known = calendar_columns(body)

    def named(part: str) -> str:
        exact = [name for name in known if known[name] == part]
        loose = (
            str(name)
            for name in body
            if mentions(str(name), part) and not meaning(str(name))
            if not any(mentions(str(name), topic) for topic in ("person", "birth", "new"))
            if _mostly(body[name], _FITS.get(part, season_year))
        )
        return min(exact, key=lambda name: not is_just(name, part), default="") or next(loose, "")

    year, week, month, season = map(named, ("year", "week", "month", "season"))
    day = next((str(n) for n in body if known.get(str(n)) == "day" or is_just(str(n), "date")), "")
    if year and month and day and _mostly(body[day], lambda cell: _within(_number(cell), 99)):
        parts = {"year": year, "month": month, "day": day}
    elif week and (year or (season and _mostly(body[season], season_year))):
        parts = {"year": year or season, "week": week}
    elif week:
        # Weeks of several seasons cannot be dated by the order of the rows.
        parts = {} if season and body[season].nunique() > 1 else {"week": week}
    elif not year or not _mostly(body[year], is_year) or "day" in known.values():
        parts = {}
    elif month:
        parts = {"year": year, "month": month}
    else:
        parts = {"year": year} if set(known.values()) == {"year"} else {}
    return parts if len(set(parts.values())) == len(parts) else {}


def assembled(
    body: pd.DataFrame, parts: dict[str, str], options: ReadOptions, context: str, notes: list[str]
) -> Periods:
    """The periods that the columns from `find_parts` give."""
    if not parts:
        message = _(
            "No column of dates was found among {columns}. Weeks and months need a year beside "
            "them."
        )
        raise NoTableError(message.format(columns=listed(body.columns, 12)))
    unit: Unit
    if "year" in parts:
        texts, unit = _texts({part: body[name] for part, name in parts.items()}, notes)
    else:
        texts, unit = _with_week_years(body[parts["week"]], options.year), "week"
    return read_periods(texts, unit, options, context, "")


def _heads(header: list[str]) -> tuple[str, list[int]]:
    """The part of a date that the header runs through, and its cells that do."""
    kinds: dict[str, Callable[[str], Any]] = {
        "year": lambda cell: is_year(cell) or (len(cell) > 6 and season_year(cell)),
        "month": lambda cell: month_number(plain(cell)) or re.fullmatch(r"\d\d?月", cell),
        "week": lambda cell: (
            _within(_number(cell), 53)
            and (re.fullmatch(r"[wW]\d+", cell) or (not is_number(cell) and mentions(cell, "week")))
        ),
    }
    for part, fits in kinds.items():
        found = [index for index, cell in enumerate(header) if fits(cell)]
        if len(found) >= (2 if part == "year" else 3):
            return part, found
    return "", []


def grid(
    body: pd.DataFrame, header: list[str], options: ReadOptions, context: str, notes: list[str]
) -> tuple[list[str], str, Periods] | None:
    """For years by weeks or months, either way round: the counts' columns, the column with the
    other part of the date, and the period of each filled cell."""
    part, at = _heads(header)
    known = calendar_columns(body) if part else {}
    wanted = {"year": ("week", "month"), "month": ("year",), "week": ("year", "season")}
    side = next((n for each in wanted.get(part, ()) for n in known if known[n] == each), None)
    if side is None or (part != "year" and {"week", "month", "day"} & set(known.values())):
        return None
    names = [str(name) for name in body.columns[at]]
    # Week 53 is blank in the years that lack it.
    filled = np.column_stack(
        [mapped(body[n], lambda c: c.casefold() not in MISSING, bool) for n in names]
    )
    rows, columns = np.nonzero(filled)
    heads = pd.Series(pd.Categorical([header[i] for i in at]).take(columns), body.index[rows])
    parts = {part: heads, known[side] if part == "year" else "year": body[side].iloc[rows]}
    found = read_periods(*_texts(parts, notes), options, context, "")
    firsts, lasts = np.full((2, *filled.shape), "NaT", dtype="datetime64[D]")
    firsts[filled], lasts[filled] = found.firsts, found.lasts
    return names, side, Periods(firsts, lasts, found.order)
