"""The finding in plain sentences, and the gravest doubts about it."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from seirlab.models.forecast.record import track_record
from seirlab.models.forecast.result import OUTER
from seirlab.models.observations.cleaning import counted_series
from seirlab.models.planning.differences import differences
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, in_one_paragraph, semicolons, sentences
from seirlab.models.surveillance.trend import trend
from seirlab.workflows.compare.capacity import capacity_sentence
from seirlab.workflows.compare.summary import comparison_cautions, comparison_sentence
from seirlab.workflows.content import Bullets, Group, Heading, Section, warning_list
from seirlab.workflows.diseases import disease_caveat
from seirlab.workflows.fit.summary import doubt, grave_warnings
from seirlab.workflows.forecast.request import ForecastRequest, series_label
from seirlab.workflows.groups.summary import group_cautions
from seirlab.workflows.headline import headline
from seirlab.workflows.outbreak.request import OutbreakRequest
from seirlab.workflows.outbreak.summary import outbreak_headline, outbreak_sentence
from seirlab.workflows.report.content import ReportContent
from seirlab.workflows.rounding import in_full
from seirlab.workflows.trend import trend_sentence

_WEEKS_AHEAD = 2  # as in `ForecastRequest.sentence`
_STALE_DAYS = 14


class Finding(NamedTuple):
    """A report's first page: sentences on the scenario and the forecast, and the doubts."""

    scenario: list[str]
    forecast: list[str]
    doubts: list[str]
    tiles: Group


def _forecast_sentences(content: ReportContent, request: ForecastRequest) -> Iterator[str]:
    yield request.sentence()
    if math.isfinite(later := request.outcomes(_WEEKS_AHEAD)[-1]):
        yield _("The count turned out to be {count}.").format(count=in_full(request.series, later))
    yield track_record(request.trials(content.options.tested), _WEEKS_AHEAD)[0]
    if request.series in counted_series(request.data):
        found = trend(request.data, request.series, request.cutoff, content.scenario.backlogs)
        if found.growth:
            text = _("Trend up to {date}. {trend}")
            yield text.format(date=fmt.date(request.cutoff), trend=trend_sentence(found))


def _about_the_fit(content: ReportContent) -> Iterator[str]:
    scenario, fitted, basis = content.scenario, content.fitted, content.as_fitted
    if fitted and (grave := grave_warnings(fitted)):
        yield _("Do not rely on the scenario's figures.")
        yield from (each.shown for each in grave)
    elif fitted:
        yield doubt(fitted)
    elif content.work.fitted:  # a later fit has replaced the result that these values came from
        yield content.work.doubt
    if scenario.data is None:
        yield _("No counts are behind this scenario, so every value is an assumption.")
    elif basis is None:
        yield _(
            "No fit to the counts comes with this scenario, so treat its values as assumptions."
        )
    elif not (fitted and fitted.result.draws):
        yield _("The fit has no intervals, so its figures look more certain than they are.")
    if basis and content.is_what_if:
        changes = differences(*map(content.without_plans, (basis, scenario)))
        text = _("Changed since the fit: {changes}.").format(changes=semicolons(changes))
        yield text if changes else ""


def _disagreement(content: ReportContent, request: ForecastRequest) -> str:
    """Measures to come are left out of the scenario, since the forecast knows of none."""
    scenario = content.without_plans(content.scenario)
    curve = request.scenario_curve(scenario)
    own = math.nan if curve is None else curve[_WEEKS_AHEAD - request.steps - 1]
    low, high = request.quantiles()[list(OUTER), _WEEKS_AHEAD - 1]
    if math.isnan(own) or low <= round(own) <= high:
        return ""
    text = _("{series}, {date}: the scenario has {own}, outside the forecast's 95% band.")
    if scenario.measures != content.scenario.measures:
        text = _(
            "{series}, {date}: without the measures to come the scenario has {own}, outside the "
            "forecast's 95% band."
        )
    return text.format(
        series=series_label(request.series),
        date=fmt.date(request.date(_WEEKS_AHEAD)),
        own=fmt.people(own),
    )


def _about_the_forecast(content: ReportContent, request: ForecastRequest) -> Iterator[str]:
    trials = request.trials(content.options.tested)
    yield from request.cautions()
    if doubts := track_record(trials, _WEEKS_AHEAD)[1]:
        yield _("On its track record: {doubts}").format(doubts=doubts) if trials else doubts


def _about_the_measures(content: ReportContent) -> Iterator[str]:
    if content.scenario.measures:
        yield _("The effects of the measures are assumptions, not measurements.")
    if len(content.alternatives) > 1 and content.compared[0].figures["cases"].interval:
        yield _(
            "The intervals do not allow for errors in a measure's effect, or for future changes."
        )
    yield from comparison_cautions(content)


def _about_the_preset(content: ReportContent) -> Iterator[str]:
    if content.preset:
        preset = content.preset[1]
        text = _("This began as “{title}”, whose note may no longer hold. {note}")
        if content.work.is_preset and not content.work.is_changed:
            text = "{note}"
        yield text.format(title=_(preset.title), note=_(preset.note))


def _about_the_disease(content: ReportContent) -> Iterator[str]:
    disease, data = content.scenario.disease, content.scenario.data
    if disease and disease.caveat:
        yield sentences(
            [
                _("These figures are for {disease}.").format(disease=disease.label),
                disease_caveat(disease),
            ]
        )
    elif disease is None and data and not data.credit:  # bundled counts are their study's
        yield _(
            "No disease was chosen, so R and the outlook may be far off for anything but COVID-19 "
            "in 2020. Unless they were changed, the lengths of the stages are assumed to be those "
            "of that disease."
        )


def _doubts(content: ReportContent, cautions: list[str]) -> Iterator[str]:
    """One paragraph a topic, the scenario's first."""
    scenario, data, request = content.scenario, content.scenario.data, content.forecast
    compared = _("Comparison up to {date}").format(date=fmt.date(scenario.end))
    topics: dict[str, Iterable[str]] = {
        _("Scenario"): [*_about_the_fit(content), *cautions],
        _("Groups"): group_cautions(scenario),
        _("Disease"): _about_the_disease(content),
        compared if len(content.alternatives) > 1 else _("Measures"): _about_the_measures(content),
    }
    if isinstance(request, ForecastRequest):
        topics[_("Scenario and forecast disagree")] = [_disagreement(content, request)]
        topics[_("Forecast")] = _about_the_forecast(content, request)
    if data and (content.made_on - data.end).days > _STALE_DAYS:
        stale = _("The counts end on {date}, so this briefing does not describe the present.")
        topics[_("Counts")] = [stale.format(date=fmt.date(data.end))]
    topics[_("Preset")] = _about_the_preset(content)
    for topic, texts in topics.items():
        if text := sentences(map(in_one_paragraph, texts)):
            yield _("{topic}: {text}").format(topic=topic, text=text)


def _capacity_sentences(content: ReportContent) -> Iterator[str]:
    for use in content.capacity_uses:
        low, high = map(fmt.people, use.peak_interval)
        spread = _("The peak could be {low} to {high} (95%).").format(low=low, high=high)
        yield f"{capacity_sentence(content.scenario, use)} {spread}"


def _outbreak_finding(content: ReportContent, request: OutbreakRequest) -> Finding:
    tiles, meaning, cautions = outbreak_headline(request)
    assumed = _("No counts are behind this scenario, so every value is an assumption.")
    disease = content.scenario.disease
    doubts = [assumed, *cautions, disease_caveat(disease) if disease else ""]
    doubts += _about_the_preset(content)
    return Finding([outbreak_sentence(request), meaning], [], [*filter(None, doubts)], tiles)


def finding(content: ReportContent) -> Finding:
    """What the briefing and the workbook both say first."""
    if content.outbreak:
        return _outbreak_finding(content, content.outbreak)
    request = content.forecast
    tiles, meaning, cautions = headline(content.summary, content.run, content.is_what_if)
    said = [*_capacity_sentences(content), comparison_sentence(content), meaning]
    forecast = [request] if isinstance(request, str) else _forecast_sentences(content, request)
    doubts = _doubts(content, cautions)
    return Finding([*filter(None, said)], [*filter(None, forecast)], [*doubts], tiles)


def finding_section(content: ReportContent) -> Section | None:
    """The briefing's first section, which every scenario has."""
    found = finding(content)
    forecast = _("Forecast: from the counts alone, without any planned measures")
    if content.outbreak:
        doubts = [Heading(_("Before you rely on this")), warning_list(found.doubts)]
        return Section(_("Finding"), [Bullets(found.scenario, "said"), found.tiles, *doubts])
    return Section(
        _("Finding"),
        [
            Heading(_("Scenario: what happens if these rates hold (not a forecast)")),
            Bullets(found.scenario, "said"),
            Heading(forecast if isinstance(content.forecast, ForecastRequest) else _("Forecast")),
            Bullets(found.forecast, "said"),
            Heading(_("Before you rely on this")) if found.doubts else None,
            warning_list(found.doubts),
            Heading(_("The scenario in figures, from a single run")),
            found.tiles,
        ],
    )
