import datetime as dt
import html
import io
import json
import re
import zipfile

import docx
import numpy as np
import pandas as pd
import pytest

from seirlab.data.disease_library import diseases
from seirlab.data.presets import preset_names, preset_scenario
from seirlab.data.scenario_files import ComparisonScenario, SavedScenario, to_json
from seirlab.models.fitting.fit import fit
from seirlab.models.fitting.result import Diagnostic
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.measure_edits import with_measure
from tests.outbreaks import outbreak, seir_on

NAMES = ["</script><img src=x>", "\"a\" 'b' &amp; {0}", "=cmd|' /c calc'!A1", "<r>a & <b</r>"]


@pytest.fixture(scope="module")
def fitted():
    return fit(seir_on(outbreak(3, days=45)[1]))


@pytest.fixture
def planned(fitted):
    """Masks a week after the counts end, against a lockdown that was kept for comparison."""
    longer, start = fitted.scenario.replace(days=150), fitted.scenario.date(52)
    return SavedScenario(
        scenario=with_measure(longer, "masks", start).replace(capacity={"active": 500}),
        result=fitted.result,
        fitted=ComparisonScenario.of(fitted.scenario),
        pinned=(ComparisonScenario.of(with_measure(longer, "lockdown", start), "Plan B"),),
        view={"compare": ["without:all", "later:masks"]},
    )


@pytest.fixture
def report(seirlab, tmp_path):
    def write(source, name="briefing.html", *options):
        if isinstance(source, SavedScenario):
            (tmp_path / "scenario.json").write_text(to_json(source))
            source = tmp_path / "scenario.json"
        result = seirlab("report", source, "--out", tmp_path / name, *options)
        assert (result.code, result.out) == (0, ""), result.err
        return (tmp_path / name).read_bytes()

    return write


def body(content):
    return content.decode().partition("<body>")[2].partition("<script>")[0]


def words(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def sections(content):
    parts = re.split("<h2>([^<]*)", body(content))[1:]
    return dict(zip(parts[::2], map(words, parts[1::2]), strict=True))


def sheets(content):
    return pd.read_excel(io.BytesIO(content), sheet_name=None, engine="calamine")


@pytest.mark.parametrize("preset", preset_names())
def test_every_preset_has_the_sections_that_apply_to_it(report, preset):
    scenario, found = preset_scenario(preset), sections(report(preset))
    assert next(iter(found)) == "Finding"
    assert ("Data" in found) == ("Fit" in found) == (scenario.data is not None)
    assert ("Capacity" in found) == bool(scenario.capacity)
    assert ("every value is an assumption" in found["Finding"]) == (scenario.data is None)
    assert ("Counts" in sheets(report(preset, "book.XLSX"))) == (scenario.data is not None)


def test_a_files_fit_view_and_kept_scenarios_are_honoured(report, planned):
    found = sections(report(planned))
    assert re.search(r"\(95%: [\d,]+ to [\d,]+\) fewer cases than “No measures”", found["Finding"])
    assert "capacity of 500" in found["Finding"] and "The peak could be" in found["Finding"]
    assert "since the fit" not in found["Finding"] and "disagree" not in found["Finding"]
    assert "Plan B" in found["Scenarios compared"]
    assert "Masks a week later" in found["Scenarios compared"]
    assert "95% interval" in found["Fit"] and "Track record" in found["Forecast"]
    assert re.search(r"Contact rate [\d.]+ per day fitted", found["Assumptions"])
    assert "Onset 0.2 per day assumed" in found["Assumptions"]
    assert "Goal seek" not in found
    asked = sections(report(planned.replace(view={"question": "backwards"})))
    assert "Masks" in asked["Goal seek"] and "Use this" not in asked["Goal seek"]


def test_a_grave_warning_leads_the_doubts_even_after_a_measure_is_added(report, planned):
    warning = Diagnostic(kind="poor-fit", text="It is 80% off.")
    found = sections(report(planned.replace(result=planned.result.replace(warnings=(warning,)))))
    assert (
        "rely on this Scenario: Do not rely on the scenario's figures. It is 80% off."
        in found["Finding"]
    )


def test_every_form_of_report_gives_each_warning_with_its_reason(report, planned):
    warnings = (
        Diagnostic(kind="on-bound", text="Widen it.\n\nIt is on a bound."),
        Diagnostic(kind="poor-fit", text="It is off.\n\nIt misses the peak."),
    )
    saved = planned.replace(result=planned.result.replace(warnings=warnings))
    in_full = ["It is off. It misses the peak.", "Widen it. It is on a bound."]
    assert "</li><li>".join(in_full) in body(report(saved))
    word = docx.Document(io.BytesIO(report(saved, "briefing.docx")))
    assert [each.text for each in word.paragraphs if each.text in in_full] == in_full
    cells = sheets(report(saved, "book.xlsx"))["Summary"].iloc[:, 1]
    assert [cell for cell in cells if cell in in_full] == in_full


def test_a_value_moved_since_the_fit_is_not_passed_off_as_fitted(report, planned):
    moved = with_values(planned.scenario, {"contact_rate": 0.05})
    found = sections(report(planned.replace(scenario=moved)))
    assert "Changed since the fit: λ Contact rate: 0.05 in place of" in found["Finding"]
    assert "Scenario and forecast disagree" in found["Finding"]
    assert "Contact rate 0.05 per day changed since the fit" in found["Assumptions"]


def test_fit_settings_without_a_result_do_not_make_values_fitted(report, fitted):
    found = sections(report(SavedScenario(scenario=fitted.scenario)))
    assert "treat its values as assumptions" in found["Finding"]
    assert "fitted" not in found["Assumptions"]


@pytest.mark.parametrize(("age", "stale"), [(14, False), (15, True)])
def test_old_counts_are_called_old(report, planned, monkeypatch, age, stale):
    now = planned.scenario.data.end + dt.timedelta(age)
    monkeypatch.setattr("seirlab.workflows.report.content.today", lambda: now)
    assert ("does not describe the present" in sections(report(planned))["Finding"]) == stale


def test_a_forecast_from_an_earlier_cut_off_stands_beside_what_was_counted(report, planned):
    totals, view = planned.scenario.data.series["confirmed"], {"cutoff": "2020-01-31"}
    found = sections(report(planned.replace(view=view)))["Finding"]
    assert f"turned out to be {totals[44] - totals[37]:,.0f}." in found


def test_too_few_counts_give_a_briefing_without_a_forecast(report):
    scenario = preset_scenario("turning-points/textbook-sir")
    data = {"name": "Few", "start": scenario.start, "series": {"confirmed": [1, 3]}}
    found = sections(report(SavedScenario(scenario=scenario.replace(data=data))))
    assert "There is no forecast." in found["Finding"] and "Forecast" not in found


def test_the_workbook_has_the_numbers_of_the_other_commands(report, planned, seirlab, tmp_path):
    content = report(planned, "book.xlsx")
    book = sheets(content)
    run = pd.read_csv(io.StringIO(seirlab("simulate", tmp_path / "scenario.json").out))
    infectious = book["Scenario by day"]["Infectious"]
    np.testing.assert_allclose(infectious, 100_000 * run["i"], rtol=1e-4, atol=0.01)
    assert book["Counts"]["confirmed"].tolist() == list(planned.scenario.data.series["confirmed"])
    assert book["Scenario capacity"]["Peak"][0] == pytest.approx(infectious[45:].max())
    compared = book["Scenarios compared"].set_index("Scenario")
    averted = compared["Cases"]["No measures"] - compared["Cases"]["Plan B"]
    assert compared["Cases averted"]["Plan B"] == pytest.approx(averted) and averted > 0
    assert book["Fit"]["Estimate, 2.5%"][0] == pytest.approx(planned.result.estimates[0].lower)
    bands = book["Forecast"][["2.5%", "25%", "Median", "75%", "97.5%"]]
    assert bands.shape == (4, 5) and (np.diff(bands) > 0).all()
    with zipfile.ZipFile(io.BytesIO(content)) as files:
        assert b'state="frozen"' in files.read("xl/worksheets/sheet2.xml")


@pytest.mark.parametrize("name", NAMES)
def test_names_stay_text(report, name):
    scenario = preset_scenario("wuhan-masks/refit")
    scenario = with_measure(scenario, "masks", scenario.date(40), name=name)
    scenario = scenario.replace(data=scenario.data.replace(name=name))
    kept = SavedScenario(
        scenario=scenario, name=name, pinned=(ComparisonScenario.of(scenario, name),)
    )
    content = report(kept)
    assert not re.search("</?(script|img|r)[ >]", content.decode())
    found = sections(content)
    assert all(name in found[part] for part in ("Scenarios compared", "Assumptions", "Data"))
    assert f"</svg>{name}</span>" in html.unescape(body(content))  # in a legend

    content = report(kept, "a.html", "--interactive")
    assert content.count(b"</script>") == 2 and not re.search("<(img|r)[ >]", body(content))
    figures = re.findall('data-figure="([^"]*)"', body(content))
    traces = [trace for each in figures for trace in json.loads(html.unescape(each))["data"]]
    assert html.escape(name, quote=False) in [trace["name"] for trace in traces]

    content = report(kept, "book.xlsx")
    book = sheets(content)
    assert book["Summary"].columns[1] == book["Measures"]["Measure"][0] == name
    assert book["Counts"]["region"][0] == book["Scenarios compared"]["Scenario"][1] == name
    with zipfile.ZipFile(io.BytesIO(content)) as files:
        assert not any(b"<f>" in files.read(part) for part in files.namelist())


def test_the_word_file_has_the_sections_and_the_charts_of_the_page(report, planned):
    page, word = report(planned), docx.Document(io.BytesIO(report(planned, "briefing.docx")))
    headings = [each.runs[0].text for each in word.paragraphs if each.style.name == "Heading 1"]
    assert headings == list(sections(page))
    captions = [each.text for each in word.paragraphs if each.style.name == "Caption"]
    assert captions == [*map(words, re.findall("<figcaption>(.*?)</figcaption>", body(page)))]
    assert len(captions) == 5 and len(page) < 200_000


def test_bad_input_exits_with_2_and_spoils_no_file(seirlab, tmp_path):
    unknown = seirlab("report", "no/such", "--out", tmp_path / "a.html")
    assert unknown.code == 2 and "no/such" in unknown.err and not (tmp_path / "a.html").exists()
    nowhere = seirlab("report", "hospital-planning", "--out", tmp_path / "missing" / "a.html")
    assert nowhere.code == 2 and "missing" in nowhere.err
    path, text = tmp_path / "own.json", seirlab("presets", "wuhan-masks/refit").out
    path.write_text(text)
    assert seirlab("report", path, "--out", path).code == 2 and path.read_text() == text


def test_a_report_names_the_disease_and_what_came_from_it_or_says_that_none_was_chosen(
    report, planned
):
    assert "Disease: No disease was chosen" in sections(report(planned))["Finding"]
    assert "No disease was chosen" not in sections(report("hubei-stages"))["Finding"]
    measles, preset = diseases()["measles"], "hospital-planning/measles"
    found, book = sections(report(preset)), sheets(report(preset, "book.xlsx"))
    source = measles.sources[measles.figures["generation_days"].source]
    assert measles.caveat in found["Finding"]
    for text in (found["Assumptions"], " ".join(book["Summary"].iloc[:, 1])):
        assert "Measles, generation time 11.7 ± 2.5 days" in text and source[:30] in text
    origins = book["Inputs"].set_index("Name in scenario files")["Origin"]
    assert origins["immune_percent"] == "assumed"
    for name in ("r0", "ward_days", "icu_days", "icu_percent", "hospital_percent"):
        word = "from" if measles.figures[name].source else "assumed in"
        assert origins[name] == f"{word} the disease library"
