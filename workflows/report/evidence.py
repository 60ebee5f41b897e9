"""How far the numbers can be trusted: the counts, the fit, and the forecast with its record."""

from seirlab.data.reading.checks import anomalies
from seirlab.models.fitting.result import Fitted
from seirlab.models.forecast.record import records
from seirlab.models.observations.caveats import caveat_words
from seirlab.models.observations.dataset import SERIES_LABELS
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, commas
from seirlab.workflows.content import (
    Block,
    Chart,
    Heading,
    Section,
    Table,
    Text,
    note,
    warning_list,
)
from seirlab.workflows.curves import backlog_sentence
from seirlab.workflows.fit.summary import fit_details, verdict
from seirlab.workflows.forecast.request import series_label
from seirlab.workflows.forecast.summary import HOW_SCORED, forecast_table, record_table
from seirlab.workflows.report.content import ReportContent


def data_source(scenario: Scenario) -> str:
    """A sentence on what the counts are, and whose."""
    if (data := scenario.data) is None:
        return _("This scenario has no counts.")
    return _("{name}, {first} to {last}: {series}. Source: {credit}.").format(
        name=_(data.name) if data.credit else data.name,  # a user's own name stays
        first=fmt.date(data.start),
        last=fmt.date(data.end),
        series=commas(_(SERIES_LABELS[name]).lower() for name in data.series),
        credit=_(data.credit) or _("supplied by the user"),
    )


def data_warnings(scenario: Scenario) -> list[str]:
    """The counts' caveats, the backlogs that were spread, and any anomalies."""
    if (data := scenario.data) is None:
        return []
    backlogs = map(backlog_sentence, scenario.backlogs)
    return [*(caveat_words(caveat.text) for caveat in data.caveats), *backlogs, *anomalies(data)]


def data_section(content: ReportContent) -> Section | None:
    """The source of the counts and their warnings; nothing without counts."""
    scenario = content.scenario
    if scenario.data is None:
        return None
    citation = content.preset[0].citation if content.preset else ""
    return Section(
        _("Data"),
        [
            Text(data_source(scenario)),
            warning_list(data_warnings(scenario)),
            note(citation and _("Study: {citation}.").format(citation=_(citation))),
        ],
    )


def _fit_chart(fitted: Fitted) -> Chart:
    caption = _("This is the fit as it was before any later change. The shaded days were fitted.")
    if fitted.result.draws:
        caption += " " + _(
            "After those days, the bands are not a forecast: they hold only if the rates stay the "
            "same."
        )
    return Chart("fit", caption)


def _agreement(content: ReportContent) -> Table | None:
    outputs = content.scenario.definition.outputs
    rows = [
        [
            _(outputs[score.output].label),
            fmt.date_range(score.first, score.last),
            f"{score.fitted_points if content.as_fitted else 0} / {score.points}",
            fmt.percent(score.mean_error),
            fmt.percent(score.bias, signed=True),
            fmt.percent(score.new_error),
        ]
        for score in content.summary.agreement
    ]
    head = [_("Series"), _("Dates"), _("Days fitted"), _("Mean error"), _("Bias")]
    return Table([*head, _("Error on new counts")], rows) if rows else None


def fit_section(content: ReportContent) -> Section | None:
    """The fit in use, or else how near the run comes to the counts; nothing without counts."""
    if content.scenario.data is None:
        return None
    if fitted := content.fitted:
        return Section(_("Fit"), [verdict(fitted), _fit_chart(fitted), *fit_details(fitted)])
    text = _("No fit comes with these values. The table compares this run with the counts.")
    if content.as_fitted:
        text = _(
            "The values marked as fitted come from an earlier fit, whose intervals and warnings "
            "are not included. The table compares this run with the counts. Agreement on the "
            "fitted days says little about the days to come."
        )
    agreement = _agreement(content)
    apart = _("No count falls within this run, so it cannot be checked.")
    return Section(_("Fit"), [Text(text if agreement else apart), agreement])


def forecast_section(content: ReportContent) -> Section | None:
    """The forecast and its track record, if there is a forecast."""
    if isinstance(request := content.forecast, str):
        return None
    caption = _(
        "{series}, forecast from the counts up to {date}. The scenario's values and measures play "
        "no part in the forecast. If the 95% band runs off the chart, the table gives its upper "
        "end."
    ).format(series=series_label(request.series), date=fmt.date(request.cutoff))
    found = records(request.trials(content.options.tested))
    record: list[Block] = [Text(_("There are too few weeks of counts to test this forecast on."))]
    if found:
        record = [record_table(found), note(_(HOW_SCORED))]
    parts = [
        Chart("forecast", caption),
        forecast_table(request),
        Heading(_("Track record")),
        *record,
    ]
    return Section(_("Forecast"), parts, _("from the counts alone"))
