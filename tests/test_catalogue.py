import pytest

from scripts.messages import extracted, faults, marked, read, update
from seirlab.models.support.text import CATALOGUES, ENGLISH, LANGUAGES

WANTED = {("", "{count} days"): "a.py"}
GOOD = 'msgid "{count} days"\nmsgstr "{count}天"\n'


def catalogue(folder, text, name="zh.po"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@pytest.mark.parametrize("code", sorted(LANGUAGES.keys() - {ENGLISH}))
def test_every_message_is_translated_and_no_other(code):
    assert faults(extracted(), read(CATALOGUES / f"{code}.po")) == {}, "run `make messages`"


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "missing"),
        (GOOD.replace("{count}天", ""), "missing"),
        (f"#, fuzzy\n{GOOD}", "fuzzy"),
        (GOOD.replace("{count}天", "{n}天"), "placeholders differ"),
        (GOOD.replace("{count}天", "{count:.0%}天"), "placeholders differ"),
        (GOOD.replace("{count}天", "{count天"), "placeholders differ"),
        (f'{GOOD}\nmsgid "Gone"\nmsgstr "无"\n', "obsolete"),
        (f'{GOOD}\n#~ msgid "Gone"\n#~ msgstr "无"\n', "obsolete"),
    ],
)
def test_each_fault_of_a_catalogue_is_found(text, fault, tmp_path):
    assert list(faults(WANTED, read(catalogue(tmp_path, text))).values()) == [fault]


def test_messages_are_found_in_f_strings_conditionals_and_other_calls():
    source = """f"{_('a')}"; _("b" if x else "c"); _(d.get(k, N_("d"))); pgettext("e", "f")"""
    assert list(marked(source)) == [("", "a"), ("", "b"), ("", "c"), ("", "d"), ("e", "f")]


def test_an_update_keeps_translations_drops_those_of_old_english_and_takes_a_batch(tmp_path):
    path = catalogue(tmp_path, f'{GOOD}\nmsgid "Rely on it."\nmsgstr "可以依赖。"\n')
    messages = WANTED | {("", "Do not rely on it."): "a.py"}
    left = update(path, messages)
    assert left.count("msgid") == 1 and "可以" not in path.read_text(encoding="utf-8")
    batch = catalogue(tmp_path, left.replace('msgstr ""', 'msgstr "请勿依赖。"'), "batch.po")
    assert update(path, messages, read(batch)) == ""
    assert [each.string for each in read(path) if each.id] == ["{count}天", "请勿依赖。"]
