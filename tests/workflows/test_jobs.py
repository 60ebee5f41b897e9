import pytest
from plotly.graph_objects import Figure

from seirlab.components.pages.screen import screen
from seirlab.components.tabs import tab_controls
from seirlab.models.observations.dataset import Dataset
from seirlab.workflows.actions import edited
from seirlab.workflows.fit.fitting import start_on
from seirlab.workflows.opening import open_preset
from seirlab.workflows.workspace import Workspace
from tests.components.views import NONSENSE, csv_of, text_of
from tests.jobs import after_job


@pytest.mark.parametrize(
    ("preset", "kind", "fields", "said"),
    [
        ("hubei-stages/published", "fit", {"held_out": 5}, "In the band"),
        ("hubei-stages/published", "fit", {"part": "pairs"}, "make up for the other"),
        ("wuhan-lockdown/refit-after", "fit", {"own": True, "log": True}, "has no intervals"),
        ("turning-points/sir", "fit", {"part": "traces", "method": "mcmc"}, "Effective sample"),
        ("turning-points/sir", "fit", {"method": "random-search"}, "random search gives no"),
        ("turning-points/china", "models", {"part": "models"}, "Final size"),
        (
            "turning-points/textbook-sir",
            "sobol",
            {"tab": "sensitivity", "analysis": "sobol"},
            "4,096 runs",
        ),
        ("wuhan-masks/refit", "fit", {"last": "2020-01-12"}, "too few points"),
    ],
)
def test_what_a_job_finds_survives_the_browser_and_is_drawn(preset, kind, fields, said):
    work, view = open_preset(preset, {"tab": "fit", "part": "fit", **fields})
    work = after_job(kind, work, view)
    base, result = work.to_browser("")[0], work.result
    drawn = screen(work, view)
    Figure(drawn["figure"])
    assert said in text_of(drawn) and not NONSENSE.search(text_of(drawn))
    assert len(csv_of(work, view)) > 2 and tab_controls(work, view)
    if "found" in result:
        moved = Workspace.from_browser(
            base, {"edits": [[next(iter(work.scenario.knobs())), 0.123, 0]]}, result
        )
        assert "sliders have moved" in text_of(screen(moved, view))


def test_the_headline_says_so_when_a_few_counts_leave_the_fit_wide_open():
    series = {"confirmed": [1, 1, 3, 4, 8, 11, 17]}
    work, view = start_on(Dataset(name="x", start="2024-01-01", series=series, population=5000))
    used = edited(after_job("fit", work, view), {"action": "use_fit"}, view)
    assert "very uncertain" in text_of(screen(used, (view | {"tab": "curves"})))
