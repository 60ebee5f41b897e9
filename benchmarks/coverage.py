"""How often 95% intervals hold the truth, on 200 simulated SEIR outbreaks.

python -m benchmarks.coverage [least-squares|mcmc]
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from models.inference.fitting import fit
from tests.outbreaks import BOUNDS, covered, outbreak, seir_on

OUTBREAKS = 200


def hits(method: str, seed: int) -> list[bool]:
    truth, counts = outbreak(seed)
    result = fit(seir_on(counts, method=method, seed=seed)).result
    basic, true_basic = result.basic_number, truth["contact_rate"] / truth["recovery_rate"]
    return [*covered(truth, result), basic.lower <= true_basic <= basic.upper]


def main() -> None:
    method = sys.argv[1] if len(sys.argv) > 1 else "least-squares"
    with ProcessPoolExecutor() as pool:
        shares = np.mean(
            list(pool.map(partial(hits, method), range(1000, 1000 + OUTBREAKS))), axis=0
        )
    for name, share in zip([*BOUNDS, "R0"], shares, strict=True):
        print(f"{name:14} {share:.1%} (target: 90–99%)")


if __name__ == "__main__":
    main()
