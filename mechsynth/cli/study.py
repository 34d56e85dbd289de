"""`mechsynth study`"""

import sys
from argparse import ArgumentParser, Namespace
from concurrent.futures import BrokenExecutor, CancelledError
from pathlib import Path

from mechsynth.paper.studies.catalogue import STUDIES
from mechsynth.paper.studies.runner import run_study


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("name", metavar="NAME", choices=STUDIES, help=", ".join(STUDIES))
    add("--seeds", metavar="N", type=int, required=True, help="runs of each setting")
    add("--out", metavar="DIR", type=Path, required=True, help="the folder to fill or resume")
    add("--generations", metavar="G", type=int, help="a short trial, instead of the full budgets")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--workers", metavar="N", type=int, help="local processes (default: every core)")
    where("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")


def run(args: Namespace) -> int:
    try:
        new = run_study(
            args.name,
            args.seeds,
            args.out,
            generations=args.generations,
            workers=args.workers,
            scheduler=args.scheduler,
        )
    except (BrokenExecutor, CancelledError):
        print("mechsynth: the workers were lost; the same command resumes", file=sys.stderr)
        return 1
    print(f"{new} new runs in {args.out / 'runs.csv'}", file=sys.stderr)
    return 0
