"""Rt, the growth rate and the turning point of a set of counts."""

import math

from pydantic import ConfigDict

from seirlab.data.reading.options import ReadOptions
from seirlab.data.spreadsheets import Rows
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import Dataset
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import QuestionError
from seirlab.models.support.text import _
from seirlab.models.support.value import Value
from seirlab.models.surveillance.growth import Growth, TurningPoint
from seirlab.models.surveillance.rt import Rt, estimate_rt
from seirlab.workflows.listener import Listener
from seirlab.workflows.read import Counts, Source


class RtOptions(Value):
    """All in days. `estimate_rt` checks their ranges."""

    model_config = ConfigDict(allow_inf_nan=True)
    si_mean: float
    si_sd: float
    window: int = WEEK
    series: str | None = None


def rt_sentence(rt: Rt) -> str:
    """The latest Rt, with the interval that allows for scatter where there is one."""
    wide = not math.isnan(rt.wide_lower[-1])
    sides = (rt.wide_lower, rt.wide_upper) if wide else (rt.lower, rt.upper)
    return _("Rt in the {days} days to {date} was {mean} (95%: {lower} to {upper}).").format(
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
        if asked.option != "columns" or options.columns or len(asked.choices) != 1:
            raise
        (column,) = asked.choices
    listener.warn(f"'{column}' is the only column of counts; it is taken as cases.")
    return _dataset(source, options.replace(columns={"confirmed": column}), listener)


def rt_of_source(
    source: Source, reading: ReadOptions, options: RtOptions, listener: Listener
) -> Rt:
    """Reads the counts of one place and estimates Rt. The listener gets the caveats."""
    found = estimate_rt(_dataset(source, reading, listener), **dict(options))
    listener.warn(*found.notes, *found.narrowness)
    return found


def rt_rows(rt: Rt) -> Rows:
    """Each date's mean and 95% interval, under a header."""
    columns = zip(rt.dates, rt.mean.tolist(), rt.lower.tolist(), rt.upper.tolist(), strict=True)
    return [["date", "mean", "lower", "upper"], *map(list, columns)]
