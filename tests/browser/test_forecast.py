import csv
import io


def test_a_forecast_shows_its_record_and_later_counts_and_is_exported(page):
    page.open("?preset=new-york-contacts/refit&tab=forecast")
    page.shows("#problem", "New cases in the week to 19 Oct 2020: about")
    assert "Over the last 12 weeks, two-week forecasts were off by" in page.text("#problem")
    traces = page.traces()
    assert len(traces["Observed later"]) == 4 and {"50% band", "95% band"} <= traces.keys()
    page.click("Hubverse CSV")
    file = page.downloaded("2020-10-05-new-york-contacts-refit.csv").decode()
    rows = [row for row in csv.DictReader(io.StringIO(file)) if row["output_type_id"] == "0.5"]
    assert [float(r["value"]) for r in rows if r["target"] == "confirmed"] == traces["Median"]
    page.click("Daily")
    page.wait(lambda: len(page.traces()["Median"]) == 28)
    page.click("Track record")
    page.shows("#below", "Score of no change")
    page.click("Rt and trend")
    page.shows("#problem", "Rt in the 7 days to 5 Oct 2020")
    before = page.traces()["Rt from the counts"][-1]
    box = page.find('input[id*="si_mean"]')
    page.js("arguments[0].focus(); arguments[0].select()", box)
    box.send_keys("9.5")
    page.wait(lambda: "si_mean=9.5" in page.driver.current_url)
    page.wait(lambda: page.traces()["Rt from the counts"][-1] > before + 0.1)


def test_the_five_day_projection_of_hubei_has_its_table_of_errors(page):
    page.open("?preset=hubei-stages/refit&tab=forecast&kind=projection&cutoff=2020-02-28")
    page.shows("#problem", "22 cut-off dates (18 Feb – 10 Mar)")
    page.wait(lambda: page.in_view("#below tbody tr:nth-child(2)"))
    means = page.text("#below tbody tr:last-child").split()[3:]
    assert len(means) == 3 and all(float(mean.rstrip("%")) < 3 for mean in means)
    page.click("Errors from other cut-offs")
    page.wait(lambda: len(page.traces()["Deaths"]) == 22)
