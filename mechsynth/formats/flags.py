"""The options of `read_task`, as they are typed on a command line or in the Designer."""

from argparse import SUPPRESS, ArgumentParser

from mechsynth.formats.planes import PLANES

_MAY_BE_NEGATIVE = ("--columns", "--period", "--force", "--torque", "--range")
# What stands for each option's value in the help, and the help itself.
_WITH_VALUES = {
    "--columns": ("LIST", "Name the columns in turn (x,y,-,crank), or pick some (x=3,y=4)."),
    "--sheet": ("NAME", "Read this sheet of a workbook."),
    "--decimal": ("MARK", "Say whether the decimal mark is a point (.) or a comma (,)."),
    "--encoding": ("NAME", "Read a text file in this encoding, such as cp1251."),
    "--curve": ("N", "Choose one of several curves, by its number, name, layer or group."),
    "--plane": ("PLANE", "View 3D points in this plane: xy, xz or yz."),
    "--points": ("N", "Take N evenly spaced points along the path. A drawing gives 24 by default."),
    "--period": ("T", "Turn the crank once in T of the time column. A negative T is clockwise."),
    "--cycle": ("N", "Use only cycle N of a motion that repeats. The first cycle is 1."),
    "--scale": ("S", "Resize the task by a factor (2), or give its true size (100mm/350px)."),
}
_SWITCHES = {
    "--transpose": "Swap the table's rows and columns, as for a row of x above a row of y.",
    "--order": "Sort shuffled points into their order along the path.",
    "--flip-y": "Turn the task upside down. Use this when y points down, as in a video.",
}
_TYPES = {"--points": int, "--period": float, "--cycle": int}
_CHOICES = {"--decimal": (".", ","), "--plane": PLANES}


def add_reading_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading the file", argument_default=SUPPRESS).add_argument
    for flag, (value, text) in _WITH_VALUES.items():
        add(flag, metavar=value, type=_TYPES.get(flag, str), choices=_CHOICES.get(flag), help=text)
    for flag, text in _SWITCHES.items():
        add(flag, action="store_true", help=text)


def with_values_attached(words: list[str]) -> list[str]:
    """argparse would take the value in `--columns -,x,y` for an option."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in _MAY_BE_NEGATIVE and not word.startswith("--"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
