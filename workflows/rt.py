"""Rt, the growth rate and the turning point of a set of counts; the trend of a level."""

import datetime as dt
import math
from typing import Self

from pydantic import ConfigDict

from seirlab.data.reading.columns import ROWS
from seirlab.data.reading.options import EVERY_COLUMN, ReadOptions
from seirlab.data.spreadsheets import Rows
from seirlab.models.observations.cleaning import WEEK, counted_series
from seirlab.models.observations.dataset import LEVEL, Backlog, Dataset
from seirlab.models.spec.disease import Disease
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError, QuestionError
from seirlab.models.support.notes import gravest_first
from seirlab.models.support.text import N_, _, sentences
from seirlab.models.support.value import Value
from seirlab.models.surveillance.growth import TurningPoint
from seirlab.models.surveillance.level_trend import LevelTrend, level_trend
from seirlab.models.surveillance.rt import LONGEST_WINDOW, Rt, estimate_rt
from seirlab.models.surveillance.trend import Trend
from seirlab.workflows.disease_choice import chosen_disease, proposal
from seirlab.workflows.listener import Listener
from seirlab.workflows.read import Counts, Source
from seirlab.workflows.trend import trend_sentence

LEVEL_ALONE = N_(
    "A level, such as a rate or a concentration, cannot be taken to Explore, because a model needs "
    "counts. The Monitor analyses it without a model."
)
_NEEDS_INTERVAL = "Rt needs the serial interval: give --disease, or --si-mean and --si-sd."


class RtOptions(Value):
    """All in days. `estimate_rt` checks their ranges."""

    model_config = ConfigDict(allow_inf_nan=True)
    si_mean: float | None = None  # a level needs no serial interval
    si_sd: float | None = None
    window: int | None = None
    series: str | None = None

    def for_disease(self, disease: Disease | None) -> Self:
        """What is not given comes from the disease, with a window of about one generation."""
        if disease is None:
            return self
        mean, sd = disease["generation_days"], disease["generation_sd_days"]
        window = min(WEEK * max(round(mean / WEEK), 1), LONGEST_WINDOW)
        own = {"si_sd": sd} | ({"si_mean": mean, "window": window} if self.si_mean is None else {})
        return self.replace(**{name: own[name] for name in own if getattr(self, name) is None})

    def estimate(
        self, data: Dataset, cutoff: dt.date | None = None, backlogs: tuple[Backlog, ...] = ()
    ) -> Rt:
        if self.si_mean is None or self.si_sd is None:
            raise InputError(_NEEDS_INTERVAL)
        window = WEEK if self.window is None else self.window
        return estimate_rt(
            data,
            self.series,
            cutoff,
            backlogs,
            si_mean=self.si_mean,
            si_sd=self.si_sd,
            window=window,
        )


def interval_sentence(options: RtOptions, disease: Disease | None) -> str:
    """Which serial interval was used, and where it comes from."""
    text = _("The serial interval is {mean} ± {sd} days, as entered.")
    if disease:
        own = (disease["generation_days"], disease["generation_sd_days"])
        text = _(
            "The serial interval is {mean} ± {sd} days, as entered, and not that of {disease}."
        )
        if own == (options.si_mean, options.si_sd):
            text = _("The serial interval is {mean} ± {sd} days, the generation time of {disease}.")
    mean, sd = fmt.number(options.si_mean), fmt.number(options.si_sd)
    return text.format(mean=mean, sd=sd, disease=disease and disease.label)


def rt_sentence(rt: Rt | LevelTrend) -> str:
    """The latest Rt, with the interval that allows for scatter where there is one; or the trend."""
    if isinstance(rt, LevelTrend):
        return _("Level, {dates}. {trend}").format(
            dates=fmt.date_range(rt.growth.first, rt.growth.last),
            trend=trend_sentence(Trend.of(rt.growth)),
        )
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
        "before-start": _(
            "The counts fall from the start, so the wave turned before the data begins."
        ),
    }.get(turn.status, _("No wave stands out from the random variation in the counts."))


def counts_of_any_series(source: Source, options: ReadOptions, listener: Listener) -> Counts:
    """The method is the same for any series, so a file's only column needs no known name."""
    try:
        return Counts.read(source, options, listener)
    except QuestionError as asked:
        column = asked.column
        if (
            asked.option != "series"
            or options.columns
            or column in ("", EVERY_COLUMN)
            or ROWS in asked.choices
        ):
            raise
    listener.warn(f"'{column}' is the only column of counts, so it is taken as cases.")
    return counts_of_any_series(source, options.replace(columns={"confirmed": column}), listener)


def rt_of_source(
    source: Source,
    reading: ReadOptions,
    options: RtOptions,
    listener: Listener,
    disease: str | None = None,
) -> Rt | LevelTrend:
    """Reads one place's data, and gives its `Rt` or its `LevelTrend`. `disease` is a name."""
    counts = counts_of_any_series(source, reading, listener)
    data, chosen = (
        counts.dataset(listener),
        chosen_disease(disease, counts, listener, propose=False),
    )
    try:
        return rt_of_dataset(data, options, listener, chosen)
    except InputError as error:
        found = proposal(counts.reading.observations, counts.selected.selection)
        if str(error) != _NEEDS_INTERVAL or not found:
            raise
        hint = f"The file's words '{found.words[:80]}' suggest --disease {found.disease.name}."
        raise InputError(f"{error} {hint}") from None


def rt_of_dataset(
    data: Dataset, options: RtOptions, listener: Listener, disease: Disease | None = None
) -> Rt | LevelTrend:
    """Rt for counts, and the trend for a level. The reader has warned of the data's caveats."""
    if options.series == LEVEL or (not options.series and trend_series(data) == [LEVEL]):
        listener.warn(_("A rate or level is not a count of cases, so it gives a trend but no Rt."))
        trend = level_trend(data)
        listener.warn(*trend.growth.notes)
        listener.note(rt_sentence(trend))
        return trend
    options = options.for_disease(disease)
    found = options.estimate(data)
    if disease:
        window = _("Each estimate covers {days} days.").format(days=found.window)
        listener.note(sentences([interval_sentence(options, disease), window]))
    listener.warn(*gravest_first([*found.notes, *found.narrowness]))
    return found


def rt_rows(rt: Rt | LevelTrend) -> Rows:
    """Each date's mean and 95% interval under a header, or a level's latest growth."""
    if isinstance(rt, LevelTrend):  # under another name, so that no script takes it for Rt
        return [["date", "weekly_growth", "lower", "upper"], [rt.growth.last, *rt.growth.weekly]]
    columns = zip(rt.dates, rt.mean.tolist(), rt.lower.tolist(), rt.upper.tolist(), strict=True)
    return [["date", "mean", "lower", "upper"], *map(list, columns)]
