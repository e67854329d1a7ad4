"""Numbers as people type them: decimal commas, thousands separators and per cent."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ctwm_verify.errors import InputError
from ctwm_verify.files.text import shown, tidy
from ctwm_verify.model.numbers import exact

SPREADSHEET_ERRORS = ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")

TRUTH_VALUES = {
    **dict.fromkeys(("TRUE", "True", "true", "VRAI", "WAHR", "VERDADERO"), "1"),
    **dict.fromkeys(("FALSE", "False", "false", "FAUX", "FALSCH", "FALSO"), "0"),
}

NOBODY = {
    *("", "-", "--", "–", "—", "?", ".", "\\N"),
    *re.findall(r"\S+", "NA na N/A n/a #N/A <NA> NaN nan NULL Null null NONE None none NIL nil"),
    *("NAN", "N.A.", "n.a.", "(none)", "(blank)", "nobody", "Nobody", "no one", "No one"),
}
"""What stands where a node should be, and there is none. `Na` and `Nan` are names."""

_GAPS = " \u00a0\u202f\u2009'’"
_MISSING = set(map(str.casefold, NOBODY))


def _written_with(mark: str, other: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{other}{_GAPS}][0-9]{{3}})+)"
    return re.compile(
        rf"[-+−]?(?=[{mark}]?[0-9]){whole}(?:[{mark}][0-9]*)?(?:[eE][-+]?[0-9]+)?(?:\s?%)?"
    )


_STYLES = {"point": _written_with(".", ","), "comma": _written_with(",", ".")}
_NODE_NUMBER = re.compile(r"\d{1,15}\.0{1,20}|\d(\.\d{1,20})?[eE]\+?(0?\d|1[0-4])", re.ASCII)
_RATIO = r"[-+−]?[0-9]+\s*/\s*[0-9]+"
_NUMBER = re.compile(
    rf"(?=[-+−.,0-9])({_STYLES['point'].pattern}|{_STYLES['comma'].pattern}|{_RATIO})"
)
_TIME = re.compile(r"(\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4})([ T]\d.*)?|\d\d?:\d\d(:\d\d)?")
_PLAIN = {
    "point": str.maketrans("", "", ",%" + _GAPS),
    "comma": str.maketrans(",", ".", ".%" + _GAPS),
}


def is_number(text: str) -> bool:
    """Whether the text is a number under either decimal mark."""
    return bool(_NUMBER.fullmatch(text))


def is_time(text: str) -> bool:
    """Whether the text is a date or a time of day."""
    return bool(_TIME.fullmatch(text))


def by_size(digits: str) -> tuple[int, str]:
    """A key that sorts whole numbers of any length."""
    return len(digits := digits.lstrip("0")), digits


def is_whole(text: str) -> bool:
    """Whether the text is plain digits, as the number of a node is."""
    return text.isascii() and text.isdigit()


def is_node_number(text: str) -> bool:
    """Whether the text is 3, or the `3.0` or `3.000e+00` that a column of floats makes of it."""
    return is_whole(text) or (bool(_NODE_NUMBER.fullmatch(text)) and float(text).is_integer())


def counts_up(labels: Sequence[str]) -> bool:
    """Whether the labels are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(text == str(k) for k, text in enumerate(labels, start)) for start in (0, 1))


def shows_point(texts: Iterable[str]) -> bool:
    """Whether the points in these plain decimals, if there are any, cannot mark thousands."""
    marks = (len(_marks(text)) for text in texts if "." in text)
    return next(marks, 1) == 1 or 1 in marks


def unmistakable(text: str) -> str:
    """A fourth decimal keeps 1.234, where it is known to be a number, from reading as 1234."""
    return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text


def cell_text(value: object) -> str:
    """A value from a workbook, a data frame or JSON as the text of a cell."""
    if isinstance(value, list | dict):
        return "[...]" if isinstance(value, list) else "{...}"
    if isinstance(value, bool | float):
        return unmistakable(repr(float(value)).removesuffix(".0"))
    return "" if value is None else tidy(value)


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING


def is_word(text: str) -> bool:
    """Whether the text could name something, being neither a number nor a stand-in for one."""
    broken = text.casefold().lstrip("+-") in ("inf", "infinity")
    stands_in = text in SPREADSHEET_ERRORS or text in TRUTH_VALUES
    return not (is_number(text) or is_missing(text) or broken or stands_in)


def whole_number(text: str, what: str) -> int:
    """A count or a node's number, as the stricter formats write them."""
    if not is_whole(text) or len(text) > 18:
        raise InputError(f"{what} must be a whole number of up to 18 digits, not {shown(text)}")
    return int(text)


@dataclass(frozen=True)
class Notation:
    """What the numbers of one file show about its decimal mark.

    `1,234` and `1.234` are numbers under both marks. Other cells settle which is meant; failing
    that the user does, and failing that a point is decimal unless semicolons part the cells.

    >>> Notation.of(["1.234", "0,5"]).number("1.234")
    Fraction(1234, 1)
    """

    examples: dict[str, str]
    """For each mark, a cell that is a number under it alone."""
    preferred: str | None = None
    semicolons: bool = False
    per_cent: bool = True

    @classmethod
    def of(
        cls, cells: Iterable[str], preferred: str | None = None, separator: str | None = None
    ) -> "Notation":
        examples: dict[str, str] = {}
        per_cent = True
        for text in dict.fromkeys(cells):
            if len(marks := _marks(text)) == 1:
                examples.setdefault(marks[0], text)
            if marks and not text.endswith("%") and text.strip("0.,"):
                per_cent = False
        return cls(examples, preferred, separator == ";", per_cent)

    def number(self, text: str) -> Fraction:
        marks = _marks(text)
        if not marks:
            return exact(text)
        if len(self.examples) > 1 and ("," in text or "." in text):
            point, comma = shown(self.examples["point"]), shown(self.examples["comma"])
            raise InputError(f"decimal points ({point}) are mixed with decimal commas ({comma})")
        if text.endswith("%") and not self.per_cent:
            raise InputError(f"{shown(text)} is in per cent, and other numbers are not")
        mark = marks[0] if len(marks) == 1 else self._mark_for(text)
        value = exact(text.translate(_PLAIN[mark]))
        return value / 100 if text.endswith("%") else value

    def doubts(self, cells: Iterable[str]) -> list[str]:
        """A note if points were taken as decimal with nothing in the file to confirm it."""
        dotted = (text for text in cells if "." in text and is_number(text))
        if self.examples or self.preferred or (text := next(dotted, None)) is None:
            return []
        return [f"The point in {text} is read as decimal; --decimal comma makes it thousands."]

    def _mark_for(self, text: str) -> str:
        if settled := next(iter(self.examples), self.preferred):
            return settled
        if "," in text or ("." in text and self.semicolons):
            raise InputError(
                f"{shown(text)} may have a decimal mark or a thousands separator; "
                "name the decimal mark with --decimal point or --decimal comma"
            )
        return "point"


def _marks(text: str) -> list[str]:
    return [mark for mark, pattern in _STYLES.items() if pattern.fullmatch(text)]
