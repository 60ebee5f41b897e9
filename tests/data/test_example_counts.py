import pandas as pd

from seirlab.data.example_counts import example, simulated_reports
from seirlab.models.fitting.first_fit import first_scenario
from seirlab.models.starting.counts import counted_before


def test_a_fit_to_the_example_leaves_out_its_earlier_seasons_and_says_that_it_is_simulated():
    scenario, rows = first_scenario(example().dataset), simulated_reports()
    own = rows[(rows["region"] == "Capital") & (rows["disease"] == "Influenza")]
    earlier = own["value"][own["last"] <= pd.Timestamp(scenario.start)].sum()
    assert counted_before(scenario, "cases") == earlier > 0
    assert "Simulated" in scenario.data.caveats_on("confirmed")[0]
