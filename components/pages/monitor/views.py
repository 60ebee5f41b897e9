"""What a click on the Monitor page opens: one region, or the heat map."""

from collections.abc import Sequence

from dash import dcc, html

from seirlab.components.figures.base import Figure, config
from seirlab.components.figures.monitor import heat_map_figure, region_figure, seasons_figure
from seirlab.components.figures.nowcast import delay_figure, record_figure
from seirlab.components.figures.styling import Display, styled, with_growing_legend
from seirlab.components.pages.monitor.table import trend_word
from seirlab.components.widgets.blocks import drawn
from seirlab.components.widgets.chart_text import chart_summary
from seirlab.components.widgets.elements import Node, Static, attributes, button, plain
from seirlab.components.widgets.forms import labelled, text_box
from seirlab.components.widgets.terms import linked
from seirlab.models.observations.dataset import LEVEL
from seirlab.models.support.text import _, sentences
from seirlab.models.surveillance.nowcast.result import Nowcast
from seirlab.workflows.content import Bullets, note, warning_list
from seirlab.workflows.monitor.report import MonitorRow
from seirlab.workflows.monitor.saved import MonitorAddress
from seirlab.workflows.monitor.summary import row_sentences
from seirlab.workflows.nowcast import nowcast_sentences
from seirlab.workflows.rt import LEVEL_ALONE

_CHART_HEIGHT = 340


def _chart(title: str, figure: Figure | None, display: Display) -> Node:
    if figure is None:
        return None
    graph = dcc.Graph(
        figure=styled(with_growing_legend(figure), display),
        config=config() | {"displayModeBar": False},
        responsive=True,
        style={"height": _CHART_HEIGHT},
    )
    heading = Static(content=plain(html.H3(linked(title))))
    return html.Section([heading, graph, html.P(chart_summary(figure), className="unseen")])


def _fit(row: MonitorRow, address: MonitorAddress) -> Node:
    """The way to Explore. A model needs a population, so it is asked for if the table has none."""
    if row.reported is None:
        return None
    if row.series == LEVEL:
        return drawn(note(_(LEVEL_ALONE)))
    if not row.is_frequent:
        return drawn(note(_("No model can be fitted, because that needs counts by day or week.")))
    if row.population:
        return html.A(_("Fit a model"), href=address.fit_url(row), className="button primary")
    box = text_box("population", required=True, inputMode="numeric", size=12)
    parts = [labelled(_("Population"), box), button(_("Fit a model"), primary=True)]
    return html.Form(parts, className="form", **attributes(data_goes=address.fit_url(row)))


def _late_reports(nowcast: Nowcast | None, display: Display) -> list[Node]:
    if nowcast is None or not (words := nowcast_sentences(nowcast)):
        return []
    charts = [
        _chart(_("How late reports come in"), delay_figure(nowcast), display),
        _chart(_("How past nowcasts fared"), record_figure(nowcast), display),
    ]
    return [html.Div(charts, className="monitor-charts"), html.P(sentences(words))]


def region_view(
    row: MonitorRow, address: MonitorAddress, nowcast: Nowcast | None, display: Display
) -> Node:
    """The row in sentences, its recent counts, and this season over the earlier ones."""
    title = [
        row.name or _("Counts"),
        trend_word(row),
        html.Span(_("Unusually high"), className="badge alarm") if row.alarm else None,
    ]
    words = [
        html.A(_("← Back to the table"), href=address.url(), className="monitor-back"),
        html.Div([html.H2(title), _fit(row, address)], className="monitor-bar"),
        drawn(Bullets(row_sentences(row), "monitor-facts")),
        drawn(warning_list(row.notes)),
    ]
    charts = [
        _chart(_("Recent counts"), region_figure(row), display),
        _chart(_("This season and earlier ones"), seasons_figure(row), display),
    ]
    return html.Div(
        [
            Static(content=plain(words)),
            html.Div(charts, className="monitor-charts"),
            *_late_reports(nowcast, display),
        ],
        className="monitor-region",
    )


def map_view(rows: Sequence[MonitorRow], display: Display) -> Node:
    """All regions by week."""
    if (figure := heat_map_figure(rows)) is None:
        return None
    figure["data"][0]["showscale"] = not display.narrow  # it would take a third of the width
    graph = dcc.Graph(
        id="monitor-map",
        figure=styled(figure, display),
        config=config() | {"displayModeBar": False},
        responsive=True,
        style={"height": figure["layout"]["height"]},
    )
    words = _("Colours are relative to each row's own highest value. Click a row to open it.")
    return html.Div([html.P(words, className="notes"), graph], className="monitor-map")
