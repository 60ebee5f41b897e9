"""The workbook: the inputs, the counts and the results, unrounded, a sheet each."""

from collections.abc import Callable

import numpy as np

from seirlab.data.spreadsheets import Rows, Share, dataset_rows, to_xlsx
from seirlab.models.analysis.reproduction import reproduction_on
from seirlab.models.forecast.record import records
from seirlab.models.forecast.result import INNER, MEDIAN, OUTER
from seirlab.models.planning.comparison import Outcome
from seirlab.models.planning.differences import measure_size
from seirlab.models.planning.outcomes import peaking
from seirlab.models.support.text import ENGLISH, _, in_one_paragraph, language, using_language
from seirlab.workflows.compare.capacity import assumption_note, rounded_probability
from seirlab.workflows.compare.summary import interval_note, total_labels
from seirlab.workflows.curves import curve, curve_labels
from seirlab.workflows.diseases import disease_sentence
from seirlab.workflows.fit.summary import estimate_label
from seirlab.workflows.forecast.request import is_weekly, series_label
from seirlab.workflows.groups.results import group_total_rows, results_by_group
from seirlab.workflows.groups.sources import groups_rows
from seirlab.workflows.outbreak.summary import outbreak_rows
from seirlab.workflows.report.assumptions import inputs
from seirlab.workflows.report.content import ReportContent, version
from seirlab.workflows.report.evidence import data_source, data_warnings
from seirlab.workflows.report.finding import finding


def _share(value: float | None) -> Share | None:
    return None if value is None else Share(value)


def _with_range(label: str) -> list[str]:
    return [label, *(text.format(name=label) for text in (_("{name}, 2.5%"), _("{name}, 97.5%")))]


def _summary(content: ReportContent) -> Rows:
    scenario, found, fitted = content.scenario, finding(content), content.fitted
    capacity_uses, ranges = content.capacity_uses, []
    if capacity_uses:
        ranges.append(assumption_note(content, capacity_uses[0].from_fit))
    if len(content.alternatives) > 1:
        ranges.append(interval_note(content))
    lists = {
        _("Scenario, if these rates hold"): found.scenario,
        _("Forecast, from the counts alone"): found.forecast,
        _("Before you rely on this"): found.doubts,
        _("Ranges"): ranges,
        _("Disease"): [disease_sentence(scenario.disease)] if scenario.disease else [],
        _("Data"): [data_source(scenario), *data_warnings(scenario)],
        _("Fit"): [each.shown for each in fitted.result.warnings] if fitted else [],
    }
    return [
        [_("Title"), content.title],
        *([label, in_one_paragraph(text)] for label, texts in lists.items() for text in texts),
        [_("Model"), _(scenario.definition.declaration.title)],
        [_("Made on"), str(content.made_on)],
        [_("Version"), f"SEIR Lab {version()}"],
        [_("Seed"), str(scenario.seed)],
    ]


def _inputs(content: ReportContent) -> Rows:
    scenario, outputs = content.scenario, content.scenario.definition.outputs
    rows: Rows = [[_("Input"), _("Value"), _("Unit"), _("Origin"), _("Name in scenario files")]]
    rows += [[_("First day"), scenario.start], [_("Length"), scenario.days, _("days")]]
    rows += [[i.label, i.value, i.unit, i.origin, i.knob.name] for i in inputs(content)]
    return rows + [
        [_("Capacity: {curve}").format(curve=_(outputs[name].label)), size, _("people")]
        for name, size in scenario.capacity.items()
    ]


def _measures(content: ReportContent) -> Rows:
    head = [_("Measure"), _("First day"), _("Last day"), _("Days to full strength"), _("Strength")]
    measures = content.scenario.measures
    dosed = any(m.doses for m in measures)
    head += [_("Assumed effect at strength 1"), _("Assumed effect"), *[_("Doses a day")] * dosed]
    return [head] + [
        [
            *(m.label, m.start, m.end, None if m.doses else m.onset),
            *(m.strength, Share(m.effect), measure_size(m), *[m.doses] * dosed),
        ]
        for m in measures
    ]


def _groups(content: ReportContent) -> Rows:
    return groups_rows(content.scenario) if content.scenario.groups else []


def _by_group(content: ReportContent) -> Rows:
    if content.scenario.groups is None:
        return []
    head, rows = results_by_group(content.run).head, group_total_rows(content.run)[1:]
    return [[*head], *([name, size, _share(rate), *rest] for name, size, rate, *rest in rows)]


def _counts(content: ReportContent) -> Rows:
    return dataset_rows(content.scenario.data) if content.scenario.data else []


def _run(content: ReportContent) -> Rows:
    if content.outbreak:  # one smooth run misleads about so few people
        return []
    scenario, labels = content.scenario, curve_labels(content.scenario)
    columns = [curve(content.run, name) for name in labels]
    columns.append(reproduction_on(content.run, np.arange(scenario.days + 1)))
    days = enumerate(np.column_stack(columns).tolist())
    return [[_("Date"), *labels.values(), "R"], *([scenario.date(d), *row] for d, row in days)]


def _capacity(content: ReportContent) -> Rows:
    scenario = content.scenario
    head = [_("Series"), _("Capacity"), *_with_range(_("Peak")), _("Peak day"), _("First over")]
    return [[*head, _("Shortfall"), _("Days over"), _("Chance")]] + [
        [
            scenario.definition.output_label(each.output),
            *(each.capacity, each.peak, *each.peak_interval, scenario.date(each.peak_day)),
            _("never") if each.first_day is None else scenario.date(each.first_day),
            *(each.shortfall, each.days_over, rounded_probability(each.chance)),
        ]
        for each in content.capacity_uses
    ]


def _comparison(content: ReportContent) -> Rows:
    if len(content.alternatives) < 2:
        return []

    def cells(figure: Outcome) -> list[float]:
        return [figure.value, *(figure.interval or (np.nan, np.nan))]

    scenario = content.scenario
    peak = _("Peak: {curve}").format(curve=peaking(scenario)[content.output])
    total, averted = total_labels(content)
    labels = (_("Peak day"), peak, total, _("Deaths"), averted, _("Deaths averted"))
    rows: Rows = [[_("Scenario"), _("Differences"), *(c for n in labels for c in _with_range(n))]]
    for index, row in enumerate(content.compared):
        about = _("The reference") if index == content.reference else "; ".join(row.differences)
        days = [scenario.date(d) if np.isfinite(d) else None for d in cells(row.figures["day"])]
        figures = [row.figures[name] for name in ("peak", "cases", "deaths")]
        figures += [row.averted[name] for name in ("cases", "deaths")]
        rows.append([row.name, about, *days, *(c for figure in figures for c in cells(figure))])
    return rows


def _responses(content: ReportContent) -> Rows:
    return outbreak_rows(content.outbreak) if content.outbreak else []


def _estimates(content: ReportContent) -> Rows:
    if not (fitted := content.fitted):
        return []
    named = [(estimate_label(fitted.scenario, each), each) for each in fitted.every_estimate]
    head = [_("Value"), *_with_range(_("Estimate"))]
    return [head, *([label, e.value, e.lower, e.upper] for label, e in named)]


def _forecast(content: ReportContent) -> Rows:
    if isinstance(request := content.forecast, str):
        return []
    made = request.quantiles()[[MEDIAN, OUTER[0], *INNER, OUTER[1]]]
    weeks = enumerate(np.column_stack([made.T, request.outcomes(request.steps)]).tolist(), 1)
    when = _("Week to") if is_weekly(request.series) else _("Date")
    return [
        [_("Series"), when, _("Median"), "2.5%", "25%", "75%", "97.5%", _("Observed")],
        *([series_label(request.series), request.date(week), *row] for week, row in weeks),
    ]


def _record(content: ReportContent) -> Rows:
    if isinstance(request := content.forecast, str):
        return []
    head = [_("Weeks ahead"), _("Forecasts"), _("Error"), _("Bias"), _("In the 50% band")]
    return [[*head, _("In the 95% band"), _("Score"), _("Score of no change"), _("Ratio")]] + [
        [
            *(each.horizon, each.count, _share(each.error), _share(each.bias)),
            *(each.within_50, each.within_95, each.score, each.baseline_score, each.skill),
        ]
        for each in records(request.trials(content.options.tested))
    ]


_SHEETS: dict[str, Callable[[ReportContent], Rows]] = {
    "Summary": _summary,
    "Inputs": _inputs,
    "Measures": _measures,
    "Groups": _groups,
    "Counts": _counts,
    "Responses compared": _responses,
    "Scenario by day": _run,
    "Scenario by group": _by_group,
    "Scenario capacity": _capacity,
    "Scenarios compared": _comparison,
    "Fit": _estimates,
    "Forecast": _forecast,
    "Track record": _record,
}


def workbook(content: ReportContent) -> bytes:
    """A sheet with nothing under its header is left out. Programs read headers, in English."""
    sheets = {name: rows(content) for name, rows in _SHEETS.items()}
    if language.get() != ENGLISH:
        with using_language(ENGLISH):
            for name in sheets.keys() - {"Summary"}:
                sheets[name][:1] = _SHEETS[name](content)[:1]
    return to_xlsx({name: rows for name, rows in sheets.items() if len(rows) > 1})
