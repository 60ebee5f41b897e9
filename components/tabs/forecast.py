"""The Forecast tab: the forecast proper and its track record."""

import numpy as np
from dash import html

from seirlab.components.figures.forecast import first_step, forecast_figure, record_figure
from seirlab.components.jobs import job_outcome
from seirlab.components.outlook import ForecastRequest, LongRecord, series_label
from seirlab.components.tabs import projection, trend
from seirlab.components.tabs.pane import Pane
from seirlab.components.view import View, pick
from seirlab.components.widgets import (
    Node,
    date_field,
    download_button,
    job_button,
    lead,
    number_field,
    segments,
    select,
    switch,
    table,
)
from seirlab.components.work import Workspace
from seirlab.data.hubverse import TARGETS
from seirlab.models.forecast.backtest import USUAL_TRIALS
from seirlab.models.forecast.history import History
from seirlab.models.forecast.record import Record, records, track_record
from seirlab.models.forecast.reporting import DAYS, WEEKS
from seirlab.models.forecast.reports import WEEK
from seirlab.models.forecast.result import INNER, LEVELS, MEDIAN, OUTER
from seirlab.models.observations.dataset import CUMULATIVE, shifted
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import N_, _
from seirlab.models.support.value import Array

_KINDS = {
    "forecast": N_("Forecast"),
    "record": N_("Track record"),
    "projection": N_("If these rates hold"),
    "trend": N_("Rt and trend"),
}


def _weeks(count: int) -> str:
    return _("1 week") if count == 1 else _("{count} weeks").format(count=count)


def controls(work: Workspace, view: View) -> list[Node]:
    kind = pick(view.kind, _KINDS)
    items = [segments("kind", _("Part"), {name: _(label) for name, label in _KINDS.items()}, kind)]
    try:
        request = ForecastRequest.of(work, view)
    except InputError:
        return items
    data = request.data
    items.append(
        date_field("cutoff", _("Cut-off"), str(request.cutoff), str(data.start), str(data.end))
    )
    if kind in ("projection", "trend"):
        return [*items, *(projection if kind == "projection" else trend).controls(request, view)]
    labels = {name: series_label(name) for name in request.counts}
    items.append(select("target", _("Of"), labels, request.series, 120))
    if kind == "record":
        horizons = {str(count): _weeks(count) for count in range(1, WEEKS + 1)}
        spans = {str(count): _weeks(count) for count in sorted({12, 26, 52, view.tested})}
        items.append(select("horizon", _("Ahead"), horizons, str(view.horizon), 96))
        items.append(select("tested", _("Over"), spans, str(view.tested), 104))
    elif request.step == WEEK:
        ahead = {str(count * WEEK): _weeks(count) for count in range(1, WEEKS + 1)}
        items.append(select("ahead", _("Ahead"), ahead, str(request.weeks * WEEK), 96))
    else:
        items.append(number_field("ahead", _("Days ahead"), request.days, DAYS, least=1))
    if kind == "forecast" and History(data, request.cutoff).is_daily(request.series):
        items.append(segments("by", _("Step"), {"week": _("Weekly"), "day": _("Daily")}, view.by))
    return [*items, switch("log", _("Log scale"), view.log)]


def draw(work: Workspace, view: View) -> Pane:
    kind = pick(view.kind, _KINDS)
    parts = {"record": _record, "projection": projection.draw, "trend": trend.draw}
    try:
        return parts.get(kind, _forecast)(work, view, ForecastRequest.of(work, view))
    except InputError as error:
        return Pane(kind, lead=lead([str(error)]))


def scenario_curve(work: Workspace, request: ForecastRequest) -> Array | None:
    scenario = work.scenario
    outputs = scenario.definition.outputs.items()
    name = next((n for n, o in outputs if o.series == request.series and o.share == 1), None)
    if name is None:
        return None
    first = scenario.day(request.date(first_step(request) - 1))
    last = scenario.day(request.date(request.steps))
    ends = shifted(solve_quickly(scenario).output(name), first, last - first + 1)[:: request.step]
    curve = np.diff(ends) if request.series in CUMULATIVE else ends[1:]
    return curve if np.isfinite(curve).any() else None


def forecast_table(request: ForecastRequest) -> Node:
    made, later = request.quantiles(), request.reported(1, request.steps)
    summed = request.step == WEEK and request.series in CUMULATIVE
    head = [_("Week to") if summed else _("Date"), _("Median"), _("50% band"), _("95% band")]
    rows = []
    for step, (column, seen) in enumerate(zip(made.T, later, strict=True)):
        bands = (" – ".join(fmt.roughly(column[i]) for i in sides) for sides in (INNER, OUTER))
        rows.append([fmt.date(request.date(step + 1)), fmt.roughly(column[MEDIAN]), *bands])
        if np.isfinite(later).any():
            rows[-1] += [fmt.whole(seen)]
    return table(head + [_("Observed")] * bool(np.isfinite(later).any()), rows, "matrix")


def _reasons(request: ForecastRequest) -> list[Node]:
    made = request.forecast()
    reasons = list(made.reasons)
    if made.reproduction is not None:
        text = _(
            "R is now about {0} (95%: {1} to {2}), and in four weeks {3} ({4} to {5}), for a "
            "generation time of 5 days."
        )
        numbers = made.reproduction[[MEDIAN, *OUTER]][:, [0, WEEKS]].T.ravel()
        reasons.insert(1, text.format(*map(fmt.reproduction, numbers)))
    reasons.append(
        _("It comes from the counts alone: no slider changes it, and it knows of no plan.")
    )
    return [html.H3(_("How it comes about")), html.Ul([html.Li(reason) for reason in reasons])]


def _forecast(work: Workspace, view: View, request: ForecastRequest) -> Pane:
    made = request.forecast()
    record, doubts = track_record(request.trials(view.tested), min(request.weeks, 2))
    words = [html.B(request.sentence()), " ", record, " ", html.Strong(doubts)]
    export = [download_button(_("Hubverse CSV"), "hubverse")] * (request.series in TARGETS)
    key = f"{work.preset} {request.series} {request.date(request.steps)} {request.step} {view.log}"
    cautions = html.Ul([html.Li(text) for text in made.cautions], className="findings")
    cards = [
        html.Section([html.H3(series_label(request.series)), forecast_table(request)]),
        html.Section(_reasons(request)),
    ]
    later = request.reported(1, request.steps).tolist()
    numbers = [
        [request.date(step + 1), *column, None if np.isnan(later[step]) else later[step]]
        for step, column in enumerate(request.quantiles().T.tolist())
    ]
    return Pane(
        "forecast",
        forecast_figure(request, scenario_curve(work, request), view.log, key),
        details=[cautions if made.cautions else None, html.Div(cards, className="cards")],
        numbers=[["date", *(f"q{level:g}" for level in LEVELS), "observed"], *numbers],
        lead=lead(words, *export),
    )


def record_table(found: list[Record]) -> Node:
    def row(record: Record) -> list[str]:
        return [
            _weeks(record.horizon),
            fmt.NO_VALUE if record.error is None else fmt.percent(record.error),
            fmt.NO_VALUE if record.bias is None else fmt.percent(record.bias, signed=True),
            *(f"{held} / {record.count}" for held in (record.within_50, record.within_95)),
            *(fmt.number(record.score), fmt.number(record.baseline_score)),
            fmt.NO_VALUE if record.skill is None else f"{record.skill:.2f}",
        ]

    head = [_("Ahead"), _("Error"), _("Bias"), _("In the 50% band"), _("In the 95% band")]
    return table([*head, _("Score"), _("Score of no change"), _("Ratio")], map(row, found))


def _record(work: Workspace, view: View, request: ForecastRequest) -> Pane:
    trials, buttons, failure = request.trials(view.tested), [], []
    if view.tested > USUAL_TRIALS:
        longer, status = job_outcome(work, LongRecord)
        if longer and longer.about == request.about(view.tested):
            trials = longer.trials()
        else:
            label = _("Test over {count} weeks").format(count=view.tested)
            buttons, failure = [job_button(label, "backtest")], [] if longer else status
    sentence, doubts = track_record(trials, view.horizon)
    words = lead([sentence, " ", html.Strong(doubts), *failure], *buttons)
    if not trials:
        return Pane("track-record", lead=words)
    horizon = min(view.horizon, max(trial.horizon for trial in trials))
    shown = [trial for trial in trials if trial.horizon == horizon] or trials[:1]
    key = f"{work.preset} record {request.series} {request.cutoff} {len(trials)} {view.log}"
    note = _(
        "Each forecast saw only the counts before it, though as they stand today, later revisions "
        "included. The score is the weighted interval score; a ratio below 1 beats no change."
    )
    head = ["week_to", "horizon", "observed", "wis", "baseline_wis", *(f"q{q:g}" for q in LEVELS)]
    rows = [[t.end, t.horizon, t.observed, t.score, t.baseline_score, *t.quantiles] for t in trials]
    return Pane(
        "track-record",
        record_figure(request, shown, view.log, key),
        details=[record_table(records(trials)), html.P(note, className="notes")],
        numbers=[head, *rows],
        lead=words,
    )
