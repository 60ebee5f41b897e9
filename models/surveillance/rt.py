"""The reproduction number from counts alone.

The method is that of Cori, Ferguson, Fraser and Cauchemez, American Journal of Epidemiology 178(9),
2013, with the serial interval and prior of their package EpiEstim. Imported cases infect others but
are not counted as infected here, as in Thompson et al., Epidemics 29, 2019.
"""

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaincc, gammaincinv, ndtri, stdtrit

from seirlab.models.observations.cleaning import (
    FEWEST_CASES,
    WEEK,
    NewCounts,
    filled,
    new_counts,
    some_dates,
    trailing_sum,
)
from seirlab.models.observations.dataset import Backlog, Dataset
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.notes import Doubt, Remark, gravest_first
from seirlab.models.support.text import _, in_one_paragraph, sentences, with_reason
from seirlab.models.support.value import Array
from seirlab.models.surveillance.dispersion import dispersion
from seirlab.models.surveillance.imported import imported_shares

PRIOR_SHAPE, PRIOR_RATE = 1.0, 0.2  # a gamma with mean 5 and sd 5
LONGEST_INTERVAL, LEAST_SD, LONGEST_WINDOW = 60, 0.01, 90  # days
_LEAST_PRESSURE = 1.0  # infectious cases in a window; with fewer the answer is mostly the prior
_LEAST_AFTER_THE_END = 5.0  # the same after the last case, when the prior would draw a false rise
_MOST_UNSEEN = 0.02  # the share of infectors that may lie before the first report
_MOST_GUESSED = 0.5  # the share of a window, or of its infectors, that may lie in a gap
_TOO_NARROW = 1.5
_LEAST_DRAWN = 0.01  # of the nowcast, which keeps the log of a draw finite
# Scatter in transmission causes more cases, so in weekly reports some of it passes for trend.
_UNSEEN_SCATTER = 1.25
_NEARLY_ALL = 0.999  # of the serial intervals
_NUDGE = 1e-4  # standard deviations, for a numerical derivative


@dataclass(frozen=True, eq=False)
class Rt:
    """One entry for each window, dated by its last day. Dates with no estimate are absent."""

    series: str
    window: int
    dates: tuple[dt.date, ...]
    mean: Array
    lower: Array  # the method's own 95% interval, which takes the final counts as Poisson
    upper: Array
    wide_lower: Array  # widened for the scatter in the counts; NaN with fewer than six reports
    wide_upper: Array
    notes: tuple[str, ...]
    local: bool = False  # whether imported cases were set apart
    nowcast_from: dt.date | None = None  # estimates from this day on rest on a nowcast

    @property
    def widening(self) -> float:
        """How many times wider the widened interval usually is."""
        return float(np.median((self.wide_upper - self.wide_lower) / (self.upper - self.lower)))

    @property
    def narrowness(self) -> tuple[str, ...]:
        """A warning for whoever is shown the method's own interval, if it needs one."""
        text = Doubt(
            with_reason(
                _(
                    "This interval is too narrow. One that allows for the scatter in these counts "
                    "is about {factor} times as wide."
                ),
                _("The method assumes Poisson counts, and these scatter more than that."),
            )
        )
        too_narrow = self.widening > _TOO_NARROW
        return (text.format(factor=fmt.number(self.widening, 2)),) if too_narrow else ()


def serial_interval(mean: float, sd: float, length: int) -> Array:
    """The probabilities of 0, 1, … days: one day plus a gamma, discretised as in EpiEstim."""
    if not 1 < mean <= LONGEST_INTERVAL:
        text = _("The serial interval's mean must be above 1 day and at most {most}, not {mean:g}.")
        raise InputError(text.format(most=LONGEST_INTERVAL, mean=mean))
    if not LEAST_SD <= sd <= LONGEST_INTERVAL:
        text = _("The serial interval's sd must be between {least} and {most} days, not {sd:g}.")
        raise InputError(text.format(least=LEAST_SD, most=LONGEST_INTERVAL, sd=sd))
    shape, scale = ((mean - 1) / sd) ** 2, sd**2 / (mean - 1)
    # Sharing by nearness is the second difference of the gamma's mean excess over x.
    x = np.arange(-2.0, length)
    scaled = np.maximum(x, 0) / scale
    excess = (mean - 1) * gammaincc(shape + 1, scaled) - x * gammaincc(shape, scaled)
    return np.where(np.arange(length) > 0, np.maximum(np.diff(excess, 2), 0), 0)


def _following_the_trend(new: NewCounts, counts: Array) -> Array:
    """[…, day] from […, report], where a report of most of a week or more grows as it did from
    the last one.

    Even shares would hide the growth within each report, and pull the estimate towards 1.
    """
    spans, firsts = new.spans, new.begin + 1
    slopes = np.diff(np.log((counts + 0.5) / spans)) / np.diff(new.end - spans / 2)
    first = slopes[..., :1] if len(spans) > 1 else np.zeros_like(counts)
    slopes = np.nan_to_num(np.concatenate([first, slopes], axis=-1)) * (spans > WEEK // 2 + 1)
    report = np.repeat(np.arange(len(spans)), spans)
    shares = np.exp(slopes[..., report] * (np.arange(len(report)) - firsts[report]))
    return np.asarray(shares * (counts / np.add.reduceat(shares, firsts, axis=-1))[..., report])


def _nowcast_variance(
    new: NewCounts, daily: Array, local: Array, weights: Array, window: int, posterior: Array
) -> Array:
    """For each report, the variance of log Rt between the draws of the nowcast.

    `local` is each day's share of local cases, and `posterior` each report's shape and rate.
    """
    variance = np.zeros(len(new.end))
    if new.errors is None:
        return variance
    first = int(np.argmax(new.errors.any(axis=0)))
    drawn = _following_the_trend(new, np.maximum(new.counts + new.errors, 0))
    days = np.arange(new.begin[first] + 1, len(daily))
    excess, ends = np.nan_to_num(drawn - daily)[:, days], new.end[first:]
    lags = days - days[:, None]
    pressure = excess @ np.where(lags > 0, weights[lags], 0)
    windows = (days[:, None] <= ends) & (days[:, None] > ends - window)
    windows &= ~np.isnan(local * daily)[days, None]
    changes = np.array([excess * np.nan_to_num(local[days]), pressure]) @ windows
    shape, rate = np.log(np.maximum(1 + changes / posterior[:, None, first:], _LEAST_DRAWN))
    variance[first:] = np.mean((shape - rate) ** 2, axis=0)
    return variance


def _passed_on(
    new: NewCounts, local: Array, weights: Array, window: int, posterior: Array
) -> Array:
    """For each report, the variance of log Rt if the reports scatter independently, as a multiple
    of what the window's own cases would give it (the delta method).

    It is below 1 if most infectors are in the same report as their cases, whose scatter cancels.
    """
    weights = weights[: np.searchsorted(np.cumsum(weights), _NEARLY_ALL) + 1]
    # Reports that lie so far apart share no window, and can be nudged together.
    apart = (len(weights) + window) // WEEK + 3
    nudged = np.arange(len(new.end)) % apart == np.arange(apart)[:, None]
    daily = _following_the_trend(new, new.counts)
    drawn = _following_the_trend(new, new.counts + _NUDGE * nudged * np.sqrt(new.counts))
    known, variance = ~np.isnan(daily * local), np.zeros(len(new.end))
    for excess in np.nan_to_num(drawn - daily) / _NUDGE:
        parts = excess * np.nan_to_num(local), np.convolve(excess, weights)[: len(daily)]
        shape, rate = [trailing_sum(known * part, window)[new.end] for part in parts] / posterior
        variance += (shape - rate) ** 2
    return np.asarray(variance * posterior[0])


def _notes(new: NewCounts, window: int, asked: int) -> list[str]:
    notes = list(new.notes)
    if new.step > 1:
        text = Remark(
            with_reason(
                _("There is one estimate for each report, and it covers {window} days."),
                _("Reports are {step} days apart, so each count is spread over its days."),
            )
        )
        notes.append(text.format(step=new.step, window=window))
    elif asked % WEEK:
        notes.append(
            _(
                "Rt may rise and fall with the day of the week, because the window is not a "
                "whole number of weeks."
            )
        )
    if new.series != "confirmed":
        notes.append(
            _(
                "This Rt describes transmission some weeks earlier, because admissions and "
                "deaths lag behind infections."
            )
        )
    return notes


def _notes_on_imports(new: NewCounts, shares: Array) -> list[str]:
    notes = [
        Remark(
            _(
                "Imported cases are taken to infect others, but are not counted as infected here "
                "(Thompson et al. 2019)."
            )
        )
    ]
    excess = Doubt(
        with_reason(
            _(
                "Rt is too low if the confirmed cases leave out the imported ones. Check that "
                "they include them."
            ),
            _("Imported cases exceed confirmed cases on {dates}, so no case then counts as local."),
        )
    )
    unknown = _(
        "Imported cases are unknown on {dates}. The cases of that time count as "
        "sources of infection, but not as local infections."
    )
    found = ((excess, shares > 1 + 1e-9), (unknown, np.isnan(shares) & ~np.isnan(new.counts)))
    return notes + [
        text.format(dates=some_dates(new.start, new.end[at])) for text, at in found if at.any()
    ]


def _limits(shape: Array, rate: Array, scatter: Array, nowcast: Array) -> tuple[Array, Array]:
    """The 95% limits of a gamma with the same mean and `scatter` times the variance.

    The `nowcast` variance adds to that on the log scale.
    """
    mean = shape / rate
    lower, upper = (gammaincinv(shape / scatter, p) * scatter / rate for p in (0.025, 0.975))
    with np.errstate(divide="ignore"):
        below, above = np.hypot(np.log([lower, upper] / mean), ndtri(0.975) * np.sqrt(nowcast))
    widened = np.where(nowcast > 0, mean * np.exp([-below, above]), [lower, upper])
    return widened[0], widened[1]


def estimate_rt(
    data: Dataset,
    series: str | None = None,
    cutoff: dt.date | None = None,
    backlogs: tuple[Backlog, ...] = (),
    *,
    si_mean: float,
    si_sd: float,
    window: int = WEEK,
) -> Rt:
    """Estimate Rt on each day with a report, from the counts up to the cut-off.

    The serial interval's mean and standard deviation, and the window, are in days.
    """
    if not 1 <= window <= LONGEST_WINDOW:
        raise InputError(_("The window must be 1 to {most} days.").format(most=LONGEST_WINDOW))
    new = new_counts(data, series, cutoff, backlogs, _("Rt needs them by day or by week."))
    daily = _following_the_trend(new, new.counts)
    weights = serial_interval(si_mean, si_sd, len(daily))
    asked, window = window, -(-window // new.step) * new.step
    imported = imported_shares(data, new, cutoff)
    local_share = np.ones(len(new.end)) if imported is None else np.maximum(1 - imported, 0)
    local = daily * np.repeat(local_share, new.spans)
    known = ~np.isnan(local)

    def in_window(values: Array) -> Array:
        return trailing_sum(np.where(known, values, 0), window)[new.end]

    def from_before(values: Array) -> Array:
        return np.convolve(values, weights)[: len(daily)]

    cases, pressure = in_window(local), in_window(from_before(filled(daily)))
    counted = in_window(np.ones(len(daily)))
    since_first = new.end - np.argmax(daily > 0)
    begun = (since_first >= window) & (since_first + 1 > si_mean)
    early = new.midway & (in_window(1 - np.cumsum(weights)) > _MOST_UNSEEN * counted)
    in_gap = (counted < _MOST_GUESSED * window) | (
        in_window(from_before(np.isnan(daily) * 1.0)) > _MOST_GUESSED * counted
    )
    over = new.end - window >= np.flatnonzero(daily > 0).max(initial=0)
    quiet = pressure < np.where(over, _LEAST_AFTER_THE_END, _LEAST_PRESSURE)
    coarse = (new.usual >= WEEK) & (window < WEEK)
    estimated = begun & ~early & ~in_gap & ~quiet & ~coarse
    on_imports = [] if imported is None else _notes_on_imports(new, imported)
    if not estimated.any():
        text = _(
            "Too few days or cases for Rt. It needs a window of {window} days after the first "
            "case or, if the counts start in mid-epidemic, after the longest serial intervals."
        )
        causes = [text.format(window=window), *map(in_one_paragraph, on_imports[1:])]
        raise InputError(sentences(causes))

    few, notes = cases < FEWEST_CASES, on_imports + _notes(new, window, asked)
    if new.midway:
        text = Remark(
            with_reason(
                _("There is no estimate before {date}, because the counts start in mid-epidemic."),
                _(
                    "Earlier estimates would be too high, since the cases that caused those "
                    "infections are not in the data."
                ),
            )
        )
        notes.append(text.format(date=fmt.date(new.date(new.end[estimated][0]))))
    for text, where in (
        (_("No estimate on {dates}: too many counts are unknown."), begun & ~early & in_gap),
        (_("No estimate on {dates}: the reports were longer than the window."), coarse),
        (
            _("No estimate on {dates}: there were hardly any earlier cases."),
            begun & quiet & ~in_gap,
        ),
        (
            with_reason(
                _(
                    "Rt may be too high on {dates}, when there were under {least} cases in the "
                    "window."
                ),
                _(
                    "With so few cases, the method's starting assumption (its prior) pulls the "
                    "estimate up."
                ),
            ),
            estimated & few,
        ),
    ):
        if where.any():
            said = text.format(dates=some_dates(new.start, new.end[where]), least=FEWEST_CASES)
            notes.append(Doubt(said) if where[-1] else said)  # it concerns the latest Rt

    posterior = np.array([PRIOR_SHAPE + cases, PRIOR_RATE + pressure])
    daily_share = np.repeat(local_share, new.spans)
    nowcast = _nowcast_variance(new, daily, daily_share, weights, window, posterior)[estimated]
    days, (shape, rate) = new.end[estimated], posterior[:, estimated]
    lower, upper = _limits(shape, rate, np.ones(len(days)), nowcast)
    infected_here = replace(new, counts=new.counts * local_share)
    scatter, freedom = dispersion(infected_here, whole_weeks=window % WEEK == 0)
    # In daily reports the scatter that is measured may all be in transmission, and cannot cancel.
    scatter, weekly = scatter[days], new.usual[estimated] >= WEEK
    if weekly.any():
        passed = _passed_on(new, daily_share, weights, window, posterior)[estimated]
        scatter = np.where(weekly, 1 + (scatter - 1) * passed * _UNSEEN_SCATTER, scatter)
    scatter *= (stdtrit(freedom[days], 0.975) / ndtri(0.975)) ** 2  # it is itself an estimate
    wide_lower, wide_upper = _limits(shape, rate, scatter, nowcast)
    return Rt(
        series=new.series,
        window=window,
        dates=tuple(map(new.date, days)),
        mean=shape / rate,
        lower=lower,
        upper=upper,
        wide_lower=np.minimum(wide_lower, lower),
        wide_upper=np.maximum(wide_upper, upper),
        notes=tuple(gravest_first(notes)),
        local=imported is not None,
        nowcast_from=data.nowcast_from(new.series),
    )
