"""The scenario: one immutable value that every analysis is a function of."""

import datetime as dt
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, SupportsInt

from pydantic import Field, field_validator, model_validator

from seirlab.models.observations.dataset import Backlog, Dataset, Date
from seirlab.models.scenario.fit_settings import FitSettings, Target
from seirlab.models.scenario.groups import Groups
from seirlab.models.scenario.knobs import Knob, list_knobs
from seirlab.models.scenario.measures import MAX_MEASURES, Measure
from seirlab.models.scenario.schedules import ByMeasures, FromData, Schedule
from seirlab.models.spec.custom import custom_model
from seirlab.models.spec.declaration import Declaration, Method
from seirlab.models.spec.disease import Disease
from seirlab.models.spec.measured import with_measures
from seirlab.models.spec.model import CUSTOM_MODEL, Model, load_model
from seirlab.models.spec.stages import with_stages_of
from seirlab.models.spec.stratification import why_not_stratified
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.text import _
from seirlab.models.support.value import Value

FORMAT = 1
MAX_HORIZON = 3650


class Change(Value):
    """From day `day` of the run on, a knob has another value. Earlier days stay as they were."""

    day: int = Field(ge=1, le=MAX_HORIZON)
    knob: str
    value: float


class Mark(Value):
    """A dated label on the charts. A stage lasts until the next stage."""

    date: Date
    label: str = Field(max_length=80)
    kind: Literal["stage", "event"] = "event"


def _measured(model: Model, measures: Any) -> Model:
    """`measures` may be plain data that is yet to be validated."""
    if not measures or not isinstance(measures, list | tuple):
        return model
    kinds = (m.get("kind") if isinstance(m, dict) else getattr(m, "kind", "") for m in measures)
    return with_measures(model, vaccination="vaccination" in kinds)


class Scenario(Value):
    """A model with its parameters, starting values, measures, counts and fit settings.

    The run begins on `start`, which is day 0, and ends `days` days later.
    """

    format: int = FORMAT
    model: str
    # A custom model. It is left out when absent, so that other scenarios keep their digests.
    declaration: Declaration | None = Field(default=None, exclude_if=lambda value: value is None)
    # It gives the model its stage shapes, and the defaults of the parameters that ask for them.
    disease: Disease | None = Field(default=None, exclude_if=lambda value: value is None)
    method: Method = "ode"
    start: Date
    days: int
    # Whether the counts of a date are taken before or after that date's rates have acted.
    counted_at: Literal["start", "end"] = "start"
    parameters: Mapping[str, Schedule]
    initial: Mapping[str, float]
    changes: tuple[Change, ...] = Field(default=(), max_length=500)
    # One more than a user can add, for the unforeseen change in transmission of a planning run.
    measures: tuple[Measure, ...] = Field(default=(), max_length=MAX_MEASURES + 1)
    groups: Groups | None = Field(default=None, exclude_if=lambda value: value is None)
    capacity: Mapping[str, Annotated[float, Field(gt=0)]] = {}  # in people, by output
    marks: tuple[Mark, ...] = Field(default=(), max_length=100)
    data: Dataset | None = None
    backlogs: tuple[Backlog, ...] = Field(default=(), max_length=20)
    scored: tuple[Target, ...] = Field(default=(), max_length=12)  # what "fit error" refers to
    fit: FitSettings | None = None
    seed: int = Field(default=0, ge=0)

    @field_validator("format")
    @classmethod
    def _format_is_known(cls, version: int) -> int:
        if version != FORMAT:
            raise InputError(
                _(
                    "This scenario has format {found}, and this version of SEIR Lab reads format "
                    "{known}. Upgrade SEIR Lab to open it."
                ).format(found=version, known=FORMAT)
            )
        return version

    @field_validator("days")
    @classmethod
    def _horizon_is_bounded(cls, days: int) -> int:
        if not 0 <= days <= MAX_HORIZON:
            raise InputError(_("A run lasts between 0 and {n} days.").format(n=MAX_HORIZON))
        return days

    @model_validator(mode="before")
    @classmethod
    def _fill_in_the_models_defaults(cls, content: Any) -> Any:
        if not isinstance(content, dict) or not isinstance(content.get("model"), str):
            return content
        if content.get("declaration") is None:
            plain = load_model(content["model"])
        else:
            plain = custom_model(content["declaration"])
            content = content | {"model": CUSTOM_MODEL, "declaration": plain.declaration}
        model = _measured(plain, content.get("measures"))
        compartments = model.declaration.compartments
        defaults: dict[str, dict[str, Any]] = {
            "parameters": {
                name: declared.value if name in plain.parameters else ByMeasures()
                for name, declared in model.parameters.items()
            },
            "initial": {
                name: compartments[name].value if name in compartments else 0.0
                for name in model.given_states
            },
        }
        if content.get("disease") is not None:
            defaults["parameters"] |= plain.values_for(Disease.parse(content["disease"]))
        given = {field: content.get(field, {}) for field in defaults}
        # What measures add to a model goes again with the last of them.
        fullest = with_measures(plain, vaccination=True)
        gone = {*fullest.parameters, *fullest.states} - {*model.parameters, *model.states}
        return content | {
            field: defaults[field]
            | {k: v for k, v in values.items() if k not in gone or v not in (0, ByMeasures())}
            for field, values in given.items()
            if isinstance(values, Mapping)
        }

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        self._check_names()
        self._check_values()
        self._check_data()
        self._check_groups()
        return self

    def _check_names(self) -> None:
        model = self.definition
        if self.method not in model.declaration.methods:
            raise unknown(_("method"), self.method, model.declaration.methods)
        for name, schedule in self.parameters.items():
            if name not in model.parameters:
                raise unknown(_("parameter"), name, model.parameters)
            if isinstance(schedule, ByMeasures) == (name in self.plain_model.parameters):
                raise InputError(
                    _("Measures set only the parameters that they add, and always do.")
                )
            if model.parameters[name].constant and not isinstance(schedule, float):
                raise InputError(_("{name} cannot change over time.").format(name=name))
        for name in self.initial:
            if name not in model.given_states:
                raise unknown(_("state"), name, model.given_states)
        if len({measure.key for measure in self.measures}) < len(self.measures):
            raise InputError(_("Each measure needs a key of its own."))
        targets = (*self.scored, *(self.fit.targets if self.fit else ()))
        for name in (*self.capacity, *(target.output for target in targets)):
            if name not in model.outputs:
                raise unknown(_("output"), name, model.outputs)

    def _check_values(self) -> None:
        knobs = self.knobs()
        for knob in knobs.values():
            knob.check(knob.value)
        for change in self.changes:
            knob = self.knob(change.knob)
            if not knob.can_change_midway:
                raise InputError(_("{name} cannot change over time.").format(name=knob.name))
            knob.check(change.value)
        for free in self.fit.free if self.fit else ():
            knob = knobs.get(free.knob) or self.knob(free.knob)
            knob.check(free.lower)
            knob.check(free.upper)
        total = sum(self.initial.get(name, 0) for name in self.definition.compartments)
        if self.definition.in_shares and abs(total - 1) > 1e-9:
            raise InputError(
                _("The starting shares must add up to 1, not {total:.6g}.").format(total=total)
            )

    def _check_groups(self) -> None:
        groups, model = self.groups, self.plain_model
        if groups is None:
            for measure in (each for each in self.measures if each.is_targeted):
                text = _("{name} is for some groups or one setting, so the scenario needs groups.")
                raise InputError(text.format(name=measure.label))
            return
        if reason := why_not_stratified(model):
            raise InputError(reason)
        for name in groups.factors:
            if name not in model.parameters or name == model.declaration.shares_of:
                raise unknown(_("parameter"), name, model.parameters)
        for measure in self.measures:
            for name in set(measure.groups) - set(groups.names):
                raise unknown(_("group"), name, groups.names)
            if measure.setting and measure.setting not in groups.contacts:
                raise unknown(_("setting"), measure.setting, groups.contacts)

    def _check_data(self) -> None:
        needed = {s.series: name for name, s in self.parameters.items() if isinstance(s, FromData)}
        if not needed and not self.backlogs:
            return
        counts = self.data.counts(self.backlogs) if self.data else {}
        for series, name in needed.items():
            if series not in counts or "active" not in counts:
                raise InputError(
                    _("To be read from the data, {name} needs {series} and active cases.").format(
                        name=name, series=series
                    )
                )

    @property
    def plain_model(self) -> Model:
        """The model with the disease's stages, without what the measures add to it."""
        model = custom_model(self.declaration) if self.declaration else load_model(self.model)
        return with_stages_of(model, self.disease)

    def has_model_of(self, other: "Scenario") -> bool:
        """Whether both use the same built-in model or the same custom declaration."""
        return (self.model, self.declaration) == (other.model, other.declaration)

    @property
    def definition(self) -> Model:
        """The model, with what the measures add to it."""
        return _measured(self.plain_model, self.measures)

    @property
    def has_user_counts(self) -> bool:
        """Whether its counts are a user's own. A study's carry a credit."""
        return self.data is not None and not self.data.credit

    @property
    def end(self) -> dt.date:
        """The date of the run's last day."""
        return self.date(self.days)

    def date(self, day: SupportsInt) -> dt.date:
        """The date of a day of the run; day 0 is the start."""
        return self.start + dt.timedelta(int(day))

    def day(self, date: dt.date) -> int:
        """The day of the run on which a date falls; negative before the start."""
        return (date - self.start).days

    def knobs(self) -> dict[str, Knob]:
        """Every number that can be adjusted, by name."""
        measures = ((measure, self.day(measure.start)) for measure in self.measures)
        return list_knobs(self.definition, self.parameters, self.initial, measures)

    def knob(self, name: str) -> Knob:
        """The knob with this name. Raises `InputError` if there is none."""
        knobs = self.knobs()
        if name not in knobs:
            raise unknown(_("parameter"), name, knobs)
        return knobs[name]
