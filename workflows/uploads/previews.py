"""Reading an uploaded file with the answers that its form has so far."""

import dataclasses
import hashlib
import logging
import re
from collections.abc import Mapping
from typing import Any, Self

from seirlab.data.reading.columns import ROWS
from seirlab.data.reading.options import EVERY_COLUMN, ReadOptions
from seirlab.data.reading.reader import SheetSummary, layout_key, read_sheets, sheets_of
from seirlab.data.saved_datasets import PackedTable
from seirlab.models.support.errors import InputError, QuestionError, SeirError
from seirlab.models.support.notes import Message
from seirlab.models.support.text import _
from seirlab.models.support.value import Value

_ENTRIES = {"column": "columns", "kind": "kinds"}


class Question(Value):
    text: str
    field: str  # of the page's forms
    choices: Mapping[str, str] = {}

    @classmethod
    def of(cls, asked: QuestionError) -> Self:
        field = f"{asked.option}:{asked.column}" if asked.column else asked.option
        field = f"{asked.option[:-1]}:{asked.series}" if asked.series else field
        return cls(text=str(asked), field=field, choices=asked.choices)


class Preview(Value):
    """What was understood of a file. It holds counts, and never a row about a person."""

    file: str = ""
    options: Mapping[str, str] = {}
    layout: str = ""  # the browser remembers the answers under this key
    error: str = ""
    question: Question | None = None
    sheets: tuple[SheetSummary, ...] = ()
    notes: tuple[Message, ...] = ()
    table: PackedTable | None = None
    remembered: bool = False  # the options are those of an earlier file
    is_example: bool = False  # its answers are not remembered


def form_options(fields: Mapping[str, str]) -> ReadOptions:
    """From the page's fields. Those like `column:deaths` and `where:age` set one entry."""
    given: dict[str, Any] = {"columns": {}, "kinds": {}, "where": {}}
    for field, value in sorted(fields.items(), key=lambda item: not item[0].startswith("series")):
        topic, _colon, entry = field.partition(":")
        if topic == "series" and value == ROWS:
            given["value_column"] = ROWS
        elif topic == "series":
            given["columns"][value] = entry or EVERY_COLUMN
        elif topic in _ENTRIES:
            given[_ENTRIES[topic]][entry] = value
        elif topic == "where":
            given["where"][entry] = [value]
        else:
            given[field] = value
    return ReadOptions.parse(given)


def preview_of(content: bytes, file: str, fields: Mapping[str, str]) -> Preview:
    """A fault or a question is in the preview."""
    first_line = re.sub(rb"\d", b"", re.split(rb"[\r\n]", content[:2000])[0])
    found: dict[str, Any] = {"file": file, "options": fields}
    found["layout"] = hashlib.sha256(first_line).hexdigest()[:16]  # if the text cannot be decoded
    try:
        options = form_options(fields)
        sheets = sheets_of(content, options, file)
        found["layout"] = layout_key(sheets)
        reading = read_sheets(sheets, options, file)
        if reading.observations.rows["value"].isna().all():
            raise InputError(_("The table has no counts."))
        found["sheets"] = [dataclasses.asdict(sheet) for sheet in reading.sheets]
        found |= {"notes": reading.notes, "table": PackedTable.of(reading.observations)}
    except QuestionError as question:
        found["question"] = Question.of(question)
    except SeirError as error:
        found["error"] = str(error)
    except Exception as error:
        # Its message could quote the file, so only its kind and place are logged.
        logging.getLogger(__name__).error("Reading a file failed: %s", type(error).__name__)
        found["error"] = _("This file could not be read. Try saving it as CSV.")
    return Preview.parse(found)
