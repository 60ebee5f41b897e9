"""The files that Explore offers."""

from seirlab.components.briefing.page import briefing
from seirlab.components.briefing.subject import ReportContent
from seirlab.components.briefing.workbook import workbook
from seirlab.components.keeping import as_kept
from seirlab.components.outlook import ForecastRequest
from seirlab.components.tabs import TABS
from seirlab.components.view import View
from seirlab.components.work import Workspace
from seirlab.data.hubverse import hubverse_csv
from seirlab.data.model_files import to_toml
from seirlab.data.scenario_files import to_json
from seirlab.data.spreadsheets import file_name, to_csv
from seirlab.models.scenario.remodelling import model_as_set
from seirlab.models.support.errors import SeirError, unknown
from seirlab.models.support.text import ENGLISH, _, using_language


def _numbers(work: Workspace, view: View) -> tuple[str, bytes]:
    """In English, since programs read the headers."""
    draw = TABS[view.tab][1].draw
    try:
        with using_language(ENGLISH):
            pane = draw(work, view)
            return f"{work.file_stem}-{pane.name}.csv", to_csv(pane.rows()).encode()
    except SeirError:
        draw(work, view)  # refuses again, in the user's language
        raise


def file_for(kind: str, work: Workspace, view: View) -> tuple[str, bytes]:
    """Its name and its content."""
    if kind == "csv":
        return _numbers(work, view)
    if kind == "scenario":
        return f"{work.file_stem}.json", to_json(as_kept(work, view)).encode()
    if kind == "model":
        model = model_as_set(work.scenario)
        return f"{file_name(model.declaration.title)}.toml", to_toml(model).encode()
    if kind == "hubverse":
        request = ForecastRequest.of(work, view)
        content, _remarks = hubverse_csv([(request.cutoff, [request.data])], request.weeks)
        return f"{request.cutoff}-{work.file_stem}.csv", content.encode()
    if kind == "briefing":
        return f"{work.file_stem}-briefing.html", briefing(ReportContent(work, view))
    if kind == "workbook":
        return f"{work.file_stem}.xlsx", workbook(ReportContent(work, view))
    raise unknown(_("file"), kind, ("csv", "scenario", "hubverse", "briefing", "workbook"))
