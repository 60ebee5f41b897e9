"""Between the work in hand and what is saved: opening, saving, and the panel's form for it."""

import dataclasses
import uuid
from contextlib import suppress
from typing import Any

from dash import html

from seirlab.components.fit_report import doubts
from seirlab.components.forms import form, submit, text_box
from seirlab.components.jobs import fit_in_use
from seirlab.components.view import View
from seirlab.components.widgets import Node, attributes
from seirlab.components.work import OWN, Workspace, fingerprint
from seirlab.data.presets import find_preset
from seirlab.data.scenario_files import ComparisonScenario, SavedScenario
from seirlab.data.storage.store import default_store
from seirlab.models.fitting.first_fit import first_scenario
from seirlab.models.fitting.options import contact_parameter
from seirlab.models.fitting.result import Fitted
from seirlab.models.observations.dataset import Dataset
from seirlab.models.spec.model import Model
from seirlab.models.support.errors import SeirError
from seirlab.models.support.text import _


def title_of(work: Workspace) -> str:
    if work.name or not work.is_preset:
        return work.name
    study, preset = find_preset(work.preset)
    return _("{study}, {preset}").format(study=_(study.title), preset=_(preset.title))


def as_kept(work: Workspace, view: View) -> SavedScenario:
    """A fit's result is kept if its values were taken, with its own scenario if that differs."""
    fitted = fit_in_use(work)
    moved = fitted and fitted.scenario.replace(days=work.scenario.days) != work.scenario
    return SavedScenario(
        scenario=work.scenario,
        name=title_of(work),
        preset=work.preset if work.is_preset else work.grew_from,
        view=view.model_dump(mode="json", exclude_defaults=True),
        result=fitted.result if fitted else None,
        fitted=ComparisonScenario.of(fitted.scenario) if fitted and moved else None,
        pinned=work.pinned,
    )


def saved_work(work: Workspace, view: View, name: str, as_copy: bool) -> Workspace:
    kept = as_kept(work, view).replace(name=name)
    saved = default_store().save_scenario(kept, None if as_copy else work.version or None)
    return dataclasses.replace(work, name=saved.name, version=saved.version, saved_as=_state(work))


def _state(work: Workspace) -> str:
    return work.scenario.digest()


def opened_kept(kept: SavedScenario, token: str) -> tuple[Workspace, View]:
    """The work has its fit, if it has one, as a job would give it."""
    scenario, view = kept.scenario, View()
    with suppress(SeirError):  # a view is a convenience; the scenario opens without it
        view = View.parse(kept.view)
    beside: dict[str, Any] = {"name": kept.name, "grew_from": kept.preset, "pinned": kept.pinned}
    work = Workspace(f"{OWN}{token}", scenario, origin=scenario, **beside)
    as_fitted = kept.fitted.on(scenario.data) if kept.fitted else scenario
    if not (kept.result and as_fitted.fit):
        return work, view
    fitted, basis = Fitted(scenario=as_fitted, result=kept.result), fingerprint(as_fitted)
    result: dict[str, Any] = {"kind": "fit", "preset": work.preset, "serial": token, "basis": basis}
    result["found"] = fitted.model_dump(mode="json")
    result["choices"] = view.choices().model_dump(mode="json")
    return dataclasses.replace(work, fitted=basis, doubts=doubts(fitted), result=result), view


def opened_saved(version: str) -> tuple[Workspace, View, dict[str, Any] | None, str]:
    """The work, its view, its fit, and anything to tell the user."""
    saved, kept = default_store().scenario(version)
    work, view = opened_kept(kept, version)
    work = dataclasses.replace(work, name=saved.name, version=version, saved_as=_state(work))
    newer = _("This link is to an earlier version; Saved has a newer one.")
    return work, view, work.result, newer if saved.latest != version else ""


def started_on(data: Dataset, model: Model | None = None) -> tuple[Workspace, View]:
    """Work on a user's counts, with the view of a fit that finds the periods of contact."""
    scenario = first_scenario(data, model)
    name = f"{data.name}, {_(scenario.definition.declaration.title)}"[:200]
    work = Workspace(f"{OWN}{uuid.uuid4().hex}", scenario, origin=scenario, name=name, autofit=True)
    series = tuple(target.output for target in scenario.scored)
    chart = {"cases": "new", "active": "active"}.get(series[0], "occupancy")
    return work, View(tab="fit", chart=chart, series=series, periods=contact_parameter(scenario))


def save_form(work: Workspace, revision: str) -> list[Node]:
    name = text_box(
        "name",
        title_of(work),
        required=True,
        maxLength=200,
        **attributes(aria_label=_("Name of the scenario")),
    )
    buttons = [submit(_("Save"), "save")] + [submit(_("Save a copy"), "save_copy")] * bool(
        work.version
    )
    parts: list[Node] = [form("action", [name, *buttons], key=revision)]
    if work.version:
        link = html.A(f"s/{work.version}", href=f"s/{work.version}", **attributes(data_share=""))
        copy = html.Button(
            _("Copy link"),
            className="link-button",
            **attributes(data_copy=f"s/{work.version}", data_done=_("Copied")),
        )
        words = [
            html.Span(_("Saved:"), className="if-saved"),
            html.Span(_("Changed since"), className="if-changed"),
        ]
        parts.append(html.P([*words, link, copy], className="saved-link"))
    return [html.Div(parts, className="save-form")]
