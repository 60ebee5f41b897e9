import io

import numpy as np
import pandas as pd
import pytest

import seirlab as sl
from seirlab.models.surveillance.signals import Signals
from seirlab.workflows.signals import false_alarm_sentence


def weeks(last="2024-06-30", **regions):
    return pd.concat(
        pd.DataFrame(
            {"date": pd.date_range(end=last, periods=len(new), freq="7D"), "new cases": new}
        ).assign(region=region)
        for region, new in regions.items()
    )


@pytest.fixture
def run(seirlab, tmp_path):
    def run(table, *options):
        table.to_csv(tmp_path / "counts.csv", index=False)
        done = seirlab("signals", tmp_path / "counts.csv", *options)
        done.table = pd.read_csv(io.StringIO(done.out), parse_dates=["date"]) if done.out else None
        return done

    return run


def test_each_region_gets_its_method_and_one_that_has_none_is_named(run):
    table = weeks(Old=[20] * 259 + [40], Young=[20, 22] * 5, New=[20] * 3)
    done = run(table, "--from", "2024-06-20")
    assert done.out.splitlines()[0] == "date,region,series,observed,expected,threshold,alarm"
    assert done.table["region"].tolist() == ["Old", "Old", "Young", "Young"]
    assert done.table["alarm"].tolist() == [False, True, False, False]
    assert done.table["threshold"][:2].tolist() == [28, 28]  # Poisson, with a mean of 20
    assert "New: A signal needs values for at least 5" in done.err
    assert "Old: Improved Farrington; Young: EARS C1" in done.err
    assert "Alarms in the latest period (30 Jun 2024): Old." in done.err


def test_python_gives_the_commands_rows_and_draws_them(run):
    table = weeks(North=[20, 22] * 6 + [50])
    with pytest.warns(UserWarning, match="Alarms in the latest period"):
        found = sl.signals(table)
    pd.testing.assert_frame_equal(found.to_frame(), run(table).table, check_dtype=False)
    traces = {trace.name: trace for trace in found.plot().data}
    assert list(traces) == ["Expected", "Threshold (EARS C1)", "Signal", "Observed"]
    assert (traces["Signal"].x, traces["Signal"].y) == (("2024-06-30",), (50,))


def test_a_region_a_week_behind_keeps_its_alarm_and_a_silent_one_is_named(run):
    parts = (
        weeks(Ahead=[20, 22] * 6),
        weeks("2024-06-23", Behind=[20, 22] * 6 + [90]),
        weeks("2024-03-03", Silent=[20, 22] * 6 + [90]),
    )
    said = run(pd.concat(parts)).err
    assert "(23 Jun – 30 Jun): Behind." in said
    assert "Silent: The latest period was not judged." in said


def test_a_regions_first_cases_raise_an_alarm_where_zeros_have_no_rows(run):
    table = weeks(A=[1, 0, 0, 1, 0, 2, 0, 0] * 4, B=[0, 1, 0, 0] * 8, First=[12])
    done = run(table[table["new cases"] > 0], "--from", "2024-06-30")
    first = done.table.set_index("region").loc["First"]
    assert (first["observed"], first["expected"], first["alarm"]) == (12, 0, True)


def test_intensity_is_given_for_seasonal_regions_and_diseases_alone(run):
    wave = np.round(5 + 1000 * np.cos(np.pi * np.arange(-260, 1) / 52.18) ** 16)
    table = weeks(Seasonal=wave, Flat=[50] * 261)
    done = run(table, "--intensity")
    assert done.table[["region", "intensity"]].to_numpy().tolist() == [["Seasonal", "medium"]]
    assert "Flat: Intensity needs" in done.err
    assert run(table, "--intensity", "--disease", "measles").code == 2


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--alpha", "5", "alpha"),
        ("--years", "1", "years"),
        ("--from", "2030-01-01", "end before"),
        ("--exclude", "2020-03-01", "two dates"),
        ("--exclude", "2021-03-01/2020-03-01", "ends before it begins"),
        ("--series", "deaths", "Choose from: confirmed"),
        ("--method", "farrington", "two past years"),
    ],
)
def test_a_bad_option_is_refused_with_its_cause(run, option, value, cause):
    done = run(weeks(North=[20] * 12), option, value)
    assert (done.code, done.out) == (2, "") and cause in done.err


def test_false_alarms_add_up_over_the_series_that_were_judged():
    def judged(observed=1.0):
        one = np.ones(1)
        return Signals("ears", [], one * observed, one, one, one < 0, (), 0.1)

    assert false_alarm_sentence([judged(np.nan)]) == ""
    assert "once in 10 periods" in false_alarm_sentence([judged(), judged(np.nan)])
    assert "about 19% of periods" in false_alarm_sentence([judged()] * 2)
    many = false_alarm_sentence([judged()] * 50)
    assert "about 5 of the alarms" in many and "as many as 9" in many  # binomial, 95%
