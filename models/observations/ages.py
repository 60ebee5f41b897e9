"""Age groups: which ages a label covers, and whether groups can be added."""

import re
from collections.abc import Iterable
from itertools import pairwise

from seirlab.models.support.errors import QuestionError
from seirlab.models.support.text import _

_BAND = re.compile(
    r"(?:\D{0,6}\d+ ?(?:[-_–]|to|bis|a) ?\D?\d+|\D{0,6}\d+ ?(?:\+|plus|(?:and|or) \w+)"
    r"|[<>≤≥]=? ?\d+)"
    r"(?: ?(?:y\w*|jahre|ans|anos|años|anni|岁|歳))?",
    re.I,
)


def is_band(label: str) -> bool:
    return bool(_BAND.fullmatch(label))


def check_bands(column: str, labels: Iterable[str]) -> None:
    """Refuses age bands that overlap, since their sum would count people twice."""
    spans = (re.fullmatch(r"\D*(\d+) ?(?:[-_–]\D?(\d+)|\+)\D*", label) for label in labels)
    bands = sorted((int(s[1]), int(s[2] or 999), s[0]) for s in spans if s)
    for first, second in pairwise(bands):
        if second[0] < first[1]:
            text = _("The groups {first} and {second} in '{column}' overlap. Choose which to add.")
            text = text.format(first=first[2], second=second[2], column=column)
            raise QuestionError(text, "where", {band[2]: band[2] for band in bands}, column=column)
