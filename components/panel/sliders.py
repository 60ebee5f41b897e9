"""The left panel: a slider for every knob of the scenario, in the model's groups."""

import math
from typing import Any

from dash import html

from seirlab.components.panel.groups import groups_offer, groups_summary, measure_aim
from seirlab.components.panel.measures import add_menu, capacity_boxes, measure_heading
from seirlab.components.widgets.elements import (
    Node,
    action,
    attributes,
    icon,
    icon_button,
    link_button,
    local,
)
from seirlab.models.scenario.edits import schedule_kinds
from seirlab.models.scenario.knobs import Knob
from seirlab.models.scenario.measures import Measure, measure_knob
from seirlab.models.scenario.naming import PARTS, knob_label, measure_part
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import MAX_HORIZON
from seirlab.models.scenario.schedules import Periods, schedule_kind
from seirlab.models.starting.rules import start_rule
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import N_, _
from seirlab.workflows.workspace import HORIZON, Workspace

SCHEDULE_KINDS = {
    "constant": N_("Constant"),
    "steps": N_("Steps by date"),
    "lines": N_("Straight lines by stage"),
    "logistic": N_("Logistic curve"),
    "data": N_("Read from the data"),
}
METHODS = {"ode": N_("Continuous (ODE)"), "daily": N_("Daily recursion")}
_PART_UNITS = {"midpoint": N_("day of the run"), "steepness": N_("per day")}


def panel(work: Workspace, revision: str) -> list[Node]:
    """`revision` differs for each drawing, and makes every slider take its value anew."""
    return _Panel(work, revision).sections()


class _Panel:
    def __init__(self, work: Workspace, revision: str) -> None:
        self.work, self.revision = work, revision
        self.scenario, self.model = work.scenario, work.scenario.definition
        self.knobs, self.original = work.scenario.knobs(), work.original.knobs()
        # During a day-by-day run the past is settled, so only values can change.
        self.running = work.day is not None
        # A user's own counts get people and days, where a study keeps its paper's symbols.
        self.in_words = work.scenario.has_user_counts

    def sections(self) -> list[Node]:
        groups: dict[str, list[Node]] = {}
        if self.scenario.changes and not self.running:
            groups[_("Changed midway")] = self._changes()
        if self.scenario.groups:
            groups[_("Groups")] = groups_summary(self.scenario)
        idle = start_rule(self.model).idle(self.scenario)
        starts = [k for k in self.knobs.values() if k.part == "initial" and k.owner not in idle]
        if patients := [k for k in starts if k.owner in start_rule(self.model).entered_first]:
            groups[_("Patients at the start")] = [*map(self._starting_value, patients)]
            starts = [knob for knob in starts if knob not in patients]
        if self.scenario.measures:
            groups[_("Measures")] = [
                *map(self._measure, self.scenario.measures),
                add_menu(self.scenario),
            ]
        for name, declared in self.scenario.plain_model.parameters.items():
            if name not in idle:
                groups.setdefault(_(declared.group), []).append(self._parameter(name))
        groups.setdefault(_("Measures"), [add_menu(self.scenario)])
        if self.scenario.capacity:
            groups[_("Capacity")] = capacity_boxes(self.scenario)
        groups[_("Starting values")] = [self._starting_value(knob) for knob in starts]
        if self.scenario.data and "confirmed" in self.scenario.data.series and not self.running:
            groups[_("Reporting backlogs")] = self._backlogs()
        groups[_("Run")] = self._run_settings()
        return [
            html.Details([html.Summary(title), *rows], open=True, className="group", key=title)
            for title, rows in groups.items()
        ]

    def _slider(self, knob: Knob, heading: list[Node], **props: Any) -> Node:
        lower, upper = (None if math.isinf(limit) else limit for limit in knob.limits)
        allowed = _("Enter a number.")
        if lower is not None:
            allowed = _("Enter a number of at least {lower}.").format(lower=fmt.whole(lower))
        if lower is not None and upper is not None:
            allowed = _("Enter a number from {lower} to {upper}.").format(
                lower=fmt.whole(lower), upper=fmt.whole(upper)
            )
        if props.get("asDays"):
            allowed = _("Enter a number of days above 0.")
        elif "shareOf" in props:
            allowed = _("Enter a number of people, up to the population.")
        label = props.pop("label", None) or knob_label(self.model, knob)
        return local(
            "Slider",
            children=heading,
            knob=knob.name,
            value=knob.value,
            preset=self._preset_value(knob),
            range=knob.range,
            limits=(lower, upper),
            logFrom=knob.log_from,
            label=label,
            disabled=self.running and not knob.can_change_midway,
            texts={
                "reset": _("Reset {name}").format(name=label),
                "choose": _("Present {name}").format(name=label),
                "invalid": allowed,
            },
            revision=self.revision,
            **props,
        )

    def _preset_value(self, knob: Knob) -> float:
        """For a knob that the preset lacks: what the preset has for its parameter on that day."""
        if knob.name in self.original:
            return self.original[knob.name].value
        if knob.part not in ("value", "before", "after"):
            return knob.value
        preset = self.work.original
        day = preset.days if knob.part == "after" else preset.day(knob.period or preset.start)
        return float(plan_for(preset).parameters_on(max(day, 0))[knob.owner])

    def _parameter(self, name: str) -> Node:
        declared, schedule = self.model.parameters[name], self.scenario.parameters[name]
        symbol = "" if self.in_words and not self.model.is_custom else declared.symbol
        heading = [*_name(symbol, _(declared.label)), self._schedule_menu(name)]
        help_text = _(declared.help)
        if self.in_words and declared.as_days and isinstance(schedule, float) and schedule > 0:
            label, longest = _(declared.as_days), max(4 / (declared.value or schedule), 30)
            knob = self.knobs[name]._replace(range=(0.5, longest), log_from=0.5)
            heading = [*_name("", label), self._schedule_menu(name)]
            return self._slider(knob, heading, unit=_("days"), label=label, asDays=True)
        if isinstance(schedule, float):
            return self._slider(self.knobs[name], heading, unit=_(declared.unit), help=help_text)
        kind = html.Span(_(SCHEDULE_KINDS[schedule_kind(schedule)]), className="schedule-kind")
        rows: list[Node] = [html.Div([*heading, kind], className="schedule-head", title=help_text)]
        for knob in (knob for knob in self.knobs.values() if knob.owner == name):
            unit = _(declared.unit) if knob.part in ("value", "before", "after") else ""
            unit = _(_PART_UNITS.get(knob.part, unit))
            rows.append(self._slider(knob, self._part_heading(knob), unit=unit, help=help_text))
        if isinstance(schedule, Periods) and not self.running:
            add = [icon("plus"), _("Add a period")]
            rows.append(link_button(add, **action("add_period", parameter=name)))
        return html.Div(rows, className="schedule", id=f"schedule-{name}")

    def _measure(self, measure: Measure) -> Node:
        units = {"strength": _("share"), "effect": _("share")}
        units |= {"doses": _("doses")} if measure.doses else {"onset": _("days")}
        units |= {"strength": "°C"} if measure.kind == "temperature" else {}
        sliders = [
            self._slider(
                self.knobs[measure_knob(measure.key, part)],
                _name("", measure_part(measure, part)),
                unit=unit,
                integer=part in ("onset", "doses"),
            )
            for part, unit in units.items()
        ]
        aim = measure_aim(measure, self.scenario.groups) if self.scenario.groups else []
        rows = [*measure_heading(measure, self.revision), *aim, *sliders]
        return html.Div(rows, className="schedule", key=measure.key)

    def _part_heading(self, knob: Knob) -> list[Node]:
        if knob.part != "value" or knob.period is None:
            return [html.Span(_(PARTS[knob.part]), className="knob-name")]
        label = knob_label(self.model, knob)
        start = knob.period.isoformat()
        picker = local(
            "DateBox",
            value=start,
            label=_("First day of {name}").format(name=label),
            disabled=self.running,
            action={"action": "move_period", "parameter": knob.owner, "start": start},
            revision=self.revision,
        )
        heading = [html.Span(_("From"), className="knob-name"), picker]
        schedule = self.scenario.parameters[knob.owner]
        if not self.running and isinstance(schedule, Periods) and len(schedule.periods) > 1:
            remove = action("remove_period", parameter=knob.owner, start=start)
            heading.append(icon_button("close", _("Remove {name}").format(name=label), **remove))
        return heading

    def _schedule_menu(self, name: str) -> Node:
        kinds = schedule_kinds(self.scenario, name)
        if len(kinds) < 2 or self.running:
            return None
        current = schedule_kind(self.scenario.parameters[name])
        label = _("Let {name} change over time").format(name=self.model.parameters[name].symbol)
        return local(
            "IconMenu",
            icon="steps",
            label=label,
            value=current,
            options=[(kind, _(SCHEDULE_KINDS[kind])) for kind in kinds],
            action={"action": "set_schedule", "parameter": name},
            field="kind",
        )

    def _starting_value(self, knob: Knob) -> Node:
        unit, people = _("share") if self.model.in_shares else _("people"), {}
        if self.in_words and (scale := self.model.declaration.shares_of):
            size = self.knobs[scale].value
            unit, people = _("people"), {"shareOf": {"knob": scale, "value": size}}
            knob = knob._replace(range=(0, size), log_from=knob.log_from and 1)
        text = _("On {date}.").format(date=fmt.date(self.scenario.start))
        if self.model.in_shares and not people:
            text += " " + _("If you change it, the other shares adjust so that all add up to 1.")
        heading = _name(knob.owner, self.model.label(knob.owner))
        return self._slider(knob, heading, unit=unit, help=text, **people)

    def _run_settings(self) -> list[Node]:
        days, usual = self.scenario.days, self.work.original.days
        span = (1, min(max(4 * usual, 120), MAX_HORIZON))
        horizon = Knob(HORIZON, "", "value", days, (1, MAX_HORIZON), span, can_change_midway=False)
        self.original[HORIZON] = horizon._replace(value=usual)
        label = _("Length of the run")
        rows: list[Node] = [
            self._slider(horizon, _name("", label), label=label, unit=_("days"), integer=True)
        ]
        if not self.scenario.data and not self.running:
            label, start, sent = _("Day 0"), str(self.scenario.start), {"action": "set_start"}
            box = local("DateBox", label=label, value=start, action=sent, revision=self.revision)
            rows.append(html.Div([label, box], className="change"))
        if len(methods := self.model.declaration.methods) > 1:
            buttons = [
                html.Button(
                    _(METHODS[method]),
                    disabled=self.running,
                    **attributes(aria_pressed=str(method == self.scenario.method).lower()),
                    **action("set_method", method=method),
                )
                for method in methods
            ]
            rows.append(html.Div(buttons, className="toggle"))
        return [*rows, groups_offer(self.scenario)]

    def _backlogs(self) -> list[Node]:
        rows: list[Node] = []
        for index, backlog in enumerate(self.scenario.backlogs):
            shared = {
                "action": {"action": "change_backlog", "index": index},
                "revision": self.revision,
            }
            remove = action("change_backlog", index=index)
            controls = [
                local(
                    "NumberBox",
                    value=backlog.size,
                    label=_("Size of the backlog"),
                    field="size",
                    **shared,
                ),
                html.Span(_("on")),
                local("DateBox", value=str(backlog.date), label=_("Day of the backlog"), **shared),
                icon_button("close", _("Leave these counts as reported"), **remove),
            ]
            rows.append(html.Div(controls, className="change"))
        add = [icon("plus"), _("Spread a backlog over earlier days")]
        return [*rows, link_button(add, **action("add_backlog"))]

    def _changes(self) -> list[Node]:
        rows: list[Node] = []
        for change in self.scenario.changes:
            text = _("{name} is {value} after {date}").format(
                name=knob_label(self.model, self.knobs[change.knob]),
                value=fmt.number(change.value, 4),
                date=fmt.date(self.scenario.date(change.day), year=False),
            )
            undo = action("remove_change", knob=change.knob, day=change.day)
            button = icon_button("close", _("Remove this change"), **undo)
            rows.append(html.Div([html.Span(text), button], className="change"))
        return rows


def _name(symbol: str, label: str) -> list[Node]:
    symbols = [html.Span(symbol, className="knob-symbol")] if symbol else []
    return [*symbols, html.Span(label, className="knob-name")]
