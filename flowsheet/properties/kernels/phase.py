"""One phase of any composition on any model."""

from __future__ import annotations

import math

import numpy as np

from flowsheet.compiling import compiled
from flowsheet.properties.kernels import layout as at
from flowsheet.properties.kernels.activity import nrtl, unifac
from flowsheet.properties.kernels.cubic import cubic_phase
from flowsheet.properties.kernels.layout import Table, Tables, Vector
from flowsheet.properties.kernels.pure import curve, estimate, liquid_water
from flowsheet.quantities.symbols import ATMOSPHERE, R


@compiled
def phase(model: Table, T: float, P: float, x: Vector, vapor: bool, detail: int, out: Table) -> None:
    """Beside the cubics, it is an ideal gas over a solution of the volatile components.

    What never boils goes along with the liquid, and does not dilute it.
    """
    n, kind = len(x), model[at.KIND, 0]
    if kind == at.CUBIC:
        cubic_phase(model, T, P, x, vapor, detail, out)
        return
    for row in range(1, at.BY_MOLES + (n if detail == at.SLOPES else 0)):
        for i in range(n):
            out[row, i] = 0.0
    h, cp, excess_h, excess_g, solvent, boiling = 0.0, 0.0, 0.0, 0.0, 0.0, 1e-30
    for i in range(n):
        solvent += (x[i] + 1e-100) * model[at.VOLATILE, i]
        boiling += x[i] * model[at.BOILS, i]
    if not vapor and kind != at.RAOULT:
        solvents = np.empty(n)
        for i in range(n):
            solvents[i] = (x[i] + 1e-100) * model[at.VOLATILE, i] / solvent
        bend = nrtl(model, T, solvents, detail, out) if kind == at.NRTL else unifac(model, T, solvents, detail, out)
        for i in range(n):
            out[at.LN_PHI, i] *= model[at.VOLATILE, i]
            out[at.BY_LN_T, i] *= model[at.VOLATILE, i]
            excess_h -= R * T * x[i] * out[at.BY_LN_T, i]
            excess_g += R * T * x[i] * out[at.LN_PHI, i]
        cp = 2 * excess_h / T - R * T * T * bend * solvent
    for i in range(n):
        if detail != at.FUGACITIES:
            if not vapor and model[at.WATER_MASS, i] > 0:
                own_h, own_cp = liquid_water(T, P)
                own_h = own_h * model[at.WATER_MASS, i] + model[at.WATER_DATUM, i]
                own_cp *= model[at.WATER_MASS, i]
            else:
                own_h, own_cp = curve(model, at.GAS_H if vapor else at.LIQUID_H, i, T)
                own_h += (P - ATMOSPHERE) * model[at.GAS_VOLUME if vapor else at.LIQUID_VOLUME, i]
            out[at.PARTIAL_H, i] = own_h - R * T * out[at.BY_LN_T, i]
            h, cp = h + x[i] * own_h, cp + x[i] * own_cp
        if not vapor:
            ln_P, slope = curve(model, at.LN_VAPOR_PRESSURE, i, -1 / T)
            volatile, boils = model[at.VOLATILE, i], model[at.BOILS, i]
            out[at.LN_PHI, i] += min(max(ln_P, -200.0), 200.0) - math.log(P) * volatile - math.log(boiling) * boils
            out[at.BY_LN_T, i] += slope / T if abs(ln_P) < 200 else 0.0
            out[at.BY_LN_P, i] = -volatile
            for j in range(n if detail == at.SLOPES else 0):
                out[at.BY_MOLES + j, i] *= volatile * model[at.VOLATILE, j] / (solvent + 1e-300)
                out[at.BY_MOLES + j, i] += boils * (1 - model[at.BOILS, j] / boiling)
    out[0, at.H], out[0, at.CP], out[0, at.EXCESS_S] = h + excess_h, cp, (excess_h - excess_g) / T
    out[0, at.Z] = 1.0 if vapor else 0.0
    out[0, at.PACKING], out[0, at.IS_LIQUID] = (0.0, 0.0) if vapor else (2.0, 1.0)


@compiled
def tabulate(model: Table, T: Vector, P: Vector, x: Table, vapor: bool, out: Tables) -> None:
    """As `Equilibrium.linearized` gives them. With one row for each state, it gets the values alone."""
    n, has_slopes = x.shape[1], out.shape[1] > 1
    state = np.empty((at.BY_MOLES + (n if has_slopes else 0), n + 6))
    for k in range(len(T)):
        phase(model, T[k], P[k], x[k], vapor, at.SLOPES if has_slopes else at.HEATS, state)
        out[k, 0, n] = state[0, at.H]
        for i in range(n):
            out[k, 0, i] = state[at.LN_PHI, i]
        if has_slopes:
            out[k, n + 1, n] = state[0, at.CP]
            for i in range(n):
                out[k, n + 1, i] = state[at.BY_LN_T, i] / T[k]
                out[k, 1 + i, n] = x[k, i] * (state[at.PARTIAL_H, i] - state[0, at.H])
                for j in range(n):
                    out[k, 1 + j, i] = x[k, j] * state[at.BY_MOLES + j, i]


@compiled
def tabulate_estimates(model: Table, T: Vector, P: Vector, out: Table) -> None:
    for k in range(len(T)):
        estimate(model, T[k], P[k], out[k])
