"""Turn bytes into text, and tidy the labels in it."""

import codecs
import re
import unicodedata
from collections.abc import Iterable

from ctwm_verify.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # ahead of UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_FOREIGN = {
    b"\x89HDF": "an HDF5 file; save the matrix as npy or CSV",
    b"%PDF-": "a PDF document",
    **dict.fromkeys(
        (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"),
        "a Python pickle, which could run code; save the data as npy, JSON or CSV",
    ),
}
_DECLARED = re.compile(rb"<\?xml[^>]{0,100}encoding=[\"']([\w.-]+)")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060]")
REMARK = re.compile(
    r"(?i).*(:| by)|\(\d.*|((source|note|total|author)s?|quelle|fuente|rows|survey|data from"
    r"|collected|exported|generated|created|updated|downloaded)( .*)?"
)
"""How a footer tends to start."""
_ACCENTED_WORD = re.compile(r"[A-Za-z]{0,20}[^\x00-\x7f]+[A-Za-z]{0,20}")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    r"""The text, with `\n` for line ends. `encoding` serves where the file is not Unicode.

    >>> decode("Zoë\r\n".encode("utf-16"), None, [])
    'Zoë\n'
    """
    for magic, kind in _FOREIGN.items():
        if data.startswith(magic):
            raise InputError(f"this is {kind}")
    if "\r" in (text := _decoded(data, encoding, notes)):
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} holds a NUL byte, so this is not text in a known encoding")
    return text if text.isascii() else unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def tidy(label: object) -> str:
    """The label as it would come out of a CSV cell, so that labels match across formats."""
    text = _INVISIBLE.sub("", str(label)).replace("\r\n", "\n").replace("\r", "\n")
    whole = text.encode(errors="replace").decode()  # JSON can spell half of a character
    return unicodedata.normalize("NFC", whole).strip()


def look(label: str) -> str:
    """What labels of one style share.

    >>> look("Ann Lee"), look("n25"), look("-0.5"), look("b")
    ('Aa+ Aa+', 'a0', '0', 'a')
    """
    kinds = "".join("A" if c.isupper() else "a" if c.isalpha() else c for c in label)
    return re.sub(r"([Aa])\1+", r"\1+", re.sub(r"-?\d+([.,]\d+)?", "0", kinds))


def series(label: str) -> str | None:
    """What labels of one series share, such as n1 and n25, or single letters."""
    pattern = re.sub(r"\d+", "0", label)
    return "letter" if len(label) == 1 else pattern if "0" in pattern else None


def two_spellings(names: Iterable[str]) -> tuple[str, str] | None:
    """Two names that differ only in letter case, leading zeros or a full stop."""
    spellings: dict[str, str] = {}
    for name in names:
        plain = name if name.isascii() else unicodedata.normalize("NFKC", name)
        if (other := spellings.setdefault(plain.casefold().rstrip(".").lstrip("0"), name)) != name:
            return other, name
    return None


def shown(text: str) -> str:
    """The text in quotes, cut short for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _decoded(data: bytes, encoding: str | None, notes: list[str]) -> str:
    if marked := _unicode_encoding(data):
        return _strictly(data, marked)
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    declared = _DECLARED.match(data)
    if named := encoding or (declared and declared[1].decode()):
        return _strictly(data, named)
    if not data.decode(errors="ignore").isascii() and _is_western(data.decode("cp1252", "replace")):
        raise InputError(
            f"line {line} is not UTF-8 though other text is, so the file may mix two encodings; "
            "save it again as UTF-8, or name its code page with --encoding"
        )
    text = data.decode("cp1252", "replace")
    if not _is_western(text):
        raise InputError(
            f"line {line} is not UTF-8 text; name the code page with --encoding "
            "(cp1252, cp1251, gbk, cp932, ...)"
        )
    example = shown(next(_ACCENTED_WORD.finditer(text))[0])
    notes.append(f"Not UTF-8, so read as cp1252, which gives {example}; --encoding names another.")
    return text


def _unicode_encoding(data: bytes) -> str | None:
    """What a byte-order mark says, or the zero bytes of UTF-16 that lacks one."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 0 not in letters:
            return encoding
    return None


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(f"{encoding!r} is not a known text encoding") from None
    except ValueError as error:
        raise InputError(f"the text is not valid {encoding}: {error}") from None


def _is_western(text: str) -> bool:
    """Whether accents come singly or in pairs, as in Latin script; other scripts give runs."""
    return not re.search(r"[^\x00-\x7f]{3}|\ufffd", text)
