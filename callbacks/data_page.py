"""The Data page."""

import datetime as dt
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update, set_props

from seirlab.components.chart_text import chart_summary
from seirlab.components.data_page import grid_contents, top
from seirlab.components.draft import (
    DatasetDraft,
    Preview,
    next_date,
    parse_population,
    with_preview,
)
from seirlab.components.figures.counts import dataset_figure
from seirlab.components.figures.styling import Display, styled
from seirlab.components.widgets import plain
from seirlab.data.storage.store import checked_name, default_store
from seirlab.data.updates import with_count
from seirlab.models.fitting.first_fit import first_scenario
from seirlab.models.support.errors import InputError, SeirError
from seirlab.models.support.text import _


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


def _stepped(draft: DatasetDraft, step: dict[str, Any]) -> DatasetDraft:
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
    draft = _saved(draft, as_copy=action == "save_copy")
    if action == "fit":
        set_props("go", {"data": f"./?fit={draft.version}"})
    return draft


def _edited(draft: DatasetDraft, changes: list[dict[str, Any]]) -> DatasetDraft:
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


def register(app: Dash) -> None:
    @app.callback(
        Output("draft", "data"),
        Output("data-top", "content"),
        Output("data-counts", "hidden"),
        Output("data-chart", "figure"),
        Output("data-summary", "children"),
        Output("grid", "columnDefs"),
        Output("grid", "rowData"),
        Input("data-step", "data"),
        Input("grid", "cellValueChanged"),
        State("draft", "data"),
        State("display", "data"),
        prevent_initial_call=True,
    )
    def step(asked: Any, changes: Any, held: Any, display: Any) -> tuple[Any, ...]:
        draft, refusal = DatasetDraft.parse(held or {}).replace(message=""), ""
        try:
            draft = (
                _edited(draft, changes) if ctx.triggered_id == "grid" else _stepped(draft, asked)
            )
        except SeirError as error:
            refusal = str(error)
        data = draft.dataset
        counts: tuple[Any, ...] = (no_update,) * 4
        if data:
            figure, shown = dataset_figure(data), Display.parse(display or {}).replace(scale=1)
            counts = (styled(figure, shown), chart_summary(figure), *grid_contents(data))
        return draft.model_dump(mode="json"), plain(top(draft, refusal)), data is None, *counts

    app.clientside_callback(
        ClientsideFunction("seirlab", "follow"),
        Input("go", "data"),
        Input("draft", "data"),
        prevent_initial_call=True,
    )
