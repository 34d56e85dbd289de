"""The direction of a crank-rocker's coupler, from four numbers between 0 and 1.

docs/proofs.md derives the formula, and shows that the four numbers cover every crank-rocker. The
formula is here twice: with enclosures for a whole box, and with plain numbers for one design.
"""

import math

import numpy as np

from mechsynth.proof.arithmetic.enclosures import Enclosure, constant, joined, parts, variable
from mechsynth.proof.arithmetic.functions import cos_and_sin, divide, or_within, root_above, store
from mechsynth.proof.arithmetic.polynomials import TERMS
from mechsynth_core.compiled import Complexes, Floats, cos_sin, kernel
from mechsynth_core.kinematics.fourbar import FourBar

CRANK, MEAN, SHARE, PHASE = range(4)
LONGEST = 2.0  # no two unit vectors differ by more
_INSIDE = (1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 0.4)


@kernel
def angles_over(centers: Floats, radii: Floats) -> tuple[Enclosure, Enclosure]:
    """σ and τ, in radians. No box may reach across 0.5 in the variable MEAN."""
    mean = variable(MEAN, centers, radii)
    room = 0.5 - (mean - 0.5) * constant(np.sign(centers[:, MEAN] - 0.5))
    return mean * math.pi, (variable(SHARE, centers, radii) - 0.5) * room * math.tau


@kernel
def coupler_over(centers: Floats, radii: Floats, w: Complexes) -> tuple[Complexes, Floats]:
    """Terms and remainders for u - m in each row, where m is the same unit vector in all rows.

    Taking m away changes no error. It lets a coupler that hardly turns have small remainders too.
    """
    a, (mean, tau) = variable(CRANK, centers, radii), angles_over(centers, radii)
    (m_x, m_y), (cos_tau, sin_tau) = cos_and_sin(mean), cos_and_sin(tau)
    m = joined(m_x, m_y)
    # The diagonal as the coupler sees it, less m: where it is shortest, and where it is longest.
    near_x, near_y = parts(m * joined((1.0 - a) * cos_tau - 1.0, (1.0 - a) * sin_tau))
    far_x, far_y = parts(m * joined((1.0 + a) * cos_tau - 1.0, (-1.0 - a) * sin_tau))
    m_y2, half = m_y * m_y, (near_x - far_x) * 0.5
    near_y2, far_y2 = near_y * (2.0 * m_y + near_y), far_y * (2.0 * m_y + far_y)  # each less m_y²
    half2 = half * half
    cos_phase, sin_phase = cos_and_sin(variable(PHASE, centers, radii) * math.tau)
    phase, mirrored_crank = (
        joined(cos_phase, sin_phase),
        joined(a * cos_phase, -1.0 * a * sin_phase),
    )
    turned_crank = m * mirrored_crank

    terms = np.empty((len(w), TERMS, len(centers)), np.complex128)
    remainders = np.empty((len(w), len(centers)))
    for row in range(len(w)):
        cosine, sine = parts(phase * w[row])
        nearness = 0.5 + 0.5 * cosine
        farness = 1.0 - nearness
        x = near_x * nearness + far_x * farness
        y = root_above(m_y, m_y2, near_y2 * nearness + far_y2 * farness + half2 * (sine * sine))
        back = np.conj(w[row])
        u = divide(joined(x, y) + turned_crank * back, 1.0 + mirrored_crank * -back)
        store(or_within(u, LONGEST), row, terms, remainders)
    return terms, remainders


@kernel
def coupler_at(point: Floats, w: Complexes) -> Complexes:
    """u in each row."""
    a, mean = point[CRANK], point[MEAN]
    tau = (point[SHARE] - 0.5) * min(mean, 1 - mean) * math.tau
    near, far = (1 - a) * _unit(mean * math.pi + tau), (1 + a) * _unit(mean * math.pi - tau)
    half, phase = (near.real - far.real) / 2, _unit(point[PHASE] * math.tau)
    u = np.empty_like(w)
    for row in range(len(w)):
        crank = phase * w[row]
        nearness, farness = (1 + crank.real) / 2, (1 - crank.real) / 2
        x = near.real * nearness + far.real * farness
        y2 = near.imag**2 * nearness + far.imag**2 * farness + (half * crank.imag) ** 2
        diagonal = 1 - a * crank
        u[row] = complex(x, np.sqrt(abs(y2))) * diagonal * (1 / (diagonal * np.conj(diagonal)).real)
    return u


def shape_at(point: Floats) -> tuple[FourBar, float]:
    """The linkage with a ground link of length 1, and its phase.

    On the cube's faces a link vanishes, or the linkage can lock. So this moves a little inside.
    """
    shapes = (_shape(*point[:PHASE].clip(inside, 1 - inside)) for inside in _INSIDE)
    shape = next(each for each in shapes if each.grashof == "crank-rocker")
    return shape, float(point[PHASE]) * math.tau


def _shape(a: float, mean: float, share: float) -> FourBar:
    tau = (share - 0.5) * min(mean, 1 - mean) * math.tau
    near, far = (1 - a) * math.cos(mean * math.pi + tau), (1 + a) * math.cos(mean * math.pi - tau)
    # A negative length stands for the other branch. An endless one is cut down.
    coupler = 2 * a / math.copysign(max(abs(far - near), 1e-5 * a), far - near)
    rocker = math.hypot(coupler - near, (1 - a) * math.sin(mean * math.pi + tau))
    return FourBar(0, 0, 1, a, abs(coupler), rocker, 0, 0, 0, -1 if coupler > 0 else 1)


@kernel
def _unit(angle: float) -> complex:
    cosine, sine = cos_sin(angle)
    return complex(cosine, sine)
