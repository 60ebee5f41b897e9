"""Chooses the method that a series' history allows, and raises the alarms."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from seirlab.models.observations.cadence import MONTHLY, Days, cadence_of
from seirlab.models.observations.cleaning import trailing_sum
from seirlab.models.observations.dataset import Date
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.notes import Doubt, Remark, gravest_first
from seirlab.models.support.text import N_, _, with_reason
from seirlab.models.support.value import Array, Value
from seirlab.models.surveillance.periods import YEAR, PeriodCounts
from seirlab.models.surveillance.signals import ears, farrington

METHOD_LABELS = {"farrington": N_("Improved Farrington"), "ears": N_("EARS C1")}
_RECENT_DAYS = 28
_UNEVEN, _FEW_A_YEAR = 5, 10  # years of fewer cases can differ fivefold by chance


class SignalOptions(Value):
    method: Literal["auto", "farrington", "ears"] = "auto"
    years: int = Field(default=4, ge=farrington.FEWEST_YEARS, le=30)
    alpha: float = Field(default=0.05, ge=1e-9, lt=0.5)
    min_cases: int = Field(default=5, ge=0)  # in the last four weeks, for an alarm
    exclude: tuple[Date, Date] | None = None  # days that are no guide to later years

    @model_validator(mode="after")
    def _excluded_days_are_in_order(self) -> Self:
        if self.exclude and self.exclude[0] > self.exclude[1]:
            raise ValueError(_("The excluded period ends before it begins."))
        return self


@dataclass(frozen=True, eq=False)
class Signals:
    """The judged periods. A period that cannot be judged has no threshold (NaN) and no alarm."""

    method: str  # a key of METHOD_LABELS: the one for the latest period that was judged
    dates: list[dt.date]
    observed: Array
    expected: Array
    threshold: Array
    alarm: NDArray[np.bool_]
    notes: tuple[str, ...]
    false_alarm_chance: float = 0.0  # in the latest period, if nothing unusual is going on
    per: str = ""  # such as "{series} a week", yet to be translated; empty for a level


def _by_past_years(counts: PeriodCounts, options: SignalOptions, at: Days) -> farrington.Fit:
    """Farrington's fit, which is NaN wherever the method does not apply or is not wanted."""
    if options.method != "ears" and counts.counted and counts.days <= MONTHLY.days:
        return farrington.fit(counts, at, options.years)
    return farrington.Fit(*np.full((3, len(at)), np.nan))


def _refusal(options: SignalOptions) -> InputError:
    if options.method == "farrington":
        return InputError(
            _(
                "The Farrington method needs new counts by week or month, with the same time of "
                "year in at least two past years."
            )
        )
    text = _("A signal needs values for at least {count} of the {periods} periods before it.")
    return InputError(text.format(count=ears.FEWEST_KNOWN, periods=ears.BASELINE))


def _notes_on_past_years(counts: PeriodCounts, options: SignalOptions, years: int) -> Iterator[str]:
    if years < options.years:
        text = _("The latest threshold rests on only {count} past years, instead of {wanted}.")
        yield text.format(count=years, wanted=options.years)
    totals = farrington.yearly_means(counts, options.years) * YEAR / counts.length
    if len(totals) and totals.max() > _UNEVEN * max(totals.min(), _FEW_A_YEAR):
        yield Doubt(
            with_reason(
                _(
                    "The signal's threshold may be far too high or too low. Check the earlier "
                    "years before you rely on it."
                ),
                _(
                    "One past year had over five times the counts of another, as happens with a "
                    "pandemic or a change in reporting."
                ),
            )
        )


def _least_for_alarm(counts: PeriodCounts, min_cases: int) -> Array:
    """For each period, the count that would bring the last four weeks to `min_cases`."""
    known = np.nan_to_num(counts.values)
    return min_cases - trailing_sum(known, max(_RECENT_DAYS // counts.days, 1)) + known


def signals(counts: PeriodCounts, options: SignalOptions, last: int) -> Signals:
    """Judges each of the `last` periods from the periods before it, and from nothing later."""
    at = np.arange(len(counts.values))[-max(last, 1) :]
    dates, observed = counts.dates[at[0] :], counts.values[at]
    past = counts.without(*options.exclude) if options.exclude else counts
    fit, recent = _by_past_years(past, options, at), ears.baseline(counts.values, at)
    by_years = ~np.isnan(fit.expected) | (options.method == "farrington")
    expected = np.where(by_years, fit.expected, recent.mean)
    threshold = np.where(by_years, fit.threshold(options.alpha), recent.threshold(options.alpha))
    judged = np.flatnonzero(~np.isnan(threshold))
    if not len(judged):
        raise _refusal(options)
    alarm, chance = observed > threshold, recent.chance_above(threshold)
    if counts.counted:
        least = _least_for_alarm(counts, options.min_cases)[at]
        alarm &= observed >= least
        bound = np.floor(np.maximum(threshold, least - 1)) + 0.5
        by_recent = np.minimum(recent.chance_above(bound), recent.chance_of_count(least))
        chance = np.where(by_years, fit.chance_above(bound), by_recent)
    elif counts.patients:
        alarm &= observed >= options.min_cases
        chance = recent.chance_above(np.maximum(threshold, options.min_cases))
    latest = float(np.nan_to_num(chance[-1])) if np.isfinite(observed[-1]) else 0.0

    method, notes = "farrington" if by_years[judged[-1]] else "ears", list[str]()
    if method == "farrington":
        notes += _notes_on_past_years(past, options, int(fit.years[judged[-1]]))
    if len(others := judged[by_years[judged] != by_years[judged[-1]]]):
        text: str = Remark(
            _(
                "Some periods up to {date} have no past years to compare with, so they are "
                "compared with the periods just before them (EARS C1)."
            )
        )
        if method == "ears":
            text = _(
                "The periods after {date} have no past years to compare with, so they are "
                "compared with the periods just before them (EARS C1)."
            )
        notes.append(text.format(date=fmt.date(dates[others[-1]])))
    per = cadence_of(counts.days).per if counts.counted else ""
    said = tuple(gravest_first(notes))
    return Signals(method, dates, observed, expected, threshold, alarm, said, latest, per)
