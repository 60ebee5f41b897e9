"""The Lyapunov function along a run."""

from seirlab.components.figures import base
from seirlab.components.figures.base import Figure, by_date, line
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.text import _
from seirlab.models.support.value import Array


def lyapunov_figure(scenario: Scenario, value: Array, slope: Array, key: str) -> Figure:
    """The function V above its slope per day."""
    traces = [
        by_date(scenario, "V", base.values(value), **line(base.ACCENT)),
        by_date(scenario, "V′", base.values(slope), **line(base.HIGH), **base.on_panel(1)),
    ]
    axes = [
        base.axis("V", rangemode="tozero", hoverformat=".4~g"),
        base.axis(_("V′, per day"), zerolinecolor=base.INK, hoverformat=".4~g"),
    ]
    layout = base.stacked_panels(scenario, axes)
    return base.figure(traces, key, shapes=base.marks(scenario), **layout)
