"""The bias and the speed of stochastic runs: `python -m benchmarks.stochastic`."""

import time

import numpy as np

from seirlab.data.presets import preset_names, preset_scenario
from seirlab.models.analysis.extinction import extinction
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.solve import solve
from seirlab.models.solvers.stochastic.runs import MAX_RUNS, run_stochastic

SEEDS = range(20)


def sir(population: float, cases: float, days: int) -> Scenario:
    values = {"population": population, "initial.i": cases / population}
    return with_values(preset_scenario("turning-points/one-case"), values).replace(days=days)


def main() -> None:
    for population, method in ((1e3, "exact"), (1e3, "binomial"), (1e8, "binomial")):
        scenarios = (sir(population, 1, 80).replace(seed=seed) for seed in SEEDS)
        found = [extinction(run_stochastic(each, MAX_RUNS, method, 10)) for each in scenarios]
        count = sum(each.runs for each in found)
        share = sum(each.died_out for each in found) / count
        print(f"one case in {population:,.0f}, {method}: {share:.2%} of {count:,} runs die out")

    for method in ("exact", "binomial"):
        runs = run_stochastic(sir(1e4, 200, 25), MAX_RUNS, method, 10)
        cases = runs.paths.output("cases")[:, -1]
        print(f"200 cases in 10,000, {method}: mean {cases.mean():.0f}, sd {cases.std():.1f}")

    large = sir(1e12, 1e6, 150)
    expected = solve(large).output("active")
    error = np.abs(run_stochastic(large, 200).paths.output("active").mean(axis=0) - expected)
    print(f"mean of 10¹² people: at most {error.max() / expected.max():.2%} of the peak off")

    seconds = {200: [], MAX_RUNS: []}
    for scenario in map(preset_scenario, preset_names()):
        run_stochastic(scenario, 1)
        for count, times in seconds.items():
            begin = time.process_time()
            run_stochastic(scenario, count)
            times.append(time.process_time() - begin)
    for count, times in seconds.items():
        print(f"{count:,} runs asked: median {np.median(times):.2f} s, longest {max(times):.2f} s")


if __name__ == "__main__":
    main()
