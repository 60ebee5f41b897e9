import datetime as dt

import numpy as np
import pytest

from seirlab.models.forecast.forecaster import Forecaster
from seirlab.models.forecast.history import History
from seirlab.models.forecast.result import MEDIAN
from seirlab.models.observations.cleaning import new_counts
from seirlab.models.surveillance.rt import estimate_rt
from tests.datasets import SI, case, case_file, dataset, dates


def test_weeks_of_zeros_after_a_small_outbreak_are_real_with_a_warning():
    data = case("ended", confirmed="new_cases")
    found = estimate_rt(data, **SI)
    made = Forecaster([History(data, data.end)]).forecast("confirmed")
    assert found.mean[found.dates.index(dt.date(2024, 1, 30))] < 0.05
    assert found.mean[-1] < 0.2 and made.weeks[MEDIAN, 0] <= 1
    for notes in (found.notes, made.cautions):
        assert "zeros after 20 Jan 2024 are taken as real" in notes[0]


def test_zeros_after_high_weekly_counts_are_no_report():
    weeks = dates("2024-01-07", 12, "7D")
    assert estimate_rt(dataset(weeks, confirmed=[600] * 10 + [0, 0]), **SI).dates[-1] == weeks[9]


def test_days_without_a_case_in_a_line_list_are_zeros():
    onsets, when = case_file("line_list_gap")["onset_date"], dates("2024-01-01", 70)
    found = estimate_rt(dataset(when, confirmed=[sum(onsets == str(day)) for day in when]), **SI)
    means = dict(zip(map(str, found.dates), found.mean, strict=True))
    right = {"2024-01-15": 1.38105, "2024-01-29": 0.093232, "2024-02-23": 2.500621}
    assert {date: means[date] for date in right} == pytest.approx(right, abs=1e-5)


@pytest.mark.parametrize("every", ["D", "7D"])
@pytest.mark.parametrize("mean", [0.1, 0.5, 2])
def test_zeros_among_sparse_clustered_counts_are_zeros(every, mean):
    new = np.random.default_rng(0).negative_binomial(0.5, 0.5 / (0.5 + mean), 400)
    assert len(new_counts(dataset(dates("2015-01-04", 400, every), confirmed=new)).repeated) <= 8
