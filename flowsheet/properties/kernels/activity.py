"""Activity coefficients, with their slopes. Each model writes ln gamma where a phase has ln phi.

Each returns the second derivative of the excess Gibbs energy over RT against T, which the heat capacity needs.
"""

from __future__ import annotations

import math

import numpy as np

from flowsheet.compiling import compiled
from flowsheet.properties.kernels import layout as at
from flowsheet.properties.kernels.layout import Table, Vector


@compiled
def nrtl(model: Table, T: float, x: Vector, detail: int, out: Table) -> float:
    """With tau = a + b/T. Around j, G has the mean `around`, and tau, weighted by G, the mean `mean`.

    Then ln gamma_i = mean_i + the sum of x_j E_ij, where E_ij = G_ij (tau_ij - mean_j) / around_j.
    """
    n, width, bend = len(x), model.shape[1], 0.0
    G, E = np.empty((n, n)), np.empty((n, n))
    for j in range(n):
        # Each with its first and second derivative against T.
        around, around_1, around_2, top, top_1, top_2 = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
        for k in range(n):
            part, alpha = model[at.PAIRS + width + k, j] / T, model[at.PAIRS + 2 * width + k, j]
            tau, tau_1, tau_2 = model[at.PAIRS + k, j] + part, -part / T, 2 * part / (T * T)
            G[k, j] = math.exp(-alpha * tau)
            g = x[k] * G[k, j]
            g_1, g_2 = -alpha * tau_1 * g, alpha * (alpha * tau_1 * tau_1 - tau_2) * g
            around, around_1, around_2 = around + g, around_1 + g_1, around_2 + g_2
            top, top_1 = top + g * tau, top_1 + g_1 * tau + g * tau_1
            top_2 += g_2 * tau + 2 * g_1 * tau_1 + g * tau_2
        mean = top / around
        mean_1 = (top_1 - mean * around_1) / around
        bend += x[j] * (top_2 - 2 * mean_1 * around_1 - mean * around_2) / around
        out[at.LN_PHI, j] += mean
        out[at.BY_LN_T, j] += T * mean_1
        for i in range(n):
            part, alpha = model[at.PAIRS + width + i, j] / T, model[at.PAIRS + 2 * width + i, j]
            G[i, j] /= around
            E[i, j] = G[i, j] * (model[at.PAIRS + i, j] + part - mean)
            out[at.LN_PHI, i] += x[j] * E[i, j]
            by_T = E[i, j] * (alpha * part - T * around_1 / around) - G[i, j] * (part + T * mean_1)
            out[at.BY_LN_T, i] += x[j] * by_T
    for i in range(n if detail == at.SLOPES else 0):
        for k in range(n):
            slope = E[k, i] + E[i, k]
            for j in range(n):
                slope -= x[j] * (G[i, j] * E[k, j] + G[k, j] * E[i, j])
            out[at.BY_MOLES + k, i] = slope
    return bend


@compiled
def unifac(model: Table, T: float, x: Vector, detail: int, out: Table) -> float:
    """Component i has the surface s_im of subgroup m, and sees it by u_im, the sum of s_ik psi_km.

    With their means S and U, the residual part is q_i + the sum of s_im ln(u_im Q / (q_i U_m)) - u_im S_m / U_m.
    """
    n, width, groups, bend = len(x), model.shape[1], int(model[at.GROUPS, 0]), 0.0
    R, Q, size = 0.0, 0.0, 0.0
    for i in range(n):
        R, Q = R + x[i] * model[at.GROUP_R, i], Q + x[i] * model[at.GROUP_Q, i]
        size += x[i] * model[at.GROUP_SIZE, i]
    for i in range(n):
        q, V = model[at.GROUP_Q, i], model[at.GROUP_SIZE, i] / size
        if q > 0:
            ratio = model[at.GROUP_R, i] / R * Q / q
            out[at.LN_PHI, i] += 1 - V + math.log(V) - 5 * q * (1 - ratio + math.log(ratio)) + q
            for j in range(n if detail == at.SLOPES else 0):
                F_j, V_j = model[at.GROUP_Q, j] / Q, model[at.GROUP_SIZE, j] / size
                by_shape = 5 * q * (1 - ratio) * (F_j - model[at.GROUP_R, j] / R)
                out[at.BY_MOLES + j, i] = (1 - V) * (1 - V_j) - by_shape + q * F_j
    # By component, u and its first and second derivative against T.
    u = np.empty((3, n))
    for m in range(groups):
        for i in range(n):
            u[0, i], u[1, i], u[2, i] = 0.0, 0.0, 0.0
        for k in range(groups):
            a, c = model[at.PAIRS + width + k, m] / T, model[at.PAIRS + 3 * width + k, m]
            psi, rise = math.exp(-a - model[at.PAIRS + 2 * width + k, m] - c * T), a / T - c
            for i in range(n):
                term = model[at.PAIRS + i, k] * psi
                u[0, i] += term
                u[1, i] += term * rise
                u[2, i] += term * (rise * rise - 2 * a / (T * T))
        S, U, U_1, U_2 = 0.0, 0.0, 0.0, 0.0
        for i in range(n):
            S, U = S + x[i] * model[at.PAIRS + i, m], U + x[i] * u[0, i]
            U_1, U_2 = U_1 + x[i] * u[1, i], U_2 + x[i] * u[2, i]
        bend -= S * (U_2 / U - (U_1 / U) ** 2)
        for i in range(n):
            s, seen = model[at.PAIRS + i, m], u[0, i] / U
            out[at.LN_PHI, i] -= S * seen
            out[at.BY_LN_T, i] -= T * S * (u[1, i] - seen * U_1) / U
            if s > 0:
                out[at.LN_PHI, i] += s * math.log(seen * Q / model[at.GROUP_Q, i])
                out[at.BY_LN_T, i] += T * s * (u[1, i] / u[0, i] - U_1 / U)
                bend += x[i] * s * (u[2, i] / u[0, i] - (u[1, i] / u[0, i]) ** 2)
            for j in range(n if detail == at.SLOPES else 0):
                out[at.BY_MOLES + j, i] -= (s - S * seen) * u[0, j] / U + seen * model[at.PAIRS + j, m]
    return bend
