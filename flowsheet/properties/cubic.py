"""The Peng-Robinson and Soave-Redlich-Kwong equations of state, over many compositions at once."""

from __future__ import annotations

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from flowsheet.properties.component import Component
from flowsheet.properties.curves import P_STANDARD
from flowsheet.properties.equilibrium import Array, Equilibrium
from flowsheet.quantities.symbols import R


class Form(NamedTuple):
    """P = RT/(V - b) - a/((V + d1 b)(V + d2 b)). `m` gives the slope of the root of alpha from the acentric factor."""

    omega_a: float
    omega_b: float
    d1: float
    d2: float
    m: tuple[float, float, float]

    def compressibility(self, A: float, B: float, vapor: bool) -> float:
        """The largest or the smallest root above B. Newton's method approaches each from one side."""
        c2, c1, c0 = self._coefficients(A, B)
        spread = c2 * c2 - 3 * c1
        trough = (math.sqrt(spread) - c2) / 3 if spread > 0 else -c2 / 3
        crest = c1 / (3 * trough) if spread > 0 and trough else trough
        has_liquid = crest > B and ((crest + c2) * crest + c1) * crest + c0 > 0
        has_vapor = not has_liquid or ((trough + c2) * trough + c1) * trough + c0 < 0
        Z = 1 + B if has_vapor and (vapor or not has_liquid) else B
        for _ in range(100):
            step = (((Z + c2) * Z + c1) * Z + c0) / (((3 * Z + 2 * c2) * Z + c1) or 1e-300)
            Z -= step
            if abs(step) < 1e-10 * (Z - B):
                break
        return max(Z, B * (1 + 1e-14))

    def compressibilities(self, A: Array, B: Array, vapor: bool) -> Array:
        """Of many states. Those that differ little from the first, as the trials of a Jacobian do, start from it."""
        if not (A.ndim or B.ndim):
            return np.asarray(self.compressibility(float(A), float(B), vapor))
        A0, B0 = float(A.flat[0]), float(B.flat[0])
        if A.size < 5 or max(np.abs(A / A0 - 1).max(), np.abs(B / B0 - 1).max()) > 1e-5:
            return self._one_by_one(A, B, vapor)
        (c2, c1, c0), Z = self._coefficients(A, B), self.compressibility(A0, B0, vapor)
        first = (((Z + c2) * Z + c1) * Z + c0) / ((3 * Z + 2 * c2) * Z + c1)
        if not np.abs(first).max() < 1e-4 * (Z - B0):  # The root is about to vanish.
            return self._one_by_one(A, B, vapor)
        near = Z - first
        return np.asarray(near - (((near + c2) * near + c1) * near + c0) / ((3 * near + 2 * c2) * near + c1))

    def _one_by_one(self, A: Array, B: Array, vapor: bool) -> Array:
        A, B = np.broadcast_arrays(A, B)
        pairs = zip(A.ravel().tolist(), B.ravel().tolist(), strict=True)
        return np.array([self.compressibility(*pair, vapor) for pair in pairs]).reshape(A.shape)

    def _coefficients(self, A: Any, B: Any) -> tuple[Any, Any, Any]:
        u, w = self.d1 + self.d2, self.d1 * self.d2
        return (u - 1) * B - 1, A + (w - u) * B * B - u * B, -B * (A + w * B * (1 + B))

    @property
    def critical_volume(self) -> float:
        """Over b."""
        return (1 - (self.d1 + self.d2 - 1) * self.omega_b) / (3 * self.omega_b)


PENG_ROBINSON = Form(0.4572355289213822, 0.07779607390388846, 1 + 2**0.5, 1 - 2**0.5, (0.37464, 1.54226, -0.26992))
SRK = Form(0.4274802335403414, 0.08664034996495772, 1.0, 0.0, (0.480, 1.574, -0.176))

# The reduced temperature at which each liquid's volume is matched to the library's.
_SHIFT_T = 0.7


class _Mixed(NamedTuple):
    """A phase's parameters. `a_rows` is half of a's change with each component; `log` integrates the attraction."""

    Z: Array
    A: Array
    B: Array
    b: Array
    a: Array
    a_rows: Array
    log: Array


class Cubic(Equilibrium):
    """Van der Waals mixing. A constant shift of each component's volume mends densities and moves no equilibrium."""

    def __init__(self, components: tuple[Component, ...], form: Form, kij: Array) -> None:
        super().__init__(components)
        self._form, self._attraction = form, 1 - kij
        self._Tc, self._Pc, self._omega = np.array([c.critical for c in components]).T
        self._b = form.omega_b * R * self._Tc / self._Pc
        self._root_a = R * self._Tc * np.sqrt(form.omega_a / self._Pc)
        self._m = np.polynomial.polynomial.polyval(self._omega, form.m)
        self._roots_at = functools.lru_cache(16)(lambda T: self._root_a * np.abs(self._root_alpha(np.asarray(T))))
        self._shifts = np.zeros(len(components))
        for i, (component, pure) in enumerate(zip(components, np.eye(len(components)), strict=True)):
            if volume := component.correlations.get("liquid volume"):
                T, P = _SHIFT_T * self._Tc[i], self._Pc[i] * 10 ** (-1 - self._omega[i])
                self._shifts[i] = self._volume(T, P, pure, vapor=False) - volume(T)

    def _root_alpha(self, T: Array) -> Array:
        return np.asarray(1 + self._m * (1 - np.sqrt(T[..., None] / self._Tc)))

    def _mixed(self, T: Array, P: Array, x: Array, vapor: bool) -> _Mixed:
        form, RT = self._form, R * T
        roots = self._roots_at(float(T)) if not T.ndim else self._root_a * np.abs(self._root_alpha(T))
        a_rows = roots * ((x * roots) @ self._attraction)
        a, b = (x * a_rows).sum(axis=-1), x @ self._b
        A, B = a * P / RT**2, b * P / RT
        Z = form.compressibilities(A, B, vapor)
        log = np.log((Z + form.d1 * B) / (Z + form.d2 * B)) / (form.d1 - form.d2)
        return _Mixed(Z, A, B, b, a, a_rows, log)

    def _estimate(self, T: Array, P: Array) -> Array:
        """Wilson's."""
        ln_K = np.log(self._Pc / P[..., None]) + 5.373 * (1 + self._omega) * (1 - self._Tc / T[..., None])
        return np.asarray(np.maximum(ln_K, -300.0))

    def _ln_phi(self, T: Array, P: Array, x: Array, vapor: bool) -> Array:
        Z, A, B, b, a, a_rows, log = self._mixed(T, P, x, vapor)
        pull = A / B * log
        by_size, by_attraction = ((Z - 1 + pull) / b)[..., None], (2 * pull / a)[..., None]
        return np.asarray(by_size * self._b - by_attraction * a_rows - np.log(Z - B)[..., None])

    def _T_slope_of_a(self, T: Array, x: Array, mixed: _Mixed) -> Array:
        root_alpha = self._root_alpha(T)
        return np.asarray((x * mixed.a_rows * (root_alpha - 1 - self._m) / root_alpha).sum(axis=-1))

    def _h(self, T: Array, P: Array, x: Array, vapor: bool) -> Array:
        mixed = self._mixed(T, P, x, vapor)
        departure = R * T * (mixed.Z - 1) + (self._T_slope_of_a(T, x, mixed) - mixed.a) / mixed.b * mixed.log
        return np.asarray((x * self._pure.own_h(T)).sum(axis=-1) + departure - P * (x @ self._shifts))

    def _entropy(self, T: float, P: float, x: Array, vapor: bool) -> float:
        mixed = self._mixed(np.asarray(T), np.asarray(P), x, vapor)
        attraction = self._T_slope_of_a(np.asarray(T), x, mixed) / (T * mixed.b) * mixed.log
        ideal = x @ [c.gas_entropy(T) for c in self._components] - R * math.log(P / P_STANDARD)
        return float(ideal + R * np.log(mixed.Z - mixed.B) + attraction)

    def _volume(self, T: float, P: float, x: Array, vapor: bool) -> float:
        return float(self._mixed(np.asarray(T), np.asarray(P), x, vapor).Z * R * T / P - x @ self._shifts)

    def _packing(self, T: float, P: float, x: Array, vapor: bool) -> tuple[float, bool]:
        """Density over the critical density, and whether the equation has a loop for this composition at T."""
        form, mixed = self._form, self._mixed(np.asarray(T), np.asarray(P), x, vapor)
        return float(form.critical_volume * mixed.B / mixed.Z), bool(form.omega_a / form.omega_b < mixed.A / mixed.B)

    def _is_liquid(self, T: float, P: float, x: Array) -> bool:
        packing, subcritical = self._packing(T, P, x, vapor=False)
        return packing > 1 and subcritical

    def _are_distinct(self, T: float, P: float, x: Array, y: Array) -> bool:
        packing, subcritical = self._packing(T, P, y, vapor=True)
        return not (packing > 1 and subcritical) and self._packing(T, P, x, vapor=False)[0] > 1.0001 * packing

    def _counts_as_vapor(self, T: float, P: float, z: Array, vapor: bool) -> bool:
        """Below its critical density, or above its critical temperature as averaged by volume."""
        return self._packing(T, P, z, vapor)[0] < 1 or bool((z * self._b) @ self._Tc / (z @ self._b) < T)
