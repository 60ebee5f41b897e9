"""Where a scenario's groups come from. They bring shares and a pattern, and no size or R₀."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from babel import Locale

from seirlab.data.countries import country_ages, country_code, country_names
from seirlab.data.reading.group_tables import (
    GROUP,
    POPULATION,
    SETTING,
    SUSCEPTIBILITY,
    GroupTable,
    read_group_table,
)
from seirlab.models.analysis.attack_rates import group_sizes
from seirlab.models.analysis.grouping import as_factors, with_groups
from seirlab.models.scenario.age_bands import (
    ILLUSTRATIVE,
    AgeStructure,
    band_names,
    bands_from,
    bands_named,
    illustrative_ages,
    rebinned,
)
from seirlab.models.scenario.edits import with_schedule
from seirlab.models.scenario.groups import MAX_GROUPS, SETTING_LABELS, YEARS, Groups
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.scenario.severity import severity_by_group, with_severity, without_severity
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import ENGLISH, _, commas, language, titled
from seirlab.workflows.groups.checks import group_warnings
from seirlab.workflows.listener import Listener

# The age at which each band starts. `band_names` writes them out.
BANDS = {
    "3": (0, 20, 65),
    "5": (0, 5, 20, 45, 65),
    "decades": tuple(range(0, 81, 10)),
    "16": tuple(range(0, 76, 5)),
}
_USUAL_BANDS = "5"
Bands = str | int | Sequence[int]


def countries() -> dict[str, str]:
    """Each country's name in the current language, by code. It is empty without the extra."""
    local = {} if language.get() == ENGLISH else Locale.parse(language.get()).territories
    return {code: local.get(code, name) for code, name in country_names().items()}


def _starts(bands: Bands) -> tuple[int, ...]:
    text = ",".join(map(str, bands)) if isinstance(bands, list | tuple | range) else str(bands)
    if text in BANDS:
        return BANDS[text]
    parts = re.split(r"[\s,]+", text.strip())
    starts = tuple(int(part) if re.fullmatch("[0-9]{1,3}", part) else -1 for part in parts)
    if starts[0] or len(starts) < 2 or any(a >= b for a, b in pairwise([*starts, YEARS])):
        message = _(
            "'{bands}' is not a choice of age bands. Choose from {names}, or list the ages below "
            "100 at which the bands start, such as 0,18,65."
        )
        raise InputError(message.format(bands=text[:60], names=commas(BANDS)))
    if len(starts) > MAX_GROUPS:
        message = _("There must be 2 to {most} groups, not {count}.")
        raise InputError(message.format(most=MAX_GROUPS, count=len(starts)))
    return starts


def _people(scenario: Scenario) -> float:
    return float(group_sizes(plan_for(scenario)).sum())


def _ages(country: str | None, scenario: Scenario, listener: Listener) -> AgeStructure:
    """A country's, or else the illustrative ones."""
    if country is not None:
        ages = country_ages(country_code(country), min(max(scenario.start.year, 1950), 2100))
        listener.note(ages.source)
        return ages
    listener.warn(_(ILLUSTRATIVE))
    return illustrative_ages(max(_people(scenario), 1))


def _note_severity(scenario: Scenario, listener: Listener) -> None:
    groups, disease, model = scenario.groups, scenario.disease, scenario.plain_model
    assert groups is not None
    found = severity_by_group(scenario)
    if names := [name for name, each in found.items() if groups.factors.get(name) == each[1]]:
        assert disease is not None
        now = plan_for(scenario).parameters_on(0)
        values = (
            f"{_(each.label)} {fmt.number(float(now[name]))}{'%' * (each.unit == '%')}"
            for name, each in model.parameters.items()
            if name in names
        )
        text = _(
            "Severity differs by age, from the figures for {disease}. Over all ages: {values}."
        )
        listener.note(text.format(disease=disease.label, values=commas(values)))
    listener.warn(*filter(None, [severity_warning(scenario)]))


def severity_warning(scenario: Scenario) -> str:
    """Empty unless the model has admissions or deaths, and no parameter differs by group."""
    counted = {output.series for output in scenario.plain_model.outputs.values()}
    if not scenario.groups or scenario.groups.factors or not {"admissions", "deaths"} & counted:
        return ""
    return _(
        "Every group has the same severity here, so admissions and deaths by group follow "
        "infections alone. To change that, give parameters by group in the table of groups."
    )


def _check_measures(scenario: Scenario, groups: Groups) -> None:
    for measure in scenario.measures:
        gone = [name for name in measure.groups if name not in groups.names]
        if measure.setting and measure.setting not in groups.contacts:
            gone.append(_(SETTING_LABELS[measure.setting]))
        if gone:
            text = _(
                "The measure '{name}' is aimed at {aim}, which the new groups lack. Change or "
                "remove it first."
            )
            raise InputError(text.format(name=measure.label, aim=commas(gone)))


def _applied(
    scenario: Scenario, groups: Groups, listener: Listener, values: Mapping[str, float]
) -> Scenario:
    """`values` are those of the parameters on which the groups have factors."""
    _check_measures(scenario, groups)
    earlier = scenario.groups.counts if scenario.groups else {}
    groups = groups.replace(counts={n: c for n, c in earlier.items() if n in groups.names})
    scenario = without_severity(scenario)
    for name, value in values.items():
        if not isinstance(scenario.parameters[name], float):
            listener.note(_("{name} had a schedule, and is now constant.").format(name=name))
        scenario = with_schedule(scenario, name, value)
    scenario = with_severity(scenario.replace(groups=groups))
    scenario = with_groups(scenario, scenario.groups)
    total, people = sum(groups.populations), _people(scenario)
    if abs(total - people) > 0.005 * people:
        text = _(
            "The groups add up to {total} people. Only their shares are used: the scenario keeps "
            "its population of {people}."
        )
        listener.note(text.format(total=fmt.people(total), people=fmt.people(people)))
    _note_severity(scenario, listener)
    if scenario.fit and scenario.data:
        listener.warn(
            _(
                "Groups change the course of a run, so fit it again before you compare it with "
                "the counts."
            )
        )
    listener.warn(*group_warnings(groups))
    return scenario


def groups_by_age(
    country: str | None, bands: Bands | None, scenario: Scenario, listener: Listener
) -> Scenario:
    """`country` is a name or a code. Without one, the population and its contacts are made up.

    `bands` is a key of `BANDS`, or ages such as "0,18,65". With no choice of bands, a scenario
    keeps the age bands that it has, or gets the usual.
    """
    names = scenario.groups.names if scenario.groups and bands is None else ()
    if not names or (members := bands_named(names)) is None:
        starts = _starts(_USUAL_BANDS if bands is None else bands)
        names, members = band_names(starts), bands_from(starts)
    groups = rebinned(_ages(country, scenario, listener), names, members)
    return _applied(scenario, groups, listener, {})


def values_by_group(scenario: Scenario) -> dict[str, tuple[float, ...]]:
    """On the first day, for the parameters that differ."""
    now = plan_for(scenario).parameters_on(0)
    factors = scenario.groups.factors if scenario.groups else {}
    limits = {name: each.limits for name, each in scenario.definition.parameters.items()}
    return {
        name: tuple(float(f"{np.clip(now[name] * by, *limits[name]):.6g}") for by in own)
        for name, own in factors.items()
    }


def _table_groups(
    table: GroupTable, name: str, country: str | None, scenario: Scenario, listener: Listener
) -> Groups:
    """Without factors. A table of populations alone takes its contacts from elsewhere."""
    if table.contacts:
        if country is not None:
            raise InputError(_("The table has its own contacts, so it takes no country."))
        parts = {"names": table.names, "populations": table.populations, "contacts": table.contacts}
        groups, old = Groups.parse(parts | {"source": name[:200]}), scenario.groups
        if old is None or (old.names, old.populations) != (groups.names, groups.populations):
            return groups
        source = old.source if old.contacts == groups.contacts else groups.source
        return groups.replace(pyramid=old.pyramid, source=source)
    if (bands := bands_named(table.names)) is None:
        raise InputError(
            _("The table needs a column of contacts for each group, unless all are age bands.")
        )
    return rebinned(_ages(country, scenario, listener), table.names, bands, table.populations)


def groups_from_table(
    content: bytes, name: str, scenario: Scenario, listener: Listener, country: str | None = None
) -> Scenario:
    """From CSV, a workbook or pasted text. `name` is the file's, and may be empty."""
    model = scenario.plain_model
    limits = {key: each.limits for key, each in model.parameters.items() if not each.constant}
    try:
        table = read_group_table(content, limits)
        groups = _table_groups(table, name, country, scenario, listener)
    except InputError as error:
        raise InputError(titled(name, str(error)) if name else str(error)) from None
    values = dict(table.values)
    groups = groups.replace(susceptibility=values.pop(SUSCEPTIBILITY, None))
    # A column that is as `groups_rows` wrote it leaves its parameter and any schedule alone.
    old, before = scenario.groups, values_by_group(scenario)
    same = [key for key, own in values.items() if before.get(key) == own]
    means, factors = as_factors(
        table.populations, {k: v for k, v in values.items() if k not in same}
    )
    if old and same:
        factors |= {key: old.factors[key] for key in same}
        means |= {k: v for k in same if isinstance(v := scenario.parameters[k], float)}
    return _applied(scenario, groups.replace(factors=factors), listener, means)


def without_groups(scenario: Scenario) -> Scenario:
    """Values that came from the groups' ages return to the disease's own."""
    return with_groups(without_severity(scenario), None)


def groups_rows(scenario: Scenario) -> list[list[Any]]:
    """The header and rows of a table that `groups_from_table` reads back as the same groups."""
    groups = scenario.groups
    assert groups is not None
    values = {SUSCEPTIBILITY: groups.susceptibility} if groups.susceptibility else {}
    values |= values_by_group(scenario)
    by_setting = "all" not in groups.contacts
    rows: list[list[Any]] = [[GROUP, POPULATION, *[SETTING] * by_setting, *groups.names, *values]]
    for setting, matrix in groups.contacts.items():
        for i, (name, people) in enumerate(zip(groups.names, groups.populations, strict=True)):
            own = (each[i] for each in values.values())
            size = int(people) if people.is_integer() else people
            rows.append([name, size, *[setting] * by_setting, *matrix[i], *own])
    return rows
