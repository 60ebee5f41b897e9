"""The growth that the coming weeks brought in earlier years of the same file."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seirlab.models.support.value import Array

YEARS = 5
_WEEKS_IN_A_YEAR = 365.25 / 7
_SMOOTHED = 5  # weeks
_JUDGED = 40  # recent weeks, on which earlier years have to prove their worth
_PRIOR_STRENGTH = 1.5  # in summed squared growth: about one wave


def _mean(values: Array, axis: int) -> Array:
    count = np.isfinite(values).sum(axis=axis)
    return np.asarray(np.nansum(values, axis=axis) / np.where(count, count, np.nan))


def seasonal_growth(logs: Array, ahead: int, prior: float) -> Array:
    """The log growth of the weeks ahead in earlier years, as [row, week ahead].

    It is weighted by how well earlier years have predicted this one, starting from `prior`.
    """
    growth = np.diff(logs, prepend=np.nan)
    count = growth.shape[-1]
    edges = [(0, 0)] * (growth.ndim - 1) + [(_SMOOTHED // 2,) * 2]
    padded = np.pad(growth, edges, constant_values=np.nan)
    smooth = _mean(sliding_window_view(padded, _SMOOTHED, axis=-1), axis=-1)
    years = np.full((YEARS, *growth.shape[:-1], count + ahead), np.nan)
    for year in range(YEARS):
        back = round((year + 1) * _WEEKS_IN_A_YEAR)
        years[year, ..., back:] = smooth[..., : max(count + ahead - back, 0)]
    usual = np.nan_to_num(_mean(years, axis=0))
    foretold, happened = usual[..., :count][..., -_JUDGED:], growth[..., -_JUDGED:]
    agreement = prior * _PRIOR_STRENGTH + np.nansum(foretold * happened, axis=-1)
    weight = np.clip(agreement / (_PRIOR_STRENGTH + (foretold**2).sum(axis=-1)), 0, 1)
    return np.asarray(weight[..., None] * usual[..., count:])
