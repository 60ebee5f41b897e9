"""Traces of Markov chains, and the pairs plot of a fit's draws."""

from typing import Any

import numpy as np

from seirlab.components.figures import base
from seirlab.components.figures.base import ACCENT, PALETTE, Figure, Trace, dots, line
from seirlab.models.fitting.result import FitResult
from seirlab.models.support.text import _

MOST_TRACED = 12
_SMALL: dict[str, Any] = {"tickfont": {"size": 10}, "nticks": 4, "tickangle": 0}


def traces_figure(result: FitResult, labels: list[str], key: str) -> Figure:
    """The values that mix worst come first."""
    order = np.argsort([-(e.r_hat or 0) for e in result.estimates], kind="stable")[:MOST_TRACED]
    columns = 1 if len(order) < 3 else 2 if len(order) < 7 else 3
    traces: list[Trace] = []
    layout: dict[str, Any] = {"annotations": []}
    for panel, index in enumerate(order):
        suffix, estimate = base.axis_suffix(panel), result.estimates[index]
        for number, chain in enumerate(result.traces[index]):
            name = _("{value}, chain {number}").format(value=labels[index], number=number + 1)
            points = {"x": base.values(np.linspace(0, 1, len(chain))), "y": list(chain)}
            place = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
            traces.append({"name": base.text(name), **points, **place, **line(PALETTE[number], 1)})
        layout[f"xaxis{suffix}"] = base.axis(tickformat=".0%", **_SMALL)
        layout[f"yaxis{suffix}"] = base.axis(zeroline=False, **_SMALL)
        title = f"{labels[index]}; R-hat {estimate.r_hat or 0:.3f}"
        layout["annotations"].append(base.panel_title(base.text(title), suffix))
    grid = {"rows": -(-len(order) // columns), "columns": columns, "pattern": "independent"}
    margin = {"l": 52, "r": 16, "t": 24, "b": 24}
    layout |= {"grid": grid | {"ygap": 0.36}, "margin": margin, "hovermode": "closest"}
    return base.figure(traces, key, showlegend=False, **layout)


def pairs_figure(result: FitResult, symbols: dict[int, str], key: str) -> Figure:
    """Histograms on the diagonal, and each pair of values below it."""
    draws, size = np.array(result.draws), len(symbols)
    traces: list[Trace] = []
    layout: dict[str, Any] = {}
    for row, (up, up_label) in enumerate(symbols.items()):
        for column, (across, label) in enumerate(list(symbols.items())[: row + 1]):
            suffix = base.axis_suffix(len(traces))
            place = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "hoverinfo": "skip"}
            if column == row:
                heights, edges = np.histogram(draws[:, across], bins=20)
                bars = {"x": base.values(edges[:-1] + np.diff(edges) / 2), "y": heights.tolist()}
                traces.append({"type": "bar", **bars, "marker": {"color": ACCENT}, **place})
            else:
                points = {"x": draws[:200, across].tolist(), "y": draws[:200, up].tolist()}
                traces.append({**points, **dots(f"{ACCENT}77", 3), **place})
            bottom, left = row == size - 1, column == 0 and row > 0
            layout[f"xaxis{suffix}"] = base.axis(
                label if bottom else "",
                domain=[column / size, (column + 0.92) / size],
                anchor=f"y{suffix}",
                showticklabels=bottom,
                zeroline=False,
                **_SMALL,
            )
            layout[f"yaxis{suffix}"] = base.axis(
                up_label if left else "",
                domain=[max(1 - (row + 0.92) / size, 0), 1 - row / size],
                anchor=f"x{suffix}",
                showticklabels=left,
                zeroline=False,
                **_SMALL,
            )
    margin = {"l": 76, "r": 16, "t": 8, "b": 44}
    return base.figure(traces, key, showlegend=False, bargap=0.05, margin=margin, **layout)
