import datetime as dt
import io
import zipfile

import pytest

from seirlab.data.spreadsheets import dataset_rows, file_name, template_rows, to_csv, to_xlsx
from seirlab.data.updates import tally, updated, with_count
from seirlab.models.observations.dataset import Dataset
from seirlab.models.support.errors import InputError
from tests.data.reading.selected import selected

OLD = Dataset(name="x", start="2020-03-01", series={"confirmed": (10, 30, 60)})


def newer(start, *totals):
    return Dataset(name="y", start=start, series={"confirmed": totals})


@pytest.mark.parametrize(
    ("new", "summed", "expected", "counts"),
    [
        (newer("2020-03-03", 65, 90), (), (10, 30, 65, 90), (1, 1)),
        (newer("2020-03-04", 7), ("confirmed",), (10, 30, 60, 67), (1, 0)),
        (newer("2020-03-01", 10, 30, 60, 100), ("confirmed",), (10, 30, 60, 100), (1, 0)),
        (newer("2020-03-02", 25), ("confirmed",), (10, 35, 65), (0, 2)),
    ],
    ids=["totals", "tomorrow's row", "the whole file again", "a corrected day"],
)
def test_a_newer_file_continues_or_corrects_the_counts(new, summed, expected, counts):
    data = updated(OLD, new, summed)
    counted = tally(OLD, data)
    assert (data.name, data.series["confirmed"]) == ("x", expected)
    assert (counted["added"], counted["changed"]) == counts


def test_a_row_after_a_skipped_day_is_marked_as_following_a_gap():
    data = updated(OLD, newer("2020-03-05", 7), ("confirmed",))
    assert data.after_gaps == {"confirmed": (dt.date(2020, 3, 5),)}


def test_a_cell_can_be_changed_or_emptied_but_not_made_negative():
    day = dt.date(2020, 3, 2)
    assert with_count(OLD, "confirmed", day, 31).series["confirmed"] == (10, 31, 60)
    assert with_count(OLD, "confirmed", day, None).series["confirmed"] == (10, None, 60)
    with pytest.raises(InputError, match="'-1' is not a count"):
        with_count(OLD, "confirmed", day, -1)


def test_the_template_reads_once_it_is_filled_in():
    head, *rows = template_rows(dt.date(2026, 1, 29))
    rows[0][4] = 50_000
    filled = [head, *([row[0], 2, *row[2:]] for row in rows)]
    data = selected(to_xlsx({"Counts": filled})).dataset("x")
    assert (data.start, data.series["confirmed"][-1], data.population) == (
        dt.date(2026, 1, 1),
        56,
        50_000,
    )


@pytest.mark.parametrize("name", ["=1+1", "{=1+1}", "<img src=x onerror=alert(1)>", '../"a"\r\nb'])
def test_a_name_stays_text_in_sheets_and_file_names(name):
    rows = dataset_rows(OLD.replace(name=name))
    with zipfile.ZipFile(io.BytesIO(to_xlsx({"x": rows}))) as book:
        assert b"<f" not in book.read("xl/worksheets/sheet1.xml")
    assert ",=" not in to_csv(rows)
    assert file_name(name).replace("-", "").isalnum()
