"""What a fit found, as a value that can be stored, sent to the browser or printed."""

from typing import Literal

from models.core.scenario import Scenario
from models.core.value import Value


class Estimate(Value):
    knob: str
    value: float  # as in the fitted scenario
    lower: float | None = None  # the 95% interval
    upper: float | None = None
    median: float | None = None  # of the draws
    r_hat: float | None = None
    effective_size: float | None = None


class Finding(Value):
    """Something that limits how far the fit can be trusted."""

    kind: Literal[
        "not-converged",
        "poor-fit",
        "held-out",
        "implausible",
        "two-answers",
        "no-effect",
        "tangled",
        "undetermined",
        "on-bound",
        "correlated",
        "overdispersed",
        "corrections",
        "no-intervals",
        "not-optimal",
        "periods",
    ]
    text: str


class SeriesScore(Value):
    """An error is the sum of |model − count| over the sum of the counts that were compared."""

    output: str
    points: int
    error: float
    rmse: float
    held_out_points: int = 0
    held_out_error: float | None = None
    held_out_covered: int | None = None  # by the 95% band for new observations


class FitResult(Value):
    estimates: tuple[Estimate, ...]
    basic_number: Estimate | None  # None if it is unbounded
    scores: tuple[SeriesScore, ...]
    warnings: tuple[Finding, ...]
    converged: bool | None = None  # for MCMC
    chains: int = 0
    steps: int = 0
    draws: tuple[tuple[float, ...], ...] = ()  # [draw][free value]
    spreads: tuple[tuple[float, ...], ...] = ()  # [draw][series]
    traces: tuple[tuple[tuple[float, ...], ...], ...] = ()  # [free value][chain][step], thinned


class Fitted(Value):
    scenario: Scenario
    result: FitResult
