"""Tasks sampled from random linkages, on which zero error is possible."""

import math

import numpy as np

from mechsynth import FourBar, Linkage, Task

# Which of (point, crank, coupler, output) a row prescribes.
KINDS = {
    "path": [(1, 0, 0, 0)],
    "timed path": [(1, 1, 0, 0)],
    "motion": [(1, 0, 1, 0)],
    "timed motion": [(1, 1, 1, 0)],
    "function": [(0, 1, 0, 1)],
    "hybrid": [(1, 0, 0, 0), (1, 1, 0, 0), (1, 0, 1, 0), (0, 1, 0, 1)],
}
# The two links of a four-bar on which a six-bar's second dyad stands.
_ON_GROUND = [("coupler", "ground"), ("rocker", "ground")]
_FLOATING = [("coupler", "crank"), ("rocker", "crank"), ("rocker", "coupler")]


def random_crank_rocker(rng: np.random.Generator) -> FourBar:
    """One that meets the solver's default limits on link ratio and transmission angle."""
    while True:
        r1, r3, r4 = rng.uniform(1.2, 6, 3)
        x0, y0, rcx, rcy = rng.uniform(-4, 4, 4)
        gamma, branch = rng.uniform(0, math.tau), rng.choice([-1, 1])
        linkage = FourBar(x0, y0, r1, 1.0, r3, r4, rcx, rcy, gamma, branch)
        if linkage.worst_transmission_deg() > 20:
            return linkage


def random_linkage(rng: np.random.Generator, mechanism: str, sweep: float, output: bool) -> Linkage:
    """Joints anywhere within 4 crank lengths, until the default limits hold over the sweep."""
    inverted, bases = rng.random() < 0.5, rng.permutation(_ON_GROUND + _FLOATING * (not output))[0]
    while True:
        joints = dict(zip("CDEFGP", rng.uniform(-4, 4, (6, 2)).tolist(), strict=True))
        joints |= {"A": 0, "B": np.exp(1j * rng.uniform(0, math.tau))}
        links, slides = {"ground": ["A", "D"], "crank": ["A", "B"]}, []
        if mechanism == "six-bar":
            links |= {"coupler": ["B", "C"], "rocker": ["D", "C"], "body": ["E", "F", "P"]}
            links["last"] = ["G", "F"]
            for link, joint in zip(bases, "EG", strict=True):
                links[link].append(joint)
        elif inverted:
            links["body"], slides = ["B", "P"], [("D", "body", rng.uniform(0, math.tau))]
        else:
            links |= {"ground": ["A"], "body": ["B", "D", "P"]}
            slides = [("D", "ground", rng.uniform(0, math.tau))]
        joints = {name: joints[name] for each in links.values() for name in each}
        last = "last" if mechanism == "six-bar" else "body" if inverted else None
        linkage = Linkage(joints, links, slides, "P", "body", last)
        rough = linkage.pose(np.linspace(0, sweep, 25), strict=False).transmission_deg
        even = max(linkage.lengths) <= 10 * min(linkage.lengths)
        if even and rough.min() > 20 and linkage.worst_transmission_deg(0, sweep) > 20:
            return linkage


def sample_task(
    rng: np.random.Generator,
    kind: str,
    rows: int,
    full_turn: bool,
    mechanism: str = "four-bar",
    rocking: bool = False,
) -> Task:
    """Even or random steps, either way round, over a turn or over 60° to 300° of one."""
    sweep = math.tau * (1 - 1 / rows) if full_turn else math.radians(rng.uniform(60, 300))
    steps = np.linspace(0, 1, rows) if rng.random() < 0.5 else np.sort(rng.random(rows))
    start, sense, patterns = rng.uniform(0, math.tau), rng.choice([-1, 1]), np.array(KINDS[kind])
    if mechanism == "four-bar":
        pose = random_crank_rocker(rng).pose(start + sense * sweep * steps)
    else:
        needed = sense * sweep if rocking else math.tau
        linkage = random_linkage(rng, mechanism, needed, patterns[:, 3].any())
        pose = linkage.pose(sense * sweep * steps)
    angles = np.degrees([pose.psi, pose.theta, pose.phi]) + rng.uniform(0, 360, (3, 1))
    travel = pose.travel() if np.isnan(pose.phi).all() else np.full(rows, np.nan)
    prescribed = patterns[rng.permutation(rows) % len(patterns)].T[[0, 0, 1, 2, 3, 3]]
    return Task(*np.where(prescribed, [pose.point.real, pose.point.imag, *angles, travel], np.nan))


def random_actuated_four_bar(rng: np.random.Generator) -> tuple[Linkage, float]:
    """With an actuator between any two links, and a sweep over which the default limits hold."""
    while True:
        sweep = math.radians(rng.uniform(30, 100)) * rng.choice([-1, 1])
        joints = dict(zip("CDEFP", rng.uniform(-3, 3, (5, 2)).tolist(), strict=True))
        joints |= {"A": 0, "B": rng.uniform(1, 3) * np.exp(1j * rng.uniform(0, math.tau))}
        links = {"ground": "AD", "crank": "AB", "coupler": "BCP", "rocker": "DC"}
        for link, joint in zip(rng.permutation(list(links)), "EF", strict=False):
            links[link] += joint
        members = {link: list(names) for link, names in links.items()}
        linkage = Linkage(joints, members, (), "P", "coupler", "rocker", actuator=("E", "F"))
        rough = linkage.pose(np.linspace(0, sweep, 25), strict=False)
        even = max(linkage.lengths) <= 10 * min(linkage.lengths)
        # An actuator that is sold has a stroke of a sixth to four fifths of its shortest length.
        can_be_bought = 1 / 6 < np.ptp(rough.actuator_length) / rough.actuator_length.min() < 0.8
        if even and can_be_bought and linkage.worst_transmission_deg(0, sweep) > 20:
            return linkage, sweep


def actuated_tasks(rng: np.random.Generator, kind: str, rows: int) -> tuple[Task, Task, tuple]:
    """One motion with its actuator's stroke and with its crank's angles; and that actuator.

    The kind is "path", "motion" or "function".
    """
    linkage, sweep = random_actuated_four_bar(rng)
    pose = linkage.pose(np.linspace(0, sweep, rows))
    columns = {"x": pose.point.real, "y": pose.point.imag} if kind != "function" else {}
    columns |= {"coupler_deg": np.degrees(pose.theta)} if kind == "motion" else {}
    columns |= {"rocker_deg": np.degrees(pose.phi)} if kind == "function" else {}
    lengths = pose.actuator_length
    by_stroke = Task(**columns, actuator=lengths - lengths.min())
    return by_stroke, Task(**columns, crank_deg=np.degrees(pose.psi)), (min(lengths), max(lengths))


def is_met(design, share: float) -> bool:
    """RMS distance under this share of the task's size, and RMS angle under it in radians."""
    angle = np.sqrt(np.mean(np.append(design.angle_errors, 0) ** 2))
    return (design.rms_error or 0) <= share * design.task.size and angle <= share
