import numpy as np
import pytest

from seirlab.data.bundled import bundled_dataset
from seirlab.models.observations.dataset import Backlog, per_day
from seirlab.models.support.errors import InputError

WUHAN = bundled_dataset("wuhan")
FEBRUARY_12 = 33


def backlog(size=12364, date="2020-02-12"):
    return (Backlog(series="confirmed", date=date, size=size),)


def test_a_backlog_is_spread_in_proportion_and_the_total_is_kept():
    raw, spread = WUHAN.counts()["confirmed"], WUHAN.counts(backlog())["confirmed"]
    assert np.array_equal(spread[FEBRUARY_12:], raw[FEBRUARY_12:])
    assert per_day(spread)[FEBRUARY_12] == pytest.approx(32994 - 19558 - 12364)
    assert np.ptp(spread[:FEBRUARY_12] / raw[:FEBRUARY_12]) < 1e-12


def test_a_backlog_must_fit_the_counts():
    with pytest.raises(InputError, match="exceeds the 13,436 reported"):
        WUHAN.counts(backlog(size=14000))
    with pytest.raises(InputError, match="needs a count on that day"):
        WUHAN.counts(backlog(date="2021-01-01"))


def test_an_unknown_count_makes_active_cases_unknown_and_never_zero():
    active = bundled_dataset("wuhan_ding").counts()["active"]
    assert np.flatnonzero(np.isnan(active)).tolist() == [10, 12]


def test_a_rise_over_several_days_is_shared_among_them():
    new = per_day(np.array([np.nan, 2, np.nan, np.nan, 11, 12, np.nan]))
    np.testing.assert_array_equal(new, [np.nan, np.nan, 3, 3, 3, 1, np.nan])
