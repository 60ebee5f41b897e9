"""The Forecast tab: the forecast, its track record, the scenario's projection and Rt."""

from typing import Any

import numpy as np
from dash import html

from seirlab.components.figures.forecast import forecast_figure
from seirlab.components.tabs.forecast import chances, peak, projection, record, trend
from seirlab.components.tabs.forecast.state import ForecastState
from seirlab.components.tabs.tab import File, Pane, Tab, part_switch
from seirlab.components.widgets.blocks import drawn
from seirlab.components.widgets.controls import (
    date_field,
    log_switch,
    number_field,
    segments,
    select,
)
from seirlab.components.widgets.elements import Node, card, download_button, lead
from seirlab.data.hubverse import TARGETS, hubverse_rows
from seirlab.data.spreadsheets import to_csv
from seirlab.models.forecast.disease import generation_time
from seirlab.models.forecast.history import History
from seirlab.models.forecast.record import track_record
from seirlab.models.forecast.reporting import DAYS, WEEKS
from seirlab.models.forecast.result import LEVELS, MEDIAN, OUTER
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import LEVEL
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import N_, _
from seirlab.models.surveillance.periods import YEAR
from seirlab.workflows.content import Bullets, warning_list
from seirlab.workflows.forecast.regions import forecast_regions
from seirlab.workflows.forecast.request import ForecastRequest, chosen_cutoff, series_label
from seirlab.workflows.forecast.summary import forecast_table, in_weeks
from seirlab.workflows.listener import Listener
from seirlab.workflows.options import View, pick
from seirlab.workflows.r_difference import CountedR, why_r_differs
from seirlab.workflows.workspace import Workspace

_KINDS = {
    "forecast": N_("Forecast"),
    "record": N_("Track record"),
    "chances": N_("Chances"),
    "peak": N_("Peak"),
    "projection": N_("Projection"),
    "trend": N_("Rt and trend"),
}
_OTHER_PARTS: dict[str, Any] = {
    "record": record,
    "chances": chances,
    "peak": peak,
    "projection": projection,
}


def _kinds(work: Workspace) -> dict[str, str]:
    """Counts of under a year have no earlier season, so they are offered no peak."""
    data = work.scenario.data
    return {k: v for k, v in _KINDS.items() if k != "peak" or (data and data.length > YEAR)}


def controls(work: Workspace, state: ForecastState) -> list[Node]:
    """The switch between the tab's parts and the cut-off, then the chosen part's controls."""
    kind = pick(state.kind, _kinds(work))
    items = [part_switch("kind", _("Part"), _kinds(work), kind)]
    if (data := work.scenario.data) is None:
        return items
    cutoff = chosen_cutoff(work, data, state)
    items.append(date_field("cutoff", _("Cut-off"), str(cutoff), str(data.start), str(data.end)))
    if kind == "trend":
        return [*items, *trend.controls(data, state, work.scenario.disease)]
    try:
        request = ForecastRequest.of(work, state)
    except InputError:
        return items[:1]
    if kind in _OTHER_PARTS:
        return [*items, *_OTHER_PARTS[kind].controls(request, state)]
    items += record.series_menu(request)
    if request.step == WEEK:
        ahead = {str(count * WEEK): in_weeks(count) for count in range(1, WEEKS + 1)}
        items.append(select("ahead", _("Ahead"), ahead, str(request.weeks * WEEK), 96))
    else:
        items.append(number_field("ahead", _("Days ahead"), request.days, DAYS, least=1))
    if request.series != LEVEL and History(data, request.cutoff).is_daily(request.series):
        items.append(segments("by", _("Step"), {"week": _("Weekly"), "day": _("Daily")}, state.by))
    return [*items, log_switch(state.log)]


def draw(work: Workspace, state: ForecastState) -> Pane:
    """The chosen part, or the reason why these counts cannot give it."""
    kind = pick(state.kind, _kinds(work))
    part = _OTHER_PARTS[kind].draw if kind in _OTHER_PARTS else _forecast
    try:
        if kind == "trend" and (data := work.scenario.data):
            return trend.draw(work, state, data)
        return part(work, state, ForecastRequest.of(work, state))
    except InputError as error:
        return Pane.saying(kind, str(error))


def _reasons(work: Workspace, request: ForecastRequest) -> list[Node]:
    made, disease = request.forecast(), request.disease
    reasons = list(made.reasons)
    if made.reproduction is not None:
        days, sd = generation_time(disease)
        text = _(
            "R is now about {0} (95%: {1} to {2}), and is forecast to be {3} ({4} to {5}) "
            "in four weeks. This uses the generation time of {disease}, {days} days."
        )
        if disease is None:
            text = _(
                "R is now about {0} (95%: {1} to {2}), and is forecast to be {3} ({4} to {5}) "
                "in four weeks. No disease is chosen, so this assumes a generation time of "
                "{days} days."
            )
        numbers = made.reproduction[[MEDIAN, *OUTER]][:, [0, WEEKS]].T.ravel()
        named = {"disease": disease and disease.label, "days": fmt.number(days)}
        counted = CountedR(numbers[0], request.series, request.cutoff, WEEK, days, sd)
        why = why_r_differs(solve_quickly(work.scenario), counted)
        reasons[1:1] = filter(None, [text.format(*map(fmt.reproduction, numbers), **named), why])
    reasons.append(
        _(
            "The forecast comes from the counts alone. The sliders do not change it, and it "
            "does not allow for planned measures."
        )
    )
    return [
        html.H3(_("How this forecast was made")),
        drawn(Bullets(reasons)),
    ]


def _forecast(work: Workspace, state: ForecastState, request: ForecastRequest) -> Pane:
    request.forecast()  # refuses before the track record is worked out
    trials, failure, buttons = record.tested(work, state, request)
    sentence, doubts = record.untested(request), ""
    if trials is not None:
        sentence, doubts = track_record(trials, min(request.weeks, 2))
    words = [html.B(request.sentence()), " ", sentence, " ", html.Strong(doubts), *failure]
    export = [download_button(_("Hubverse CSV"), "hubverse")] * (request.series in TARGETS)
    key = f"{work.preset} {request.series} {request.date(request.steps)} {request.step} {state.log}"
    cards = [
        card(series_label(request.series), drawn(forecast_table(request))),
        html.Section(_reasons(work, request)),
    ]
    later = request.outcomes(request.steps).tolist()
    numbers = [
        [request.date(step + 1), *column, None if np.isnan(later[step]) else later[step]]
        for step, column in enumerate(request.quantiles().T.tolist())
    ]
    return Pane(
        "forecast",
        forecast_figure(request, request.scenario_curve(work.scenario), state.log, key),
        details=[drawn(warning_list(request.cautions())), html.Div(cards, className="cards")],
        numbers=[["date", *(f"q{level:g}" for level in LEVELS), "observed"], *numbers],
        lead=lead(words, *buttons * (trials is None), *export),
    )


def _hubverse_file(work: Workspace, state: ForecastState) -> File:
    request = ForecastRequest.of(work, state)
    made = forecast_regions([request.among.pool], Listener(), only=request.among.region)
    content = to_csv(hubverse_rows(made, request.weeks), for_excel=False)
    return f"{request.cutoff}-{work.file_stem}.csv", content.encode()


_JOBS: list[tuple[str, View]] = [("peak", {"kind": "peak"}), ("backtest", {})]
_FILES = {"hubverse": _hubverse_file}
TAB = Tab(N_("Forecast"), ForecastState, controls, draw, _JOBS, _FILES)
