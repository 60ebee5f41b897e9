"""The Forecast tab's view of the present: Rt, the growth rate and the turning point."""

import datetime as dt

from dash import html

from seirlab.components.figures.forecast import rt_figure
from seirlab.components.tabs.forecast.state import ForecastState
from seirlab.components.tabs.tab import Pane
from seirlab.components.widgets.blocks import drawn
from seirlab.components.widgets.controls import number_field, select
from seirlab.components.widgets.elements import Node, lead
from seirlab.models.observations.dataset import LEVEL, Dataset
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.spec.disease import Disease
from seirlab.models.support.errors import InputError
from seirlab.models.support.notes import Remark, gravest_first
from seirlab.models.support.text import _
from seirlab.models.surveillance.growth import turning_point
from seirlab.models.surveillance.level_trend import level_trend
from seirlab.models.surveillance.rt import LONGEST_INTERVAL
from seirlab.models.surveillance.trend import trend
from seirlab.workflows.content import warning_list
from seirlab.workflows.forecast.request import chosen_cutoff, series_label
from seirlab.workflows.options import pick
from seirlab.workflows.r_difference import CountedR, why_r_differs
from seirlab.workflows.rt import (
    RtOptions,
    interval_sentence,
    rt_sentence,
    trend_series,
    turning_sentence,
)
from seirlab.workflows.trend import trend_sentence
from seirlab.workflows.workspace import Workspace

_ASSUMED = {"si_mean": 5.0, "si_sd": 3.0}  # days, where there is no disease


def _interval(state: ForecastState, disease: Disease | None) -> RtOptions:
    """As entered, or else the disease's, or else the assumed one."""
    asked = RtOptions(si_mean=state.si_mean, si_sd=state.si_sd).for_disease(disease)
    return asked.replace(
        **{name: days for name, days in _ASSUMED.items() if getattr(asked, name) is None}
    )


def controls(data: Dataset, state: ForecastState, disease: Disease | None) -> list[Node]:
    """The series, and the serial interval's mean and standard deviation in days."""
    labels = {name: series_label(name) for name in trend_series(data)}
    if not labels:
        return []
    menu = select("target", _("Of"), labels, series := pick(state.target, labels), 120)
    if series == LEVEL:
        return [menu]
    used = _interval(state, disease)
    return [
        menu,
        number_field("si_mean", _("Serial interval"), used.si_mean or 0.0, LONGEST_INTERVAL, 48),
        number_field("si_sd", _("± sd"), used.si_sd or 0.0, LONGEST_INTERVAL, 44),
    ]


def _level(data: Dataset, cutoff: dt.date, key: str) -> Pane:
    level = level_trend(data, cutoff)
    notes = [_("A rate or level is not a count of cases, so it gives a trend but no Rt.")]
    cautions = drawn(warning_list([*data.caveats_on(LEVEL), *level.growth.notes]))
    figure = rt_figure(level, cutoff, key)
    return Pane("trend", figure, notes, cautions, lead=lead([html.B(rt_sentence(level))]))


def draw(work: Workspace, state: ForecastState, data: Dataset) -> Pane:
    """Rt from the counts against the scenario's R, with the trend in words."""
    scenario, available = work.scenario, trend_series(data)
    series = pick(state.target, available) if available else None
    cutoff = chosen_cutoff(work, data, state)
    key = f"{work.preset} trend {series} {cutoff}"
    if series == LEVEL:
        return _level(data, cutoff, key)
    used = _interval(state, scenario.disease).replace(series=series)
    rt, run = used.estimate(data, cutoff, scenario.backlogs), solve_quickly(scenario)
    words: list[Node] = [html.B(rt_sentence(rt))]
    notes = [*data.caveats_on(series, "imported" if rt.local else None), *rt.notes]
    found = trend(data, rt.series, cutoff, scenario.backlogs)
    words += [" ", trend_sentence(found)]
    notes += found.growth.notes if found.growth else ()
    try:
        turn = turning_point(data, series, cutoff, scenario.backlogs)
        words += [" ", turning_sentence(turn)]
        notes += turn.notes
    except InputError as error:
        notes.append(str(error))
    if scenario.disease or used.model_dump(include=set(_ASSUMED)) != _ASSUMED:
        words += [" ", interval_sentence(used, scenario.disease)]
    elif data.credit:  # a study's counts
        words += [" ", _("The serial interval is assumed to be 5 ± 3 days.")]
    else:
        text = _(
            "No disease is chosen, so the serial interval is assumed to be 5 ± 3 days, about that "
            "of COVID-19 in 2020."
        )
        words += [" ", html.Strong(text)]
    interval = (used.si_mean or 0, used.si_sd or 0)
    why = why_r_differs(run, CountedR(rt.mean[-1], rt.series, rt.dates[-1], rt.window, *interval))
    doubts = [each for each in notes if not isinstance(each, Remark)]
    method = _("Rt is estimated by the method of Cori et al. (2013).")
    notes = gravest_first([why, method, *(each for each in notes if each not in doubts)])
    figure = rt_figure(rt, cutoff, key, run)
    return Pane("rt", figure, notes, drawn(warning_list(doubts)), lead=lead(words))
