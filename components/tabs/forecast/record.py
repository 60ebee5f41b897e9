"""The Forecast tab's track record."""

from dash import html

from seirlab.components.figures.forecast import record_figure
from seirlab.components.tabs.forecast.state import ForecastState
from seirlab.components.tabs.tab import Pane, job_outcome
from seirlab.components.widgets.blocks import drawn
from seirlab.components.widgets.controls import log_switch, select
from seirlab.components.widgets.elements import Node, job_button, lead
from seirlab.models.forecast.backtest import USUAL_TRIALS
from seirlab.models.forecast.record import Trial, records, track_record
from seirlab.models.forecast.reporting import WEEKS
from seirlab.models.forecast.result import LEVELS
from seirlab.models.support.text import _
from seirlab.workflows.content import note
from seirlab.workflows.forecast.request import ForecastRequest, LongRecord, series_label
from seirlab.workflows.forecast.summary import HOW_SCORED, in_weeks, record_table
from seirlab.workflows.workspace import Workspace


def series_menu(request: ForecastRequest) -> list[Node]:
    """Chooses the series that is forecast, if there are several."""
    labels = {name: series_label(name) for name in request.counts}
    return [select("target", _("Of"), labels, request.series, 120)] * (len(labels) > 1)


def controls(request: ForecastRequest, state: ForecastState) -> list[Node]:
    """The series, the horizon and the number of weeks to test."""
    horizons = {str(count): in_weeks(count) for count in range(1, WEEKS + 1)}
    spans = {str(count): in_weeks(count) for count in sorted({12, 26, 52, state.tested})}
    return [
        *series_menu(request),
        select("horizon", _("Ahead"), horizons, str(state.horizon), 96),
        select("tested", _("Over"), spans, str(state.tested), 104),
        log_switch(state.log),
    ]


def tested(
    work: Workspace, state: ForecastState, request: ForecastRequest
) -> tuple[list[Trial] | None, list[Node], list[Node]]:
    """The trials in hand, words on a job that failed, and the button of a job that is needed."""
    if request.is_quick and state.tested <= USUAL_TRIALS:
        return request.trials(state.tested), [], []
    longer, status = job_outcome(work, LongRecord)
    if longer and longer.about == request.about(state.tested):
        return longer.trials(), [], []
    button = job_button(_("Test over {count} weeks").format(count=state.tested), "backtest")
    trials = request.trials(state.tested) if request.is_quick else None
    return trials, [] if longer else status, [button]


def untested(request: ForecastRequest) -> str:
    """Why there is no track record yet."""
    text = _(
        "This forecast has not been tested on past counts yet, since that takes a "
        "while with {count} regions."
    )
    return text.format(count=len(request.among.pool.regions))


def draw(work: Workspace, state: ForecastState, request: ForecastRequest) -> Pane:
    """Past forecasts against what came. A test that takes long is offered as a job."""
    trials, failure, buttons = tested(work, state, request)
    sentence, doubts = untested(request), ""
    if trials is not None:
        sentence, doubts = track_record(trials, state.horizon)
    words = lead([sentence, " ", html.Strong(doubts), *failure], *buttons)
    if not trials:
        return Pane("track-record", lead=words)
    horizon = min(state.horizon, max(trial.horizon for trial in trials))
    shown = [trial for trial in trials if trial.horizon == horizon] or trials[:1]
    key = f"{work.preset} record {request.series} {request.cutoff} {len(trials)} {state.log}"
    head = ["week_to", "horizon", "observed", "wis", "baseline_wis", *(f"q{q:g}" for q in LEVELS)]
    rows = [[t.end, t.horizon, t.observed, t.score, t.baseline_score, *t.quantiles] for t in trials]
    return Pane(
        "track-record",
        record_figure(request, shown, state.log, key),
        details=[drawn(record_table(records(trials))), drawn(note(_(HOW_SCORED)))],
        numbers=[head, *rows],
        lead=words,
    )
