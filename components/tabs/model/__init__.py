"""The Model tab: equations and flows, stability, and the Lyapunov function."""

import numpy as np
from dash import html

from seirlab.components.figures.diagram import diagram_figure
from seirlab.components.figures.stability import lyapunov_figure
from seirlab.components.tabs.model import editor, groups
from seirlab.components.tabs.model.stability import stability_numbers, stability_report
from seirlab.components.tabs.tab import File, Pane, Tab, chosen_day, day_control, of_plain_model
from seirlab.components.widgets.controls import segments
from seirlab.components.widgets.elements import Node, card, table
from seirlab.components.widgets.equations import equation, equations
from seirlab.data.model_files import to_toml
from seirlab.data.spreadsheets import file_name
from seirlab.models.analysis.stability import analyse_stability, lyapunov_along
from seirlab.models.observations.dataset import Date
from seirlab.models.scenario.remodelling import model_as_set
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.spec.model import Model
from seirlab.models.spec.notation import as_text
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import N_, _, sentences
from seirlab.workflows.options import Options, pick
from seirlab.workflows.workspace import Workspace


class ModelState(Options):
    """The Model tab's fields of the view."""

    aspect: str = "structure"
    on: Date | None = None  # the day whose rates the stability analysis uses
    setting: str = "all"  # whose contacts the groups' heat map shows


def _aspects(model: Model) -> dict[str, str]:
    aspects = {"structure": _("Equations and flows"), "stability": _("R₀ and stability")}
    aspects |= {"lyapunov": _("Lyapunov function")} if model.lyapunov else {}
    return aspects | {"groups": _("Groups"), "edit": _("Edit")}


def controls(work: Workspace, state: ModelState) -> list[Node]:
    """The switch between the model's aspects, then the chosen one's controls."""
    aspects = _aspects(work.scenario.definition)
    aspect = pick(state.aspect, aspects)
    day = day_control(work, state.on) if aspect == "stability" else []
    tools = editor.controls(work) if aspect == "edit" else []
    tools += groups.controls(work, state.setting) if aspect == "groups" else []
    return [segments("aspect", _("Aspect"), aspects, aspect), *day, *tools]


def draw(work: Workspace, state: ModelState) -> Pane:
    """The chosen aspect: equations, stability, the Lyapunov function, the groups or the editor."""
    aspect = pick(state.aspect, _aspects(work.scenario.definition))
    if aspect == "groups":
        return groups.draw(work, state.setting)
    if aspect == "edit":
        return editor.draw(work)
    return of_plain_model(work, _analysis(work, state, aspect))


def _analysis(work: Workspace, state: ModelState, aspect: str) -> Pane:
    if aspect == "structure":
        return _structure(work.scenario)
    if aspect == "lyapunov":
        return _lyapunov(work)
    run, day = solve_quickly(work.scenario), chosen_day(work, state.on)
    run = run.expanded or run  # the sub-stages bear on the eigenvalues
    stability = analyse_stability(run, day)
    report = stability_report(stability, work.scenario, day)
    return Pane("stability", details=report, numbers=stability_numbers(stability, run.plan.model))


def _shapes(model: Model) -> str:
    text = _(
        "{name} is the sum of {count} sub-stages, so the stay in it has an Erlang distribution "
        "with the mean that is shown here."
    )
    return sentences(text.format(name=name, count=count) for name, count in model.stages.items())


def _structure(scenario: Scenario) -> Pane:
    model, daily = scenario.definition, scenario.method == "daily"
    declared = model.declaration
    timing = _("Δ means the change from one day to the next.") if daily else _("Time is in days.")
    corrections = html.Ul([html.Li(_(text)) for text in declared.corrections])
    about = [
        html.H3(_(declared.title)),
        html.P(_(declared.summary)),
        html.H3(_("Source")),
        html.P(_(declared.source)),
        html.H3(_("Corrections to the printed equations")),
        corrections if declared.corrections else html.P(_("None.")),
    ]
    symbols = table(
        [_("Symbol"), _("Name"), _("Unit"), _("Meaning")],
        (
            [parameter.symbol, html.Code(name), _(parameter.unit), _(parameter.help)]
            for name, parameter in model.parameters.items()
        ),
        "prose",
    )
    cards = [
        card(_("Equations"), equations(model, daily), html.P(sentences([timing, _shapes(model)]))),
        html.Section(about),
        card(_("Parameters"), symbols, className="wide"),
    ]
    flows = [
        [name, flow.source, flow.target, as_text(model, model.rates[name])]
        for name, flow in declared.flows.items()
    ]
    return Pane(
        "flows",
        diagram_figure(model),
        details=html.Div(cards, className="cards"),
        size="short",
        numbers=[["flow", "from", "to", "rate"], *flows],
    )


def _lyapunov(work: Workspace) -> Pane:
    scenario, model = work.scenario, work.scenario.definition
    assert model.lyapunov is not None and model.declaration.lyapunov is not None
    value, slope = lyapunov_along(solve_quickly(scenario))
    rising = np.flatnonzero(slope > 0)
    if not np.isfinite(value).all():
        verdict = _("V is not defined where a compartment has no way out.")
    elif len(rising):
        verdict = _("V rises on {count} of the run's days, the last being {date}.").format(
            count=len(rising), date=fmt.date(scenario.date(rising[-1]))
        )
    else:
        verdict = _("V never rises on a day of this run.")
    return Pane(
        "lyapunov",
        lyapunov_figure(scenario, value, slope, f"{work.preset} lyapunov"),
        [verdict, _(model.declaration.lyapunov.note)],
        html.Div(equation(model, "V", model.lyapunov), className="equations"),
    )


def _model_file(work: Workspace, _state: ModelState) -> File:
    model = model_as_set(work.scenario)
    return f"{file_name(model.declaration.title)}.toml", to_toml(model).encode()


TAB = Tab(N_("Model"), ModelState, controls, draw, files={"model": _model_file})
