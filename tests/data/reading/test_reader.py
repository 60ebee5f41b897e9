import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seirlab.data.reading import sources
from seirlab.data.reading.checks import anomalies
from seirlab.data.reading.options import ReadOptions
from seirlab.data.spreadsheets import to_xlsx
from seirlab.models.support.errors import InputError, QuestionError
from tests.data.reading.selected import reading, selected, values
from tests.data.reading.test_forms import FORMS, rows_of


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        (
            "date,state,new cases | 2020-03-01,A,1 | 2020-03-01,B,5 | 2020-03-02,A,2",
            {},
            "Ac0301=1 Ac0302=3 Bc0301=5",
        ),
        (
            "date,site,new cases | 2020-03-01,A,1 | 2020-03-01,B,5 | 2020-03-02,A,2 | "
            "2020-03-02,B,2",
            {"region": "b"},
            "Bc0301=5 Bc0302=7",
        ),
        (
            "date,country,new cases | 2020-03-01,Chad,1 | 2020-03-02,CHAD,2",
            {},
            "Chadc0301=1 Chadc0302=3",
        ),
        (
            "date,state,county,new cases | 2020-03-01,P,X,1 | 2020-03-01,Q,X,2 | 2020-03-01,P,Y,4 "
            "| 2020-03-01,P,Z,8",
            {"region": "P"},
            "Pc0301=13",
        ),
        (
            "date,state,county,new cases | 2020-03-01,P,X,1 | 2020-03-01,Q,X,2 | 2020-03-01,P,Y,4 "
            "| 2020-03-01,P,Z,8",
            {"region": "X, Q"},
            "X, Qc0301=2",
        ),
        (
            "date,North,South | 2020-03-01,1,5 | 2020-03-02,2,7",
            {"columns": {"deaths": "*"}, "kinds": {"deaths": "new"}},
            "Northd0301=1 Northd0302=3 Southd0301=5 Southd0302=12",
        ),
        (
            "date,age group,new cases | 2020-03-01,young,1 | 2020-03-01,old,1 | "
            "2020-03-02,young,2 | 2020-03-02,old,4",
            {},
            "c0301=2 c0302=8",
        ),
        ("date,sex,new cases | 2020-03-01,f,1 | 2020-03-01,m,2 | 2020-03-01,all,3", {}, "c0301=3"),
        (
            "id,onset date,age,sex | 1,2020-03-01,30,f | 2,2020-03-01,30,f | 3,2020-03-04,71,m",
            {},
            "c0301=2 c0304=3",
        ),
        (
            "date,cumulative cases,new deaths | 2020-03-01,4,1 | 2020-03-02,9,1",
            {},
            "c0301=4 c0302=9 d0301=1 d0302=2",
        ),
        (
            "date,cases,cases per 100k | 2020-03-01,9,0.5 | 2020-03-02,4,0.2 | 2020-03-03,7,0.4 | "
            "2020-03-04,1,0.1",
            {},
            "c0301=9 c0302=13 c0303=20 c0304=21",
        ),
        ("week,new cases | 2020-W53,1 | 2021-W01,2", {}, "c0103=1 c0110=3"),
        ("MMWR year,MMWR week,new cases | 2020,10,1 | 2020,11,2", {}, "c0307=1 c0314=3"),
        ("Jahr;KW;neue Fälle | 2020;10;1 | 2020;11;2", {}, "c0308=1 c0315=3"),
        ("week starting,new cases | 2020-03-02,1 | 2020-03-09,2", {}, "c0308=1 c0315=3"),
        ("year,month,day,new cases | 2020,3,1,1 | 2020,3,2,2", {}, "c0301=1 c0302=3"),
        ("date,new cases | 20-03-01,1 | 20-03-02,2 | 20-03-15,2", {}, "c0301=1 c0302=3 c0315=5"),
        ("日期,新增确诊 | 1月2日,2 | 12月30日,1", {"year": 2019}, "c1230=1 c0102=3"),
        (
            "date,new cases | 2020-03-01,7 | 2020-03-02,<5 | 2020-03-03,-2",
            {},
            "c0301=7 c0302=9 c0303=7",
        ),
        (",Cases,,Deaths, | date,new,total,new,total | 2020-03-01,1,5,0,2", {}, "c0301=5 d0301=2"),
        (
            "2020-03-01,4 | 2020-03-02,6",
            {"columns": {"confirmed": "column 2"}, "kinds": {"confirmed": "new"}},
            "c0301=4 c0302=10",
        ),
    ],
)
def test_each_shape_of_table_is_understood(table, options, expected):
    assert values(table, **options) == expected


@pytest.mark.parametrize(
    ("table", "option", "answer", "expected"),
    [
        ("date,new cases | 01-05-2020,1 | 02-05-2020,2", "date_order", "mdy", "c0105=1 c0205=3"),
        ("date,new cases | 3 Mar,1 | 4 Mar,2", "year", 2020, "c0303=1 c0304=3"),
        ("year,week,new cases | 2020,10,1 | 2020,11,2", "week_system", "iso", "c0308=1 c0315=3"),
        (
            "date,new cases,new positives | 2020-03-01,1,3",
            "columns",
            {"confirmed": "new positives"},
            "c0301=3",
        ),
        (
            "date,cases | 2020-03-01,1 | 2020-03-02,2 | 2020-03-03,4",
            "kinds",
            {"confirmed": "new"},
            "c0301=1 c0302=3 c0303=7",
        ),
        (
            "onset date,sample date,new cases | 2020-03-01,2020-03-04,1",
            "date_column",
            "sample date",
            "c0304=1",
        ),
        ("date,new cases | 2020-03-01,1 | 2020-03-01,2", "duplicates", "last", "c0301=2"),
        (
            "date;new cases | 2020-03-01;1.234 | 2020-03-02;2.000",
            "decimal",
            "comma",
            "c0301=1234 c0302=3234",
        ),
        (
            "date,cumulative cases | 2020-03-01,9 | 2020-03-02,2 | 2020-03-03,8 | 2020-03-04,1",
            "kinds",
            {"confirmed": "new"},
            "c0301=9 c0302=11 c0303=19 c0304=20",
        ),
        (
            to_xlsx({n: [["date", "new cases"], ["2020-03-01", len(n)]] for n in ("a", "bb")}),
            "sheet",
            "bb",
            "c0301=2",
        ),
    ],
    ids=range(10),
)
def test_an_ambiguous_file_is_a_question_that_one_option_settles(
    table, option, answer, expected, seirlab, tmp_path
):
    with pytest.raises(QuestionError) as question:
        reading(table)
    assert question.value.option == option
    assert values(table, **{option: answer}) == expected
    (tmp_path / "file").write_bytes(
        table if isinstance(table, bytes) else table.replace(" | ", "\n").encode()
    )
    result = seirlab("read", tmp_path / "file")
    flag = "--map" if option in ("columns", "kinds") else f"--{option.replace('_', '-')}"
    assert (result.code, result.out) == (2, "") and flag in result.err


def test_counts_for_overlapping_parts_of_one_area_are_not_added_up():
    rows = (
        f"2020-03-0{day},Y,{kind},{n + day}"
        for day in range(1, 9)
        for kind, n in (("pcr", 5), ("any", 9))
    )
    with pytest.raises(
        QuestionError,
        match="'method' has several values, which are kept apart and not added up: any, pcr",
    ):
        reading(" | ".join(["date,area,method,new cases", *rows]))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("date,confirmed | 2020-02-28,1 | 2020-02-30,2", "Row 3: '2020-02-30' is not a valid date"),
        (
            "date,confirmed | 13/01/2020,1 | 14/01/2020,1 | 01/15/2020,2",
            "Row 4: '01/15/2020' is not a valid date",
        ),
        (
            "date,confirmed | 2020-03-01,1 | 2020-03-02,2 | 2020-03-03,many",
            "Row 4, column 'confirmed': 'many'",
        ),
        (
            "date,confirmed | 2020-03-01,900 | 2020-03-02,1,200",
            "Row 3 has more cells than the header",
        ),
        ("date,active | 2020-03-01,-1", "negative on 2020-03-01"),
        ("name,colour | a,red | b,blue", "No column of dates"),
        (b"%PDF-1.7", "PDF"),
        (b"PK\x03\x04broken", "cannot be opened"),
        (b"", "empty"),
    ],
)
def test_a_faulty_file_is_refused_with_the_place(table, message):
    with pytest.raises(InputError, match=message):
        reading(table)


def test_oddities_are_named_by_date_and_left_as_they_are():
    confirmed = [10, 20, 30, 28, 40, 50, 900, 910, 920, None, 940, 950.5]
    rows = (
        f"2020-03-{d:02},{'' if c is None else c},{29 * (d > 1)}"
        for d, c in enumerate(confirmed, 1)
    )
    data = reading(" | ".join(["date,cumulative cases,cumulative deaths", *rows])).dataset("x")
    assert list(data.series["confirmed"]) == confirmed
    assert list(anomalies(data)) == [
        "Confirmed cases: there are fractions on 2020-03-12. Check that these are counts and not "
        "rates.",
        "Confirmed cases: the total falls on 2020-03-04.",
        "Recovered plus deaths exceed confirmed cases on 2020-03-02, 2020-03-04.",
        "Confirmed cases: no count for 2020-03-10.",
        "Confirmed cases: a spike on 2020-03-07 may be a backlog.",
    ]


def test_a_missing_day_of_new_counts_is_not_fitted_as_zero():
    from seirlab.models.fitting.points import all_points
    from seirlab.models.starting.rules import starting_scenario

    rows = (f"2020-03-{day:02},10" for day in range(1, 21) if day != 9)
    data = reading(" | ".join(["date,new cases", *rows])).dataset("x")
    points = all_points(starting_scenario("seir", data, 1e5), "cases", new=True)
    assert set(points.counts / points.span) == {10}


def test_files_past_the_limits_are_refused_before_they_are_unpacked(monkeypatch):
    with pytest.raises(InputError, match="2,000,000 rows"):
        reading(b"a,b\n" * 2_100_000)
    monkeypatch.setattr(sources, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        reading("date,confirmed | 2020-03-01,1")


HEADS = (
    "date|week|year|month|day|cases|new cases|deaths|total|region|state|age|value|population|"
    "日期||*|#|1/22/20|1/23/20|2020-W01"
)
CELLS = (
    "2020-03-01|2020-03-02|01/02/2020|31/12/99|3月1日|2020-W53|43900|0|1|7|-3|1.5|1,234|1e999|"
    '²|٣||NA|<5|A|b|all|cases|"|=1+1|9999-12-31|0001-01-01|99999999999999999999'
)


def reads_or_refuses(content, options):
    try:
        found = selected(content, options, "cases.csv")
        for region in found.counts["region"].unique():
            assert found.dataset("x", region).length > 0
            list(anomalies(found.dataset("x", region)))
    except InputError as refusal:
        assert len(str(refusal)) > 15


OPTIONS = st.builds(
    ReadOptions,
    region=st.sampled_from([None, None, "A"]),
    year=st.sampled_from([None, 2020]),
    date_order=st.sampled_from([None, "dmy", "ymd"]),
    duplicates=st.sampled_from([None, "sum"]),
    kinds=st.sampled_from([{}, {"confirmed": "new"}]),
    columns=st.sampled_from([{}, {}, {"confirmed": "*"}, {"deaths": "value"}, {"confirmed": "#"}]),
)


@st.composite
def tables(draw):
    """Columns mostly keep to a few cells of their own, so many tables get far into the reader."""
    cells, count = CELLS.split("|"), draw(st.integers(0, 6))
    usual = st.sampled_from([cells[:2], cells[7:10], cells[19:23], cells])
    heads = draw(st.lists(st.sampled_from(HEADS.split("|")), min_size=1, max_size=5))
    columns = [
        [head, *draw(st.lists(st.sampled_from(draw(usual)), min_size=count, max_size=count))]
        for head in heads
    ]
    delimiter = draw(st.sampled_from(",;\t"))
    return "\n".join(delimiter.join(row) for row in zip(*columns, strict=True)).encode()


@settings(max_examples=500)
@given(tables(), OPTIONS)
def test_any_table_is_read_or_clearly_refused(content, options):
    reads_or_refuses(content, options)


@settings(max_examples=150)
@given(st.sampled_from(list(FORMS)), st.floats(0, 1), st.integers(0, 40), st.binary(max_size=6))
def test_any_damaged_file_is_read_or_clearly_refused(form, place, lost, added):
    content = FORMS[form](rows_of("china")[:16])
    at = int(place * len(content))
    reads_or_refuses(content[:at] + added + content[at + lost :], ReadOptions())
