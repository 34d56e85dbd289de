"""The verdict in plain words, for a reader who has not seen the paper.

Each topic's claims give one finding: a headline that can stand alone, and what was checked.
"""

from collections.abc import Sequence

from mechsynth.paper.claims.claim import Claim, Topic, tally
from mechsynth.paper.claims.verdicts import FAILS, HOLDS, IMPROVED, MISPRINT, ROUNDING
from mechsynth.paper.wording import counted, listed, share

Finding = tuple[str, str]
_DESIGNS = {
    "fob of Table 2": "the linkage that does three jobs in one turn",
    "fob of Table 4": "the linkage for a timed path",
    "fob of Table 5": "the refined linkage for a timed path",
    "fob of Table 6": "the linkage for an untimed path",
    "fob of Table 7": "the car's steering linkage",
}


def findings(claims: Sequence[Claim]) -> list[Finding]:
    writers = _designs, _searches, _crossover, _additions, _details
    return [
        write(rows)
        for topic, write in zip(Topic.ALL, writers, strict=True)
        if (rows := [claim for claim in claims if claim.topic == topic])
    ]


def _with(rows: Sequence[Claim], *verdicts: str) -> list[Claim]:
    return [row for row in rows if row.verdict in verdicts]


def _held(rows: Sequence[Claim], noun: str) -> str:
    return share(len(_with(rows, HOLDS, IMPROVED)), len(rows), noun)


def _designs(rows: Sequence[Claim]) -> Finding:
    checks = [row for row in rows if "crank-rocker" in row.claim]
    errors = [row for row in rows if row.claim in _DESIGNS]
    text = (
        "We rebuilt each linkage from its printed dimensions, and measured how far it misses its "
        f"targets. {_held(checks, 'linkage').capitalize()} that must turn fully did so, and met "
        f"the targets in order. We got the printed error for {_held(errors, 'linkage')}."
    )
    for row in (wrong := _with(errors, FAILS)):
        gap = float(row.recomputed or "nan") / float(row.printed) - 1
        side = "larger" if gap > 0 else "smaller"
        text += f" For {_DESIGNS[row.claim]}, the real error is {abs(gap):.0%} {side}."
    if _with(checks, FAILS):
        return "Not all of the paper's linkages work.", text
    if wrong:
        return "The paper's linkages work, but not every printed error is right.", text
    return "The paper's linkages work, and their printed errors are right.", text


def _searches(rows: Sequence[Claim]) -> Finding:
    result = "does not always reach" if _with(rows, FAILS) else "reaches"
    return f"The paper's search method {result} the results that the paper reports.", (
        "We repeated each search many times, with different random numbers. With well-chosen "
        f"settings, we matched or beat the paper's result in {_held(rows, 'case')}."
    )


def _crossover(rows: Sequence[Claim]) -> Finding:
    advice = "The paper's advice on the main setting of the search"
    text = (
        "That setting is the crossover rate, which says how much of a design changes in one "
        f"step. The paper recommends {rows[0].printed}."
    )
    if beaten := _with(rows, FAILS):
        tasks = share(len(beaten), len(rows), "task")
        best = listed(dict.fromkeys(row.recomputed for row in beaten), "or")
        text += f" Another rate was clearly better on {tasks} that we tested. The best was {best}."
        return f"{advice} does not hold.", text
    text += f" It was clearly the best on {_held(rows, 'task')}, and was never clearly beaten."
    return f"{advice} {'holds' if _with(rows, HOLDS) else 'is not confirmed'}.", text


def _additions(rows: Sequence[Claim]) -> Finding:
    text = (
        "One addition keeps the targets in order. The other starts the search from linkages that "
        f"can turn fully. On these two ideas, we tested {tally(rows)}."
    )
    if plain := [row for row in _with(rows, FAILS) if row.claim.startswith("Plain DE")]:
        text += " The paper says that its hardest task needs the additions, but "
        text += f"{plain[0].recomputed} without them."
    if not _with(rows, HOLDS):
        return "We found no clear gain from the paper's two additions to the search.", text
    how = "help as claimed" if len(_with(rows, HOLDS)) == len(rows) else "help less than claimed"
    return f"The paper's two additions to the search {how}.", text


def _details(rows: Sequence[Claim]) -> Finding:
    slips, failing = _with(rows, MISPRINT, ROUNDING), _with(rows, FAILS)
    text = f"We also checked {counted(len(rows), 'detail')}, such as examples and formulas."
    if not (differing := len(slips) + len(failing)):
        return "We found no other mistake in the paper.", text
    text += f" We got a different result for {differing} of them."
    text += f" A misprint or a rounding explained {share(len(slips), differing, 'difference')}."
    if failing:
        return "The paper has other mistakes, and we cannot explain them all.", text
    return "The paper's other mistakes are only small slips.", text
