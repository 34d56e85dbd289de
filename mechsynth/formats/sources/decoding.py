"""Bytes as text, in whichever encoding they were saved."""

import codecs
import re
from contextlib import suppress

from mechsynth_core.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Code pages agree on digits and separators, so only the degree sign and the dashes matter. The
# Windows pages for alphabets agree on those too. These others show in a degree sign after a digit.
_DEGREE_SIGNS = {
    "mac-roman": rb"\d\xa1(?![\x80-\xff])",
    "cp850": rb"\d\xf8",
    "cp932": rb"\d\x81\x8b",
    "gbk": rb"\d\xa1\xe3",
}


def decode(content: bytes, encoding: str | None = None) -> str:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    try:
        text = content.decode(encoding or marked or _guess(content))
    except (UnicodeError, LookupError) as error:
        raise InputError(f"the text is not understood ({error}). Give its --encoding") from None
    if re.search("[\x00-\x08\x0e-\x19]", text):
        raise InputError("the file is not text, xlsx, ods, npy, DXF or SVG")
    return text.lstrip("\ufeff")


def _guess(content: bytes) -> str:
    head = content[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and len(content) % 2 == 0:
        return "utf-16-be" if even > odd else "utf-16-le"
    likely = [page for page, sign in _DEGREE_SIGNS.items() if re.search(sign, content)]
    for name in ("utf-8", *likely, "cp1252"):
        with suppress(UnicodeError):
            content.decode(name)
            return name
    return "latin-1"
