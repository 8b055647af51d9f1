"""Where a flash starts: from the estimated K-values."""

from __future__ import annotations

import math

import numpy as np

from flowsheet.compiling import compiled
from flowsheet.properties.curves import T_HIGHEST, T_LOWEST
from flowsheet.properties.kernels import layout as at
from flowsheet.properties.kernels.layout import FRACTIONS, SHARE, Table, Vector
from flowsheet.properties.kernels.phase import phase
from flowsheet.properties.kernels.pure import estimate


@compiled
def start_at_T(model: Table, z: Vector, T: float, P: float, split: Table, may_be_two: bool) -> int:
    """How many of the two rows it has filled: a vapor and a liquid, or the one phase with less Gibbs energy."""
    n, state = len(z), np.empty((at.BY_MOLES, len(z) + 6))
    ln_K, boiling, condensing, least = split[0, FRACTIONS + n :], 0.0, 0.0, math.inf
    estimate(model, T, P, ln_K)
    for i in range(n):
        K = math.exp(min(max(ln_K[i], -300.0), 300.0))
        boiling, condensing = boiling + z[i] * (K - 1), condensing + z[i] * (1 / K - 1)
    if may_be_two and boiling > 0 and condensing > 0:
        split[0, at.IS_VAPOR] = 1.0
        return 2
    for vapor in (True, False):
        phase(model, T, P, z, vapor, at.HEATS, state)
        gibbs = 0.0
        for i in range(n):
            gibbs += z[i] * state[at.LN_PHI, i]
            split[0, FRACTIONS + i], ln_K[i] = z[i], 0.0
        if gibbs < least - 1e-14 or (gibbs < least + 1e-14 and state[0, at.PACKING] > 1):
            least = gibbs
            split[0, SHARE], split[0, at.TOTAL], split[0, at.IS_VAPOR] = 1.0, 1.0, 1.0 if vapor else 0.0
            split[0, at.PHASE_H], split[0, at.PHASE_PACKING] = state[0, at.H], state[0, at.PACKING]
            split[0, at.PHASE_IS_LIQUID] = state[0, at.IS_LIQUID]
    return 1


@compiled
def start_saturated(
    model: Table, z: Vector, value: float, split: Table, finds_T: bool, rounds: int
) -> tuple[float, float]:
    """T and P, of which one is the `value`, at which a vapor and a liquid have the shares that the split gives them.

    The K-values are the estimates times a constant each, which some `rounds` of substitution improve.
    """
    n, V, T, P = len(z), split[0, SHARE], value, value
    work, state = np.zeros((4, n)), np.empty((at.BY_MOLES, n + 6))
    ln_K, constants, y, x = work[0], work[1], work[2], work[3]
    for done in range(rounds + 1):
        low, high = (math.log(T_LOWEST), math.log(T_HIGHEST)) if finds_T else (-59.0, 22.0)
        vapor, liquid = 0.0, 0.0
        for _ in range(14):
            middle, vapor, liquid = (low + high) / 2, 0.0, 0.0
            T, P = (math.exp(middle), P) if finds_T else (T, math.exp(middle))
            estimate(model, T, P, ln_K)
            for i in range(n):
                K = math.exp(min(max(ln_K[i] + constants[i], -300.0), 300.0))
                x[i] = z[i] / (1 - V + V * K)
                y[i] = K * x[i]
                vapor, liquid = vapor + y[i], liquid + x[i]
            low, high = (low, middle) if (vapor > liquid) == finds_T else (middle, high)
        for i in range(n):
            split[0, FRACTIONS + n + i] = ln_K[i] + constants[i]
            x[i], y[i], constants[i] = x[i] / liquid, y[i] / vapor, -ln_K[i]
        for k in range(2 if done < rounds else 0):
            phase(model, T, P, work[2 + k], k == 0, at.FUGACITIES, state)
            for i in range(n):
                constants[i] += (2 * k - 1) * state[at.LN_PHI, i]
    return T, P
