"""The Forecast tab's view of the present: Rt, the growth rate and the turning point."""

from dash import html

from seirlab.components.figures.forecast import rt_figure
from seirlab.components.tabs.forecast.state import ForecastState
from seirlab.components.tabs.tab import Pane
from seirlab.components.widgets.controls import number_field, select
from seirlab.components.widgets.elements import Node, lead
from seirlab.models.observations.cleaning import counted_series
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.surveillance.growth import growth_rate, turning_point
from seirlab.models.surveillance.rt import LONGEST_INTERVAL, estimate_rt
from seirlab.workflows.forecast.request import ForecastRequest, series_label
from seirlab.workflows.options import pick
from seirlab.workflows.rt import growth_sentence, rt_sentence, turning_sentence
from seirlab.workflows.workspace import Workspace


def controls(request: ForecastRequest, state: ForecastState) -> list[Node]:
    """The series, and the serial interval's mean and standard deviation in days."""
    labels = {name: series_label(name) for name in counted_series(request.data)}
    if not labels:
        return []
    return [
        select("target", _("Of"), labels, pick(state.target, labels), 120),
        number_field("si_mean", _("Serial interval"), state.si_mean, LONGEST_INTERVAL, 44),
        number_field("si_sd", _("± sd"), state.si_sd, LONGEST_INTERVAL, 44),
    ]


def draw(work: Workspace, state: ForecastState, request: ForecastRequest) -> Pane:
    """Rt from the counts against the scenario's R, with the trend in words."""
    scenario, available = work.scenario, counted_series(request.data)
    series = pick(state.target, available) if available else None
    known = (request.data, series, request.cutoff, scenario.backlogs)
    rt = estimate_rt(*known, si_mean=state.si_mean, si_sd=state.si_sd)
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
    key = f"{work.preset} trend {series} {request.cutoff}"
    figure = rt_figure(rt, request.cutoff, key, solve_quickly(scenario))
    return Pane("rt", figure, [method, *dict.fromkeys(notes)], lead=lead(words))
