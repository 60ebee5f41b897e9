"""A fit against its counts, with bands; and the logistic curve and other models against theirs."""

import datetime as dt
from functools import lru_cache
from typing import Any

import numpy as np

from seirlab.components.figures import base
from seirlab.components.figures.base import (
    COLOURS,
    INK,
    MUTED,
    Figure,
    Trace,
    dots,
    line,
    people_by_date,
)
from seirlab.models.fitting.bands import curve_band, observation_band, runs_of
from seirlab.models.fitting.logistic import LogisticCurve
from seirlab.models.fitting.model_comparison import ModelComparison
from seirlab.models.fitting.points import Points, all_points, data_days, window_points
from seirlab.models.fitting.result import Fitted
from seirlab.models.observations.cadence import stretches
from seirlab.models.scenario.fit_settings import FitSettings
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.support.text import _
from seirlab.models.support.value import Array
from seirlab.workflows.per_period import PerPeriod

_DAYS_PAST_THE_DATA = 14
_MODEL_COLOURS = (*base.PALETTE, "#882255", "#999933")


def _unit(scenario: Scenario, output: str, new: bool) -> PerPeriod | None:
    """The period that new counts are drawn for; `None` for totals and for counts on the day."""
    cumulative = scenario.definition.outputs[output].kind == "cumulative"
    return PerPeriod.of(scenario, [output]) if new and cumulative else None


def _by_day(
    points: Points, values: Array, length: int, unit: PerPeriod | None, fill: bool = False
) -> Array:
    """Values for each observation: at its last day, or across all its days."""
    series, values = np.full(length, np.nan), unit.counts(values, points.span) if unit else values
    for end, span, value in zip(points.end, points.span, values, strict=True):
        series[end + 1 - int(span if fill else 1) : end + 1] = value
    return series


def _observed(
    scenario: Scenario, fitted: Points, every: Points, colour: str, log: bool
) -> list[Trace]:
    length, others = scenario.days + 1, every.where(~np.isin(every.end, fitted.end))
    unit = _unit(scenario, every.output, every.begin is not None)
    size, series = (
        6 if len(every.end) < 100 else 4,
        scenario.definition.outputs[every.output].series,
    )
    since = scenario.data.nowcast_from(series) if scenario.data else None
    late = scenario.day(since) if since else np.inf
    diamonds = dots(colour, size + 2, symbol="diamond-open", line={"width": 1.5})
    return [
        people_by_date(scenario, name, _by_day(points, points.counts, length, unit), log, **style)
        for name, points, style in (
            (_("Fitted counts"), fitted.where(fitted.end < late), dots(colour, size)),
            (
                _("Other counts"),
                others.where(others.end < late),
                dots(colour, size, symbol="circle-open"),
            ),
            (_("Nowcast"), every.where(every.end >= late), diamonds),
        )
        if len(points.end)
    ]


def _shown(run: Trajectory, output: str, unit: PerPeriod | None) -> Array:
    return unit.curve(run.new(output)) if unit else run.output(output)


@lru_cache(maxsize=16)
def _bands(fitted: Fitted, days: int) -> dict[str, tuple[Array, list[Array]]]:
    """For each output: the curve's band, and that for counts, continued past the data."""
    scenario, result = fitted.scenario, fitted.result
    if not result.draws or scenario.fit is None:
        return {}
    runs, bands = runs_of(scenario, result.draws, days), {}
    for target, spreads in zip(scenario.fit.targets, np.transpose(result.spreads), strict=True):
        seen = all_points(scenario, target.output, new=True)
        seen = seen.where(seen.end <= days)
        cadences = [] if seen.begin is None else stretches(np.append(seen.begin[:1], seen.end))
        gap = cadences[-1].step if cadences else 1
        ends = np.append(seen.end, np.arange(seen.end[-1] + gap, days + 1, gap))
        begin = None if seen.begin is None else np.append(seen.begin[0], ends[:-1])
        ahead = Points(target.output, ends, np.zeros(len(ends)), begin)
        sides = observation_band(runs, ahead, spreads)
        unit = _unit(scenario.replace(days=days), target.output, new=True)
        for_counts = [_by_day(ahead, side, days + 1, unit, fill=True) for side in sides]
        if unit and unit.cadence.days > 1:  # counts and curve are drawn at each period's end
            for_counts = [
                np.interp(range(days + 1), ends, s[ends], np.nan, np.nan) for s in for_counts
            ]
        bands[target.output] = curve_band(_shown(runs, target.output, unit)), for_counts
    return bands


def _selectable(first: dt.date | None, last: dt.date | None, scenario: Scenario) -> dict[str, Any]:
    """Layout that shades the window and lets a drag choose another."""
    ends = {"x0": str(first or scenario.start), "x1": str(last or scenario.end)}
    shade = {"type": "rect", **ends, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shade |= {"fillcolor": "#0072B20f", "line": {"width": 0}}
    return {"shapes": [shade], "dragmode": "select", "selectdirection": "h", "selections": []}


def _drawn_range(scenario: Scenario) -> Scenario:
    return scenario.replace(days=min(data_days(scenario) + _DAYS_PAST_THE_DATA, scenario.days))


def fit_figure(
    current: Scenario, wanted: FitSettings, fitted: Fitted | None, log: bool, key: str
) -> Figure:
    """One panel a series: the last fit if there is one, and else what would be fitted."""
    scenario = _drawn_range(fitted.scenario if fitted else current.replace(fit=wanted))
    settings, model = scenario.fit, scenario.definition
    assert settings is not None
    new, sliders = settings.counts == "new", solve_quickly(current.replace(days=scenario.days))
    bands = _bands(fitted, scenario.days) if fitted else {}
    windows = [window_points(scenario, target, new) for target in settings.targets]
    last = max(int(points.end.max(initial=0)) for points in windows) - settings.held_out
    traces: list[Trace] = []
    axes = []
    for index, window in enumerate(windows):
        name, output = window.output, model.outputs[window.output]
        colour, own, unit = COLOURS[output.role], [], _unit(scenario, name, new)
        if name in bands:
            of_curve, of_counts = bands[name]
            own += base.band(scenario.start, _("95% of new counts"), of_counts, f"{colour}22", log)
            own += base.band(scenario.start, _("95% for the curve"), of_curve, f"{colour}55", log)
        style = line(MUTED, 1.5, dash="dash") if fitted else line(colour)
        curve = _shown(sliders, name, unit)  # on its own dates, as a fit can start earlier
        own.append(people_by_date(sliders.plan.scenario, _("Sliders"), curve, log, **style))
        if fitted:
            curve = _shown(solve_quickly(scenario), name, unit)
            own.append(people_by_date(scenario, _("Fit"), curve, log, **line(colour)))
        every = all_points(scenario, name, new)
        drawn = every.where(every.end <= scenario.days)
        own += _observed(scenario, window.where(window.end <= last), drawn, colour, log)
        for trace in own:
            trace["uid"] += f"in{index}"
            trace["meta"] = f"{_(output.label)}; {trace['name']}"
            trace.setdefault("legendgroup", trace["name"])
            trace.update(base.on_panel(index))
            traces.append(trace | ({"showlegend": False} if index else {}))
        axis = base.people_axis(unit.title(_(output.label)) if unit else _(output.label), log)
        if not log and every.counts.any():  # a wild slider or band must not flatten the counts
            top = 1.8 * float((unit or PerPeriod()).counts(drawn.counts, drawn.span).max(initial=1))
            axis["autorangeoptions"] = {"clipmax": top}
        axes.append(axis)
    window_layout = _selectable(wanted.targets[0].start, wanted.targets[0].end, scenario)
    return base.figure(traces, key, **base.stacked_panels(scenario, axes), **window_layout)


def logistic_figure(
    scenario: Scenario, used: Points, curve: LogisticCurve, log: bool, key: str
) -> Figure:
    """x is 1 on the first day used."""
    first, output = int(used.end[0]), scenario.definition.outputs[used.output]
    turning = first - 1 + curve.turning_point
    days = int(np.clip(2 * turning - first, data_days(scenario) + 7, data_days(scenario) + 120))
    scenario, colour = scenario.replace(days=min(days, 3650)), COLOURS[output.role]
    values = curve(np.arange(scenario.days + 1) - first + 1)
    traces = [people_by_date(scenario, _("Logistic curve"), values, log, **line(colour))]
    traces += _observed(scenario, used, all_points(scenario, used.output, new=False), colour, log)
    layout = _selectable(scenario.date(first), scenario.date(used.end[-1]), scenario)
    if 0 <= turning <= scenario.days:
        moment = dt.datetime.combine(scenario.start, dt.time()) + dt.timedelta(turning)
        layout["shapes"].append(
            base.rule(str(moment), label=_(" Turning point"), side="left", color=INK)
        )
    y_axis = base.people_axis(_(output.label), log)
    return base.figure(traces, key, xaxis=base.date_axis(scenario), yaxis=y_axis, **layout)


def model_comparison_figure(
    scenario: Scenario, comparison: ModelComparison, labels: dict[str, str], log: bool, key: str
) -> Figure:
    """Each model's new counts against the counts. `labels` are by model name."""
    length = max(len(each.new_cases) for each in comparison.scores)
    every = all_points(scenario, comparison.output, new=True)
    # Later waves of a user's counts would squeeze the one that was fitted.
    days = length if length and scenario.has_user_counts else max(length, data_days(scenario))
    scenario, every = scenario.replace(days=min(days, 3650)), every.where(every.end <= days)
    fitted = every.where(every.end <= scenario.day(comparison.last_fitted))
    traces = _observed(scenario, fitted, every, MUTED, log)
    unit = PerPeriod.of(scenario, [comparison.output])
    for index, each in enumerate(comparison.scores):
        if each.new_cases:
            shown = unit.curve(np.array([np.nan, *each.new_cases]))
            style = line(_MODEL_COLOURS[index % len(_MODEL_COLOURS)], 2)
            traces.append(people_by_date(scenario, labels[each.name], shown, log, **style))
    label = _("New cases") if comparison.output == "cases" else _("Admissions")
    y_axis = base.people_axis(unit.title(label), log)
    if not log:
        top = 2.5 * float(unit.counts(every.counts, every.span).max())
        y_axis["autorangeoptions"] = {"clipmax": top}
    end = base.rule(str(comparison.last_fitted), label=_("Fitted up to here "), color=INK)
    return base.figure(traces, key, xaxis=base.date_axis(scenario), yaxis=y_axis, shapes=[end])


def fitted_figure(fitted: Fitted, log: bool) -> Figure:
    """A fit by itself, away from any sliders."""
    assert fitted.scenario.fit is not None
    figure = fit_figure(fitted.scenario, fitted.scenario.fit, fitted, log, "")
    return figure | {"data": [trace for trace in figure["data"] if trace["name"] != _("Sliders")]}
