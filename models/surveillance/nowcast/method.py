"""One region's nowcast from the reporting triangles of all."""

import datetime as dt
from collections.abc import Iterator

import numpy as np

from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.triangle import Triangles
from seirlab.models.support.errors import InputError
from seirlab.models.support.notes import Doubt
from seirlab.models.support.text import _, with_reason
from seirlab.models.support.value import Array
from seirlab.models.surveillance.nowcast.delays import changes_of, late_rates
from seirlab.models.surveillance.nowcast.ladder import FEWEST_BEFORE, Ladder, Reports
from seirlab.models.surveillance.nowcast.result import Nowcast
from seirlab.models.surveillance.nowcast.spread import DRAWS, final_counts

_SETTLED = 0.01  # a count is complete once it is expected to change by less than this share
_AMPLE = {1: 28, WEEK: 8}  # periods of reports
_AMPLE_REPORTS = 200  # late ones
_STILL_COMING = 0.03  # of a count, in the last week of delay that was seen
_TOGETHER = 50  # regions at a time, which bounds the memory


def shared_rates(triangles: Triangles) -> Array:
    """The late reports of all peers together, which guide those that have few of their own."""
    peers = np.flatnonzero(triangles.peers)
    parts = np.split(peers, range(_TOGETHER, len(peers), _TOGETHER))
    changes = sum(changes_of(triangles.values[part]).sum(axis=1) for part in parts)
    return late_rates(np.asarray(changes), triangles.step)


def _cautions(ladder: Ladder, triangles: Triangles, alone: bool) -> Iterator[str]:
    seen = ~np.isnan(ladder.known)
    if ladder.now - seen.any(axis=1).argmax() < _AMPLE[triangles.step]:
        yield _("The nowcast is rough, because the history of reports is short.")
    elif alone and ladder.came[..., -1].sum() < _AMPLE_REPORTS:
        yield _("The nowcast is rough, because few late reports have been seen.")
    if triangles.silent:
        yield Doubt(_("The nowcast may be too low, because the latest report added no new counts."))
    oldest, shares = int(np.flatnonzero(seen.any(axis=0))[-1]), ladder.shares()
    cut_short = oldest < len(shares) - 1 or triangles.cut_short
    if cut_short and shares[oldest] - shares[max(oldest - ladder.week, 0)] > _STILL_COMING:
        text = Doubt(
            with_reason(
                _("The final counts may be higher than the nowcast."),
                _(
                    "Reports were still coming in after {days} days, which is the longest delay "
                    "that was looked at."
                ),
            )
        )
        yield text.format(days=triangles.first_age + oldest * triangles.step)


def nowcast(
    triangles: Triangles, region: str, shared: Array | None = None, periods: int | None = None
) -> Nowcast:
    """Of the last `periods`, or else of those that are still filling up.

    `shared` is from `shared_rates`. Raises `InputError` if the history of reports is too short.
    """
    at, step = triangles.regions.index(region), triangles.step
    reports = Reports(triangles.values[at], step, triangles.end, triangles.first_age, shared)
    ladder, latest = Ladder.of(reports), triangles.latest[at, ::-1]
    seen = ~np.isnan(ladder.known)
    if seen[:-1, : seen[-1].argmax() + 1].any(axis=1).sum() < FEWEST_BEFORE and seen[-1].any():
        raise InputError(_("There are too few earlier reports to show how late counts come in."))
    filling = ladder.to_come[:, :, -1].sum(axis=0).max(axis=0) >= _SETTLED
    latest = latest[: periods or int(filling.sum())]
    draws = np.repeat(latest[:, None], DRAWS, axis=1)
    if size := min(len(latest), len(filling) - 1):
        draws[:size] = final_counts(ladder, ladder.now, latest[:size])
    known = ~np.isnan(latest)  # the last run of known periods is kept
    back = np.flatnonzero(known & ((~known & (known.cumsum() > 0)).cumsum() == 0))[::-1]
    dates = tuple(triangles.end - dt.timedelta(step * each) for each in back.tolist())
    notes = tuple(_cautions(ladder, triangles, shared is None)) if dates and seen.any() else ()
    return Nowcast(triangles.series, step, dates, latest[back], draws[back].T, notes, reports)
