"""A run of one wave gives the same figures whatever was counted in earlier seasons."""

import datetime as dt

import numpy as np
import pytest

from seirlab.models.forecast.projection import project
from seirlab.models.planning.comparison import compare
from seirlab.models.planning.outcome_map import outcome_map
from seirlab.models.solvers.solve import solve
from seirlab.models.starting.rules import starting_scenario
from seirlab.models.support.progress import silent
from seirlab.workflows.groups.results import group_total_rows
from seirlab.workflows.groups.sources import groups_by_age
from seirlab.workflows.jobs import JOBS
from seirlab.workflows.listener import Listener
from seirlab.workflows.workspace import Workspace
from tests.datasets import dataset, dates

WEEKS = dates("2023-01-07", 40, "7D")
WAVE = np.round(20 * 1.2 ** np.arange(30))


def later_season(earlier, days_after_a_report=0):
    """The run starts after the twelfth week. Only the first weeks' counts depend on `earlier`."""
    data = dataset(WEEKS, confirmed=[*[earlier] * 3, *[20] * 7, *WAVE])
    start = WEEKS[11] + dt.timedelta(days_after_a_report)
    return starting_scenario("seir-reported", data, 1e6, start).replace(days=100)


@pytest.mark.parametrize("shift", [0, 3])
def test_a_projection_s_errors_are_shares_of_what_was_counted_within_the_run(shift):
    small, large = (
        project(later_season(earlier, shift), WEEKS[20], 7).outputs["cases"]
        for earlier in (20, 1e6)
    )
    within = WAVE[2:12].sum()
    assert large.errors[-1] == pytest.approx((large.values - large.actual)[-1] / within, rel=0.02)
    assert large.mean_error == pytest.approx(small.mean_error, rel=0.01)


@pytest.mark.parametrize("shift", [0, 3])
def test_a_heat_map_and_a_comparison_give_the_total_within_the_run(shift):
    scenario = later_season(1e6, shift)
    cases = solve(scenario).output("cases")
    names = ("infectious_days", "reported_percent")
    axes = {name: np.array([scenario.knob(name).value]) for name in names}
    total = pytest.approx(cases[-1] - cases[0], rel=1e-3)
    assert outcome_map(scenario, axes, "cases").values[0, 0] == total
    assert compare([("own", scenario)], 0, "active")[0].figures["cases"].value == total


def test_sobol_indices_of_the_total_do_not_depend_on_earlier_seasons():
    def indices(earlier):
        work = Workspace.from_scenario(later_season(earlier).replace(days=40), "")
        found = JOBS["sobol"](work, {"spread": 50}, silent)
        return [each.alone for each in found.indices["total"]]

    assert indices(1e6) == pytest.approx(indices(20), abs=0.01)


def test_the_groups_totals_add_up_to_the_total_within_the_run():
    run = solve(groups_by_age(None, "3", later_season(1e6), Listener()))
    head, *rows = group_total_rows(run)
    within = run.output("cases")[-1] - run.output("cases")[0]
    assert sum(row[head.index("cases")] for row in rows) == pytest.approx(within)
