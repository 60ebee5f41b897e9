import pytest
from plotly.graph_objects import Figure

from seirlab.components.figures.styling import Display
from seirlab.components.pages.screen import screen
from seirlab.components.tabs import whole_view
from seirlab.components.widgets.chart_text import chart_summary
from seirlab.data.guided_tours import tours
from seirlab.data.presets import papers
from seirlab.models.solvers.solve import solve
from seirlab.workflows.opening import open_tour_step
from tests.components.views import text_of


def test_every_study_has_a_tour():
    assert tours().keys() == {"newcomer", *papers()}


@pytest.mark.parametrize("name", tours())
def test_every_step_draws_a_chart_with_the_sliders_it_names_in_any_display(name):
    for number in range(1, len(tours()[name].steps) + 1):
        work, view = open_tour_step(name, str(number))
        drawn = screen(work, (view | {"table": True}), Display(dark=True, scale=1.5))
        assert set(whole_view(view)["sliders"]) <= work.scenario.knobs().keys()
        assert Figure(drawn["figure"]).layout.font.size == 18 and "A chart" in text_of(drawn)


def test_what_the_newcomer_is_told_is_what_the_runs_show():
    runs = {n: solve(open_tour_step("newcomer", str(n))[0].scenario) for n in (3, 4, 5, 6)}
    peaks = {n: run.output("active").max() for n, run in runs.items()}
    assert peaks[3] > 200_000 and peaks[4] < 100_000 and peaks[6] < 10_000
    assert peaks[5] == pytest.approx(peaks[3], rel=0.15)
    assert runs[4].output("cases")[-1] < 0.8 * runs[3].output("cases")[-1]


def test_a_chart_is_summed_up_in_words():
    figure = screen(*open_tour_step("turning-points", "1")[:1], open_tour_step("newcomer", "2")[1])[
        "figure"
    ]
    # The textbook run starts with 2% of a million, and its closed-form peak is 34.5%.
    assert "Infectious: from 20,000 to" in chart_summary(figure)
    assert "highest 34" in chart_summary(figure)
