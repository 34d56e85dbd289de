"""A state's cost, and its Gauss–Newton model."""

import numpy as np

from mechsynth.search.fourbar.problem import (
    BRANCH,
    COUPLER,
    GAMMA,
    PHASE,
    PHI0,
    R1,
    R2,
    R3,
    R4,
    RCX,
    RCY,
    ROCKER,
    SENSE,
    SHARED,
    THETA0,
    TIMES,
    X0,
    Y0,
    Problem,
    X,
    Y,
)
from mechsynth_core.compiled import Floats, cos_sin, direction, inlined, lean, times
from mechsynth_core.kinematics.fourbar import coupler_direction

# The rows of a `poses` array, which has a column for each row of the task.
CRANK_X, CRANK_Y, COUPLER_X, COUPLER_Y, ERROR_X, ERROR_Y, ERROR_THETA, ERROR_PHI, POSE = range(9)
# In a row of the model, the SHARED variables are followed by the residual's own entry.
RESIDUAL = SHARED


@lean
def evaluate(problem: Problem, state: Floats, poses: Floats) -> float:
    """The cost, or NaN if a row does not assemble. Leaves directions and errors in `poses`."""
    rows, r2, r3, r4, branch = problem.rows, state[R2], state[R3], state[R4], state[BRANCH]
    if not min(state[R1], r2, r3, r4) > 0:
        return np.nan
    turn, sense = (1 - problem.world) * state[GAMMA], state[SENSE]
    start = state[PHASE] + problem.reference + turn
    ground_x, ground_y = cos_sin(state[GAMMA])
    ground_x, ground_y = state[R1] * ground_x, state[R1] * ground_y
    for i in range(len(rows)):
        poses[CRANK_X, i], poses[CRANK_Y, i] = cos_sin(start + sense * state[TIMES + i])
    for i in range(len(rows)):
        dx, dy = ground_x - r2 * poses[CRANK_X, i], ground_y - r2 * poses[CRANK_Y, i]
        poses[COUPLER_X, i], poses[COUPLER_Y, i] = coupler_direction(dx, dy, r3, r4, branch)

    distances = angles = 0.0
    for i in range(len(rows)):
        pin_x, pin_y = r2 * poses[CRANK_X, i], r2 * poses[CRANK_Y, i]
        wx, wy = poses[COUPLER_X, i], poses[COUPLER_Y, i]
        if np.isnan(wx):
            return np.nan
        if not np.isnan(rows[i, X]):
            arm_x, arm_y = times(state[RCX], state[RCY], wx, wy)
            ex = poses[ERROR_X, i] = state[X0] + pin_x + arm_x - rows[i, X]
            ey = poses[ERROR_Y, i] = state[Y0] + pin_y + arm_y - rows[i, Y]
            distances += ex * ex + ey * ey
        for link in range(2):
            if not np.isnan(rows[i, COUPLER + link]):
                if link:
                    wx, wy = pin_x + r3 * wx - ground_x, pin_y + r3 * wy - ground_y
                cosine, sine = cos_sin(rows[i, COUPLER + link] + state[THETA0 + link] + turn)
                along, across = times(wx, wy, cosine, -sine)
                error = poses[ERROR_THETA + link, i] = direction(along, across)
                angles += error * error
    return problem.weight * distances + angles


@lean
def linearise(
    problem: Problem, state: Floats, poses: Floats, normal: Floats, by_time: Floats, pair: Floats
) -> None:
    """With J the residuals' gradients and then their values, a row for each residual:

    `normal` gets the lower triangle of JᵀJ, and `by_time[i]` gets (∂residuals/∂psi of row i)ᵀJ.
    A row's time enters only its own residuals, so this is all that a step needs.
    """
    rows, root = problem.rows, np.sqrt(problem.weight)
    r1, r2, r3, r4 = state[R1], state[R2], state[R3], state[R4]
    gx, gy = cos_sin(state[GAMMA])
    normal.fill(0.0)
    by_time.fill(0.0)
    for i in range(len(rows)):
        ux, uy = poses[CRANK_X, i], poses[CRANK_Y, i]
        wx, wy = poses[COUPLER_X, i], poses[COUPLER_Y, i]
        ex, ey = (r2 * ux + r3 * wx - r1 * gx) / r4, (r2 * uy + r3 * wy - r1 * gy) / r4
        # The loop's derivative, projected on the rocker e, gives θ's; on the coupler w, φ's.
        sine, cosine = wx * ey - wy * ex, wx * ex + wy * ey
        per = 1 / (r3 * sine)
        theta = (gx * ex + gy * ey) * per, -(ux * ex + uy * ey) * per, -cosine * per, per
        theta_by_psi = -r2 * (ux * ey - uy * ex) * per

        if not np.isnan(rows[i, X]):
            pair.fill(0.0)
            arm_x, arm_y = times(root * state[RCX], root * state[RCY], wx, wy)
            for k in range(4):
                pair[0, R1 + k], pair[1, R1 + k] = -arm_y * theta[k], arm_x * theta[k]
            ux, uy = root * ux, root * uy
            pair[0, X0] = pair[1, Y0] = root
            pair[0, R2] += ux
            pair[1, R2] += uy
            pair[0, RCX], pair[1, RCX] = root * wx, root * wy
            pair[0, RCY], pair[1, RCY] = -root * wy, root * wx
            pair[0, GAMMA], pair[1, GAMMA] = -(r2 * uy + arm_y), r2 * ux + arm_x
            pair[0, PHASE] = -(r2 * uy + arm_y * theta_by_psi)
            pair[1, PHASE] = r2 * ux + arm_x * theta_by_psi
            pair[0, RESIDUAL] = root * poses[ERROR_X, i]
            pair[1, RESIDUAL] = root * poses[ERROR_Y, i]
            _accumulate(problem.world, pair, normal, by_time, i)

        has_theta, has_phi = not np.isnan(rows[i, COUPLER]), not np.isnan(rows[i, ROCKER])
        if has_theta or has_phi:
            pair.fill(0.0)
            if has_theta:
                for k in range(4):
                    pair[0, R1 + k] = theta[k]
                pair[0, PHASE], pair[0, GAMMA], pair[0, THETA0] = theta_by_psi, problem.world, -1.0
                pair[0, RESIDUAL] = poses[ERROR_THETA, i]
            if has_phi:
                ux, uy, per = poses[CRANK_X, i], poses[CRANK_Y, i], 1 / (r4 * sine)
                pair[1, R1], pair[1, R2] = (gx * wx + gy * wy) * per, -(ux * wx + uy * wy) * per
                pair[1, R3], pair[1, R4] = -per, cosine * per
                pair[1, PHASE] = -r2 * (ux * wy - uy * wx) * per
                pair[1, GAMMA], pair[1, PHI0] = problem.world, -1.0
                pair[1, RESIDUAL] = poses[ERROR_PHI, i]
            _accumulate(problem.world, pair, normal, by_time, i)


@inlined
def _accumulate(world: float, pair: Floats, normal: Floats, by_time: Floats, row: int) -> None:
    """Add two residuals to the model."""
    first_by_psi, second_by_psi = pair[0, PHASE], pair[1, PHASE]
    pair[0, GAMMA] -= world * first_by_psi
    pair[1, GAMMA] -= world * second_by_psi
    for a in range(RESIDUAL + 1):
        first, second = pair[0, a], pair[1, a]
        by_time[row, a] += first * first_by_psi + second * second_by_psi
        if first != 0 or second != 0:
            for b in range(a + 1):
                normal[a, b] += first * pair[0, b] + second * pair[1, b]
