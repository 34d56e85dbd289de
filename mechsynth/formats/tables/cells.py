"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real

import numpy as np

from mechsynth.formats.common import quoted
from mechsynth.units import SPELLINGS
from mechsynth_core.errors import InputError

# A cell is text, or a number from a source that keeps types. A row is its number and its cells.
Cell = str | float
Row = tuple[int, list[Cell]]

# How far down a header or the first numbers are looked for.
PREAMBLE = 200
# What a workbook's cell is read as, if the spreadsheet has made a date of it.
DATE = "a date or time"

UNIT = "|".join(
    re.escape(word) for word in sorted(SPELLINGS, key=len, reverse=True) if word not in ("pt", "pc")
)
_BLANKS = {"", "*", "-", "--", "▲", "na", "n/a"}
_PLAIN = str.maketrans(dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("º˚", "°") | {"’": "'"})
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202c\u2060\x1a]")
_NUMBER = re.compile(
    r"'?(?P<sign>[-+]?)(?P<digits>\d++(?:[.,' ]\d++){0,8}\.?|[.,]\d+)(?P<exponent>[ed][-+]?\d+)?"
    rf" ?(?P<unit>{UNIT})?",
    re.IGNORECASE | re.ASCII,
)
# Only with an inch mark is 3/4 sure to be a fraction and not a date.
INCHES = r"""[-+]?(?:\d{1,9}[ -])?\d{1,3}[/⁄][1-9]\d{0,2} ?(?:"|''|′′|”|in\b)"""
_FRACTION = re.compile(INCHES)
_ORDINARY = re.compile(r"-?\d++(\.\d++)?", re.ASCII)
_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity|∞)", re.IGNORECASE)
_OTHER = {".": ",", ",": "."}


@dataclass(frozen=True)
class Grid:
    """`separator` is that of a text table, " " for any white space, and "" for other sources.

    `unit` is one that the source states for all its lengths. `numbers` is about how many a source
    of text has, in its cells or not.
    """

    rows: list[Row]
    separator: str = ""
    unit: str = ""
    numbers: int = 0


def normalised(text: str) -> str:
    if text.isascii() and "\x1a" not in text:
        return text
    # NFKC alone would turn 10² into 102, and 1½ into 11/2.
    plain = _INVISIBLE.sub("", text).translate(_PLAIN)
    plain = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", re.sub("[²³¹⁰-⁹]", r"^\g<0>", plain))
    return unicodedata.normalize("NFKC", plain)


def tidy(cell: str) -> str:
    return normalised(cell).strip()


def as_cell(value: object) -> Cell:
    """Any of Python's values. Each kind of missing value becomes an empty cell."""
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, float | Real | Decimal) and not isinstance(value, bool | np.timedelta64):
        return "" if value != value else float(value)
    is_missing = value is None or value is np.ma.masked or str(value) == "<NA>"
    return "" if is_missing else tidy(str(value))


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _BLANKS


def is_numeric(cell: Cell) -> bool:
    if not isinstance(cell, str) or _ORDINARY.fullmatch(cell):
        return True
    if match := _NUMBER.fullmatch(cell):
        return bool(_readings(match["digits"]))
    return bool(_NOT_FINITE.fullmatch(cell) or _FRACTION.fullmatch(cell))


def count_numbers(row: Iterable[Cell]) -> int:
    return sum(map(is_numeric, row))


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
    certain, doubtful = set[str](), set[str]()
    grouped = False
    for cell in cells:
        if not isinstance(cell, str) or cell.isdecimal():
            continue
        if "." in certain and _ORDINARY.fullmatch(cell):
            continue
        if match := _NUMBER.fullmatch(cell):
            readings = _readings(match["digits"])
            marks = set(match["digits"]) & set(_OTHER)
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
    if not isinstance(cell, str) or (mark == "." and _ORDINARY.fullmatch(cell)):
        value, unit = float(cell), ""
    else:
        value, unit = _written(cell, mark)
    if not math.isfinite(value):
        raise InputError(f"{quoted(cell)} is not a finite number. To leave the value free, write *")
    return value, unit


def _written(cell: str, mark: str | None) -> tuple[float, str]:
    if _NOT_FINITE.fullmatch(cell):
        return math.nan, ""
    if _FRACTION.fullmatch(cell):
        *whole, numerator, denominator = map(int, re.findall(r"\d+", cell))
        return (-1 if cell[0] == "-" else 1) * (sum(whole) + numerator / denominator), "in"
    if cell == DATE:
        raise InputError(f"the cell holds {DATE}. Format it as a number, and type its value again")
    match = _NUMBER.fullmatch(cell)
    if not match or not (readings := _readings(match["digits"])):
        raise InputError(f"{quoted(cell)} is not a number")
    if mark is None and len(set(map(float, readings.values()))) > 1:
        raise InputError(
            f"{quoted(cell)} may have a decimal mark or a thousands separator. "
            "Say which is the decimal mark, with --decimal , or --decimal ."
        )
    digits = readings.get(mark or "", next(iter(readings.values())))
    value = float(match["sign"] + digits + (match["exponent"] or "").lower().replace("d", "e"))
    return value, SPELLINGS.get((match["unit"] or "").lower(), "")
