"""Between the work in hand and what is saved: opening, saving, and the panel's form for it."""

import dataclasses
import uuid
from contextlib import suppress
from typing import Any

from dash import html

from components.fit_report import doubt
from components.forms import form, submit, text_box
from components.jobs import job_outcome
from components.view import View
from components.widgets import Node, attributes
from components.work import OWN, Work, fingerprint
from data.presets import find_preset
from data.scenario_files import Kept
from data.storage.store import default_store
from models.core.dataset import Dataset
from models.core.errors import SeirError
from models.core.text import _
from models.inference.defaults import contact_parameter
from models.inference.first_fit import USUAL_MODEL, first_scenario
from models.inference.result import Fitted


def title_of(work: Work) -> str:
    if work.name or not work.is_preset:
        return work.name
    study, preset = find_preset(work.preset)
    return f"{_(study.title)}, {_(preset.title)}"


def as_kept(work: Work, view: View) -> Kept:
    """A fit's result is kept only while the scenario still has its values."""
    fit = work.result and work.result.get("kind") == "fit"
    fitted, _status = job_outcome(work, Fitted) if fit else (None, [])
    current = fitted and fitted.scenario.replace(days=work.scenario.days) == work.scenario
    return Kept(
        scenario=work.scenario,
        name=title_of(work),
        preset=work.preset if work.is_preset else work.grew_from,
        view=view.model_dump(mode="json", exclude_defaults=True),
        result=fitted.result if fitted and current else None,
    )


def saved_work(work: Work, view: View, name: str, as_copy: bool) -> Work:
    kept = as_kept(work, view).replace(name=name)
    saved = default_store().save_scenario(kept, None if as_copy else work.version or None)
    return dataclasses.replace(work, name=saved.name, version=saved.version, saved_as=_state(work))


def _state(work: Work) -> str:
    return work.scenario.digest()


def opened_saved(version: str) -> tuple[Work, View, dict[str, Any] | None, str]:
    """The work, its view, its fit as a job would give it, and anything to tell the user."""
    saved, kept = default_store().scenario(version)
    scenario, view = kept.scenario, View()
    with suppress(SeirError):  # a view is a convenience; the scenario opens without it
        view = View.parse(kept.view)
    work = Work(
        f"{OWN}{version}",
        scenario,
        origin=scenario,
        name=saved.name,
        version=version,
        grew_from=kept.preset,
    )
    work = dataclasses.replace(work, saved_as=_state(work))
    result = None
    if kept.result and scenario.fit:
        fitted = Fitted(scenario=scenario, result=kept.result)
        work = dataclasses.replace(work, fitted=fingerprint(scenario), doubt=doubt(fitted))
        found = fitted.model_dump(mode="json")
        result = {"kind": "fit", "preset": work.preset, "serial": version, "found": found}
        result |= {
            "basis": fingerprint(scenario),
            "choices": view.choices().model_dump(mode="json"),
        }
    newer = _("This link is to an earlier version; Saved has a newer one.")
    return work, view, result, newer if saved.latest != version else ""


def started_on(data: Dataset, model: str = USUAL_MODEL) -> tuple[Work, View]:
    """Work on a user's counts, with the view of a fit that finds the periods of contact."""
    scenario = first_scenario(data, model)
    name = f"{data.name}, {_(scenario.definition.declaration.title)}"[:200]
    work = Work(f"{OWN}{uuid.uuid4().hex}", scenario, origin=scenario, name=name, autofit=True)
    series = (scenario.scored[0].output,)
    chart = "new" if series == ("cases",) else "active"
    return work, View(tab="fit", chart=chart, series=series, periods=contact_parameter(scenario))


def save_form(work: Work, revision: str) -> list[Node]:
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
