"""How often a series is reported. A dataset does not store that, so it is read from the dates."""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seirlab.models.observations.dataset import LEVEL, Dataset
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import N_, _, sentences
from seirlab.models.support.value import Array

Days = NDArray[np.int64]


class Cadence(NamedTuple):
    """A reporting period, with words that are yet to be translated."""

    days: int
    shortest: int  # the intervals between reports that count as this period
    longest: int
    name: str
    per: str


DAILY = Cadence(1, 1, 5, N_("by day"), N_("{series} a day"))
IRREGULAR = DAILY._replace(name=N_("at irregular intervals"))
WEEKLY = Cadence(7, 6, 8, N_("by week"), N_("{series} a week"))
FORTNIGHTLY = Cadence(14, 13, 16, N_("by fortnight"), N_("{series} a fortnight"))
MONTHLY = Cadence(30, 28, 35, N_("by month"), N_("{series} a month"))
QUARTERLY = Cadence(91, 89, 92, N_("by quarter"), N_("{series} a quarter"))
YEARLY = Cadence(365, 364, 371, N_("by year"), N_("{series} a year"))
_CADENCES = (DAILY, WEEKLY, FORTNIGHTLY, MONTHLY, QUARTERLY, YEARLY)
_RUN = 3  # so many like intervals in a row are a cadence, and fewer are missed reports


class Stretch(NamedTuple):
    """Reports of one cadence, from the day of the report before them to the day of their last."""

    cadence: Cadence
    begin: int
    end: int
    step: int  # the usual number of days between them


def cadence_of(days: int) -> Cadence:
    """The cadence whose nominal length this is."""
    return next(each for each in _CADENCES if each.days == days)


def known_days(values: Array) -> Days:
    """The days that have a report."""
    return np.flatnonzero(~np.isnan(values))


def _changes(kinds: Days) -> Days:
    """Where each run of equal values begins."""
    return np.flatnonzero(np.append(True, np.diff(kinds) != 0))


def stretches(days: Days, after_gaps: Sequence[int] = ()) -> list[Stretch]:
    """Divides the days with a report by cadence. Fewer than two days have none."""
    if len(days) < 2:
        return []
    if days[-1] - days[0] == len(days) - 1:  # the usual case, and asked at each move of a slider
        return [Stretch(DAILY, int(days[0]), int(days[-1]), 1)]
    gaps = np.diff(days)
    telling = ~np.isin(days[1:], after_gaps)
    telling |= not telling.any()
    kinds = np.full(len(gaps), -1)
    for kind, cadence in enumerate(_CADENCES):
        kinds[telling & (cadence.shortest <= gaps) & (gaps <= cadence.longest)] = kind
    starts = _changes(kinds)
    sizes = np.diff(starts, append=len(kinds))
    sizes[-1] += 1  # a cadence that has only just begun
    sizes[0] += _RUN * (gaps[0] in (365, 366))  # two years before the weeks
    firm = starts[(sizes >= _RUN) & (kinds[starts] >= 0)]
    if not len(firm):
        middle = np.median(gaps[telling])
        fitting = (each for each in _CADENCES if each.shortest <= middle <= each.longest)
        firm, cadences = starts[:1], [next(fitting, IRREGULAR)]
    else:
        firm = firm[_changes(kinds[firm])]
        cadences = [_CADENCES[kind] for kind in kinds[firm]]
    found, edges = [], pairwise([0, *firm[1:], len(gaps)])
    for cadence, (first, last) in zip(cadences, edges, strict=True):
        step = int(np.median(gaps[first:last][telling[first:last]]))
        named = IRREGULAR if cadence == DAILY and step > 1 else cadence
        found.append(Stretch(named, int(days[first]), int(days[last]), step))
    return found


def usual_steps(days: Days, after_gaps: Sequence[int] = ()) -> Days:
    """For each report after the first, the usual number of days between reports at that time."""
    found = stretches(days, after_gaps)
    steps = np.array([each.step for each in found], dtype=np.int64)
    return steps[np.searchsorted([each.end for each in found], days[1:])]


def last_long_period(found: Sequence[Stretch]) -> int | None:
    """The last day that is reported by month or by a longer period, if any is."""
    return max((each.end for each in found if each.cadence.days >= MONTHLY.days), default=None)


def stretches_of(data: Dataset, series: str, length: int | None = None) -> list[Stretch]:
    """The stretches of one series, in its first `length` days."""
    values = data.count(series)
    days = known_days(np.empty(0) if values is None else values[:length])
    return stretches(days, data.days_after_gaps(series))


def _named(found: Sequence[Stretch]) -> str:
    names = [_(each.cadence.name) for each in found]
    if len(names) > _RUN:
        either = _("{one} or {other}")
        return reduce(lambda a, b: either.format(one=a, other=b), dict.fromkeys(names))
    in_turn = _("{earlier}, then {later}")
    return reduce(lambda a, b: in_turn.format(earlier=a, later=b), names or [""])


def cadence_name(data: Dataset, series: str) -> str:
    """Such as "by week" or "by year, then by week". It is empty for a single report."""
    return _named(stretches_of(data, series))


def _statement(series: str, name: str) -> str:
    text = _("These levels are {cadence}.") if series == LEVEL else _("These counts are {cadence}.")
    return text.format(cadence=name)


def check_cadence(
    found: Sequence[Stretch], series: str, need: str, longest: Cadence = FORTNIGHTLY
) -> None:
    """Refuses a series whose latest periods are too long. `need` says what would do."""
    if found and found[-1].cadence.days > longest.days:
        raise InputError(sentences([_statement(series, _named(found)), need]))


def cadence_notes(found: Sequence[Stretch], series: str) -> tuple[str, ...]:
    """Says that the cadence changes, and that an analysis leaves out any months or years."""
    if len(found) < 2:
        return ()
    said = [_statement(series, _named(found))]
    if (last := last_long_period(found)) is not None:
        used = [each for each in found if each.begin >= last]
        said.append(
            _("Only the latest part, which is {cadence}, is used.").format(cadence=_named(used))
        )
    return (sentences(said),)
