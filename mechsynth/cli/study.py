"""`mechsynth study`"""

import sys
from argparse import ArgumentParser, Namespace
from concurrent.futures import BrokenExecutor, CancelledError
from pathlib import Path

from mechsynth.paper.studies.catalogue import STUDIES
from mechsynth.paper.studies.runner import run_study
from mechsynth.paper.wording import counted, listed


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("name", metavar="NAME", choices=STUDIES, help=f"Choose {listed(STUDIES, 'or')}.")
    add("--seeds", metavar="N", type=int, required=True, help="Run each search with N seeds.")
    folder = "Save the runs in this folder. Runs that are already there are not repeated."
    add("--out", metavar="DIR", type=Path, required=True, help=folder)
    add("--generations", metavar="G", type=int, help="Shorten each search to G generations.")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--workers", metavar="N", type=int, help="Use only N cores of this computer.")
    where("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")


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
        print("mechsynth: a worker stopped. Repeat the command to continue.", file=sys.stderr)
        return 1
    print(f"Added {counted(new, 'new run')} to {args.out / 'runs.csv'}.", file=sys.stderr)
    return 0
