"""What a fit found, as a value that can be stored, sent to the browser or printed."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import wraps
from typing import Literal, ParamSpec, get_args

from pydantic import field_validator

from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.text import ENGLISH, in_each_language, language
from seirlab.models.support.value import Value


class Estimate(Value):
    """A fitted value in its knob's unit, with its interval and MCMC checks where it has them."""

    knob: str
    value: float  # as in the fitted scenario
    lower: float | None = None  # the 95% interval
    upper: float | None = None
    median: float | None = None  # of the draws
    r_hat: float | None = None
    effective_size: float | None = None


class Diagnostic(Value):
    """Something that limits how far the fit can be trusted."""

    kind: Literal[  # the gravest first
        "not-converged",
        "poor-fit",
        "held-out",
        "implausible",
        "unexplained-turn",
        "assumed-share",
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
        "explanation",
    ]
    text: str  # in English; a second paragraph gives the reason
    translations: Mapping[str, str] = {}  # by language: a fit is kept, and read in any of them

    @property
    def shown(self) -> str:
        """The text in the current language."""
        return self.translations.get(language.get(), self.text)


Given = ParamSpec("Given")


def translated(
    find: Callable[Given, Iterable[Diagnostic]],
) -> Callable[Given, Iterator[Diagnostic]]:
    """Run a check once for each language, so that its diagnostics hold every translation."""

    @wraps(find)
    def in_all(*args: Given.args, **kwargs: Given.kwargs) -> Iterator[Diagnostic]:
        found = in_each_language(lambda: list(find(*args, **kwargs)))
        for index, diagnostic in enumerate(found.pop(ENGLISH)):
            yield diagnostic.replace(
                translations={c: each[index].text for c, each in found.items()}
            )

    return in_all


class SeriesScore(Value):
    """How well one series is fitted. An error is Σ|model − count| / Σ count."""

    output: str
    points: int
    error: float
    rmse: float
    held_out_points: int = 0
    held_out_error: float | None = None
    held_out_covered: int | None = None  # by the 95% band for new observations


class FitResult(Value):
    """The estimates, scores, diagnostics and draws of a fit."""

    estimates: tuple[Estimate, ...]
    basic_number: Estimate | None  # None if it is unbounded, or if the immunity is unknown
    start_number: Estimate | None = None  # the effective R on the window's first day
    scores: tuple[SeriesScore, ...]
    warnings: tuple[Diagnostic, ...]
    converged: bool | None = None  # for MCMC
    chains: int = 0
    steps: int = 0
    draws: tuple[tuple[float, ...], ...] = ()  # [draw][free value]
    spreads: tuple[tuple[float, ...], ...] = ()  # [draw][series]
    traces: tuple[tuple[tuple[float, ...], ...], ...] = ()  # [free value][chain][step], thinned

    @field_validator("warnings")
    @classmethod
    def _gravest_first(cls, warnings: tuple[Diagnostic, ...]) -> tuple[Diagnostic, ...]:
        kinds = get_args(Diagnostic.model_fields["kind"].annotation)
        return tuple(sorted(warnings, key=lambda each: kinds.index(each.kind)))


class Fitted(Value):
    """A scenario that holds the fitted values, and the result of that fit."""

    scenario: Scenario
    result: FitResult

    @property
    def every_estimate(self) -> tuple[Estimate, ...]:
        """The free values, R at the start of a user's counts, and R₀ if it is known."""
        at_start = self.result.start_number if self.scenario.has_user_counts else None
        return (*self.result.estimates, *filter(None, [at_start, self.result.basic_number]))
