"""The options and the output that `solve` and `show` share."""

import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from pathlib import Path

from mechsynth.building.export import export
from mechsynth.formats.design_file import solution_json
from mechsynth.formats.units import DRAWN
from mechsynth.progress import Progress
from mechsynth.search.solution import Solution, linkage_facts, numbered, side_by_side
from mechsynth_core.errors import InputError
from mechsynth_core.kinematics.fourbar import FourBar

_NEED_OUT = ("units", "hole_diameter", "link_width", "title")


def add_output_options(parser: ArgumentParser, *, gif: bool) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--out", metavar="DIR", type=Path, help="write the design file, drawings and sheet here")
    add("--json", action="store_true", help="print the design file instead of a table")
    add("--cognates", action="store_true", help="also print the chosen design's Roberts cognates")
    add("--design", metavar="K", type=int, default=1, help="the design to draw (default: 1)")
    add("--units", choices=DRAWN, help="of the drawings (default: the task's, or mm)")
    add("--hole-diameter", metavar="D", type=float, help="of the pin holes, in those units")
    add("--link-width", metavar="W", type=float, help="of the cut links, in those units")
    add("--title", metavar="TEXT", help="of the sheet and animation (default: the file's name)")
    add("--gif", action=BooleanOptionalAction, default=gif, help="write a GIF too, which is slow")


def check_output_options(args: Namespace) -> None:
    for name in _NEED_OUT:
        if args.out is None and getattr(args, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} applies to the files of --out DIR")
    if args.out is not None and args.out.exists() and not args.out.is_dir():
        raise InputError(f"--out {args.out} is a file, not a folder")


def report(solution: Solution, args: Namespace, name: str | None) -> None:
    chosen = numbered(solution, args.design)
    if args.out is not None:
        with Progress("drawing the files"):
            paths = export(
                solution,
                args.out,
                design=args.design,
                units=args.units,
                hole_diameter=args.hole_diameter,
                link_width=args.link_width,
                title=args.title or name,
                gif=args.gif,
            )
        print(f"wrote {', '.join(path.name for path in paths)} in {args.out}", file=sys.stderr)
    with Progress("measuring the designs"):
        text = solution_json(solution) if args.json else f"{solution}\n"
    print(text, end="")
    if args.cognates and not args.json:
        cognates = chosen.cognates()
        facts = {f"cognate {k}": linkage_facts(each) for k, each in enumerate(cognates, 1)}
        title = f"Roberts cognates of design {args.design}: the same curve, not held to your limits"
        print()
        none = "No cognates: the coupler point is on a pin, or the links do not meet."
        none = none if isinstance(chosen.linkage, FourBar) else "No cognates: it is not a four-bar."
        print(side_by_side(facts, title) if facts else none)
