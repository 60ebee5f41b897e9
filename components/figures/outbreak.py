"""The chance of an outbreak by coverage and by size, under each response."""

from typing import Any

import numpy as np

from seirlab.components.figures import base
from seirlab.components.figures.base import Figure, Trace
from seirlab.components.figures.compare import colour_of
from seirlab.models.planning.outbreak import COVERAGES, Risk, chance_by_coverage
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.text import _
from seirlab.workflows.outbreak.request import OutbreakRequest

_SIZES = 50  # points on a curve, of each spacing


def _by_size(risk: Risk, sizes: list[int]) -> list[float]:
    """The chance of at least so many cases, scaled to agree with the chance from all runs."""
    shares = 1 - np.searchsorted(np.sort(risk.cases), sizes) / len(risk.cases)
    known = (0, risk.sized / len(risk.cases), 1)
    if 0 < known[1] < 1:
        shares = np.interp(shares, known, (0, risk.chance, 1))
    return [round(100 * share, 1) for share in shares.tolist()]


def _by_coverage(scenario: Scenario, risk: Risk, coverage: float) -> Trace:
    """The scenario's own point has more runs behind it, so it replaces any that is near."""
    chances = zip(COVERAGES, chance_by_coverage(scenario, risk.threshold), strict=True)
    apart = {at: p for at, p in chances if abs(at - coverage) >= 1.5 or at in (0, 100)}
    points = sorted((apart | {coverage: risk.chance}).items())
    return {"x": [at for at, _p in points], "y": [round(100 * p, 1) for _at, p in points]}


def outbreak_figure(request: OutbreakRequest) -> Figure:
    """Two panels side by side. The scenario as it is set has the thick line."""
    scenario, threshold = request.scenario, request.options.outbreak_cases
    coverage = scenario.knob(request.declared.coverage).value
    risks = [request.risk(each.scenario) for each in request.strategies]
    largest = max(threshold + 1, *(np.quantile(risk.cases, 0.999) + 1 for risk in risks))
    spaced = (*np.geomspace(1, largest, _SIZES), *np.linspace(1, largest, _SIZES))
    sizes = sorted({threshold, *map(int, spaced)})
    traces: list[Trace] = []
    for index, (each, risk) in enumerate(zip(request.strategies, risks, strict=True)):
        is_set = each.scenario == scenario
        style: Trace = {
            "name": base.text(each.label),
            "legendgroup": each.key,
            "yhoverformat": ".0f",
        }
        style |= base.line(colour_of(index), 3.5 if is_set else 1.5)
        traces.append(
            {"x": sizes, "y": _by_size(risk, sizes), "xaxis": "x2", "yaxis": "y2", **style}
        )
        style["showlegend"] = False
        if is_set or index in (0, len(risks) - 1):  # each curve takes thousands of runs
            traces.append(_by_coverage(each.scenario, risk, coverage) | style)
        point = {"x": [coverage], "y": [round(100 * risk.chance, 1)], "hoverinfo": "skip"}
        traces.append(style | point | base.dots(colour_of(index), 9))
    percent: dict[str, Any] = {"range": [-3, 103], "ticksuffix": "%", "dtick": 25}
    label = _(scenario.definition.parameters[request.declared.coverage].label)
    return base.figure(
        traces,
        "outbreak",
        xaxis=base.axis(label, domain=[0, 0.45], range=[0, 100], ticksuffix="%"),
        yaxis=base.axis(_("Chance of an outbreak"), **percent),
        xaxis2=base.axis(
            _("Further cases, at this coverage"),
            domain=[0.56, 1],
            range=[0, largest * 1.02],
            anchor="y2",
        ),
        yaxis2=base.axis(_("Chance of so many or more"), anchor="x2", **percent),
        shapes=[base.rule(coverage), base.rule(threshold) | {"xref": "x2"}],
        margin={"l": 64, "r": 24, "t": 46, "b": 42, "autoexpand": False},
    )
