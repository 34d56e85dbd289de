"""Users' names for links and joints, made fit to stand beside our own names in a file."""

from collections.abc import Container

from mechsynth.text import printable


def one_line(name: str) -> str:
    return printable(" ".join(name.split()))


def unused(name: str, taken: Container[str], ending: str) -> str:
    """The name, with as many endings as it needs to differ from all that are taken."""
    while name in taken:
        name += ending
    return name
