"""Levels, imported cases and caveats, in each place that gives results."""

import datetime as dt

import numpy as np
import pytest
from plotly.io.json import to_json_plotly

from seirlab.components.tabs import tab_controls, tab_pane
from seirlab.data.reading.checks import anomalies
from seirlab.models.fitting.first_fit import first_scenario
from seirlab.models.observations.caveats import BOUNDED, LEFT_OUT, PROVISIONAL, caveat_words
from seirlab.models.scenario.fit_settings import FitOptions
from seirlab.models.spec.declaration import Output
from seirlab.models.support.errors import InputError
from seirlab.workflows.content import warning_list
from seirlab.workflows.fit.fitting import fit_as_asked, start_on
from seirlab.workflows.fit.summary import doubt, fit_details, verdict
from seirlab.workflows.listener import Listener
from seirlab.workflows.report.evidence import data_warnings
from seirlab.workflows.rt import RtOptions, rt_of_dataset, rt_rows
from tests.datasets import SI, dataset, dates

WEEKS = dates("2024-01-07", 12, "7D")
LEVELS = 1e7 * 1.5 ** np.arange(12)
WORDS = caveat_words(BOUNDED)
FIELDS = {"population": 1e5, "caveats": [{"series": ["confirmed"], "text": BOUNDED}]}
DATA = dataset(
    WEEKS,
    FIELDS,
    confirmed=[2.5, 2.5, 6, 9, 11, 15, 22, 30, 38, 55, 70, 95],
    imported=1,
    level=LEVELS,
    deaths=1,
)


def shown(data=DATA, **view):
    work = start_on(DATA)[0]
    work, view = (
        work.replace(scenario=work.scenario.replace(data=data)),
        {"tab": "forecast", **view},
    )
    pane = tab_pane(work, view)
    pane.rows()
    return to_json_plotly([pane.lead, pane.notes, pane.details, tab_controls(work, view)])


@pytest.mark.parametrize("kind", ["forecast", "trend"])
def test_a_caveat_is_shown_beside_the_series_that_it_concerns(kind):
    assert shown(kind=kind).count(WORDS) == 1
    assert WORDS not in shown(kind=kind, target="deaths")


def test_withheld_counts_and_levels_may_be_fractions():
    assert not list(anomalies(DATA))
    assert "fractions" in anomalies(DATA.replace(caveats=()))[0]


def test_a_fit_shows_caveats_and_imported_cases_and_warns_of_the_latter_only():
    listener = Listener()
    fitted = fit_as_asked(None, DATA, FitOptions(most_periods=2), listener)
    assert [score.output for score in fitted.result.scores] == ["cases"]
    assert WORDS in str(fit_details(fitted)) and WORDS not in listener.messages
    assert "imported" in verdict(fitted).caution and doubt(fitted)
    wide = fitted.result.start_number.replace(lower=0.5, upper=3)
    vague = fitted.result.replace(start_number=wide, basic_number=None, warnings=())
    assert all(each in doubt(fitted.replace(result=vague)) for each in ("uncertain", "imported"))
    assert any("imported" in message for message in listener.messages)


@pytest.mark.parametrize("series", ["imported", "level"])
def test_imported_cases_and_levels_are_never_modelled(series):
    with pytest.raises(InputError, match="No model is compared"):
        Output.parse(
            {"label": "x", "expression": "I", "kind": "level", "role": "cases", "series": series}
        )


def test_a_level_gets_a_trend_but_no_rt_or_fit():
    data, listener = dataset(WEEKS, level=LEVELS), Listener()
    assert "+50% a week" in shown(kind="trend", target="level")
    assert "+50% a week" in shown(data, kind="trend")
    with pytest.raises(InputError, match="No model can be fitted"):
        first_scenario(data)
    head, row = rt_rows(rt_of_dataset(data, RtOptions(**SI), listener))
    assert head[:2] == ["date", "weekly_growth"] and row[:2] == [WEEKS[-1], pytest.approx(0.5)]
    assert "a trend but no Rt" in listener.messages[0]


def test_a_doubt_about_the_counts_is_not_folded_behind_a_lesser_warning():
    caveats = [{"series": ["confirmed"], "text": text} for text in (LEFT_OUT, PROVISIONAL)]
    data, gravest = DATA.replace(caveats=caveats), caveat_words(PROVISIONAL)
    between_reports = str(WEEKS[-2] - dt.timedelta(2))
    page = shown(data, kind="projection", cutoff=between_reports)
    assert page.index(gravest) < page.index("more warning") < page.index("cut-off has no report")
    items = warning_list(data_warnings(start_on(data)[0].scenario)).items
    assert items.index(gravest) < items.index(caveat_words(LEFT_OUT))
