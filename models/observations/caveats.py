"""The caveats that a selection stores with a dataset, and the words in which they are shown.

Saved work holds these constants, and code compares with them, so they never change.
"""

from seirlab.models.support.notes import Doubt, Remark
from seirlab.models.support.text import _

BOUNDED = "Some counts were withheld. Each is taken as the middle of its bounds."
LEFT_OUT = "The last reports were incomplete, and are left out."
PROVISIONAL = (
    "The counts are marked as incomplete. The last may still rise; read no fall into them."
)
MAY_GROW = (
    "Counts are dated by onset or specimen, so the last days may be incomplete. Do not read a "
    "fall into them."
)
NOWCAST = (
    "The last counts are a nowcast: they include an estimate of the reports that are still to come."
)
SIMULATED = "Simulated counts. They describe no real place."


def caveat_words(stored: str) -> str:
    """A stored caveat in the current language. Any other, such as a study's, is only translated."""
    provisional = _(
        "A fall in the latest counts may not be real. They are marked as incomplete, and may "
        "still rise."
    )
    may_grow = _(
        "A fall in the latest counts may not be real. Cases are dated by onset or specimen, so "
        "the last days may be incomplete."
    )
    bounded = _("Some counts were withheld, so each is taken as the middle of its possible range.")
    nowcast = _(
        "The latest counts are a nowcast: they include an estimate of the reports that are still "
        "to come."
    )
    words = {
        PROVISIONAL: Doubt(provisional),
        MAY_GROW: Doubt(may_grow),
        BOUNDED: bounded,
        NOWCAST: nowcast,
        LEFT_OUT: Remark(_("The last reports were incomplete, and are left out.")),
        SIMULATED: Remark(_("Simulated counts. They describe no real place.")),
    }
    return words.get(stored) or _(stored)
