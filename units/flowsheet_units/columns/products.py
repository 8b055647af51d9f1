"""What a solved cascade gives: its products as streams, its duties with their temperatures, and its profiles."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from flowsheet import Stream
from flowsheet_units.columns import kernels as at
from flowsheet_units.columns.cascade import BOTTOMS, Cascade, Profile
from flowsheet_units.columns.goals import NO_FLOW
from flowsheet_units.columns.mixture import Array, fractions
from flowsheet_units.columns.volatilities import Volatilities


class SideDuty(NamedTuple):
    """Watts into the column, taken evenly between two temperatures."""

    duty: float
    start_T: float
    end_T: float


def mean_T(duties: Sequence[SideDuty]) -> float:
    """At which they would carry the same entropy; with no heat, that of the first."""
    entropy = sum(2 * x.duty / (x.start_T + x.end_T) for x in duties)
    return sum(x.duty for x in duties) / entropy if entropy and len(duties) > 1 else duties[0].start_T


def heat_steps(duties: Sequence[SideDuty]) -> list[tuple[float, float]]:
    """(Heat, temperature) corners of them together, from the cold end."""
    spans = [(abs(x.duty), *sorted(x[1:])) for x in duties]
    temperatures = sorted({T for _, *ends in spans for T in ends})
    corners, heat = [], 0.0
    for T, above in pairwise([*temperatures, math.inf]):
        corners.append((heat, T))
        if level := sum(duty for duty, low, high in spans if low == high == T):
            corners.append((heat := heat + level, T))
        heat += sum(duty * (above - T) / (high - low) for duty, low, high in spans if low <= T < high)
    return corners


def quality(feed: Stream) -> float:
    """The textbook's q: the share of a feed that joins the liquid, above 1 if it is cold, below 0 if superheated."""
    return 1 - feed.continued_vapor_fraction()


class Solved:
    """`heat` is the reboiler's and `cooling` the condenser's, in watts."""

    def __init__(self, cascade: Cascade, profile: Profile) -> None:
        self.cascade, self._profile, self._balance = cascade, profile, cascade.balance(profile)
        self._total, summary = cascade.mixture.feed.mole_flow, self._balance.summary
        self.T: list[float] = profile.T.tolist()
        self.cooling = -float(summary[at.CONDENSER_DUTY]) * self._total * cascade.condenser
        self.heat = float(summary[at.REBOILER_DUTY]) * self._total * cascade.reboiler
        if isinstance(cascade.mixture.equilibrium, Volatilities):
            self._by_package()
        else:
            self.streams = [self._stream(k, outlet.stage, outlet.vapor) for k, outlet in enumerate(cascade.outlets)]

    def _stream(self, place: int, stage: int, vapor: bool, leaving: bool = False) -> Stream:
        cascade, count = self.cascade, len(self.cascade.datum)
        flows = self._balance.summary[place * count : (place + 1) * count]
        total, T = float(flows.sum()), self.T[stage] if stage else cascade.reflux.leaving_T(self.T[0])
        h = float(self._balance.heats[place, int(leaving)] + flows @ cascade.datum) / total
        return cascade.mixture.stream(
            flows * self._total * (total > 10 * NO_FLOW), vapor, float(cascade.P[stage]), h, T
        )

    def _by_package(self) -> None:
        """With constant volatilities: each stage and product is saturated, and the reboiler raises the boil-up."""
        cascade, mixture = self.cascade, self.cascade.mixture

        def saturated(flows: Array, stage: int, vapor: bool) -> Stream:
            return mixture.stream(flows * self._total, vapor, float(cascade.P[stage])).at(vapor_fraction=float(vapor))

        self.T = [saturated(liquid, j, False).T for j, liquid in enumerate(self._profile.liquid)]
        products = zip(cascade.products(self._balance.summary), cascade.outlets, strict=True)
        self.streams = [saturated(flows, outlet.stage, outlet.vapor) for flows, outlet in products]
        boilup = saturated(self._profile.vapor[-1], -1, True)
        self.heat = boilup.enthalpy_flow - boilup.at(vapor_fraction=0).enthalpy_flow
        self.cooling = mixture.feed.enthalpy_flow + self.heat - sum(x.enthalpy_flow for x in self.streams)

    def pumped(self, k: int, duty: float | None) -> tuple[SideDuty, Stream]:
        """The duty of a pump-around, and its stream as it returns."""
        back, place = self.cascade.returns[k], len(self.cascade.outlets) + k
        if duty is None:
            duty = float(self._balance.heats[place, 0] - self._balance.heats[place, 1]) * self._total
        returning = self._stream(place, back.stage, False, leaving=True).heated(duty)
        return SideDuty(duty, self.T[back.stage], back.T or returning.T), returning

    @property
    def is_decanted(self) -> bool:
        cascade, x = self.cascade, fractions(self._profile.liquid[0])
        return bool(cascade.mixture.equilibrium.second_liquid(cascade.reflux.leaving_T(self.T[0]), cascade.P[0], x))

    def results(self) -> dict[str, Any]:
        cascade, profile, summary, T = self.cascade, self._profile, self._balance.summary, self.T
        mixture, P = cascade.mixture, cascade.P.tolist()
        L, V = (flows.sum(axis=-1) * self._total for flows in profile[:2])
        V[0] *= not cascade.total
        L[0] = summary[at.REFLUX] * self._total
        x, y = (fractions(flows * mixture.present) for flows in profile[:2])
        results = {"stage_T": T, "stage_P": P, "stage_liquid_flow": L.tolist(), "stage_vapor_flow": V.tolist()}
        found: dict[str, Any] = results
        for key, shares in (("stage_x", x), ("stage_y", y)):
            found[key] = dict(zip(mixture.names, shares.T.tolist(), strict=True))
        if cascade.two_liquids:
            states = zip([cascade.reflux.leaving_T(T[0]), *T[1:]], P, x, strict=True)
            shares_by_stage = [(state[2], mixture.equilibrium.heavy_shares(*state)) for state in states]
            heavy = [0.0 if own is None else float(z @ own) for z, own in shares_by_stage]
            found["stage_heavy_liquid"] = heavy if any(heavy) else None
        if cascade.condenser:
            ratio = float(summary[at.REFLUX] / (summary @ cascade.overhead()))
            found |= {"reflux_ratio": ratio, "condenser_duty": -self.cooling, "condenser_T": T[0]}
            found["reflux_T"] = cascade.reflux.leaving_T(T[0]) if cascade.total else None
        if cascade.reboiler:
            ratio = float(summary[at.BOILUP] / (summary @ cascade.flow(BOTTOMS)))
            found |= {"boilup_ratio": ratio, "reboiler_duty": self.heat, "reboiler_T": T[-1]}
        return found
