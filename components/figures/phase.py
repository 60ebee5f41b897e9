"""The phase portrait, and a model's two-parameter criterion as a region."""

import math
from typing import Any

import numpy as np
from contourpy import contour_generator

from seirlab.components.figures import base
from seirlab.components.figures.base import COLOURS, INK, MUTED, Figure, Trace, dots, line
from seirlab.models.analysis.phase_plane import Axis, Portrait
from seirlab.models.analysis.reproduction import basic_reproduction_number
from seirlab.models.analysis.stability import criterion_at
from seirlab.models.scenario.naming import parameter_label, state_label
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.spec.model import Model
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

_GAP = np.full((1, 2), np.nan)


def _joined(name: str, pieces: Any, **style: Any) -> Trace:
    """Several polylines of (x, y) rows as one trace."""
    points = np.vstack([_GAP, *(part for piece in pieces for part in (piece, _GAP))])[1:-1]
    x, y = points.T
    return {"name": base.text(name), "x": base.values(x), "y": base.values(y), **style}


def _axis(model: Model, axis: Axis) -> dict[str, Any]:
    unit = _("share of the population") if model.in_shares else _("people")
    span = [axis.value(-0.012).item(), axis.value(1.012).item()]
    title = f"{state_label(model, axis.state)} ({unit})"
    build = base.axis if model.in_shares else base.people_axis
    return build(title, axis.log, range=[math.log10(end) for end in span] if axis.log else span)


def portrait_figure(portrait: Portrait, run: Trajectory, fine: Array, day: int, key: str) -> Figure:
    """`fine` is the run's states, sampled finely enough to look smooth."""
    model, x, y = run.plan.model, portrait.x, portrait.y
    columns = [model.index(x.state), model.index(y.state)]
    quiet = {"hoverinfo": "skip"}
    traces = [
        _joined("", portrait.arrows, **base.arrows("#8793a0", 1, [0, 8, 0] * len(portrait.arrows))),
        _joined(_("Other paths"), portrait.paths, **line("#7fa8c9", 1.2), **quiet),
    ]
    for axis, pieces in zip((x, y), portrait.nullclines, strict=True):
        if pieces:
            style = line(COLOURS[model.role(axis.state)], 2.5, dash="dash")
            traces.append(_joined(f"{axis.state}′ = 0", pieces, **style))
    if portrait.resting_axis:
        along = x if portrait.resting_axis == y.state else y
        ends = np.array([[along.low, 0], [along.high, 0]])[:, :: 1 if along is x else -1]
        if along is y or not y.log:
            style = {"opacity": 0.7, **line(COLOURS["recovered"], 5)}
            traces.append(_joined(_("Equilibria"), [ends], **style))
    when = fmt.date(run.plan.scenario.date(day), year=False)
    traces += [
        _joined(_("This run"), [fine[:, columns]], **line(INK)),
        _joined(when, [run.states[day, columns][None]], **dots(INK, 11), cliponaxis=False),
    ]
    if portrait.disease_free is not None and portrait.disease_free[0] <= x.high:
        # A log axis has no 0, so the point sits on its lower edge.
        point = np.maximum(portrait.disease_free, [x.low, y.low])
        style = {**dots(COLOURS["recovered"], 13, symbol="diamond"), "cliponaxis": False, **quiet}
        traces.append(_joined(_("Disease-free equilibrium"), [point[None]], **style))
    if portrait.interior:
        name = _("Equilibrium of this plane") if portrait.held else _("Endemic equilibrium")
        points = [point[None] for point in portrait.interior]
        traces.append(_joined(name, points, **dots(base.HIGH, 14, symbol="star")))

    shapes = []
    on_x = x.state == model.susceptible
    if portrait.threshold is not None and portrait.threshold <= (x if on_x else y).high:
        label = _("Threshold, {state} = {value}").format(
            state=model.susceptible, value=fmt.number(portrait.threshold)
        )
        side = "left" if on_x and portrait.threshold < x.high / 2 else "right"
        shapes.append(
            base.rule(portrait.threshold, vertical=on_x, label=f" {label} ", side=side, color=INK)
        )
    if on_x and x.high > 1.15 * (total := portrait.held.get("N", math.inf)):
        beyond = {"type": "rect", "x0": total, "x1": x.high, "yref": "paper", "y0": 0, "y1": 1}
        words = {"text": _("More than N"), "textposition": "bottom right", "font": {"color": MUTED}}
        shapes.append(beyond | {"fillcolor": "#66727f1a", "line": {"width": 0}, "label": words})
    axes = {"xaxis": _axis(model, x), "yaxis": _axis(model, y)}
    # Its legend can take three rows on a tablet, so this margin does grow.
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"}
    room = {"legend": legend, "margin": {"l": 76, "r": 24, "t": 30, "b": 44}}
    return base.figure(traces, key, shapes=shapes, hovermode="closest", **axes, **room)


def criterion_figure(run: Trajectory, day: int, key: str) -> Figure:
    """Where the model's criterion is met, with the point that this day's rates give."""
    plan, model = run.plan, run.plan.model
    declared = model.declaration.criterion
    assert declared is not None
    names = (declared.x, declared.y)
    point = np.array([float(plan.parameters_on(day)[name]) for name in names])
    tops = np.maximum([model.parameters[name].range[1] / 3 for name in names], 2 * point)
    across, up = (np.linspace(0, top, 161) for top in tops)
    value = np.nan_to_num(criterion_at(run, day, *np.meshgrid(across, up)), posinf=1e30)
    contours = contour_generator(across, up, value, fill_type="OuterCode")
    regions = (
        (_("Criterion met"), -1.0, 1.0, "rgba(0,158,115,0.22)"),
        (_("Criterion not met"), 1.0, 1e300, "rgba(213,94,0,0.12)"),
    )
    traces = [
        _joined(name, pieces, fill="toself", fillcolor=colour, hoverinfo="skip", **line(MUTED, 0.5))
        for name, low, high, colour in regions
        if (pieces := contours.filled(low, high)[0])
    ]
    shapes = []
    if 0 < (number := basic_reproduction_number(plan, day)) < math.inf:
        critical = point[1] / number
        label = _("R₀ = 1 at {symbol} = {value}").format(
            symbol=model.parameters[declared.y].symbol, value=fmt.number(critical, 5)
        )
        shapes.append(base.rule(critical, vertical=False, label=label, color=INK, dash="dash"))
    when = fmt.date(plan.scenario.date(day), year=False)
    traces.append(_joined(when, [point[None]], **dots(INK, 13), cliponaxis=False))
    x_axis, y_axis = (
        base.axis(f"{parameter_label(model, n)} ({_(model.parameters[n].unit)})", range=[0, top])
        for n, top in zip(names, tops.tolist(), strict=True)
    )
    return base.figure(traces, key, xaxis=x_axis, yaxis=y_axis, shapes=shapes, hovermode="closest")
