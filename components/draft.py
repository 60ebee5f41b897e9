"""The dataset in hand on the Data page, and what reading a file adds to it."""

import dataclasses
import datetime as dt
import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seirlab.data.reading.numbers import is_number
from seirlab.data.reading.options import EVERY_COLUMN, QuestionError, ReadOptions
from seirlab.data.reading.reader import Reading, SheetSummary, read
from seirlab.data.updates import updated
from seirlab.models.observations.dataset import Dataset
from seirlab.models.support.errors import InputError, SeirError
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
