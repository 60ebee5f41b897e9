"""What a header says about the time that its column holds."""

import re
from functools import lru_cache
from typing import Literal

from seirlab.data.reading.words import is_just, mentions, plain

Unit = Literal["", "date", "week", "month", "year"]

_PARTS = {
    "weekday": ("weekday",),
    "season": ("season",),
    "quarter": ("quarter",),
    "week": ("week",),
    "month": ("month", "months"),
    "year": ("years", "year"),
    "day": ("day",),
}


def _mentions_any(name: str, *topics: str) -> bool:
    return any(mentions(name, topic) for topic in topics)


def words_besides(name: str, *topics: str) -> list[str]:
    """The header's words that belong to none of these topics."""
    return [word for word in plain(name).split() if not _mentions_any(word, "filler", *topics)]


@lru_cache(maxsize=4096)
def calendar_part(name: str) -> str:
    """`year`, `season`, `quarter`, `month`, `week`, `day` or `weekday`, if that is all it says."""
    if _mentions_any(name, "new", "birth"):  # "weekly count"
        return ""
    name = re.sub(r" of (the )?(year|month)$", "", plain(name))
    for part, topics in _PARTS.items():
        if any(is_just(name, topic) for topic in topics) or (
            _mentions_any(name, *topics)
            and name.isascii()
            and not words_besides(name, *topics, "calendar", "reporting", "event")
        ):
            return part
    return ""


def unit_of(name: str) -> Unit:
    """What a header calls the cells under it. Empty if it does not speak of time."""
    if mentions(name, "week"):
        return "week"
    if _mentions_any(name, "month", "months") and not mentions(name, "day"):
        return "month"
    if calendar_part(name) == "year":
        return "year"
    return "date" if mentions(name, "date") else ""


def is_start(name: str) -> bool:
    """Whether a column of dates gives the first day of each period."""
    if mentions(name, "start") or is_just(name, "week_of"):
        return True
    return mentions(name, "first_day") and not _bounded(name)  # "Date du test" is no start


def is_end(name: str) -> bool:
    """Whether a column of dates gives the last day of each period."""
    if is_start(name):
        return False
    # "Reported to WHO" is no end.
    return mentions(name, "end") or (mentions(name, "last_day") and not _bounded(name))


def _bounded(name: str) -> list[str]:
    """What a start or an end is of, if not simply of the period."""
    bounds = ("start", "end", "first_day", "last_day", "date", "week", "month", "period")
    name = re.sub(r"\b(first|last) day\b|\bw [ce]\b", "", plain(name))
    return words_besides(name, *bounds, "calendar")


def same_period(start: str, end: str) -> bool:
    """Whether two headers are the two ends of one thing, unlike onset and the end of isolation."""
    starts = is_start(start) or mentions(start, "first_day")
    if start == end or not starts or is_start(end) or not _mentions_any(end, "end", "last_day"):
        return False
    return _bounded(start) == _bounded(end) and (not is_event(start) or is_periodic(start))


def is_periodic(name: str) -> bool:
    """Whether a header speaks of weeks, months or periods, not of single days."""
    return unit_of(name) in ("week", "month") or mentions(name, "period")


def is_snapshot(name: str) -> bool:
    """Whether a column of dates says when the table was taken."""
    return mentions(name, "snapshot")


def is_report(name: str) -> bool:
    """Whether a column of dates says when counts were reported, or the table was taken."""
    bound = is_start(name) or mentions(name, "end") or mentions(name, "period")
    return not bound and _mentions_any(name, "snapshot", "reporting")


def is_event(name: str) -> bool:
    """Whether a column dates counts by something that is reported later, such as onset."""
    return _mentions_any(name, "event", "deaths") and not is_report(name)
