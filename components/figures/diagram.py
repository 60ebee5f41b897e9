"""A model's flow diagram, laid out from its flows."""

from typing import Any

import numpy as np

from seirlab.components.figures import base
from seirlab.components.figures.base import COLOURS, INK, MUTED, Figure
from seirlab.models.spec.expressions import Expression, Name, Operation
from seirlab.models.spec.model import Model
from seirlab.models.spec.notation import as_text
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

_COLUMN, _ROW = 2.8, 1.45
_HALF = np.array([0.72, 0.36])  # of a box
_LONGEST_LABEL = 10


def _columns(model: Model) -> dict[str, int]:
    """Each compartment stands one column right of the furthest one that feeds it."""
    flows = [
        (f.source, f.target) for f in model.declaration.flows.values() if f.source and f.target
    ]
    columns = dict.fromkeys(model.compartments, 0)

    def visit(name: str, path: tuple[str, ...]) -> None:
        for source, target in flows:
            if source == name and target not in path and columns[target] < len(path):
                columns[target] = len(path)
                visit(target, (*path, target))

    visit(model.susceptible, (model.susceptible,))
    return columns


def _positions(model: Model) -> dict[str, Array]:
    columns = _columns(model)
    positions = {}
    for column in set(columns.values()):
        names = [name for name in model.compartments if columns[name] == column]
        for row, name in enumerate(names):
            positions[name] = np.array([column * _COLUMN, ((len(names) - 1) / 2 - row) * _ROW])
    for name, declared in model.declaration.compartments.items():
        if declared.place:
            positions[name] = np.multiply(declared.place, [_COLUMN, -_ROW])
    return positions


def _inside(points: Array, centre: Array, margin: float) -> Any:
    return (np.abs(points - centre) < _HALF + margin).all(axis=1)


def _route(start: Array, end: Array, boxes: list[Array], curved: bool) -> Array:
    """The straightest arc between two boxes that passes no other."""
    steps = np.linspace(0, 1, 120)[:, None]
    normal = np.array([start[1] - end[1], end[0] - start[0]]) / np.hypot(*(end - start))
    others = [box for box in boxes if box is not start and box is not end]
    for bend in (0.7, 1.4, 2.2) if curved else (0, 0.7, -0.7, 1.4, -1.4, 2.2, -2.2, 3.2, -3.2):
        arc = start + steps * (end - start) + 2 * steps * (1 - steps) * bend * normal
        if not any(_inside(arc, box, 0.14).any() for box in others):
            break
    return np.asarray(arc[~_inside(arc, start, 0.03) & ~_inside(arc, end, 0.05)])


def flow_label(model: Model, flow: str) -> str:
    """The rate per person where that is short, and the flow's name where it is not."""
    if label := model.declaration.flows[flow].label:
        return _(label)
    rate: Expression = model.rates[flow]
    source = Name(model.declaration.flows[flow].source or "")
    if isinstance(rate, Operation) and rate.operator == "*" and rate.arguments[1] == source:
        rate = rate.arguments[0]
    written = as_text(model, rate)
    return written if len(written) <= _LONGEST_LABEL else _(flow.replace("_", " "))


def diagram_figure(model: Model) -> Figure:
    """A box for each compartment, and a labelled arrow for each flow."""
    positions = _positions(model)
    edges: dict[tuple[str | None, str | None], list[str]] = {}
    for name, flow in model.moves.items():
        edges.setdefault((flow.source, flow.target), []).append(flow_label(model, name))

    traces, labels = [], []
    for (source, target), parts in edges.items():
        if source and target:
            two_way = (target, source) in edges
            ends, boxes = (positions[source], positions[target]), list(positions.values())
            path = _route(*ends, boxes, two_way)
            placed = model.declaration.compartments[source].place
            if placed and not two_way and ends[0][0] > ends[1][0]:
                # Above the top row, clear of the rest.
                path = _route(ends[1], ends[0], boxes, False)[::-1]
        elif source:
            path = positions[source] - np.linspace([0, _HALF[1]], [0, _HALF[1] + 0.7], 5)
        else:
            path = positions[str(target)] - np.linspace([_HALF[0] + 0.8, 0], [_HALF[0], 0], 5)
        arrow = base.arrows(MUTED, 1.5, [0] * (len(path) - 1) + [12])
        traces.append({"x": base.values(path[:, 0]), "y": base.values(path[:, 1]), **arrow})
        x, y = path[int(len(path) * 0.48)].tolist()
        words = base.text(" + ".join(dict.fromkeys(parts)))
        labels.append({"x": x, "y": y, "text": words, "showarrow": False, "bgcolor": "#fff"})

    shapes = []
    for name, centre in positions.items():
        (x0, y0), (x1, y1) = (centre - _HALF).tolist(), (centre + _HALF).tolist()
        colour = COLOURS[model.role(name)]
        words = base.text(model.label(name)).replace(", ", ",<br>")
        shapes.append(
            {"type": "rect", "x0": x0, "x1": x1, "y0": y0, "y1": y1, "fillcolor": f"{colour}22"}
            | {"line": {"color": colour, "width": 2}}
            | {"layer": "below"}  # labels above it get a halo, from assets/page.css
            | {"label": {"text": f"<b>{name}</b><br>{words}", "font": {"size": 11, "color": INK}}}
        )
    corners = np.array([*positions.values()])
    points = np.vstack([corners - _HALF, corners + _HALF, *(np.c_[t["x"], t["y"]] for t in traces)])
    (left, bottom), (right, top) = points.min(axis=0) - 0.15, points.max(axis=0) + 0.15
    spare = max(2.7 - (top - bottom), 0) / 2  # so that a single row is not stretched
    hidden = {"visible": False, "fixedrange": True}
    return base.figure(
        traces,
        model.name,
        xaxis={**hidden, "range": [float(left), float(right)]},
        yaxis={**hidden, "range": [float(bottom - spare), float(top + spare)]},
        shapes=shapes,
        annotations=[label | {"font": {"size": 13}} for label in labels],
        showlegend=False,
        hovermode=False,
        margin={"l": 16, "r": 16, "t": 8, "b": 8},
    )
