"""The trend in words, from the chance that a series is growing, with the US CDC's thresholds."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtr

from seirlab.models.observations.cadence import MONTHLY, known_days, stretches
from seirlab.models.observations.cleaning import COUNTED, FEWEST_CASES, WEEK
from seirlab.models.observations.dataset import CUMULATIVE, Backlog, Dataset
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import N_, _
from seirlab.models.surveillance.growth import SLOPE_WEEKS, Growth, growth_rate
from seirlab.models.surveillance.level_trend import level_trend
from seirlab.models.surveillance.monthly_trend import monthly_growth
from seirlab.models.surveillance.periods import period_counts

Category = Literal[
    "growing", "likely growing", "not changing", "likely declining", "declining", "not estimated"
]
TREND_LABELS: dict[Category, str] = {
    "growing": N_("Growing"),
    "likely growing": N_("Likely growing"),
    "not changing": N_("Not changing"),
    "likely declining": N_("Likely declining"),
    "declining": N_("Declining"),
    "not estimated": N_("Not estimated"),
}
_SURE, _LIKELY = 0.9, 0.75
_STALE_DAYS, _STALE_BY_MONTH = 3 * WEEK, 2 * MONTHLY.longest
_PLAIN_CHANGE = math.log(1.1)  # a reader takes so large a change for real, if counts are not few


@dataclass(frozen=True)
class Trend:
    """Whether a series is growing. Without an estimate, or if it `turned`, `reason` says why."""

    category: Category
    chance: float | None = None  # that it is growing
    growth: Growth | None = None
    reason: str = ""
    turned: bool = False  # the last period does not bear out the growth, and lowers its chance

    @classmethod
    def of(cls, growth: Growth) -> "Trend":
        """The words for a growth rate."""
        chance, latest = growth.chance, growth.latest
        against = -latest.size if growth.rate > 0 else latest.size
        plain = against > max(_PLAIN_CHANGE, 2 * latest.least_error)
        # One low month, such as a holiday's, would make a slope of three months by itself.
        doubt = ndtr(against / latest.error) > (1 - _LIKELY if growth.monthly else _SURE)
        if _category(chance) != "not changing" and (plain or doubt):
            # The slope and the last week get equal weight.
            mixed = (chance + float(ndtr(latest.size / latest.error))) / 2
            reason = _("The latest week moved in the opposite direction to the weeks before it.")
            if growth.monthly:
                reason = _("The last month did not clearly continue the change before it.")
            return cls(_category(mixed), mixed, growth, reason, turned=True)
        return cls(_category(chance), chance, growth)


def _category(chance: float) -> Category:
    if chance > _LIKELY:
        return "growing" if chance > _SURE else "likely growing"
    if chance < 1 - _LIKELY:
        return "declining" if chance < 1 - _SURE else "likely declining"
    return "not changing"


def _growth(
    data: Dataset, series: str, cutoff: dt.date | None, backlogs: tuple[Backlog, ...]
) -> Growth:
    if (values := data.count(series)) is None or series in CUMULATIVE - set(COUNTED):
        raise InputError(_("A trend needs cases, admissions, deaths, patients or a level."))
    days = known_days(values[: data.days_to(cutoff)])
    if len(days) > 1 and stretches(days, data.days_after_gaps(series))[-1].cadence == MONTHLY:
        return monthly_growth(period_counts(data, series, cutoff), series)
    if series not in COUNTED:
        return level_trend(data, cutoff, series).growth
    too_few = InputError(
        _("Too few counts: under {least} in four weeks.").format(least=FEWEST_CASES)
    )
    try:
        growth = growth_rate(data, series, cutoff, backlogs)
    except InputError:
        if not len(days):
            raise
        before = np.interp(days[-1] - SLOPE_WEEKS * WEEK, days, values[days], left=0)
        if 0 <= values[days[-1]] - before < FEWEST_CASES:  # the plainest reason, of several
            raise too_few from None
        raise
    if (growth.last - growth.first).days > SLOPE_WEEKS * WEEK:
        raise too_few
    return growth


def trend(
    data: Dataset, series: str, cutoff: dt.date | None = None, backlogs: tuple[Backlog, ...] = ()
) -> Trend:
    """The trend of new counts, a stock or a level, from the data up to the cut-off."""
    try:
        growth = _growth(data, series, cutoff, backlogs)
    except InputError as error:
        return Trend("not estimated", reason=str(error))
    if ((cutoff or data.end) - growth.last).days > (
        _STALE_BY_MONTH if growth.monthly else _STALE_DAYS
    ):
        text = _("The last usable report, of {date}, is too old for a trend.")
        return Trend("not estimated", reason=text.format(date=fmt.date(growth.last)))
    return Trend.of(growth)
