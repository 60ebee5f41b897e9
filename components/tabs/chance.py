"""The Chance chart of the Curves tab."""

import json

import numpy as np

from seirlab.components.chance_words import dying_out, how_made
from seirlab.components.figures.chance import stochastic_figure
from seirlab.components.figures.curves import Drawing
from seirlab.components.labels import curve, curve_labels
from seirlab.components.tabs.pane import Pane
from seirlab.components.view import View, pick
from seirlab.components.widgets import Node, action, button, lead, select, sets_view, switch
from seirlab.components.work import Workspace
from seirlab.models.analysis.extinction import is_under_way
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.solvers.stochastic.runs import StochasticRuns, run_stochastic
from seirlab.models.solvers.stochastic.starts import one_case
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _

_USUAL_RUNS = (50, 200, 1000, 5000)


def _shown(work: Workspace, view: View) -> str:
    model = work.scenario.definition
    usual = "hospitalized" if model.starts_from_occupancy else "active"
    return pick(view.curve, curve_labels(model), usual)


def controls(work: Workspace, view: View) -> list[Node]:
    numbers = {str(count): fmt.whole(count) for count in sorted({*_USUAL_RUNS, view.runs})}
    return [
        select(
            "curve", _("Curve"), curve_labels(work.scenario.definition), _shown(work, view), 140
        ),
        select("runs", _("Runs"), numbers, str(view.runs), 76),
        switch("log", _("Log scale"), view.log),
    ]


def _spread(runs: StochasticRuns, name: str) -> str:
    if not runs.plan.scenario.days:
        return ""
    lower, upper = np.quantile(np.nanmax(curve(runs.paths, name), axis=1), [0.025, 0.975])
    text = _("By chance alone, this curve's highest value is {lower} to {upper} in 95% of runs.")
    # Three digits would often show the two ends as one number.
    style = fmt.whole if upper - lower < upper / 20 else fmt.people
    return text.format(lower=style(lower), upper=style(upper))


def draw(work: Workspace, view: View) -> Pane:
    scenario, name = work.scenario, _shown(work, view)
    runs = run_stochastic(scenario.replace(seed=scenario.seed + view.redraws), view.runs)
    revision = f"{work.preset} chance {name} {view.log}"
    drawing = Drawing(solve_quickly(scenario), None, work.day, view.log, revision)
    words: list[Node] = [dying_out(runs)]
    if is_under_way(runs.plan):
        words += [" ", _spread(runs, name)]
    buttons = [button(_("New draws"), **sets_view(redraws=view.redraws + 1))]
    if values := one_case(scenario):
        buttons.append(button(_("Start from one case"), **action("set", values=json.dumps(values))))
    scope = _(
        "The bands hold each day's middle runs, those that died out included. They show chance "
        "alone: doubt about the rates, and superspreading, would widen them."
    )
    figure = stochastic_figure(drawing, runs, name)
    return Pane("chance", figure, [scope, *how_made(runs)], lead=lead(words, *buttons))
