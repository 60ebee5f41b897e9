import datetime as dt

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from seirlab.models.observations.triangle import triangles
from seirlab.models.support.errors import InputError
from seirlab.workflows.listener import Listener
from seirlab.workflows.read import Counts, read_options
from tests.delayed_reports import SUNDAY, arrivals, as_additions, as_versions, known, reports_of

SHARES = np.array([0.5, 0.3, 0.15, 0.05])
ADDED = arrivals(np.full(12, 200), SHARES)
OTHER = arrivals(np.full(12, 300), SHARES, seed=1)
END = SUNDAY + dt.timedelta(weeks=11)


def found(frame, max_delay=None, **options):
    counts = Counts.read(frame, read_options(**options), Listener())
    return triangles(counts.reading.observations, counts.selected, "confirmed", max_delay)


def wide(added, last="3w"):
    columns = [f"value_{each}" for each in ("0w", "1w", "2w", last)]
    frame = pd.DataFrame(np.diff(known(added), prepend=0), columns=columns)
    return frame.assign(date=pd.date_range(SUNDAY, periods=len(added), freq="7D"))


def line_list(reports):
    cases = reports.loc[reports.index.repeat(reports["added"]), ["date", "report_date"]]
    return cases.rename(columns={"date": "onset_date"}).reset_index(drop=True)


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (as_additions(reports_of(ADDED)), {"revisions": "add"}),
        (as_versions(reports_of(ADDED)), {"revisions": "replace"}),
        (wide(ADDED), {"columns": {"confirmed": "*"}}),
        (wide(ADDED, ">2w"), {"columns": {"confirmed": "*"}}),
        (line_list(reports_of(ADDED)), {"date_column": "onset_date"}),
    ],
    ids=["additions", "versions", "wide", "wide with an open last column", "line list"],
)
def test_every_layout_gives_the_same_triangle(frame, options):
    made = found(frame, 21, **options)
    assert (made.step, made.end, made.now) == (7, END, END)
    assert_array_equal(made.values[0], known(ADDED))
    assert_array_equal(made.latest[0], np.nanmax(known(ADDED), axis=1))


def test_snapshots_of_running_totals_give_the_triangle_of_new_counts():
    counts = pd.DataFrame(known(np.pad(ADDED, [(0, 0), (0, 8)])))
    rows = [
        (SUNDAY + dt.timedelta(weeks=week), SUNDAY + dt.timedelta(weeks=now), total)
        for now in range(12)
        for week, total in enumerate(np.cumsum([counts.iat[t, now - t] for t in range(now + 1)]))
    ]
    made = found(pd.DataFrame(rows, columns=["date", "as_of", "total_cases"]), 21)
    assert_array_equal(made.values[0, -11:], known(ADDED)[1:])


def test_an_open_last_column_that_is_filled_early_does_not_move_the_present():
    frame = wide(ADDED, ">2w").fillna({"value_>2w": 0})
    made = found(frame, columns={"confirmed": "*"})
    assert made.now == END
    assert_array_equal(made.values[0], known(ADDED))


def test_reports_after_the_longest_delay_are_left_out_only_if_one_is_asked_for():
    frame = as_additions(reports_of(ADDED))
    assert_array_equal(found(frame, 7, revisions="add").latest[0, :8], ADDED[:8, :2].sum(axis=1))
    assert_array_equal(found(frame, revisions="add").latest[0, :8], ADDED[:8].sum(axis=1))


def test_snapshots_of_counts_that_carry_corrections_are_not_added_up():
    added = ADDED.copy()
    added[4] = [-20, -5, 0, 0]
    frame = as_versions(reports_of(added)).rename(columns={"report_date": "as_of"})
    assert_array_equal(found(frame, 21).values[0], known(added))


def test_an_earlier_day_sees_none_of_the_later_reports():
    made = found(as_versions(reports_of(ADDED)), 21, as_of=SUNDAY + dt.timedelta(weeks=8, days=3))
    assert_array_equal(made.values[0], known(ADDED, now=8))


@pytest.mark.parametrize(
    ("where", "added"),
    [({}, ADDED + OTHER), ({"age": "0-64"}, ADDED), ({"age": "*"}, ADDED + OTHER)],
)
def test_the_triangle_is_of_the_selected_groups_and_counts_no_total_twice(where, added):
    parts = {"0-64": ADDED, "65+": OTHER, "all": ADDED + OTHER}
    frame = pd.concat(reports_of(own, age=age) for age, own in parts.items())
    made = found(as_additions(frame), where=where, revisions="add")
    assert_array_equal(made.values[0], known(added))


def test_an_area_is_the_sum_of_its_regions_and_no_peer_of_theirs():
    parts = {"Kent": ADDED, "Essex": OTHER}
    frame = pd.concat(reports_of(own, country="UK", province=name) for name, own in parts.items())
    made = found(as_additions(frame), region="UK", revisions="add")
    assert made.regions[-1] == "UK" and made.peers.tolist() == [True, True, False]
    assert_array_equal(made.values[-1], known(ADDED + OTHER))


def test_a_list_of_cases_is_taken_whole_with_those_that_name_no_region():
    cases = line_list(reports_of(ADDED))
    cases["region"] = np.resize(["Kent", "Essex", ""], len(cases))
    made = found(cases, 21, date_column="onset_date")
    assert_array_equal(made.values[made.regions.index("")], known(ADDED))


def test_snapshots_on_any_weekday_count_for_the_nearest_round_and_a_missed_one_is_unknown():
    frame = as_versions(reports_of(ADDED))
    week = (frame["report_date"] - pd.Timestamp(SUNDAY)).dt.days // 7
    frame["report_date"] += pd.to_timedelta(np.array([4, 2, 6, 3])[(week + 1) % 4], unit="D")
    made = found(frame[week != 5], 27, revisions="replace")
    missed = np.arange(12)[:, None] + np.arange(4) == 5
    assert made.first_age == 4
    assert_array_equal(made.values[0, 3:], np.where(missed, np.nan, known(ADDED))[3:])


def test_counts_stand_still_on_weekdays_without_reports_and_a_silent_last_day_is_marked():
    frame = as_versions(reports_of(arrivals(np.full(31, 200), np.full(6, 1 / 6)), step=1))
    made = found(frame[frame["report_date"].dt.day_of_week < 5], 5, revisions="replace")
    assert_array_equal(made.values[0, 18, 2:4], made.values[0, 18, [1, 1]])  # a Thursday's weekend
    assert not made.silent
    added = ADDED.copy()
    added[11 - np.arange(4), np.arange(4)] = 0
    assert found(as_additions(reports_of(added)), revisions="add").silent


def test_counts_without_report_dates_have_no_triangle_and_months_are_refused():
    frame = as_additions(reports_of(ADDED))
    assert found(frame.drop_duplicates("date").drop(columns="report_date")) is None
    months = frame.assign(
        **{
            name: pd.Timestamp(2024, 1, 31)
            + pd.Series(
                [pd.offsets.MonthEnd((day.date() - SUNDAY).days // 7) for day in frame[name]]
            )
            for name in ("date", "report_date")
        }
    )
    with pytest.raises(InputError, match="by day or by week"):
        found(months, revisions="add")


@pytest.mark.parametrize(("days", "longest"), [(100, 18), (30, 84)])
def test_a_list_with_enough_old_cases_looks_twice_as_far_as_its_longest_delay(days, longest):
    onsets = pd.date_range(end=END, periods=days).repeat(5)
    reports = onsets + pd.to_timedelta(np.arange(len(onsets)) * 7 % 10, "D")
    cases = pd.DataFrame({"onset_date": onsets, "report_date": reports})
    made = found(cases[reports <= pd.Timestamp(END)], date_column="onset_date")
    assert made.first_age + made.values.shape[2] - 1 == longest
