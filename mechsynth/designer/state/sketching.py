"""From a freehand stroke to a path's rows."""

from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from mechsynth.formats.drawings.curves import Curve
from mechsynth_core.compiled import Complexes, Integers
from mechsynth_core.errors import InputError

_CLOSED_ROWS, _OPEN_ROWS = 24, 16
_FINE = 480
# A stroke is closed if it comes back to within this share of its length from its start.
_GAP = 0.06
# A corner turns by this many radians, between chords of so many fine steps.
_CORNER, _CHORD = 1.0, 10


def sketched(stroke: Complexes) -> tuple[Complexes, bool]:
    """Evenly spaced points, with one on each corner; and whether the path is closed."""
    if len(stroke) < 2 or not Curve(stroke).length:
        raise InputError("a sketch needs a line. Hold the button down and draw the shape")
    line = Curve(stroke).sample(_FINE)
    # A hand may stop short of the start, or run on past it.
    gaps = abs(line - line[0])
    end = _FINE * 4 // 5 + int(gaps[_FINE * 4 // 5 :].argmin())
    closed = bool(gaps[end] < _GAP * Curve(line).length)
    line = Curve(np.append(line[:end], line[0])).sample(_FINE) if closed else line
    corners = _corners(line, closed)
    smooth = gaussian_filter1d(line, 3, mode="wrap" if closed else "nearest")
    ends = [*corners, corners[0] + _FINE] if closed else corners
    gaps_wanted = _CLOSED_ROWS if closed else _OPEN_ROWS - 1
    points = []
    for start, stop in pairwise(ends):
        count = max(1, round(gaps_wanted * (stop - start) / _FINE))
        between = np.linspace(start, stop, count + 1)[1:-1].round().astype(int)
        points += [line[start], *smooth[between % _FINE]]
    rows = np.array(points if closed else [*points, line[-1]])
    return rows.round(3 - int(np.floor(np.log10(abs(rows - rows[0]).max())))), closed


def _corners(line: Complexes, closed: bool) -> Integers:
    """With an open line's ends, or a smooth loop's start."""
    turns = abs(np.angle((np.roll(line, -_CHORD) - line) * np.conj(line - np.roll(line, _CHORD))))
    if not closed:
        turns[:_CHORD] = turns[-_CHORD:] = 0
        turns[[0, -1]] = 4
    peaks = turns == maximum_filter1d(turns, 2 * _CHORD, mode="wrap")
    found = np.flatnonzero(peaks & (turns > _CORNER))
    return found if len(found) else np.array([0])
