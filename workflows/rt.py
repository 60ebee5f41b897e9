"""Rt, the growth rate and the turning point of a set of counts; the trend of a level."""

import math

from pydantic import ConfigDict

from seirlab.data.reading.columns import ROWS
from seirlab.data.reading.options import EVERY_COLUMN, ReadOptions
from seirlab.data.spreadsheets import Rows
from seirlab.models.observations.cleaning import WEEK, counted_series
from seirlab.models.observations.dataset import LEVEL, Dataset
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError, QuestionError
from seirlab.models.support.text import _, sentences
from seirlab.models.support.value import Value
from seirlab.models.surveillance.growth import Growth, TurningPoint
from seirlab.models.surveillance.level_trend import LevelTrend, level_trend
from seirlab.models.surveillance.rt import Rt, estimate_rt
from seirlab.workflows.listener import Listener
from seirlab.workflows.read import Counts, Source


class RtOptions(Value):
    """All in days. `estimate_rt` checks their ranges."""

    model_config = ConfigDict(allow_inf_nan=True)
    si_mean: float | None = None  # a level needs no serial interval
    si_sd: float | None = None
    window: int = WEEK
    series: str | None = None


def rt_sentence(rt: Rt | LevelTrend) -> str:
    """The latest Rt, with the interval that allows for scatter where there is one; or the trend."""
    if isinstance(rt, LevelTrend):
        return _level_sentence(rt.growth)
    wide = not math.isnan(rt.wide_lower[-1])
    sides = (rt.wide_lower, rt.wide_upper) if wide else (rt.lower, rt.upper)
    text = _("Rt in the {days} days to {date} was {mean} (95%: {lower} to {upper}).")
    if rt.local:
        text = _("Local Rt in the {days} days to {date} was {mean} (95%: {lower} to {upper}).")
    return text.format(
        days=rt.window,
        date=fmt.date(rt.dates[-1]),
        mean=fmt.reproduction(rt.mean[-1]),
        lower=fmt.reproduction(sides[0][-1]),
        upper=fmt.reproduction(sides[1][-1]),
    )


def growth_sentence(growth: Growth) -> str:
    """The change a day in percent with its 95% interval, and the doubling or halving time."""
    rate, lower, upper = (
        fmt.percent(math.expm1(value), signed=True)
        for value in (growth.rate, growth.lower, growth.upper)
    )
    text = {
        "rising": _("Counts change by {rate} a day ({lower} to {upper}), doubling in {time}."),
        "falling": _("Counts change by {rate} a day ({lower} to {upper}), halving in {time}."),
        "unclear": _("Counts change by {rate} a day ({lower} to {upper}): no clear rise or fall."),
    }[growth.direction]
    return text.format(rate=rate, lower=lower, upper=upper, time=fmt.days(min(growth.days, 1e6)))


def _by_week(growth: Growth) -> list[float]:
    """The change a week as a share, and its 95% interval."""
    return [math.expm1(WEEK * rate) for rate in (growth.rate, growth.lower, growth.upper)]


def _level_sentence(growth: Growth) -> str:
    rate, lower, upper = (fmt.percent(share, signed=True) for share in _by_week(growth))
    change = _("{rate} a week (95%: {lower} to {upper}) over {dates}").format(
        rate=rate, lower=lower, upper=upper, dates=fmt.date_range(growth.first, growth.last)
    )
    return {
        "rising": _("The level is rising: {change}, doubling in about {time}."),
        "falling": _("The level is falling: {change}, halving in about {time}."),
        "unclear": _("The level shows no clear change: {change}."),
    }[growth.direction].format(change=change, time=fmt.days(min(growth.days, 1e6)))


def level_summary(data: Dataset) -> str:
    """The trend of a dataset's level with its notes, or why it has none; empty without a level."""
    if LEVEL not in data.series:
        return ""
    try:
        trend = level_trend(data)
    except InputError as error:
        return str(error)
    return sentences([rt_sentence(trend), *trend.growth.notes])


def trend_series(data: Dataset) -> list[str]:
    """The series that can be given a trend, the usual one first."""
    return counted_series(data) + [LEVEL] * (LEVEL in data.series)


def turning_sentence(turn: TurningPoint) -> str:
    """When the latest wave turned, or why no date can be given."""
    if turn.date and turn.earliest and turn.latest:
        return _("The latest wave turned on {date} (95%: {dates}).").format(
            date=fmt.date(turn.date), dates=fmt.date_range(turn.earliest, turn.latest)
        )
    return {
        "not-reached": _("The latest wave shows no clear fall yet."),
        "before-start": _("Counts have only fallen, so they turned before the data begins."),
    }.get(turn.status, _("No wave stands out from the scatter."))


def _dataset(source: Source, options: ReadOptions, listener: Listener) -> Dataset:
    """The method is the same for any series, so a file's only column needs no known name."""
    try:
        return Counts.read(source, options, listener).dataset(listener)
    except QuestionError as asked:
        column = asked.column
        if (
            asked.option != "series"
            or options.columns
            or column in ("", EVERY_COLUMN)
            or ROWS in asked.choices
        ):
            raise
    listener.warn(f"'{column}' is the only column of counts; it is taken as cases.")
    return _dataset(source, options.replace(columns={"confirmed": column}), listener)


def rt_of_source(
    source: Source, reading: ReadOptions, options: RtOptions, listener: Listener
) -> Rt | LevelTrend:
    """Reads one place's data, and gives its `Rt` or its `LevelTrend`."""
    return rt_of_dataset(_dataset(source, reading, listener), options, listener)


def rt_of_dataset(data: Dataset, options: RtOptions, listener: Listener) -> Rt | LevelTrend:
    """Rt for counts, and the trend for a level. The reader has warned of the data's caveats."""
    if options.series == LEVEL or (not options.series and trend_series(data) == [LEVEL]):
        listener.warn(_("A level is no count of cases, so it gives a trend but no Rt."))
        trend = level_trend(data)
        listener.warn(*trend.growth.notes)
        listener.note(rt_sentence(trend))
        return trend
    if options.si_mean is None or options.si_sd is None:
        raise InputError("Rt needs the serial interval: give --si-mean and --si-sd.")
    found = estimate_rt(data, **dict(options))
    listener.warn(*found.notes, *found.narrowness)
    return found


def rt_rows(rt: Rt | LevelTrend) -> Rows:
    """Each date's mean and 95% interval under a header, or a level's latest growth."""
    if isinstance(rt, LevelTrend):  # under another name, so that no script takes it for Rt
        return [["date", "weekly_growth", "lower", "upper"], [rt.growth.last, *_by_week(rt.growth)]]
    columns = zip(rt.dates, rt.mean.tolist(), rt.lower.tolist(), rt.upper.tolist(), strict=True)
    return [["date", "mean", "lower", "upper"], *map(list, columns)]
