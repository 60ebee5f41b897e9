"""From a table in hand to the dataset on show, with what was typed in place of its counts."""

from collections.abc import Sequence
from typing import NamedTuple

from seirlab.data.example_counts import EXAMPLE, example
from seirlab.data.saved_datasets import Correction, SavedDataset
from seirlab.data.scenario_files import TableReference
from seirlab.data.storage.store import default_store
from seirlab.data.updates import total_before, with_count
from seirlab.models.observations.choosing import EVERY_LABEL, Selection
from seirlab.models.observations.dataset import Dataset
from seirlab.models.observations.selection import select
from seirlab.models.observations.table import Observations
from seirlab.models.spec.disease import Disease
from seirlab.models.support.text import _, commas, listed
from seirlab.workflows.disease_choice import disease_key
from seirlab.workflows.region_counts import only_dataset


class Shown(NamedTuple):
    dataset: Dataset
    selection: Selection  # complete
    notes: list[str]


def corrections_for(selection: Selection, corrections: Sequence[Correction]) -> list[Correction]:
    return [each for each in corrections if each.selection == selection.replace(incomplete=None)]


def corrected(
    data: Dataset, table: Observations, selection: Selection, corrections: Sequence[Correction]
) -> Dataset:
    """With the values that were typed in for this selection."""
    for each in corrections_for(selection, corrections):
        value = each.value
        if each.rise is not None:
            value = max(total_before(data, each.series, each.date) + each.rise, 0)
        data = with_count(
            data, each.series, each.date, value, table.about.kind(each.series) == "new"
        )
    return data


def shown(table: Observations, asked: Selection, corrections: Sequence[Correction]) -> Shown:
    """The dataset is named for its region and labels. Raises `QuestionError` if those are open."""
    selected = select(table, asked)
    region, notes, selection = selected.only_region(), list(selected.notes), selected.selection
    selection = selection if selected.apart else selection.replace(region=region)
    several = [each for each in table.about.dimensions if len(table.labels(each.column)) > 1]
    labels = (label for each in several for label in selection.where[each.name])
    name = commas(
        dict.fromkeys(part for part in (region, *labels) if part not in ("", EVERY_LABEL))
    )
    data = corrected(
        only_dataset(table, selected, name[:200], notes), table, selection, corrections
    )
    typed = corrections_for(selection, corrections)
    if len(typed) < len(corrections):
        notes.append(
            _("The counts that you typed in for other regions or groups are not included here.")
        )
    if dates := sorted({each.date for each in typed if each.value is not None}):
        notes.append(_("The counts for {dates} were typed in.").format(dates=listed(dates, 4)))
    return Shown(data, selection, notes)


def saved_dataset(version: str) -> SavedDataset:
    """A saved version, or the simulated example."""
    return example() if version == EXAMPLE else default_store().saved_dataset(version)


def saved_selection(
    version: str, selection: str | None
) -> tuple[Dataset, Disease | None, TableReference | None]:
    """A saved dataset as it was on show, or another `selection` from its table, given as JSON.

    The disease is the one that was saved for it. Only a table of several regions is referred to.
    """
    saved = saved_dataset(version)
    asked = Selection.from_json(selection) if selection else saved.selection
    table, data = saved.table.unpacked(), saved.dataset
    if asked != saved.selection:
        data, asked, _notes = shown(table, asked, saved.corrections)
        data = data.replace(name=data.name if data.name and saved.table.has_choices else saved.name)
    several = saved.table.has_choices
    reference = TableReference(version=version, selection=asked) if several else None
    return data, saved.diseases.get(disease_key(table, asked)), reference
