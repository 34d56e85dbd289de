"""The options of `read_task` that say how a file is to be understood."""

from dataclasses import dataclass

from mechsynth_core.errors import InputError


@dataclass(frozen=True)
class Options:
    columns: str | None = None
    transpose: bool = False
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    curve: int | str | None = None
    plane: str | None = None
    period: float | None = None

    def refuse(self, kind: str, *names: str) -> None:
        """An option that would do nothing is a misunderstanding."""
        for name in names:
            if getattr(self, name) is not None and getattr(self, name) is not False:
                raise InputError(f"--{name} does not apply to {kind}")
