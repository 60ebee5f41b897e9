"""1,000 solves of `seiaqr` over 180 days: the compiled path against `solve_ivp`, on one thread.

python -m benchmarks.ensemble
"""

import time
from types import SimpleNamespace

import numpy as np

from seirlab.data.presets import preset_scenario
from seirlab.models.scenario.plan import plan_for
from seirlab.models.solvers.ensemble import solve_ensemble
from seirlab.models.support.value import Array
from tests.reference import integrate, seiaqr

RUNS, DAYS, CHECKED = 1000, 180, 50
VARIED = ("infection_probability", "isolation_rate", "mask_midpoint", "contacts")


def main() -> None:
    scenario = preset_scenario("wuhan-masks/refit").replace(days=DAYS)
    plan = plan_for(scenario)
    values = np.tile(plan.values, (RUNS, 1))
    slots = [plan.slot[name] for name in VARIED]
    values[:, slots] *= np.random.default_rng(0).uniform(0.8, 1.2, (RUNS, len(slots)))
    start = list(scenario.initial.values())
    cases = [
        SimpleNamespace(**{name: float(row[plan.slot[name]]) for name in scenario.parameters})
        for row in values
    ]
    exact = np.array([integrate(seiaqr, start, case, DAYS, rtol=1e-13) for case in cases[:CHECKED]])

    def error(states: Array) -> float:
        """The worst error of any state on any day, relative to that state's highest value."""
        return float((np.abs(states[:CHECKED] - exact) / exact.max(axis=1, keepdims=True)).max())

    began = time.perf_counter()
    plain = np.array([integrate(seiaqr, start, c, DAYS, "RK45", 1e-7, 1e-6) for c in cases])
    plain_time = time.perf_counter() - began

    # The loosest tolerance at which the compiled path is at least as accurate.
    for tolerance in np.geomspace(1e-5, 1e-10, 31):
        if error(solve_ensemble(plan, values[:CHECKED], tolerance=tolerance).states) <= error(
            plain
        ):
            break
    times = []
    for _ in range(5):
        began = time.perf_counter()
        states = solve_ensemble(plan, values, tolerance=tolerance).states
        times.append(time.perf_counter() - began)
    compiled_time = float(np.median(times))
    print(f"solve_ivp  {1000 * plain_time / RUNS:.3f} ms a solve, error {error(plain):.1e}")
    print(f"compiled   {1000 * compiled_time / RUNS:.3f} ms a solve, error {error(states):.1e}")
    print(f"ratio      {plain_time / compiled_time:.0f} (target: at least 60)")


if __name__ == "__main__":
    main()
