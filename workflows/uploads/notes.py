"""The notes on the counts in hand, sorted by what the user has to do about them."""

from typing import NamedTuple

from seirlab.data.reading.checks import anomalies
from seirlab.models.support.notes import gravities
from seirlab.workflows.uploads.drafts import DatasetDraft


class SortedNotes(NamedTuple):
    to_check: list[str]  # what was guessed or left out, the gravest first
    oddities: list[str]  # gaps and spikes, which the chart shows too
    remarks: list[str]


def sorted_notes(draft: DatasetDraft) -> SortedNotes:
    """Those of the reader, of the selection, and on the counts themselves."""
    odd = list(anomalies(draft.dataset)) if draft.dataset else []
    kinds, notes = gravities(odd), list[str]()
    for source in filter(None, (draft.preview, draft.overview)):
        kinds |= source.gravities
        notes += source.notes
    every = list(dict.fromkeys([*notes, *odd]))
    doubts = [note for note in every if kinds.get(note) == "doubt"]
    return SortedNotes(
        doubts + [note for note in every if note not in kinds and note not in odd],
        [note for note in odd if note not in kinds],
        [note for note in every if kinds.get(note) == "remark"],
    )
