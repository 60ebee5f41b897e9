"""Many plausible versions of a scenario: from a fit's draws, and from assumed ranges."""

import numpy as np

from seirlab.models.analysis.summary import present_day
from seirlab.models.fitting.result import Fitted
from seirlab.models.scenario.measures import Measure, measure_knob
from seirlab.models.scenario.plan import Plan, plan_for
from seirlab.models.scenario.scenario import Change, Scenario
from seirlab.models.support.value import Array

RUNS = 400
_UNFORESEEN = "unforeseen"


def posterior_values(plan: Plan, fitted: Fitted | None) -> Array | None:
    """A row of the plan's values for each draw; `None` if the fit is not about this scenario.

    A value that has been moved since the fit keeps the fit's relative uncertainty.
    """
    if fitted is None or not fitted.result.draws:
        return None
    own, theirs, estimates = plan.scenario, fitted.scenario, fitted.result.estimates
    alike = own.has_model_of(theirs) and (own.start, own.data) == (theirs.start, theirs.data)
    if not alike or any(each.knob not in plan.slot for each in estimates):
        return None
    # A knob that changes midway has several values, and the draw reaches them all.
    column = {each.knob: index for index, each in enumerate(estimates)}
    slots = [slot for slot, knob in enumerate(plan.knobs) if knob.name in column]
    columns = [column[plan.knobs[slot].name] for slot in slots]
    best = np.array([estimates[index].value for index in columns])
    draws, now = np.array(fitted.result.draws)[:, columns], plan.values[slots]
    scales = (best > 0) & np.array([plan.knobs[slot].sets_size for slot in slots])
    moved = np.where(scales, draws * now / np.where(scales, best, 1), draws + now - best)
    values = np.tile(plan.values, (len(draws), 1))
    values[:, slots] = np.clip(moved, *np.transpose([plan.knobs[slot].limits for slot in slots]))
    return values


def plausible_values(
    scenario: Scenario, fitted: Fitted | None, spread: float, since: int
) -> tuple[Plan, Array, bool]:
    """A plan, `RUNS` rows of its values, and whether a fit's draws are among them.

    A fit cannot say how transmission will change or how well a measure will work, so those are
    assumed to lie within a factor of 1 + `spread`, 95 times in 100. So is whatever a fit to
    another series than cases would estimate, such as severity, unless this fit did. None of that
    touches the days before `since`, which the counts pin down.
    """
    has_draws = posterior_values(plan_for(scenario), fitted) is not None
    estimated = {e.knob for e in fitted.result.estimates} if fitted and has_draws else set()
    unestimated = _unestimated(scenario, estimated)
    in_force = {name: knob.value for name, knob in scenario.knobs().items()}
    in_force |= {c.knob: c.value for c in scenario.changes if c.day <= since}
    marks = [
        Change(day=since, knob=n, value=in_force[n])
        for names in unestimated
        for n in names
        if since
    ]
    changes = sorted([*scenario.changes, *marks], key=lambda change: change.day)
    unforeseen = Measure(
        key=_UNFORESEEN, kind="own", start=scenario.date(since), strength=1, effect=0
    )
    plan = plan_for(
        scenario.replace(measures=(*scenario.measures, unforeseen), changes=tuple(changes))
    )
    draws = posterior_values(plan, fitted)
    values = np.resize(plan.values if draws is None else draws, (RUNS, len(plan.values)))
    random = np.random.default_rng([scenario.seed, 4])

    def factors() -> Array:
        half = random.standard_normal(RUNS // 2)
        return np.asarray((1 + spread) ** (np.concatenate([half, -half]) / 1.96))

    values[:, plan.slot[measure_knob(_UNFORESEEN, "effect")]] = 1 - factors()
    first_days = [0] * len(plan.slot) + [change.day for change in changes]  # of each value
    for names in unestimated:
        slots = [i for i, k in enumerate(plan.knobs) if k.name in names and first_days[i] >= since]
        values[:, slots] *= factors()[:, None]
    for measure in scenario.measures:
        if not scenario.data or scenario.day(measure.start) >= min(since, present_day(scenario)):
            slot = plan.slot[measure_knob(measure.key, "effect")]
            values[:, slot] = np.minimum(values[:, slot] * factors(), 1)
    return plan, values, has_draws


def _unestimated(scenario: Scenario, estimated: set[str]) -> list[list[str]]:
    """The knobs of each parameter of severity or recovery that was not estimated."""
    knobs, found = scenario.knobs().values(), []
    for name, declared in scenario.plain_model.parameters.items():
        names = [knob.name for knob in knobs if knob.owner == name and knob.sets_size]
        if declared.fit_with not in (None, "cases") and not declared.constant:
            found += [] if estimated & set(names) else [names]
    return found
