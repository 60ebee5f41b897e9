"""Ding, Song, Fang, Wang, Bao, Chen, Shen, Wu and Peng, 2020."""

import datetime as dt
from collections.abc import Iterator

import numpy as np

from seirlab.data.claims.claim import Claim, judged, link, near, run_of
from seirlab.models.analysis.agreement import scores
from seirlab.models.analysis.summary import find_peak
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _

_PUBLISHED, _REFIT = "wuhan-masks/published", "wuhan-masks/refit"
_TABLE = np.array([17.04, 11.69, 10.32, 7.33, 1.62, 1.03, 0.57, -2.66, -3.74, -2.34])  # percent
_UNTIL_THE_END = 400  # days


def claims() -> Iterator[Claim]:
    table = link(_PUBLISHED, chart="table")
    yield near(
        _("Mean error on 1–10 February, from the paper's own table"),
        4.08,
        float(np.abs(_TABLE).mean()),
        table,
        within=0.05,
        why=_("The published figure is the signed mean, in which errors above and below cancel."),
        unit="%",
    )
    error = 100 * scores(run_of(_PUBLISHED))[0].mean_error
    yield judged(
        _("Mean error on 1–10 February, by the paper's method"),
        4.08,
        error,
        error <= 2 * 4.08,
        _("at most twice it"),
        table,
        why=_(
            "The fitted values are not printed. With masks half taken up on 23 January, the method "
            "gives a curve far below February's counts; the refit puts that day in early February."
        ),
        unit="%",
    )
    run = run_of(_REFIT, _UNTIL_THE_END)
    scenario, totals = run.plan.scenario, link(_REFIT, chart="cumulative")
    refit = _("Computed on the refit, which also frees t₁ and uses cases to 10 February.")
    other = _("The paper's fitted values are not printed, so its run cannot be repeated.")
    cases, deaths = float(run.output("cases")[-1]), float(run.output("deaths")[-1])
    yield near(_("Cases in the end"), 50780, cases, totals, 0.1, other, refit, "people")
    yield near(_("Deaths in the end"), 2449, deaths, totals, 0.1, other, refit, "people")
    new, daily = run.new("cases"), link(_REFIT, chart="new")
    peak = scenario.date(find_peak(new).day)
    close = abs((peak - dt.date(2020, 2, 4)).days) <= 3
    yield judged(
        _("Daily cases peak about"),
        "2020-02-04",
        str(peak),
        close,
        _("within 3 days"),
        daily,
        other,
        refit,
    )

    bare = run_of(_REFIT, _UNTIL_THE_END, mask_efficacy=0)
    without_masks = "set:mask_efficacy=0:Without masks"
    both = link(_REFIT, tab="compare", compare=without_masks, output="new_cases", log="true")
    for claim, published, output, total in (
        (_("Measures averted this share of cases"), 75.08, "cases", cases),
        (_("Measures averted this share of deaths"), 72.40, "deaths", deaths),
    ):
        without = float(bare.output(output)[-1])
        reason = _(
            "The paper does not say what a run without measures is. Without masks the refit "
            "reaches {count}."
        ).format(count=fmt.people(without))
        yield Claim(
            claim, published, 100 * (1 - total / without), "undefined", _("none"), reason, both, "%"
        )

    rebound = slice(scenario.day(dt.date(2020, 2, 13)), scenario.day(dt.date(2020, 2, 17)))
    rises = bool((np.diff(new[rebound]) > 0).any())
    yield judged(
        _("Daily cases rebound on 14–16 February"),
        _("a rise"),
        _("a rise") if rises else _("a steady fall"),
        rises,
        _("any rise on those days"),
        daily,
        why=_(
            "Masks and immunity only increase in this model, so it has no term that could cause "
            "one."
        ),
    )
