"""A test marked `view(tab=…, …)` checks a number of that view against an independent value.

`test_tabs.py` wants one for every part and chart that a tab offers.
"""

import pytest

from seirlab.components.tabs import tab_pane
from seirlab.workflows.actions import edited
from seirlab.workflows.opening import open_preset
from seirlab.workflows.workspace import Workspace
from tests.components.views import Shown, switches
from tests.jobs import after_job


def pytest_configure(config):
    config.addinivalue_line("markers", "view(**fields): checks a number that this view shows")


@pytest.fixture
def show(request):
    """Draws the marked view of a preset or a scenario, after any actions and a job."""
    marked = request.node.get_closest_marker("view").kwargs

    def draw(source, *actions, job=None, **fields):
        view = fields | marked
        if isinstance(source, str):
            work, view = open_preset(source, view)
        else:
            work = Workspace.from_scenario(source)
        for action in actions:
            work = edited(work, action, view)
        work = after_job(job, work, view) if job else work
        # A tab falls back on its first part where it lacks the one that is asked for.
        chosen = {name: control.value for name, control in switches(work, view).items()}
        assert (chosen | {"tab": view["tab"]}).items() >= marked.items()
        return Shown(tab_pane(work, view))

    return draw
