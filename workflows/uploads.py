"""The dataset in hand on the Data page, and what reading a file adds to it."""

import dataclasses
import datetime as dt
import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seirlab.data.reading.numbers import is_number
from seirlab.data.reading.options import EVERY_COLUMN, ReadOptions
from seirlab.data.reading.reader import Reading, SheetSummary, read
from seirlab.data.storage.store import checked_name, default_store
from seirlab.data.updates import updated, with_count
from seirlab.models.fitting.first_fit import first_scenario
from seirlab.models.observations.dataset import Dataset
from seirlab.models.support.errors import InputError, QuestionError, SeirError
from seirlab.models.support.text import _
from seirlab.models.support.value import Value

MOST_REGIONS_LISTED = 5000


class Question(Value):
    text: str
    field: str  # of the options form
    choices: Mapping[str, str] = {}


class Preview(Value):
    """What was understood of a file. It holds daily counts, and never the file's rows."""

    file: str = ""
    options: Mapping[str, str] = {}
    error: str = ""
    question: Question | None = None
    sheets: tuple[SheetSummary, ...] = ()
    regions: tuple[str, ...] = ()
    region: str = ""
    notes: tuple[str, ...] = ()
    dataset: Dataset | None = None


class DatasetDraft(Value):
    dataset: Dataset | None = None
    preview: Preview | None = None
    version: str = ""  # the saved version that this grew from
    before: Dataset | None = None  # what a file is being added to
    unsaved: bool = False
    message: str = ""


def _read_options(fields: Mapping[str, str]) -> ReadOptions:
    """From the options form, whose fields `column:deaths` and `kind:deaths` concern one series."""
    given: dict[str, Any] = {"columns": {}, "kinds": {}}
    for field, value in fields.items():
        topic, _colon, series = field.partition(":")
        if field == "series":
            given["columns"][value] = EVERY_COLUMN
        elif topic in ("column", "kind"):
            given[f"{topic}s"][series] = value
        else:
            given[field] = value
    return ReadOptions.parse(given)


def _described(reading: Reading) -> dict[str, Any]:
    return {
        "sheets": [dataclasses.asdict(sheet) for sheet in reading.sheets],
        "regions": sorted(reading.regions)[:MOST_REGIONS_LISTED],
        "notes": reading.notes,
    }


def preview_of(content: bytes, file: str, fields: Mapping[str, str]) -> Preview:
    """Reads an uploaded file with the answers so far. A fault or a question is in the preview."""
    found: dict[str, Any] = {"file": file, "options": fields}
    try:
        reading = read(content, _read_options(fields), file)
        found |= _described(reading)
        region = reading.only_region()
        name = region or Path(file).stem or _("Pasted counts")
        found |= {"region": region, "dataset": reading.dataset(name[:200], region)}
    except QuestionError as question:
        field = f"{question.option[:-1]}:{question.series}" if question.series else question.option
        choices = dict(list(question.choices.items())[:MOST_REGIONS_LISTED])
        found["question"] = {"text": str(question), "field": field, "choices": choices}
    except SeirError as error:
        found["error"] = str(error)
    except Exception as error:
        # Its message could quote the file, so only its kind and place are logged.
        logging.getLogger(__name__).error("Reading a file failed: %s", type(error).__name__)
        found["error"] = _("This file could not be read. Try saving it as CSV.")
    return Preview.parse(found)


def with_preview(draft: DatasetDraft, preview: Preview, adding: bool) -> DatasetDraft:
    """A file that cannot be read yet leaves the counts in hand as they are."""
    before = (draft.before or draft.dataset) if adding else None
    if preview.dataset is None:
        again = draft.preview and draft.preview.file == preview.file and preview.options
        return draft.replace(
            preview=preview, before=before, message="", dataset=before if again else draft.dataset
        )
    if before is None:
        return DatasetDraft(dataset=preview.dataset, preview=preview, unsaved=True)
    series = (item for sheet in preview.sheets for item in sheet.series.items())
    dataset, tally = updated(
        before, preview.dataset, {name for name, (_column, kind) in series if kind == "new"}
    )
    message = _("Counts added: {added}. Counts changed: {changed}. Save to keep them.").format(
        **tally
    )
    return draft.replace(
        dataset=dataset, preview=preview, before=before, unsaved=True, message=message
    )


def parse_population(text: str) -> float | None:
    """Any mark between groups of three digits is a thousands separator."""
    if not (text := text.strip()):
        return None
    groups = text.replace("'", " ").replace(",", " ").replace(".", " ").split()
    if not (
        is_number(text)
        and all(g.isdecimal() for g in groups)
        and all(len(g) == 3 for g in groups[1:])
    ):
        raise InputError(
            _("The population must be a whole number, not '{text}'.").format(text=text[:40])
        )
    return float("".join(groups))


def next_date(data: Dataset) -> dt.date:
    """A day after the last row, or a week if the rows are weekly."""
    filled = [
        day
        for day, row in enumerate(zip(*data.series.values(), strict=True))
        if any(v is not None for v in row)
    ]
    weekly = len(filled) > 2 and all((day - filled[0]) % 7 == 0 for day in filled)
    return data.end + dt.timedelta(7 if weekly else 1)


def _named(draft: DatasetDraft, step: dict[str, Any]) -> DatasetDraft:
    assert draft.dataset is not None
    typed = {
        "name": checked_name(str(step.get("name"))),
        "population": parse_population(str(step.get("population", ""))),
    }
    dataset = draft.dataset.replace(**typed)
    return draft.replace(dataset=dataset, unsaved=draft.unsaved or dataset != draft.dataset)


def _saved(draft: DatasetDraft, as_copy: bool) -> DatasetDraft:
    assert draft.dataset is not None
    if draft.version and not draft.unsaved and not as_copy:
        return draft
    store = default_store()
    if not draft.version and not as_copy:  # the same file brought again is the same dataset
        for each in store.listing():
            same = each.kind == "dataset" and each.name == draft.dataset.name and not each.deleted
            if same and store.dataset(each.version)[1] == draft.dataset:
                return DatasetDraft(dataset=draft.dataset, version=each.version)
    saved = store.save_dataset(draft.dataset, None if as_copy else draft.version or None)
    return DatasetDraft(dataset=draft.dataset, version=saved.version)


def stepped(draft: DatasetDraft, step: dict[str, Any]) -> DatasetDraft:
    """The draft after one of the Data page's steps. The step `fit` checks and saves it."""
    action, data = step.get("action"), draft.dataset
    if action == "read":
        fresh = draft.replace(before=None) if step.get("fresh") else draft
        return with_preview(fresh, Preview.parse(step.get("preview")), bool(step.get("adding")))
    if action == "open":
        saved, data = default_store().dataset(str(step.get("version")))
        return DatasetDraft(dataset=data, version=saved.version)
    if action == "show":
        return DatasetDraft.parse(step["draft"]) if step.get("draft") else draft
    if data is None:
        raise InputError(_("Bring a file first."))
    if action == "add_row":
        return draft.replace(
            dataset=with_count(data, next(iter(data.series)), next_date(data), None)
        )
    draft = _named(draft, step)
    assert draft.dataset is not None
    if action == "fit":
        first_scenario(draft.dataset)  # so that a refusal appears here, beside its cause
    return _saved(draft, as_copy=action == "save_copy")


def with_cells(draft: DatasetDraft, changes: list[dict[str, Any]]) -> DatasetDraft:
    """The draft with the counts that were typed into the grid."""
    data = draft.dataset
    for change in changes if data else ():
        assert data is not None
        data = with_count(
            data,
            change["colId"],
            dt.date.fromisoformat(change["data"]["date"]),
            change.get("value"),
        )
    # Reading the file again would drop the edit, so its options go.
    return DatasetDraft(dataset=data, version=draft.version, unsaved=True)
