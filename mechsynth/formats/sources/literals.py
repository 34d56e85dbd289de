"""Points in brackets: tuples, printed arrays, and assignments of lists. Nothing is evaluated."""

import re
from typing import Any

from mechsynth.formats.common import Options, quoted
from mechsynth.formats.sources import brackets
from mechsynth.formats.sources.brackets import Item
from mechsynth.formats.sources.nested import nested_grid
from mechsynth.formats.sources.tokens import Token, statements
from mechsynth.formats.tables import headers
from mechsynth.formats.tables.cells import Grid
from mechsynth_core.errors import InputError

# What a script does beside holding its points.
_CHATTER = re.compile(
    r"import \w|from [\w.]+ import|(plt\.\w+|ax\.\w+|print|disp|figure|(sub)?plot|axis|[xy]lim)\("
)
_CHANGE = re.compile(r"(\w+)(\.\w+\(|[(\[].*[)\]] *=| *[-+*/.]*=| *<-)")
_UNITS = re.compile(r"""units? *[=:] *["']?\w+["']?""", re.IGNORECASE)


def literal_grid(text: str, options: Options) -> Grid:
    items, idle = list[Item](), list[Token]()  # the statements that hold points, and the others
    names = None
    for tokens in statements(text):
        source = text[tokens[0].start : tokens[-1].end]
        numbers = sum(token.kind in ("number", "complex") for token in tokens)
        is_title = numbers == 1 and not items and re.fullmatch(r"[^\W\d][^=:(\[{]*:?", source)
        if _UNITS.fullmatch(source) or (numbers and not is_title and not _CHATTER.match(source)):
            items += _statement(tokens)
        else:
            idle.append(tokens[0]._replace(text=source))
            if not items and not _CHANGE.match(source):
                names = _header(source) or names
    labels = {_stem(item.label) for item in items}
    for line in idle:
        change = _CHANGE.match(line.text)
        if change and (change[1] in labels or headers.meaning(change[1])):
            raise line.fault()
    return nested_grid(_gathered(items), options, names)


def _header(line: str) -> list[str] | None:
    """`x, y`, `x (mm)  y (mm)`, or a title with `(x, y)` in it."""
    inner = re.search(r"[(\[]([^()\[\],]*,[^()\[\]]*)[)\]]", line[:500])
    text = (inner[1] if inner else line[:500]).strip()
    names = re.split(r"\s*[,;\t]\s*" if re.search("[,;\t]", text) else r"\s+(?![(\[])", text)
    return names if headers.is_header(names) and headers.is_header(names[:3]) else None


def _stem(label: str) -> str:
    return re.sub(r"(\[\d*\]|\([\d,:]*\))+$", "", label)


def _statement(tokens: list[Token]) -> list[Item]:
    equals = next((k for k, token in enumerate(tokens) if token.text == "="), 0)
    kinds = " ".join(token.kind for token in tokens[:equals])
    if re.fullmatch(r"word( comma word)+", kinds) and tokens[equals + 1 :]:
        names, values = tokens[:equals:2], _statement(tokens[equals + 1 :])
        if len(names) != len(values):
            raise tokens[0].fault("give each name a list of its own")
        return [Item(name.text, each.value) for name, each in zip(names, values, strict=True)]
    items = brackets.items(tokens[:-1] if tokens[-1].text == "." else tokens)
    lists = [item for item in items if not isinstance(item.value, str)]
    if len(lists) == len(items) or (len(items) == 1 and items[0].label):
        return items
    if len(lists) != 1 or not all(isinstance(each, str) for each in lists[0].value):
        raise tokens[0].fault("some numbers on this line are outside the brackets")
    # One point, with its number before it or an angle after it.
    beside = {item.label: item.value for item in items if isinstance(item.value, str)}
    if all(beside):
        return [Item("", {"": lists[0].value} | beside)]
    return [Item(lists[0].label, [item.value for item in items])]


def _gathered(items: list[Item]) -> Any:
    """What is assigned to names, by name; a series of points, in order."""
    labels = [_stem(item.label) for item in items]
    if all(labels) and len(set(labels)) == len(labels):
        return dict(zip(labels, (item.value for item in items), strict=True))
    for label in filter(headers.meaning, labels):
        raise InputError(f"{quoted(label)} is given more than once, or another list has no name")
    facts = {item.label: item.value for item in items if isinstance(item.value, str)}
    for label in (label for label in facts if label.lower() not in ("unit", "units")):
        raise InputError(f"{quoted(label)} has one number, but a point needs two")
    return {"points": [item.value for item in items if not isinstance(item.value, str)]} | facts
