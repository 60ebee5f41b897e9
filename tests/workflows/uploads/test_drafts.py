"""The Data page's steps: one upload holds every region and disease."""

import json
from pathlib import Path
from urllib.parse import parse_qs

import pytest

from seirlab.data.bundled import bundled_dataset
from seirlab.data.disease_library import diseases
from seirlab.data.saved_datasets import SavedDataset
from seirlab.data.storage.store import default_store
from seirlab.models.support.errors import InputError
from seirlab.workflows.uploads.drafts import DatasetDraft, stepped, with_cells
from seirlab.workflows.uploads.previews import preview_of
from seirlab.workflows.uploads.selecting import saved_selection, shown

SAMPLES = Path(__file__).parents[2] / "samples"


def table(days, extra=0):
    rows = (
        f"2024-01-{day:02},{place},{disease},{day + size + extra}"
        for day in days
        for place, disease, size in (
            ("N", "RSV", 10),
            ("N", "Flu", 20),
            ("S", "RSV", 30),
            ("S", "Flu", 40),
        )
    )
    return "\n".join(["date,state,pathogen,new cases", *rows]).encode()


def after(draft, **step):
    """The draft passes through the browser as JSON between steps."""
    return stepped(DatasetDraft.parse(json.loads(draft.model_dump_json())), step)


def brought(content, draft=None, **fields):
    preview = preview_of(content, "week.csv", fields).model_dump(mode="json")
    return after(
        draft or DatasetDraft(), action="read", preview=preview, adding=bool(draft), fresh=True
    )


def chosen(draft, region, disease):
    draft = after(draft, action="select", field="region", value=region)
    return after(draft, action="select", field="where:pathogen", value=disease)


def test_menus_switch_between_selections_without_the_file():
    draft = brought(table([1, 2]))
    assert draft.dataset is None and draft.overview.question.field == "where:pathogen"
    assert "2 regions, 2 diseases" in draft.overview.sentence
    for region, disease, expected in [("N", "RSV", (11, 23)), ("S", "Flu", (41, 83))]:
        draft = chosen(draft, region, disease)
        assert (draft.dataset.name, draft.dataset.series["confirmed"]) == (
            f"{region}, {disease}",
            expected,
        )


def test_a_saved_table_gives_any_selection_and_keeps_corrections_with_their_own(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("SEIRLAB_HOME", str(tmp_path))
    draft = chosen(brought(table([1, 2])), "N", "RSV")
    draft = with_cells(draft, [{"colId": "confirmed", "data": {"date": "2024-01-02"}, "value": 25}])
    version = after(draft, action="save", name="Week", population="5,000").version
    draft = chosen(after(DatasetDraft(), action="open", version=version), "S", "RSV")
    assert (draft.dataset.series["confirmed"], draft.dataset.population) == ((31, 63), None)
    (asked,) = parse_qs(draft.fit_address)["select"]
    assert saved_selection(version, asked)[0] == draft.dataset
    draft = chosen(draft, "N", "RSV")
    assert (draft.dataset.series["confirmed"], draft.dataset.population) == ((11, 25), 5000)


def test_a_newer_export_adds_to_every_region():
    draft = brought(table([2, 3], extra=1), chosen(brought(table([1, 2])), "N", "RSV"))
    assert draft.message.startswith("N, RSV: Counts added: 1. Counts changed: 1.")
    assert chosen(draft, "S", "Flu").dataset.series["confirmed"] == (41, 84, 128)


def test_a_file_of_another_layout_is_refused_and_nothing_is_lost():
    before = chosen(brought(table([1, 2])), "N", "RSV")
    draft = brought(b"date,new cases\n2024-01-03,5", before)
    assert "not split by the same columns" in draft.preview.error
    assert (draft.table, draft.dataset) == (before.table, before.dataset)


def test_next_weeks_export_has_the_same_layout():
    files = [table([1]), table([2, 3]), b"date,new cases\n2024-01-03,5"]
    first, second, other = (preview_of(content, "", {}).layout for content in files)
    assert first == second != other


def test_nothing_about_a_person_is_kept():
    people = "\n".join(f"Person {n},2024-01-0{n % 3 + 1},{20 + n},Street {n},N" for n in range(30))
    draft = brought(f"name,onset,age,place,state\n{people}".encode())
    assert draft.dataset.series["confirmed"] == (10, 20, 30)
    assert (
        draft.table.labels == {"region": ("N",), "series": ("confirmed",)}
        and draft.table.length == 3
    )


@pytest.mark.parametrize("name", ["hubei", "wuhan_ding", "new_york"])
def test_a_dataset_of_format_1_is_selected_again_from_its_table(name):
    data = bundled_dataset(name)
    saved = SavedDataset.from_json(json.dumps({"format": 1, **data.model_dump(mode="json")}))
    again = shown(saved.table.unpacked(), saved.selection, ()).dataset
    assert saved.dataset == data == again.replace(name=data.name)


def test_a_dataset_of_format_2_still_opens():
    saved = SavedDataset.from_json((SAMPLES / "dataset-format-2.json").read_text(encoding="utf-8"))
    rows = saved.table.unpacked()
    assert shown(rows, saved.selection, saved.corrections).dataset == saved.dataset
    other = saved.selection.replace(region="South", as_of="2024-01-10")
    assert shown(rows, other, ()).dataset.series["confirmed"] == (32,)


def test_a_damaged_table_is_refused():
    packed = brought(table([1])).table
    with pytest.raises(InputError, match="damaged"):
        packed.replace(length=packed.length + 1).unpacked()


def test_a_corrected_new_count_moves_the_later_totals():
    draft = chosen(brought(table([1, 2, 3])), "N", "RSV")
    draft = with_cells(draft, [{"colId": "confirmed", "data": {"date": "2024-01-02"}, "value": 31}])
    assert draft.dataset.series["confirmed"] == (11, 31, 31 + 13)
    assert brought(table([4]), draft).dataset.series["confirmed"] == (11, 31, 44, 44 + 14)


def edited(draft, day, value):
    return with_cells(
        draft, [{"colId": "confirmed", "data": {"date": f"2024-01-0{day}"}, "value": value}]
    )


def test_a_correction_outlasts_revisions_of_earlier_days_and_of_other_regions():
    draft = edited(chosen(brought(table([1, 2])), "N", "RSV"), 2, 28)
    assert brought(table([1], extra=100), draft).dataset.series["confirmed"] == (111, 128)
    south = b"date,state,pathogen,new cases\n2024-01-02,S,RSV,1"
    assert brought(south, draft).dataset.series["confirmed"] == (11, 28)
    assert brought(table([2]), draft).dataset.series["confirmed"] == (11, 23)


def test_another_regions_file_is_not_added():
    north, south = (f"date,state,new cases\n2024-01-01,{name},5".encode() for name in "NS")
    assert "no region in common" in brought(south, brought(north)).preview.error


def people(*days):
    rows = (f"p{n},2024-01-0{day},30,{'NS'[n % 2]}" for n, day in enumerate(days))
    return "\n".join(["id,date,age,state", *rows]).encode()


def test_a_newer_list_replaces_its_dates_but_never_erases_them():
    draft = brought(people(1, 1, 2, 2, 3, 3))
    assert brought(people(3, 3, 3, 4), draft).dataset.series["confirmed"] == (2, 4, 7, 8)
    late = brought(people(1, 4, 4), draft)
    assert "fewer cases" in late.preview.error and late.dataset == draft.dataset


def test_an_age_band_has_a_population_of_its_own():
    draft = brought(b"date,age,new cases\n2024-01-01,0-64,5\n2024-01-01,65+,2")
    draft = after(
        draft, action="select", field="where:age", value="65+", name="x", population="900"
    )
    assert draft.dataset.population is None
    draft = after(draft, action="select", field="where:age", value="*", name="x", population="100")
    assert draft.dataset.population == 900


def fitted_disease(draft):
    asked = parse_qs(draft.fit_address.partition("?")[2])
    return saved_selection(asked["fit"][0], asked.get("select", [None])[0])[1]


def test_each_label_keeps_its_disease_through_saving_and_a_newer_file(tmp_path, monkeypatch):
    monkeypatch.setenv("SEIRLAB_HOME", str(tmp_path))
    draft, typed = chosen(brought(table([1, 2])), "N", "RSV"), {"name": "Mine", "population": "900"}
    assert (draft.disease_menu.value, draft.disease_menu.words) == ("rsv", "RSV")
    draft = after(draft, action="select", field="disease", disease="measles", **typed)
    assert (draft.name, draft.dataset.population) == ("Mine", 900)
    assert "'RSV' name RSV" in draft.disease_menu.warning
    version = after(draft, action="save", **typed).version
    draft = after(DatasetDraft(), action="open", version=version)
    assert fitted_disease(chosen(draft, "S", "Flu")) == diseases()["influenza"]
    draft = after(brought(table([3]), draft), action="save", **typed)
    assert fitted_disease(chosen(draft, "S", "RSV")) == diseases()["measles"]
    draft = after(draft, action="save", disease="none", **typed)
    assert fitted_disease(draft) is None and draft.disease_menu.value == "none"


def test_the_diseases_of_a_dataset_come_back_from_a_backup(tmp_path, monkeypatch, seirlab):
    monkeypatch.setenv("SEIRLAB_HOME", str(tmp_path / "old"))
    draft, typed = chosen(brought(table([1, 2])), "N", "RSV"), {"name": "Mine", "population": "900"}
    own = {"disease_title": "腮腺炎", "disease_mean": "18.5", "disease_sd": "3"}
    draft = after(draft, action="disease", disease="another", **own, **typed)
    version = after(draft, action="save", **typed).version
    assert seirlab("backup", tmp_path / "backup").code == 0
    monkeypatch.setenv("SEIRLAB_HOME", str(tmp_path / "new"))
    assert not default_store().listing() and seirlab("restore", tmp_path / "backup").code == 0
    draft = after(DatasetDraft(), action="open", version=version)
    found = fitted_disease(draft)
    assert (found.label, found["generation_days"]) == ("腮腺炎", 18.5)
    assert fitted_disease(chosen(draft, "S", "Flu")) == diseases()["influenza"]


def test_another_disease_is_made_from_its_form_or_refused_with_the_cause():
    draft = chosen(brought(table([1, 2])), "N", "RSV")
    step = {"name": "Mine", "disease": "another"}
    draft = after(draft, action="select", field="disease", **step)
    assert draft.disease_form == {}
    step |= {
        "action": "disease",
        "disease_title": "Mumps",
        "disease_mean": "18,5",
        "disease_sd": "3",
    }
    for fault, cause in [
        ({"disease_title": " "}, "name of the disease"),
        ({"disease_sd": "three"}, "standard deviation .days.: enter a number"),
        ({"disease_mean": "nan"}, "mean of 1 to 60"),
        ({"disease_latent": "30"}, "shorter than the generation time"),
        ({"disease": "data/diseases/rsv.toml"}, "Unknown disease"),
    ]:
        with pytest.raises(InputError, match=cause):
            after(draft, **step | fault)
    made = after(draft, **step)
    own = made.disease_menu.disease
    assert (own.label, own["generation_days"], made.disease_form) == ("Mumps", 18.5, None)


def test_a_dataset_of_format_3_keeps_the_figures_that_it_was_saved_with():
    saved = SavedDataset.from_json((SAMPLES / "dataset-format-3.json").read_text(encoding="utf-8"))
    menu = DatasetDraft(**dict(saved)).described().disease_menu
    assert (menu.value, menu.disease["r0"]) == ("influenza", 1.5)  # not the library's


def test_a_dataset_that_was_saved_without_a_disease_is_only_proposed_one(tmp_path, monkeypatch):
    monkeypatch.setenv("SEIRLAB_HOME", str(tmp_path))
    version = (
        default_store().save_dataset(chosen(brought(table([1, 2])), "N", "RSV").to_save()).version
    )
    draft = after(DatasetDraft(), action="open", version=version)
    assert (draft.disease_menu.value, draft.unsaved, fitted_disease(draft)) == ("rsv", False, None)
    assert fitted_disease(after(draft, action="save", name="Week")) == diseases()["rsv"]
