"""1,000 solves of `seiaqr` over 180 days on one core, against diffrax and `solve_ivp`.

python -m benchmarks.ensemble
The first comparison needs `pip install diffrax`, which is no dependency of the project.
"""

import os
import statistics
import time
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from types import SimpleNamespace
from typing import Any

import numpy as np

from seirlab.data.presets import preset_scenario
from seirlab.models.scenario.plan import plan_for
from seirlab.models.solvers.ensemble import solve_ensemble
from seirlab.models.support.value import Array
from tests.reference import integrate, seiaqr

RUNS, DAYS, CHECKED, ROUNDS, ERROR = 1000, 180, 50, 11, 1e-6
VARIED = ("infection_probability", "isolation_rate", "mask_midpoint", "contacts")
Solver = Callable[[float], Array]  # from a tolerance to the states of all runs on all days


def _diffrax(start: list[float], parameters: dict[str, Array]) -> Solver:
    """Tsit5 in double precision, under `jit` and `vmap`."""
    import diffrax
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", True)
    term = diffrax.ODETerm(lambda t, y, p: jnp.stack(seiaqr(t, y, SimpleNamespace(**p), jnp.exp)))

    def one(own: dict[str, Any], tolerance: float) -> Any:
        return diffrax.diffeqsolve(
            *(term, diffrax.Tsit5(), 0.0, float(DAYS), 0.05, jnp.array(start), own),
            saveat=diffrax.SaveAt(ts=jnp.arange(DAYS + 1.0)),
            stepsize_controller=diffrax.PIDController(rtol=tolerance, atol=1e-6),
        ).ys

    every = jax.jit(jax.vmap(one, in_axes=(0, None)))
    return lambda tolerance: np.asarray(every(parameters, tolerance))


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    scenario = preset_scenario("wuhan-masks/refit").replace(days=DAYS)
    plan = plan_for(scenario)
    values = np.tile(plan.values, (RUNS, 1))
    slots = [plan.slot[name] for name in VARIED]
    values[:, slots] *= np.random.default_rng(0).uniform(0.8, 1.2, (RUNS, len(slots)))
    start = list(scenario.initial.values())
    columns = {name: values[:, plan.slot[name]] for name in scenario.parameters}
    cases = [SimpleNamespace(**{n: float(c[i]) for n, c in columns.items()}) for i in range(RUNS)]
    exact = np.array([integrate(seiaqr, start, case, DAYS, rtol=1e-13) for case in cases[:CHECKED]])

    def error(states: Array) -> float:
        """The worst error of any state on any day, relative to that state's highest value."""
        return float((np.abs(states[:CHECKED] - exact) / exact.max(axis=1, keepdims=True)).max())

    def loosest(solver: Solver) -> float:
        return next(x for x in np.geomspace(1e-5, 1e-10, 31) if error(solver(x)) <= ERROR)

    def scipy(tolerance: float, count: int = RUNS) -> Array:
        runs = (integrate(seiaqr, start, c, DAYS, "RK45", tolerance, 1e-6) for c in cases[:count])
        return np.array(list(runs))

    solvers: dict[str, Solver] = {
        "SEIR Lab": lambda tolerance: solve_ensemble(plan, values, tolerance=tolerance).states
    }
    if find_spec("diffrax"):
        solvers["diffrax"] = _diffrax(start, columns)
    ready = {name: partial(solver, loosest(solver)) for name, solver in solvers.items()}
    turns = [*ready.items()] * ROUNDS
    turns.append(("solve_ivp", partial(scipy, loosest(partial(scipy, count=CHECKED)))))
    times: dict[str, list[float]] = {}
    errors = {}
    for name, solve in turns:
        began = time.process_time()
        states = solve()
        times.setdefault(name, []).append(time.process_time() - began)
        errors[name] = error(states)
    for name, taken in times.items():
        own, ours = statistics.median(taken), statistics.median(times["SEIR Lab"])
        print(f"{name:10}{1000 * own:8.1f} ms, error {errors[name]:.1e}, {own / ours:.2f} of ours")
    print("targets: diffrax at least 1, solve_ivp at least 60")


if __name__ == "__main__":
    main()
