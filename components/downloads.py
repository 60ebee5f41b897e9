"""The files that Explore offers."""

from seirlab.components.briefing.page import briefing
from seirlab.components.briefing.subject import Subject
from seirlab.components.briefing.workbook import workbook
from seirlab.components.keeping import as_kept
from seirlab.components.outlook import Outlook
from seirlab.components.tabs import TABS
from seirlab.components.view import View
from seirlab.components.work import Work
from seirlab.data.hubverse import hubverse_csv
from seirlab.data.model_files import to_toml
from seirlab.data.scenario_files import to_json
from seirlab.data.spreadsheets import file_name, to_csv
from seirlab.models.core.errors import SeirError, unknown
from seirlab.models.core.remodelling import model_as_set
from seirlab.models.core.text import ENGLISH, _, speaking


def _numbers(work: Work, view: View) -> tuple[str, bytes]:
    """In English, since programs read the headers."""
    draw = TABS[view.tab][1].draw
    try:
        with speaking(ENGLISH):
            pane = draw(work, view)
            return f"{work.file_stem}-{pane.name}.csv", to_csv(pane.rows()).encode()
    except SeirError:
        draw(work, view)  # refuses again, in the user's language
        raise


def file_for(kind: str, work: Work, view: View) -> tuple[str, bytes]:
    """Its name and its content."""
    if kind == "csv":
        return _numbers(work, view)
    if kind == "scenario":
        return f"{work.file_stem}.json", to_json(as_kept(work, view)).encode()
    if kind == "model":
        model = model_as_set(work.scenario)
        return f"{file_name(model.declaration.title)}.toml", to_toml(model).encode()
    if kind == "hubverse":
        outlook = Outlook.of(work, view)
        content, _remarks = hubverse_csv([(outlook.cutoff, [outlook.data])], outlook.weeks)
        return f"{outlook.cutoff}-{work.file_stem}.csv", content.encode()
    if kind == "briefing":
        return f"{work.file_stem}-briefing.html", briefing(Subject(work, view))
    if kind == "workbook":
        return f"{work.file_stem}.xlsx", workbook(Subject(work, view))
    raise unknown(_("file"), kind, ("csv", "scenario", "hubverse", "briefing", "workbook"))
