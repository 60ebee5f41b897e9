import numpy as np
import pytest

from seirlab.models.observations.incomplete import incomplete_periods


@pytest.mark.parametrize("dispersion", [10, 50, 1e6])
def test_complete_counts_are_seldom_cut_and_late_ones_usually(dispersion):
    random = np.random.default_rng(0)
    whole = random.negative_binomial(dispersion, dispersion / (dispersion + 200), (100, 70))
    late = random.binomial(whole, np.append(np.ones(65), [0.95, 0.85, 0.65, 0.4, 0.15]))
    cut, found = (
        np.mean([incomplete_periods(row, 1) > 0 for row in rows]) for rows in (whole, late)
    )
    assert cut <= 0.15 and found >= 0.7
