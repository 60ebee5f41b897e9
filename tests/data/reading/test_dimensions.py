"""Tables of several diseases, regions, groups and versions."""

import datetime as dt

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from seirlab.data.reading import long_form
from seirlab.models.support.errors import InputError, QuestionError
from tests.data.reading.selected import reading, values

D1, D2, D3, D4 = (f"2020-03-0{day}" for day in range(1, 5))
TWO = f"date,{{}},new cases | {D1},{{}},1 | {D1},{{}},2 | {D2},{{}},4 | {D2},{{}},8"


def two(header, first, second):
    return TWO.format(header, first, second, first, second)


def daily(head, *rows):
    days = ((f"2020-03-{n:02}", n) for n in range(1, 10))
    return " | ".join([head, *(row.format(day=day, n=n) for day, n in days for row in rows)])


def placed(table):
    """The same, with a column that names one region."""
    head, *rows = table.split(" | ")
    return " | ".join([f"{head},state", *(f"{row},Z" for row in rows)])


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        (two("x", "0-64", "65+"), {}, "c0301=3 c0302=15"),
        (two("x", "male", "female"), {}, "c0301=3 c0302=15"),
        (two("x", "0-64", "65+"), {"where": {"x": ["65+"]}}, "c0301=2 c0302=10"),
        (
            two("x", "Measles", "Mumps"),
            {},
            "Measlesc0301=1 Measlesc0302=5 Mumpsc0301=2 Mumpsc0302=10",
        ),
        (placed(two("x", "RSV", "flu")), {"region": "flu"}, "Zc0301=2 Zc0302=10"),
        (placed(two("lab", "a", "b")), {"where": {"LAB": ["A"]}}, "Zc0301=1 Zc0302=5"),
        (placed(two("lab", "a", "b")), {"where": {"lab": ["*"]}}, "Zc0301=3 Zc0302=15"),
        (placed(two("race", "Overall", "b")), {}, "Zc0301=1 Zc0302=5"),
        (placed(two("x", "Chad", "Peru")), {"region": "Peru"}, "Peruc0301=2 Peruc0302=10"),
        (two("county", '"A, Ohio"', '"B, Ohio"'), {"region": "Ohio"}, "Ohioc0301=3 Ohioc0302=15"),
        (two("state", "A", "B"), {"where": {"state": ["B"]}}, "Bc0301=2 Bc0302=10"),
        (f"date,location,new cases | {D1},06,1", {}, "06c0301=1"),
        (f"date,state,new covid cases,new flu cases | {D1},Z,1,2", {"region": "covid"}, "Zc0301=1"),
        (f"date,new_cases_male,new_cases_female | {D1},1,2", {}, "c0301=3"),
        (f"date,NewCases_Guinea,NewCases_Mali | {D1},1,2", {}, "Guineac0301=1 Malic0301=2"),
        (
            f"date,new_cases,new_cases_lower,new_cases_upper,new_cases_ma4 | {D1},5,3,8,4",
            {},
            "c0301=5",
        ),
        (f"date,PS_neue_Faelle,UG_PI_neue_Faelle,OG_PI_neue_Faelle | {D1},5,3,8", {}, "c0301=5"),
        (
            f'date,cumulative cases | {D1},49000 | {D2},"51,827" | {D3},52000',
            {"as_of": D2},
            "c0301=49000 c0302=51827",
        ),
        (f"date,as_of,new cases | {D1},43893,5 | {D1},43900,7", {}, "c0301=7"),
        (
            f"date,delay,new cases | {D1},0,5 | {D1},1,2 | {D1},2,0 | {D2},0,4",
            {},
            "c0301=7 c0302=11",
        ),
        (placed(two("version", "1", "2")), {}, "Zc0301=2 Zc0302=10"),
        (
            f"date,new cases,notes | {D1},1, | {D2},2,flu season starts | {D3},4,",
            {},
            "c0301=1 c0302=3 c0303=7",
        ),
        (
            f"date,state,new flu cases,new RSV cases | {D1},Z,1,2",
            {"where": {"disease": ["RSV"]}},
            "Zc0301=2",
        ),
        (
            f"date,Measles,Mumps | {D1},1,2",
            {"columns": {"confirmed": "*"}, "kinds": {"confirmed": "new"}, "region": "Mumps"},
            "Mumpsc0301=2",
        ),
        (two("setting", "ward", "school"), {"where": {"setting": ["*"]}}, "c0301=3 c0302=15"),
        (
            f"date,as_of,age,new cases | {D1},{D2},young,5 | {D1},{D3},child,2 | {D1},{D3},teen,4",
            {},
            "c0301=6",
        ),
        (
            f"date,state,district,new cases | {D1},Z,A,20 | {D1},Z,Old,30 | "
            f"{D2},Z,A,21 | {D2},Z,New,31",
            {"region": "Z"},
            "Zc0301=50 Zc0302=102",
        ),
        (
            "date,year,week,new cases | 2020-03-02,2020,10,1 | 2020-03-09,2020,11,2",
            {},
            "c0308=1 c0315=3",
        ),
        (f"date,0 weeks,1 week,2+ weeks | {D1},5,2,1", {}, "c0301=8"),
        (f"date,new_cases_0_19,new_cases_20_plus | {D1},1,2", {}, "c0301=3"),
        (f"date,new_cases_median,new_cases_q025,new_cases_q975 | {D1},5,3,8", {}, "c0301=5"),
        (f"case no,date | 1,{D1} | 2,{D1} | 3,{D2}", {}, "c0301=2 c0302=3"),
        (f"id,date,age,sex,origin | a,{D1},3,f,imported | b,{D1},9,m,local", {}, "c0301=2 i0301=1"),
        (f"date,new local,new imported | {D1},1,2", {}, "c0301=3 i0301=2"),
        (f"date,ILI rate | {D1},1.250 | {D2},2.500", {}, "l0301=1.25 l0302=2.5"),
        (f"date,age,positivity | {D1},0-9,4% | {D1},10+,2% | {D1},all,3%", {}, "l0301=3"),
        (f'date,new cases,"new cases, flag" | {D1},3, | {D2},,- | {D3},,U', {}, "c0301=3 c0302=3"),
        (
            "date,new cases | 2020-01-01,1 | 2020-02-01,2 | 2020-03-01,4",
            {},
            "c0131=1 c0229=3 c0331=7",
        ),
    ],
)
def test_the_right_number_comes_out(table, options, expected):
    assert values(table, **options) == expected


@pytest.mark.parametrize(
    ("table", "option"),
    [
        (placed(two("pathogen", "A", "B")), "where"),
        (placed(two("x", "RSV", "Influenza")), "where"),
        (placed(two("method", "PCR", "any")), "where"),
        (two("age", "0-9", "10+").replace("new cases", "rate"), "where"),
        (f"date,faelle_covid_aktuell,faelle_covid_erstaufnahmen | {D1},6,1", "columns"),
        (f"date,location,value,weekly_rate | {D1},US,5,0.1", "series"),
        (placed(daily("date,code,new cases", "{day},210,5{n}", "{day},220,{n}")), "where"),
        (daily("date,new cases", "{day},5{n}", "{day},{n}"), "duplicates"),
        (
            daily("date,report date,new cases", "{day},{day},{n}", "{day},2020-04-01,5{n}"),
            "revisions",
        ),
        (f"date,case definition,n | {D1},Probable,5 | {D2},Confirmed,1", "series"),
        (f"date,state,a,b | {D1},Z,5,1", "value_column"),
        (f"date,report_date,new cases | {D1},{D2},5 | {D1},{D3},7", "revisions"),
    ],
)
def test_what_must_not_be_guessed_is_asked(table, option):
    with pytest.raises(QuestionError) as question:
        reading(table)
    assert question.value.option == option


def test_a_column_that_where_names_must_exist():
    with pytest.raises(InputError, match="pathogne"):
        reading(two("pathogen", "A", "B"), where={"pathogne": ["A"]})


def test_totals_and_new_counts_under_one_header_are_not_read_alike():
    rows = [
        f"2020-03-{d:02},Z,a,{d * d} | 2020-03-{d:02},Z,b,{5 + d % 3 * 4}" for d in range(1, 21)
    ]
    table = " | ".join(["date,state,line,cases", *rows])
    assert values(table, where={"line": ["a"]}).endswith("0320=400")
    assert values(table, where={"line": ["b"]}).endswith(
        f"0320={sum(5 + d % 3 * 4 for d in range(1, 21))}"
    )


@pytest.mark.parametrize("late", ["", f" | {D3},A,S,"], ids=["absent", "blank"])
def test_a_sum_with_a_missing_part_is_unknown(late):
    rows = f"{D1},A,N,30 | {D1},A,S,20 | {D2},A,N,31 | {D2},A,S,22 | {D3},A,N,33{late}"
    found = reading(f"date,country,province,new cases | {rows}", region="A")
    assert found.counts["value"].tolist() == [50, 103]
    assert "unknown on 2020-03-03, where a part is missing (S)" in " ".join(found.notes)


@pytest.mark.parametrize(
    ("cell", "middle", "margin"),
    [
        ("<5", 2, 2),
        ("≤4", 2, 2),
        ("0-2", 1, 1),
        ("1 to 4", 2.5, 1.5),
        ("*", 2.5, 2.5),
        ("-99", 2.5, 2.5),
    ],
)
def test_a_withheld_count_is_the_middle_of_its_bounds(cell, middle, margin):
    rows = f"{D1},0-64,9 | {D1},65+,6 | {D2},0-64,10 | {D2},65+,{cell}"
    last = reading(f"date,age,new cases | {rows}").counts.iloc[-1]
    assert (last["value"], last["margin"]) == (25 + middle, margin)


def test_a_star_among_large_counts_is_unknown_and_not_small():
    assert values(f"date,new cases | {D1},900 | {D2},* | {D3},950") == "c0301=900 c0303=1850"


@pytest.mark.parametrize(
    "marks", ["provisional,no,no,no,yes", "complete,TRUE,TRUE,TRUE,FALSE", "note,,,,Incomplete"]
)
def test_rows_marked_as_incomplete_are_kept_from_analyses(marks):
    head, *cells = marks.split(",")
    rows = (f"{day},10,{cell}" for day, cell in zip((D1, D2, D3, D4), cells, strict=True))
    notes = []
    data = reading(" | ".join([f"date,new cases,{head}", *rows])).dataset("x", None, notes)
    assert data.series["confirmed"] == (10, 20, 30) and "incomplete" in notes[0]


@pytest.mark.parametrize(("revisions", "expected"), [("replace", 7), ("add", 12)])
def test_the_answer_on_revisions_is_followed(revisions, expected):
    table = f"date,report_date,new cases | {D1},{D2},5 | {D1},{D3},7"
    assert values(table, revisions=revisions) == f"c0301={expected}"
    assert values(table, revisions=revisions, as_of=D2) == "c0301=5"


@pytest.mark.parametrize("cells", ["50,20,4,0", "50,70,74,74"], ids=["additions", "totals"])
def test_a_triangle_gives_its_latest_version(cells):
    rows = (f"2020-03-{day:02},{cells}" for day in range(1, 6))
    table = " | ".join(["date,cases_d0,cases_d1,cases_d2,cases_d3", *rows])
    assert values(table).endswith("c0305=370")
    assert values(table, as_of="2020-03-02") == "c0301=70 c0302=120"


def test_a_month_that_is_listed_twice_beside_a_missing_one_covers_both():
    months = [f"{year}-{month:02}" for year in (2020, 2021) for month in range(1, 13)]
    months[10] = months[9]
    rows = (f"{month},{n}" for n, month in enumerate(months))
    found = values(" | ".join(["month,new cases", *rows])).split()
    assert found[8:10] == ["c0930=36", "c1130=55"] and found[-1] == "c1231=276"


def test_too_many_labels_are_refused_with_the_limit(monkeypatch):
    monkeypatch.setattr(long_form, "MAX_LABELS", 1)
    with pytest.raises(InputError, match="'pathogen' has 2 different values; the limit is 1"):
        reading(two("pathogen", "A", "B"))


HEAD = "as_of,date,country,province,pathogen,age,new cases"
COUNTS = st.lists(st.sampled_from([0, 1, 2, 30, 400, "", "<5"]), min_size=16, max_size=16)


def rows_of(counts, disease="Measles", version="2020-05-01"):
    weeks = (dt.date(2020, 3, 1) + dt.timedelta(7 * week) for week in range(4))
    keys = [(day, place, age) for day in weeks for place in "NS" for age in ("0-14", "15+")]
    return [
        f"{version},{d},A,{p},{disease},{a},{n}" for (d, p, a), n in zip(keys, counts, strict=True)
    ]


def selection(rows, region):
    try:
        return values(" | ".join([HEAD, *rows]), region=region, where={"pathogen": ["Measles"]})
    except InputError as error:
        return str(error)[:24]


@settings(max_examples=20, derandomize=True, phases=[Phase.generate])
@given(COUNTS, COUNTS, st.sampled_from(["A", "N"]), st.randoms(use_true_random=False))
def test_order_other_diseases_and_older_versions_never_change_a_selection(
    own, other, region, random
):
    rows = rows_of(own)
    expected = selection(rows, region)
    assert selection(random.sample(rows, len(rows)), region) == expected
    assert selection(rows + rows_of(other, "Mumps"), region) == expected
    assert selection(rows_of(other, version="2020-04-24") + rows, region) == expected


def test_the_last_weeks_of_a_triangle_are_incomplete():
    weeks = [dt.date(2020, 3, 1) + dt.timedelta(7 * week) for week in range(12)]
    rows = [f"{week},50,45,3,2" for week in weeks[:-2]]
    rows += [f"{weeks[-2]},50,45,,", f"{weeks[-1]},50,,,"]
    found = reading(" | ".join(["date,cases_0w,cases_1w,cases_2w,cases_>2w", *rows]))
    assert found.dataset("x").end == weeks[-2]


def test_a_group_that_the_latest_snapshot_has_shared_out_is_not_counted_again():
    old = ("{day},2020-04-01,0-64,5", "{day},2020-04-01,unknown,2")
    table = daily("date,as_of,age,new cases", *old, "{day},2020-04-08,0-64,7")
    assert values(table).endswith("c0309=63") and "unknown" in " ".join(reading(table).notes)
