"""A monitoring report in words and as a table, the same on the page and in the bulletin."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from seirlab.data.spreadsheets import Rows
from seirlab.models.observations.cadence import MONTHLY
from seirlab.models.observations.cleaning import FEWEST_CASES, WEEK
from seirlab.models.observations.dataset import CUMULATIVE, LEVEL, SERIES_LABELS
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, commas, in_one_paragraph, listed, sentences
from seirlab.models.surveillance.signals import INTENSITY_LABELS, METHOD_LABELS
from seirlab.models.surveillance.trend import TREND_LABELS, Category
from seirlab.workflows.content import Cell
from seirlab.workflows.monitor.report import Estimate, MonitorReport, MonitorRow, Signal
from seirlab.workflows.rounding import chance_words, in_full, rounded
from seirlab.workflows.trend import no_trend, trend_words

RISING: tuple[Category, ...] = ("growing", "likely growing")
FALLING: tuple[Category, ...] = ("declining", "likely declining")
_MOST_NAMED = 4
_NOTHING = Cell(fmt.NO_VALUE)


def _range(estimate: Estimate, write: Callable[[float], str]) -> str:
    return f"{write(estimate.lower)}–{write(estimate.upper)}"


def latest_nowcast(row: MonitorRow) -> Estimate | None:
    """The nowcast of the latest period, if it has one."""
    last = row.reported.last if row.reported else None
    return next((each for each in row.nowcast if each.date == last), None)


def series_words(row: MonitorRow) -> str:
    """What the row's values are, such as "Admissions a week"."""
    label, days = _(SERIES_LABELS[row.series]), row.reported.days if row.reported else WEEK
    if row.series not in CUMULATIVE:
        return label
    texts = {WEEK: _("{series} a week"), 30: _("{series} a month"), 365: _("{series} a year")}
    return texts.get(days, _("{series} in {days} days")).format(series=label, days=days)


def _latest(row: MonitorRow, report: MonitorReport) -> Cell:
    if row.reported is None or (value := row.value()) is None:
        return _NOTHING
    date = fmt.date(row.reported.last, row.stale) * (row.reported.last != report.date)
    if nowcast := latest_nowcast(row):
        return Cell(
            f"≈ {fmt.people(value)}", commas(filter(None, (_range(nowcast, fmt.people), date)))
        )
    return Cell(in_full(row.series, value), date)


def _change(row: MonitorRow, _report: MonitorReport) -> Cell:
    """A percentage of a handful of cases would alarm for nothing, so those get the difference."""
    latest, before = row.value(), row.value(1)
    if latest is None or before is None or row.stale:
        return _NOTHING
    if row.series != LEVEL and before < FEWEST_CASES:
        return Cell(fmt.whole(latest - before, signed=True))
    return Cell(fmt.percent(row.change, signed=True))


def _trend(row: MonitorRow, _report: MonitorReport) -> Cell:
    reason = row.problem or (row.trend_reason if row.trend == "not estimated" else "")
    if row.growth and row.reported and (row.reported.last - row.growth.date).days >= WEEK:
        reason = _("The trend ends on {date}.").format(date=fmt.date(row.growth.date))
    return Cell(_(TREND_LABELS[row.trend]), reason)


def _rt(row: MonitorRow, _report: MonitorReport) -> Cell:
    if row.rt is None:
        return _NOTHING
    return Cell(fmt.reproduction(row.rt.value), _range(row.rt, fmt.reproduction))


def _signal(row: MonitorRow, _report: MonitorReport) -> Cell:
    intensity = _(INTENSITY_LABELS[row.intensity]) if row.intensity else ""
    if row.signal is None:
        return Cell(fmt.NO_VALUE, intensity)
    return Cell(_("Unusually high") if row.alarm else _("No signal"), intensity)


def _forecast(row: MonitorRow, _report: MonitorReport) -> Cell:
    if not row.forecast:
        return _NOTHING
    write = partial(rounded, row.series)
    return Cell(write(row.forecast[0].value), _range(row.forecast[0], write))


def _severity(row: MonitorRow) -> float | None:
    levels = list(INTENSITY_LABELS)
    intensity = levels.index(row.intensity) if row.intensity else 0
    return None if row.signal is None else len(levels) * row.alarm + intensity


class Column(NamedTuple):
    """`order` gives what a row is sorted by, or `None` to put it last."""

    name: str
    title: str
    cell: Callable[[MonitorRow, MonitorReport], Cell]
    order: Callable[[MonitorRow], float | str | None]


def columns(report: MonitorReport) -> list[Column]:
    """Those that some row has a value for. The first one or two name the row.

    A disease that all regions share gets no column.
    """
    rows = report.rows
    kinds = {series_words(row) for row in rows if row.reported}
    latest = kinds.pop() if len(kinds) == 1 else _("Latest")

    def latest_cell(row: MonitorRow, report: MonitorReport) -> Cell:
        cell = _latest(row, report)
        kind = series_words(row) if kinds and row.reported else ""
        return cell._replace(detail=commas(filter(None, (cell.detail, kind))))

    named = any(row.name for row in rows)
    every = [
        Column(
            "region",
            _("Region"),
            lambda row, report: Cell(row.region or (fmt.NO_VALUE if named else report.name)),
            lambda row: row.region or (None if named else report.name),
        ),
        Column(
            "disease",
            _("Disease"),
            lambda row, _report: Cell(row.disease),
            lambda row: row.disease or None,
        ),
        Column("latest", latest, latest_cell, lambda row: row.value()),
        Column(
            "rate",
            _("Per 100,000"),
            lambda row, _report: Cell(fmt.number(row.rate, 2)),
            lambda row: row.rate,
        ),
        Column("change", _("Change"), _change, lambda row: None if row.stale else row.change),
        Column("trend", _("Trend"), _trend, lambda row: row.chance),
        Column("rt", "Rt", _rt, lambda row: row.rt.value if row.rt else None),
        Column("signal", _("Signal"), _signal, _severity),
        Column(
            "forecast",
            _("Next week"),
            _forecast,
            lambda row: row.forecast[0].value if row.forecast else None,
        ),
    ]
    shown = [
        each
        for each in every
        if each.name == "trend" or any(each.order(row) is not None for row in rows)
    ]
    if len({row.disease for row in rows}) == 1 and shown[0].name == "region":
        return [each for each in shown if each.name != "disease"]
    return shown


def _names(rows: Sequence[MonitorRow], report: MonitorReport) -> str:
    several = len({row.disease for row in report.rows}) > 1
    names = [
        _("{disease} in {region}").format(disease=row.disease, region=row.region)
        if several and row.region
        else row.region or row.disease or report.name
        for row in rows
    ]
    if len(names) <= _MOST_NAMED:
        return listed(names)
    text = _("{names} and {count} more")
    return text.format(names=listed(names[: _MOST_NAMED - 1]), count=len(names) - _MOST_NAMED + 1)


def headline(report: MonitorReport) -> str:
    """How many are growing, and where the counts are unusual. An alarm comes first."""
    rows, trends = report.rows, Counter(row.trend for row in report.rows)
    if len(rows) == 1:
        said = [trend_of(rows[0]), signal_sentence(rows[0])]
        return sentences(reversed(said) if rows[0].alarm else said)
    rising, falling = (sum(trends[name] for name in names) for names in (RISING, FALLING))
    kinds = (len({row.region for row in rows}) > 1, len({row.disease for row in rows}) > 1)
    units = {(True, False): _("{count} regions"), (False, True): _("{count} diseases")}
    every = units.get(kinds, _("{count} series")).format(count=len(rows))
    text = _(
        "The numbers are growing or likely growing in {rising} of {every}, and declining or "
        "likely declining in {falling}."
    )
    unknown = _("No trend could be estimated for {count} of them.")
    if not rising:
        text = _(
            "The numbers are declining or likely declining in {falling} of {every}. None shows a "
            "clear rise."
        )
    elif not falling:
        text = _(
            "The numbers are growing or likely growing in {rising} of {every}. None shows a clear "
            "fall."
        )
    if not rising + falling:
        text = _("No rise or fall is clear in any of the {every}.")
    if trends["not estimated"] == len(rows):
        text, unknown = _("No trend could be estimated for any of the {every}."), ""
    alarms, tested = [row for row in rows if row.alarm], sum(bool(row.signal) for row in rows)
    signal = _("The numbers are unusually high for {names}.")
    if not alarms:
        signal = _("Nothing is unusually high.")
        if tested < len(rows):
            signal = _("Nothing is unusually high in the {tested} that could be tested.")
    elif all(row.signal and row.signal.method == "ears" for row in alarms):
        signal = _("Compared with the recent past, the numbers are unusually high for {names}.")
    signal = signal.format(names=_names(alarms, report), tested=tested) * bool(tested)
    said = [
        text.format(rising=rising, falling=falling, every=every),
        unknown.format(count=trends["not estimated"]) if trends["not estimated"] else "",
    ]
    return sentences([signal, *said] if alarms else [*said, signal])


def latest_sentence(row: MonitorRow) -> str:
    """The latest value, with its nowcast and its rate."""
    if row.reported is None or (reported := row.reported.periods[-1][1]) is None:
        return ""
    words = {"series": series_words(row), "date": fmt.date(row.reported.last)}
    text = _("{series}, to {date}: {value}.").format(value=in_full(row.series, reported), **words)
    if nowcast := latest_nowcast(row):
        text = _(
            "{series}, to {date}: {value} so far, and about {final} once all reports are in (95% "
            "interval {interval})."
        ).format(
            value=in_full(row.series, reported),
            final=fmt.people(nowcast.value),
            interval=_range(nowcast, fmt.people),
            **words,
        )
    rate = _("That is {rate} for each 100,000 people.").format(rate=fmt.number(row.rate, 2))
    return sentences([text, rate if row.rate is not None else ""])


def trend_of(row: MonitorRow) -> str:
    """The trend with its chance and its rate, or why there is none."""
    if row.growth is None or row.chance is None or row.reported is None:
        return no_trend(row.problem or row.trend_reason)
    weekly = row.growth.value, row.growth.lower, row.growth.upper
    monthly = row.reported.days == MONTHLY.days
    return trend_words(row.trend, row.chance, weekly, row.trend_reason, monthly)


def signal_figures(row: MonitorRow, signal: Signal) -> tuple[str, str]:
    """The expected value and the threshold, written as the count that they are set against."""
    threshold = signal.threshold if row.series == LEVEL else math.floor(signal.threshold)
    return fmt.number(signal.expected, 2 if signal.expected < 100 else 3), in_full(
        row.series, threshold
    )


def signal_sentence(row: MonitorRow) -> str:
    """What was expected of the latest period, and whether it was passed."""
    if row.signal is None:
        return ""
    text = _(
        "No signal: about {expected} was expected, and the threshold is {threshold} ({method})."
    )
    if row.alarm:
        text = _(
            "Unusually high for the time of year: about {expected} was expected, and the "
            "threshold is {threshold} ({method})."
        )
        if row.signal.method == "ears":
            text = _(
                "Unusually high compared with the recent past: about {expected} was expected, "
                "and the threshold is {threshold} ({method})."
            )
    elif (row.value() or 0) > row.signal.threshold:
        text = _(
            "The count may pass the threshold of {threshold} ({method}), but it is too small or "
            "too uncertain for a signal."
        )
    expected, threshold = signal_figures(row, row.signal)
    method = _(METHOD_LABELS[row.signal.method])
    return text.format(method=method, expected=expected, threshold=threshold)


def row_sentences(row: MonitorRow) -> list[str]:
    """All that is known of one row, the latest count first."""
    found = [latest_sentence(row), trend_of(row), signal_sentence(row)]
    if row.intensity:
        text = _("Compared with earlier seasons: {level}.")
        found.append(text.format(level=_(INTENSITY_LABELS[row.intensity]).lower()))
    if row.rt:
        text = _("The reproduction number (Rt) is {value} (95% interval {interval}).")
        interval = _range(row.rt, fmt.reproduction)
        found.append(text.format(value=fmt.reproduction(row.rt.value), interval=interval))
        if row.trend in ("growing", "declining") and row.rt.lower < 1 < row.rt.upper:
            text = _("Rt rests on the last week alone, so it is less certain than the trend.")
            found[-1] = sentences([found[-1], text])
    if row.forecast:
        week, write = row.forecast[0], partial(rounded, row.series)
        text = _("The forecast for the week to {date} is about {value} (95% interval {interval}).")
        found.append(
            text.format(
                date=fmt.date(week.date), value=write(week.value), interval=_range(week, write)
            )
        )
    if row.forecast and row.rise is not None:
        text = _(
            "The chance that the week to {date} will be higher than the latest week is {chance}."
        )
        found.append(
            text.format(date=fmt.date(row.forecast[1].date), chance=chance_words(row.rise))
        )
    return list(filter(None, found))


def monitor_rows(report: MonitorReport) -> Rows:
    """The table as numbers under a header. Words in it are English, for scripts."""

    def three(estimate: Estimate | None) -> list[float | None]:
        return [estimate.value, estimate.lower, estimate.upper] if estimate else [None] * 3

    head = (
        "region disease series date reported latest latest_lower latest_upper rate_per_100k change "
        "trend chance_growing weekly_growth weekly_growth_lower weekly_growth_upper rt rt_lower "
        "rt_upper signal_method expected threshold alarm intensity forecast_date forecast "
        "forecast_lower forecast_upper note"
    )
    rows: Rows = [list(head.split())]
    for row in report.rows:
        reported, signal, ahead = row.reported, row.signal, next(iter(row.forecast), None)
        rows.append(
            [
                *(row.region or row.disease, row.disease, row.series),
                *((reported.last, reported.periods[-1][1]) if reported else (None, None)),
                *(row.value(), *three(latest_nowcast(row))[1:], row.rate, row.change),
                *(row.trend, row.chance, *three(row.growth), *three(row.rt)),
                *(
                    (signal.method, signal.expected, signal.threshold, int(signal.alarm))
                    if signal
                    else (None,) * 4
                ),
                *(row.intensity, ahead.date if ahead else None, *three(ahead)),
                sentences(map(in_one_paragraph, [row.problem, row.trend_reason, *row.notes])),
            ]
        )
    return rows
