import datetime as dt
import io
import re
import zipfile

import docx
import lxml.html
import pytest

from seirlab.components.reports.bulletin import bulletin_docx, bulletin_html
from seirlab.models.support.notes import Doubt
from seirlab.models.support.text import using_language
from seirlab.workflows.monitor.report import MonitorReport

LAST = dt.date(2025, 1, 5)
NAMES = ["</td><script>x</script>", '"a" &amp; {0} {{ 1 }}', "北京 <w:p/>", "a\x00\x0b\u202eb"]


def estimate(value, weeks=0):
    date = LAST + dt.timedelta(weeks=weeks)
    return {"date": date, "value": value, "lower": 0.8 * value, "upper": 1.5 * value}


def row(region, latest=120, **fields):
    periods = [(7 * back, 50 + back % 3 if back else latest) for back in range(29, -1, -1)]
    return {
        **{"region": region, "disease": "Influenza", "series": "admissions"},
        "reported": {"last": LAST, "days": 7, "periods": periods},
        **{"trend": "growing", "chance": 0.97, "growth": estimate(0.2), "rt": estimate(1.2)},
        "signal": {"method": "ears", "expected": 51, "threshold": 130.7, "alarm": latest > 130},
        "forecast": [estimate(150, week) for week in range(1, 5)],
        **fields,
    }


def report(*rows, **fields):
    return MonitorReport.parse({"name": "export", "date": LAST, "rows": rows} | fields)


def both(made):
    """The table rows and all the text of each form."""
    page = lxml.html.fromstring(bulletin_html(made))
    rows = [[" ".join(cell.itertext()) for cell in row] for row in page.xpath("//section/div//tr")]
    yield rows, " ".join(page.body.itertext())
    word = docx.Document(io.BytesIO(bulletin_docx(made)))
    tables = [table for table in word.tables if table.style.name == "Report Table"]
    cells = [
        [docx.table._Cell(c, table) for c in tr.tc_lst]
        for table in tables
        for tr in table._tbl.tr_lst
    ]
    rows = [[cell.text.replace("\n", " ") for cell in row] for row in cells]
    texts = word.element.xpath("//w:t/text()")
    yield rows, " ".join([word.sections[0].header.paragraphs[0].text, *texts])


@pytest.fixture(autouse=True)
def on_the_next_wednesday(monkeypatch):
    monkeypatch.setattr("seirlab.workflows.monitor.bulletin.today", lambda: LAST + dt.timedelta(3))


def test_both_forms_have_the_figures_the_signals_and_the_reasons():
    unknown = {"trend": "not estimated", "chance": None, "trend_reason": "Too few."}
    made = report(
        row("North", 200, notes=["A backlog."]),
        row("East", nowcast=[estimate(140)], notes=["A backlog."]),
        row("South", **unknown),
        row("Hills", stale=True, signal=None, **unknown | {"trend_reason": "It stopped."}),
        {"region": "West", "disease": "Influenza", "series": "admissions", "problem": "No dates."},
    )
    for rows, text in both(made):
        assert rows[1][:4] == ["North", "200", "+292%", "Growing"]
        assert rows[2][:2] == ["East", "≈ 140 112–210"]
        assert rows[3][3] == "Not estimated Note 1" and "Note 1: Too few." in text
        assert rows[4] == ["Hills", "Not estimated: It stopped."]
        assert rows[5] == ["West", "Not estimated: No dates."]
        assert rows[7:] == [["North", "200", "51", "130", "EARS C1"]]
        assert "too uncertain for a signal: East." in text and "Not tested: Hills, West." in text
        assert "Weekly bulletin: Influenza" in text and "North, East: A backlog." in text
        assert "Nowcast (≈)" in text and "Farrington" not in text
        assert not re.search("Simulated|describe the present|no nowcast", text)


def test_simulated_old_and_incomplete_counts_are_called_so():
    for _rows, text in both(report(row("North"), simulated=True)):
        assert "Simulated data" in text and "not corrected for late reports" in text
    old = report(row("North"), date=LAST - dt.timedelta(21))
    assert "end on 15 Dec 2024, so this bulletin does not describe" in bulletin_html(old)


def test_a_doubt_about_the_whole_table_comes_once_and_before_the_table():
    text = bulletin_html(report(row("North"), notes=[Doubt("Misread?"), "Left out."]))
    assert text.count("Misread?") == 1
    assert text.index("Misread?") < text.index("<table") < text.index("Left out.")


def test_several_diseases_are_summed_up_apart():
    falling = {"disease": "RSV", "trend": "declining"}
    made = report(row("A", 200), row("B"), row("A", **falling), row("B", **falling))
    page = lxml.html.fromstring(bulletin_html(made))
    summed = [[cell.text for cell in row] for row in page.xpath("//main/div//tbody/tr")]
    assert summed == [["Influenza", *"1200000"], ["RSV", *"0000020"]]
    assert page.xpath("//figcaption/b/text()")[1:3] == ["Influenza in B", "RSV in A"]


def test_users_text_stays_text_and_a_long_name_is_cut():
    rows = [row(name, 200, notes=[name]) for name in [*NAMES, "W" * 900]]
    made = report(*rows, name=NAMES[0], credit=NAMES[3])
    for rows, _text in both(made):
        assert [each[0] for each in rows[1:6]] == [*NAMES[:3], "a b", "W" * 70 + "…"]
    assert not re.search("<script|[\x00\x0b\u202e]", bulletin_html(made))


def test_the_page_for_53_regions_is_small_and_asks_for_nothing():
    content = bulletin_html(report(*(row(f"Region {number}") for number in range(53))))
    page = lxml.html.fromstring(content)
    assert len(page.xpath("//figure/svg[@aria-label]")) == 53 and len(content.encode()) < 300_000
    assert not page.xpath("//script | //*[@src or @href]")
    assert page.xpath("//meta[@http-equiv]/@content")[0].startswith("default-src 'none'; style")


def test_the_word_file_has_styles_header_rows_page_numbers_alt_text_and_a_chinese_font():
    with using_language("zh"):
        content = bulletin_docx(report(*(row(name) for name in "ABCD")))
    word = docx.Document(io.BytesIO(content))
    styled = [(each.style.name, each.runs[0].text) for each in word.paragraphs if each.runs]
    assert styled[0] == ("Title", "监测周报：Influenza") and ("Heading 1", "方法") in styled
    assert len(word.element.xpath("//w:tr[1]/w:trPr/w:tblHeader")) == 2  # the table, the legend
    described = [shape._inline.docPr.get("descr") for shape in word.inline_shapes]
    assert all(described) and described[-4:] == [f"{name}：上升" for name in "ABCD"]
    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        assert b'w:instr="PAGE"' in parts.read("word/footer1.xml")
        assert b'w:eastAsia="Microsoft YaHei"' in parts.read("word/styles.xml")
        assert sum(name.endswith(".png") for name in parts.namelist()) == len(described)
