import numpy as np
import pytest
from plotly.graph_objects import Figure

from seirlab.components.figures.counts import dataset_figure
from seirlab.components.figures.curves import Drawing, counts_figure
from seirlab.components.figures.fit import fit_figure
from seirlab.models.fitting.first_fit import first_scenario
from seirlab.models.fitting.options import usual_settings
from seirlab.models.solvers.ensemble import solve_quickly
from tests.datasets import dataset, dates, years_then_weeks

WEEKS = dates("2024-01-07", 10, "7D")
COUNTS = [100, 120, 150, 170, 200, 260, 300, 330, 400, 450]


def panels(figure):
    """The distinct values that each panel shows, by its title."""
    Figure(figure)
    found = {}
    for trace in figure["data"]:
        title = figure["layout"][trace["yaxis"].replace("y", "yaxis")]["title"]["text"]
        found.setdefault(title, set()).update(set(trace["y"]) - {None})
    return found


def values(figure, name):
    return next(trace["y"] for trace in figure["data"] if trace["name"] == name)


@pytest.mark.parametrize(("every", "period"), [("D", "day"), ("7D", "week"), ("ME", "month")])
def test_new_counts_are_drawn_as_reported(every, period):
    drawn = panels(dataset_figure(dataset(dates("2024-01-31", 10, every), confirmed=COUNTS)))
    assert list(drawn) == ["People", f"New a {period}"] and drawn[f"New a {period}"] == {*COUNTS}


def test_each_cadence_has_a_panel():
    drawn = panels(dataset_figure(years_then_weeks(COUNTS)))
    assert (drawn["New a year"], drawn["New a week"]) == ({900, 5000, 7000, 6000}, {*COUNTS})


def test_a_level_has_its_own_axis_and_keeps_its_decimals():
    drawn = panels(dataset_figure(dataset(WEEKS[:2], level=[0.000012, 0.000034])))
    assert drawn == {"Rate or level": {0.000012, 0.000034}}


def test_weekly_counts_are_set_against_the_models_weekly_sums():
    scenario = first_scenario(dataset(WEEKS, {"population": 1e6}, confirmed=COUNTS))
    run = solve_quickly(scenario)
    fit = fit_figure(scenario, usual_settings(scenario), None, False, "")
    new = counts_figure(Drawing(run), "new")
    label = scenario.definition.output_label("cases")
    for figure, seen, curve in (
        (fit, "Fitted counts", "Sliders"),
        (new, f"{label}, observed", label),
    ):
        assert figure["layout"]["yaxis"]["title"]["text"].endswith(" a week")
        assert [y for y in values(figure, seen) if y is not None] == COUNTS[1:]
        week = np.diff(run.output("cases")[[7, 14]])[0]
        assert values(figure, curve)[14] == pytest.approx(week, rel=1e-4)
