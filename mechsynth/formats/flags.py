"""The options of `read_task`, as they are typed on a command line or in the Designer."""

from argparse import SUPPRESS, ArgumentParser

_MAY_BE_NEGATIVE = ("--columns", "--period", "--force", "--torque")


def add_reading_flags(parser: ArgumentParser) -> None:
    from mechsynth.formats.planes import PLANES  # it loads numba, which `--help` need not wait for

    add = parser.add_argument_group("reading", argument_default=SUPPRESS).add_argument
    add("--columns", metavar="LIST", help="in turn, as x,y,-,crank_deg, or picked, as x=3,y=-4")
    add("--transpose", action="store_true", help="each row is a quantity, as x over y")
    add("--sheet", metavar="NAME", help="of a workbook")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1251")
    add("--curve", metavar="N", help="which of several, by number, layer, group or name")
    add("--points", metavar="N", type=int, help="taken at equal arc lengths (a drawing: 24)")
    add("--order", action="store_true", help="put a cloud of points into path order")
    add("--plane", choices=PLANES, help="the view of points in space")
    add(
        "--period",
        metavar="T",
        type=float,
        help="time the crank: one turn takes T; -T is clockwise",
    )
    add("--cycle", metavar="N", type=int, help="take one cycle of a recording, counted from 1")
    add("--flip-y", action="store_true", help="mirror the task, for a y that points down")
    add("--scale", metavar="S", help="a factor, or a length: 0.25mm for each unit, or 100mm/350px")


def with_values_attached(words: list[str]) -> list[str]:
    """argparse would take the value in `--columns -,x,y` for an option."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in _MAY_BE_NEGATIVE and not word.startswith("--"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
