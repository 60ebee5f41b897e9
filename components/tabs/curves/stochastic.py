"""The Curves tab's chart of stochastic runs."""

import numpy as np

from seirlab.components.figures.curves import Drawing
from seirlab.components.figures.stochastic import stochastic_figure
from seirlab.components.tabs.curves.state import CurvesState
from seirlab.components.tabs.tab import Pane
from seirlab.components.widgets.controls import log_switch, select
from seirlab.components.widgets.elements import Node, action, button, lead, sets_view
from seirlab.models.analysis.extinction import is_under_way
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.solvers.stochastic.runs import StochasticRuns, run_stochastic
from seirlab.models.solvers.stochastic.starts import one_case
from seirlab.models.starting.rules import start_rule
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, with_reason
from seirlab.workflows.curves import curve, curve_labels
from seirlab.workflows.options import pick
from seirlab.workflows.simulate.summary import dying_out, how_made
from seirlab.workflows.workspace import Workspace

_USUAL_RUNS = (50, 200, 1000, 5000)


def _shown(work: Workspace, state: CurvesState) -> str:
    model = work.scenario.definition
    usual = next(iter(start_rule(model).beds), "active")
    return pick(state.curve, curve_labels(work.scenario), usual)


def controls(work: Workspace, state: CurvesState) -> list[Node]:
    """The curve to show and the number of runs."""
    numbers = {str(count): fmt.whole(count) for count in sorted({*_USUAL_RUNS, state.runs})}
    return [
        select("curve", _("Curve"), curve_labels(work.scenario), _shown(work, state), 140),
        select("runs", _("Runs"), numbers, str(state.runs), 76),
        log_switch(state.log),
    ]


def _spread(runs: StochasticRuns, name: str) -> str:
    if not runs.plan.scenario.days:
        return ""
    lower, upper = np.quantile(np.nanmax(curve(runs.paths, name), axis=1), [0.025, 0.975])
    text = _("By chance alone, this curve's highest value is {lower} to {upper} in 95% of runs.")
    # Three digits would often show the two ends as one number.
    style = fmt.whole if upper - lower < upper / 20 else fmt.people
    return text.format(lower=style(lower), upper=style(upper))


def draw(work: Workspace, state: CurvesState) -> Pane:
    """The runs and their bands, with how often the outbreak dies out."""
    scenario, name = work.scenario, _shown(work, state)
    runs = run_stochastic(scenario.replace(seed=scenario.seed + state.redraws), state.runs)
    revision = f"{work.preset} chance {name} {state.log}"
    drawing = Drawing(solve_quickly(scenario), None, work.day, state.log, revision)
    words: list[Node] = [dying_out(runs)]
    if is_under_way(runs.plan):
        words += [" ", _spread(runs, name)]
    buttons = [button(_("New draws"), **sets_view(redraws=state.redraws + 1))]
    if values := one_case(scenario):
        buttons.append(button(_("Start from one case"), **action("set", values=values)))
    scope = with_reason(
        _("The bands show chance alone. Uncertain rates and superspreading would make them wider."),
        _("Each band holds the middle runs of each day, including the runs that died out."),
    )
    figure = stochastic_figure(drawing, runs, name)
    return Pane("chance", figure, [scope, *how_made(runs)], lead=lead(words, *buttons))
