"""How far a series' values and a chance are rounded, wherever they are shown."""

from seirlab.models.observations.dataset import LEVEL
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _


def rounded(series: str, value: float) -> str:
    """A forecast value, with the digits that it supports."""
    return fmt.number(value) if series == LEVEL else fmt.roughly(value)


def in_full(series: str, value: float) -> str:
    """A reported value: a count in full, and a level to three digits."""
    return fmt.number(value) if series == LEVEL else fmt.whole(value)


def chance_words(chance: float) -> str:
    """A whole percentage, which is never 0% or 100%."""
    percent = min(max(round(100 * chance), 1), 99)
    return {99: _("99% or more"), 1: _("1% or less")}.get(percent, f"{percent}%")
