import datetime as dt

import pytest

from data.bundled import bundled_dataset
from models.core.errors import InputError
from models.core.model import model_names
from models.core.solve import solve
from models.core.starting import population_of, starting_scenario

HUBEI = bundled_dataset("hubei")


@pytest.mark.parametrize("model", model_names())
def test_any_model_can_start_from_a_days_counts(model):
    scenario = starting_scenario(model, HUBEI, 5e7, dt.date(2020, 1, 27))
    run = solve(scenario.replace(days=1))
    assert population_of(scenario) == pytest.approx(5e7)
    assert (run.output("cases")[0], run.output("active")[0]) == pytest.approx((2714, 2567))


def test_a_population_below_the_counts_is_refused():
    with pytest.raises(InputError, match="population of 1,000 must be above the highest count"):
        starting_scenario("seir", HUBEI, 1000)
