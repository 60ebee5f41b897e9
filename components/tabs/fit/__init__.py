"""The Fit tab."""

from dash import html

from seirlab.components.figures.draws import MOST_TRACED, pairs_figure, traces_figure
from seirlab.components.figures.fit import fit_figure
from seirlab.components.figures.waves import has_overview, with_overview
from seirlab.components.tabs.fit import logistic, model_comparison
from seirlab.components.tabs.fit.logistic import totals_of
from seirlab.components.tabs.fit.settings import free_values, settings_controls, wanted_settings
from seirlab.components.tabs.fit.state import MAX_PAIRED, FitState
from seirlab.components.tabs.tab import Pane, Tab, job_outcome, part_switch
from seirlab.components.widgets.blocks import drawn
from seirlab.components.widgets.controls import log_switch, multi_select, select, switch
from seirlab.components.widgets.elements import (
    Node,
    action,
    button,
    inline_alert,
    job_button,
    lead,
    local,
)
from seirlab.models.fitting.options import fittable_outputs
from seirlab.models.fitting.result import Fitted
from seirlab.models.scenario.naming import knob_label, knob_symbol
from seirlab.models.support.text import N_, _, commas
from seirlab.workflows.fit.summary import METHODS, fit_details, verdict
from seirlab.workflows.fit.waves import wave_dates, wave_label, waves_of
from seirlab.workflows.options import pick
from seirlab.workflows.workspace import Workspace, fingerprint

_PARTS = {
    "fit": N_("Curve"),
    "traces": N_("Traces"),
    "pairs": N_("Pairs"),
    "logistic": N_("Logistic"),
    "models": N_("Model comparison"),
}
_OTHER_CURVES = {
    "logistic": (logistic.controls, logistic.draw),
    "models": (model_comparison.controls, model_comparison.draw),
}


def _paired(fitted: Fitted, state: FitState) -> list[str]:
    names = [estimate.knob for estimate in fitted.result.estimates]
    return [name for name in state.pair if name in names] or names[:4]


def controls(work: Workspace, state: FitState) -> list[Node]:
    """The switch between the tab's parts, then the chosen part's controls."""
    scenario, part = work.scenario, pick(state.part, _PARTS)
    items = [part_switch("part", _("Part"), _PARTS, part)]
    if not fittable_outputs(scenario):
        return items
    if part in _OTHER_CURVES:
        return items + (_OTHER_CURVES[part][0](work, state) if totals_of(scenario) else [])
    methods = {name: _(label) for name, label in METHODS.items()}
    items += [
        select("method", _("Method"), methods, state.method, 165),
        job_button(_("Fit"), "fit"),
    ]
    fitted, _status = job_outcome(work, Fitted)
    if part == "pairs" and fitted:
        knobs = (fitted.scenario.knob(estimate.knob) for estimate in fitted.result.estimates)
        names = {knob.name: knob_symbol(scenario.definition, knob) for knob in knobs}
        items.append(multi_select("pair", _("Show"), names, _paired(fitted, state), MAX_PAIRED))
    if part != "fit":
        return items
    items += [
        switch("settings", _("Settings"), state.settings),
        log_switch(state.log),
    ]
    return items + (settings_controls(scenario, state) if state.settings else [])


def draw(work: Workspace, state: FitState) -> Pane:
    """The chosen part, or what the counts lack for it."""
    part = pick(state.part, _PARTS)
    if not fittable_outputs(work.scenario):
        return Pane.saying(
            "fit", _("This scenario has no counts to fit. Choose a preset with data.")
        )
    if part in _OTHER_CURVES and not totals_of(work.scenario):
        return Pane.saying(part, _("This needs a cumulative series, such as confirmed cases."))
    if part in _OTHER_CURVES:
        return _OTHER_CURVES[part][1](work, state)
    fitted, status = job_outcome(work, Fitted)
    if part == "fit":
        return _curve(work, state, fitted, status)
    return (_traces if part == "traces" else _pairs)(work, state, fitted, status)


def _wave_menu(work: Workspace) -> list[Node]:
    if len(waves := waves_of(work.scenario)) < 2:
        return []
    options = [(wave_dates(wave), wave_label(wave.first, wave.last)) for wave in reversed(waves)]
    label, sent = _("Other waves"), {"action": "wave"}
    shown = {"icon": "chart", "text": label, "label": label, "value": "", "options": options}
    return [local("IconMenu", **shown, action=sent, field="dates")]


def _lead(work: Workspace, state: FitState, fitted: Fitted, status: list[Node]) -> Node:
    if work.result.get("options") != state.options().model_dump(mode="json"):
        status = [
            html.Strong(_("The settings have changed since this fit. Press Fit to update it."))
        ]
    in_use = fingerprint(work.scenario) == fingerprint(fitted.scenario)
    buttons = [] if in_use else [button(_("Use these values"), primary=True, **action("use_fit"))]
    buttons += [button(_("Undo"), **action("undo"))] if work.can_undo else []
    buttons += _wave_menu(work)
    said = verdict(fitted)
    return lead([said.text, " ", html.Strong(said.caution), " ", *status], *buttons)


def _curve(work: Workspace, state: FitState, fitted: Fitted | None, status: list[Node]) -> Pane:
    scenario = work.scenario
    settings, problem = wanted_settings(scenario, state)
    status = [inline_alert(problem)] if problem else status
    details = [*map(drawn, fit_details(fitted))] if fitted else []
    if state.settings:
        details.insert(0, html.Div(free_values(scenario, state, settings), className="cards"))
    if fitted and not problem:
        words = _lead(work, state, fitted, status)
    else:
        names = dict.fromkeys(
            knob_symbol(scenario.definition, scenario.knob(free.knob)).split()[0]
            for free in settings.free
        )
        if scenario.has_user_counts:
            names = dict.fromkeys([_("the model's values")])
        intro = _("Press Fit to estimate {names} from the counts in the shaded window.")
        words = lead([intro.format(names=commas(names)), " ", *status], *_wave_menu(work))
    notes = [_("Drag across the chart to choose the window.")]
    if overview := has_overview(scenario):
        notes = [
            _("To fit other dates, click a wave in the strip of all counts, or drag across it.")
        ]
    if fitted and fitted.result.draws:
        notes.append(
            _(
                "After the window, the bands are not a forecast: they hold only if the rates stay "
                "the same."
            )
        )
    serial = work.result and work.result.get("serial")
    key = f"{work.preset} fit {state.log} {settings.targets} {serial}"
    figure = fit_figure(scenario, settings, fitted, state.log, key)
    figure = with_overview(figure, scenario) if overview else figure
    crowded = len(settings.targets) + 2 * overview > 2
    return Pane("fit", figure, notes, details, "tall" if crowded else "full", lead=words)


def _traces(work: Workspace, state: FitState, fitted: Fitted | None, status: list[Node]) -> Pane:
    if not (fitted and fitted.result.traces):
        return Pane.saying(
            "traces", _("To see traces, choose MCMC as the method and press Fit."), *status
        )
    scenario, result = fitted.scenario, fitted.result
    labels = [knob_label(scenario.definition, scenario.knob(e.knob)) for e in result.estimates]
    note = _(
        "Chains that have converged overlap and show no trend. The chart has the kept steps of up "
        "to four chains, for up to {count} values: those that mix worst."
    ).format(count=MOST_TRACED)
    figure = traces_figure(result, labels, str(work.result.get("serial")))
    return Pane(
        "traces",
        figure,
        [note],
        [*map(drawn, fit_details(fitted))],
        lead=_lead(work, state, fitted, status),
    )


def _pairs(work: Workspace, state: FitState, fitted: Fitted | None, status: list[Node]) -> Pane:
    if not (fitted and fitted.result.draws):
        return Pane.saying("draws", _("The pairs plot needs a fit with intervals."), *status)
    scenario, result = fitted.scenario, fitted.result
    names = [estimate.knob for estimate in result.estimates]
    symbols = {
        names.index(name): knob_symbol(scenario.definition, scenario.knob(name))
        for name in _paired(fitted, state)
    }
    note = _(
        "Each point is a set of values that fits. A thin streak means that one value can make up "
        "for the other."
    )
    return Pane(
        "draws",
        pairs_figure(result, symbols, f"{work.result.get('serial')} {symbols}"),
        [note],
        size="tall",
        numbers=[list(names), *map(list, result.draws)],
        lead=_lead(work, state, fitted, status),
    )


TAB = Tab(N_("Fit"), FitState, controls, draw, [("models", {"part": "models"}), ("fit", {})])
