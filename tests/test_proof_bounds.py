"""The enclosures of whole linkages, and the bounds over boxes, against designs that exist."""

import math

import numpy as np
import pytest
from exact import holds, mp, weakened

from mechsynth import FourBar, lower_bound, printed, problems
from mechsynth.proof import crank_rocker, folding, steering, timed_path
from mechsynth.proof.branching import Boxes
from mechsynth.proof.crank_rocker import coupler_at
from mechsynth.proof.timed_path import TimedPath

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::RuntimeWarning")]
LOOP = problems.TIMED.task
CRANK_DEG = np.array([0, 25, 70.5, 110, 180, -100, 360])


def box_around(point, levels):
    """The box that so many halvings of each side leave around a point, and its place in it."""
    radii = 0.5 ** (np.asarray(levels) + 1)
    centers = np.array(
        [float(2 * mp.floor(x / (2 * r)) + 1) * r for x, r in zip(point, radii, strict=True)]
    )
    return (
        centers,
        radii,
        [(x - mp.mpf(c)) / r for x, c, r in zip(point, centers, radii, strict=True)],
    )


def random_shape(rng):
    """Many lie near a face of the cube, near a coupler that hardly turns, or near a fold."""
    point, tiny = rng.random(4), 10 ** rng.uniform(-9, -1, 4)
    for k in np.flatnonzero(rng.random(4) < 0.25):
        point[k] = rng.choice([tiny[k], 1 - tiny[k], 0.5 + tiny[k]])
    if rng.random() < 0.4:
        point[0] = 1 - tiny[0]
        point[3] = (rng.normal() * tiny[0] / 5 - rng.choice(CRANK_DEG) / 360) % 1
    return [mp.mpf(x) for x in point]


def exact_pose(point, crank_deg):
    """From the links' lengths: the crank, the diagonal and the coupler's direction at each row."""
    a, mean, share, phase = point
    tau = (2 * share - 1) * min(mean, 1 - mean)
    near, far = (1 - a) * mp.cospi(mean + tau), (1 + a) * mp.cospi(mean - tau)
    r3 = 2 * a / (far - near)
    r4_squared = r3**2 + (1 - a) ** 2 - 2 * r3 * near
    for angle in crank_deg:
        crank = mp.expjpi(2 * phase + mp.mpf(angle) / 180)
        diagonal = 1 - a * crank
        cosine = (r3**2 + abs(diagonal) ** 2 - r4_squared) / (2 * r3 * abs(diagonal))
        yield crank, diagonal, mp.expj(mp.arg(diagonal) + mp.acos(cosine))


def exact_error(point, points, crank_deg, arm):
    """With the best pivot, crank and tracing point."""
    cranks, _, couplers = zip(*exact_pose(point, crank_deg), strict=True)
    columns = [
        mp.matrix(list(each)) for each in ([1] * len(points), cranks, couplers, points.tolist())
    ]
    for k in (0, 1):
        for later in range(k + 1, 4):
            columns[later] -= (
                columns[k]
                * mp.fdot(columns[later], columns[k], conjugate=True)
                / mp.norm(columns[k]) ** 2
            )
    u, t = columns[2:]
    B = mp.fdot(t, u, conjugate=True) / mp.norm(u) ** 2
    return mp.norm(t - u * B * min(1, arm / abs(B))) ** 2


def boxes_around(shapes, crank_deg, rng, fewest=2):
    """A box of random size around each. Where a row is about to fold, its β may be divided."""
    found = []
    for shape in shapes:
        shortest = min((diagonal for _, diagonal, _ in exact_pose(shape, crank_deg)), key=abs)
        levels = np.append(
            rng.integers(fewest, rng.choice([7, 12, 45]), 4) + np.array([0, 1, 0, 2]), 0
        )
        if abs(shortest) < 0.01 and rng.random() < 0.7:
            levels[[0, 3, 4]] = rng.integers(8, 20), rng.integers(10, 20), rng.integers(0, 30)
        found.append(box_around([*shape, mp.arg(shortest) / mp.pi + 0.5], levels))
    centers, radii, places = zip(*found, strict=True)
    return Boxes(np.array(centers), np.array(radii)), places


def check_the_coupler(path, count=150):
    rng = np.random.default_rng(0)
    shapes = [random_shape(rng) for _ in range(count)]
    boxes, places = boxes_around(shapes, CRANK_DEG, rng)
    terms, remainders, _, is_empty = path(np.arange(7.0) + 1j, CRANK_DEG, 10.0).enclose(boxes)
    assert (remainders < 1e-3).mean() > 0.3 and not is_empty.any()
    for k, shape in enumerate(shapes):
        for row, (*_, u) in enumerate(exact_pose(shape, CRANK_DEG)):
            assert holds(u - mp.expjpi(shape[1]), terms[row, :, k], remainders[row, k], places[k])


def test_the_coupler_is_enclosed():
    check_the_coupler(TimedPath, 400)


@pytest.mark.parametrize(
    ("module", "name", "old", "new"),
    [
        (crank_rocker, "coupler_over", " + half2 * (sine * sine)", ""),
        (crank_rocker, "coupler_over", "LONGEST = 2.0", "LONGEST = 1.0"),
        (folding, "tighten", "2 * furthest * size_range", "0 * furthest * size_range"),
        (folding, "tighten", "remainder=radii.copy()", "remainder=radii / 2"),
        (folding, "tighten", "* sin_beta + 2.0 * a", "* sin_beta - 2.0 * a"),
    ],
)
def test_a_weakened_coupler_fails_that_check(module, name, old, new, monkeypatch):
    monkeypatch.setattr(timed_path, name, getattr(weakened(module, old, new), name))
    with pytest.raises(AssertionError):
        check_the_coupler(TimedPath, 400)


def test_four_numbers_cover_every_crank_rocker():
    rng, tried = np.random.default_rng(0), 0
    for lengths in 10 ** rng.uniform(-2, 0, (4000, 4)):
        linkage = FourBar(0, 0, *lengths, 0, 0, 0, int(rng.choice([-1, 1])))
        if linkage.grashof != "crank-rocker":
            continue
        tried, phase = tried + 1, rng.random()
        # The diagonal lies along the ground link when the crank does.
        alphas = linkage.pose([0, math.pi]).theta / math.pi % 1
        mean = alphas.mean()
        share = (alphas[0] - mean) / min(mean, 1 - mean) / 2 + 0.5
        point = np.array([linkage.r2 / linkage.r1, mean, share, phase])
        assert ((point > 0) & (point < 1)).all()
        psi = np.radians(CRANK_DEG)
        u = -linkage.branch * np.exp(1j * linkage.pose(psi + math.tau * phase).theta)
        assert coupler_at(point, np.exp(1j * psi)) == pytest.approx(u, abs=1e-7)
    assert tried > 100


def check_the_bounds(path):
    """Near the optimum a bound has no slack. It must hold even if it is asked to show too much."""
    rng, ratios = np.random.default_rng(1), []
    optimum = np.array([0.402185, 0.690358, 0.137957, 0.141899])
    shapes = [
        list(map(mp.mpf, optimum + rng.normal(size=4) * 10 ** rng.uniform(-6, -1.5)))
        for _ in range(40)
    ]
    shapes += [random_shape(rng) for _ in range(20)]
    boxes, _ = boxes_around(shapes, LOOP.crank_deg, rng, fewest=4)
    for arm in (0.2, 2.13, 100.0):
        errors = np.array([float(exact_error(s, LOOP.points, LOOP.crank_deg, arm)) for s in shapes])
        for best in errors.min() * np.array([0.5, 1, 1.01, 3]):
            ratios.append(
                path(LOOP.points, LOOP.crank_deg, arm).examine(boxes, best).bounds / errors
            )
    assert np.max(ratios) <= 1 and (np.max(ratios, axis=0) > 0.99).mean() > 0.4


def test_a_boxs_bound_is_below_the_error_of_a_design_in_it():
    check_the_bounds(TimedPath)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("most_tested[box] + up(c[box] * bend)", "tested.terms[0, box]"),
        ("up(T[box] / least_real_X[box])", "0.5 * T[box] / least_real_X[box]"),
        (
            "_least_root(1.0, 0.0, most_X[box], known)",
            "_least_root(1.0, 0.0, least_real_X[box], known)",
        ),
    ],
)
def test_a_weakened_bound_fails_that_check(old, new):
    with pytest.raises(AssertionError):
        check_the_bounds(weakened(timed_path, old, new).TimedPath)


def test_the_bound_holds_along_directions_that_were_guessed_badly():
    rng, optimum = np.random.default_rng(2), [0.402185, 0.690358, 0.137957, 0.141899]
    error = exact_error(list(map(mp.mpf, optimum)), LOOP.points, LOOP.crank_deg, 2.13)
    path, count = TimedPath(LOOP.points, LOOP.crank_deg, 2.13), 300
    boxes = Boxes(np.tile([*optimum, 0.5], (count, 1)), np.tile([0, 0, 0, 0, 0.5], (count, 1)))
    terms, remainders, *_ = path.enclose(boxes)
    known = path._path
    v, y, c, *_ = timed_path.directions.for_coupler(terms, remainders, known.columns, 2.13, 0.01)

    def spoilt(z):
        spoilers = np.array([*known.columns, v[:, 0], y[:, 0]]).T
        return z + spoilers @ (rng.normal(size=(5, count)) * 10 ** rng.uniform(-9, 0, (5, count)))

    bounds = timed_path.bounds_along(spoilt(v), spoilt(y), c, terms, remainders, known)[0]
    assert 0.999 * error < bounds.max() <= error and np.median(bounds) < 0.99 * error


def exact_steering_misses(h, x, xi, angles):
    """None if the linkage does not assemble. Each joint is where two circles meet."""

    def meeting(tip, pivot, rod, link):
        gap = abs(pivot - tip)
        cosine = (rod**2 + gap**2 - link**2) / (2 * rod * gap)
        return (
            tip + rod * mp.expj(mp.arg(pivot - tip) + mp.acos(cosine)) if abs(cosine) < 1 else None
        )

    tip, pin, misses = mp.mpc(0.5 - h * mp.tan(xi), h), mp.mpc(x / 2, h), []
    rod, left_arm = abs(tip - pin), 0.5 - tip.conjugate()
    for angle in angles:
        left_pin = meeting(-0.5 + left_arm * mp.expj(angle), 0, rod, abs(pin))
        right_tip = left_pin and meeting(left_pin * pin / -pin.conjugate(), 0.5, rod, abs(left_arm))
        if right_tip is None:
            return None
        wanted = mp.atan2(mp.sin(angle), mp.cos(angle) + mp.sin(angle) / mp.mpf(printed.WHEELBASE))
        misses.append((right_tip - 0.5) / (tip - 0.5) * mp.expj(-wanted) - 1)
    return misses


def check_the_steering(module):
    rng, objective = np.random.default_rng(0), problems.steering_objective(step_deg=10)
    problem, low_and_high = (
        module.Steering(objective, printed.STEERING_BOUNDS),
        printed.STEERING_BOUNDS,
    )
    points = [list(map(mp.mpf, rng.random(3) * [1, 0.7, 1])) for _ in range(120)]
    found = [
        box_around([*point, 0], [*rng.integers(1, rng.choice([7, 45]), 3), 60]) for point in points
    ]
    centers, radii, places = zip(*found, strict=True)
    boxes = Boxes(np.array(centers), np.array(radii))
    terms, remainders, falls_apart = module.misses_over(*boxes, objective.delta1, problem._vehicle)
    bounds, ratios = problem.examine(boxes, 1.0).bounds, []
    for k, point in enumerate(points):
        design = (
            low + (mp.mpf(high) - low) * at
            for (low, high), at in zip(low_and_high, point, strict=True)
        )
        if misses := exact_steering_misses(*design, objective.delta1.tolist()):
            for row, miss in enumerate(misses):
                assert holds(miss, terms[row, :, k], remainders[row, k], places[k])
            ratios.append(
                bounds[k] / float(mp.fsum(mp.arg(1 + z) ** 2 for z in misses) / len(misses))
            )
    assert 0.99 < max(ratios) <= 1 and len(ratios) > 30 and falls_apart.sum() > 10


def test_the_steering_is_enclosed_and_bounded():
    check_the_steering(steering)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("most = value_range(y2)[1]", "most = value_range(y2)[0]"),
        ("bounds = value_range(tested)[0]", "bounds = tested.terms[0].copy()"),
    ],
)
def test_a_weakened_steering_fails_that_check(old, new):
    with pytest.raises(AssertionError):
        check_the_steering(weakened(steering, old, new))


def test_a_proof_never_passes_a_design_that_it_was_not_shown(monkeypatch):
    """If its own search for good designs were wrong, the bound would be too low, never too high."""
    errors = TimedPath.errors
    monkeypatch.setattr(TimedPath, "errors", lambda self, points: 1.5 * errors(self, points))
    monkeypatch.setattr("mechsynth.proof.branching.MOST_BOXES", 100_000)
    bound = lower_bound(LOOP, arm=0.4, progress=False)
    assert not bound.is_complete and 0.5 * bound.design.fob < bound.fob <= bound.design.fob
