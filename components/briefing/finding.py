"""The finding in plain sentences, and the gravest doubts about it."""

import dataclasses
import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from dash import html

from seirlab.components import verdicts
from seirlab.components.briefing.blocks import section, warnings
from seirlab.components.briefing.markup import to_text
from seirlab.components.briefing.subject import Subject
from seirlab.components.fit_report import doubt, grave_findings
from seirlab.components.headline import headline
from seirlab.components.outlook import Outlook, series_label
from seirlab.components.tabs.forecast import scenario_curve
from seirlab.components.tabs.trend import growth_sentence
from seirlab.components.widgets import Node
from seirlab.models.core import formatting as fmt
from seirlab.models.core.errors import InputError
from seirlab.models.core.text import _, semicolons
from seirlab.models.forecast.record import track_record
from seirlab.models.forecast.result import OUTER
from seirlab.models.inference.growth import growth_rate
from seirlab.models.inference.new_counts import counted_series
from seirlab.models.planning.differences import differences

_WEEKS_AHEAD = 2  # as in `Outlook.sentence`
_STALE_DAYS = 14


class Finding(NamedTuple):
    scenario: list[str]
    forecast: list[str]
    doubts: list[str]
    tiles: Node


def _forecast_sentences(subject: Subject, outlook: Outlook) -> Iterator[str]:
    yield outlook.sentence()
    if math.isfinite(later := outlook.reported(1, _WEEKS_AHEAD)[-1]):
        yield _("The count turned out to be {count}.").format(count=fmt.whole(later))
    yield track_record(outlook.trials(subject.view.tested), _WEEKS_AHEAD)[0]
    if outlook.series in counted_series(outlook.data):
        with suppress(InputError):  # too few counts for a trend
            known = (outlook.data, outlook.series, outlook.cutoff, subject.scenario.backlogs)
            yield _("Trend up to {date}: {growth}").format(
                date=fmt.date(outlook.cutoff), growth=growth_sentence(growth_rate(*known))
            )


def _about_the_fit(subject: Subject) -> Iterator[str]:
    scenario, fitted, basis = subject.scenario, subject.fitted, subject.as_fitted
    if fitted and (grave := grave_findings(fitted)):
        yield " ".join([_("Do not rely on its figures."), *(w.shown for w in grave)])
    elif fitted:
        yield doubt(fitted)
    elif subject.work.fitted:  # a later fit has replaced the result that these values came from
        yield subject.work.doubt
    if scenario.data is None:
        yield _("No counts are behind it: every value is an assumption.")
    elif basis is None:
        yield _("No fit to the counts comes with it: take its values as assumptions.")
    elif not (fitted and fitted.result.draws):
        yield _("Its fit has no intervals, so its figures look surer than they are.")
    if basis and subject.is_what_if:
        changes = differences(*map(subject.without_plans, (basis, scenario)))
        text = _("Changed since the fit: {changes}.").format(changes=semicolons(changes))
        yield text if changes else ""


def _disagreement(subject: Subject, outlook: Outlook) -> str:
    """Measures to come are left out of the scenario, since the forecast knows of none."""
    scenario = subject.without_plans(subject.scenario)
    curve = scenario_curve(dataclasses.replace(subject.work, scenario=scenario), outlook)
    own = math.nan if curve is None else curve[_WEEKS_AHEAD - outlook.steps - 1]
    low, high = outlook.quantiles()[list(OUTER), _WEEKS_AHEAD - 1]
    if math.isnan(own) or low <= round(own) <= high:
        return ""
    text = _("{series}, {date}: the scenario has {own}, outside the forecast's 95% band.")
    if scenario.measures != subject.scenario.measures:
        text = _(
            "{series}, {date}: without the measures to come the scenario has {own}, outside the "
            "forecast's 95% band."
        )
    return text.format(
        series=series_label(outlook.series),
        date=fmt.date(outlook.date(_WEEKS_AHEAD)),
        own=fmt.people(own),
    )


def _about_the_forecast(subject: Subject, outlook: Outlook) -> Iterator[str]:
    trials = outlook.trials(subject.view.tested)
    yield from outlook.forecast().cautions
    if doubts := track_record(trials, _WEEKS_AHEAD)[1]:
        yield _("On its track record: {doubts}").format(doubts=doubts) if trials else doubts


def _about_the_measures(subject: Subject) -> Iterator[str]:
    if subject.scenario.measures:
        yield _("The effects of the measures are assumptions, not measurements.")
    if len(subject.alternatives) > 1 and subject.compared[0].figures["cases"].interval:
        yield _("The intervals leave out any error in a measure's effect, and any change to come.")
    yield from verdicts.comparison_cautions(subject)


def _about_the_preset(subject: Subject) -> Iterator[str]:
    if subject.preset:
        preset = subject.preset[1]
        text = _("This began as “{title}”, whose note may no longer hold. {note}")
        if subject.work.is_preset and not subject.work.is_changed:
            text = "{note}"
        yield text.format(title=_(preset.title), note=_(preset.note))


def _doubts(subject: Subject, caution: str) -> Iterator[str]:
    """One paragraph a topic, the scenario's first."""
    scenario, data, outlook = subject.scenario, subject.scenario.data, subject.outlook
    compared = _("Comparison up to {date}").format(date=fmt.date(scenario.end))
    topics: dict[str, Iterable[str]] = {
        _("Scenario"): [*_about_the_fit(subject), caution],
        compared if len(subject.alternatives) > 1 else _("Measures"): _about_the_measures(subject),
    }
    if isinstance(outlook, Outlook):
        topics[_("Scenario and forecast disagree")] = [_disagreement(subject, outlook)]
        topics[_("Forecast")] = _about_the_forecast(subject, outlook)
    if data and (subject.made_on - data.end).days > _STALE_DAYS:
        stale = _("They end on {date}, so this does not describe the present.")
        topics[_("Counts")] = [stale.format(date=fmt.date(data.end))]
    topics[_("Preset")] = _about_the_preset(subject)
    for topic, sentences in topics.items():
        if text := " ".join(filter(None, sentences)):
            yield _("{topic}: {text}").format(topic=topic, text=text)


def _capacity_sentences(subject: Subject) -> Iterator[str]:
    for strain in subject.strains:
        low, high = map(fmt.people, strain.peak_interval)
        spread = _("The peak could be {low} to {high} (95%).").format(low=low, high=high)
        yield f"{verdicts.strain_sentence(subject.scenario, strain)} {spread}"


def finding(subject: Subject) -> Finding:
    outlook = subject.outlook
    tiles, sentence = headline(subject.summary, subject.run, subject.is_what_if)
    meaning, *caution = sentence.children
    said = [*_capacity_sentences(subject), verdicts.comparison_sentence(subject), to_text(meaning)]
    forecast = [outlook] if isinstance(outlook, str) else _forecast_sentences(subject, outlook)
    doubts = _doubts(subject, to_text(caution).strip())
    return Finding([*filter(None, said)], [*filter(None, forecast)], [*doubts], tiles)


def finding_section(subject: Subject) -> Node:
    found = finding(subject)
    forecast = _("Forecast: from the counts alone, knowing of no plan")
    return section(
        _("Finding"),
        "",
        html.H3(_("Scenario: if these rates hold, which is no forecast")),
        html.Ul([html.Li(text) for text in found.scenario], className="said"),
        html.H3(forecast if isinstance(subject.outlook, Outlook) else _("Forecast")),
        html.Ul([html.Li(text) for text in found.forecast], className="said"),
        html.H3(_("Before you rely on this")) if found.doubts else None,
        warnings(found.doubts),
        html.H3(_("The scenario in figures, from a single run")),
        found.tiles,
    )
