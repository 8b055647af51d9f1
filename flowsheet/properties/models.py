"""The models of real mixtures, as the tables that the kernels work from."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from flowsheet.properties.component import WATER, Component
from flowsheet.properties.curves import P_STANDARD, Polynomials, Smooth, gas_enthalpy_polynomials
from flowsheet.properties.kernels import layout as at
from flowsheet.properties.kernels.layout import Table, Tables, Vector
from flowsheet.properties.kernels.phase import phase
from flowsheet.quantities.symbols import ATMOSPHERE, R

# ln K of what never condenses; its negative is that of what never boils.
_NEVER = 50.0
# The reduced temperature at which each liquid's volume is matched to the library's.
_SHIFT_T = 0.7


class Form(NamedTuple):
    """P = RT/(V - b) - a/((V + d1 b)(V + d2 b)). `m` gives the slope of the root of alpha from the acentric factor."""

    omega_a: float
    omega_b: float
    d1: float
    d2: float
    m: tuple[float, float, float]


FORMS = {
    "peng-robinson": Form(
        0.4572355289213822, 0.07779607390388846, 1 + 2**0.5, 1 - 2**0.5, (0.37464, 1.54226, -0.26992)
    ),
    "srk": Form(0.4274802335403414, 0.08664034996495772, 1.0, 0.0, (0.480, 1.574, -0.176)),
}


@dataclass(frozen=True, eq=False)
class Model:
    """One set of components on one package. Unless it `separates`, its liquid is always one solution."""

    components: tuple[Component, ...]
    table: Table
    is_cubic: bool = False
    separates: bool = True

    def phase(self, T: float, P: float, x: Vector, vapor: bool) -> Table:
        """Where the phase that is asked for cannot exist, it is the other."""
        found = np.empty((at.BY_MOLES, len(x) + 6))
        phase(self.table, T, P, x, vapor, at.HEATS, found)
        return found

    def ln_phi(self, T: float, P: float, x: Vector, vapor: bool) -> Vector:
        return self.phase(T, P, x, vapor)[at.LN_PHI, : len(x)]

    def entropy(self, T: float, P: float, x: Vector, vapor: bool) -> float:
        """Without the ideal entropy of mixing."""
        pairs = [(c, n) for c, n in zip(self.components, x.tolist(), strict=True) if n]
        excess = float(self.phase(T, P, x, vapor)[0, at.EXCESS_S])
        if vapor or self.is_cubic:
            return excess + float(sum(n * c.gas_entropy(T) for c, n in pairs)) - R * math.log(P / P_STANDARD)
        return excess + float(sum(n * c.condensed_entropy(T, P) for c, n in pairs if c.phase == "volatile"))

    def volume(self, T: float, P: float, x: Vector, vapor: bool) -> float:
        if self.is_cubic:
            return float(self.phase(T, P, x, vapor)[0, at.Z] * R * T / P - x @ self.table[at.SHIFT, : len(x)])
        if vapor:
            return R * T / P
        pairs = zip(self.components, x.tolist(), strict=True)
        return float(sum(n * c.value("liquid volume", T) for c, n in pairs if n and c.phase == "volatile"))

    def density(self, T: float, P: float, x: Vector) -> float:
        """Of a liquid."""
        return float(x @ [c.molar_mass for c in self.components]) / (self.volume(T, P, x, False) or math.inf)

    def counts_as_vapor(self, T: float, z: Vector, packing: float) -> bool:
        """One phase: below its critical density, or above its critical temperature as averaged by volume."""
        if packing < 1 or not self.is_cubic:
            return packing < 1
        volumes = z * self.table[at.COVOLUME, : len(z)]
        return bool(volumes @ self.table[at.TC, : len(z)] < T * volumes.sum())


def cubic(components: tuple[Component, ...], form: Form, kij: Table) -> Model:
    """A constant shift of each component's volume mends densities and moves no equilibrium."""
    n, (Tc, Pc, omega) = len(components), np.array([c.critical for c in components]).T
    table = _table(components, at.CUBIC, [1 - kij], [_own_enthalpies(components)])
    table[[at.D1, at.D2, at.CRITICAL_ATTRACTION], 0] = form.d1, form.d2, form.omega_a / form.omega_b
    table[at.CRITICAL_VOLUME, 0] = (1 - (form.d1 + form.d2 - 1) * form.omega_b) / (3 * form.omega_b)
    table[[at.TC, at.PC, at.OMEGA, at.COVOLUME], :n] = Tc, Pc, omega, form.omega_b * R * Tc / Pc
    table[at.ROOT_A, :n] = R * Tc * np.sqrt(form.omega_a / Pc)
    table[at.ALPHA_SLOPE, :n] = form.m[0] + omega * (form.m[1] + omega * form.m[2])
    table[at.SEPARATES, :n] *= [not c.is_hydrocarbon for c in components]
    model = Model(components, table, is_cubic=True)
    for i, (component, pure) in enumerate(zip(components, np.eye(n), strict=True)):
        if volume := component.correlations.get("liquid volume"):
            T, P = _SHIFT_T * Tc[i], Pc[i] * 10 ** (-1 - omega[i])
            table[at.SHIFT, i] = model.volume(T, P, pure, vapor=False) - volume(T)
    return model


def solution(components: tuple[Component, ...], kind: int = at.RAOULT, blocks: Sequence[Table] = ()) -> Model:
    """An ideal gas over a liquid: Raoult's law, with or without activity coefficients."""
    n, own = len(components), _own_enthalpies(components)
    liquid = [c.curve.enthalpy_polynomials() if c.curve else gas for c, gas in zip(components, own, strict=True)]
    table = _table(components, kind, blocks, [own, liquid, [_ln_vapor_pressure(c) for c in components]])
    # The molar volumes that pressure does work on: of what is declared, and of whatever is not a gas.
    volumes = np.array([c.flow_work(ATMOSPHERE + 1.0) for c in components])
    table[at.GAS_VOLUME, :n] = volumes * [c.gas_table is None for c in components]
    table[at.LIQUID_VOLUME, :n] = np.where(table[at.VOLATILE, :n], volumes, table[at.GAS_VOLUME, :n])
    table[at.BOILS, :n] = [c.phase in ("gas", "volatile") for c in components]
    for i, water in ((i, c) for i, c in enumerate(components) if c.cas == WATER):
        table[[at.WATER_MASS, at.WATER_DATUM], i] = water.molar_mass, water.water_datum[0]
    return Model(components, table, separates=kind != at.RAOULT)


def nrtl(components: tuple[Component, ...], a: Table, b: Table, alpha: Table) -> Model:
    """With tau = a + b/T."""
    return solution(components, at.NRTL, [a, b, alpha]) if a.any() or b.any() else solution(components)


def unifac(components: tuple[Component, ...], counts: Table, groups: Table, energies: Tables, power: float) -> Model:
    """`counts` is by component and subgroup, and `groups` has each subgroup's volume and surface."""
    model, (r, q) = solution(components, at.UNIFAC, [counts * groups[:, 1], *energies]), (counts @ groups).T
    model.table[[at.GROUP_R, at.GROUP_Q, at.GROUP_SIZE], : len(components)] = r, q, r**power
    model.table[at.GROUPS, 0] = len(groups)
    return model


def in_one_liquid(model: Model) -> Model:
    return replace(model, separates=False)


def _table(
    components: Sequence[Component], kind: int, blocks: Sequence[Table], curves: Sequence[Sequence[Polynomials]]
) -> Table:
    n = len(components)
    width = max([n, *(max(block.shape) for block in blocks)])
    pieces = [[np.array([x.starts, *zip_longest(*x.coefficients, fillvalue=0.0)]).T for x in each] for each in curves]
    stride = max(own.shape[1] for each in pieces for own in each)
    firsts = np.cumsum([at.PAIRS + len(blocks) * width, *(stride * max(map(len, each)) for each in pieces)])
    table = np.zeros((firsts[-1], width))
    table[[at.KIND, at.STRIDE], 0] = kind, stride
    table[[at.VOLATILE, at.SEPARATES], :n] = [c.phase == "volatile" for c in components]
    for k, block in enumerate(blocks):
        table[at.PAIRS + k * width :][: block.shape[0], : block.shape[1]] = block
    for which, first, each in zip((at.GAS_H, at.LIQUID_H, at.LN_VAPOR_PRESSURE), firsts, pieces, strict=False):
        table[which], table[which + 1, :n] = first, list(map(len, each))
        for i, own in enumerate(each):
            table[first : first + stride * len(own), i] = np.pad(own, ((0, 0), (0, stride - own.shape[1]))).ravel()
    return table


def _own_enthalpies(components: Sequence[Component]) -> list[Polynomials]:
    """Of the ideal gas for a library component, else of its declared phase at 1 atm."""
    found = []
    for component in components:
        if component.gas_table is not None:
            found.append(gas_enthalpy_polynomials(component.gas_table))
        else:
            assert component.curve is not None
            found.append(component.curve.enthalpy_polynomials())
    return found


def _ln_vapor_pressure(component: Component) -> Polynomials:
    if component.phase != "volatile":
        return Polynomials([0.0], [[_NEVER if component.phase == "gas" else -_NEVER]])
    vapor_pressure = component.correlations["vapor pressure"]
    assert isinstance(vapor_pressure, Smooth)
    return vapor_pressure.logarithm_polynomials()
