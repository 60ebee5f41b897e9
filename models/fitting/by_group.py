"""A fit to counts by group: their total as in any fit, and then each group's share of it.

The likelihood of the counts is that of their total times that of its split. The split has as many
free numbers as there are groups less one, so its best fit matches each group's share exactly.
"""

from collections.abc import Callable, Iterator

import numpy as np

from seirlab.models.analysis.grouping import with_groups
from seirlab.models.fitting.points import Points, window_points
from seirlab.models.fitting.reporting import share_parameter
from seirlab.models.fitting.result import Diagnostic, Fitted, translated
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _, commas, listed
from seirlab.models.support.value import Array

_ROUNDS, _STEPS = 4, 60  # of fitting the total, and of matching the shares after each
_CLOSE, _SETTLED = 0.002, 0.03  # in the log of a share: to stop matching, and to stop fitting
_WIDEST = 1e4  # ratio between two groups' values


def _points(scenario: Scenario) -> list[Points]:
    groups, settings = scenario.groups, scenario.fit
    assert settings is not None
    if groups is None:
        raise InputError(_("A fit by group needs a scenario with groups."))
    if lacking := [name for name in groups.names if name not in groups.counts]:
        text = _("A fit by group needs counts for every group. There are none for: {names}.")
        raise InputError(text.format(names=listed(lacking)))
    own = (
        scenario.model_copy(update={"data": groups.counts[n], "backlogs": ()}) for n in groups.names
    )
    found = [window_points(each, settings.targets[0], new=True) for each in own]
    last = max(int(points.end.max(initial=0)) for points in found) - settings.held_out
    return [points.where(points.end <= last) for points in found]


def _varied(scenario: Scenario, output: str) -> str | None:
    """The parameter that differs between groups, or `None` for their susceptibility."""
    model = scenario.definition
    if model.outputs[output].series in ("confirmed", "active"):
        return None
    if (name := share_parameter(model, output)) is None:
        text = _("This model cannot fit '{name}' by group. Fit cases or admissions.")
        raise InputError(text.format(name=model.output_label(output)))
    return name


def _values(scenario: Scenario, varied: str | None) -> Array:
    assert scenario.groups is not None
    own = scenario.groups.factors.get(varied) if varied else scenario.groups.susceptibility
    return np.array(own or np.ones(len(scenario.groups.names)))


def _mismatch(scenario: Scenario, points: list[Points]) -> Array:
    """The log of each group's observed share over its share in the model."""
    days = max(int(each.end.max(initial=0)) for each in points)
    run = solve_quickly(scenario.replace(days=max(days, scenario.days)))
    made = [
        each.of(run.group(index).output(each.output)).sum() for index, each in enumerate(points)
    ]
    seen = np.array([each.counts.sum() for each in points]) + 0.5  # a group may have no case
    return np.asarray(np.log(seen / seen.sum() * (sum(made) + 1e-12) / np.add(made, 1e-12)))


def _matched(scenario: Scenario, points: list[Points], varied: str | None) -> Scenario:
    groups = scenario.groups
    assert groups is not None
    for _step in range(_STEPS):
        if np.abs(off := _mismatch(scenario, points)).max() < _CLOSE:
            break
        # A susceptible group also infects itself more, so a full step would overshoot.
        values = _values(scenario, varied) * np.exp(np.clip(off, -2, 2) * (1 if varied else 0.5))
        values = np.maximum(values, values.max() / _WIDEST)
        own = (values / (values @ groups.shares)).tolist()
        change = {"factors": {**groups.factors, varied: own}} if varied else {"susceptibility": own}
        scenario = with_groups(scenario, groups.replace(**change))
    return scenario


@translated
def _notes(scenario: Scenario, varied: str | None) -> Iterator[Diagnostic]:
    assert scenario.groups is not None
    if (off := np.abs(_mismatch(scenario, _points(scenario))).max()) > 3 * _SETTLED:
        text = _(
            "The fit could not match each group's share of the counts. One group is off by {share}."
        )
        yield Diagnostic(kind="poor-fit", text=text.format(share=fmt.percent(np.expm1(off))))
    pairs = zip(scenario.groups.names, _values(scenario, varied), strict=True)
    text = _(
        "To match each group's share of the counts, the average of '{what}' was multiplied by: "
        "{values}. The same counts could come from differences in testing or in contacts, and the "
        "intervals treat these factors as exact."
    )
    what = _(scenario.definition.parameters[varied].label) if varied else _("susceptibility")
    values = commas(f"{name}: {fmt.number(value, 2)}" for name, value in pairs)
    yield Diagnostic(kind="explanation", text=text.format(what=what, values=values))


def fit_by_group(scenario: Scenario, fit_total: Callable[[Scenario], Fitted]) -> Fitted:
    """Fits the total and matches the shares in turn, until neither upsets the other."""
    points = _points(scenario)
    varied = _varied(scenario, points[0].output)
    fitted = fit_total(_matched(scenario, points, varied))
    for _round in range(_ROUNDS):
        points = _points(fitted.scenario)  # a fit may move the start
        if np.abs(_mismatch(fitted.scenario, points)).max() < _SETTLED:
            break
        matched = _matched(fitted.scenario, points, varied)
        fitted = fit_total(scenario.replace(groups=matched.groups))
    warnings = (*fitted.result.warnings, *_notes(fitted.scenario, varied))
    return fitted.replace(result=fitted.result.replace(warnings=warnings))
