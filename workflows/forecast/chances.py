"""The chance of a rise and of passing a threshold, with their record, in words and rows."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from seirlab.data.spreadsheets import Rows
from seirlab.models.forecast.backtest import USUAL_TRIALS, backtest, latest_week
from seirlab.models.forecast.chances import ABOVE, ABOVE_BY, RISE, ChanceRecord, chances
from seirlab.models.forecast.record import FEW_TRIALS, Trial, chance_record
from seirlab.models.forecast.reporting import WEEKS
from seirlab.models.forecast.result import Forecast
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import Dataset
from seirlab.models.support import formatting as fmt
from seirlab.models.support.caching import cached_property
from seirlab.models.support.text import N_, _, sentences
from seirlab.models.support.value import Array
from seirlab.workflows.content import Table
from seirlab.workflows.forecast.pools import Pool
from seirlab.workflows.forecast.regions import forecast_regions, one_series
from seirlab.workflows.forecast.request import is_weekly, series_label
from seirlab.workflows.listener import Listener
from seirlab.workflows.rounding import chance_words, in_full

HOW_SCORED = N_(
    "The Brier score is the mean squared gap between a stated chance and what "
    "happened. A perfect score is 0, and always saying 50% scores 0.25. The base "
    "rate is how often the same event had happened before."
)
_LABELS = {
    RISE: N_("Above the latest week"),
    ABOVE: N_("Above the threshold"),
    ABOVE_BY: N_("Above the threshold by then"),
}
_SAID_FOR = {RISE: 2, ABOVE_BY: WEEKS}  # weeks ahead
_COLUMNS = "region series event reference horizon date chance forecasts happened brier base_brier"


def _verdict(record: ChanceRecord) -> tuple[str, str]:
    text = _(
        "This happened in {happened} of {count} past tests. The chances given then had "
        "a Brier score of {brier}, against {base} for the base rate (lower is "
        "better)."
    )
    doubts = []
    if record.happened in (0, record.count):
        doubts.append(_("Every test had the same outcome, so the score proves little."))
    elif record.brier >= record.base_brier:
        doubts.append(_("That is no better than the base rate."))
    elif record.count < FEW_TRIALS:
        doubts.append(_("There are too few tests to prove much."))
    scores = {"brier": f"{record.brier:.2f}", "base": f"{record.base_brier:.2f}"}
    return text.format(count=record.count, happened=record.happened, **scores), sentences(doubts)


@dataclass(frozen=True, eq=False)
class Chances:
    """Those of one forecast. `trials` must be of the same threshold, or `None` if none were run."""

    data: Dataset
    made: Forecast
    threshold: float | None = None
    trials: Sequence[Trial] | None = None

    @cached_property
    def latest(self) -> float:
        """The week that a rise is measured from, with its nowcast."""
        day = (self.made.cutoff - self.data.start).days
        return latest_week(self.data.counts()[self.made.series], self.made.series, day)

    @cached_property
    def by_event(self) -> dict[str, Array]:
        return chances(self.made.paths, self.latest, self.threshold)

    @property
    def labels(self) -> dict[str, str]:
        return {event: _(_LABELS[event]) for event in self.by_event}

    @property
    def dates(self) -> list[dt.date]:
        return [self.made.cutoff + dt.timedelta(WEEK * ahead) for ahead in range(1, WEEKS + 1)]

    def record(self, event: str, horizon: int) -> ChanceRecord | None:
        return chance_record(self.trials or (), event, horizon)

    def _sentence(self, event: str, horizon: int) -> str:
        series = self.made.series
        text = _(
            "{series}: the chance that the week to {date} will be higher than the latest "
            "week ({value}) is {chance}."
        )
        if not is_weekly(series):
            text = _(
                "{series}: the chance that the number on {date} will be higher than the "
                "latest ({value}) is {chance}."
            )
        if event == ABOVE_BY:
            text = _("The chance of passing {value} in any week up to {date} is {chance}.")
        return text.format(
            series=series_label(series),
            date=fmt.date(self.dates[horizon - 1]),
            value=in_full(series, self.latest) if event == RISE else fmt.number(self.threshold, 9),
            chance=chance_words(self.by_event[event][horizon - 1]),
        )

    def statements(self) -> list[tuple[str, str, str]]:
        """For a rise, and for any threshold: its chance, its record, and doubts about that."""
        untestable = "", _("There are too few weeks of counts to test this forecast on.")
        found = []
        for event, horizon in _SAID_FOR.items():
            if event in self.by_event:
                record = self.record(event, horizon)
                verdict = _verdict(record) if record else untestable
                said = ("", "") if self.trials is None else verdict
                found.append((self._sentence(event, horizon), *said))
        return found

    def record_table(self) -> Table:
        """Each Brier score, with that of the base rate in brackets."""

        def cell(record: ChanceRecord | None) -> str:
            return f"{record.brier:.2f} ({record.base_brier:.2f})" if record else fmt.NO_VALUE

        rows = [
            [str(ahead), *(cell(self.record(event, ahead)) for event in self.by_event)]
            for ahead in range(1, WEEKS + 1)
        ]
        return Table([_("Weeks ahead"), *self.labels.values()], rows, "matrix")


def chance_rows(found: Iterable[Chances]) -> Rows:
    """A header, then a row for each region, event and week ahead."""
    rows: Rows = [[*_COLUMNS.split()]]
    for each in found:
        for event, own in each.by_event.items():
            reference = float(f"{each.latest:.9g}") if event == RISE else each.threshold
            for ahead, (date, chance) in enumerate(zip(each.dates, own.tolist(), strict=True), 1):
                r = each.record(event, ahead)
                scores = [round(r.brier, 4), round(r.base_brier, 4)] if r else [None, None]
                counts = [r.count, r.happened] if r else [0, 0]
                row = [each.data.name, each.made.series, event, reference, ahead, date]
                rows.append([*row, round(chance, 2), *counts, *scores])
    return rows


def chances_of_regions(
    pooled: Iterable[Pool], series: str | None, threshold: float | None, listener: Listener
) -> list[Chances]:
    """For one series of every region, each with its record over the last weeks."""
    pooled = list(pooled)
    series = one_series(pooled, series)
    made = {id(data): own for data, own in forecast_regions(pooled, listener, wanted=[series])}
    found = []
    for pool in pooled:
        tested = backtest(
            pool.regions,
            [series],
            pool.cutoff,
            USUAL_TRIALS,
            disease=pool.disease,
            threshold=threshold,
        )
        found += [
            Chances(data, made[id(data)], threshold, tested.get((index, series), []))
            for index, data in enumerate(pool.regions)
            if id(data) in made
        ]
    for each in found:
        said = (part for statement in each.statements() for part in statement)
        listener.note(f"{each.data.name}: {sentences(filter(None, said))}")
    return found
