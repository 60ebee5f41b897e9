import numpy as np
import pytest

from seirlab.models.forecast.forecaster import Forecaster
from seirlab.models.forecast.history import History
from seirlab.models.support.errors import InputError
from seirlab.models.surveillance.growth import growth_rate
from seirlab.models.surveillance.rt import estimate_rt
from seirlab.workflows.rt import rt_sentence
from tests.datasets import SI, case, dataset, dates

DAYS = dates("2024-01-01", 84)


def steady(local, days=7):
    """The posterior mean with 100 cases a day, of which `local` were infected here."""
    return pytest.approx((1 + days * local) / (0.2 + days * 100), rel=1e-5)


def says(found, words):
    return any(words in note for note in found.notes)


def test_imported_cases_infect_others_but_were_not_infected_here():
    found = estimate_rt(case("imported", confirmed="cases", imported="imported"), **SI)
    assert found.mean[-1] == pytest.approx(0.276887, abs=1e-6)
    assert says(found, "Thompson") and rt_sentence(found).startswith("Local Rt")


def test_no_imported_case_changes_nothing():
    found = estimate_rt(dataset(DAYS, confirmed=100, imported=0), **SI)
    assert found.mean[-1] == steady(100) and not says(found, "mported")


def test_a_day_with_more_imported_than_confirmed_has_no_local_case():
    found = estimate_rt(dataset(DAYS, confirmed=100, imported=[30] * 83 + [900]), **SI)
    assert found.mean[-1] == steady(60) and says(found, "exceed confirmed cases on 24 Mar")


def test_a_day_whose_imported_cases_are_unknown_is_left_out_of_the_window():
    imported, gap = [30] * 80 + [np.nan, 30, 30, 30], {"after_gaps": {"imported": [DAYS[81]]}}
    found = estimate_rt(dataset(DAYS, gap, confirmed=100, imported=imported), **SI)
    assert found.mean[-1] == steady(70, days=6) and says(found, "unknown on 21 Mar")


def test_estimates_stop_soon_after_imported_cases_do():
    found = estimate_rt(dataset(DAYS, confirmed=100, imported=[30] * 70 + [np.nan] * 14), **SI)
    assert found.dates[-1] == DAYS[72] and found.mean[-1] == steady(70, days=4)


def test_a_refusal_names_unknown_imported_cases():
    with pytest.raises(InputError, match="Imported cases are unknown"):
        estimate_rt(dataset(DAYS, confirmed=100, imported=[np.nan] * 83 + [3]), **SI)


def test_either_series_may_be_weekly():
    weekly = dataset(DAYS[6::7], confirmed=700, imported=210)
    mixed = dataset(DAYS, confirmed=100, imported=([np.nan] * 6 + [210]) * 12)
    for data in (weekly, mixed):
        assert estimate_rt(data, **SI).mean[-1] == steady(70)


def test_growth_and_forecast_of_cases_warn_that_they_count_imported_ones():
    data = dataset(DAYS, confirmed=100, imported=30, deaths=5)
    assert says(growth_rate(data), "imported") and not says(growth_rate(data, "deaths"), "imported")
    assert "imported" in Forecaster([History(data, data.end)]).forecast("confirmed").cautions[0]
