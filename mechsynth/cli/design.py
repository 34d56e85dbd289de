"""`mechsynth design`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mechsynth.cli.output import flag
from mechsynth.designer.app import serve
from mechsynth.designer.examples import EXAMPLES
from mechsynth.designer.files.opening import read_any
from mechsynth.formats.flags import add_reading_flags
from mechsynth.progress import Progress
from mechsynth.search.solver import synthesize
from mechsynth_core.errors import InputError


def configure(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [FILE] [options]"
    parser.epilog = "The page opens in your browser. Press Ctrl-C here to stop it."
    parser.add_argument(
        "file", metavar="FILE", nargs="?", type=Path, help="A table, drawing or design file."
    )
    add_reading_flags(parser)


def run(args: Namespace) -> int:
    reading = {name: value for name, value in vars(args).items() if name not in ("file", "run")}
    if args.file:
        with Progress("reading"):
            read_any(args.file, reading)
    elif reading:
        raise InputError(f"{flag(next(iter(reading)))} needs a FILE to read")
    # So that the first sketch does not wait for the compiler.
    synthesize(EXAMPLES["walking foot"].task, top=1, open=True, tolerance=0)
    serve(args.file, reading)
    return 0
