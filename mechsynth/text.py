"""Users' text, made safe to show. Names and titles come from files, and may hold anything."""

import html
import re

# Control characters but for the line break, those that reverse the direction of the text, halves of
# a UTF-16 pair (which no encoding can write), and the two characters that XML forbids.
_UNPRINTABLE = re.compile(
    r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """The text with each character that cannot be shown written as its code, such as \\x1b."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def escape(text: str) -> str:
    """Text that stays text in HTML and SVG. A character that cannot be shown becomes a mark."""
    return html.escape(_UNPRINTABLE.sub("\ufffd", text.expandtabs()))
