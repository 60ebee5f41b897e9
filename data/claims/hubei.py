"""Chen, Duan, Li, Tao and Gao, 2020."""

import datetime as dt
from collections.abc import Iterator

import numpy as np

from seirlab.data.claims.claim import Claim, judged, link, near, run_of
from seirlab.models.analysis.agreement import observed
from seirlab.models.analysis.summary import find_peak
from seirlab.models.forecast.projection import project, projection_errors
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, commas

_PRESET = "hubei-stages/published"
_FIRST_FORECAST = dt.date(2020, 2, 29)
_CUTOFFS = dt.date(2020, 2, 18), dt.date(2020, 3, 10)
# The paper's simulated values for 29 February to 4 March.
_TABLE = {
    "active": (32016, 29877, 27868, 25983, 24277),
    "recovered": (31273, 33529, 35634, 37598, 39429),
    "deaths": (2823, 2842, 2860, 2877, 2893),
}


def _projection_claim(scenario: Scenario) -> Claim:
    cutoff = _FIRST_FORECAST - dt.timedelta(1)
    outputs = project(scenario, cutoff, 5).outputs
    means = np.array([100 * outputs[name].mean_error for name in _TABLE])
    errors = projection_errors(scenario, *_CUTOFFS, 5).errors
    spread = 100 * np.array([errors[name] for name in _TABLE])
    note = _(
        "Mean errors are {means} for active, recovered and deaths. From the {count} cut-offs of "
        "{dates} the same method gives {ranges}, with medians of {medians}; all three are under "
        "3% from {good} of them."
    ).format(
        means=commas(f"{mean:.1f}%" for mean in means),
        count=spread.shape[1],
        dates=fmt.date_range(*_CUTOFFS),
        ranges=commas(f"{row.min():.1f}–{row.max():.1f}%" for row in spread),
        medians=commas(f"{median:.1f}%" for median in np.median(spread, axis=1)),
        good=int((spread.max(axis=0) < 3).sum()),
    )
    return judged(
        _("Five-day errors are within 3%: the largest mean, restarted from 28 February's counts"),
        3,
        float(means.max()),
        means.max() < 3,
        _("under 3%"),
        link(_PRESET, tab="forecast", kind="projection", cutoff=str(cutoff), ahead="5"),
        note=note,
        unit="%",
    )


def claims() -> Iterator[Claim]:
    run = run_of(_PRESET)
    scenario, peak = run.plan.scenario, find_peak(run.output("active"))
    day, active = scenario.date(peak.day), link(_PRESET, chart="active")
    on_the_day = day == dt.date(2020, 2, 18)
    yield judged(
        _("Active cases peak on"), "2020-02-18", str(day), on_the_day, _("the same day"), active
    )
    yield near(
        _("Active cases at that peak"),
        50633,
        peak.size,
        active,
        within=0.05,
        why=_(
            "The paper's figure is the observed count. Its values, in the corrected recursion, "
            "run above it."
        ),
        unit="people",
    )
    days = scenario.day(_FIRST_FORECAST) + np.arange(5)
    table = np.array(list(_TABLE.values()))
    actual = np.array([np.asarray(observed(scenario, name))[days] for name in _TABLE])
    simulated = np.array([run.output(name)[days] for name in _TABLE])
    errors, where = 100 * np.abs(table / actual - 1), link(_PRESET, chart="table")
    yield judged(
        _("Five-day errors are within 3%: the largest in the paper's own table"),
        3,
        float(errors.max()),
        errors.max() <= 3,
        _("3% or less"),
        where,
        note=_(
            "Its mean errors are {0:.2f}%, {1:.2f}% and {2:.2f}% for active, recovered and deaths."
        ).format(*errors.mean(axis=1)),
        unit="%",
    )
    worst = float(100 * np.abs(simulated / actual - 1).max())
    recovery, death = (np.diff(row).sum() / table[0, :-1].sum() for row in table[1:])
    yield judged(
        _("Five-day errors are within 3%: the largest with the printed parameters"),
        3,
        worst,
        worst <= 3,
        _("3% or less"),
        where,
        why=_(
            "The table implies constant rates, d = {d} and f = {f}, and not the printed lines."
        ).format(d=fmt.number(recovery), f=fmt.number(death, 1)),
        unit="%",
    )
    yield _projection_claim(scenario)
