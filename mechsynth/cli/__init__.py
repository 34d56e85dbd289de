"""The `mechsynth` command. This file parses the command line and turns errors into exit statuses.

Each other file is a subcommand, with `configure(parser)` and `run(args)`. Read `show` first, then
`solve`. The exception is `output`, which holds the options and the printing that those two share.
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version
from typing import NoReturn

from mechsynth.formats.flags import with_values_attached
from mechsynth.text import printable
from mechsynth_core.errors import InputError, NoDesignError

_ABOUT = "Design a linkage that follows your points, your angles or your drawing."
_MORE = "To see a command's options, add --help after it, as in: mechsynth solve --help"
_COMMANDS = {
    "solve": "Design linkages for a table of positions or for a drawing.",
    "show": "Check a saved design, describe it and write its drawings.",
    "design": "Sketch a shape in your browser, and watch a linkage draw it.",
    "reproduce": "Run the notebooks that repeat a paper on linkage design.",
    "study": "Repeat that paper's searches many times, to test its claims.",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        super().error(printable(message))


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
    parser = _Parser(prog="mechsynth", description=_ABOUT, epilog=_MORE)
    parser.add_argument("--version", action="version", version=version("mechsynth"))
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Only the command that runs is imported: the others' libraries take seconds to load.
        if words[:1] == [name]:
            module = import_module(f"{__name__}.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser.parse_args(with_values_attached(words))


def _fail(message: str, status: int) -> int:
    print(f"mechsynth: {printable(message)}", file=sys.stderr)
    return status
