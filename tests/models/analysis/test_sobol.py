import pytest

from seirlab.models.analysis.sobol import sobol_indices
from seirlab.models.scenario.plan import plan_for
from tests.strategies import plain


def test_early_growth_shares_its_variance_by_the_squares_of_the_rates():
    # While s stays near 1, ln i = (λ − μ)·t + a constant, which is linear in both.
    rates = {"contact_rate": 0.8, "recovery_rate": 0.4, "population": 1e15}
    scenario = plain("sir", 15, parameters=rates, initial={"s": 1 - 1e-9, "i": 1e-9})
    found = sobol_indices(plan_for(scenario), 0.1)
    assert found.parameters == ("contact_rate", "recovery_rate")
    assert "peak_day" not in found.indices  # it is always the last day
    for index, share in zip(found.indices["peak"], (0.8, 0.2), strict=True):
        assert (index.alone, index.total) == pytest.approx((share, share), abs=0.01)
        assert 0 < index.margin < 0.1
