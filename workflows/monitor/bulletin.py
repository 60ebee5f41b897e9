"""The bulletin's content: summary, table, signals, charts, caveats and methods."""

from collections import Counter
from collections.abc import Sequence

from seirlab.data.presets import today
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import CUMULATIVE
from seirlab.models.support import formatting as fmt
from seirlab.models.support.notes import Doubt, gravest_first
from seirlab.models.support.text import (
    N_,
    _,
    commas,
    in_one_paragraph,
    listed,
    semicolons,
    sentences,
    titled,
)
from seirlab.models.surveillance.signals import METHOD_LABELS, seasons
from seirlab.models.surveillance.trend import TREND_LABELS
from seirlab.workflows.content import (
    Block,
    Bullets,
    Cell,
    Chart,
    Document,
    Group,
    Heading,
    Section,
    Table,
    Text,
    Tile,
    note,
    warning_list,
)
from seirlab.workflows.monitor.report import MonitorReport, MonitorRow
from seirlab.workflows.monitor.summary import (
    columns,
    headline,
    row_sentences,
    series_words,
    signal_figures,
    signal_sentence,
    trend_of,
)
from seirlab.workflows.report.content import version

_FEW = 3  # rows
_LONGEST_NAME, _MOST_LISTED = 70, 20
_WORDED = ("region", "disease", "trend", "signal")
_TONES = {
    "growing": "alarm",
    "likely growing": "caution",
    "likely declining": "calm",
    "declining": "calm",
    "not estimated": "quiet",
}
_TREND = N_(
    "Trend: this rests on the chance that the values are growing, judged on the last "
    "four weeks (three months for monthly values) and allowing for random "
    "variation. A chance over 90% is called growing, and 75–90% likely growing. A "
    "chance under 10% is called declining, and 10–25% likely declining. “Not "
    "changing” means that no direction is clear. A trend says nothing about how high "
    "the values are."
)
_NOWCAST = N_(
    "Nowcast (≈): the count to expect once late reports are in, from the delays of earlier reports."
)
_SIGNALS = {
    "farrington": N_(
        "Improved Farrington (Noufaily et al. 2013): the latest count is compared with the same "
        "time of year in up to four past years."
    ),
    "ears": N_(
        "EARS C1: where there are no past years to compare with, the latest value is compared with "
        "the seven periods before it. An ordinary seasonal rise can raise this signal, and a slow "
        "rise can escape it."
    ),
}
_INTENSITY = N_(
    "Intensity: the latest value against the peaks of earlier seasons, by the moving epidemic "
    "method (Vega et al. 2013, 2015)."
)
_RT = N_("Rt: how many people each case infects, on average. Above 1, infections are rising.")
_FORECAST = N_(
    "Forecast: the median, made from the counts alone. It does not allow for "
    "holidays, new measures or changes in testing."
)


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}…"


def _has_several_diseases(report: MonitorReport) -> bool:
    return len({row.disease for row in report.rows}) > 1


def _named(report: MonitorReport) -> list[tuple[str, MonitorRow]]:
    """Each row after its name. A disease that all rows share is named once, in the title."""
    several, both = _has_several_diseases(report), _("{disease} in {region}")
    places = len({row.region for row in report.rows})

    def name(row: MonitorRow) -> str:
        if several and places > 1 and row.region and row.disease:
            return both.format(disease=_short(row.disease), region=_short(row.region))
        return _short(row.disease * several or row.region or row.disease or report.name)

    return [(name(row), row) for row in report.rows]


def _title(report: MonitorReport) -> str:
    is_weekly = all(row.reported.days == WEEK for row in report.rows if row.reported)
    kind = _("Weekly bulletin") if is_weekly else _("Surveillance bulletin")
    shared = ({getattr(row, part) for row in report.rows} for part in ("disease", "region"))
    names = [_short(name) for each in shared if len(each) == 1 for name in each if name]
    return titled(kind, commas(names) or _short(report.name.replace("_", " ")))


def _cautions(report: MonitorReport) -> list[str]:
    """What could make the summary mislead. An unattended run may well be given an old file."""
    current = [row for row in report.rows if row.reported and not row.stale]
    period = min((row.reported.days for row in current if row.reported), default=WEEK)
    found = []
    if not report.simulated and (today() - report.date).days > 2 * period + WEEK:
        text = _("The counts end on {date}, so this bulletin does not describe the present.")
        found.append(text.format(date=fmt.date(report.date)))
    if any(row.series in CUMULATIVE for row in current) and not any(r.nowcast for r in current):
        found.append(
            _(
                "If the latest counts are still incomplete, a fall may not be real and a rise "
                "may be understated. They are not corrected for late reports, as there is no "
                "nowcast."
            )
        )
    return [*found, *(text for text in report.notes if isinstance(text, Doubt))]


def _tiles(rows: Sequence[MonitorRow]) -> Group:
    trends = Counter(row.trend for row in rows)

    def tile(sure: str, likely: str, text: str) -> Tile:
        counts = [sum(row.trend == name for row in rows) for name in (sure, likely)]
        detail = _("{sure} clearly, {likely} likely").format(sure=counts[0], likely=counts[1])
        return Tile(sure, text, fmt.whole(sum(counts)), detail * any(counts))

    judged, alarms = sum(bool(row.signal) for row in rows), sum(row.alarm for row in rows)
    tested = _("of {count} tested").format(count=fmt.whole(judged))
    tiles = [
        Tile("signals", _("Unusually high"), fmt.whole(alarms), tested, alarms > 0)
        if judged
        else None,
        tile("growing", "likely growing", _("Growing")),
        Tile("flat", _("Not changing"), fmt.whole(trends["not changing"]), ""),
        tile("declining", "likely declining", _("Declining")),
        Tile("unknown", _("Not estimated"), fmt.whole(trends["not estimated"]), ""),
    ]
    return Group(tiles, "tiles")


def _by_disease(rows: Sequence[MonitorRow]) -> Table | None:
    """How many regions have each trend, if the table has several of both."""
    diseases: dict[str, list[MonitorRow]] = {}
    for row in rows:
        diseases.setdefault(row.disease, []).append(row)
    if not 1 < len(diseases) <= len(rows) / 2:
        return None
    head = [_("Regions, by disease"), _("Unusually high"), *map(_, TREND_LABELS.values())]
    counts = [
        [
            _short(disease),
            str(sum(row.alarm for row in own)) if any(row.signal for row in own) else fmt.NO_VALUE,
            *(str(sum(row.trend == trend for row in own)) for trend in TREND_LABELS),
        ]
        for disease, own in diseases.items()
    ]
    return Table(head, counts, "even")


def _table_section(report: MonitorReport) -> Section:
    """The reasons why trends are lacking are long and often alike, so they are numbered notes."""
    rows, shown = report.rows, columns(report)
    naming = sum(each.name in ("region", "disease") for each in shown)
    reasons: dict[str, str] = {}

    def cells(row: MonitorRow) -> list[Cell]:
        made = {each.name: each.cell(row, report) for each in shown}
        names = [Cell(_short(cell.text)) for cell in [*made.values()][:naming]]
        if row.problem or row.stale:
            why = titled(_("Not estimated"), row.problem or row.trend_reason)
            return [*names, Cell(why, tone="quiet")]
        trend, number = made["trend"], _("Note {number}").format(number=len(reasons) + 1)
        mark = trend.detail and reasons.setdefault(trend.detail, number)
        made["trend"] = Cell(trend.text, mark, tone=_TONES.get(row.trend, ""))
        if "signal" in made:
            made["signal"] = made["signal"]._replace(tone="alarm" if row.alarm else "quiet")
        return [*names, *[*made.values()][naming:]]

    worded = [index for index, each in enumerate(shown) if each.name in _WORDED]
    table = Table([each.title for each in shown], [*map(cells, rows)], "monitored", worded)
    key = [
        _(
            "Change compares the latest period with the one before. It is a percentage, or "
            "the difference if the counts were small."
        ),
        _("≈ marks a nowcast.") * any(row.nowcast for row in rows),
        _("Ranges in small print are 95% intervals.")
        * any(bool(row.nowcast or row.rt or row.forecast) for row in rows),
    ]
    notes = [sentences(key), *(titled(mark, reason) for reason, mark in reasons.items())]
    order = _("what needs attention comes first") if len(rows) > 1 else ""
    return Section(_("Latest figures"), [table, *map(note, notes)], order)


def _alarms_table(report: MonitorReport) -> Table | None:
    latest = next((each for each in columns(report) if each.name == "latest"), None)
    rows: list[list[str | Cell]] = []
    for name, row in _named(report):
        if latest and (signal := row.signal) and signal.alarm:
            method = _(METHOD_LABELS[signal.method])
            rows.append([name, latest.cell(row, report), *signal_figures(row, signal), method])
    if latest is None or not rows:
        return None
    head = [_("Unusually high"), latest.title, _("Expected"), _("Threshold"), _("Method")]
    return Table(head, rows, worded=[4])


def _signals_section(report: MonitorReport) -> Section:
    named, alarms = _named(report), _alarms_table(report)
    untested = [name for name, row in named if not row.signal]
    if len(untested) == len(named):
        return Section(_("Signals"), [Text(_("No series could be tested for a signal."))])
    near = [
        name
        for name, row in named
        if row.signal and not row.alarm and (row.value() or 0) > row.signal.threshold
    ]
    said = _(
        "A signal is a value above its threshold. It is a reason to investigate, but "
        "it does not prove an outbreak."
    )
    unsure = _("Above the threshold, but too small or too uncertain for a signal: {names}.")
    blocks = [
        Text(sentences([said if alarms else _("There is no signal."), report.false_alarms])),
        alarms,
        Text(unsure.format(names=listed(near, _MOST_LISTED))) if near else None,
        note(
            _("Not tested: {names}.").format(names=listed(untested, _MOST_LISTED)) * bool(untested)
        ),
    ]
    return Section(_("Signals"), blocks)


def has_large_charts(report: MonitorReport) -> bool:
    """Whether there is room for each chart to span the page."""
    return sum(bool(row.reported) for row in report.rows) <= _FEW


def _large_charts(index: int, name: str, row: MonitorRow) -> list[Block]:
    blocks: list[Block] = [Heading(name), Chart(f"recent:{index}", trend_of(row))]
    if row.counts and len(seasons(row.counts)) > 1:
        blocks.append(
            Chart(f"seasons:{index}", _("The latest season, compared with earlier ones."))
        )
    return blocks


def _charts_section(report: MonitorReport) -> Section | None:
    """A chart's name is its kind and the index of its row."""
    drawn = [(index, name, row) for index, (name, row) in enumerate(_named(report)) if row.reported]
    bands = _("Shaded bands are 95% intervals, and may run off the top.")
    bands *= any(bool(row.nowcast or row.forecast) for row in report.rows)
    if has_large_charts(report):
        large = [block for each in drawn for block in _large_charts(*each)]
        return Section(_("Charts"), [note(bands), *large]) if large else None
    kinds = {series_words(row) for *_each, row in drawn}

    def chart(index: int, name: str, row: MonitorRow) -> Chart:
        words = [_(TREND_LABELS[row.trend]), _("unusually high") * row.alarm]
        words.append(series_words(row) * (len(kinds) > 1))
        tone = "alarm" if row.alarm else _TONES.get(row.trend, "")
        return Chart(f"recent:{index}", semicolons(filter(None, words)), name, tone)

    key = note(sentences([_("Each chart has its own scale."), bands]))
    gallery = Group([chart(*each) for each in drawn], "gallery")
    return Section(_("Charts"), [key, gallery], next(iter(kinds)) if len(kinds) == 1 else "")


def _caveats_section(report: MonitorReport) -> Section | None:
    """Each note once, with the rows that it concerns. Gravest first, and then the commonest."""
    concerned: dict[str, list[str]] = {}
    for name, row in _named(report):
        turned = row.trend_reason if row.trend != "not estimated" else ""
        for text in filter(None, (turned, *row.notes)):
            concerned.setdefault(text, []).append(name)
    by_names: dict[str, list[str]] = {}
    every = [name for name, _row in _named(report)]
    for text in gravest_first(sorted(concerned, key=lambda text: -len(concerned[text]))):
        names = concerned[text]
        who, others = listed(names, len(names)), [name for name in every if name not in names]
        if others and len(names) > max(_MOST_LISTED, 2 * len(others)):
            who = _("All but {names}").format(names=listed(others, len(others)))
        by_names.setdefault(who, []).append(in_one_paragraph(text))
    own = [titled(names, sentences(texts)) for names, texts in by_names.items()]
    lesser = [text for text in report.notes if not isinstance(text, Doubt)]  # the rest lead
    lists = ((lesser, ""), (own, "notes"))
    blocks = [Bullets(items, style) for items, style in lists if items]
    return Section(_("Caveats"), blocks) if blocks else None


def _methods_section(report: MonitorReport) -> Section:
    """Only those that were used."""
    rows, methods = report.rows, {row.signal.method for row in report.rows if row.signal}
    used = {
        _TREND: any(row.chance is not None for row in rows),
        _NOWCAST: any(row.nowcast for row in rows),
        **{text: method in methods for method, text in _SIGNALS.items()},
        _INTENSITY: any(row.intensity for row in rows),
        _RT: any(row.rt for row in rows),
        _FORECAST: any(row.forecast for row in rows),
    }
    texts = [_(text) for text, applies in used.items() if applies]
    source = sentences(
        [_("Data: {name}.").format(name=_short(report.name)), report.credit, *report.reading]
    )
    texts += report.methods
    return Section(_("Methods"), [Bullets(texts) if texts else None, note(source)])


def _lead(report: MonitorReport) -> list[Block]:
    rows = report.rows
    blocks: list[Block] = [Text(headline(report), style="lead"), warning_list(_cautions(report))]
    if len(rows) == 1:
        said = (trend_of(rows[0]), signal_sentence(rows[0]))
        rest = [text for text in row_sentences(rows[0]) if text not in said]
        return [*blocks, Bullets(rest, "said") if rest else None]
    return [*blocks, _by_disease(rows) or (_tiles(rows) if len(rows) > _FEW else None)]


def bulletin(report: MonitorReport) -> Document:
    """In the current language, which should be the one that the report was made in."""
    byline = _("Counts up to {date}. Made on {today} with SEIR Lab {version}.").format(
        date=fmt.date(report.date), today=fmt.date(today()), version=version()
    )
    makers = (_table_section, _signals_section, _charts_section, _caveats_section, _methods_section)
    sections = [section for make in makers if (section := make(report))]
    notice = _("Simulated data: these are not real counts.") if report.simulated else ""
    title = semicolons(filter(None, (_title(report), _short(report.groups))))
    return Document(title, byline, sections, _lead(report), notice)
