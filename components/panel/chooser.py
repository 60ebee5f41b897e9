"""The top of the panel: which study and preset, or which model for a user's own counts."""

from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import html

from seirlab.components.widgets.elements import Node, action, menu, tool_button
from seirlab.data.disease_library import diseases
from seirlab.data.presets import find_preset, studies
from seirlab.models.spec.disease import Disease
from seirlab.models.starting.rules import population_of, start_rule
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import SeirError
from seirlab.models.support.text import _, sentences
from seirlab.workflows.diseases import disease_caveat
from seirlab.workflows.editor.choices import model_choices
from seirlab.workflows.workspace import Workspace, fingerprint


def _select(name: str, label: str, options: dict[str, str], value: str) -> Node:
    data: Any = [{"value": key, "label": text} for key, text in options.items()]
    field: dict[str, Any] = {"allowDeselect": False, "size": "sm", "maxDropdownHeight": 320}
    return dmc.Select(id={"open": name}, label=label, data=data, value=value, **field)


def _preset(work: Workspace, titles: dict[str, str], reset: Node) -> list[Node]:
    name = work.preset.split("/")[0]
    study, preset = find_preset(work.preset)
    presets = {f"{name}/{key}": _(item.title) for key, item in study.presets.items()}
    charts = [
        dmc.MenuItem(_(chart.title), **action("chart", study=name, chart=index))
        for index, chart in enumerate(study.charts)
    ]
    buttons = [menu(_("Charts from the paper"), "chart", charts) if charts else None, reset]
    return [
        _select("study", _("Study"), titles, name),
        _select("preset", _("Preset"), presets, work.preset),
        html.P(_(preset.note), className="preset-note"),
        html.Div(buttons, className="chooser-buttons"),
    ]


def _note(work: Workspace) -> str:
    if work.scenario.declaration and (work.grew_from or fingerprint(work.scenario) != work.fitted):
        return _(
            "A custom model, “{title}”. Values that were fitted before an edit need a new fit. "
            "Save to keep the model."
        ).format(title=work.scenario.declaration.title)
    with suppress(SeirError):
        study, preset = find_preset(work.grew_from)
        return _("Saved from “{study}, {preset}”. That preset's note: {note}").format(
            study=_(study.title), preset=_(preset.title), note=_(preset.note)
        )
    if work.scenario.data is None:
        return ""
    text = start_rule(work.scenario.definition).assumptions
    population = fmt.whole(population_of(work.scenario))
    text, disease = (
        text.format(date=fmt.date(work.scenario.start), population=population),
        work.scenario.disease,
    )
    mixing = (
        _("Here, groups take the place of even mixing: people meet as the contact matrix says.")
        if work.scenario.groups
        else ""
    )
    return sentences([text, mixing, disease_caveat(disease) if disease else ""])


def _disease_menu(disease: Disease | None) -> Node:
    options = {"none": _("Not chosen")} | {name: each.label for name, each in diseases().items()}
    options |= {disease.name: disease.label} if disease else {}
    return _select("disease", _("Disease"), options, disease.name if disease else "none")


def chooser(work: Workspace) -> list[Node]:
    """The menus of study and preset or model, with a note on what the work is."""
    titles = {key: _(item.title) for key, item in studies().items()}
    reset = tool_button(_("Reset all"), "reset", **action("reset"))
    if work.is_preset:
        return _preset(work, titles, reset)
    counted = work.scenario.data is not None
    models = model_choices(work.scenario) if counted else {}
    return [
        _select("study", _("Study"), {"own": _("Your own work"), **titles}, "own"),
        _disease_menu(work.scenario.disease) if work.scenario.has_user_counts else None,
        _select("model", _("Model to fit"), models, work.scenario.model) if counted else None,
        html.P(_note(work), className="preset-note"),
        html.Div(reset, className="chooser-buttons"),
    ]
