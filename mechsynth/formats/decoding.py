"""Bytes as text, in whichever encoding they were saved."""

import codecs
import re

from mechsynth_core.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def decode(content: bytes, encoding: str | None = None) -> str:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    try:
        text = content.decode(encoding or marked or _guess(content))
    except (UnicodeError, LookupError) as error:
        raise InputError(f"cannot decode it ({error}): name its encoding with --encoding") from None
    if re.search("[\x00-\x08\x0e-\x19]", text):
        raise InputError("it is not text, xlsx, ods, npy, DXF or SVG")
    return text.lstrip("\ufeff")


def _guess(content: bytes) -> str:
    head = content[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and len(content) % 2 == 0:
        return "utf-16-be" if even > odd else "utf-16-le"
    # Code pages agree on digits and separators. Only the degree sign and the dashes matter, and
    # the Windows pages for alphabets agree on those too.
    pages = {rb"\d\xa1(?![\x80-\xff])": "mac-roman", rb"\d\xf8": "cp850", rb"\d\x81\x8b": "cp932"}
    pages |= {rb"\d\xa1\xe3": "gbk"}
    likely = [page for sign, page in pages.items() if re.search(sign, content)]
    for name in ("utf-8", *likely, "cp1252"):
        try:
            content.decode(name)
        except UnicodeError:
            continue
        return name
    return "latin-1"
