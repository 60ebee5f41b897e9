"""The disease library as tables, and one disease's figures with their sources."""

from collections.abc import Iterator

from seirlab.data.disease_library import diseases, find_disease
from seirlab.data.spreadsheets import Rows
from seirlab.models.scenario.age_bands import band_names
from seirlab.models.spec.disease import CUSTOM_DISEASE, FIGURE_LABELS, Disease, Figure, FigureName
from seirlab.models.support.formatting import between, number
from seirlab.models.support.text import _, semicolons, sentences, titled
from seirlab.workflows.content import Block, Bullets, Table, note, warning_list
from seirlab.workflows.disease_choice import generation_words
from seirlab.workflows.listener import Listener

_MAIN: tuple[FigureName, ...] = (
    "generation_days",
    "generation_sd_days",
    "latent_days",
    "infectious_days",
    "r0",
    "reported_percent",
)


def _said(disease: Disease, text: str) -> str:
    """Translated, unless a user typed it."""
    return _(text) if text and disease.name != CUSTOM_DISEASE else text


def disease_caveat(disease: Disease) -> str:
    return _said(disease, disease.caveat)


def disease_sentence(disease: Disease) -> str:
    """Its name and its generation time, with the source of that."""
    source = disease.sources.get(disease.figures["generation_days"].source)
    unsourced = _("as entered") if disease.name == CUSTOM_DISEASE else _("an assumption")
    text = _("{disease}. Source of the generation time: {source}.")
    return text.format(disease=generation_words(disease), source=(source or unsourced).rstrip("."))


def _by_age(disease: Disease) -> Iterator[tuple[FigureName, str, Figure]]:
    """Each age band's figure. The first band has the note for all."""
    for name, figure in disease.figures.items():
        if own := figure.by_age:
            for index, band in enumerate(band_names(own.ages)):
                said = "" if index else own.note
                yield name, band, Figure(value=own.values[index], source=own.source, note=said)


def disease_rows(name: str | None, listener: Listener) -> Rows:
    """A row for each disease of the library, or for each figure of the named one."""
    if name is None:
        rows = ([key, d.label, *(d[each] for each in _MAIN)] for key, d in diseases().items())
        return [["name", "title", *_MAIN], *rows]
    disease = find_disease(name)
    if disease.caveat:
        listener.warn(disease_caveat(disease))

    def row(key: str, figure: Figure) -> list[str | float | None]:
        source = disease.sources[figure.source] if figure.source else "assumption"
        return [
            key,
            figure.value,
            *(figure.range or (None, None)),
            source,
            _said(disease, figure.note),
        ]

    head = ["figure", "value", "lower", "upper", "source", "note"]
    figures: list[tuple[str, Figure]] = [*disease.figures.items()]
    figures += [(f"{name} {band}", each) for name, band, each in _by_age(disease)]
    return [head, *(row(*item) for item in figures)]


def disease_details(disease: Disease) -> list[Block]:
    """Its caveat, the table of its figures, and its sources in full."""
    rows = [
        [
            _(FIGURE_LABELS[name]),
            number(figure.value, 4),
            between(figure.range, number) if figure.range else "",
            figure.source or _("assumption"),
            _said(disease, figure.note),
        ]
        for name, figure in disease.figures.items()
    ]
    for name, figure in disease.figures.items():
        if own := figure.by_age:
            bands = zip(band_names(own.ages), map(number, own.values), strict=True)
            said = [semicolons(titled(*each) for each in bands) + ".", _said(disease, own.note)]
            label = _("{figure}, by age").format(figure=_(FIGURE_LABELS[name]))
            rows.append([label, "", "", own.source or _("assumption"), sentences(said)])
    head = [_("Figure"), _("Value"), _("Plausible range"), _("Source"), _("Note")]
    mean, sd = disease.modelled_generation
    modelled = _(
        "These periods give the model a generation time of {mean} days, with a standard deviation "
        "of {sd} days. A range is a judgement, unless its note gives a source for it."
    )
    return [
        warning_list([disease_caveat(disease)]),
        Table(head, rows, "prose figures"),
        note(modelled.format(mean=number(mean), sd=number(sd, 2))),
        Bullets(list(disease.sources.values()), "notes") if disease.sources else None,
    ]
