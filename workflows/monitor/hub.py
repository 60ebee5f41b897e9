"""The file for one of CDC's hubs, from the table that the Monitor shows."""

from seirlab.data.hubs.config import built_in_hub, hub_labels
from seirlab.data.hubs.locations import location_codes, us_codes
from seirlab.data.hubs.targets import weekly_targets
from seirlab.models.observations.selection import select
from seirlab.models.spec.disease import Disease
from seirlab.models.support.errors import unknown
from seirlab.models.support.text import _, commas
from seirlab.workflows.disease_choice import disease_key
from seirlab.workflows.forecast.hub import HubRequest, Submission, is_of, submission
from seirlab.workflows.listener import Listener
from seirlab.workflows.monitor.monitoring import up_to
from seirlab.workflows.monitor.report import MonitorReport
from seirlab.workflows.monitor.saved import MonitorRequest
from seirlab.workflows.region_counts import region_counts
from seirlab.workflows.uploads.selecting import corrected


class _Notes(Listener):
    """The page already shows the warnings about each region."""

    def warn(self, *texts: str) -> None:
        pass

    def note(self, text: str) -> None:
        self.messages.append(text)


def _disease(request: MonitorRequest, label: str) -> Disease | None:
    return request.saved.diseases.get(disease_key(request.table, request.diseases[label]))


def hub_choices(request: MonitorRequest, report: MonitorReport) -> dict[str, str]:
    """By hub, the table's label of the one disease that suits it.

    There are none unless the report is of admissions, and mostly of places in the US.
    """
    rows = [row for row in report.rows if row.series == "admissions" and row.forecast]
    regions = {row.region for row in rows}
    if 2 * len(location_codes(regions, {*us_codes().values()})) <= len(regions):
        return {}
    shown = {row.disease for row in rows}
    diseases = {label: _disease(request, label) for label in request.diseases if label in shown}
    found = {}
    for name in hub_labels():
        target = weekly_targets(built_in_hub(name))[0]
        labels = [label for label, disease in diseases.items() if is_of(target, disease)]
        if diseases == {"": None}:  # only the user knows
            labels = [""]
        if len(labels) == 1:
            found[name] = labels[0]
    return found


def hub_file(
    request: MonitorRequest, report: MonitorReport, hub: str, team: str, model: str
) -> tuple[Submission, list[str]]:
    """The file, and what to tell the user about it. `hub` is never taken as a path."""
    if hub not in (choices := hub_choices(request, report)):
        raise unknown(_("file"), hub, choices)
    notes, label, address = _Notes(), choices[hub], request.address
    asked = HubRequest(hub=built_in_hub(hub), team=team, model=model).checked(notes)
    table, as_of = up_to(request.table, address.cutoff) if address.cutoff else (request.table, None)
    selected = select(table, request.diseases[label].replace(as_of=as_of))
    regions = []
    for each in region_counts(table, selected, _("Total")):
        if each.data:
            own = selected.selection.replace(region=each.region)
            data = corrected(each.data, table, own, request.saved.corrections)
            regions.append(data.replace(population=data.population or address.population))
    disease = _disease(request, label)
    made = submission(asked, regions, notes, disease=disease, about=disease)
    written = {data.name for data, _forecast in made.forecasts}
    if left := [
        row.region for row in report.rows if row.disease == label and row.region not in written
    ]:
        text = _(
            "These regions are left out, because they have no location code or no usable "
            "counts: {regions}."
        )
        notes.note(text.format(regions=commas(sorted(left))))
    return made, notes.messages
