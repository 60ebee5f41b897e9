"""Shapes of real surveillance files in which adding up the rows gives a wrong number."""

import pytest

from seirlab.models.support.errors import InputError, QuestionError
from tests.data.reading.selected import reading, values

D1, D2 = "2020-03-01", "2020-03-02"
COUNTIES = (
    f"date,county,state,new cases | {D1},Ohio,Kentucky,1 | {D1},Ohio,Ohio,2 | {D1},Adams,Ohio,4"
)
PROVINCES = f"date,province,region,new cases | {D1},A,North,4 | {D1},B,North,4 | {D1},,North,"
WHO = (
    f"date,Country,WHO_region,new cases | {D1},France,EURO,1 | {D1},Italy,EURO,2 | {D1},Chad,AFRO,4"
)
PEOPLE = (
    f"id,date,age,result,died | 1,{D1},30,Positive,0 | 2,{D1},41,Negative,0 | 3,{D2},88,Positive,1"
)


@pytest.mark.parametrize(
    ("table", "region", "expected"),
    [
        (COUNTIES, "Ohio", "Ohioc0301=6"),
        (COUNTIES, "Ohio, Kentucky", "Ohio, Kentuckyc0301=1"),
        (COUNTIES + f" | {D1},Total,Ohio,6", "Ohio", "Ohioc0301=6"),
        (
            f"date,Admin2,state,new cases | {D1},Kings,NY,1 | {D1},Queens,NY,2 | {D1},Cook,IL,4",
            "NY",
            "NYc0301=3",
        ),
        (WHO, "France", "Francec0301=1"),
        (WHO.replace("WHO_region", "region"), "EURO", "EUROc0301=3"),
        (PROVINCES + "1", "North", "Northc0301=9"),
        (PROVINCES + "8", "North", "Northc0301=8"),
        (f"date,age,new cases | {D1},All ages,5 | {D1},0-59,2 | {D1},60+,3", None, "c0301=5"),
        (
            f"date;sexe;new cases | {D1};0;5 | {D1};1;2 | {D1};2;3 | "
            f"{D2};0;2 | {D2};1;1 | {D2};2;1",
            None,
            "c0301=5 c0302=7",
        ),
        (f"date,age,cumulative cases | {D1},young,2 | {D1},old,3 | {D2},young,4", None, "c0301=5"),
        (
            f"district,date,new cases | N,{D1},1 | ,{D2},2 | S,{D1},4 | ,{D2},8",
            "S",
            "Sc0301=4 Sc0302=12",
        ),
        (f"date,district,new cases | {D1},N,1 | ,S,4 | {D2},N,2 | ,S,8", "S", "Sc0301=4 Sc0302=12"),
        (
            f"date,new cases,weekly deaths,deaths_7d | {D1},1,7,7 | {D2},2,7,7",
            None,
            "c0301=1 c0302=3",
        ),
        (f"date,new cases,non-covid deaths | {D1},1,70", None, "c0301=1"),
        (f"date,new cases | {D1},1 | {D2},-999", None, "c0301=1"),
        (PEOPLE, None, "c0301=1 c0302=2"),
        (f"Case No,date,sex | 1,{D1},f | 2,{D2},m", None, "c0301=1 c0302=2"),
        (
            "indicator,weekly_count,year_week,cumulative_count | cases,3,2020-W10,13 | "
            "deaths,1,2020-W10,2",
            None,
            "c0308=13 d0308=2",
        ),
    ],
)
def test_the_right_number_comes_out(table, region, expected):
    assert values(table, region=region) == expected


def test_a_seasons_weeks_run_on_past_new_year():
    assert values("week,new cases | 52,1 | 1,2", year=2022, weeks="iso") == "c0101=1 c0108=3"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (f"date,age,new cases | {D1},00_59,5 | {D1},00_29,2 | {D1},60+,9", "overlap"),
        (
            "date,new cases | 03/11/2020,1 | 03/12/2020,1 | 13/03/2020,1 | 14/03/2020,1",
            "be swapped",
        ),
        (f"date,imported cases,total | {D1},1,5", "More than one column"),
    ],
)
def test_what_cannot_be_settled_is_not_guessed(table, message):
    with pytest.raises((InputError, QuestionError), match=message):
        reading(table)


def test_one_age_bands_population_is_not_offered_as_the_regions():
    table = f"date,age,new cases,population | {D1},young,1,8000 | {D1},old,2,2000"
    assert reading(table).dataset("x").population is None


@pytest.mark.parametrize(("men", "women", "taken"), [(4900, 5100, None), (9000, 9000, 9000)])
def test_one_sexs_population_is_not_the_regions_however_alike_the_two_are(men, women, taken):
    table = f"date,sex,new cases,population | {D1},male,1,{men} | {D1},female,2,{women}"
    assert reading(table).dataset("x").population == taken
