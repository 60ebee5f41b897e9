"""A whole is never added to its parts, be they age groups, sexes or regions."""

import numpy as np
import pytest

from seirlab.models.observations.ages import check_bands, is_band
from seirlab.models.support.errors import QuestionError
from tests.data.reading.selected import reading

A, B, C = np.array([[54, 34, 57, 59, 71, 62], [46, 60, 57, 50, 57, 70], [40, 61, 43, 57, 68, 36]])
FEW = np.array([1, 0, 0, 1, 0, 0])


def table(header, groups, value="new cases"):
    rows = (
        f"2020-03-0{day},{label},{count}"
        for label, counts in groups.items()
        for day, count in enumerate(counts, 1)
    )
    return " | ".join([f"date,{header},{value}", *rows])


def daily(text, **options):
    return np.diff(reading(text, **options).counts["value"], prepend=0).tolist()


@pytest.mark.parametrize(
    "labels",
    [
        "0 to 17|0 to 4|18 to 64",
        "65-74 years|≥65 years",
        "<1|<5|5-64",
        "under 5|0-17",
        "80 and over|65_plus",
        "Y_LT5|Y5-14|Y_LT15",
        "Y_GE65|Y75-84",
        "A00-A04|A00-A14",
        "0-<1 yr|0-4 yr",
        "0-23 months|1-4 years",
        "6 months-4 years|2-4 years",
        "60岁及以上|65-74岁",
        "10歳未満|5-9歳",
        "4|0-4",
        "Pediatric|Adult|18-64|65+",
        "0-17|18+|Male|Female",
    ],
)
def test_groups_that_overlap_are_a_question(labels):
    with pytest.raises(QuestionError, match="overlap"):
        check_bands("age", labels.split("|"))


@pytest.mark.parametrize(
    "labels",
    [
        "0-5 months|6-23 months|2-4 years|5+ years",
        "0-12 months|1-4 years",
        "0-5|5-10|10+|Unknown|missing|N/A|Not stated|999|",
        "0-<1 yr|1-4 yr|>= 5",
        "0|1|2-4|≥5",
        "≤17|18-65|>65",
        "Y_LT15|Y15-24|Y_GE25|UNK",
        "A00-A04|A05-A79|A80+|unbekannt",
        "10歳未満|10代|20代|30歳以上|不明",
        "Pediatric|18-64|65+",
        "Children|Adults",
        "H1N1|H3N2|B",
        "ward 1|ward 1a",
    ],
)
def test_groups_that_do_not_overlap_can_be_added(labels):
    check_bands("age", labels.split("|"))


@pytest.mark.parametrize("label", ["2020-21", "H1N1", "COVID-19", "7", "7 day", "2024 01"])
def test_not_every_number_is_an_age_band(label):
    assert not is_band(label)


def test_bands_in_headers_are_added():
    text = "date,cases_0_17,cases_18_64,cases_65_plus | 2020-03-01,9,2,3 | 2020-03-02,4,1,1"
    assert daily(text) == [14, 6]


@pytest.mark.parametrize("label", ["All adults", "18+"])
def test_a_group_that_lacks_some_ages_is_no_total(label):
    with pytest.raises(QuestionError, match="overlap"):
        reading(table("age", {"0-17": FEW, label: A + B, "18-64": A, "65+": B}))


@pytest.mark.parametrize("zero", [A + B + C // 4, C // 4])
def test_the_sex_code_0_is_everyone_or_the_unknown(zero):
    assert daily(table("sexe", {0: zero, 1: A, 2: B})) == list(A + B + C // 4)


@pytest.mark.parametrize(
    "name", ["Statewide", "All counties", "State total", "Texas (total)", "Texas", "Lone Star"]
)
@pytest.mark.parametrize(
    ("header", "form"), [("state,county", "Texas,{}"), ("area", '"{}, Texas"')]
)
def test_an_area_is_not_added_to_its_parts(name, header, form):
    groups = {"Gaines": A, "Terry": B, name: A + B + FEW}
    text = table(header, {form.format(county): own for county, own in groups.items()})
    assert daily(text, region="Texas") == list(A + B + FEW)


def test_a_region_within_another_is_counted_once():
    groups = {"UK,England": A + B, "UK,London": A, "UK,North": B, "UK,Wales": C}
    text = table("country,region", groups)
    assert daily(text, region="UK") == list(A + B + C)
    assert daily(text, region="London") == list(A)
    assert daily(table("country,region", groups | {"UK,": A + B + C}), region="UK") == list(
        A + B + C
    )


@pytest.mark.parametrize(
    "groups",
    [
        {"North": A, "South": A, "Isle": FEW * 0},
        {"North": A + 1, "South": A, "Isle": FEW},
        {"Capital": 2 * C, "North": A, "South": B},
        {"Utah": 5 * C, "North": A, "South": B},
        {"All Saints": C, "All other counties": A, "South": B},
    ],
)
def test_a_large_region_or_a_namesake_is_still_a_part(groups):
    text = table("state,county", {f"Utah,{name}": own for name, own in groups.items()})
    assert daily(text, region="Utah") == list(sum(groups.values()))


def test_the_level_of_an_area_is_not_compared_with_a_sum():
    groups = {"Texas,All": A / 100, "Texas,Gaines": B / 100, "Texas,Terry": C / 100}
    text = table("state,county", groups, "percent positive")
    found = reading(text, region="Texas", columns={"level": "percent positive"})
    assert found.counts["value"].tolist() == list(A / 100)
