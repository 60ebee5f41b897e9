"""Past forecasts compared with what happened, and their summaries by horizon."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from seirlab.models.forecast.chances import ChanceRecord, Outcome
from seirlab.models.forecast.result import INNER, MEDIAN, OUTER
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import N_, _, sentences
from seirlab.models.support.value import Array

FEW_TRIALS = 6
_MARKED_BIAS = 0.25  # of the counts
_HORIZONS = (N_("one-week"), N_("two-week"), N_("three-week"), N_("four-week"))


@dataclass(frozen=True, eq=False)
class Trial:
    """One week, as it was forecast `horizon` weeks before."""

    end: dt.date
    horizon: int
    observed: float
    quantiles: Array
    score: float
    baseline_score: float
    outcomes: Mapping[str, Outcome] = field(default_factory=dict)  # by event

    def within(self, band: tuple[int, int]) -> bool:
        """Whether the observed count lay in a band, given as two indices into `LEVELS`."""
        return bool(self.quantiles[band[0]] <= self.observed <= self.quantiles[band[1]])


@dataclass(frozen=True)
class Record:
    """The trials of one horizon, summed up. A ratio is `None` if it would divide by zero."""

    horizon: int
    count: int
    score: float
    baseline_score: float
    skill: float | None  # score over the baseline's: below 1 is better
    error: float | None  # Σ|median − observed| / Σ observed
    bias: float | None
    within_50: int
    within_95: int


def records(trials: Sequence[Trial]) -> list[Record]:
    """Summarise the trials of each horizon, the shortest first."""
    found = []
    for horizon in sorted({trial.horizon for trial in trials}):
        own = [trial for trial in trials if trial.horizon == horizon]
        misses = np.array([trial.quantiles[MEDIAN] - trial.observed for trial in own])
        total = sum(trial.observed for trial in own)
        score, baseline = np.mean([(t.score, t.baseline_score) for t in own], axis=0).tolist()
        found.append(
            Record(
                horizon,
                len(own),
                score,
                baseline,
                skill=score / baseline if baseline else None,
                error=float(np.abs(misses).sum() / total) if total else None,
                bias=float(misses.sum() / total) if total else None,
                within_50=sum(trial.within(INNER) for trial in own),
                within_95=sum(trial.within(OUTER) for trial in own),
            )
        )
    return found


def chance_record(trials: Sequence[Trial], event: str, horizon: int) -> ChanceRecord | None:
    """How the chances of an event have done at this horizon; `None` if none could be tested."""
    own = (trial.outcomes for trial in trials if trial.horizon == horizon)
    return ChanceRecord.of([outcomes[event] for outcomes in own if event in outcomes])


def track_record(trials: Sequence[Trial], horizon: int = 2) -> tuple[str, str]:
    """A sentence on the accuracy at this horizon or the nearest tried, and any warnings."""
    if not trials:
        return "", _("There are too few weeks of counts to test this forecast on.")
    own = min(records(trials), key=lambda record: abs(record.horizon - horizon))
    text = _(
        "Over the last {count} weeks, {horizon} forecasts were off by {error} on "
        "average, and the count fell within the 95% band {held} times."
    )
    if own.count == 1:
        text = _("Only a single {horizon} forecast could be tested, and it was off by {error}.")
    if own.error is None:
        text = _("Nothing was counted in the {count} weeks that it was tested on.")
    error = fmt.percent(own.error or 0)
    horizon_name = _(_HORIZONS[own.horizon - 1])
    doubts = []
    if own.score >= own.baseline_score:
        doubts.append(_("That is no better than assuming no change."))
    # A calibrated band misses this often in fewer than one record in fifty.
    if own.count - own.within_95 > 1.4 + own.count / 9:
        doubts.append(_("The bands have been too narrow."))
    if own.bias and abs(own.bias) > _MARKED_BIAS:
        low, high = (
            _("Its past forecasts were {bias} too low overall."),
            _("Its past forecasts were {bias} too high overall."),
        )
        doubts.append((low if own.bias < 0 else high).format(bias=fmt.percent(abs(own.bias))))
    if own.count < FEW_TRIALS:
        doubts.append(_("There are too few tests to prove much."))
    sentence = text.format(count=own.count, horizon=horizon_name, error=error, held=own.within_95)
    return sentence, sentences(doubts)
