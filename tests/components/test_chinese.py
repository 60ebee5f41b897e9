import datetime as dt
import html
import io
import json
import re

import pytest
from plotly.io.json import to_json_plotly
from python_calamine import CalamineWorkbook

from seirlab.callbacks.monitor import opened
from seirlab.components.figures.counts import dataset_figure
from seirlab.components.figures.styling import Display
from seirlab.components.pages.data import help_with_files, top
from seirlab.components.pages.data.counts import grid_contents
from seirlab.components.pages.downloads import file_for
from seirlab.components.pages.glossary import glossary_page
from seirlab.components.pages.monitor.views import map_view, region_view
from seirlab.components.pages.saved import saved_page
from seirlab.components.pages.screen import screen
from seirlab.components.pages.shell import page
from seirlab.components.pages.studies import studies_page
from seirlab.components.panel.chooser import chooser
from seirlab.components.panel.save_form import save_form
from seirlab.components.panel.sliders import panel
from seirlab.components.panel.tour_bar import tour_bar
from seirlab.components.tabs import tab_controls, whole_view
from seirlab.components.tabs.compare import QUESTIONS
from seirlab.data.disease_library import diseases
from seirlab.data.guided_tours import tours
from seirlab.data.items import SavedItem
from seirlab.data.presets import preset_names, preset_scenario
from seirlab.models.spec.model import model_names
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.progress import silent
from seirlab.models.support.text import using_language
from seirlab.workflows.actions import edited
from seirlab.workflows.fit.fitting import start_on
from seirlab.workflows.jobs import job_task, run_job
from seirlab.workflows.monitor.report import MonitorReport
from seirlab.workflows.monitor.saved import MonitorAddress, MonitorRequest
from seirlab.workflows.monitor.summary import columns
from seirlab.workflows.opening import open_preset, open_tour_step
from seirlab.workflows.uploads.drafts import DatasetDraft, with_preview
from seirlab.workflows.uploads.previews import preview_of
from seirlab.workflows.workspace import Workspace
from tests.components.views import VIEWS
from tests.outbreaks import renewal_outbreak

COMPARE = [{"tab": "compare", "question": name} for name in QUESTIONS]
MORE_VIEWS = [
    {"chart": "chance"},
    {"chart": "occupancy", "table": True},
    {"tab": "model", "aspect": "edit"},
    *COMPARE,
]
# Names of people, products, formats and functions, which Chinese writes in Latin letters too.
NAMES = """Lab Routh Hurwitz Jacobi Lyapunov Logistic Metropolis Hastings Sobol Gillespie Cori
    Farrington Brier
    Chen Duan Tao Gao The Atlantic Tracking Project Excel Word Hubverse Java Script Page Down
    English
    Shift Latin csv xlsx xls ods doi aam issn exp log sqrt min max abs hat Erlang
    docs users hospital"""
LATIN = {*NAMES.split(), "new"}  # the last is a symbol in equations
# Citations stay as they were published, in full and as "Vink 2014".
CITATIONS = {text for d in diseases().values() for pair in d.sources.items() for text in pair}
CITED = re.compile("|".join(map(re.escape, sorted(CITATIONS, key=len, reverse=True))))
SHOWN = {
    *("children", "content", "label", "title", "text", "name", "placeholder", "help", "unit"),
    *("aria-label", "headerName", "ticktext", "hovertemplate", "hovertext", "texts", "options"),
    *("tickformat", "hoverformat", "valueFormat", "offlineText", "x", "y"),
}


def shown(node, key="children"):
    """The strings that a reader sees or hears, of elements and figures."""
    if isinstance(node, dict) and node.get("type") != "Code":
        field = "props" in node and node["type"] in ("Input", "Select", "Button")
        for name, value in node.get("props", node).items():
            if not (name in ("id", "action", "where") or (field and name == "name")):
                yield from shown(value, key if key == "texts" else name)
    elif isinstance(node, list):
        for item in node:
            yield from shown(item[1] if key == "options" else item, key)
    elif isinstance(node, str) and key in SHOWN:
        yield node


def english_in(texts):
    found = set()
    for text in texts:
        bare = re.sub(
            r"%\{.*?\}|<.*?>|\w*_\w*", "", CITED.sub("", html.unescape(text)), flags=re.ASCII
        )
        if set(re.findall(r"[A-Za-z][a-z]{2,}|%b|MMM", bare)) - LATIN:
            found.add(text)
    return found


def english(*drawn):
    return english_in(shown(json.loads(to_json_plotly(list(drawn)))))


def explored(work, view):
    drawn = screen(work, view)
    return [
        *(drawn[part] for part in drawn.keys() - {"served"}),
        tab_controls(work, view),
    ]


@pytest.fixture(autouse=True)
def chinese(monkeypatch, tmp_path):
    monkeypatch.setenv("SEIRLAB_HOME", str(tmp_path))  # the menus name what other tests have saved
    with using_language("zh"):
        yield


@pytest.mark.parametrize(
    ("preset", "views"),
    [("wuhan-masks/refit", VIEWS + MORE_VIEWS), ("turning-points/measures", COMPARE)],
)
def test_every_view_is_in_chinese(preset, views):
    assert english([explored(*open_preset(preset, fields)) for fields in views]) == set()


def test_what_was_drawn_in_english_is_not_reused():
    views = [
        open_preset("hubei-stages/refit", {"tab": "forecast", "kind": kind, "tested": 2})
        for kind in ("forecast", "projection")
    ]
    with using_language("en"):
        assert all(english(explored(*each)) for each in views)
    assert english([explored(*each) for each in views]) == set()


def test_every_preset_and_model_is_in_chinese():
    left = set()
    for preset in preset_names():
        work, view = open_preset(preset, {})
        left |= english(chooser(work), save_form(work, ""), panel(work, ""), explored(work, view))
    counts = renewal_outbreak(1.5, 6, 4, 0.3, 20)[0].replace(name="甲")
    for model in model_names():
        preset = next((n for n in preset_names() if preset_scenario(n).model == model), None)
        work = (open_preset(preset, {}) if preset else start_on(counts, model))[0]
        for aspect in ("structure", "stability", "lyapunov"):
            left |= english(explored(work, whole_view({"tab": "model", "aspect": aspect})))
    for preset in ("hubei-stages", "new-york-contacts"):
        for fields in ({"chart": "rates"}, {"tab": "phase", "plane": "criterion"}):
            left |= english(explored(*open_preset(preset, fields)))
    assert left == set()


def test_the_other_pages_and_the_tours_are_in_chinese():
    file = "日期,确诊\n" + "".join(f"2020-03-{day:02},{day * 7 % 30}\n" for day in range(1, 20))
    draft = with_preview(DatasetDraft(), preview_of(file.encode(), "甲.csv", {}), adding=False)
    data = preset_scenario("hubei-stages").data
    summary = "seiaqr; confirmed, deaths; 2020-01-10 – 2020-02-10"
    saved = SavedItem("a", "scenario", "甲", "b", dt.datetime(2020, 3, 1), summary, "b", False)
    steps = [(name, str(n + 1)) for name, tour in tours().items() for n in range(len(tour.steps))]
    pages = [
        page(),
        glossary_page(),
        studies_page(),
        saved_page([saved]),
        top(DatasetDraft()),
        top(draft),
    ]
    pages += [top(DatasetDraft(dataset=data.replace(name="甲"))), dataset_figure(data)]
    pages += [help_with_files(DatasetDraft())]
    pages += [grid_contents(data)[0], *(tour_bar(open_tour_step(*step)[0]) for step in steps)]
    assert english(pages) == set()


def test_the_monitor_is_in_chinese():
    held, *parts = opened({"dataset": "example"})
    report, address = MonitorReport.parse(held["report"]), MonitorAddress.of(held["address"])
    row = report.rows[0]
    nowcast = MonitorRequest.of(address).nowcast(row)
    parts += [map_view(report.rows, Display()), region_view(row, address, nowcast, Display())]
    assert nowcast and english(parts) <= {column.name for column in columns(report)}  # unseen keys


def test_a_fit_made_in_one_language_warns_in_the_other():
    work, view = open_preset("wuhan-masks/published", {"tab": "fit", "held_out": 7})
    browser = work.to_browser("")
    with using_language("en"):
        result = run_job("fit", *browser, whole_view(view), silent)
        used = edited(Workspace.from_browser(*browser, result), {"action": "use_fit"}, view)
    used = Workspace.from_browser(*used.to_browser(""), json.loads(json.dumps(result)))
    assert "请勿依赖这些数字" in used.doubt
    assert "请勿用此拟合做预测" in "".join(shown(json.loads(to_json_plotly(explored(used, view)))))
    assert english(explored(used, view)) | english_in(briefing_text(used, view)) == set()


def test_a_job_speaks_the_language_that_it_is_given():
    base, moves = Workspace.from_preset("turning-points/textbook-sir").to_browser("")
    asked = {"kind": "fit", "base": base, "moves": moves, "view": {}, "language": "zh"}
    with using_language("en"):
        assert job_task(asked, silent)["error"] == "拟合需要数据，而此情景没有数据。"


def briefing_text(work, view):
    return text_of_page(file_for("briefing", work, view)[1].decode())


def text_of_page(content):
    assert '<html lang="zh-Hans">' in content
    body = re.sub(r"<(script|style)>.*?</\1>", "", content, flags=re.DOTALL)
    assert "</text>" in body
    words = re.sub("|".join(model_names()[::-1]), "", re.sub(r"<.*?>", "\n", body))
    return html.unescape(words).splitlines()


def test_the_command_writes_the_briefing_in_chinese(seirlab, tmp_path):
    with using_language("en"):
        done = seirlab(
            "report", "hospital-planning", "--out", tmp_path / "a.html", "--language", "zh"
        )
    assert done.code == 0 and english_in([done.err])
    assert english_in(text_of_page((tmp_path / "a.html").read_text(encoding="utf-8"))) == set()


def test_downloads_keep_their_english_headers():
    work, view = open_preset("hospital-planning", {})
    with using_language("en"):
        numbers = file_for("csv", work, view)
    assert file_for("csv", work, view) == numbers
    book = CalamineWorkbook.from_filelike(io.BytesIO(file_for("workbook", work, view)[1]))
    head, first, *_rest = book.get_sheet_by_name("Inputs").to_python()
    assert (head[0], first[0]) == ("Input", "开始日")


def test_a_users_own_words_are_left_alone():
    own = Workspace("hubei-stages/refit", preset_scenario("hubei-stages"), name="Fit")
    saved = SavedItem("a", "dataset", "Deaths", "b", dt.datetime(2020, 3, 1), "Peak", "b", False)
    drawn = to_json_plotly([saved_page([saved]), save_form(own, "")])
    assert all(f'"{word}"' in drawn for word in ("Deaths", "Peak", "Fit"))


@pytest.mark.parametrize(
    ("count", "written"),
    [
        (9_940, "9,940"),
        (9_999, "1万"),
        (56_940, "5.69万"),
        (11_081_000, "1110万"),
        (3.3e8, "3.3亿"),
    ],
)
def test_people_are_counted_in_ten_thousands(count, written):
    assert fmt.people(count) == written


def test_dates_run_from_year_to_day():
    assert fmt.date(dt.date(2020, 2, 8)) == "2020年2月8日"


@pytest.mark.parametrize(
    ("fields", "said"),
    [({"spread": 0}, "spread 必须是不小于1的数"), ({"log": "x"}, "log 必须是逻辑值")],
)
def test_refused_values_are_explained_in_chinese(fields, said):
    with pytest.raises(InputError, match=said):
        whole_view(fields)
