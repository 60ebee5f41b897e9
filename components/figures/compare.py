"""Scenarios side by side, the timeline of measures, the waterfall of R, and capacity."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from seirlab.components.figures import base
from seirlab.components.figures.base import (
    COLOURS,
    WHOLE,
    Figure,
    by_date,
    counts,
    dots,
    line,
    people_by_date,
)
from seirlab.models.analysis.agreement import observed
from seirlab.models.analysis.measures import Calculation
from seirlab.models.analysis.reproduction import reproduction_on
from seirlab.models.planning.capacity import CapacityUse
from seirlab.models.planning.cuts import daily_cuts
from seirlab.models.planning.outcomes import peaking
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _
from seirlab.workflows.compare.request import ComparisonRequest

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")


def colour_of(index: int, is_reference: bool = False) -> str:
    """The colour of a comparison's curve. The reference is grey, unless it comes first."""
    return base.MUTED if index and is_reference else base.PALETTE[index % len(base.PALETTE)]


def comparison_figure(request: ComparisonRequest, log: bool, revision: str) -> Figure:
    """The chosen curve of each compared scenario."""
    rows, reference, output = request.compared, request.reference, request.output
    first, traces = rows[0].scenario, []
    for index, row in enumerate(rows):
        style = line(colour_of(index, index == reference), 2 if index else 3, dash=_DASHES[index])
        trace = people_by_date(row.scenario, row.name, row.curve, log, **style)
        traces.append(trace | {"uid": f"row{index}"})  # two may share a name
    shapes = [*base.marks(first), *base.capacity_rules(first, [output])]
    y_axis = base.people_axis(peaking(first)[output], log)
    return base.figure(traces, revision, xaxis=base.date_axis(first), yaxis=y_axis, shapes=shapes)


def timeline_figure(run: Trajectory, bare: Trajectory, revision: str) -> Figure:
    """Each measure's cut and their combined cut, above R with and without them."""
    plan, scenario = run.plan, run.plan.scenario
    days = np.arange(scenario.days + 1)
    cuts, combined = daily_cuts(plan)
    share: dict[str, Any] = {"yhoverformat": ".0%"}
    traces = []
    for index, measure in enumerate(scenario.measures):
        values = cuts[:, index]
        style = line(colour_of(index), 2, dash=_DASHES[index // len(base.PALETTE)], shape="hv")
        traces.append(by_date(scenario, measure.label, base.values(values), **style, **share))
        traces[-1]["uid"] = f"measure{index}"
    filled = {"fill": "tozeroy", "fillcolor": f"{base.MUTED}22", **line(base.MUTED, 1, shape="hv")}
    traces.insert(0, by_date(scenario, _("Combined"), base.values(combined), **filled, **share))
    for name, each, style in (
        (_("R with no measures"), bare, line(base.MUTED, 1.5, dash="dash")),
        (_("R with them"), run, line(base.INK)),
    ):
        numbers = base.values(reproduction_on(each, days))
        traces.append(
            by_date(scenario, name, numbers, **style, **base.on_panel(1), yhoverformat=".2f")
        )
    axes = [
        base.axis(_("Cut in R"), tickformat=".0%", rangemode="tozero"),
        base.axis("R", rangemode="tozero"),
    ]
    limit = base.threshold_rule() | {"yref": "y2"}
    return base.figure(traces, revision, shapes=[limit], **base.stacked_panels(scenario, axes))


def waterfall_figure(found: Calculation, revision: str) -> Figure:
    """The steps from R₀ to R: immunity, each measure, and any cut that is still needed."""
    steps = [
        (_("Immunity, s = {share}").format(share=f"{found.susceptible:.3f}"), 1 - found.susceptible)
    ]
    steps += [(f"{name}, {fmt.percent(-cut, signed=True)}", cut) for name, cut in found.cuts]
    levels = found.basic * np.cumprod([1, *(1 - cut for _name, cut in steps)])
    bars = [("R₀", 0.0, found.basic, base.INK)]
    for (name, cut), before, after in zip(steps, levels, levels[1:], strict=False):
        bars.append((name, before, after, base.LOW if cut >= 0 else base.HIGH))
    bars.append(("R", 0.0, found.number, base.HIGH if found.number > 1 else COLOURS["recovered"]))
    if found.number > 1:
        name = _("Still needed, {cut}").format(cut=fmt.percent(-found.cut_needed))
        bars.append((name, found.number, 1.0, "#b8c1ca"))
    names, starts, ends, colours = zip(*bars, strict=True)
    trace = {
        "type": "bar",
        "name": "R",
        "x": list(range(len(bars))),
        "base": base.values(starts),
        "y": base.values(np.subtract(ends, starts)),
        "marker": {"color": colours},
        "hoverinfo": "skip",
    }
    labels = [
        {
            "x": x,
            "y": end,
            "text": f"{end:.3f}",
            "showarrow": False,
            "yanchor": "top" if end < start else "bottom",
        }
        for x, (_name, start, end, _colour) in enumerate(bars)
    ]
    ticks = [base.text(name).replace(", ", "<br>") for name in names]
    return base.figure(
        [trace],
        revision,
        showlegend=False,
        annotations=labels,
        xaxis={"tickvals": trace["x"], "ticktext": ticks, "automargin": True},
        yaxis=base.axis(_("Reproduction number"), range=[0, 1.12 * max(*levels, 1)]),
        shapes=[base.threshold_rule(label="")],  # a label would run into the last bar's
    )


def capacity_figure(run: Trajectory, capacity_uses: Sequence[CapacityUse], revision: str) -> Figure:
    """A panel for each capacity, with the run, its 95% range and the counts."""
    scenario, traces, axes, shapes = run.plan.scenario, [], [], base.marks(run.plan.scenario)
    for index, use in enumerate(capacity_uses):
        output, panel = scenario.definition.outputs[use.output], base.on_panel(index)
        label, colour = _(output.label), COLOURS[output.role]
        name = _("{series}, 95% range").format(series=label)
        traces += base.band(scenario.start, name, use.band, f"{colour}26", **panel)
        shown = counts(run.output(use.output))
        traces.append(by_date(scenario, label, shown, **line(colour), **WHOLE, **panel))
        if (seen := observed(scenario, use.output)) is not None:
            style = {**dots(colour, 4, maxdisplayed=60), **WHOLE, **panel, "showlegend": False}
            name = _("{series}, observed").format(series=label)
            traces.append(by_date(scenario, name, counts(seen), **style))
        top = 1.15 * max(use.capacity, use.band.max())
        axes.append(base.people_axis(label, range=[0, top], nticks=5))
        shapes += [
            rule | {"yref": panel["yaxis"]} for rule in base.capacity_rules(scenario, [use.output])
        ]
    return base.figure(traces, revision, shapes=shapes, **base.stacked_panels(scenario, axes))
