"""Lists and counts in words, which read well for any number."""

from collections.abc import Iterable


def listed(items: Iterable[object], last: str = "and") -> str:
    *most, final = [str(item) for item in items] or ["none"]
    return f"{', '.join(most)} {last} {final}" if most else final


def counted(count: int, one: str, many: str | None = None) -> str:
    """Such as "1 run" and "3 runs", or "1 holds" and "3 hold"."""
    return f"1 {one}" if count == 1 else f"{count:,} {many or one + 's'}"


def share(count: int, total: int, noun: str = "") -> str:
    """Such as "all 3" or "1 of 3", and with a noun "both runs" or "none of the 3 runs".

    The phrase may be singular or plural. A verb in the past tense fits either.
    """
    if noun and total <= 1:
        return f"the only {noun}" if count else f"no {noun}"
    if count == total > 1:
        some = "both" if total == 2 else f"all {total}"
        return f"{some} {noun}s" if noun else some
    if noun and (count, total) == (0, 2):
        return f"neither {noun}"
    whole = f"the {total} {noun}s" if noun else total
    return f"{count or 'none'} of {whole}"
