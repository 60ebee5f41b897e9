"""Actions that give the scenario groups, change them or take them away. Each can be undone."""

import base64
import binascii
from collections.abc import Callable
from typing import Annotated

from pydantic import Field

from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Value
from seirlab.workflows.group_counts import with_saved_group_counts
from seirlab.workflows.groups import edits, sources
from seirlab.workflows.groups.measures import regrouped
from seirlab.workflows.groups.summary import group_cautions
from seirlab.workflows.listener import Listener
from seirlab.workflows.workspace import Workspace

MAX_TABLE_BYTES = 500_000


class CellEdit(Value):
    """With a `setting`, `column` is a group. Without, it is one of `group_columns`."""

    row: str
    column: str
    value: float
    setting: str = ""


def _changed(work: Workspace, scenario: Scenario) -> Workspace:
    return work.replace(scenario=scenario, can_undo=True)


def _regrouped(
    work: Workspace, listener: Listener, change: Callable[[Scenario, Listener], Scenario]
) -> Workspace:
    heard = Listener()
    scenario = regrouped(work.scenario, lambda each: change(each, heard), heard)
    # These stay on show for as long as they hold.
    lasting = [*group_cautions(scenario), scenario.groups and scenario.groups.source]
    listener.warn(*(text for text in heard.messages if text not in lasting))
    return _changed(work, with_saved_group_counts(work, scenario))


def _age_groups(
    work: Workspace, listener: Listener, bands: str, country: str = "", ages: str = ""
) -> Workspace:
    def change(scenario: Scenario, heard: Listener) -> Scenario:
        return sources.groups_by_age(country or None, ages.strip() or bands, scenario, heard)

    return _regrouped(work, listener, change)


def _from_table(work: Workspace, listener: Listener, content: bytes, name: str) -> Workspace:
    if len(content) > MAX_TABLE_BYTES:
        text = _("A table of groups holds {n} kB at most.")
        raise InputError(text.format(n=MAX_TABLE_BYTES // 1000))
    return _regrouped(
        work, listener, lambda each, heard: sources.groups_from_table(content, name, each, heard)
    )


def _paste_groups(work: Workspace, listener: Listener, text: str) -> Workspace:
    return _from_table(work, listener, text.encode(errors="replace"), "")


def _open_groups(work: Workspace, listener: Listener, name: str, content: str) -> Workspace:
    """`content` is in Base64."""
    try:
        decoded = base64.b64decode(content.encode(errors="replace"), validate=True)
    except binascii.Error:
        raise InputError(_("The file did not arrive whole. Open it again.")) from None
    return _from_table(work, listener, decoded, name[:200])


def _remove_groups(work: Workspace, listener: Listener) -> Workspace:
    return _regrouped(work, listener, lambda scenario, _heard: sources.without_groups(scenario))


def _edit_groups(
    work: Workspace, cells: Annotated[tuple[CellEdit, ...], Field(max_length=100)]
) -> Workspace:
    scenario = work.scenario
    for cell in cells:
        if cell.setting:
            scenario = edits.with_contacts(
                scenario, cell.setting, cell.row, cell.column, cell.value
            )
        else:
            scenario = edits.with_group_value(scenario, cell.column, cell.row, cell.value)
    return _changed(work, scenario)


def _vary_by_group(work: Workspace, parameter: str, differs: bool = True) -> Workspace:
    return _changed(work, edits.with_parameter_by_group(work.scenario, parameter, differs))


GROUP_EDITS: dict[str, Callable[..., Workspace]] = {
    "age_groups": _age_groups,
    "paste_groups": _paste_groups,
    "open_groups": _open_groups,
    "remove_groups": _remove_groups,
    "edit_groups": _edit_groups,
    "vary_by_group": _vary_by_group,
    "make_reciprocal": lambda work: _changed(work, edits.made_reciprocal(work.scenario)),
}
