import datetime as dt

from seirlab.components.pages.data import top
from seirlab.components.widgets.elements import plain
from seirlab.data.spreadsheets import to_csv, to_xlsx
from seirlab.workflows.uploads.drafts import DatasetDraft, stepped, with_cells
from seirlab.workflows.uploads.notes import sorted_notes
from seirlab.workflows.uploads.previews import preview_of

DAYS = [dt.date(2024, 3, 1) + dt.timedelta(day) for day in range(20)]


def brought(content, file="counts.csv"):
    """By way of the browser, which holds the preview and the draft as JSON."""
    step = {"action": "read", "preview": preview_of(content, file, {}).model_dump(mode="json")}
    return DatasetDraft.parse(stepped(DatasetDraft(), step).model_dump(mode="json"))


def unfolded(node):
    if isinstance(node, dict):
        return "" if node["type"] == "Details" else unfolded(node["props"]["children"])
    return " ".join(map(unfolded, node)) if isinstance(node, list) else node or ""


def test_a_doubt_comes_first_and_nothing_to_check_is_folded():
    rows = [[day, 10 + index % 3 + 0.5 * (index == 4), 7] for index, day in enumerate(DAYS)]
    rows[9][0] = ""
    draft = brought(to_csv([["date", "new cases", "staff"], *rows]).encode())
    notes = sorted_notes(draft)
    fractions, undated = notes.to_check
    assert "rates" in fractions and "have no date" in undated
    assert "2024-03-10" in notes.oddities[0] and "staff" in notes.remarks[0]
    shown = unfolded(plain(top(draft)))
    assert shown.index(fractions) < shown.index(undated) < shown.index("Fit a model")


def test_a_table_of_levels_alone_is_offered_no_fit_and_is_told_why():
    rows = [["date", "incidence per 100,000"], *([day, 1.5 + day.day / 8] for day in DAYS)]
    draft = brought(to_csv(rows).encode())
    assert [*draft.dataset.series] == ["level"]
    shown = unfolded(plain(top(draft)))
    assert "cannot be taken to Explore" in shown and "fit a model" not in shown.lower()


def test_a_note_on_a_sheet_keeps_its_gravity():
    rows = [["date", "new cases", "staff"], *([day, 10 + day.day % 3, 7] for day in DAYS)]
    notes = sorted_notes(brought(to_xlsx({"March": rows}), "counts.xlsx"))
    assert not notes.to_check and notes.remarks[0].startswith("March: ")


def test_typed_counts_are_guarded_until_they_are_saved():
    def asks(draft):
        return bool(plain(top(draft))[0]["props"]["data-before-replacing"])

    draft = brought(to_csv([["date", "new cases"], *([day, day.day % 3] for day in DAYS)]).encode())
    edited = with_cells(
        draft, [{"colId": "confirmed", "data": {"date": DAYS[-1].isoformat()}, "value": 99}]
    )
    saved = stepped(edited, {"action": "save", "name": "Guarded"})
    assert [asks(each) for each in (draft, edited, saved)] == [False, True, False]
