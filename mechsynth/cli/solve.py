"""`mechsynth solve`"""

import sys
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from inspect import signature
from pathlib import Path
from typing import Any

from mechsynth.cli.exporting import add_output_options, check_output_options, report
from mechsynth.formats.planes import PLANES
from mechsynth.formats.reading import read_task
from mechsynth.progress import Progress
from mechsynth.search.settings import BOUNDABLE, LINKAGES
from mechsynth.search.solver import synthesize
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.task import ANGLE_ZEROS


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="TASK", help="a table or drawing; - for standard input")
    # An option that is not given is left out, so that its default lives in one place.
    add = parser.add_argument_group("search", argument_default=SUPPRESS).add_argument
    add("--linkage", choices=LINKAGES, help="default: crank-rocker; any for a task with no x, y")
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
        help=f"for {', '.join(BOUNDABLE)} (x1, y1: the rocker's pivot; gamma in radians)",
    )
    add("--weight", metavar="W", type=float, help="of squared distances against squared radians")
    add("--tolerance", metavar="T", type=float, help="on the lengths (default: task's size / 1000)")
    add("--seed", metavar="N", type=int, help="default: 0")
    add("--top", metavar="K", type=int, help="the most designs to return (default: 5)")

    add = parser.add_argument_group("reading", argument_default=SUPPRESS).add_argument
    add("--columns", metavar="LIST", help="in turn, as x,y,-,crank_deg, or picked, as x=3,y=-4")
    add("--transpose", action="store_true", help="each row is a quantity, as x over y")
    add("--sheet", metavar="NAME", help="of a workbook")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1251")
    add("--curve", metavar="N", help="which of several, by number, layer, group or name")
    add("--points", metavar="N", type=int, help="taken at equal arc lengths (a drawing: 24)")
    add("--order", action="store_true", help="put a cloud of points into path order")
    add("--plane", choices=PLANES, help="the view of points in space")
    add(
        "--period",
        metavar="T",
        type=float,
        help="time the crank: one turn takes T; -T is clockwise",
    )
    add("--cycle", metavar="N", type=int, help="take one cycle of a recording, counted from 1")
    add("--flip-y", action="store_true", help="mirror the task, for a y that points down")
    add("--scale", metavar="S", help="a factor, or a length: 0.25mm for each unit, or 100mm/350px")
    add_output_options(parser, gif=False)


def run(args: Namespace) -> int:
    check_output_options(args)
    bounds = dict(args.bound)
    if len(bounds) < len(args.bound):
        raise InputError("--bound gives one variable twice")
    path = Path(args.file)
    with Progress("reading", shown=args.file != "-"):  # someone may be typing
        task = read_task(sys.stdin.buffer if args.file == "-" else path, **_given(args, read_task))
    try:
        solution = synthesize(task, bounds=bounds, **_given(args, synthesize))
    except InputError as error:
        raise InputError(f"{args.file}: {error}") from None
    if solution.interrupted:
        print("interrupted: these are the best designs so far", file=sys.stderr)
    report(solution, args, "Four-bar linkage" if args.file == "-" else path.stem)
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
