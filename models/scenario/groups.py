"""Groups of people, such as age bands, and how much they meet."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from seirlab.models.observations.dataset import Dataset
from seirlab.models.spec.declaration import Identifier
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.text import N_, _
from seirlab.models.support.value import Array, Value

MAX_GROUPS = 20
YEARS = 100  # of age; the last stands for all who are older
Setting = Literal["home", "school", "work", "other", "all"]
SETTING_LABELS = {
    "home": N_("Home"),
    "school": N_("School"),
    "work": N_("Work"),
    "other": N_("Elsewhere"),
    "all": N_("All settings"),  # stands alone, for contacts that are not told apart
}
GroupName = Annotated[str, Field(min_length=1, max_length=60)]
Factors = tuple[Annotated[float, Field(ge=0, le=1e6)], ...]
_MOST_CONTACTS = 1e6


def spectral_radius(matrix: Array) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())


class Groups(Value):
    """Only the shares and the pattern count: the scenario keeps its population and its R₀."""

    names: tuple[GroupName, ...]
    populations: tuple[float, ...]
    # By setting. Row i has one person of group i's daily contacts with each group.
    contacts: Mapping[Setting, tuple[tuple[float, ...], ...]] = Field(min_length=1)
    susceptibility: Factors | None = None  # relative; by default the same for all
    # Each group's value of a parameter, as a multiple of the scenario's
    factors: Mapping[Identifier, Factors] = Field(default={}, max_length=100)
    # On every contact. It keeps R₀ where `factors` would alter it.
    transmission: float = Field(default=1, gt=0, le=1e9)
    counts: Mapping[GroupName, Dataset] = {}  # observed in each group
    # The population's shares by five years of age, which say how old each age band's people are
    pyramid: Annotated[Factors, Field(min_length=YEARS // 5, max_length=YEARS // 5)] | None = None
    source: str = Field(default="", max_length=500)  # where the numbers come from

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        names = self.names
        if not 2 <= len(names) <= MAX_GROUPS:
            text = _("There must be 2 to {most} groups, not {count}.")
            raise InputError(text.format(most=MAX_GROUPS, count=len(names)))
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise InputError(_("Two groups are called '{name}'.").format(name=twice))
        lists = {_("population"): self.populations, _("susceptibility"): self.susceptibility}
        for what, values in {**lists, **self.factors}.items():
            if values is not None and len(values) != len(names):
                text = _("There are {count} groups, but {found} values of {what}.")
                raise InputError(text.format(count=len(names), found=len(values), what=what))
        for name, people in zip(names, self.populations, strict=True):
            if not 1e-9 * max(self.populations) < people < 1e12:
                text = _("The population of '{name}' must be above 0 and below 10¹².")
                raise InputError(text.format(name=name))
        for name in self.counts.keys() - set(names):
            raise unknown(_("group"), name, names)
        self._check_contacts()
        return self

    def _check_contacts(self) -> None:
        names = self.names
        if "all" in self.contacts and len(self.contacts) > 1:
            raise InputError(_("Give the contacts by setting or all together, not both."))
        for rows in self.contacts.values():
            if {len(rows), *map(len, rows)} != {len(names)}:
                text = _("The contact matrix must have {count} rows and {count} columns.")
                raise InputError(text.format(count=len(names)))
            cells = np.array(rows)
            for row, column in np.argwhere((cells < 0) | (cells > _MOST_CONTACTS)):
                text = _("The contacts of '{row}' with '{column}' cannot be {value:g}.")
                cell = {"row": names[row], "column": names[column], "value": cells[row, column]}
                raise InputError(text.format(**cell))
        if not spectral_radius(self.exposure.sum(axis=0)) > 1e-9:
            raise InputError(_("With these contacts and susceptibilities, nothing can spread."))

    @property
    def shares(self) -> Array:
        """Of the population."""
        return np.asarray(np.divide(self.populations, sum(self.populations)))

    @property
    def matrix(self) -> Array:
        """The contacts of all settings together."""
        return np.asarray(np.sum(list(self.contacts.values()), axis=0), dtype=float)

    @property
    def exposure(self) -> Array:
        """[setting, group, group]: the contacts, each row times its group's susceptibility."""
        susceptibility = np.array(self.susceptibility or [1.0] * len(self.names))
        return np.asarray(susceptibility[:, None] * np.array(list(self.contacts.values())))
