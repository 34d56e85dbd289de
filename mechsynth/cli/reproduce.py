"""`mechsynth reproduce`"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from mechsynth.paper.suite.catalogue import select_notebooks, typed_parameters
from mechsynth.paper.suite.execute import run_notebooks


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("notebooks", metavar="NOTEBOOK", nargs="*", help="a name or its prefix (default: all)")
    add("--out", metavar="DIR", type=Path, default=Path("results"), help="default: results")
    add(
        "-p",
        dest="parameters",
        metavar=("NAME", "VALUE"),
        nargs=2,
        action="append",
        default=[],
        help="set a parameter, such as seed or budget, in the notebooks that have it",
    )


def run(args: Namespace) -> int:
    parameters = typed_parameters(select_notebooks(args.notebooks), args.parameters)
    failures = run_notebooks(parameters, args.out)
    for failure in failures:
        print(f"mechsynth: {failure}", file=sys.stderr)
    # Imported only now, so that its memory does not add to the kernels'.
    from mechsynth.paper.suite.report import write_report

    print(f"report: {write_report(args.out)}", file=sys.stderr)
    return 1 if failures else 0
