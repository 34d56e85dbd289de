"""The `mechsynth` command. Each subcommand's module has `configure(parser)` and `run(args)`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from mechsynth.formats.flags import with_values_attached
from mechsynth_core.errors import InputError, NoDesignError

_COMMANDS = {
    "reproduce": "run the notebooks and write the tables, figures, scorecard and report",
    "solve": "design a linkage for a task",
    "design": "sketch a shape in the browser, and watch a linkage draw it",
    "show": "describe a design file and export its drawings",
    "study": "run a statistical study of the paper's claims",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack ° or ψ
    try:
        args = _parsed(words)  # it imports the command, which takes long enough for a Ctrl-C
        status = int(args.run(args))
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would flush again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (InputError, OSError) as error:
        return _fail(str(error), 2)
    except NoDesignError as error:
        return _fail(str(error), 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)


def _parsed(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="mechsynth", description="Linkage synthesis.")
    parser.add_argument("--version", action="version", version=version("mechsynth"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Only the command that runs is imported: the others' libraries take seconds to load.
        if words[:1] == [name]:
            module = import_module(f"{__name__}.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser.parse_args(with_values_attached(words))


def _fail(message: str, status: int) -> int:
    print(f"mechsynth: {message}", file=sys.stderr)
    return status
