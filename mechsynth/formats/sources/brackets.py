"""The value that a run of tokens spells: numbers as text, in lists and mappings."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from mechsynth.formats.common import quoted
from mechsynth.formats.sources.tokens import Token
from mechsynth.formats.tables.cells import is_numeric
from mechsynth_core.errors import InputError

# Calls that only hold what is written in them, and labels such as P1 in `P1(0, 0)`.
_HOLDERS = re.compile(
    r"(?!.*\bma\.)(.*\.)?(\w*array|matrix|tensor|list|tuple|dict|dataframe|frame|series"
    r"|linestring|polygon|polyline|path"
    r"|(point|pt|vec|vector|vertex|coord|xy)\w{0,3}|[a-z]|[a-z]{1,2}_?\d+)",
    re.IGNORECASE,
)
_SETTINGS = {"dtype", "shape", "device", "requires_grad"}
_DECLARATIONS = {"const", "let", "var", "static", "final", "double", "float", "int", "auto"}
_BLANKS = {"None", "null", "nil", "missing"}


class Item(NamedTuple):
    label: str
    value: Any


def items(tokens: list[Token]) -> list[Item]:
    """Of one statement."""
    return _Bracket("").read(iter(tokens))[0]


class _Bracket:
    """What stands between a bracket and its partner, line by line."""

    def __init__(self, opening: str) -> None:
        self._opening = opening
        self._rows = [list[Item]()]
        # Numbers and words wait, since a sign may yet make a label of them.
        self._waiting = list[Token]()
        self._label, self._signs = "", 0  # the next value's label, and the = or : signs after it

    def read(self, tokens: Iterator[Token]) -> list[list[Item]]:
        last = Token("open", self._opening, start=0, line=0)
        for token in tokens:
            match token.kind:
                case "number" | "word" | "text":
                    self._waiting.append(token)
                case "assign":
                    self._name(token)
                case "open":
                    self._before_opening(token, last)
                    self._add(_shaped(_Bracket(token.text).read(tokens), token.text))
                case "complex":
                    self._settle()
                    z = complex(token.text.replace(" ", "").replace("i", "j"))
                    self._add((z.real, z.imag))
                case "turn" if last.kind == "open":  # the bracket has been read to its end
                    self._transpose()
                case "comma":
                    self._comma(last)
                case "end":
                    self._settle()
                    self._rows.append([])
                case "close":
                    break
                case _:
                    raise token.fault()
            last = token
        self._settle()
        return [row for row in self._rows if row] or [[]]

    def _add(self, value: Any) -> None:
        self._rows[-1].append(Item(self._label, value))
        self._label, self._signs = "", 0

    def _settle(self, keep: int = 0) -> None:
        """What waits is values. Outside brackets, a word is only prose."""
        count = len(self._waiting) - keep
        for token in self._waiting[:count]:
            if token.kind == "number" or self._opening or self._label.lower() in ("unit", "units"):
                if self._signs > 1 or (self._opening == "[" and is_numeric(self._label)):
                    raise token.fault("a range is not evaluated. Write out its numbers")
                self._add(_cell(token))
        del self._waiting[:count]

    def _comma(self, last: Token) -> None:
        # In `(0 0, 20 1)` it ends a point.
        spaced = [token.kind for token in self._waiting] in (["number"] * 2, ["number"] * 3)
        ends_row = spaced and not self._rows[-1]
        self._settle()
        if self._opening and last.kind == "comma":
            self._add("")
        elif self._opening and ends_row:
            self._rows.append([])

    def _name(self, sign: Token) -> None:
        if self._opening:
            if not self._waiting:
                raise sign.fault()
            self._settle(keep=1)
        words = (token.text.strip("\"'") for token in self._waiting)
        self._label = " ".join(word for word in words if word not in _DECLARATIONS)
        self._signs += 1
        self._waiting.clear()

    def _before_opening(self, token: Token, last: Token) -> None:
        is_call = last.kind == "word" and last.end == token.start
        if is_call and (token.text == "[" or not _HOLDERS.fullmatch(self._waiting.pop().text)):
            raise last.fault()
        if not self._opening and self._waiting:
            words = [each.text for each in self._waiting]
            numbers = sum(each.kind == "number" for each in self._waiting)
            if numbers < 2 and (self._waiting[0].kind == "word" or words[-1].endswith(".")):
                self._label = self._label or " ".join(words)
                self._waiting.clear()
        self._settle()

    def _transpose(self) -> None:
        label, rows = self._rows[-1][-1]
        if isinstance(rows, list) and all(isinstance(row, list) for row in rows):
            if len(set(map(len, rows))) > 1:
                raise InputError("the rows of a transposed matrix differ in length")
            self._rows[-1][-1] = Item(label, list(map(list, zip(*rows, strict=True))))


def _cell(token: Token) -> str:
    if token.kind == "number":
        return token.text.rstrip("fFL")
    return "" if token.text in _BLANKS else token.text.strip("\"'")


def _shaped(rows: list[list[Item]], opening: str) -> Any:
    kept = [item for row in rows for item in row if item.label not in _SETTINGS]
    values = [item.value for item in kept]
    if any(item.label for item in kept):
        labels = [item.label or (f"item {k + 1}" if k else "data") for k, item in enumerate(kept)]
        label, count = Counter(labels).most_common(1)[0]
        if count > 1:
            raise InputError(f"{quoted(label)} is given twice in one bracket")
        return dict(zip(labels, values, strict=True))
    if any(isinstance(value, tuple) for value in values):  # complex numbers, some with no j
        return [(value, 0.0) if isinstance(value, str) else value for value in values]
    if opening == "(" and len(values) == 1 and not isinstance(values[0], str):
        return values[0]
    # A long list wraps where it will. A matrix has a line for each row.
    counts = [len(row) for row in rows]
    wrapped = set(counts) == {1} or (counts[0] > 4 and len(set(counts)) > 1)
    if len(rows) == 1 or wrapped or not all(isinstance(value, str) for value in values):
        return values
    return [[item.value for item in row] for row in rows]
