"""The waves or seasons in a series."""

import datetime as dt
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy  # loads `signal` and `ndimage`, which are slow to import, when they are first used

from seirlab.models.observations.cadence import known_days, last_long_period, stretches_of
from seirlab.models.observations.dataset import CUMULATIVE, Dataset, per_day
from seirlab.models.support.value import Array

_SMOOTHING_DAYS = 21
_RISE = 2.5  # a wave's top is at least this many times the troughs that part it from higher ones
_ROOT_GAP = 3  # and above them by six Poisson standard deviations, on the scale of roots
_MINOR, _MINOR_RISING = 0.1, 0.05  # shares of the highest count within a year
_FOOT = 0.02  # a wave begins and ends at this share of its height above the trough
_TAIL_DAYS = 28  # counts that end this soon after a wave belong to it
_FEWEST_REPORTS = 6


class Wave(NamedTuple):
    """The dates of a wave's first and last reports, and of its highest smoothed count."""

    first: dt.date
    last: dt.date
    peak: dt.date


def _daily(data: Dataset, series: str) -> tuple[int, Array]:
    """The first day that counts by day or week cover, and the count of each day from then on."""
    values = data.counts()[series]
    values[: last_long_period(stretches_of(data, series)) or 0] = np.nan
    daily = np.maximum(per_day(values) if series in CUMULATIVE else values, 0)
    if not len(days := known_days(daily)):
        return 0, np.empty(0)
    return int(days[0]), np.interp(np.arange(days[0], days[-1] + 1), days, daily[days])


def _smoothed(daily: Array, width: int) -> Array:
    """A moving mean in which no single day, such as a backlog, makes a wave."""
    weeks = scipy.ndimage.uniform_filter1d(daily, min(width, 7), mode="nearest")
    if width > 14:
        weeks = np.minimum(weeks, 3 * scipy.ndimage.median_filter(weeks, width, mode="mirror") + 1)
    return np.asarray(np.maximum(scipy.ndimage.uniform_filter1d(weeks, width, mode="mirror"), 0))


def _peaks(smooth: Array, weight: float) -> list[int]:
    """`weight` turns a smoothed count into the number of events behind it."""
    # The padding makes peaks of the ends, and gives a peak no trough beyond them.
    peaks = scipy.signal.find_peaks(np.pad(smooth, 1, constant_values=-1))[0] - 1
    nearby, kept = scipy.ndimage.maximum_filter1d(smooth, 2 * 365), list[int]()

    # The longer the series, the further apart chance alone puts its highest and lowest counts.
    least_gap = _ROOT_GAP + 0.5 * max(np.log(len(smooth) / 365), 0)

    def stands_out(peak: int, trough: float) -> bool:
        gap = np.sqrt(weight * smooth[peak]) - np.sqrt(weight * trough)
        return bool(smooth[peak] >= _RISE * trough and gap >= least_gap)

    for peak in sorted(peaks.tolist(), key=lambda day: -smooth[day]):
        rising = peak >= len(smooth) - _SMOOTHING_DAYS // 2
        troughs = [smooth[min(peak, other) : max(peak, other)].min() for other in kept]
        large = smooth[peak] >= (_MINOR_RISING if rising else _MINOR) * nearby[peak]
        if large and stands_out(peak, max(troughs, default=smooth.min())):
            kept.append(peak)
    return sorted(kept)


def find_waves(data: Dataset, series: str) -> list[Wave]:
    """The waves that have enough reports to be fitted, oldest first. Level counts have none."""
    offset, daily = _daily(data, series)
    if not len(daily):
        return []
    width = int(np.clip(len(daily) // 6, 1, _SMOOTHING_DAYS))
    smooth = _smoothed(daily, width)
    if not (peaks := _peaks(smooth, width if series in CUMULATIVE else 1)):
        return []
    troughs = [a + int(smooth[a:b].argmin()) for a, b in pairwise(peaks)]
    reports, waves = known_days(data.counts()[series]) - offset, []
    for peak, (left, right) in zip(peaks, pairwise([0, *troughs, len(smooth) - 1]), strict=True):
        before, after = smooth[left : peak + 1][::-1], smooth[peak : right + 1]
        rise, fall = (
            int(np.argmax(side <= side.min() + _FOOT * (side[0] - side.min())))
            for side in (before, after)
        )
        first, last = peak - rise, peak + fall
        first = 0 if first < width // 2 else first
        last = (
            len(smooth) - 1 if last >= len(smooth) - 1 - _TAIL_DAYS and peak == peaks[-1] else last
        )
        own = reports[(reports >= first) & (reports <= last)]
        if len(own) >= _FEWEST_REPORTS:
            days = (own[0], own[-1], peak)
            waves.append(Wave(*(data.start + dt.timedelta(int(offset + day)) for day in days)))
    return waves
