"""The season's peak and its track record, in words and rows."""

import datetime as dt
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

from pydantic import Field

from seirlab.data.hubverse import written
from seirlab.data.spreadsheets import Rows
from seirlab.models.forecast.chances import LEAST
from seirlab.models.forecast.peak import FEWEST_SEASONS, PeakForecast, PeakForecaster, peak_of
from seirlab.models.forecast.peak_record import MOST_SEASONS, PeakTrial, Tested, peak_trials
from seirlab.models.forecast.record import FEW_TRIALS
from seirlab.models.forecast.result import INNER, MEDIAN, OUTER
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import Dataset
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.notes import Doubt
from seirlab.models.support.progress import Progress
from seirlab.models.support.text import _, sentences, with_reason
from seirlab.models.support.value import Value
from seirlab.workflows.content import Table
from seirlab.workflows.forecast.pools import Pool
from seirlab.workflows.forecast.regions import one_series
from seirlab.workflows.forecast.request import ForecastRequest, series_label
from seirlab.workflows.listener import Listener
from seirlab.workflows.rounding import chance_words, in_full, rounded

_MUCH_WORSE = 1.2  # times the error of climatology
_SHOWN = [MEDIAN, OUTER[0], *INNER, OUTER[1]]
_COLUMNS = (
    "region series season chance_passed peak_date lower_95_date lower_50_date upper_50_date "
    "upper_95_date height height_lower_95 height_lower_50 height_upper_50 height_upper_95 "
    "seasons_tested week_error climatology_week_error week_coverage_95 height_error "
    "climatology_height_error height_coverage_95"
)


class PeakRecord(Value):
    """The trials of earlier seasons, as a job hands them to the browser."""

    about: str
    trials: tuple[PeakTrial, ...] = Field(max_length=MOST_SEASONS)

    @classmethod
    def of(cls, request: ForecastRequest, progress: Progress) -> Self:
        pool, region, _caution = request.among
        found = peak_trials(
            pool.regions, request.series, pool.cutoff, pool.disease, [region], progress
        )
        return cls(about=request.about(0), trials=tuple(found[region]))


@lru_cache(maxsize=16)
def _trials(pool: Pool, region: int, series: str) -> list[PeakTrial]:
    return peak_trials(pool.regions, series, pool.cutoff, pool.disease, [region])[region]


@lru_cache(maxsize=16)
def _forecast(pool: Pool, region: int, series: str) -> PeakForecast:
    forecaster = PeakForecaster(pool.regions, series, pool.cutoff, pool.disease)
    forecaster.check(region)
    return forecaster.forecast(region, pool.forecast(series, region).paths)


def _errors(tested: Sequence[Tested], relative: bool) -> tuple[float, float, int]:
    """The mean error of the median and of climatology, and how often the interval held."""
    unit = (statistics.fmean(each.observed for each in tested) or 1) if relative else 1
    own = statistics.fmean(abs(each.median - each.observed) for each in tested)
    usual = statistics.fmean(abs(each.climatology - each.observed) for each in tested)
    return own / unit, usual / unit, sum(each.held for each in tested)


@dataclass(frozen=True, eq=False)
class SeasonPeak:
    """That of one region and series. `trials` is `None` if none were run."""

    data: Dataset
    series: str
    made: PeakForecast
    trials: Sequence[PeakTrial] | None = None

    @classmethod
    def of(cls, request: ForecastRequest, record: PeakRecord | None = None) -> Self:
        """With the job's `record` if that is this request's, or else its own if that is quick."""
        asked = request.among.pool, request.among.region, request.series
        made = _forecast(*asked)
        if record and record.about == request.about(0):
            return cls(request.data, request.series, made, record.trials)
        return cls(
            request.data, request.series, made, _trials(*asked) if request.is_quick else None
        )

    def sentence(self) -> str:
        made, series = self.made, self.series
        week, height = made.peaks.week, made.peaks.height
        date, highest = peak_of(made.season)
        text = _(
            "{series}: the {season} peak is expected around the week to {date} (95%: {first} to "
            "{last}), at about {height} (95%: {low} to {high}). The chance that it has passed is "
            "{chance}."
        )
        if week[MEDIAN] <= 0:
            text = _(
                "{series}: the chance that the {season} peak has passed is {chance}. The "
                "highest week so far ended on {then}, with {highest}."
            )
        return text.format(
            series=series_label(series),
            season=made.season.label,
            date=fmt.date(made.date(week[MEDIAN])),
            first=fmt.date(made.date(week[OUTER[0]]), year=False),
            last=fmt.date(made.date(week[OUTER[1]]), year=False),
            height=rounded(series, height[MEDIAN]),
            low=rounded(series, height[OUTER[0]]),
            high=rounded(series, height[OUTER[1]]),
            chance=chance_words(made.peaks.passed),
            highest=in_full(series, highest),
            then=fmt.date(date),
        )

    def cautions(self) -> list[str]:
        text = Doubt(
            with_reason(
                _("An unusual season may fall outside these intervals."),
                _(
                    "The forecast of the peak rests on under three earlier years, which say "
                    "little about how seasons vary."
                ),
            )
        )
        return [text] * (self.made.years < FEWEST_SEASONS)

    def _scores(self) -> tuple[tuple[float, float, int], tuple[float, float, int]]:
        trials = self.trials or ()
        return _errors([t.week for t in trials], False), _errors([t.height for t in trials], True)

    def track_record(self) -> tuple[str, str]:
        """A sentence on the earlier seasons, and any doubts."""
        if not self.trials:
            return "", _("There are too few earlier seasons to test this forecast on.")
        week, height = self._scores()
        text = _(
            "At this time of year in earlier seasons ({count} tested), this forecast was "
            "off by {weeks} weeks in timing and {share} in height, on average. A guess "
            "from earlier peaks alone was off by {usual_weeks} weeks and {usual_share}."
        )
        count, doubts = len(self.trials), []
        if week[0] > _MUCH_WORSE * week[1] and week[0] > 1:
            doubts.append(_("Earlier peaks alone have been a better guide to the week."))
        if height[0] > _MUCH_WORSE * height[1]:
            doubts.append(_("Earlier peaks alone have been a better guide to the height."))
        if count - min(week[2], height[2]) > 1 + count / 9:
            doubts.append(_("The bands have been too narrow."))
        if all(trial.week.observed <= 0 for trial in self.trials):
            doubts.append(_("Those peaks had all passed by then, so that proves little."))
        elif count < FEW_TRIALS:
            doubts.append(_("There are too few tests to prove much."))
        weeks = {"weeks": f"{week[0]:.1f}", "usual_weeks": f"{week[1]:.1f}"}
        shares = {"share": fmt.percent(height[0]), "usual_share": fmt.percent(height[1])}
        return text.format(count=count, **weeks, **shares), sentences(doubts)

    def table(self) -> Table:
        made = self.made
        dates = [fmt.date(made.date(week), year=False) for week in made.peaks.week[_SHOWN]]
        heights = [rounded(self.series, height) for height in made.peaks.height[_SHOWN]]
        rows = [
            [label, own[0], f"{own[2]} – {own[3]}", f"{own[1]} – {own[4]}"]
            for label, own in ((_("Week to"), dates), (_("Height"), heights))
        ]
        return Table(["", _("Median"), _("50% band"), _("95% band")], rows, "matrix")

    def record_table(self) -> Table:
        """Each earlier season as it was forecast, with its 95% interval, and as it came."""

        def row(trial: PeakTrial) -> list[str]:
            cells = [trial.season]
            for own in (trial.week, trial.height):
                figures = (own.median, own.lower, own.upper, own.observed)
                days = (trial.date + dt.timedelta(round(WEEK * each)) for each in figures)
                said = [rounded(self.series, each) for each in figures]
                said = [fmt.date(day, year=False) for day in days] if own is trial.week else said
                cells += ["{} ({} – {})".format(*said), said[3]]
            return cells

        head = [_("Season"), _("Week to"), _("Observed"), _("Height"), _("Observed")]
        return Table(head, [*map(row, self.trials or ())])


def peak_rows(found: Iterable[SeasonPeak]) -> Rows:
    """A header, then a row for each region."""
    rows: Rows = [[*_COLUMNS.split()]]
    for each in found:
        made, count = each.made, len(each.trials or ())
        scores: list[float | None] = [None] * 6
        if count:
            scores = [round(v, 3) for *own, held in each._scores() for v in (*own, held / count)]
        rows.append(
            [
                *(each.data.name, each.series, made.season.label),
                round(min(max(made.peaks.passed, LEAST), 1 - LEAST), 2),
                *map(made.date, made.peaks.week[_SHOWN]),
                *(written(each.series, height) for height in made.peaks.height[_SHOWN]),
                count,
                *scores,
            ]
        )
    return rows


def peaks_of_regions(
    pooled: Iterable[Pool], series: str | None, listener: Listener
) -> list[SeasonPeak]:
    """For one series of every region. One whose peak cannot be forecast gets a warning."""
    pooled, found, refusals = list(pooled), list[SeasonPeak](), []
    series = one_series(pooled, series)
    for pool in pooled:
        forecaster, made = PeakForecaster(pool.regions, series, pool.cutoff, pool.disease), {}
        for index, data in enumerate(pool.regions):
            try:
                forecaster.check(index)
                weeks = pool.forecast(series, index)
            except InputError as error:
                refusals.append(f"{data.name}: {error}")
                continue
            made[index] = forecaster.forecast(index, weeks.paths)
            listener.warn(*(f"{data.name}: {caution}" for caution in weeks.cautions))
        if made:
            trials = peak_trials(pool.regions, series, pool.cutoff, pool.disease, [*made])
            found += [SeasonPeak(pool.regions[at], series, made[at], trials[at]) for at in made]
    if not found:
        raise InputError(" ".join(refusals[:3]))
    for each in found:
        said = filter(None, [each.sentence(), *each.track_record()])
        listener.note(f"{each.data.name}: {sentences(said)}")
    listener.warn(*refusals, *dict.fromkeys(text for each in found for text in each.cautions()))
    return found
