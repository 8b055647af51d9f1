"""Properties of one substance as functions of temperature."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

T_STANDARD = 298.15
P_STANDARD = 1e5
T_LOWEST = 50.0
T_HIGHEST = 5000.0
GAS_STEP = 10.0
GAS_PIECES = round((T_HIGHEST - T_LOWEST) / GAS_STEP)
GAS_SAMPLES = np.linspace(T_LOWEST, T_HIGHEST, 2 * GAS_PIECES + 1)

# From a temperature up to the next piece's: cp as a polynomial in the excess over that temperature.
Piece = tuple[float, Sequence[float]]


class Polynomials(NamedTuple):
    """From each start up to the next, coefficients in the excess over it. The first also serves below its start."""

    starts: Sequence[float]
    coefficients: Sequence[Sequence[float]]


def shifted(coefficients: Sequence[float], by: float) -> list[float]:
    """The coefficients of p(t + by), given those of p(t)."""
    n = len(coefficients)
    return [sum(coefficients[j] * math.comb(j, k) * by ** (j - k) for j in range(k, n)) for k in range(n)]


def polynomial(coefficients: Sequence[float], t: float) -> float:
    value = 0.0
    for coefficient in reversed(coefficients):
        value = value * t + coefficient
    return value


def linear_pieces(temperatures: Sequence[float], values: Sequence[float]) -> list[Piece]:
    """Straight lines through tabulated heat capacities, level beyond both ends."""
    points = list(zip(temperatures, values, strict=True))
    inner: list[Piece] = [(T0, (cp0, (cp1 - cp0) / (T1 - T0))) for (T0, cp0), (T1, cp1) in pairwise(points)]
    return [(min(1.0, temperatures[0] / 2), (values[0],)), *inner, (temperatures[-1], (values[-1],))]


class HeatCurve:
    """Enthalpy and entropy as exact integrals of a piecewise polynomial cp, through `h` and `s` at `T`."""

    def __init__(self, pieces: Sequence[Piece], T: float = T_STANDARD, h: float = 0.0, s: float = 0.0) -> None:
        self._starts = [start for start, _ in pieces]
        self._cp = [tuple(cp) for _, cp in pieces]
        self._cp_from_zero = [shifted(cp, -start) for start, cp in pieces]
        self._h, self._s = [0.0], [0.0]
        for index, end in enumerate(self._starts[1:]):
            self._h.append(self._enthalpy(index, end)[0])
            self._s.append(self._entropy(index, end))
        h_shift, s_shift = h - self.enthalpy(T)[0], s - self.entropy(T)
        self._h = [value + h_shift for value in self._h]
        self._s = [value + s_shift for value in self._s]

    def enthalpy(self, T: float) -> tuple[float, float]:
        """h and cp."""
        return self._enthalpy(max(bisect_right(self._starts, T) - 1, 0), T)

    def enthalpy_polynomials(self) -> Polynomials:
        pieces = zip(self._h, self._cp, strict=True)
        return Polynomials(self._starts, [[h, *(c / order for order, c in enumerate(cp, 1))] for h, cp in pieces])

    def entropy(self, T: float) -> float:
        return self._entropy(max(bisect_right(self._starts, T) - 1, 0), T)

    def _enthalpy(self, index: int, T: float) -> tuple[float, float]:
        t = T - self._starts[index]
        h, cp, power = self._h[index], 0.0, 1.0
        for order, coefficient in enumerate(self._cp[index], 1):
            cp += coefficient * power
            power *= t
            h += coefficient * power / order
        return h, cp

    def _entropy(self, index: int, T: float) -> float:
        start = self._starts[index]
        first, *rest = self._cp_from_zero[index]
        s = self._s[index] + first * math.log(T / start)
        for order, coefficient in enumerate(rest, 1):
            s += coefficient * (T**order - start**order) / order
        return s


def gas_table(cp: NDArray[np.float64], h: float, s: float) -> NDArray[np.float64]:
    """Rows of (h, s, c0, c1, c2) for cp = c0 + c1 t + c2 t², from cp at GAS_SAMPLES and h and s at 25 °C.

    Every gas has the same grid, so a mixture's row is the weighted sum of its components' rows. The last row
    carries cp on, level, beyond the grid.
    """
    left, middle, right = cp[:-1:2], cp[1::2], cp[2::2]
    c0 = np.append(left, cp[-1])
    c1 = np.append(4 * middle - 3 * left - right, 0.0) / GAS_STEP
    c2 = np.append(2 * (left + right - 2 * middle), 0.0) / GAS_STEP**2
    T, t = GAS_SAMPLES[::2], GAS_STEP
    dh = t * (c0 + t * (c1 / 2 + t * c2 / 3))
    ds = (c0 - c1 * T + c2 * T**2) * np.log1p(t / T) + (c1 - c2 * T) * t + c2 * t**2 / 2
    table = np.column_stack([np.cumsum(dh) - dh, np.cumsum(ds) - ds, c0, c1, c2])
    index = gas_row_index(T_STANDARD)
    row = table[index].tolist()
    table[:, 0] += h - gas_enthalpy(row, index, T_STANDARD)[0]
    table[:, 1] += s - gas_entropy(row, index, T_STANDARD)
    return table


def gas_row_index(T: float) -> int:
    return 0 if T < T_LOWEST else GAS_PIECES if T > T_HIGHEST else int((T - T_LOWEST) / GAS_STEP)


def gas_enthalpy(row: Sequence[float], index: int, T: float) -> tuple[float, float]:
    """h and cp from one row of a gas table."""
    h, _, c0, c1, c2 = row
    t = T - T_LOWEST - index * GAS_STEP
    return h + t * (c0 + t * (c1 / 2 + t * c2 / 3)), c0 + t * (c1 + t * c2)


def gas_enthalpy_polynomials(table: NDArray[np.float64]) -> Polynomials:
    return Polynomials(GAS_SAMPLES[::2].tolist(), (table[:, [0, 2, 3, 4]] / (1, 1, 2, 3)).tolist())


def gas_entropy(row: Sequence[float], index: int, T: float) -> float:
    _, s, c0, c1, c2 = row
    start = T_LOWEST + index * GAS_STEP
    t = T - start
    return s + (c0 - c1 * start + c2 * start**2) * math.log(T / start) + (c1 - c2 * start) * t + c2 * t * t / 2


class Smooth:
    """A positive property through tabulated points: a cubic for its logarithm, straight beyond both ends.

    The abscissa is 1/T for `arrhenius` properties (vapor pressure, liquid viscosity), else ln T.
    """

    def __init__(self, temperatures: Sequence[float], values: Sequence[float], arrhenius: bool = False) -> None:
        self._arrhenius = arrhenius
        self._x = [self._abscissa(T) for T in temperatures]
        self._y = [math.log(value) for value in values]
        order = 2 if len(values) > 2 else 1
        self._slopes: list[float] = (
            np.gradient(self._y, self._x, edge_order=order).tolist() if len(values) > 1 else [0.0]  # type: ignore[call-overload]
        )

    def _abscissa(self, T: float) -> float:
        return -1 / T if self._arrhenius else math.log(T)

    def logarithm_polynomials(self) -> Polynomials:
        """In the abscissa."""
        xs, ys, slopes, rows = self._x, self._y, self._slopes, []
        for i, (start, end) in enumerate(pairwise(xs)):
            width, first, last = end - start, slopes[i], slopes[i + 1]
            chord = (ys[i + 1] - ys[i]) / width
            rows.append([ys[i], first, (3 * chord - 2 * first - last) / width, (first + last - 2 * chord) / width**2])
        return Polynomials([xs[0], *xs], [[ys[0], slopes[0]], *rows, [ys[-1], slopes[-1]]])

    def __call__(self, T: float) -> float:
        x, xs, ys, slopes = self._abscissa(T), self._x, self._y, self._slopes
        i = bisect_right(xs, x) - 1
        if not 0 <= i < len(xs) - 1:
            i = max(i, 0)
            return math.exp(min(max(ys[i] + slopes[i] * (x - xs[i]), -200.0), 200.0))
        width = xs[i + 1] - xs[i]
        t, rise = (x - xs[i]) / width, ys[i + 1] - ys[i]
        bend = (1 - t) * (slopes[i] * width - rise) - t * (slopes[i + 1] * width - rise)
        return math.exp(ys[i] + t * rise + t * (1 - t) * bend)
