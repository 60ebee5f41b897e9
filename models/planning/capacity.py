"""Capacity use: whether, when and by how much demand exceeds the beds."""

from dataclasses import dataclass

import numpy as np

from seirlab.models.fitting.result import Fitted
from seirlab.models.planning.draws import plausible_values
from seirlab.models.planning.outcomes import for_each
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.support.value import Array

_LEVELS = (0.025, 0.975)


@dataclass(frozen=True, eq=False)
class CapacityUse:
    """One output against its capacity, from day `since` of the run to its end."""

    output: str
    capacity: float
    since: int
    peak: float
    peak_day: int
    first_day: int | None  # over capacity
    days_over: int
    rising: bool  # on the run's last day, so that the worst may lie beyond it
    chance: float  # the share of plausible runs that go over
    peak_interval: tuple[float, float]
    first_days: tuple[int, int] | None  # the middle 95% of those that go over
    band: Array  # [(lower, upper), day]
    from_fit: bool  # whether a fit's draws are behind these, beside the assumed ranges

    @property
    def shortfall(self) -> float:
        """The people over capacity at the peak; 0 if it is never exceeded."""
        return max(self.peak - self.capacity, 0)


def capacity_uses(
    scenario: Scenario, fitted: Fitted | None, spread: float, since: int
) -> list[CapacityUse]:
    """Compare each output that has a capacity with it, from day `since` of the run on.

    `fitted` and `spread` give the uncertainty, as in `plausible_values`.
    """
    names = [name for name in scenario.definition.outputs if name in scenario.capacity]
    if not names:
        return []
    run = solve_quickly(scenario)
    plan, values, from_fit = plausible_values(scenario, fitted, spread, since)
    curves = for_each(plan, values, scenario.days, lambda r: np.stack([*map(r.output, names)], 1))
    curves = curves[np.isfinite(curves).all(axis=(1, 2))]
    found = []
    for index, name in enumerate(names):
        capacity, own = scenario.capacity[name], run.output(name)
        many = curves[:, index] if len(curves) else own[None]
        ahead, over = own[since:], many[:, since:] > capacity
        firsts = over.argmax(axis=1)[over.any(axis=1)] + since
        low, high = np.quantile(many[:, since:].max(axis=1), _LEVELS).tolist()
        early, late = np.quantile(
            firsts if len(firsts) else [0], _LEVELS, method="nearest"
        ).tolist()
        found.append(
            CapacityUse(
                name,
                capacity,
                since,
                peak=float(ahead.max()),
                peak_day=int(ahead.argmax()) + since,
                first_day=int((ahead > capacity).argmax()) + since
                if ahead.max() > capacity
                else None,
                days_over=int((ahead > capacity).sum()),
                rising=bool(len(own) > 1 and own[-1] > own[-2] * (1 + 1e-4)),
                chance=len(firsts) / len(many),
                peak_interval=(low, high),
                first_days=(early, late) if len(firsts) else None,
                band=np.quantile(many, _LEVELS, axis=0),
                from_fit=from_fit,
            )
        )
    return found
