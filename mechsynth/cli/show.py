"""`mechsynth show`"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from mechsynth.analysis.verify import find_defects
from mechsynth.cli.exporting import add_output_options, check_output_options, kit_from, report
from mechsynth.formats.design_file import read_solution


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="DESIGN.json", type=Path, help="from `solve`, or typed")
    add_output_options(parser, gif=True)


def run(args: Namespace) -> int:
    check_output_options(args)
    solution = read_solution(args.file)
    # The file may have been edited since it was verified.
    for number, design in enumerate(solution, 1):
        for defect in find_defects(design, solution.settings):
            print(f"warning: design {number}: {defect}", file=sys.stderr)
    report(solution, args, None, kit_from(args, solution.task, solution.settings.kit))
    return 0
