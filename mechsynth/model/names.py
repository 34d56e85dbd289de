"""Users' names for links and joints, made fit to stand beside our own names in a file."""

from collections.abc import Container
from itertools import count, product
from string import ascii_uppercase

from mechsynth.text import printable
from mechsynth_core.kinematics.linkage import Linkage


def one_line(name: str) -> str:
    return printable(" ".join(name.split()))


def unused(name: str, taken: Container[str], ending: str) -> str:
    """The name, with as many endings as it needs to differ from all that are taken."""
    while name in taken:
        name += ending
    return name


def letters_of(linkage: Linkage) -> dict[str, str]:
    """A short mark for each joint: its own name, if all the names are that short."""
    if all(len(joint) <= 2 and joint.isascii() and joint.isalnum() for joint in linkage.joints):
        return {joint: joint for joint in linkage.joints}
    plain = ascii_uppercase.replace("P", "").replace("I", "").replace("O", "")
    marks = ("".join(each) for n in count(1) for each in product(plain, repeat=n))
    return {joint: "P" if joint == linkage.point else next(marks) for joint in linkage.joints}
