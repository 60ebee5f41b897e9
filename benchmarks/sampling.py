"""Effective samples a second on `wuhan-masks`, against emcee over `solve_ivp`; and default fits.

python -m benchmarks.sampling
"""

import time
from types import SimpleNamespace

import emcee
import numpy as np

from seirlab.data.presets import preset_scenario
from seirlab.models.fitting.fit import best_fit, fit
from seirlab.models.fitting.mcmc import diagnosed
from seirlab.models.fitting.options import with_fit_options
from seirlab.models.fitting.posterior import Posterior
from seirlab.models.fitting.problem import Problem
from seirlab.models.scenario.fit_settings import FitOptions
from seirlab.models.support.value import Array
from tests.reference import integrate, seiaqr

BASELINE_WALKERS, BASELINE_STEPS = 16, 2000
PRESETS = (
    "wuhan-masks/refit",
    "wuhan-lockdown/refit",
    "hubei-stages/published",
    "turning-points/seir",
    "new-york-contacts/published",
)


class PlainProblem(Problem):
    """The same likelihood, with each run solved by `solve_ivp` at the same tolerance."""

    def predict(self, unit: Array, tolerance: float = 1e-5) -> Array:
        rows = []
        for values in self.to_values(unit):
            free = dict(zip(self.names, values.tolist(), strict=True))
            start = {**self.scenario.initial, "E": free.pop("initial.E")}
            rates = SimpleNamespace(**{**self.scenario.parameters, **free})
            states = integrate(
                seiaqr, list(start.values()), rates, self.days, "RK45", tolerance, 1e-4
            )
            rows.append(np.append(self.points[0].of(states[:, 7]), self.points[1].of(states[:, 6])))
        return np.array(rows)


def main() -> None:
    scenario = with_fit_options(preset_scenario("wuhan-masks/refit"), FitOptions(method="mcmc"))
    problem, optimum = best_fit(Problem(scenario))
    began = time.perf_counter()
    chains = Posterior(problem, optimum).sample_ensemble()
    seconds = time.perf_counter() - began
    ours = chains.effective_size.min() / seconds
    print(f"SEIR Lab  {ours:7.1f} a second, over {seconds:.0f} s; converged: {chains.converged}")

    # The baseline starts from converged chains, so it pays for no warm-up.
    density = Posterior(PlainProblem(problem.scenario), optimum).log_density
    sampler = emcee.EnsembleSampler(
        BASELINE_WALKERS, chains.kept.shape[-1], lambda x: density(x[None])[0]
    )
    start = emcee.State(
        chains.kept[:BASELINE_WALKERS, -1], random_state=np.random.RandomState(0).get_state()
    )
    began = time.perf_counter()
    sampler.run_mcmc(start, BASELINE_STEPS)
    seconds = time.perf_counter() - began
    plain = (
        diagnosed(sampler.get_chain().transpose(1, 0, 2), BASELINE_STEPS).effective_size.min()
        / seconds
    )
    print(f"baseline  {plain:7.1f} a second, over {seconds:.0f} s")
    print(f"ratio     {ours / plain:7.0f} (target: at least 20)")

    for preset in PRESETS:
        usual, times = with_fit_options(preset_scenario(preset), FitOptions()), []
        for _ in range(3):
            began = time.perf_counter()
            fit(usual)
            times.append(time.perf_counter() - began)
        print(f"default fit of {preset:30}{np.median(times):.1f} s")


if __name__ == "__main__":
    main()
