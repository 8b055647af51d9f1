"""A phase by a cubic equation of state, P = RT/(V - b) - a/((V + d1 b)(V + d2 b)), with van der Waals mixing."""

from __future__ import annotations

import math

import numpy as np

from flowsheet.compiling import compiled
from flowsheet.properties.kernels import layout as at
from flowsheet.properties.kernels.layout import Table, Vector
from flowsheet.properties.kernels.pure import curve
from flowsheet.quantities.symbols import R


@compiled
def compressibility(d1: float, d2: float, A: float, B: float, vapor: bool) -> float:
    """The largest or the smallest root above B. Newton's method approaches each from one side."""
    u, w = d1 + d2, d1 * d2
    c2, c1, c0 = (u - 1) * B - 1, A + (w - u) * B * B - u * B, -B * (A + w * B * (1 + B))
    spread = c2 * c2 - 3 * c1
    trough = (math.sqrt(spread) - c2) / 3 if spread > 0 else -c2 / 3
    crest = c1 / (3 * trough) if spread > 0 and trough != 0 else trough
    has_liquid = crest > B and ((crest + c2) * crest + c1) * crest + c0 > 0
    has_vapor = not has_liquid or ((trough + c2) * trough + c1) * trough + c0 < 0
    Z = 1 + B if has_vapor and (vapor or not has_liquid) else B
    for _ in range(100):
        step = (((Z + c2) * Z + c1) * Z + c0) / ((3 * Z + 2 * c2) * Z + c1 + 1e-300)
        Z -= step
        if abs(step) < 1e-10 * (Z - B):
            break
    return max(Z, B * (1 + 1e-14))


@compiled
def cubic_phase(model: Table, T: float, P: float, x: Vector, vapor: bool, detail: int, out: Table) -> None:
    """Where the root that is asked for does not exist, the other is taken.

    With each component's share B_i of B and A_i of A, ln phi_i = f0 + f1 B_i + f2 A_i. The three factors depend on A
    and B alone, so every slope follows from theirs. Volume shifts move the enthalpy, and no fugacity.
    """
    n, d1, d2, RT = len(x), model[at.D1, 0], model[at.D2, 0], R * T
    work = np.empty((4, n))
    ROOT, LN_ROOT_SLOPE, A_I, A_I_SLOPE = 0, 1, 2, 3
    A, B, per_b = 0.0, 0.0, P / RT
    for i in range(n):
        m, reduced = model[at.ALPHA_SLOPE, i], math.sqrt(T / model[at.TC, i])
        root_alpha = 1 + m * (1 - reduced) + 1e-100
        work[ROOT, i] = model[at.ROOT_A, i] * abs(root_alpha) * math.sqrt(P) / RT
        work[LN_ROOT_SLOPE, i] = -0.5 * m * reduced / root_alpha
        B += x[i] * model[at.COVOLUME, i] * per_b
    # T da/dT and T² d²a/dT², on the scale of A.
    A_slope, A_bend = 0.0, 0.0
    for i in range(n):
        own, sloped = 0.0, 0.0
        for j in range(n):
            term = x[j] * work[ROOT, j] * model[at.PAIRS + i, j]
            own += term
            sloped += term * work[LN_ROOT_SLOPE, j]
        own, sloped = own * work[ROOT, i], sloped * work[ROOT, i]
        work[A_I, i], work[A_I_SLOPE, i] = own, sloped + own * work[LN_ROOT_SLOPE, i]
        A += x[i] * own
        A_slope += x[i] * work[A_I_SLOPE, i]
        A_bend += x[i] * work[LN_ROOT_SLOPE, i] * (2 * sloped - own)
    Z = compressibility(d1, d2, A, B, vapor)
    log = math.log1p((d1 - d2) * B / (Z + d2 * B)) / (d1 - d2)
    f0, f1, f2 = -math.log(Z - B), (Z - 1 + A * log / B) / B, -2 * log / B
    for i in range(n):
        out[at.LN_PHI, i] = f0 + f1 * model[at.COVOLUME, i] * per_b + f2 * work[A_I, i]
    packing = model[at.CRITICAL_VOLUME, 0] * B / Z
    out[0, at.Z], out[0, at.PACKING] = Z, packing
    out[0, at.IS_LIQUID] = 1.0 if packing > 1 and model[at.CRITICAL_ATTRACTION, 0] * B < A else 0.0
    if detail == at.FUGACITIES:
        return
    # From 1/(Z - B) - A/product = 1, the slopes of Z; and then those of the logarithm and of the three factors.
    free, product = 1 / (Z - B) ** 2, (Z + d1 * B) * (Z + d2 * B)
    by_Z = A * (2 * Z + (d1 + d2) * B) / product**2 - free
    Z_A, Z_B = 1 / (product * by_Z), -(free + A * ((d1 + d2) * Z + 2 * d1 * d2 * B) / product**2) / by_Z
    log_A, log_B = -B * Z_A / product, (Z - B * Z_B) / product
    f0_A, f0_B = -Z_A / (Z - B), (1 - Z_B) / (Z - B)
    f2_A, f2_B = -2 * log_A / B, -2 * (log_B - log / B) / B
    f1_A, f1_B = (Z_A - 0.5 * (f2 + A * f2_A)) / B, (Z_B - 0.5 * A * f2_B - f1) / B
    A_T, h, cp, g = A_slope - 2 * A, 0.0, 0.0, 0.0
    for i in range(n):
        B_i, A_i = model[at.COVOLUME, i] * per_b, work[A_I, i]
        by_A, by_B = f0_A + f1_A * B_i + f2_A * A_i, f0_B + f1_B * B_i + f2_B * A_i
        by_T = by_A * A_T - by_B * B - f1 * B_i + f2 * (work[A_I_SLOPE, i] - 2 * A_i)
        out[at.BY_LN_T, i], out[at.BY_LN_P, i] = by_T, by_A * A + by_B * B + f1 * B_i + f2 * A_i
        gas_h, gas_cp = curve(model, at.GAS_H, i, T)
        gas_h -= P * model[at.SHIFT, i]
        out[at.PARTIAL_H, i] = gas_h - RT * by_T
        h, cp, g = h + x[i] * gas_h, cp + x[i] * gas_cp, g + x[i] * out[at.LN_PHI, i]
        for j in range(n if detail == at.SLOPES else 0):
            pair = work[ROOT, i] * work[ROOT, j] * model[at.PAIRS + i, j]
            moved = 2 * by_A * (work[A_I, j] - A) + by_B * (model[at.COVOLUME, j] * per_b - B)
            out[at.BY_MOLES + j, i] = moved + f2 * (pair - A_i)
    departure = Z - 1 + (A_slope - A) * log / B
    bend = (A_bend * log + (A_slope - A) * (log_A * A_T - log_B * B)) / B
    out[0, at.H], out[0, at.EXCESS_S] = h + RT * departure, R * (departure - g)
    out[0, at.CP] = cp + R * (Z - 1 + Z_A * A_T - Z_B * B + bend)
