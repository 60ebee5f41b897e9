"""The Forecast tab's view of the present: Rt, the growth rate and the turning point."""

import math

import numpy as np
from dash import html

from seirlab.components.figures.forecast import rt_figure
from seirlab.components.outlook import ForecastRequest, series_label
from seirlab.components.tabs.pane import Pane
from seirlab.components.view import View, pick
from seirlab.components.widgets import Node, lead, number_field, select
from seirlab.components.work import Workspace
from seirlab.models.analysis.reproduction import reproduction_on
from seirlab.models.observations.cleaning import counted_series
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.surveillance.growth import Growth, TurningPoint, growth_rate, turning_point
from seirlab.models.surveillance.rt import LONGEST_INTERVAL, Rt, estimate_rt


def controls(request: ForecastRequest, view: View) -> list[Node]:
    labels = {name: series_label(name) for name in counted_series(request.data)}
    if not labels:
        return []
    return [
        select("target", _("Of"), labels, pick(view.target, labels), 120),
        number_field("si_mean", _("Serial interval"), view.si_mean, LONGEST_INTERVAL, 44),
        number_field("si_sd", _("± sd"), view.si_sd, LONGEST_INTERVAL, 44),
    ]


def rt_sentence(rt: Rt) -> str:
    wide = not math.isnan(rt.wide_lower[-1])
    sides = (rt.wide_lower, rt.wide_upper) if wide else (rt.lower, rt.upper)
    return _("Rt in the {days} days to {date} was {mean} (95%: {lower} to {upper}).").format(
        days=rt.window,
        date=fmt.date(rt.dates[-1]),
        mean=fmt.reproduction(rt.mean[-1]),
        lower=fmt.reproduction(sides[0][-1]),
        upper=fmt.reproduction(sides[1][-1]),
    )


def growth_sentence(growth: Growth) -> str:
    rate, lower, upper = (
        fmt.percent(math.expm1(value), signed=True)
        for value in (growth.rate, growth.lower, growth.upper)
    )
    text = {
        "rising": _("Counts change by {rate} a day ({lower} to {upper}), doubling in {time}."),
        "falling": _("Counts change by {rate} a day ({lower} to {upper}), halving in {time}."),
        "unclear": _("Counts change by {rate} a day ({lower} to {upper}): no clear rise or fall."),
    }[growth.direction]
    return text.format(rate=rate, lower=lower, upper=upper, time=fmt.days(min(growth.days, 1e6)))


def turning_sentence(turn: TurningPoint) -> str:
    if turn.date and turn.earliest and turn.latest:
        return _("The latest wave turned on {date} (95%: {dates}).").format(
            date=fmt.date(turn.date), dates=fmt.date_range(turn.earliest, turn.latest)
        )
    return {
        "not-reached": _("The latest wave shows no clear fall yet."),
        "before-start": _("Counts have only fallen, so they turned before the data begins."),
    }.get(turn.status, _("No wave stands out from the scatter."))


def draw(work: Workspace, view: View, request: ForecastRequest) -> Pane:
    scenario, available = work.scenario, counted_series(request.data)
    series = pick(view.target, available) if available else None
    known = (request.data, series, request.cutoff, scenario.backlogs)
    rt = estimate_rt(*known, si_mean=view.si_mean, si_sd=view.si_sd)
    words: list[Node] = [html.B(rt_sentence(rt))]
    notes = list(rt.notes)
    try:
        growth = growth_rate(*known)
        words += [" ", growth_sentence(growth)]
        turn = turning_point(*known)
        words += [" ", turning_sentence(turn)]
        notes += [*growth.notes, *turn.notes]
    except InputError as error:
        notes.append(str(error))
    method = _(
        "Rt by the method of Cori et al. (2013). It is dated by report, so it lags behind the "
        "scenario's R, which is dated by infection. Set your disease's serial interval in days."
    )
    model = reproduction_on(solve_quickly(scenario), np.arange(scenario.days + 1))
    key = f"{work.preset} trend {series} {request.cutoff}"
    figure = rt_figure(scenario, rt, model, request.cutoff, key)
    return Pane("rt", figure, [method, *dict.fromkeys(notes)], lead=lead(words))
