"""Why the R of a scenario differs from the R that the counts give."""

import datetime as dt
import math
from typing import NamedTuple

import numpy as np

from seirlab.models.analysis.generation import generation_days
from seirlab.models.analysis.reproduction import reproduction_on
from seirlab.models.observations.dataset import CUMULATIVE
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, sentences, with_reason
from seirlab.models.surveillance.rt import serial_interval

_ALIKE = 0.03  # as a share of R
_LEAST_SEEN = 0.95  # the share of infectors that must lie within the run


class CountedR(NamedTuple):
    """The R of one series in the `window` days up to `date`, for this serial interval in days."""

    value: float
    series: str
    date: dt.date
    window: int
    si_mean: float
    si_sd: float


def _differ(one: float, other: float) -> bool:
    return not math.isclose(one, other, rel_tol=_ALIKE, abs_tol=0.01)


def _of_own_reports(run: Trajectory, day: int, counted: CountedR) -> float | None:
    """The R that the renewal equation finds in the scenario's own curve of that series."""
    outputs = run.plan.model.outputs.items()
    name = next((name for name, output in outputs if output.series == counted.series), None)
    if (
        name is None
        or counted.series not in CUMULATIVE
        or day <= counted.window
        or counted.si_mean <= 1
    ):
        return None
    new = np.diff(run.output(name)[: day + 1])
    weights = serial_interval(counted.si_mean, counted.si_sd, day)
    pressure = np.convolve(new, weights)[day - counted.window : day].sum()
    if weights[: -counted.window].sum() < _LEAST_SEEN or not pressure > 0:
        return None
    return float(new[-counted.window :].sum() / pressure)


def _reasons(run: Trajectory, day: int, now: float, counted: CountedR) -> list[str]:
    own, reasons = generation_days(run, day), []
    # The same growth gives about R to the power of the ratio of the generation times.
    alike = now ** min(counted.si_mean / own, 20) if own > 0 and now > 0 else now
    reported = _of_own_reports(run, day, counted)
    earlier = reproduction_on(
        run, np.arange(max(day - counted.window - round(3 * counted.si_mean), 0), day + 1)
    )
    changed = _differ(float(earlier.min()), float(earlier.max()))
    if changed and (reported is None or _differ(reported, alike)):
        text = _("The counts are dated by report, so they lag behind an R that has been changing.")
        if reported is not None:
            text = _(
                "The counts are dated by report, so they lag behind an R that has been changing. "
                "The scenario's own reports would give {reported}."
            )
        reasons.append(text.format(reported=fmt.reproduction(reported or 0)))
    if _differ(alike, now):
        text = _(
            "The model's generation time is {own} days, while the R from the counts assumes "
            "{interval}."
        )
        reasons.append(text.format(own=fmt.number(own), interval=fmt.number(counted.si_mean)))
    if _differ(alike if reported is None else reported, counted.value):
        text = _(
            "The scenario is a smooth curve, while the R from the counts rests on the last {days} "
            "days."
        )
        reasons.append(text.format(days=counted.window))
    return reasons


def why_r_differs(run: Trajectory, counted: CountedR) -> str:
    """Both values, with only the reasons that apply. Empty if the run has no R on that date."""
    day = run.plan.scenario.day(counted.date)
    if not 0 <= day < len(run.states) or not math.isfinite(now := float(reproduction_on(run, day))):
        return ""
    text, reasons = (
        _("On {date} R is {counted} from the counts and {own} in the scenario, so the two agree."),
        [],
    )
    if _differ(now, counted.value):
        reasons = _reasons(run, day, now, counted) or [_("The two are worked out differently.")]
        text = _("On {date} R is {counted} from the counts, but {own} in the scenario.")
    finding = text.format(
        date=fmt.date(counted.date),
        counted=fmt.reproduction(counted.value),
        own=fmt.reproduction(now),
    )
    return with_reason(finding, sentences(reasons))
