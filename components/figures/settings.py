"""An outcome against one setting, and against two."""

from typing import Any

import numpy as np

from seirlab.components.figures import base
from seirlab.components.figures.base import Figure, dots, line
from seirlab.models.planning.goal_seek import GoalSeekResult
from seirlab.models.planning.outcome_map import OutcomeMap
from seirlab.models.planning.outcomes import NUMBER
from seirlab.models.scenario.knobs import Knob
from seirlab.models.scenario.naming import knob_label
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

_SCALE = [[0, "#f7fbff"], [0.35, "#9ecae1"], [0.7, "#3182bd"], [1, "#08306b"]]


def _is_date(knob: Knob) -> bool:
    return knob.measure is not None and knob.part == "start"


def _along(scenario: Scenario, knob: Knob, values: Any) -> list[Any]:
    dates = _is_date(knob)
    return [str(scenario.date(v)) if dates else v for v in np.ravel(values).tolist()]


def _axis(scenario: Scenario, knob: Knob) -> dict[str, Any]:
    axis = base.axis(knob_label(scenario.definition, knob))
    if _is_date(knob):
        return axis | {"type": "date", "tickformat": _("%-d %b"), "hoverformat": _("%-d %b %Y")}
    shares = knob.measure and knob.limits == (0, 1)
    return axis | ({"tickformat": "~%", "hoverformat": ".1~%"} if shares else {})


def goal_seek_figure(
    scenario: Scenario, answer: GoalSeekResult, label: str, revision: str
) -> Figure:
    """The outcome at each setting that was tried, with the limit and the answer."""
    knob = scenario.knob(answer.knob)

    def trace(name: str, at: Any, **style: Any) -> dict[str, Any]:
        x, y = _along(scenario, knob, answer.settings[at]), base.values(answer.results[at])
        digits = ".2f" if answer.goal == NUMBER else ",.0f"
        return {"name": base.text(name), "x": x, "y": y, "yhoverformat": digits, **style}

    traces = [trace(label, slice(None), **line(base.ACCENT))]
    if answer.found is not None and not answer.needless:
        traces.append(trace(_("The answer"), [answer.found], **dots(base.HIGH, 12)))
    limit = "R = 1" if answer.goal == NUMBER else _("Capacity")
    shapes = [
        base.threshold_rule(answer.limit, limit),
        base.rule(_along(scenario, knob, knob.value)[0], label=_("As set") + " "),
    ]
    y_axis = base.people_axis(label)
    return base.figure(traces, revision, xaxis=_axis(scenario, knob), yaxis=y_axis, shapes=shapes)


def map_figure(
    scenario: Scenario,
    knobs: list[Knob],
    found: OutcomeMap,
    label: str,
    limit: float | None,
    revision: str,
) -> Figure:
    """`meta` tells `assets/explore.js` which values a click stands for."""
    grid: Array = found.values
    place = {
        "x": _along(scenario, knobs[0], found.x),
        "y": _along(scenario, knobs[1], found.y),
        "z": [[v and float(f"{v:.5g}") for v in base.values(row)] for row in grid],
    }
    bar = {"thickness": 12, "outlinewidth": 0, "title": {"text": base.text(label), "side": "right"}}
    traces: list[dict[str, Any]] = [
        {
            "type": "heatmap",
            **place,
            "colorscale": _SCALE,
            "colorbar": bar,
            "hovertemplate": "%{x}, %{y}<br><b>%{z:,.3~r}</b><extra></extra>",
        }
    ]
    if limit is not None and np.nanmin(grid, initial=np.inf) < limit < np.nanmax(grid, initial=0):
        traces.append(
            {
                "type": "contour",
                **place,
                "name": _("Threshold"),
                "contours": {"coloring": "none", "start": limit, "end": limit, "size": limit or 1},
                "autocontour": False,
                "line": {"color": "#D55E00", "width": 3},
                "showlegend": True,
                "hoverinfo": "skip",
            }
        )
    x, y = (_along(scenario, knob, knob.value) for knob in knobs)
    if all(k.value <= side[-1] for k, side in zip(knobs, (found.x, found.y), strict=True)):
        ring = dots("#fff", 13, line={"color": base.INK, "width": 3})
        traces.append({"name": _("This scenario"), "x": x, "y": y, "hoverinfo": "skip", **ring})
    x_axis, y_axis = (
        _axis(scenario, knob) | {"range": _along(scenario, knob, side[[0, -1]]), "showgrid": False}
        for knob, side in zip(knobs, (found.x, found.y), strict=True)
    )
    figure = base.figure(traces, revision, xaxis=x_axis, yaxis=y_axis, hovermode="closest")
    figure["layout"]["margin"]["r"] = 110
    figure["layout"]["meta"] = {
        "knobs": [k.name for k in knobs],
        "x": found.x.tolist(),
        "y": found.y.tolist(),
    }
    return figure
