"""The Curves tab's table of errors by day."""

import numpy as np
from dash import html

from seirlab.components.figures.curves import compared_outputs
from seirlab.components.tabs.tab import Pane
from seirlab.components.widgets.elements import Node, table
from seirlab.models.analysis.agreement import observed, relative_error, scores
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _


def score_notes(run: Trajectory) -> list[str]:
    """A sentence for each counted output on how near the run comes."""
    notes = [
        _("{series}, {dates}: mean error {error}, bias {bias}, RMSE {rmse}, R² {r2}.").format(
            series=run.plan.model.output_label(score.output),
            dates=fmt.date_range(score.first, score.last),
            error=fmt.percent(score.mean_error),
            bias=fmt.percent(score.bias, signed=True),
            rmse=fmt.people(score.rmse),
            r2=fmt.number(score.r_squared, 4),
        )
        for score in scores(run)
    ]
    errors = [score.new_error for score in scores(run) if score.new_error is not None]
    if errors and run.plan.scenario.has_user_counts:
        text = _("On new counts the fit is {error} off. Running totals make any fit look close.")
        notes.append(text.format(error=fmt.percent(max(errors))))
    return notes


def error_table(run: Trajectory, until: int | None) -> Pane:
    """The counts against the run by day, up to day `until` if that is given."""
    scenario = run.plan.scenario
    names = [target.output for target in scenario.scored]
    names = [n for n in compared_outputs(scenario) if n in (*names, "cases", "deaths")]
    names = names or compared_outputs(scenario)
    head: list[Node] = [_("Date")]
    columns, numbers_head = [], ["date"]
    for name in names:
        actual, model = observed(scenario, name), run.output(name)
        assert actual is not None
        columns += [actual, model, model - actual, relative_error(model, actual)]
        label = html.Span(run.plan.model.output_label(name), className="over")
        head += [[label, _("Actual")], _("Model"), _("Difference"), _("Error")]
        numbers_head += [f"{name}_{part}" for part in ("actual", "model", "difference", "error")]
    matrix = np.array(columns).T[: None if until is None else until + 1]
    styles = [(fmt.whole, False), (fmt.whole, False), (fmt.whole, True), (fmt.percent, True)]
    rows, numbers = [], []
    for day in np.flatnonzero(np.isfinite(matrix[:, ::4]).any(axis=1)):
        cells = matrix[day].tolist()
        written = (styles[i % 4][0](cell, styles[i % 4][1]) for i, cell in enumerate(cells))
        rows.append([fmt.date(scenario.date(day)), *written])
        numbers.append([scenario.date(day), *(c if np.isfinite(c) else None for c in cells)])
    details = table(head, rows, "long in-fours")
    return Pane("errors", None, score_notes(run), details, numbers=[numbers_head, *numbers])
