"""A fluid whose phases follow from a model of real mixtures."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from flowsheet.cache import remembered
from flowsheet.errors import SolveError
from flowsheet.notices.kinds import notice
from flowsheet.properties import flashes, if97, saturation
from flowsheet.properties.component import WATER, Component
from flowsheet.properties.curves import T_HIGHEST, T_LOWEST
from flowsheet.properties.flashes import Flashed
from flowsheet.properties.kernels import layout as at
from flowsheet.properties.kernels.layout import FRACTIONS, SHARE, Vector
from flowsheet.properties.package import Amounts, Fluid, Package, State, Transport
from flowsheet.properties.roots import rising_newton
from flowsheet.properties.transport import gas_transport, liquid_transport
from flowsheet.quantities.kinds import show
from flowsheet.quantities.symbols import R

_MOST_KEPT = 128
# J/mol. As the unit of a search over enthalpy it is about a kelvin.
_HEAT_STEP = 100.0


class RealFluid(Fluid):
    """A vapor and up to two liquids. A subclass adds its doubts."""

    def __init__(self, package: Package, components: tuple[Component, ...], z: Amounts) -> None:
        super().__init__(package, components, z)
        self.model, self._z = package.equilibrium(components)._model, np.array(z)
        self._ends: dict[tuple[float, float], State | None] = {}

    def _state(self, found: Flashed, vapor: bool | None = None) -> State:
        """`vapor` says what to call a single phase, where that is known."""
        (T, P, split), n = found, len(self.z)
        rows = split[:, : FRACTIONS + n].tolist()
        if len(rows) == 1:
            if self.model.counts_as_vapor(T, self._z, rows[0][at.PHASE_PACKING]) if vapor is None else vapor:
                return State(T, P, rows[0][at.PHASE_H], 1.0)
            return State(T, P, rows[0][at.PHASE_H], 0.0, self.z)
        h = sum([row[SHARE] * row[at.PHASE_H] for row in rows])
        rows.sort(key=lambda row: row[at.PHASE_PACKING])
        V = 0.0 if rows[0][at.PHASE_IS_LIQUID] or vapor is False else rows.pop(0)[SHARE]
        if V == 1:
            return State(T, P, h, V)
        rows.sort()
        liquids = [tuple([row[SHARE] * row[at.TOTAL] * x for x in row[FRACTIONS:]]) for row in rows]
        if len(liquids) == 1:
            return State(T, P, h, V, liquids[0] if V else self.z)
        return State(T, P, h, V, tuple(map(sum, zip(*liquids, strict=True))) if V else self.z, None, liquids[0])

    def parts(self, state: State) -> Iterator[tuple[float, Vector, bool]]:
        """Each phase's share and mole fractions, and whether it is the vapor."""
        first, second = state.liquid or (), state.second_liquid or ()
        first = tuple(max(n - other, 0.0) for n, other in zip(first, second, strict=True)) if second else first
        for amounts, vapor in ((self.vapor_amounts(state), True), (first, False), (second, False)):
            if share := sum(amounts):
                yield share, np.array(amounts) / share, vapor

    def at_TP(self, T: float, P: float) -> State:
        return self._state(flashes.at_T(self.model, self._z, T, P))

    def at_PH(self, P: float, h: float, guess_T: float = 400.0) -> State:
        found = flashes.at_h(self.model, self._z, P, h, min(max(guess_T, T_LOWEST + 1), T_HIGHEST - 1))
        state = self._state(found) if found else super().at_PH(P, h, guess_T)
        return State(state.T, P, h, *state[3:])

    def at_PS(self, P: float, s: float, guess_T: float = 400.0) -> State:
        """Over enthalpy, against which entropy rises by 1/T through any change of phase."""
        state = self.at_TP(min(max(guess_T, T_LOWEST), T_HIGHEST), P)

        def entropy(steps: float) -> tuple[float, float]:
            nonlocal state
            state = self.at_PH(P, steps * _HEAT_STEP, state.T)
            return self.entropy(state), _HEAT_STEP / state.T

        start = state.h / _HEAT_STEP
        return self.at_PH(P, rising_newton(entropy, s, start, start - 1e4, start + 1e4) * _HEAT_STEP, state.T)

    def _saturated(self, V: float, T: float | None, P: float | None) -> State:
        if (found := saturation.at_share(self.model, self._z, V, T, P)) is None:
            unknown, given = ("pressure", show(T, "temperature")) if T else ("temperature", show(P or 0.0, "pressure"))
            raise SolveError(
                f"no {unknown} was found that gives a vapor fraction of {V:g} at {given}: the fluid may be at or "
                "beyond its critical point, or hold a gas that does not dissolve"
            )
        return self._state(found)

    def at_PV(self, P: float, vapor_fraction: float) -> State:
        return self._ends.get((P, vapor_fraction)) or self._saturated(vapor_fraction, None, P)

    def at_TV(self, T: float, vapor_fraction: float) -> State:
        return self._saturated(vapor_fraction, T, None)

    def _end(self, P: float, V: float) -> State | None:
        if (P, V) not in self._ends:
            found = saturation.at_share(self.model, self._z, V, P=P)
            remembered(self._ends, (P, V), found and self._state(found), _MOST_KEPT)
        return self._ends[P, V]

    def phase_boundaries(self, P: float) -> list[State]:
        return sorted(filter(None, (self._end(P, 0.0), self._end(P, 1.0))), key=lambda state: state.h)

    def boundaries_near(self, P: float, cold: State, hot: State) -> list[State]:
        """A gas with a bubble point far below, or with none, is not searched for it."""
        low, high = sorted((cold.vapor_fraction, hot.vapor_fraction))
        ends = [self._end(P, V) for V in (0.0, 1.0) if V in (low, high) and low < high]
        return sorted(filter(None, ends), key=lambda state: state.h)

    def water_dew_point(self, P: float, by_partial_pressure: float) -> float:
        """Where something else condenses first, the vapor grows richer in water, and a watery liquid forms sooner."""
        water = [c.cas for c in self.components].index(WATER)

        def shares(T: float) -> list[float]:
            return [x[water] for _, x, vapor in self.parts(self.at_TP(T, P)) if not vapor]

        low = by_partial_pressure + 0.01
        if low < if97.T_MIN or not (found := shares(low)) or max(found) < 0.5 or min(found) > 0.99:
            return by_partial_pressure
        high = if97.saturation_T(min(P, if97.P_CRITICAL)) + 100.0
        while high - low > 1e-7:
            middle = (low + high) / 2
            low, high = (middle, high) if max(shares(middle), default=0.0) >= 0.5 else (low, middle)
        return low

    def vapor_amounts(self, state: State) -> Amounts:
        if state.liquid is None:
            return self.z
        liquid = state.liquid if state.vapor_fraction else self.z
        return tuple([max(n - as_liquid, 0.0) for n, as_liquid in zip(self.z, liquid, strict=True)])

    def phase_state(self, state: State, part: Fluid, vapor: bool) -> State:
        assert isinstance(part, RealFluid)
        T, P = state.T, state.P
        if state.second_liquid and not vapor:
            return part._state(Flashed(T, P, flashes.liquids(part.model, part._z, T, P)), False)
        return part._state(Flashed(T, P, flashes.one_phase(part.model, part._z, T, P, vapor)), vapor)

    def entropy(self, state: State) -> float:
        return sum(
            share * (self.model.entropy(state.T, state.P, x, vapor) - R * sum(n * math.log(n) for n in x.tolist() if n))
            for share, x, vapor in self.parts(state)
        )

    def heat_capacity(self, state: State) -> float:
        return sum(share * float(self.model.phase(*state[:2], x, v)[0, at.CP]) for share, x, v in self.parts(state))

    def volume(self, state: State) -> float:
        return sum(share * self.model.volume(state.T, state.P, x, vapor) for share, x, vapor in self.parts(state))

    def transport(self, state: State) -> Transport:
        x = next(self.parts(state))[1] if state.vapor_fraction else self._z
        mixture = [(c, n) for c, n in zip(self.components, x.tolist(), strict=True) if n > 1e-12]
        if not state.vapor_fraction:
            found, is_rough = liquid_transport(mixture, state.T), bool(state.second_liquid)
            doubt = "its two liquids have the viscosity and conductivity of one solution"
        else:
            found = gas_transport(mixture, state.T)
            is_rough = abs(self.model.volume(state.T, state.P, x, True) * state.P / (R * state.T) - 1) > 0.1
            doubt = "the dense gas has the viscosity and conductivity of a thin one"
        return found._replace(doubts=(*found.doubts, notice("estimated_property", doubt))) if is_rough else found
