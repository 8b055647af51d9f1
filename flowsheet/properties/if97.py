"""Water and steam by IAPWS-IF97, from the free-energy functions in `chemicals.iapws`.

Per kilogram, on the steam tables' datum. The formulation covers 0 to 800 °C up to 100 MPa, and on to 2000 °C up to
50 MPa.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

from chemicals import iapws
from chemicals.vapor_pressure import Psat_IAPWS, Tsat_IAPWS

from flowsheet.properties.curves import P_STANDARD, T_STANDARD

R = 461.526
T_MIN, T_LIQUID_MAX, T_HOT, T_MAX = 273.15, 623.15, 1073.15, 2273.15
T_CRITICAL, P_CRITICAL, DENSITY_CRITICAL = 647.096, 22.064e6, 322.0
P_MIN, P_MAX, P_HOT_MAX = 611.213, 100e6, 50e6


class Water(NamedTuple):
    h: float
    s: float
    cp: float
    density: float


def saturation_P(T: float) -> float:
    return float(Psat_IAPWS(min(max(T, T_MIN), T_CRITICAL)))


@functools.lru_cache(maxsize=256)
def saturation_T(P: float) -> float:
    return float(Tsat_IAPWS(min(max(P, P_MIN), P_CRITICAL)))


def _region_1_enthalpy(T: float, P: float) -> tuple[float, float]:
    tau, pi = 1386.0 / T, P / 16.53e6
    return R * 1386.0 * iapws.iapws97_dG_dtau_region1(tau, pi), -R * tau**2 * iapws.iapws97_d2G_dtau2_region1(tau, pi)


def _region_1(T: float, P: float) -> Water:
    h, cp = _region_1_enthalpy(T, P)
    s = h / T - R * iapws.iapws97_G_region1(1386.0 / T, P / 16.53e6)
    return Water(h, s, cp, iapws.iapws97_region1_rho(T, P))


def _vapor_enthalpy(T: float, P: float) -> tuple[float, float]:
    pi = P / 1e6
    if T <= T_HOT:
        tau = 540.0 / T
        first = iapws.iapws97_dG0_dtau_region2(tau, pi) + iapws.iapws97_dGr_dtau_region2(tau, pi)
        second = iapws.iapws97_d2G0_dtau2_region2(tau, pi) + iapws.iapws97_d2Gr_dtau2_region2(tau, pi)
    else:
        tau = 1000.0 / T
        first = iapws.iapws97_dG0_dtau_region5(tau, pi) + iapws.iapws97_dGr_dtau_region5(tau, pi)
        second = iapws.iapws97_d2G0_dtau2_region5(tau, pi) + iapws.iapws97_d2Gr_dtau2_region5(tau, pi)
    return R * T * tau * first, -R * tau**2 * second


def _vapor(T: float, P: float) -> Water:
    """Regions 2 and 5."""
    h, cp = _vapor_enthalpy(T, P)
    pi = P / 1e6
    if T <= T_HOT:
        gibbs = iapws.iapws97_G0_region2(540.0 / T, pi) + iapws.iapws97_Gr_region2(540.0 / T, pi)
        return Water(h, h / T - R * gibbs, cp, iapws.iapws97_region2_rho(T, P))
    gibbs = iapws.iapws97_G0_region5(1000.0 / T, pi) + iapws.iapws97_Gr_region5(1000.0 / T, pi)
    return Water(h, h / T - R * gibbs, cp, iapws.iapws97_region5_rho(T, P))


def _region_3(T: float, P: float, liquid: bool) -> Water:
    """Near the critical point. The backward equations give the density to 1e-5; Newton's method polishes it."""
    start_P = P
    if T < T_CRITICAL:  # On the saturation line, say which side is meant.
        start_P = max(P, saturation_P(T) * (1 + 1e-9)) if liquid else min(P, saturation_P(T) * (1 - 1e-9))
    tau, delta = T_CRITICAL / T, iapws.iapws97_region3_rho(T, start_P) / DENSITY_CRITICAL
    for _ in range(30):
        by_delta = iapws.iapws97_dA_ddelta_region3(tau, delta)
        stiffness = max(2 * delta * by_delta + delta**2 * iapws.iapws97_d2A_ddelta2_region3(tau, delta), 1e-9)
        step = (P / (DENSITY_CRITICAL * R * T) - delta**2 * by_delta) / stiffness
        if abs(step) < 1e-13:
            break
        delta += min(max(step, -0.01), 0.01)
    by_tau = tau * iapws.iapws97_dA_dtau_region3(tau, delta)
    expansion = delta * (by_delta - tau * iapws.iapws97_d2A_ddeltadtau_region3(tau, delta))
    return Water(
        h=R * T * (by_tau + delta * by_delta),
        s=R * (by_tau - iapws.iapws97_A_region3(tau, delta)),
        cp=R * (expansion**2 / stiffness - tau**2 * iapws.iapws97_d2A_dtau2_region3(tau, delta)),
        density=delta * DENSITY_CRITICAL,
    )


def _in_region_3(T: float, P: float) -> bool:
    return T_LIQUID_MAX < T < 863.15 and iapws.iapws97_boundary_2_3(T) < P


def _carried_on(edge: Water, edge_T: float, T: float) -> Water:
    """Beyond the formulation, at constant cp."""
    return edge._replace(h=edge.h + edge.cp * (T - edge_T), s=edge.s + edge.cp * math.log(T / edge_T))


def properties(T: float, P: float, liquid: bool) -> Water:
    """One phase. `liquid` says which side of the saturation line, and is true above the critical pressure."""
    P = min(P, P_MAX)
    if not T_MIN <= T <= T_MAX:
        edge = min(max(T, T_MIN), T_MAX)
        return _carried_on(properties(edge, P, liquid), edge, T)
    if _in_region_3(T, P):
        return _region_3(T, P, liquid)
    return _region_1(T, P) if liquid and T <= T_LIQUID_MAX else _vapor(T, P)


def enthalpy(T: float, P: float, liquid: bool) -> tuple[float, float]:
    """h and cp alone, which is faster."""
    if T_MIN <= T <= T_MAX and P <= P_MAX and not _in_region_3(T, P):
        return _region_1_enthalpy(T, P) if liquid and T <= T_LIQUID_MAX else _vapor_enthalpy(T, P)
    water = properties(T, P, liquid)
    return water.h, water.cp


@functools.lru_cache(maxsize=256)
def saturated(P: float) -> tuple[Water, Water]:
    """Liquid and vapor at one pressure."""
    T = saturation_T(P)
    return properties(T, P, True), properties(T, P, False)


def liquid_enthalpy(T: float, P: float) -> tuple[float, float]:
    """h and cp of water in a liquid mixture, which may be hotter than pure water could be."""
    edge = min(max(T, T_MIN), T_LIQUID_MAX)
    h, cp = _region_1_enthalpy(edge, min(max(P, saturation_P(edge)), P_MAX))
    return h + cp * (T - edge), cp


def liquid_entropy(T: float, P: float) -> float:
    edge = min(max(T, T_MIN), T_LIQUID_MAX)
    return _carried_on(_region_1(edge, min(max(P, saturation_P(edge)), P_MAX)), edge, T).s


def standard_ideal_gas() -> tuple[float, float]:
    """h and s of the ideal gas at 25 °C and 1 bar, where this datum is tied to the elements."""
    tau, pi = 540.0 / T_STANDARD, P_STANDARD / 1e6
    h = R * 540.0 * iapws.iapws97_dG0_dtau_region2(tau, pi)
    return h, h / T_STANDARD - R * iapws.iapws97_G0_region2(tau, pi)
