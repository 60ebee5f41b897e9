"""How much a note on a file matters. One that is neither of these kinds is an ordinary warning."""

from collections.abc import Iterable
from typing import Literal

Gravity = Literal["doubt", "remark"]


class Doubt(str):
    """A guess or an oddity that may mean that a whole series has been misread."""


class Remark(str):
    """Says what was done as a matter of course. The user has nothing to check."""


def gravities(notes: Iterable[str]) -> dict[str, Gravity]:
    """The kinds of these notes by their text, in a form that survives a trip to the browser."""
    return {
        str(note): "doubt" if isinstance(note, Doubt) else "remark"
        for note in notes
        if isinstance(note, Doubt | Remark)
    }
