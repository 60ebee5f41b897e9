import numpy as np
import pytest

from tests import textbook


@pytest.mark.view(tab="sensitivity", analysis="fan")
def test_the_edges_of_a_fan_are_the_runs_with_the_changed_value(show):
    shown = show(textbook.PRESET, vary="contact_rate", spread=20)
    low, high = (textbook.PEOPLE * textbook.run(rate)[1] for rate in (0.8, 1.2))
    assert shown.y("0.8 (−20%)") == pytest.approx(low, abs=1)
    assert shown.y("1.2 (+20%)") == pytest.approx(high, abs=1)
    assert shown.numbers("runs from # to #") == pytest.approx([low.max(), high.max()], abs=500)


@pytest.mark.view(tab="sensitivity", analysis="grid")
def test_each_fan_of_the_grid_varies_its_own_parameter(show):
    drawn = show(textbook.PRESET).csv / textbook.PEOPLE
    for column, rates in (("λ Contact rate; −10%", (0.9, 0.3)), ("μ Recovery; +10%", (1, 0.33))):
        expected = textbook.run(*rates)[1]
        assert drawn[f"Infectious; {column}"].to_numpy() == pytest.approx(expected, abs=1e-6)


@pytest.mark.view(tab="sensitivity", analysis="ranking")
def test_the_ranking_gives_the_relative_change_in_peak_total_and_r0(show):
    def outcomes(recovery_rate):
        s, i, _r = textbook.run(1, recovery_rate)
        return np.array([i.max(), 1 - s[-1], 1 / recovery_rate])

    drawn = show(textbook.PRESET).csv.loc["recovery_rate"]
    for side, rate in (("lower", 0.27), ("higher", 0.33)):
        found = [drawn[f"{name}_{side}"] for name in ("peak", "total", "basic_number")]
        assert found == pytest.approx(outcomes(rate) / outcomes(0.3) - 1, abs=1e-5)


@pytest.mark.view(tab="sensitivity", analysis="sobol")
def test_two_rates_that_act_through_their_ratio_each_account_for_half(show):
    drawn = show(textbook.PRESET, job="sobol").csv
    for outcome in ("peak", "total"):  # both are functions of λ / μ alone
        assert drawn.loc[outcome, "parameter"].tolist() == ["contact_rate", "recovery_rate"]
        indices = drawn.loc[outcome, ["first_order", "total"]].to_numpy()
        assert indices == pytest.approx(np.full((2, 2), 0.5), abs=0.03)
