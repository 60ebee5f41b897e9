"""The table in hand on the Data page, and the steps that read, select, correct and save it."""

import datetime as dt
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self
from urllib.parse import urlencode

from seirlab.data.reading.numbers import is_number
from seirlab.data.saved_datasets import Correction, PackedTable, SavedDataset
from seirlab.data.storage.store import checked_name, default_store
from seirlab.data.updates import tally, total_before, updated, with_count
from seirlab.models.fitting.first_fit import first_scenario
from seirlab.models.observations.choosing import Selection
from seirlab.models.observations.dataset import Dataset
from seirlab.models.observations.exports import comparable, with_export
from seirlab.models.observations.joining import loses_cases, unlikeness
from seirlab.models.observations.table import Observations
from seirlab.models.spec.disease import Disease
from seirlab.models.support.errors import InputError, QuestionError
from seirlab.models.support.text import _, sentences, titled
from seirlab.models.support.value import Value
from seirlab.workflows.disease_choice import contradiction, proposed_by_label
from seirlab.workflows.uploads.disease_menu import (
    ANOTHER,
    DiseaseMenu,
    library_disease,
    typed_disease,
    typed_fields,
)
from seirlab.workflows.uploads.overview import Overview, overview_of
from seirlab.workflows.uploads.previews import Preview, Question, form_options
from seirlab.workflows.uploads.selecting import shown


class DatasetDraft(Value):
    name: str = ""
    table: PackedTable | None = None
    selection: Selection = Selection()
    corrections: tuple[Correction, ...] = ()
    diseases: Mapping[str, Disease | None] = {}
    disease_menu: DiseaseMenu = DiseaseMenu()
    disease_form: Mapping[str, str] | None = None  # what is typed in it, while it is open
    dataset: Dataset | None = None  # none while the selection is open
    overview: Overview = Overview()
    preview: Preview | None = None
    version: str = ""  # the saved version that this grew from
    before: SavedDataset | None = None  # what a file is being added to
    unsaved: bool = False
    edited: bool = False  # whether counts have been typed in since it was saved
    message: str = ""

    def to_save(self) -> SavedDataset:
        if self.table is None or self.dataset is None:
            question = self.overview.question
            raise InputError(question.text if question else _("Choose a file first."))
        return SavedDataset.parse({name: getattr(self, name) for name in SavedDataset.model_fields})

    def selecting(self, selection: Selection) -> Self:
        """What the selection leaves open, or why it gives no counts, is in the overview."""
        assert self.table is not None
        table, data, notes, question = self.table.unpacked(), None, list[str](), None
        try:
            data, selection, notes = shown(table, selection, self.corrections)
            data = data.replace(
                name=data.name if data.name and self.table.has_choices else self.name
            )
        except QuestionError as asked:
            question = Question.of(asked)
        except InputError as error:
            question = Question(text=str(error), field="")
        overview = overview_of(table, selection, data, notes, question)
        menu = DiseaseMenu.of(table, selection, self.diseases) if data else DiseaseMenu()
        return self.replace(selection=selection, dataset=data, overview=overview, disease_menu=menu)

    def described(self) -> Self:
        """With an overview in the current language. The dataset stays as it is."""
        fresh = self.selecting(self.selection) if self.table else self
        return fresh.replace(dataset=self.dataset or fresh.dataset)

    @property
    def lacks_only_a_row(self) -> bool:
        """Whether the open question is which region or disease, as the Monitor need not know."""
        question = self.overview.question
        diseases = self.table and self.table.about.diseases
        fields = ("region", f"where:{diseases.name}") if diseases else ("region",)
        return bool(question and question.choices and question.field in fields)

    @property
    def fit_address(self) -> str:
        """Another selection from a saved table needs no new version of it."""
        other = default_store().saved_dataset(self.version).selection != self.selection
        chosen = {"select": self.selection.model_dump_json(exclude_defaults=True)} if other else {}
        return f"./?{urlencode({'fit': self.version, **chosen})}"


def _fresh(preview: Preview, table: PackedTable) -> DatasetDraft:
    regions = table.labels["region"]
    name = (
        (regions[0] if len(regions) == 1 else "") or Path(preview.file).stem or _("Pasted counts")
    )
    draft = DatasetDraft(
        name=name[:200], table=table, preview=preview.replace(table=None), unsaved=True
    )
    asked = form_options(preview.options).plain()
    if preview.remembered and len(regions) == 1:
        asked = asked.replace(region=None)
    return draft.selecting(asked)


def _is_superseded(typed: Correction, new: Observations) -> bool:
    """Whether the table has a value of its own for this selection and date."""
    try:
        values = shown(new, typed.selection, ()).dataset
    except InputError:
        return False
    counts, day = values.count(typed.series), (typed.date - values.start).days
    return counts is not None and 0 <= day < len(counts) and not math.isnan(counts[day])


def _every_count(saved: SavedDataset) -> Dataset:
    """With the incomplete last periods too."""
    asked = saved.selection.replace(incomplete=0)
    return shown(saved.table.unpacked(), asked, saved.corrections).dataset


def _added(draft: DatasetDraft, before: SavedDataset, new: DatasetDraft) -> DatasetDraft:
    """The newer file's counts win on their dates, also over those that were typed in."""
    assert new.table is not None and new.preview is not None
    tables = [before.table.unpacked(), new.table.unpacked()]
    shared = set(before.table.labels["region"]) & set(new.table.labels["region"])
    reason = unlikeness(tables) or ("" if shared else _("They have no region in common."))
    draft = draft.replace(**dict(before), preview=new.preview, before=before)
    named = all(any(each.labels["region"]) for each in (before.table, new.table))
    refused = bool(reason) and (before.table.has_choices or (named and not shared))
    if not reason and loses_cases(comparable(*tables), tables[1]):
        refused = True
        reason = _("It has fewer cases on the same dates. Add the full list of cases instead.")
    if refused:
        text = sentences([_("This file cannot be added to the dataset that is open."), reason])
        return draft.replace(preview=new.preview.replace(error=text)).described()
    if not reason:
        kept = [each for each in before.corrections if not _is_superseded(each, tables[1])]
        draft = draft.replace(table=PackedTable.of(with_export(*tables)), corrections=kept)
        draft = draft.selecting(before.selection)
    elif new.dataset is None:  # one selection is to be added, and the file must be asked which
        return draft.replace(
            preview=new.preview.replace(question=new.overview.question)
        ).described()
    else:
        merged = SavedDataset.of(
            updated(before.dataset, new.dataset, new.table.about.of_kind("new"))
        )
        own = DiseaseMenu.of(tables[0], before.selection, before.diseases).disease
        draft = draft.replace(**dict(merged.replace(diseases={"": own}))).described()
    text = _("Counts added: {added}. Counts changed: {changed}. Save to keep them.")
    message = (
        text.format(**tally(*map(_every_count, (before, draft.to_save())))) if draft.dataset else ""
    )
    if draft.dataset and draft.to_save().table.has_choices:
        message = titled(draft.dataset.name, message)
    if (disease := draft.disease_menu.disease) and not draft.disease_menu.warning:
        message = sentences([message, contradiction(disease, tables[1], draft.selection)])
    return draft.replace(unsaved=True, message=message)


def with_preview(draft: DatasetDraft, preview: Preview, adding: bool) -> DatasetDraft:
    """A file that cannot be read yet leaves the counts in hand as they are."""
    before = (draft.before or draft.to_save()) if adding else None
    if preview.table is not None:
        fresh = _fresh(preview, preview.table)
        return _added(draft, before, fresh) if before else fresh
    if (
        draft.preview
        and draft.preview.file == preview.file
        and draft.preview.sheets
        and preview.options
    ):
        # What is in hand came from this file, under answers that no longer hold.
        draft = draft.replace(**dict(before)).described() if before else DatasetDraft()
    return draft.replace(preview=preview, before=before, message="")


def _selected(draft: DatasetDraft, field: str, value: str) -> DatasetDraft:
    """After a change in one menu. The file is not read again."""
    topic, _colon, column = field.partition(":")
    if draft.table is None or topic not in ("region", "where", "as_of", "incomplete"):
        raise InputError(_("Choose a file first."))
    where = {name: own for name, own in draft.selection.where.items() if name != column}
    change = (
        {"where": where | ({column: (value,)} if value else {})}
        if column
        else {topic: value or None}
    )
    return draft.selecting(draft.selection.replace(**change))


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
    saved = draft.to_save()
    typed = saved.named(checked_name(str(step.get("name"))))
    population = parse_population(str(step.get("population", "")))
    if population != saved.dataset.population:
        about = saved.table.about
        region = about.population_key(saved.selection.region or "", saved.selection.where)
        sizes = {name: size for name, size in about.populations.items() if name != region}
        about = about.replace(populations=sizes | ({region: population} if population else {}))
        data = typed.dataset.replace(population=population)
        typed = typed.replace(table=saved.table.replace(about=about), dataset=data)
    return draft.replace(**dict(typed), unsaved=draft.unsaved or typed != saved)


def _with_disease(draft: DatasetDraft, step: dict[str, Any]) -> DatasetDraft:
    """Follows the menu. The form for another disease is checked when a button is pressed."""
    menu = draft.disease_menu
    value, fields = str(step.get("disease", menu.value)), typed_fields(step)
    if value == menu.value:
        return draft.replace(disease_form=None)
    if value == ANOTHER and step.get("action") == "select":
        return draft.replace(disease_form=fields or menu.form())
    disease = typed_disease(fields) if value == ANOTHER else library_disease(value)
    chosen = {**draft.diseases, menu.key: disease}
    return draft.replace(diseases=chosen, disease_form=None, unsaved=True).described()


def _with_proposals(draft: DatasetDraft) -> DatasetDraft:
    """Saving accepts them, so that every label can be fitted from the saved version."""
    menu, table = draft.disease_menu, draft.to_save().table
    found = proposed_by_label(table.unpacked()) if table.about.diseases else {}
    accepted = {key: each for key, each in (found | {menu.key: menu.disease}).items() if each}
    chosen = {**accepted, **draft.diseases}
    return draft.replace(diseases=chosen, unsaved=draft.unsaved or chosen != draft.diseases)


def _saved(draft: DatasetDraft, as_copy: bool) -> DatasetDraft:
    store, saved = default_store(), draft.to_save()
    done = draft.replace(preview=None, before=None, unsaved=False, edited=False)
    if not as_copy:  # the same file brought again is the same dataset
        alike = (e for e in store.listing() if (e.kind, e.name) == ("dataset", saved.name))
        for version in (
            [draft.version] if draft.version else (e.version for e in alike if not e.deleted)
        ):
            if store.saved_dataset(version) == saved:
                return done.replace(version=version)
    item = store.save_dataset(saved, None if as_copy else draft.version or None)
    return done.replace(version=item.version)


def stepped(draft: DatasetDraft, step: dict[str, Any]) -> DatasetDraft:
    """The draft after one of the Data page's steps. The step `fit` checks and saves it."""
    action = step.get("action")
    if action == "read":
        fresh = draft.replace(before=None) if step.get("fresh") else draft
        read = with_preview(fresh, Preview.parse(step.get("preview")), bool(step.get("adding")))
        if step.get("fresh") or not draft.diseases or read.diseases:
            return read
        return read.replace(diseases=draft.diseases).described()  # the same file, read otherwise
    if action == "open":
        version = str(step.get("version"))
        return DatasetDraft(
            **dict(default_store().saved_dataset(version)), version=version
        ).described()
    if action == "show":
        return (DatasetDraft.parse(step["draft"]) if step.get("draft") else draft).described()
    if action == "select":
        if draft.dataset and "name" in step:
            draft = _with_disease(_named(draft, step | {"name": step["name"] or draft.name}), step)
        if step.get("field") == "disease":
            return draft
        return _selected(draft, str(step.get("field")), str(step.get("value") or ""))
    if action == "monitor" and draft.dataset is None:
        return _saved_with_any_row(draft)
    return _submitted(draft, step)


def _saved_with_any_row(draft: DatasetDraft) -> DatasetDraft:
    """A saved table has a selection, and for the Monitor any region and disease will do."""
    for _region_and_disease in range(2):
        if draft.lacks_only_a_row and (question := draft.overview.question):
            draft = _selected(draft, question.field, next(iter(question.choices)))
    return _saved(_with_proposals(draft), as_copy=False) if draft.dataset else draft


def _submitted(draft: DatasetDraft, step: dict[str, Any]) -> DatasetDraft:
    """After a button of the form that has the name, the population and the disease."""
    action, data = step.get("action"), draft.to_save().dataset
    if action == "add_row":
        return draft.replace(
            dataset=with_count(data, next(iter(data.series)), next_date(data), None)
        )
    draft = _with_disease(_named(draft, step), step)
    if action == "disease":
        return draft
    draft = _with_proposals(draft)
    if action == "fit":  # so that a refusal appears here, beside its cause
        first_scenario(draft.to_save().dataset, disease=draft.disease_menu.disease)
    if (
        action != "save_copy"
        and draft.version
        and not draft.unsaved
        and (action in ("fit", "monitor") or not draft.to_save().table.has_choices)
    ):
        return draft
    return _saved(draft, as_copy=action == "save_copy")


def with_cells(draft: DatasetDraft, changes: list[dict[str, Any]]) -> DatasetDraft:
    """The draft with the counts that were typed into the grid."""
    saved = draft.to_save()
    data, corrections = saved.dataset, list(saved.corrections)
    for change in changes:
        series, date = change["colId"], dt.date.fromisoformat(change["data"]["date"])
        value = None if change.get("value") == "" else change.get("value")
        data = with_count(data, series, date, value, saved.table.about.kind(series) == "new")
        fields = {"series": series, "date": date, "value": value}
        if value is not None and saved.table.about.kind(series) == "new":
            fields["rise"] = value - total_before(data, series, date)
        corrections.append(
            Correction.parse(fields | {"selection": draft.selection.replace(incomplete=None)})
        )
    # Reading the file again would drop the edit, so its options go.
    edited = draft.replace(
        dataset=data, corrections=corrections, preview=None, before=None, unsaved=True, edited=True
    )
    return edited.described()
