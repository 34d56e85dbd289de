"""What SVG takes from CSS: the cascade, lengths and transforms."""

import math
import re
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import numpy as np
import tinycss2

from mechsynth.formats.common import UNSIGNED, quoted, refuse_over
from mechsynth.units import LENGTHS, factor
from mechsynth_core.compiled import Floats
from mechsynth_core.errors import InputError

NUMBER = rf"[-+]?{UNSIGNED}"
FONT_SIZE = 16.0
# Only these bear on where a curve lies, or on whether it shows.
_PROPERTIES = {
    *("display", "visibility", "font-size", "transform", "transform-origin", "transform-box"),
    *("translate", "rotate", "scale"),
    *("x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "d"),
}
_DECLARES = re.compile(rf"(?<![\w-])({'|'.join(_PROPERTIES)})\s*:", re.IGNORECASE)
_EMBEDDED = re.compile(r"base64,[\w+/=\s]*")
_MOST_CHARACTERS, _MOST_TRIALS, _LONGEST_TRANSFORM = 1_000_000, 2_000_000, 10_000
_QUANTITY = re.compile(rf"({NUMBER})([a-z%]*)", re.IGNORECASE)
_DEGREE = math.pi / 180
_RADIANS = {"": _DEGREE, "deg": _DEGREE, "rad": 1, "grad": math.pi / 200, "turn": math.tau}
_SIDES = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}


def tag(element: Element) -> str:
    """Without SVG's namespace. Another program's elements keep theirs, and so are unknown."""
    return element.tag.removeprefix("{http://www.w3.org/2000/svg}")


def apply_styles(root: Element) -> None:
    """Write each element's styles over its attributes."""
    sheet = "\n".join("".join(each.itertext()) for each in root.iter() if tag(each) == "style")
    sheet = _EMBEDDED.sub("", sheet) if _DECLARES.search(sheet) else ""
    inline = [style for each in root.iter() if _DECLARES.search(style := each.get("style", ""))]
    refuse_over(len(sheet) + sum(map(len, set(inline))), _MOST_CHARACTERS, "characters of styles")
    if not sheet and not inline:
        return
    parsed = {text: _declared(text) for text in set(inline)}
    elements = list(cssselect2.ElementWrapper.from_xml_root(root).iter_subtree())
    matcher = cssselect2.Matcher()
    depth = _depth(root)
    trials = 0
    for rule in tinycss2.parse_stylesheet(sheet, skip_comments=True, skip_whitespace=True):
        if rule.type == "qualified-rule" and (declared := _declared(rule.content)):
            for selector in _selectors(rule.prelude):
                matcher.add_selector(selector, declared)
                # Each part of a selector may be tried on each of an element's ancestors.
                ways = math.comb(depth, min(max(0, sum(selector.specificity) - 1), depth // 2))
                trials += ways * (1 if selector.id or selector.class_name else len(elements))
    refuse_over(trials, _MOST_TRIALS, "ways to match its style rules")
    for wrapper in elements:
        matched = [each for *_, declared in matcher.match(wrapper) for each in declared]
        matched += parsed.get(wrapper.etree_element.get("style", ""), [])
        for _, name, value in sorted(matched, key=lambda each: each[0]):
            # A page's style fits it to a web page, and its attributes give its true size.
            if name not in ("x", "y", "width", "height") or wrapper.local_name == "rect":
                wrapper.etree_element.set(name, value)


def _depth(element: Element) -> int:
    return 1 + max(map(_depth, element), default=0)


def _selectors(prelude: Any) -> list[Any]:
    try:
        return [one for one in cssselect2.compile_selector_list(prelude) if not one.pseudo_element]
    except cssselect2.SelectorError:
        return []  # a browser drops such a rule too


def _declared(block: Any) -> list[tuple[bool, str, str]]:
    return [
        (each.important, each.lower_name, tinycss2.serialize(each.value).strip())
        for each in tinycss2.parse_blocks_contents(block, skip_comments=True)
        if each.type == "declaration" and each.lower_name in _PROPERTIES
        if tinycss2.serialize(each.value).strip() not in ("inherit", "initial", "unset")
    ]


@dataclass(frozen=True)
class Ruler:
    """What relative lengths refer to: the nearest page's size, as x + iy, and the font's."""

    page: complex
    font: float = FONT_SIZE
    root_font: float = FONT_SIZE

    def length(self, text: str, whole: float) -> float:
        """In px, of which `whole` is 100%."""
        value, unit = _quantity(text)
        if not unit:
            return value
        relative = {"%": whole / 100, "em": self.font, "rem": self.root_font}
        relative |= {"ex": self.font / 2, "ch": self.font / 2, "q": factor("mm", "px") / 4}
        if unit not in relative and unit not in LENGTHS:
            raise InputError(f"the length {quoted(text)} depends on the window or the font")
        return value * (relative[unit] if unit in relative else factor(unit, "px"))

    def of(self, element: Element, name: str, default: float = 0.0) -> float:
        if (text := element.get(name, "").strip()) in ("", "auto"):
            return default
        across = name in ("width", "x1", "x2") or name.endswith("x")
        whole = self.page.real if across else self.page.imag
        return self.length(text, abs(self.page) / math.sqrt(2) if name == "r" else whole)

    def point(self, element: Element, x: str, y: str) -> complex:
        return complex(self.of(element, x), self.of(element, y))


def _quantity(text: str) -> tuple[float, str]:
    if not (match := _QUANTITY.fullmatch(text.strip())):
        raise InputError(f"{quoted(text)} is not a plain number")
    return float(match[1]), match[2].lower()


def matrix(a: float, b: float, c: float, d: float, shift: complex = 0) -> Floats:
    return np.array([[a, c, shift.real], [b, d, shift.imag], [0, 0, 1]])


def moved(shift: complex) -> Floats:
    return matrix(1, 0, 0, 1, shift)


def transforms(element: Element) -> list[tuple[str, str]]:
    """The functions that move an element, outermost first, and their arguments."""
    text = element.get("transform", "").strip()
    refuse_over(len(text), _LONGEST_TRANSFORM, "characters in a transform")
    listed = re.findall(r"([^\s,()][^()]*+)(?:\(([^()]*+)\))?", "" if text == "none" else text)
    own = [(name, element.get(name, "none")) for name in ("translate", "rotate", "scale")]
    return [(name.strip().lower(), given) for name, given in own + listed if given != "none"]


def transform(element: Element, ruler: Ruler, corner: complex, size: complex) -> Floats:
    """`corner` and `size` are those of the box that the origin and percentages refer to."""
    words = element.get("transform-origin", "").lower().split()[:2] or ["0", "0"]
    words = [*words, "center"][:2]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    origin = corner + _shift([_SIDES.get(word, word) for word in words], ruler, size)
    total = moved(origin)
    for name, given in transforms(element):
        total = total @ _function(name, given, ruler, size)
    return total @ moved(-origin)


def _shift(words: list[str], ruler: Ruler, size: complex) -> complex:
    return complex(*map(ruler.length, words[:2], (size.real, size.imag)))


def _function(name: str, given: str, ruler: Ruler, size: complex) -> Floats:
    words = [match[0] for match in _QUANTITY.finditer(given)]
    quantities = list(map(_quantity, words))
    values = [value / (100 if unit == "%" else 1) for value, unit in quantities]
    angles = [value * _RADIANS.get(unit, math.nan) for value, unit in quantities]
    match name, len(words) if not _QUANTITY.sub("", given).strip(", \t\r\n") else 0:
        case "matrix", 6:
            return matrix(values[0], values[1], values[2], values[3], complex(*values[4:]))
        case ("translate", 1 | 2) | ("translatex", 1) | ("translate3d", 3):
            return moved(_shift(words, ruler, size))
        case "translatey", 1:
            return moved(_shift(["0", *words], ruler, size))
        case "translatez", 1:
            return moved(0)
        case "scale", 1 | 2:
            return matrix(values[0], 0, 0, values[-1])
        case "scalex", 1:
            return matrix(values[0], 0, 0, 1)
        case "scaley", 1:
            return matrix(1, 0, 0, values[0])
        case "rotate" | "rotatez", 1 | 3:
            cosine, sine = math.cos(angles[0]), math.sin(angles[0])
            center = complex(*values[1:])
            return matrix(cosine, sine, -sine, cosine, center) @ moved(-center)
        case ("skew", 1 | 2) | ("skewx", 1):
            return matrix(1, math.tan(sum(angles[1:])), math.tan(angles[0]), 1)
        case "skewy", 1:
            return matrix(1, math.tan(angles[0]), 0, 1)
    raise InputError(f"the transform {quoted(f'{name}({given})')} is malformed, or is in 3D")
