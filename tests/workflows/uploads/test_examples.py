import csv
import io

import pytest

from seirlab.data.example_files import EXAMPLE_FILES, table_shapes
from seirlab.data.spreadsheets import to_csv
from seirlab.models.fitting.first_fit import first_scenario
from seirlab.models.support.text import using_language
from seirlab.workflows.uploads.drafts import DatasetDraft, with_preview
from seirlab.workflows.uploads.notes import sorted_notes
from seirlab.workflows.uploads.previews import preview_of

DISEASES = {
    "weekly": "influenza",
    "daily": "covid-19-2020",
    "cases": "measles",
    "late-reports": "influenza",
}


def cases_in(name, content):
    """Counted from the text of the file."""
    _head, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    if name == "cases":
        return len(rows)
    return sum(int(row[-2]) for row in (rows[-1:] if name == "daily" else rows))


@pytest.mark.parametrize(("code", "label"), [("en", "made up"), ("zh", "虚构")])
@pytest.mark.parametrize("name", EXAMPLE_FILES)
def test_an_example_is_ready_to_fit_with_no_question_or_warning(name, code, label):
    example = EXAMPLE_FILES[name]
    with using_language(code):
        content = example.content()
        preview = preview_of(content, example.file_name, example.answers())
        draft = with_preview(DatasetDraft(), preview, adding=False)
        notes = sorted_notes(draft)
    assert (preview.error, preview.question, draft.overview.question) == ("", None, None)
    assert (notes.to_check, notes.oddities, draft.disease_menu.warning) == ([], [], "")
    assert draft.disease_menu.value == DISEASES[name]
    assert first_scenario(draft.dataset, disease=draft.disease_menu.disease).data.population
    values = draft.table.unpacked().rows["value"]
    assert (values.max() if name == "daily" else values.sum()) == cases_in(name, content)
    assert (label in draft.name) == (label in draft.dataset.name) == (name != "daily")


@pytest.mark.parametrize("code", ["en", "zh"])
def test_every_pictured_shape_is_read_whole(code):
    # Three rows cannot show what is counted, or how. The page would ask for that.
    answers = {"kind:confirmed": "new", "revisions": "add"}
    with using_language(code):
        for title, rows in table_shapes().items():
            preview = preview_of(to_csv(rows).encode(), "cases.csv", answers)
            counts = [cell for row in rows for cell in row if isinstance(cell, int)]
            assert preview.table, (title, preview.error, preview.question)
            assert preview.table.unpacked().rows["value"].sum() == (sum(counts) or len(rows) - 1)
