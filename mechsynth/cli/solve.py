"""`mechsynth solve`"""

import sys
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from inspect import signature
from pathlib import Path
from typing import Any

from mechsynth.cli.exporting import add_output_options, check_output_options, kit_from, report
from mechsynth.formats.flags import add_reading_flags
from mechsynth.formats.reading import read_task
from mechsynth.model.settings import AIMS, BOUNDABLE, LINKAGES, MECHANISMS
from mechsynth.progress import Progress
from mechsynth.search.solver import synthesize
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.task import ANGLE_ZEROS

_ON_BOXES = "A BOX is x=LO:HI,y=LO:HI. Either half may be left out, and inf is allowed."


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="TASK", help="a table or drawing; - for standard input")
    # An option that is not given is left out, so that its default lives in one place.
    add = parser.add_argument_group("search", argument_default=SUPPRESS).add_argument
    add("--mechanism", choices=MECHANISMS, help="default: four-bar; auto lists the best of each")
    add("--accuracy", metavar="E", type=float, help="the largest distance that is good enough")
    add("--effort", metavar="N", type=float, help="N times as many starts (default: 1)")
    add("--linkage", choices=LINKAGES, help="default: crank-rocker; any lets the input only rock")
    add("--angles", choices=ANGLE_ZEROS, help="the angle columns' zero (default: free)")
    add("--min-transmission", metavar="DEG", type=float, help="default: 20; 0 turns it off")
    add(
        "--max-ratio",
        metavar="R",
        type=float,
        help="longest link to shortest (default: 10; 0: off)",
    )
    add("--reach", metavar="L", type=float, help="links within 0..L; x0, y0, rcx, rcy within ±L")
    add(
        "--bound",
        metavar="NAME=LO:HI",
        type=_bound,
        action="append",
        default=[],
        help=f"for {', '.join(BOUNDABLE)} (x1, y1 and so on: further pivots; gamma in radians)",
    )
    add("--weight", metavar="W", type=float, help="of squared distances against squared radians")
    add("--tolerance", metavar="T", type=float, help="of each hole (default: task's size / 1000)")
    add("--aim", choices=AIMS, help="the error to minimise (default: drawn; built with --kit)")
    add("--seed", metavar="N", type=int, help="default: 0")
    add("--top", metavar="K", type=int, help="the most designs to return (default: 5)")

    add = parser.add_argument_group("meaning", _ON_BOXES, argument_default=SUPPRESS).add_argument
    add("--closed", action="store_true", help="the point keeps to the path all through the turn")
    add("--open", action="store_true", help="the way back from the last row is free")
    add("--keep-in", metavar="BOX", action="append", help="every joint but the point stays inside")
    add("--keep-out", metavar="BOX", action="append", help="no link enters; may be repeated")
    add("--pivots-in", metavar="BOX", action="append", help="where the ground's joints may be")
    add("--reverses-at", metavar="ROWS", help="where the rocker or slider turns back, as 1,2")

    add_reading_flags(parser)
    add_output_options(parser, gif=False)


def run(args: Namespace) -> int:
    check_output_options(args)
    bounds = dict(args.bound)
    if len(bounds) < len(args.bound):
        raise InputError("--bound gives one variable twice")
    for name in {"keep_in", "pivots_in"} & set(vars(args)):
        if len(boxes := getattr(args, name)) > 1:
            raise InputError(f"--{name.replace('_', '-')} takes one box, such as x=0:9,y=0:inf")
        setattr(args, name, boxes[0])
    path = Path(args.file)
    with Progress("reading", shown=args.file != "-"):  # someone may be typing
        task = read_task(sys.stdin.buffer if args.file == "-" else path, **_given(args, read_task))
    args.bounds, args.kit = bounds, kit_from(args, task)
    try:
        solution = synthesize(task, **_given(args, synthesize))
    except InputError as error:
        raise InputError(f"{args.file}: {error}") from None
    if solution.interrupted:
        print("interrupted: these are the best designs so far", file=sys.stderr)
    report(solution, args, None if args.file == "-" else path.stem, solution.settings.kit or False)
    return 0


def _given(args: Namespace, function: Any) -> dict[str, Any]:
    return {
        name: value for name, value in vars(args).items() if name in signature(function).parameters
    }


def _bound(text: str) -> tuple[str, tuple[float, float]]:
    try:
        name, interval = text.split("=")
        low, high = map(float, interval.replace("−", "-").split(":"))
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not NAME=LO:HI, such as x0=-1:2.5") from None
    return name.strip(), (low, high)
