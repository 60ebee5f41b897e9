"""The Data page's choice of disease: the proposal, and the form for one that the library lacks."""

from collections.abc import Mapping
from typing import Any, Self

from seirlab.data.disease_library import diseases
from seirlab.models.observations.choosing import Selection
from seirlab.models.observations.table import Observations
from seirlab.models.spec.disease import CUSTOM_DISEASE, Disease, custom_disease
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.text import N_, _
from seirlab.models.support.value import Value
from seirlab.workflows.disease_choice import NO_DISEASE, contradiction, disease_key, proposal

ANOTHER = "another"  # the menu's entry that opens the form
FORM_FIELDS = {
    "disease_title": N_("Name of the disease"),
    "disease_mean": N_("Mean generation time or serial interval (days)"),
    "disease_sd": N_("Its standard deviation (days)"),
    "disease_latent": N_("Latent period (days, optional)"),
    "disease_seasonal": N_("Seasonal"),
}


class DiseaseMenu(Value):
    """The disease of the selection on show: the one that was chosen, or else the proposal."""

    key: str = ""
    disease: Disease | None = None
    words: str = ""  # the file's own, if they name this disease
    warning: str = ""

    @classmethod
    def of(
        cls, table: Observations, selection: Selection, chosen: Mapping[str, Disease | None]
    ) -> Self:
        key, found = disease_key(table, selection), proposal(table, selection)
        if (disease := chosen.get(key, found and found.disease)) is None:
            return cls(key=key)
        words = found.words[:80] if found and found.disease.name == disease.name else ""
        warning = contradiction(disease, table, selection)
        return cls(key=key, disease=disease, words=words, warning=warning)

    @property
    def value(self) -> str:
        return self.disease.name if self.disease else NO_DISEASE

    @property
    def choices(self) -> dict[str, str]:
        """Labels by value. A stored disease stays on offer, even if the library has dropped it."""
        known = [*diseases().values(), *filter(None, [self.disease])]
        labels = {each.name: each.label for each in known}
        return {NO_DISEASE: _("Not chosen"), **labels, ANOTHER: _("Another disease…")}

    def form(self) -> dict[str, str]:
        """What the form opens with: the figures that were typed before, if there are any."""
        if (own := self.disease) is None or own.name != CUSTOM_DISEASE:
            return {}
        days = (own["generation_days"], own["generation_sd_days"], own["latent_days"])
        values = (own.title, *(f"{each:g}" for each in days), "yes" * own.seasonal)
        return dict(zip(FORM_FIELDS, values, strict=True))


def library_disease(name: str) -> Disease | None:
    """Unlike `find_disease`, this never takes a visitor's text for a path."""
    if name != NO_DISEASE and name not in diseases():
        raise unknown(_("disease"), name, diseases())
    return diseases().get(name)


def typed_fields(step: Mapping[str, Any]) -> dict[str, str]:
    return {name: str(step[name]).strip()[:80] for name in FORM_FIELDS if name in step}


def typed_disease(fields: Mapping[str, str]) -> Disease:
    """The disease of the form. A comma is a decimal mark, as no period has thousands of days."""

    def days(name: str) -> float:
        try:
            return float(fields.get(name, "").replace(",", "."))
        except ValueError:
            text = _("{field}: enter a number, such as 4.5.")
            raise InputError(text.format(field=_(FORM_FIELDS[name]))) from None

    if not (title := fields.get("disease_title")):
        raise InputError(_("Enter the name of the disease."))
    mean, sd = days("disease_mean"), days("disease_sd")
    latent = days("disease_latent") if fields.get("disease_latent") else None
    return custom_disease(title, mean, sd, latent, bool(fields.get("disease_seasonal")))
