"""`mechsynth reproduce`"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from mechsynth.paper.suite.catalogue import select_notebooks, typed_parameters
from mechsynth.paper.suite.execute import run_notebooks


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    which = "The notebooks to run. The start of a name, such as 04, is enough. The default is all."
    add("notebooks", metavar="NOTEBOOK", nargs="*", help=which)
    where = "Write the report, tables and figures to this folder. The default is results."
    add("--out", metavar="DIR", type=Path, default=Path("results"), help=where)
    add(
        "-p",
        dest="parameters",
        metavar=("NAME", "VALUE"),
        nargs=2,
        action="append",
        default=[],
        help="Set a parameter of the notebooks. For example, -p seed 3 uses other random numbers, "
        "and -p budget 0.1 makes each search a tenth as long.",
    )


def run(args: Namespace) -> int:
    parameters = typed_parameters(select_notebooks(args.notebooks), args.parameters)
    failures = run_notebooks(parameters, args.out)
    for failure in failures:
        print(f"mechsynth: {failure}", file=sys.stderr)
    # Imported only now, so that its memory does not add to the kernels'.
    from mechsynth.paper.suite.report import write_report

    print(f"To read the report, open {write_report(args.out)} in a browser.", file=sys.stderr)
    return 1 if failures else 0
