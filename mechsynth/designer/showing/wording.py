"""The solver's messages name command-line options. On the page they name its controls."""

import re
from collections.abc import Callable

from mechsynth.designer.showing.controls import CONTROLS
from mechsynth.model.defect import Defect
from mechsynth.text import printable

BOXES = {"keep_in": "Keep in", "keep_out": "Keep out", "pivots_in": "Pivots in"}
_LABELS = {name: control.label for name, control in CONTROLS.items()} | {"actuator": "Actuator"}
_OPTION = rf"--({'|'.join(name.replace('_', '-') for name in _LABELS)})(?![\w-])"
_BOX = r"[xy]=[-+\w.]+:[-+\w]+(?:\.\d+)?(?:,y=[-+\w.]+:[-+\w]+(?:\.\d+)?)?"
_VALUE = r"(?!(?:to|or|and|is|for|if|with|without|needs|names|takes)\b)([\w:,-]+(?:\.\d+)?)(?<!,)"


def _named(option: str) -> str:
    return f"“{_LABELS[option.replace('-', '_')]}”"


def _setting(match: re.Match[str]) -> str:
    verb, option, value = match.groups()
    control = CONTROLS.get(option.replace("-", "_"))
    value = f"“{control.choices[value]}”" if control and value in control.choices else value
    return f"{'Set' if verb[0].isupper() else 'set'} {_named(option)} to {value}"


_RULES: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r" Solve with (--kit|a higher)[^\n]*", ""),  # the page does that search by itself
    (r"[Gg]ive --scale \S+ to make it", f"Set {_named('size')} to"),
    (r"larger, with --scale (\S+),", rf"\1 times as large, with {_named('size')},"),
    (r"choose a smaller --screw", f"choose smaller {_named('screw')}"),
    (r"Give --bound (r[12])=L:L to make the (.*) L long", "Draw a “Pivots in” box to give it one"),
    (r"Give --actuator SHORTEST:LONGEST for your own", "You can type its lengths under Motion"),
    (r"Choose one with --curve N", "Type its number under “Curve”"),
    (r" Name them in turn, as in --columns.*", ""),  # the page asks with a menu for each
    (r"--columns( \S*[=,]\S*\w)?", "the menus above the columns"),
    (r"another --design", "another design"),
    (r"give --open", "turn off “Closed path”"),
    (r"--bound [xy](\d)=\S*\w", lambda match: f"the pin of pivot {int(match[1]) + 1}"),
    (r"^[xy](\d) = .* is outside .*", lambda m: f"pivot {int(m[1]) + 1} cannot stay at its pin"),
    (
        rf"--(keep-in|keep-out|pivots-in)(?: {_BOX})?",
        lambda match: f"the “{BOXES[match[1].replace('-', '_')]}” box",
    ),
    (rf"\b([Gg]ive|Try) {_OPTION} {_VALUE}", _setting),
    (_OPTION, lambda match: _named(match[1])),
    (r"^(min_transmission|max_ratio|link_width|d_shaft)\b", lambda match: _named(match[1])),
    (r"\b(of|in) design 1\b", r"\1 this design"),
    (r"\bat psi =", "with the crank at"),
    (r"\b(crank|rocker)_(pin|pivot)\b", r"\1 \2"),
]


def plain(message: str) -> str:
    if isinstance(message, Defect) and message.box:
        message = message.replace(str(message.box), f"the red “{BOXES[message.option]}” box")
    for pattern, replacement in _RULES:
        message = re.sub(pattern, replacement, message)
    return printable(message)
