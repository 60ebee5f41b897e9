"""The Phase portrait tab."""

from typing import Literal

from seirlab.components.figures.phase import criterion_figure, portrait_figure
from seirlab.components.tabs.tab import Pane, Tab, chosen_day, day_control, of_plain_model
from seirlab.components.widgets.controls import segments, select, switch
from seirlab.components.widgets.elements import Node
from seirlab.models.analysis.phase_plane import Portrait, portrait
from seirlab.models.analysis.stability import criterion_at
from seirlab.models.observations.dataset import Date
from seirlab.models.scenario.naming import state_label
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.solvers.solve import solve
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.spec.model import Model, spreaders
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import N_, _, commas
from seirlab.workflows.options import Options, pick
from seirlab.workflows.workspace import Workspace

_SMOOTH_POINTS = 400


class PhaseState(Options):
    """The Phase portrait tab's fields of the view."""

    plane: Literal["portrait", "criterion"] = "portrait"
    x: str = ""
    y: str = ""
    log_y: bool = False
    balance: bool = True  # whether the other infected are held in balance, or fixed
    on: Date | None = None  # the day whose rates are used


def _axes(model: Model, state: PhaseState) -> tuple[str, str]:
    x = pick(state.x, model.compartments, model.susceptible)
    others = [name for name in model.compartments if name != x]
    usual = next((name for name in others if model.role(name) == "infectious"), None)
    return x, pick(state.y, others, usual)


def _can_balance(model: Model, x: str, y: str) -> bool:
    carriers = set(spreaders(model))
    return bool(carriers & {x, y} and carriers - {x, y})


def controls(work: Workspace, state: PhaseState) -> list[Node]:
    """The plane, its two compartments and the day whose rates are used."""
    model = work.scenario.definition
    items: list[Node] = []
    if criterion := model.declaration.criterion:
        planes = {"portrait": _("Portrait"), "criterion": _(criterion.title)}
        items.append(segments("plane", _("Chart"), planes, state.plane))
        if state.plane == "criterion":
            return [*items, *day_control(work, state.on)]
    x, y = _axes(model, state)
    names = {name: state_label(model, name) for name in model.compartments}
    items += [
        select("x", _("Across"), names, x, 130),
        select("y", _("Up"), {name: label for name, label in names.items() if name != x}, y, 150),
        *day_control(work, state.on),
        switch("log_y", _("Log scale"), state.log_y),
    ]
    if _can_balance(model, x, y):
        items.append(switch("balance", _("Other infected in balance"), state.balance))
    return items


def draw(work: Workspace, state: PhaseState) -> Pane:
    """The phase portrait, or the model's criterion if that is chosen."""
    return of_plain_model(work, _plane(work, state))


def _plane(work: Workspace, state: PhaseState) -> Pane:
    scenario, run, day = work.scenario, solve_quickly(work.scenario), chosen_day(work, state.on)
    model = run.plan.model
    if state.plane == "criterion" and (criterion := model.declaration.criterion):
        rates = run.plan.parameters_on(day)
        ratio = float(criterion_at(run, day, rates[criterion.x], rates[criterion.y]))
        verdict = _("The point of {date} meets the criterion: it is at {ratio} times the limit.")
        if not ratio < 1:
            verdict = _(
                "The point of {date} fails the criterion: it is at {ratio} times the limit."
            )
        notes = [verdict.format(date=fmt.date(scenario.date(day)), ratio=fmt.number(ratio))]
        figure = criterion_figure(run, day, f"{work.preset} criterion")
        return Pane("criterion", figure, [*notes, _(criterion.note)])
    x, y = _axes(model, state)
    found = portrait(run, x, y, day, state.log_y, state.balance)
    per_day = 1 if scenario.method == "daily" else max(_SMOOTH_POINTS // (scenario.days + 1), 1)
    fine = (solve(scenario, per_day) if per_day > 2 else run).states
    if work.day is not None:
        fine = fine[: day * (per_day if per_day > 2 else 1) + 1]
    figure = portrait_figure(found, run, fine, day, f"{work.preset} {x} {y} {state.log_y}")
    return Pane(f"phase-{x}-{y}", figure, _notes(found, run, day, state.balance))


def _notes(found: Portrait, run: Trajectory, day: int, balance: bool) -> list[str]:
    model, scenario = run.plan.model, run.plan.scenario
    when = fmt.date(scenario.date(day))
    notes = [_("Arrows, nullclines and other paths use the rates of {date}.").format(date=when)]
    if found.held:
        held = commas(f"{name} = {fmt.number(value)}" for name, value in found.held.items())
        notes.append(_("Held fixed, as on that day: {values}.").format(values=held))
    if found.balanced:
        names = commas(found.balanced)
        notes.append(_("Held in balance (inflow equals outflow): {names}.").format(names=names))
    elif balance and _can_balance(model, found.x.state, found.y.state):
        notes.append(
            _(
                "The other infected compartments cannot be held in balance, as they would grow "
                "without limit."
            )
        )
    if found.remainder:
        notes.append(_("{state} is the rest of the population.").format(state=found.remainder))
    if scenario.groups:  # their sum follows neither the arrows nor the threshold
        return notes
    if found.held or found.balanced:
        notes.append(_("The run uses the full model, so its path can cross the arrows."))
    elif not found.remainder:
        notes.append(_("Nothing is held fixed: these two depend on no other compartment."))
    if scenario.method == "daily":
        notes.append(_("The arrows are those of the continuous equations."))
    if found.threshold is not None:
        above = run.state(model.susceptible)[day] > found.threshold
        side = _("{state} is above the threshold of {value}, so infections can grow.")
        if not above:
            side = _("{state} is below the threshold of {value}, so infections fade.")
        notes.append(side.format(state=model.susceptible, value=fmt.number(found.threshold)))
    elif model.susceptible in (found.x.state, found.y.state):
        notes.append(_("With these rates there is no threshold."))
    return notes


TAB = Tab(N_("Phase portrait"), PhaseState, controls, draw)
