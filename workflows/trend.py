"""The trend in words, wherever it is shown."""

import math
from collections.abc import Sequence

from seirlab.models.observations.cleaning import WEEK
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, sentences
from seirlab.models.surveillance.growth import MONTH
from seirlab.models.surveillance.trend import TREND_LABELS, Category, Trend
from seirlab.workflows.rounding import chance_words

_LONGEST_TIME = 365  # days; a slower doubling or halving means nothing to the reader


def trend_words(
    category: Category, chance: float, weekly: Sequence[float], reason: str, monthly: bool = False
) -> str:
    """`weekly` is the change a week as a share, and its 95% interval. It may be told `monthly`."""
    period = MONTH if monthly else WEEK
    change, lower, upper = ((1 + share) ** (period / WEEK) - 1 for share in weekly)
    text = _(
        "{trend}: the chance of growth is {chance}. The recent change is {rate} a week (95% "
        "interval {interval})."
    )
    if monthly:
        text = _(
            "{trend}: the chance of growth is {chance}. The recent change is {rate} a month (95% "
            "interval {interval})."
        )
    text = text.format(
        trend=_(TREND_LABELS[category]),
        chance=chance_words(chance),
        rate=fmt.percent(change, signed=True),
        interval=fmt.between((lower, upper), lambda share: fmt.percent(share, signed=True)),
    )
    pace = ""
    if category != "not changing" and lower * upper > 0 and change > -1:
        days = period * math.log(2) / abs(math.log1p(change))
        pace = _("That means doubling in {time}.")
        if change < 0:
            pace = _("That means halving in {time}.")
        pace = pace.format(time=fmt.days(days)) if days <= _LONGEST_TIME else ""
    return sentences([text, pace, reason])


def no_trend(reason: str) -> str:
    """That there is none, and why."""
    return sentences([_("The trend could not be estimated."), reason])


def trend_sentence(found: Trend) -> str:
    """The category with its chance, its rate and any doubling time; or why there is none."""
    if (growth := found.growth) is None or found.chance is None:
        return no_trend(found.reason)
    return trend_words(found.category, found.chance, growth.weekly, found.reason, growth.monthly)
