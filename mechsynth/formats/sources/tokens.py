"""Text with brackets as statements of tokens, whichever language it is in."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from mechsynth.formats.common import MOST_ROWS, UNSIGNED, quoted, refuse_over
from mechsynth.formats.tables.cells import INCHES, UNIT
from mechsynth_core.errors import InputError

DEEPEST, _MOST_TOKENS = 20, 8 * MOST_ROWS
# A sign that touches what stands before it is an operator.
_APART = r"(?<![\w.)\]])"
_KINDS = {
    "comma": r",|\||--(?= *\()|→",
    "skip": r"(?:#(?!\d)|%|//).*|/\*(?s:.*?)(?:\*/|\Z)|\\\n|```\w*",
    "dots": r"\.\.\.(?:[ \t]*\n)?",
    "turn": r"(?<=[\])])(?:\.?'|\.T\b)",
    "open": r"[(\[{]",
    "close": r"[)\]}]",
    "complex": rf"{_APART}[-+]?(?:{UNSIGNED} *[-+] *)?{UNSIGNED}[ij]\b",
    "number": rf"{_APART}(?:{INCHES}|[-+]?{UNSIGNED}(?:[fFL]| ?(?:{UNIT}))?)(?!\w)",
    "end": r"\n|;",
    "assign": r":=|<-|->|=>|[=:]",
    # A name may have a unit or an index, if something is assigned to it.
    "word": r"#?\w[\w.]*+(?:(?: ?[(\[][^()\[\]\n]{0,12}[)\]]){1,3}(?= *[=:]))?|--|\*(?= *[,)\]])",
    "text": r""""[^"\n]{0,999}"|'[^'\n]{0,999}'""",
    "other": r"\S",
}
_TOKEN = re.compile(
    r"(?<![^\S\n])[^\S\n]*+(?:{})".format("|".join(f"(?P<{k}>{v})" for k, v in _KINDS.items()))
)


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    line: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    def fault(self, cause: str = "") -> InputError:
        usual = f"{quoted(self.text)} is not evaluated. Write out the numbers, or delete that part"
        return InputError(f"line {self.line}: {cause or usual}")


def statements(text: str) -> Iterator[list[Token]]:
    """Each ends with its line or at a semicolon, outside any brackets."""
    tokens, opened = list[Token](), list[Token]()
    for token in _tokens(text):
        if token.kind == "open":
            opened.append(token)
            refuse_over(len(opened), DEEPEST, "levels of brackets")
        elif token.kind == "close" and opened:
            if opened.pop().text + token.text not in ("()", "[]", "{}"):
                raise token.fault(f"{quoted(token.text)} closes another kind of bracket")
        elif not opened and _ends_label(token, tokens, text):
            token = token._replace(kind="assign")
        if token.kind != "end" or opened:
            tokens.append(token)
        elif tokens and [each.kind for each in tokens] != ["word", "assign"]:
            yield tokens
            tokens = []
    if opened:
        raise opened[-1].fault(f"{quoted(opened[-1].text)} is never closed")
    if tokens:
        yield tokens


def _ends_label(token: Token, before: list[Token], text: str) -> bool:
    """As in `1) (0, 0)` and `A - (0, 0)`."""
    dash = token.text == "-" and text[token.start - 1 : token.end + 1] == " - "
    labelled = len(before) < 4 and all(each.kind in ("word", "number") for each in before)
    return token.kind == "close" or (dash and labelled)


def _tokens(text: str) -> Iterator[Token]:
    line = 1
    starts_line = True
    for count, match in enumerate(_TOKEN.finditer(text)):
        refuse_over(count, _MOST_TOKENS, "numbers and signs")
        kind = str(match.lastgroup)
        token = Token(kind, match[kind], match.start(kind), line)
        # MATLAB continues a line with dots. Anywhere else they stand for what was not printed.
        if kind == "dots" and (starts_line or not token.text.endswith("\n")):
            raise token.fault("the list was printed with its middle left out. Print all of it")
        bullet = starts_line and re.match(r"[-*•] +[^\d\s.]", text[token.start : token.end + 9])
        if kind not in ("skip", "dots") and not bullet:
            yield token
        line += token.text.count("\n")
        starts_line = token.text.endswith("\n")
