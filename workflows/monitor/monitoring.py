"""Monitoring every region and disease of a table, from a file or as it was saved."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import pandas as pd
from pydantic import Field

from seirlab.data.reading.options import ReadOptions
from seirlab.data.saved_datasets import Correction
from seirlab.models.observations.choosing import EVERY_LABEL, Selection, matching
from seirlab.models.observations.cleaning import COUNTED
from seirlab.models.observations.dataset import LEVEL, SERIES_LABELS, Dataset, Date, SeriesName
from seirlab.models.observations.selection import Selected, select
from seirlab.models.observations.table import Observations
from seirlab.models.spec.disease import Disease
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError, QuestionError, unknown
from seirlab.models.support.notes import as_grave_as, gravest_first
from seirlab.models.support.progress import Progress, silent
from seirlab.models.support.text import _, commas, listed, semicolons, titled
from seirlab.models.support.value import Value
from seirlab.models.surveillance.periods import period_counts
from seirlab.models.surveillance.signals import INTENSITY_LABELS, Signals
from seirlab.models.surveillance.trend import TREND_LABELS
from seirlab.workflows.disease_choice import (
    NO_DISEASE,
    by_disease,
    chosen_disease,
    contradiction,
    generation_words,
    proposal,
)
from seirlab.workflows.forecast.pools import pool_of, pools
from seirlab.workflows.listener import Listener
from seirlab.workflows.monitor.analysis import analysed
from seirlab.workflows.monitor.report import MonitorReport, MonitorRow
from seirlab.workflows.read import Source, read_source
from seirlab.workflows.region_counts import MAIN_SERIES, RegionCounts, region_counts
from seirlab.workflows.signals import false_alarm_sentence, with_quiet_start
from seirlab.workflows.uploads.selecting import corrected

DiseaseOf = Callable[[Selection], Disease | None]


class MonitorOptions(Value):
    cutoff: Date | None = None  # later counts, and later reports of earlier ones, are ignored
    series: SeriesName | None = None  # by default the first of `MAIN_SERIES` that a disease has
    population: float | None = Field(default=None, ge=1)  # for regions that the table gives none


@dataclass(frozen=True)
class _Part:
    """The regions of one disease. They lend each other strength; diseases must not."""

    label: str
    selection: Selection
    series: str = MAIN_SERIES[0]
    regions: list[RegionCounts] = field(default_factory=list)
    selected: Selected | None = None

    @property
    def notes(self) -> Sequence[str]:
        return self.selected.notes if self.selected else ()


def series_choices(table: Observations) -> list[str]:
    """Those of the table's series that can be monitored, the usual one first."""
    present = table.labels("series")
    return [name for name in MAIN_SERIES if name in present]


def up_to(table: Observations, cutoff: dt.date) -> tuple[Observations, dt.date | None]:
    """The periods up to the cut-off, and the date on which they are taken as known."""
    rows = table.rows[table.rows["last"] <= pd.Timestamp(cutoff)]
    if rows.empty:
        raise InputError(_("There are no counts up to {date}.").format(date=fmt.date(cutoff)))
    # One late snapshot of a long past has no version from the cut-off.
    versions = bool((rows["reported"].fillna(rows["last"]) <= pd.Timestamp(cutoff)).any())
    return Observations(rows, table.about), cutoff if versions else None


def _part(table: Observations, label: str, asked: Selection, series: str | None) -> _Part:
    try:
        selected = select(table, asked)
    except QuestionError:
        raise
    except InputError as error:
        return _Part(label, asked, regions=[RegionCounts("", None, error=str(error))])
    present = set(selected.counts["series"])
    series = series or next((name for name in MAIN_SERIES if name in present), MAIN_SERIES[0])
    regions = list(region_counts(table, selected, label or _("Counts")))
    if selected.selection.region is None:  # a region that has no usable count keeps its row too
        absent = set(selected.regions) - {each.region for each in regions} - {*table.about.areas}
        regions += [RegionCounts(name, None) for name in sorted(absent)]
    return _Part(label, selected.selection, series, regions, selected)


def _rows(
    part: _Part, datasets: dict[str, Dataset], end: dt.date, disease: Disease | None
) -> Iterator[tuple[MonitorRow, Signals | None]]:
    together = list(pools(list(datasets.values()), disease))
    for each in part.regions:
        region = "" if each.region == part.label else each.region
        region = _("Total") if not each.region and len(part.regions) > 1 else region
        own = part.selection.replace(region=each.region or None)
        row = MonitorRow.parse(
            {"region": region, "disease": part.label, "series": part.series, "notes": each.notes}
            | {"selection": own.model_dump_json(exclude_defaults=True)}
        )
        if each.region not in datasets or part.selected is None:
            lacking = _("{series}: there are no counts.")
            problem = each.error or lacking.format(series=_(SERIES_LABELS[part.series]))
            yield row.replace(problem=problem), None
            continue
        data = datasets[each.region]
        pool, index = pool_of(data, together)
        forecast = partial(pool.forecast, part.series, index)
        try:
            periods = period_counts(with_quiet_start(data, part.series, part.selected), part.series)
            yield analysed(row, data, periods, end=end, disease=disease, forecast=forecast)
        except InputError as error:
            yield row.replace(problem=str(error)), None


def _attention(row: MonitorRow) -> tuple[bool, bool, int, int, float]:
    """Alarms, then trends from growing down, then intensity, then the rate or the count."""
    intensity = list(INTENSITY_LABELS).index(row.intensity) if row.intensity else 0
    trend, size = list(TREND_LABELS).index(row.trend), row.rate or row.value() or 0
    return bool(row.problem) or row.stale, not row.alarm, trend, -intensity, -size


def _shared_notes(parts: Sequence[_Part], rows: Sequence[MonitorRow]) -> dict[str, str]:
    """What is said of a whole disease or of every row is said once. The values are for display."""
    of_parts = Counter(note for part in parts for note in part.notes)
    shared = {
        note: note if of_parts[note] == len(parts) else as_grave_as(note, titled(part.label, note))
        for part in parts
        for note in part.notes
    }
    usable = [row for row in rows if not row.problem and not row.stale]
    of_rows = Counter(note for row in usable for note in row.notes)
    return shared | {note: note for note, count in of_rows.items() if count >= len(usable)}


def _assumed(chosen: Sequence[tuple[_Part, Disease | None]]) -> Iterator[str]:
    """Each assumption once, after the labels that it is made for."""
    labels: dict[str, list[str]] = {}
    for part, disease in chosen:
        text = _(
            "No disease is set, so there is no Rt, and the forecast assumes a respiratory virus."
        )
        if disease:
            words = generation_words(disease)
            text = _("Rt and the forecast are for {disease}.").format(disease=words)
        labels.setdefault(text, []).append(part.label)
    for text, names in labels.items():
        yield titled(listed(names), text) if all(names) else text


def _groups(table: Observations, selections: Mapping[str, Selection]) -> str:
    """Those that were selected, such as an age band. A row names its own disease."""
    where, diseases = next(iter(selections.values())).where, table.about.diseases
    return semicolons(
        titled(column, commas(labels))
        for column, labels in where.items()
        if EVERY_LABEL not in labels and not (diseases and matching(column, [diseases.name]))
    )


def monitor(
    table: Observations,
    selections: Mapping[str, Selection],
    options: MonitorOptions,
    disease_of: DiseaseOf,
    *,
    name: str,
    corrections: Sequence[Correction] = (),
    progress: Progress = silent,
) -> MonitorReport:
    """A row for each region of each selection. `by_disease` gives those."""
    if options.series and options.series not in series_choices(table):
        raise unknown(_("series"), options.series, series_choices(table))
    table, as_of = up_to(table, options.cutoff) if options.cutoff else (table, None)
    parts: list[_Part] = []
    for label, selection in selections.items():
        progress(0.2 * len(parts) / len(selections), label)
        asked = selection.replace(as_of=selection.as_of or as_of)
        parts.append(_part(table, label, asked, options.series))
    usable = [(part, each, each.data) for part in parts for each in part.regions if each.data]
    usable = [(part, each, data) for part, each, data in usable if part.series in data.series]
    if not usable:
        errors = (each.error for part in parts for each in part.regions if each.error)
        raise InputError(next(errors, _("There are no cases, admissions, deaths or levels.")))
    datasets: dict[str, dict[str, Dataset]] = {part.label: {} for part in parts}
    for part, each, data in usable:
        own = part.selection.replace(region=each.region)
        typed = corrected(data, table, own, corrections)
        population = typed.population or options.population
        datasets[part.label][each.region] = typed.replace(population=population)

    end = max(data.end for own in datasets.values() for data in own.values())
    total, found = sum(len(part.regions) for part in parts), []
    chosen = [(part, disease_of(part.selection)) for part in parts]
    for part, disease in chosen:
        for row, judged in _rows(part, datasets[part.label], end, disease):
            found.append((row, judged))
            progress(0.2 + 0.8 * len(found) / total, row.name)
    rows = sorted((row for row, _judged in found), key=_attention)
    shared = _shared_notes(parts, rows)
    frequent = {row.disease for row in rows if row.is_frequent and row.series != LEVEL}
    chosen = [(part, disease) for part, disease in chosen if part.label in frequent]
    counted = [disease for part, disease in chosen if part.series in COUNTED]
    return MonitorReport(
        name=name,
        date=max((row.reported.last for row in rows if row.reported), default=end),
        groups=_groups(table, selections),
        rows=tuple(
            row.replace(notes=tuple(note for note in row.notes if note not in shared))
            for row in rows
        ),
        notes=tuple(gravest_first(shared.values())),
        methods=tuple(_assumed(chosen)),
        lacks_disease=bool(counted) and not any(counted),
        false_alarms=false_alarm_sentence([judged for _row, judged in found if judged]),
        credit=table.about.credit,
    )


def monitor_source(
    source: Source,
    reading: ReadOptions,
    options: MonitorOptions,
    listener: Listener,
    disease: str | None = None,
) -> MonitorReport:
    """For commands and Python. Without the name of a `disease`, the file's own words choose."""
    read, file = read_source(source, reading, listener)
    table = read.observations
    labels = by_disease(table, reading.plain())
    named = chosen_disease(disease, None, listener)
    if named and len(labels) > 1:
        column = table.about.diseases.name if table.about.diseases else None
        remedy = f"--where '{column}=LABEL'" if column else f"--region '{next(iter(labels))}'"
        raise InputError(
            f"The file has several diseases, and --disease describes one. Add {remedy}."
        )

    def disease_of(selection: Selection) -> Disease | None:
        if named and (warning := contradiction(named, table, selection)):
            listener.warn(warning)
        if named or (disease or "").casefold() == NO_DISEASE:
            return named
        return found.disease if (found := proposal(table, selection)) else None

    name = Path(file).stem or _("Counts")
    report = monitor(table, labels, options, disease_of, name=name, progress=listener.progress)
    for text in report.methods:
        listener.note(text)
    listener.warn(*report.notes)
    listener.warn(*(titled(row.name or name, row.problem) for row in report.rows if row.problem))
    return report.replace(reading=tuple(read.notes))
