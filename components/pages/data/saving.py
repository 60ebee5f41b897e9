"""The name, population and disease of the counts in hand, and the buttons that use them."""

from collections.abc import Mapping

from dash import html

from seirlab.components.pages.data.bringing import FILE_TYPES
from seirlab.components.widgets.blocks import drawn
from seirlab.components.widgets.elements import Node
from seirlab.components.widgets.forms import choice, file_button, form, labelled, submit, text_box
from seirlab.models.observations.dataset import CUMULATIVE, LEVEL, SERIES_LABELS, Dataset
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, semicolons, sentences, titled
from seirlab.workflows.content import Bullets, Text, note, warning_list
from seirlab.workflows.disease_choice import generation_words
from seirlab.workflows.diseases import disease_details
from seirlab.workflows.rounding import in_full
from seirlab.workflows.rt import LEVEL_ALONE, level_summary
from seirlab.workflows.uploads.disease_menu import ANOTHER, FORM_FIELDS, DiseaseMenu
from seirlab.workflows.uploads.drafts import DatasetDraft
from seirlab.workflows.uploads.notes import sorted_notes


def _latest(series: str, value: float) -> str:
    """A running total says that it is one, or it would be taken for the last period's count."""
    text = _("{series} {value} in total") if series in CUMULATIVE else "{series} {value}"
    return text.format(series=_(SERIES_LABELS[series]).lower(), value=in_full(series, value))


def _disease_form(typed: Mapping[str, str]) -> Node:
    """For a disease that the library lacks. The style sheet shows it while the menu asks for it."""

    def control(name: str) -> Node:
        if name == "disease_seasonal":
            return choice(name, {"": _("No"), "yes": _("Yes")}, typed.get(name, ""))
        props = (
            {"maxLength": 80} if name == "disease_title" else {"inputMode": "decimal", "size": 6}
        )
        return text_box(name, typed.get(name, ""), **props)

    fields: list[Node] = [labelled(_(label), control(name)) for name, label in FORM_FIELDS.items()]
    return html.Div(
        [*fields, submit(_("Use this disease"), "disease")], className="form disease-form"
    )


def _about_the_disease(menu: DiseaseMenu) -> list[Node]:
    """One folded line with its figures, or what is assumed without one."""
    if menu.disease is None:
        text = _(
            "Choose the disease before you fit a model. Otherwise the fit assumes COVID-19 as it "
            "was in 2020, and its R will be wrong for any other disease."
        )
        return [drawn(warning_list([text]))]
    proposed = _(
        "The file says '{words}', so this disease was chosen. Check that it is right."
    ).format(words=menu.words)
    line: list[Node] = [
        html.Strong(proposed + " ") if menu.words else None,
        titled(generation_words(menu.disease), _("figures, sources and limits")),
    ]
    details = [html.Summary(line), *map(drawn, disease_details(menu.disease))]
    return [html.Details(details, className="disease"), drawn(warning_list([menu.warning]))]


def _to_check(notes: list[str]) -> Node:
    """None is folded away, since each may mean that the counts are not what the user thinks."""
    if not notes:
        return None
    title = html.Strong(_("Check before you go on"))
    return html.Div([title, drawn(Bullets(notes))], className="warnings to-check")


def save_form(draft: DatasetDraft, data: Dataset) -> list[Node]:
    """The form and its buttons, with the notes on the counts."""
    population = "" if data.population is None else f"{data.population:.0f}"
    menu, typed = draft.disease_menu, draft.disease_form
    chosen = menu.value if typed is None else ANOTHER
    is_level = data.series.keys() == {LEVEL}
    buttons: list[Node] = [
        None if is_level else submit(_("Fit a model"), "fit", primary=True),
        submit(_("Monitor"), "monitor", primary=is_level),
        submit(_("Save"), "save"),
    ]
    if draft.version:
        buttons += [
            submit(_("Save a copy"), "save_copy"),
            file_button(_("Add a newer file"), "update", FILE_TYPES),
        ]
    fields = [
        labelled(_("Name"), text_box("name", draft.name, required=True, maxLength=200)),
        labelled(_("Population"), text_box("population", population, inputMode="numeric", size=12)),
        labelled(_("Disease"), choice("disease", menu.choices, chosen)),
    ]
    summary = _("{first} to {last}. Latest: {counts}.").format(
        first=fmt.date(data.start),
        last=fmt.date(data.end),
        counts=semicolons(
            _latest(name, known[-1])
            for name, values in data.series.items()
            if (known := [value for value in values if value is not None])
        ),
    )
    state = _("Not saved yet.") if draft.unsaved else _("Saved.")
    notes = sorted_notes(draft)
    return [
        _to_check(notes.to_check),
        form(
            "data-step",
            [*fields, _disease_form(typed or menu.form()), *buttons],
            key=f"{draft.name} {data.name} {data.population} {draft.version} {menu.key} {chosen}",
        ),
        drawn(Text(_(LEVEL_ALONE))) if is_level else None,
        *(_about_the_disease(menu) if typed is None and (menu.disease or not is_level) else []),
        html.P([summary, " ", html.Span(state, className="notes")]),
        drawn(Text(trend)) if (trend := level_summary(data)) else None,
        drawn(warning_list(notes.oddities)),
        drawn(note(sentences(notes.remarks))),
    ]
