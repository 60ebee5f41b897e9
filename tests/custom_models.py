"""Custom models for tests: as data, and as a user builds them in the editor."""

from seirlab.data.presets import preset_scenario
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.spec.model import load_model
from seirlab.workflows.editor.applying import copied, draft_of, with_edits
from seirlab.workflows.editor.edits import Edit
from seirlab.workflows.workspace import Workspace


def sir(**rates):
    """SIR as plain data. A flow is given as its rate, or as (from, to, rate)."""
    content = load_model("sir").declaration.model_dump(mode="json")
    for name, flow in rates.items():
        ends = {} if isinstance(flow, str) else {"from": flow[0], "to": flow[1]}
        rate = flow if isinstance(flow, str) else flow[2]
        content["flows"][name] = content["flows"].get(name, {}) | ends | {"rate": rate}
    return content


def scenario_on(content, **fields):
    usual = {"model": "own", "declaration": content, "start": "2020-03-01", "days": 60}
    return Scenario.parse(usual | fields)


def work_on(scenario):
    return Workspace("own/test", scenario, origin=scenario)


class Editing:
    """Each step goes through the browser's form of the work, as a request does."""

    def __init__(self, scenario):
        self.work = copied(work_on(scenario))

    @property
    def scenario(self):
        return self.work.scenario

    @property
    def declared(self):
        return self.scenario.declaration

    @property
    def draft(self):
        return draft_of(self.work)

    def send(self, kind, section=None, row=0, field="", text=""):
        draft = self.draft
        where = {"section": section, "row": row, "field": field}
        edit = Edit(token=draft.token, serial=draft.done + 1, kind=kind, text=text, **where)
        work = with_edits(self.work, [edit])
        self.work = Workspace.from_browser(*work.to_browser("revision"))

    def set(self, section, row, /, **cells):
        key = self.draft.named(section, row).key
        for field, text in cells.items():
            self.send("set", section, key, {"source": "from"}.get(field, field), text)

    def add(self, section, name, **cells):
        self.send("add", section, text=name)
        self.set(section, name, **cells)

    def remove(self, section, name):
        self.send("remove", section, self.draft.named(section, name).key)


def sirs(preset="turning-points/textbook-sir"):
    editing = Editing(preset_scenario(preset))
    editing.add("parameters", "waning_of_immunity", value="0.05")
    editing.add("flows", "waning", source="r", to="s", rate="waning_of_immunity * r")
    return editing
