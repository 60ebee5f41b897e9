"""The Forecast tab's peak of the season."""

from dash import html

from seirlab.components.figures.peak import peak_figure
from seirlab.components.tabs.forecast import record
from seirlab.components.tabs.forecast.state import ForecastState
from seirlab.components.tabs.tab import Pane, job_outcome
from seirlab.components.widgets.blocks import drawn
from seirlab.components.widgets.elements import Node, card, job_button, lead
from seirlab.components.widgets.terms import linked
from seirlab.models.support.text import _
from seirlab.workflows.content import warning_list
from seirlab.workflows.forecast.peak import PeakRecord, SeasonPeak, peak_rows
from seirlab.workflows.forecast.request import ForecastRequest
from seirlab.workflows.workspace import Workspace


def controls(request: ForecastRequest, _state: ForecastState) -> list[Node]:
    """The series."""
    return record.series_menu(request)


def draw(work: Workspace, _state: ForecastState, request: ForecastRequest) -> Pane:
    """The season's course and peak. A test of earlier seasons that takes long is a job."""
    longer, status = job_outcome(work, PeakRecord)
    found = SeasonPeak.of(request, longer)
    (sentence, doubts), buttons = found.track_record(), []
    if found.trials is None:
        sentence, doubts = record.untested(request), ""
        buttons = [job_button(_("Test on earlier seasons"), "peak")]
    words = [html.B(found.sentence()), " ", sentence, " ", html.Strong(doubts)]
    tables = [drawn(found.table())]
    if found.trials:
        tables += [
            html.H3(linked(_("Track record, with 95% intervals"))),
            drawn(found.record_table()),
        ]
    cautions = warning_list([*request.cautions(), *found.cautions()])
    return Pane(
        "peak",
        peak_figure(found, f"{work.preset} peak {request.series} {request.cutoff}"),
        details=[drawn(cautions), html.Div(card(_("Peak"), *tables), className="cards")],
        numbers=peak_rows([found]),
        lead=lead([*words, *([] if longer else status)], *buttons),
    )
