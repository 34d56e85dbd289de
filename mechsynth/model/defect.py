"""What is wrong with a design, together with where it is wrong."""

from collections.abc import Iterable

from mechsynth.model.boxes import Box


class Defect(str):
    """A sentence that also knows the joints, links and box that a picture should point out.

    `option` is the setting that holds the box, such as "keep_in".
    """

    joints: tuple[str, ...]
    links: tuple[str, ...]
    box: Box | None
    option: str

    def __new__(
        cls,
        text: str,
        *,
        joints: Iterable[str] = (),
        links: Iterable[str] = (),
        box: Box | None = None,
        option: str = "",
    ) -> "Defect":
        defect = super().__new__(cls, text)
        defect.joints, defect.links = tuple(joints), tuple(links)
        defect.box, defect.option = box, option
        return defect
