"""The properties of one component. They follow the same curves as its own methods do."""

from __future__ import annotations

import math

from chemicals import iapws, vapor_pressure

from flowsheet.compiling import compiled
from flowsheet.properties import if97
from flowsheet.properties.kernels.layout import (
    CUBIC,
    KIND,
    LN_VAPOR_PRESSURE,
    OMEGA,
    PC,
    STRIDE,
    TC,
    VOLATILE,
    Table,
    Vector,
)

_saturation_P = compiled(vapor_pressure.Psat_IAPWS)
_dG_dtau, _d2G_dtau2 = compiled(iapws.iapws97_dG_dtau_region1), compiled(iapws.iapws97_d2G_dtau2_region1)


@compiled
def curve(model: Table, which: int, i: int, x: float) -> tuple[float, float]:
    """The value and slope of a piecewise polynomial."""
    first, stride = int(model[which, 0]), int(model[STRIDE, 0])
    low, high = 0, int(model[which + 1, i])
    while high - low > 1:
        middle = (low + high) // 2
        if model[first + middle * stride, i] <= x:
            low = middle
        else:
            high = middle
    row = first + low * stride
    t, value, slope = x - model[row, i], 0.0, 0.0
    for k in range(stride - 1):
        slope = slope * t + value
        value = value * t + model[row + stride - 1 - k, i]
    return value, slope


@compiled
def liquid_water(T: float, P: float) -> tuple[float, float]:
    """As `if97.liquid_enthalpy`."""
    edge = min(max(T, if97.T_MIN), if97.T_LIQUID_MAX)
    tau, pi = 1386.0 / edge, min(max(P, _saturation_P(edge)), if97.P_MAX) / 16.53e6
    cp = -if97.R * tau * tau * _d2G_dtau2(tau, pi)
    return if97.R * 1386.0 * _dG_dtau(tau, pi) + cp * (T - edge), cp


@compiled
def estimate(model: Table, T: float, P: float, ln_K: Vector) -> None:
    """By Wilson's formula for a cubic equation, and else by Raoult's law."""
    for i in range(len(ln_K)):
        if model[KIND, 0] == CUBIC:
            wilson = math.log(model[PC, i] / P) + 5.373 * (1 + model[OMEGA, i]) * (1 - model[TC, i] / T)
            ln_K[i] = max(wilson, -300.0)
        else:
            ln_P = min(max(curve(model, LN_VAPOR_PRESSURE, i, -1 / T)[0], -200.0), 200.0)
            ln_K[i] = ln_P - math.log(P) * model[VOLATILE, i]
