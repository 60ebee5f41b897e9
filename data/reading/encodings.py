"""From bytes to text."""

import codecs
import re

from seirlab.data.reading.words import meaning, mentions
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _

_LEGACY_ENCODINGS = ("cp1252", "gb18030", "cp932")
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decoded(content: bytes, encoding: str | None) -> tuple[str, str]:
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:1000]:
        odd, even = content[1:1000:2].count(0), content[:1000:2].count(0)
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8"), encoding or "utf-8"
    except LookupError:
        raise InputError(_("Unknown encoding '{name}'.").format(name=encoding)) from None
    except UnicodeError as error:
        if encoding:
            raise InputError(
                _("The file is not valid {name}: {error}.").format(name=encoding, error=error)
            ) from None
    # UTF-8 with a few damaged bytes is still UTF-8; no other encoding forms it by chance so often.
    mended = content.decode(errors="replace")
    if 10 * (damaged := mended.count("\ufffd")) < len(content) - len(mended) - damaged:
        return mended, "utf-8"
    encoding = _legacy_encoding(content)
    return content.decode(encoding), encoding


def _legacy_encoding(content: bytes) -> str:
    """The encoding in which most headers make sense or, failing that, the text looks natural."""
    from charset_normalizer import from_bytes

    known = {}
    for name in _LEGACY_ENCODINGS:
        try:
            cells = re.split(r"[,;\t\r\n]+", content.decode(name)[:3000])
        except UnicodeError:
            continue
        foreign = (re.sub("[^\u3040-\u9fff]", "", cell) for cell in cells)
        known[name] = sum(bool(meaning(cell)) or mentions(cell, "date") for cell in foreign)
    if any(known.values()):
        return max(known, key=known.__getitem__)
    # European accents stand alone among plain letters; Chinese and Japanese come in runs.
    runs = re.findall(rb"[\x80-\xff]+", content[:1_000_000])
    if sum(len(run) > 2 for run in runs) * 10 <= len(runs) and "cp1252" in known:
        return "cp1252"
    best = from_bytes(b" ".join(runs[:2000]), cp_isolation=list(known)).best() if known else None
    return best.encoding if best and best.encoding in known else next(iter(known), "latin-1")
