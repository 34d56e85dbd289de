"""The options and the output that `solve` and `show` share."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from dataclasses import replace
from pathlib import Path

from mechsynth.analysis.facts import linkage_facts, side_by_side
from mechsynth.analysis.loads import checked_load, loads
from mechsynth.building.export import export, in_units, kit_for
from mechsynth.formats.design_file import solution_json
from mechsynth.model.hardware import Kit
from mechsynth.model.solution import Solution, numbered
from mechsynth.progress import Progress
from mechsynth.units import DRAWN, unit_named
from mechsynth_core.errors import InputError
from mechsynth_core.kinematics.fourbar import FourBar
from mechsynth_core.tasks.task import Task

_NEED_OUT = ("units", "hole_diameter", "link_width", "title", "step")
_HARDWARE = ("thickness", "screw", "clearance", "kerf", "d_shaft")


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

    add = parser.add_argument_group("loads", "Any of these adds them to the report.").add_argument
    add("--rpm", metavar="N", type=float, help="the crank's speed (default: 1 rad/s)")
    add(
        "--force",
        metavar="FX,FY",
        type=_force,
        help="N, on the point or slider; F alone opposes it",
    )
    add("--torque", metavar="T", type=float, help="N·m on the output link, counter-clockwise")

    add = parser.add_argument_group("kit", "A length is in mm, or as in 1/8in.").add_argument
    add("--kit", action="store_true", help="with --out, write parts that assemble")
    add("--thickness", metavar="T", help="of the sheet or printed parts (default: 3)")
    add(
        "--screw", metavar="SIZE", help="M2 to M8, or 4-40, 6-32, 8-32, 10-24, 1/4-20 (default: M3)"
    )
    add("--clearance", metavar="C", help="how much wider a hole is than its screw (default: 0.2)")
    add("--kerf", metavar="K", help="the width of the laser's cut (default: 0.15)")
    add("--d-shaft", metavar="D", help="a hole for a motor's shaft, in place of the handle")
    add("--step", action="store_true", help="also write the assembly as STEP, which is an extra")


def _force(text: str) -> float | tuple[float, ...]:
    try:
        parts = tuple(map(float, text.replace("−", "-").split(",")))
    except ValueError:
        parts = ()
    if len(parts) not in (1, 2):
        raise ArgumentTypeError(f"{text!r} is not a force, such as 0,-20 or 5")
    return parts if len(parts) == 2 else parts[0]


def _is_given(args: Namespace, name: str) -> bool:
    return getattr(args, name) is not None and getattr(args, name) is not False


def check_output_options(args: Namespace) -> None:
    for name in _NEED_OUT:
        is_for_kit = args.kit and name in ("units", "link_width")
        if args.out is None and _is_given(args, name) and not is_for_kit:
            raise InputError(f"--{name.replace('_', '-')} applies to the files of --out DIR")
    for name in (*_HARDWARE, "step") if not args.kit else ():
        if _is_given(args, name):
            raise InputError(f"--{name.replace('_', '-')} applies to a --kit")
    if args.out is not None and args.out.exists() and not args.out.is_dir():
        raise InputError(f"--out {args.out} is a file, not a folder")
    checked_load(args.rpm, args.force, args.torque)
    kit_for(args.kit, None, args.step, args.hole_diameter)


def kit_from(args: Namespace, task: Task, stored: Kit | None = None) -> Kit | bool:
    """The stored kit or the usual one, with what the options change."""
    if not args.kit:
        return False
    given = {name: value for name in _HARDWARE if (value := getattr(args, name)) is not None}
    kit, own = replace(stored or Kit(), **given), unit_named(task.units)
    return in_units(kit, args.units or (own if own in DRAWN else kit.units), args.link_width)


def report(solution: Solution, args: Namespace, name: str | None, kit: Kit | bool) -> None:
    chosen = numbered(solution, args.design)
    load = {name: getattr(args, name) for name in ("rpm", "force", "torque")}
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
                kit=kit,
                step=args.step,
                **load,
            )
        names = dict.fromkeys(path.relative_to(args.out).parts[0] for path in paths)
        print(f"wrote {', '.join(names)} in {args.out}", file=sys.stderr)
    with Progress("measuring the designs"):
        text = solution_json(solution) if args.json else f"{solution}\n"
    print(text, end="")
    if any(value is not None for value in load.values()) and not args.json:
        summary = loads(chosen, units=args.units or "mm", **load).summary()
        summary.title = f"Loads on design {args.design}"
        print(f"\n{summary}")
    if args.cognates and not args.json:
        cognates = chosen.cognates()
        facts = {f"cognate {k}": linkage_facts(each) for k, each in enumerate(cognates, 1)}
        title = f"Roberts cognates of design {args.design}: the same curve, not held to your limits"
        print()
        none = "No cognates: the coupler point is on a pin, or the links do not meet."
        none = none if isinstance(chosen.linkage, FourBar) else "No cognates: it is not a four-bar."
        print(side_by_side(facts, title) if facts else none)
