"""The notes on the counts in hand, sorted by what the user has to do about them."""

from typing import NamedTuple

from seirlab.data.reading.checks import anomalies
from seirlab.models.support.notes import Doubt, Remark, gravest_first
from seirlab.workflows.uploads.drafts import DatasetDraft


class SortedNotes(NamedTuple):
    to_check: list[str]  # what was guessed or left out, the gravest first
    oddities: list[str]  # gaps and spikes, which the chart shows too
    remarks: list[str]


def sorted_notes(draft: DatasetDraft) -> SortedNotes:
    """Those of the reader, of the selection, and on the counts themselves."""
    odd = anomalies(draft.dataset) if draft.dataset else []
    read = draft.preview.notes if draft.preview else ()
    every = gravest_first([*read, *draft.overview.notes, *odd])
    oddities = [note for note in odd if not isinstance(note, Doubt)]
    remarks: list[str] = [note for note in every if isinstance(note, Remark)]
    return SortedNotes(
        [note for note in every if note not in oddities + remarks], oddities, remarks
    )
