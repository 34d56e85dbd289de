"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from mechsynth_core.errors import InputError
from mechsynth_core.formats.common import quoted

# A cell is text, or a number from a source that keeps types. A row is its number and its cells.
Cell = str | float
Row = tuple[int, list[Cell]]

_BLANKS = {"", "*", "-", "▲", "na", "n/a"}
_PLAIN = str.maketrans(dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("º˚", "°") | {"’": "'"})
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202c\u2060\x1a]")
_NUMBER = re.compile(
    r"'?(?P<sign>[-+]?)(?P<digits>\d+(?:[.,' ]\d+){0,8}\.?|[.,]\d+)(?P<exponent>[ed][-+]?\d+)?"
    r" ?(?P<unit>°|deg|rad|mm|cm|m|in)?",
    re.IGNORECASE | re.ASCII,
)
_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity|∞)", re.IGNORECASE)
_OTHER = {".": ",", ",": "."}


def tidy(cell: str) -> str:
    if not cell.isascii() or "\x1a" in cell:
        # NFKC would turn a power's raised digits into ordinary ones, and 10² into 102.
        plain = _INVISIBLE.sub("", cell).translate(_PLAIN)
        cell = unicodedata.normalize("NFKC", re.sub("[²³¹⁰-⁹]", r"^\g<0>", plain))
    return cell.strip()


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _BLANKS


def is_numeric(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    match = _NUMBER.fullmatch(cell)
    return bool(_readings(match["digits"]) if match else _NOT_FINITE.fullmatch(cell))


def _readings(digits: str) -> dict[str, str]:
    """The plain number that these digits are, for each decimal mark that they could have."""
    if digits.isdecimal():
        return dict.fromkeys(_OTHER, digits)
    readings = {}
    for mark, other in _OTHER.items():
        whole, _, fraction = digits.partition(mark)
        grouped = re.fullmatch(rf"\d*|[1-9]\d{{0,2}}([{other}' ]\d{{3}})+", whole)
        if grouped and (fraction.isdecimal() or not fraction):
            readings[mark] = re.sub(r"\D", "", whole) + "." + fraction
    return readings


def decimal_mark(cells: Iterable[Cell], usual: str | None) -> str | None:
    """The mark by which to read a cell such as 1,234, or None if the file leaves it open."""
    certain, doubtful, grouped = set(), set(), False
    for cell in cells:
        if isinstance(cell, str) and not cell.isdecimal() and (match := _NUMBER.fullmatch(cell)):
            readings, marks = _readings(match["digits"]), set(match["digits"]) & set(_OTHER)
            if len(readings) == 1:
                certain |= set(readings)
                grouped |= len(marks) == 2
            else:
                doubtful |= marks
    if len(certain) == 1 and (grouped or doubtful <= certain):
        return certain.pop()
    if not certain and len(doubtful) < 2:
        return usual if "," in doubtful else "."
    return None


def parse(cell: Cell, mark: str | None) -> tuple[float, str]:
    """A cell's value, NaN if it is blank, and the unit written in it."""
    if is_blank(cell):
        return math.nan, ""
    value, unit = cell, ""
    if isinstance(cell, str) and not _NOT_FINITE.fullmatch(cell):
        match = _NUMBER.fullmatch(cell)
        if not match or not (readings := _readings(match["digits"])):
            raise InputError(f"{quoted(cell)} is not a number")
        if mark is None and len(set(map(float, readings.values()))) > 1:
            raise InputError(
                f"{quoted(cell)} may have a decimal mark or a thousands separator: "
                "say which mark is the decimal one, with --decimal , or --decimal ."
            )
        digits = readings.get(mark or "", next(iter(readings.values())))
        value = float(match["sign"] + digits + (match["exponent"] or "").lower().replace("d", "e"))
        unit = (match["unit"] or "").lower()
    if isinstance(value, str) or not math.isfinite(value):
        raise InputError(f"{quoted(cell)} is not a finite number (leave a free cell empty or *)")
    return value, unit
