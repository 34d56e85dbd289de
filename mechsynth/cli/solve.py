"""`mechsynth solve`"""

import sys
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from inspect import signature
from pathlib import Path
from typing import Any

from mechsynth.analysis.optimality import on_the_bound
from mechsynth.cli.output import add_output_options, answering, flag, kit_from, report
from mechsynth.formats.flags import add_reading_flags
from mechsynth.formats.reading import read_task
from mechsynth.model.settings import AIMS, BETWEEN, LINKAGES, MECHANISMS
from mechsynth.model.solution import Solution
from mechsynth.progress import Progress
from mechsynth.search.solver import synthesize
from mechsynth.text import printable
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.task import ANGLE_ZEROS

_ON_MOTION = (
    "A path that ends near its start counts as closed. An angle or a slider that has the same "
    "value in two successive rows holds that value between them. --open turns both rules off."
)
_ON_LIMITS = (
    "A BOX is written x=0:100,y=20:inf. You may leave out x or y. The NAME of a bound is x0 or y0 "
    "for the crank's pivot, x1 to y3 for the other pivots, or r2 for the crank's length. A "
    "four-bar also has r1, r3 and r4 (ground, coupler, rocker), rcx and rcy (the tracing point on "
    "the coupler) and gamma (the ground's direction, in radians)."
)
_HELP = {
    "mechanism": "Choose the kind of linkage, or try every kind (auto). The default is four-bar.",
    "linkage": "Choose how the input moves. The first two turn fully, and `any` may also rock to "
    "and fro. By default a task with points gets a crank-rocker, unless only a rocking input does "
    "it well.",
    "between": "Say what happens between two rows: anything (free), the point stays near the path "
    "(near), or every column follows a straight line (line). The default is line for a drawing, "
    "near for a closed path or 10 or more points, and else free.",
    "actuator": "Drive the linkage by a linear actuator with these lengths from pin to pin.",
    "accuracy": "Take a largest miss of E as good enough, and put the smallest such design first.",
    "angles": "Measure the task's angles from the x axis (world), from the ground link (ground), "
    "or from where the solver chooses (free). The default is free.",
    "transmission": "Keep the transmission angle above DEG. A linkage jams when this angle nears "
    "0. The default is 20, and 0 turns the limit off.",
    "ratio": "Keep the longest link within R times the shortest. The default is 10, and 0 is off.",
    "reach": "Keep each link's length within L, and x0, y0, rcx and rcy between -L and L.",
    "aim": "Optimise for the ideal drawing (drawn), or for real parts whose holes are a little off "
    "(built). The default is drawn, or built with --kit.",
    "tolerance": "Expect real holes to be off by T. The default is 1/1000 of the task's size.",
    "prove": "Also prove how low the error of any crank-rocker can be. The task needs x, y and "
    "crank_deg in every row.",
    "weight": "Count a squared distance W times as much as a squared angle in radians.",
}


def configure(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s TASK [options]"
    parser.epilog = "Example: mechsynth solve examples/heart.svg --mechanism six-bar --out heart"
    parser.add_argument("file", metavar="TASK", help="A table or drawing, or - for stdin.")

    def group(title: str, description: str | None = None) -> Any:
        # An option that is not given is left out, so that its default lives in one place.
        return parser.add_argument_group(title, description, argument_default=SUPPRESS).add_argument

    add = group("mechanism and motion", _ON_MOTION)
    add("--mechanism", choices=MECHANISMS, help=_HELP["mechanism"])
    add("--linkage", choices=LINKAGES, help=_HELP["linkage"])
    add("--actuator", metavar="SHORTEST:LONGEST", help=_HELP["actuator"])
    add("--between", choices=BETWEEN, help=_HELP["between"])
    add("--closed", action="store_true", help="Keep the point on the path for the whole turn.")
    add("--open", action="store_true", help="Let the point return to row 1 by any way.")
    add("--reverses-at", metavar="ROWS", help="Make the motion turn back at rows such as 1,2.")
    add("--angles", choices=ANGLE_ZEROS, help=_HELP["angles"])

    add = group("limits", _ON_LIMITS)
    add("--keep-in", metavar="BOX", action="append", help="Keep all the pins in this box.")
    add("--keep-out", metavar="BOX", action="append", help="Keep all links out of each such box.")
    add("--pivots-in", metavar="BOX", action="append", help="Put the fixed pivots in this box.")
    add("--min-transmission", metavar="DEG", type=float, help=_HELP["transmission"])
    add("--max-ratio", metavar="R", type=float, help=_HELP["ratio"])
    add("--reach", metavar="L", type=float, help=_HELP["reach"])
    add("--bound", metavar="NAME=LO:HI", type=_bound, action="append", help="Limit a dimension.")

    add = group("search")
    add("--accuracy", metavar="E", type=float, help=_HELP["accuracy"])
    add("--aim", choices=AIMS, help=_HELP["aim"])
    add("--tolerance", metavar="T", type=float, help=_HELP["tolerance"])
    add("--weight", metavar="W", type=float, help=_HELP["weight"])
    add("--effort", metavar="N", type=float, help="Search N times as long. The default is 1.")
    add("--seed", metavar="N", type=int, help="Start another random search. The default is 0.")
    add("--top", metavar="K", type=int, help="List at most K designs. The default is 5.")
    add("--prove", action="store_true", help=_HELP["prove"])
    add("--time-limit", metavar="S", type=float, help="Stop the proof after S seconds.")

    add_output_options(parser, gif=False)
    add_reading_flags(parser)


def run(args: Namespace) -> int:
    with answering(args) as written:
        solution = _solved(args)
        if solution.interrupted:
            print("The search was interrupted. These are the best designs so far.", file=sys.stderr)
        if args.json and solution.lower_bound:  # the file has no room for the explanation
            print(printable(on_the_bound(solution, solution.lower_bound)), file=sys.stderr)
        name = None if args.file == "-" else Path(args.file).stem
        written += report(solution, args, name, solution.settings.kit or False)
    return 0


def _solved(args: Namespace) -> Solution:
    options = _given(args, synthesize)
    bounds = getattr(args, "bound", [])
    options["bounds"] = dict(bounds)
    if len(options["bounds"]) < len(bounds):
        raise InputError("--bound names one dimension twice. Give each name once")
    for name in {"keep_in", "pivots_in"} & set(options):
        options[name], *others = options[name]
        if others:
            raise InputError(f"{flag(name)} takes one box, such as x=0:9,y=0:inf")
    source = sys.stdin.buffer if args.file == "-" else Path(args.file)
    with Progress("reading", shown=args.file != "-"):  # someone may be typing
        task = read_task(source, **_given(args, read_task))
    options["kit"] = kit_from(args, task)
    try:
        return synthesize(task, **options)
    except InputError as error:
        raise InputError(f"{args.file}: {error}") from None


def _given(args: Namespace, function: Any) -> dict[str, Any]:
    names = signature(function).parameters
    return {name: value for name, value in vars(args).items() if name in names}


def _bound(text: str) -> tuple[str, tuple[float, float]]:
    try:
        name, interval = text.split("=")
        low, high = map(float, interval.replace("−", "-").split(":"))
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not NAME=LO:HI, such as x0=-1:2.5") from None
    return name.strip(), (low, high)
