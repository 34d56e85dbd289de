"""`mechsynth show`"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from mechsynth.analysis.verify import find_defects
from mechsynth.cli.output import add_output_options, answering, kit_from, report
from mechsynth.formats.design_file import read_solution
from mechsynth.text import printable


def configure(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s DESIGN.json [options]"
    parser.epilog = "Example: mechsynth show results/design.json --design 2 --out second"
    parser.add_argument(
        "file", metavar="DESIGN.json", type=Path, help="A design file, saved or typed."
    )
    add = parser.add_argument_group("what to change").add_argument
    add("--range", metavar="A:B", help="Rock the crank from A to B, in degrees from its pose.")
    add("--scale", metavar="K", type=float, help="Multiply every length by K.")
    add_output_options(parser, gif=True)


def run(args: Namespace) -> int:
    with answering(args) as written:
        solution = read_solution(args.file, range=args.range, scale=args.scale)
        # The file may have been edited since it was verified. A defect is never left out.
        for number, design in enumerate(solution, 1):
            for defect in find_defects(design, solution.settings):
                print(printable(f"warning: design {number}: {defect}"), file=sys.stderr)
        kit = kit_from(args, solution.task, solution.settings.kit)
        written += report(solution, args, None, kit)
    return 0
