"""The bundled tables, saved again in each way that people save them, read the same."""

import csv
import datetime as dt
import io

import pandas as pd
import pytest
import xlwt

from seirlab.data.bundled import COUNTS, bundled_dataset
from seirlab.data.reading.options import ReadOptions
from seirlab.data.spreadsheets import dataset_rows, to_csv, to_xlsx
from tests.data.reading.selected import selected

TABLES = sorted(path.stem for path in COUNTS.glob("*.csv"))
HEADERS = {
    "zh": ["日期", "累计确诊", "累计治愈", "累计死亡", "住院人数"],
    "ja": ["日付", "陽性者数(累計)", "退院者数(累計)", "死亡者数(累計)", "入院者数"],
    "de": ["Datum", "Fälle gesamt", "Genesene", "Todesfälle", "Stationär"],
    "fr": ["Jour", "Cas confirmés", "Guéris", "Décès", "Hospitalisés"],
    "es": ["Fecha", "Casos acumulados", "Recuperados", "Fallecidos", "Hospitalizados"],
    "it": ["data", "totale_casi", "dimessi_guariti", "deceduti", "totale_ospedalizzati"],
    "desktop": ["DateDay", "CumulativeNum", "CureNum", "deathNum", "hospitalized"],
}


def rows_of(name):
    head, *body = csv.reader((COUNTS / f"{name}.csv").read_text().splitlines())
    return [
        head,
        *([dt.date.fromisoformat(d), *(int(c) if c else None for c in rest)] for d, *rest in body),
    ]


def text(rows, delimiter=",", encoding="utf-8", date=str, number=str, head=None):
    def cell(value):
        if isinstance(value, dt.date):
            return date(value)
        return number(value) if isinstance(value, int) else value

    out = io.StringIO()
    rows = [HEADERS[head][: len(rows[0])], *rows[1:]] if head else rows
    csv.writer(out, delimiter=delimiter).writerows([list(map(cell, row)) for row in rows])
    return out.getvalue().encode(encoding)


def xls(rows):
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet, dated = book.add_sheet("counts"), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.write(r, c, value, *([dated] if isinstance(value, dt.date) else []))
    book.save(out)
    return out.getvalue()


def ods(rows):
    out = io.BytesIO()
    pd.DataFrame(rows[1:], columns=rows[0]).to_excel(out, engine="odf", index=False)
    return out.getvalue()


def dressed(rows):
    return [
        ["Situation report, 2020"],
        ["Updated:", "2020-12-01"],
        [],
        *rows[:5],
        [],
        *rows[5:],
        [],
        ["* provisional"],
    ]


def long(rows):
    cells = (
        [row[0], name, v] for row in rows[1:] for name, v in zip(rows[0][1:], row[1:], strict=True)
    )
    return [["date", "indicator", "value"], *cells]


def new_counts(rows):
    """The first column only: the others have gaps, which new counts cannot carry."""
    totals = [row[1] for row in rows[1:]]
    news = [totals[0], *(b - a for a, b in zip(totals, totals[1:], strict=False))]  # noqa: RUF007
    return [
        [rows[0][0], "cases", *rows[0][2:]],
        *([r[0], n, *r[2:]] for r, n in zip(rows[1:], news, strict=True)),
    ]


FORMS = {
    "BOM": lambda rows: text(rows, encoding="utf-8-sig"),
    "UTF-16 with tabs": lambda rows: text(rows, "\t", "utf-16"),
    "UTF-16 without a mark": lambda rows: text(rows, "\t", "utf-16-be"),
    "GBK": lambda rows: text(
        rows, ",", "gbk", lambda d: f"{d.year}年{d.month}月{d.day}日", head="zh"
    ),
    "Shift-JIS": lambda rows: text(rows, ",", "cp932", lambda d: f"{d:%Y/%m/%d}", head="ja"),
    "German": lambda rows: text(
        rows,
        ";",
        "latin-1",
        lambda d: f"{d:%d.%m.%Y}",
        lambda n: f"{n:,},0".replace(",", ".", f"{n:,}".count(",")),
        "de",
    ),
    "French": lambda rows: text(
        rows,
        ";",
        "latin-1",
        lambda d: f"{d:%d/%m/%y}",
        lambda n: f"{n:,}".replace(",", "\xa0"),
        "fr",
    ),
    "Spanish": lambda rows: text(rows, head="es"),
    "Italian": lambda rows: text(rows, date=lambda d: f"{d}T18:00:00", head="it"),
    "desktop tool": lambda rows: text(rows, head="desktop"),
    "American": lambda rows: text(
        rows, date=lambda d: f"{d.month}/{d.day}/{d:%y}", number="{:,}".format
    ),
    "month names": lambda rows: text(rows, date=lambda d: f"{d:%A, %B} {d.day}, {d.year}"),
    "short month names": lambda rows: text(rows, date=lambda d: f"{d:%d-%b-%y}"),
    "compact dates": lambda rows: text(rows, date=lambda d: f"{d:%Y%m%d}"),
    "Excel serials": lambda rows: text(rows, date=lambda d: (d - dt.date(1899, 12, 30)).days),
    "titles and footnotes": lambda rows: text(dressed(rows)),
    "any row order": lambda rows: text([rows[0], *sorted(rows[1:], key=lambda row: row[0].day)]),
    "listed twice": lambda rows: text(rows + rows[1:]),
    "new counts": lambda rows: text(new_counts(rows)),
    "long": lambda rows: text(long(rows)),
    "wide by date": lambda rows: text(list(map(list, zip(*rows, strict=True)))),
    "xlsx among other sheets": lambda rows: to_xlsx(
        {"Read me": [["About"], ["…"]], "Data": dressed(rows)}
    ),
    "xls": xls,
    "ods": ods,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", TABLES)
def test_a_bundled_table_reads_the_same(name, form):
    found, expected = selected(FORMS[form](rows_of(name))).dataset("x"), bundled_dataset(name)
    assert (found.start, found.series) == (expected.start, expected.series)


@pytest.mark.parametrize(
    "write", [lambda rows: to_csv(rows).encode(), lambda rows: to_xlsx({"x": rows})]
)
def test_an_exported_dataset_reads_back(write):
    data = bundled_dataset("wuhan_ding").replace(population=9e6)
    found = selected(write(dataset_rows(data)), ReadOptions()).dataset("x")
    assert (found.start, found.series, found.population) == (data.start, data.series, 9e6)
