"""The Monitor page: its frame, the choices and summary at its top, and the files that it offers."""

from dash import html

from seirlab.components.pages.monitor.hub import hub_form
from seirlab.components.reports.bulletin import bulletin_file
from seirlab.components.tabs.tab import File
from seirlab.components.widgets.blocks import drawn
from seirlab.components.widgets.elements import Node, Static, alert, job_bar
from seirlab.components.widgets.forms import choice, form, labelled, notice, submit, text_box
from seirlab.data.example_counts import EXAMPLE
from seirlab.data.spreadsheets import file_name, to_csv
from seirlab.models.observations.dataset import SERIES_LABELS
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import unknown
from seirlab.models.support.notes import Doubt
from seirlab.models.support.text import _
from seirlab.workflows.content import warning_list
from seirlab.workflows.monitor.monitoring import series_choices
from seirlab.workflows.monitor.report import MonitorReport
from seirlab.workflows.monitor.saved import MonitorAddress, MonitorRequest, dataset_choices
from seirlab.workflows.monitor.summary import headline, monitor_rows


def monitor_page() -> html.Main:
    """The page's frame, whose parts the callbacks fill."""
    return html.Main(
        [
            html.P(_("Analysing the counts…"), className="monitor-loading"),
            Static(id="monitor-top"),
            job_bar("monitor-"),
            html.Div(Static(id="monitor-refusal"), role="alert"),
            Static(id="monitor-table"),
            html.Div(id="monitor-shown-part", className="monitor-shown"),
            Static(id="monitor-about"),
        ],
        className="page page-monitor",
        tabIndex=-1,
    )


def _choices(address: MonitorAddress, request: MonitorRequest | None) -> Node:
    """The key makes the browser take the new values, after Back for one."""
    datasets = dataset_choices()
    if address.dataset not in datasets:
        earlier = _("{name} (earlier version)").format(name=request.saved.name) if request else ""
        datasets = {address.dataset: earlier or _("Choose…"), **datasets}
    fields = [labelled(_("Counts"), choice("dataset", datasets, address.dataset))]
    if request:
        if len(request.diseases) > 1:
            labels = {"": _("All diseases")} | {label: label for label in request.diseases}
            fields.append(labelled(_("Disease"), choice("disease", labels, address.disease)))
        if len(names := series_choices(request.table)) > 1:
            series = {"": _("Automatic")} | {name: _(SERIES_LABELS[name]) for name in names}
            fields.append(labelled(_("Series"), choice("series", series, address.series or "")))
        first = str(request.table.rows["last"].min().date())
        date = text_box(
            "cutoff", str(address.cutoff or ""), type="date", min=first, max="2200-01-01"
        )
        fields.append(labelled(_("Cut-off date"), date))
    return html.Div(fields, className="form monitor-choices", key=address.url())


def _files() -> Node:
    buttons = [
        submit(_("Bulletin"), "html", primary=True),
        submit(_("Bulletin for Word"), "docx"),
        submit(_("Table as CSV"), "csv"),
    ]
    return form("monitor-file", buttons)


def top(
    address: MonitorAddress,
    request: MonitorRequest | None,
    report: MonitorReport | None,
    refusal: str = "",
) -> list[Node]:
    """Without a report there are only the choices, and the reason if there is one."""
    bar = html.Div(
        [_choices(address, request), _files() if report else None], className="monitor-bar"
    )
    parts: list[Node] = [bar, alert(refusal) if refusal else None]
    if address.dataset == EXAMPLE:
        own = html.A(_("Bring your own on the Data page."), href="./data")
        words = _("These counts are simulated, and describe no real place.")
        parts.append(notice(html.Strong(words), " ", own))
    if report is None:
        again: list[Node] = [
            _("The analysis was stopped."),
            " ",
            html.A(_("Start it again."), href=address.url()),
        ]
        return [*parts, None if refusal else html.P(again, className="monitor-stopped")]
    parts.append(hub_form(request, report) if request else None)
    if report.groups:
        parts.append(html.P(report.groups, className="monitor-groups"))
    if report.lacks_disease:
        there = html.A(_("Choose it on the Data page."), href=f"./data?dataset={address.dataset}")
        parts.append(notice(_("Rt is not shown, because no disease is set."), " ", there))
    dated: list[Node] = [
        html.Time(_("Counts to {date}").format(date=fmt.date(report.date))),
        headline(report),
    ]
    views = [
        html.A(_("Table"), href=address.url(), className="to-table"),
        html.A(_("Heat map"), href=address.url(view="map"), className="to-map"),
    ]
    return [
        *parts,
        html.P(dated, className="monitor-headline", role="status"),
        drawn(warning_list(each for each in report.notes if isinstance(each, Doubt))),
        html.Div(views, className="monitor-views"),
    ]


def about(report: MonitorReport) -> list[Node]:
    """The lesser warnings, as grave ones are at the top, and how the numbers were made."""
    methods = [
        _(
            "A count with ≈ is a nowcast: an estimate of the final count, while reports are still "
            "coming in. Ranges in small print are 95% intervals."
        ),
        _(
            "The trend comes from the chance that the counts are growing. Over 90% is called "
            "growing, and 75–90% likely growing. Under 10% is called declining, and 10–25% "
            "likely declining."
        ),
        _(
            "A signal means that the latest count is higher than expected from the same time "
            "of earlier years, or from the last few weeks if there are no such years. It is a "
            "reason to investigate, but it does not prove an outbreak."
        ),
    ]
    notes = [html.Li(text) for text in (*methods, *report.methods, report.credit) if text]
    return [
        html.P(report.false_alarms, className="notes false-alarms"),
        drawn(warning_list(each for each in report.notes if not isinstance(each, Doubt))),
        html.Details(
            [html.Summary(_("How to read this page")), html.Ul(notes)], className="monitor-about"
        ),
    ]


def file_for(kind: str, report: MonitorReport) -> File:
    """The table as CSV, or the bulletin as HTML or for Word."""
    stem = f"{file_name(report.name)}-{report.date}"
    if kind == "csv":
        return f"{stem}.csv", to_csv(monitor_rows(report)).encode()
    if kind not in ("html", "docx"):
        raise unknown(_("file"), kind, ("csv", "html", "docx"))
    return f"{stem}.{kind}", bulletin_file(report, f".{kind}")
