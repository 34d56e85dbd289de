"""Points as people type them, rather than as a table: which notation a text is in, and its rows."""

import re

from mechsynth.formats.common import MOST_ROWS, UNSIGNED, Options, quoted, refuse_over
from mechsynth.formats.sources.nested import record_table
from mechsynth.formats.tables import headers
from mechsynth.formats.tables.cells import UNIT, Cell, Grid, Row, is_numeric
from mechsynth.formats.tables.choice import in_turn
from mechsynth.notices import notice
from mechsynth_core.errors import InputError

_DIGITS = re.compile(r"(?<![\w.])\.?\d[\d.]*(?:[eE][-+]?\d+)?")
_COMMENT = re.compile(r"^[ \t]*(?:#(?!\d)|%|//).*", re.MULTILINE)
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*+)(?:[)\]}]|\Z)")
# A row of numbers, and then a note that opens a bracket and never closes it.
_UNCLOSED_NOTE = re.compile(r"(?m)^([-+.\d]++[,;\t ]++[-+.\d][^()\[\]{}\n]*+)[^)\]}\n]*+$")
_VALUE = rf"[-+]?(?>{UNSIGNED})(?: ?(?:{UNIT})(?!\w))?"
_KEY = re.compile(r"(?<![\w.])([^\W\d][\w.]{0,40}(?: ?[(\[][^()\[\]\s]{1,12}[)\]])?) *[=:] *")
_MARKER = re.compile(
    r"[ \t]*(?:(?P<count>\d+\.(?= )|\d+\)|\d+:(?= )|\(\d+\)|\[\d+,?\]|[-*•](?= ))"
    r"|(?P<name>[^\W\d][\w .'()\[\]/°-]{0,40}?) *(?:[:=]|\)(?= )| -(?= ))"
    rf"|(?P<word>[^\W\d]\w*)(?= +{_VALUE}, *{_VALUE} *$)) *(?=[-+]?\.?\d)"
)
_COMMA_PAIR = rf"({_VALUE}), ?({_VALUE})"
_SPACE_PAIR = rf"({_VALUE}) +({_VALUE})"
_INNER_LABEL = re.compile(
    r"(?<![\w.,])(?![xyzXYZ]\b)(?:[^\W\d]\w*+(?: \d+)? *[:=] *|(?:[A-Z]\d*|\d+[.)]) +)"
    rf"(?={_COMMA_PAIR})"
)
_SEVERAL_PAIRS = re.compile(r"^(?=.*[,;])(?=.*[;\s].)(?:[^\d\n]*+\d[\d.]*+){4}", re.MULTILINE)
_LETTER = re.compile(r"[^\W\deE]")  # e may be part of a number
_MATLAB_NAME = re.compile(r"^(\w+) =[ \t]*\n\s*", re.MULTILINE)  # it stands above its values
_HEAD = 50_000  # characters in which the notation is recognised


def _count(text: str) -> int:
    return len(_DIGITS.findall(text))


def is_bracketed(text: str) -> bool:
    """Whether its numbers stand in brackets, and not in the columns of a table."""
    head = _UNCLOSED_NOTE.sub(r"\1", _COMMENT.sub("", text[:_HEAD]))
    inside = sum(count for match in _BRACKETED.finditer(head) if (count := _count(match[1])) > 1)
    lines = _BRACKETED.sub("", head).split("\n")
    rows = sum(_count(line) > 1 for line in lines)
    headed = any(headers.is_header(re.split(r"[,;|\s]+", line[:500])) for line in lines[:20])
    return inside >= max(2, sum(map(_count, lines))) and not (headed and rows > 1)


def record_grid(text: str) -> Grid | None:
    """Values that each have their name, as in `x=0, y=0`. None for any other text."""
    head = _COMMENT.sub("", text[:_HEAD])
    named = [pair for line in head.split("\n") for pair in _named_values(line)]
    keys = [key for key, value in named if is_numeric(value)]
    if 2 * len(keys) <= _count(re.sub(r"(?<=\d),(?=\d)", ".", head)) or len(keys) < 4:
        return None
    if not headers.is_header(list(dict.fromkeys(keys))):
        return None
    refuse_over(text.count("=") + text.count(":"), 6 * MOST_ROWS, "named values")
    indexed = len(set(keys)) == len(keys)  # x1, y1, x2, y2 and so on, each once
    records: list[tuple[int, dict[str, str]]] = []
    for number, line in enumerate(_COMMENT.sub("", text).split("\n"), 1):
        pairs = _named_values(line)
        first = _KEY.search(line)
        unnamed = _count(line[: first.start()] if first else line)
        if unnamed > (1 if first or not records else 0):  # a label or a title may have one number
            raise InputError(f"row {number}: {quoted(line.strip())} does not name each number")
        starts = len(pairs) > 1 or line.lstrip().startswith("-")
        for key, value in pairs:
            key = re.sub(r"_?\d+|[(\[]\d+[)\]]", "", key) if indexed else key
            if starts or not records or key in records[-1][1]:
                records.append((number, {}))
            records[-1][1][key] = value
            starts = False
    names, rows = record_table([record for _, record in records])
    return Grid([(0, list(names)), *zip((number for number, _ in records), rows, strict=True)])


def _named_values(line: str) -> list[tuple[str, str]]:
    parts = _KEY.split(line.partition(" #")[0])
    values = (value.strip(" \t,;") for value in parts[2::2])
    return [(key, value) for key, value in zip(parts[1::2], values, strict=True) if value]


def without_markers(text: str) -> tuple[str, dict[int, str]]:
    """The text of a numbered or labelled list without its markers, and those by line number."""
    if factor := re.search(r"^ *(1\.0e[-+]\d+) \*$", text, re.MULTILINE):
        raise InputError(f"MATLAB printed a common factor, {factor[1]}. Print with `format long g`")
    text = _MATLAB_NAME.sub(r"\1: " if len(_MATLAB_NAME.findall(text)) > 1 else "\n", text)
    lines = text.split("\n")
    labels = dict[int, str]()
    for number, line in enumerate(lines, 1):
        if (marker := _MARKER.match(line)) and _count(rest := line[marker.end() :]) > 1:
            if marker["count"] and marker["count"].endswith(".") and re.search(r"\d\.(?!\d)", rest):
                return text, {}  # NumPy writes 1.0 as `1.`
            labels[number] = marker["name"] or marker["word"] or f"#{len(labels) + 1}"
            lines[number - 1] = rest
        elif _count(line) > 1 and not _COMMENT.match(line) and (labels or not _LETTER.search(line)):
            return text, {}
    return ("\n".join(lines), labels) if len(labels) > 1 else (text, {})


def pairs_grid(text: str, options: Options) -> Grid | None:
    """Several points on a line: `0,0 20,1`, `0,0; 20,1` or `0 0, 20 1`. None for other text."""
    # So many separators are more than any list of points may have, but not too many for a table.
    if not _SEVERAL_PAIRS.search(text[:_HEAD]) or max(map(text.count, ",;")) > 2 * MOST_ROWS:
        return None
    text = re.sub(r"(?m)^ *#(?!\d).*", "", text)
    # A label in the middle of a line shows that a new point starts there.
    labelled = any(_INNER_LABEL.search(line.strip(), 1) for line in text[:_HEAD].split("\n"))
    numbered = enumerate(map(str.strip, _INNER_LABEL.sub(" ", text).split("\n")), 1)
    lines = {number: line.rstrip(",;") for number, line in numbered if line}
    above = lines.pop(min(lines)) if lines and _count(lines[min(lines)]) < 2 else ""
    names = re.split(r"\s*[,;\t]\s*|\s+(?![(\[])", above)
    for pair, between in ((_COMMA_PAIR, r"\s*;\s*|,\s+|\s+"), (_SPACE_PAIR, r"\s*[,;]\s+|;|,")):
        whole = re.compile(rf"{pair}(?:(?:{between}){pair})*+")
        if not lines or not all(map(whole.fullmatch, lines.values())):
            continue
        found = {number: re.findall(pair, line) for number, line in lines.items()}
        several = any(len(pairs) > 1 for pairs in found.values())
        if several and (labelled or _are_pairs([*lines.values()], pair, names, options)):
            rows: list[Row] = [(number, list(each)) for number in found for each in found[number]]
            header: list[Cell] = list(names) if headers.is_header(names) else []
            return Grid([(0, header), *rows])
    return None


def _are_pairs(lines: list[str], pair: str, names: list[str], options: Options) -> bool:
    """`0,5 1,2` is two points, or one with decimal commas; `0, 5, 1, 2` is a row of a table."""
    text = re.sub(rf"(?<=\d) ?(?:{UNIT})(?![^\s;])", "", "\n".join(lines))
    found = [re.findall(pair, line) for line in lines]
    counts = set(map(len, found))
    if not re.search(r"[^,\s]\s+[^,\s]|;", text.replace("\n", ",")):
        return len(lines) == 1 and bool(re.search(r"\d,[-+.\d]", text))
    if len(names) > 2 and (headers.is_header(names) or (len(lines) > 1 and len(names) in counts)):
        return False
    cells = re.split(r"\s*;\s*|\s+", text)
    if ";" in text and "," not in text:  # 1 234;5 678 has spaces in its thousands
        return not all(is_numeric(cell) for line in lines for cell in line.split(";"))
    if len(lines) == 1 or not all("," in cell and is_numeric(cell) for cell in cells):
        return options.decimal != "," or len(lines) == 1
    if any("." in cell for cell in cells):  # 1.234,5 is a number, and 0.5,1.5 is none
        return options.decimal == "."
    decimals = [[re.split(r"\D", second)[0] for _, second in pairs] for pairs in found]
    lengths = {len(second) for row in decimals for second in row}
    if options.decimal == "," or lengths == {3} or len(in_turn(options.columns)) > 2:
        return False
    ragged = len(counts) > 1 and not headers.is_header(names) and not re.search(r";\d", text)
    if options.decimal == "." or ragged:
        return True
    by_column = [set(map(len, column)) for column in zip(*decimals, strict=False)]
    if all(len(each) == 1 for each in by_column) and (len(lines) > 2 or len(lengths) == 1):
        return False
    # No program writes both 84,10 and 45,2 in one table.
    odd = any(each.endswith("0") and len(each) > min(lengths) for row in decimals for each in row)
    if counts == {2} and (re.search(r"[;\t]", text) or headers.is_header(names)):
        return False
    if counts == {2} and not odd:
        notice("commas are read as decimal marks. If they separate x from y, add --decimal .")
        return False
    if odd and counts != {2}:
        return True
    raise InputError(
        f"the commas in {quoted(lines[0])} can be read in two ways. Add --decimal . if they "
        "separate x from y, or --decimal , if they are decimal marks"
    )
