"""Chen, Duan, Li, Tao and Gao, 2020."""

import datetime as dt
from collections.abc import Iterator

import numpy as np

from data.claims.claim import Claim, judged, link, near, run_of
from models.analysis.agreement import observed
from models.analysis.summary import find_peak
from models.core import formatting as fmt
from models.core.text import _

_PRESET = "hubei-stages/published"
_FIRST_FORECAST = dt.date(2020, 2, 29)
# The paper's simulated values for 29 February to 4 March.
_TABLE = {
    "active": (32016, 29877, 27868, 25983, 24277),
    "recovered": (31273, 33529, 35634, 37598, 39429),
    "deaths": (2823, 2842, 2860, 2877, 2893),
}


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
