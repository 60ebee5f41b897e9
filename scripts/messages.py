"""Keeps the catalogues in step with the source, and lists what is left to translate.

python -m scripts.messages               update them, and print what is missing as .po entries
python -m scripts.messages zh batch.po   first take the translations that batch.po has
"""

import ast
import io
import string
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages.catalog import Catalog
from babel.messages.pofile import normalize, read_po

from seirlab.models.support.text import CATALOGUES, ENGLISH, LANGUAGES

ROOT = Path(__file__).parents[1]
PACKAGES = ("callbacks", "cli", "components", "workflows", "data", "models")
# The keys whose text is shown, at any depth.
SHOWN = {
    "models/spec/definitions/*.toml": "title summary source corrections label unit group help note "
    "as_days",
    "data/studies/*.toml": "title summary citation note label",
    "data/counts/sources.toml": "name credit text",
    "data/diseases/*.toml": "title caveat note",
    "data/glossary.toml": "title name meaning",
    "data/tours/*.toml": "title summary say label",
}
HEADER = r"""# SEIR Lab's interface. It is model-translated: see docs/contributors/translating.md.
msgid ""
msgstr ""
"Language: {code}\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=utf-8\n"
"Content-Transfer-Encoding: 8bit\n"
"""

Key = tuple[str, str]  # context and message


def _literals(node: ast.expr) -> list[str]:
    if isinstance(node, ast.IfExp):
        return _literals(node.body) + _literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def marked(source: str) -> Iterator[Key]:
    """Babel's extractor misses calls inside f-strings, and runs a conditional's texts together."""
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
        if getattr(call.func, "id", "") in ("_", "N_", "pgettext"):
            *context, message = call.args
            for text in _literals(message):
                yield "".join(word for node in context for word in _literals(node)), text


def _shown(content: Any, keys: list[str], key: str = "") -> Iterator[Key]:
    if isinstance(content, dict) and content.get("kind") == "stage":
        yield "stage", content["label"]
    elif isinstance(content, dict):
        for name, value in content.items():
            yield from _shown(value, keys, name)
    elif isinstance(content, list):
        for value in content:
            yield from _shown(value, keys, key)
    elif isinstance(content, str) and key in keys:
        yield "", content
    elif isinstance(content, str) and key == "compare":  # set:KNOB=VALUE:NAME
        tokens = (token for token in content.split(",") if token.startswith("set:"))
        yield from (("", name) for token in tokens for name in token.split(":", 2)[2:])


def _flow_names(path: Path) -> Iterator[Key]:
    """The diagram shows these in place of a long rate."""
    from seirlab.components.figures.diagram import flow_label
    from seirlab.models.spec.model import load_model

    model = load_model(path.stem)
    names = {flow: flow.replace("_", " ") for flow in model.declaration.flows}
    yield from (("", name) for flow, name in names.items() if flow_label(model, flow) == name)


def _found() -> Iterator[tuple[Path, Key]]:
    for pattern in ("app.py", *(f"{package}/**/*.py" for package in PACKAGES)):
        for path in sorted(ROOT.glob(pattern)):
            yield from ((path, key) for key in marked(path.read_text(encoding="utf-8")))
    for pattern, keys in SHOWN.items():
        for path in sorted(ROOT.glob(pattern)):
            content = tomllib.loads(path.read_text(encoding="utf-8"))
            flows = _flow_names(path) if "flows" in content else ()
            yield from ((path, key) for key in (*_shown(content, keys.split()), *flows))


def extracted() -> dict[Key, str]:
    """Every message, with the first file that has it."""
    found: dict[Key, str] = {}
    for path, key in _found():
        if key[1]:
            found.setdefault(key, path.relative_to(ROOT).as_posix())
    return found


def _placeholders(text: str) -> set[tuple[str, str | None]] | None:
    try:
        return {(name, form) for _, name, form, _ in string.Formatter().parse(text) if name}
    except ValueError:
        return None


def faults(messages: dict[Key, str], catalogue: Catalog) -> dict[Key, str]:
    """What is wrong with a catalogue, by message."""
    entries = {(each.context or "", str(each.id)): each for each in catalogue if each.id}
    retired = {(each.context or "", str(each.id)) for each in catalogue.obsolete.values()}
    found = dict.fromkeys(retired | (entries.keys() - messages.keys()), "obsolete")
    for key in messages:
        entry = entries.get(key)
        if entry is None or not entry.string:
            found[key] = "missing"
        elif entry.fuzzy:
            found[key] = "fuzzy"
        elif _placeholders(key[1]) != _placeholders(str(entry.string)):
            found[key] = "placeholders differ"
    return found


def read(path: Path) -> Catalog:
    return read_po(io.BytesIO(path.read_bytes() if path.exists() else b""), abort_invalid=True)


def _entry(key: Key, text: str, comments: list[str]) -> str:
    fields = [("msgctxt", key[0])] * bool(key[0]) + [("msgid", key[1]), ("msgstr", text)]
    lines = [*comments, *(f"{name} {normalize(value, width=0)}" for name, value in fields)]
    return "\n" + "".join(f"{line}\n" for line in lines)


def update(path: Path, messages: dict[Key, str], batch: Catalog | None = None) -> str:
    """Rewrites a catalogue, and returns the entries that need work.

    A translation goes when its English changes. A guess from the old wording could drop a warning.
    """
    given = (*read(path), *(batch or ()))
    known = {(each.context or "", str(each.id)): each for each in given if each.id and each.string}
    texts = {key: str(known[key].string) if key in known else "" for key in messages}
    entries = [HEADER.format(code=path.stem)]
    for key, file in messages.items():
        notes = [f"# {note}" for note in known[key].user_comments] if key in known else []
        fuzzy = ["#, fuzzy"] if key in known and known[key].fuzzy else []
        entries.append(_entry(key, texts[key], [*notes, f"#: {file}", *fuzzy]))
    path.write_text("".join(entries), encoding="utf-8", newline="\n")
    return "".join(
        _entry(key, texts[key], [f"#. {fault}: {messages[key]}"])
        for key, fault in faults(messages, read(path)).items()
    )


def main(batch_language: str = "", batch: str = "") -> None:
    translated = [code for code in LANGUAGES if code != ENGLISH]
    if batch_language and not (batch_language in translated and Path(batch).is_file()):
        sys.exit(f"Name one of {', '.join(translated)}, and then a .po file.")
    messages = extracted()
    for code in translated:
        added = read(Path(batch)) if code == batch_language else None
        left = update(CATALOGUES / f"{code}.po", messages, added)
        print(left, end="")
        count = left.count("\nmsgid ")
        print(f"{code}: {len(messages)} messages, {count} to translate", file=sys.stderr)


if __name__ == "__main__":
    main(*sys.argv[1:])
