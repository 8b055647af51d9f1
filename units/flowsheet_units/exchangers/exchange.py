"""Heat passing between two streams: the one core of every exchanger.

Both streams are followed along their true enthalpy curves, in zones that break at phase boundaries and wherever cp
has drifted. Counterflow and parallel flow are exact over those zones. Other arrangements scale the counterflow UA by
their correction factor at the streams' mean heat capacities.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from fluids.numerics import brenth

from flowsheet import Stream, show
from flowsheet_units.exchangers.arrangements import Arrangement, effectiveness, log_mean, required_ntu


class Station(NamedTuple):
    """Both temperatures where a share of the duty has passed, counted from the hot stream's outlet."""

    share: float
    hot_T: float
    cold_T: float


@dataclass(frozen=True)
class Exchange:
    """Two inlets and how they meet. The hot side gives up the duty, `loss`, and `loss_fraction` of its whole heat."""

    hot: Stream
    cold: Stream
    arrangement: Arrangement = "counterflow"
    shells: int = 1
    hot_pressure_drop: float = 0.0
    cold_pressure_drop: float = 0.0
    loss: float = 0.0
    loss_fraction: float = 0.0

    @property
    def hot_out_P(self) -> float:
        return self.hot.P - self.hot_pressure_drop * bool(self.hot.mole_flow)

    @property
    def cold_out_P(self) -> float:
        return self.cold.P - self.cold_pressure_drop * bool(self.cold.mole_flow)

    @property
    def both_flow(self) -> bool:
        return bool(self.hot.mole_flow and self.cold.mole_flow)

    def at(self, duty: float) -> Transfer:
        """The exchanger when the cold side gains `duty`."""
        lost = (max(duty, 0.0) + self.loss) / (1 - self.loss_fraction) - max(duty, 0.0) if self.hot.mole_flow else 0.0
        hot_out = self.hot.heated(-duty - lost, P=self.hot_out_P)
        return Transfer(self, duty, lost, hot_out, self.cold.heated(duty, P=self.cold_out_P))

    def duty_for_hot_out(self, T: float) -> float:
        given = self.hot.enthalpy_flow - self.hot.at(T=T, P=self.hot_out_P).enthalpy_flow
        return given * (1 - self.loss_fraction) - self.loss * bool(self.hot.mole_flow)

    def duty_for_cold_out(self, T: float) -> float:
        return self.cold.at(T=T, P=self.cold_out_P).enthalpy_flow - self.cold.enthalpy_flow

    def most_duty(self) -> float:
        """At which one stream would reach the other's inlet temperature."""
        return min(self.duty_for_hot_out(self.cold.T), self.duty_for_cold_out(self.hot.T))

    def where(self, excess: Callable[[Transfer], float], high: float, at_zero: float | None = None) -> Transfer:
        """The duty up to `high` at which a rising `excess` reaches zero, approached from below."""
        best: Transfer | None = None

        def function(duty: float) -> float:
            nonlocal best
            transfer = self.at(duty)
            value = excess(transfer)
            value = 0.0 if abs(value) < 1e-13 else value
            if value <= 0 and (best is None or duty > best.duty):
                best = transfer
            return value

        f_low = function(0.0) if at_zero is None else at_zero
        if high > 0 and f_low < 0 and (f_high := function(high)) > 0:
            brenth(function, 0.0, high, xtol=1e-300, rtol=1e-14, maxiter=500, fa=f_low, fb=f_high)
        return best or self.at(0.0)

    def rated(self, UA: float) -> Transfer:
        """The exchanger with a given UA. If the hot side is the colder one, heat flows back."""
        if not (UA > 0 and self.both_flow):
            return self.at(0.0)
        span = self.hot.T - self.cold.T
        if span < 0:
            mirrored = _MIRRORED.get(self.arrangement, self.arrangement)
            back = Exchange(self.cold, self.hot, mirrored, self.shells, self.cold_pressure_drop, self.hot_pressure_drop)
            return self.at(-back.rated(UA).duty)
        simple = not (self.loss or self.hot_pressure_drop or self.cold_pressure_drop)
        if not simple:  # A boiling stream cools as its pressure falls, which widens the span.
            span = max(span, self.hot.T - self.at(0.0).cold_out.T)
        high = min(UA * span, max(self.most_duty(), 0.0) if simple else self._most_duty_at_outlet_pressures())
        if high <= 0:
            return self.at(0.0)
        return self.where(
            lambda transfer: (transfer.duty - transfer.duty_with(UA)) / high,
            high,
            -UA * span / high if simple else None,
        )

    def _most_duty_at_outlet_pressures(self) -> float:
        coldest = min(self.cold.T, self.cold.at(P=self.cold_out_P).T)
        return min(self.duty_for_hot_out(coldest), self.duty_for_cold_out(self.hot.T))

    def with_effectiveness(self, target: float) -> Transfer:
        span = self.hot.T - self.cold.T
        duty = min(
            self.duty_for_hot_out(self.hot.T - target * span), self.duty_for_cold_out(self.cold.T + target * span)
        )
        return self.at(duty if self.both_flow and span > 0 and target else 0.0)

    def with_approach(self, target: float) -> Transfer:
        high = self.most_duty() if self.both_flow else 0.0
        return self.where(lambda transfer: (target - transfer.min_approach) / 100, high)


_MIRRORED: dict[Arrangement, Arrangement] = {
    "crossflow_hot_mixed": "crossflow_cold_mixed",
    "crossflow_cold_mixed": "crossflow_hot_mixed",
}


@dataclass(frozen=True)
class Transfer:
    """An exchange at one duty."""

    exchange: Exchange
    duty: float
    heat_loss: float
    hot_out: Stream
    cold_out: Stream

    @functools.cached_property
    def stations(self) -> list[Station]:
        """The zones' ends: as in parallel flow for that arrangement, and as in counterflow for all others."""
        hot, cold = _along(self.hot_out, self.exchange.hot), _along(self.exchange.cold, self.cold_out)
        if self.exchange.arrangement == "parallel":
            cold = [(1 - share, T) for share, T in reversed(cold)]
        stations, i, j = [Station(0.0, hot[0][1], cold[0][1])], 1, 1
        while i < len(hot) and j < len(cold):
            share = min(hot[i][0], cold[j][0])
            stations.append(Station(share, _between(hot[i - 1], hot[i], share), _between(cold[j - 1], cold[j], share)))
            i, j = i + (hot[i][0] == share), j + (cold[j][0] == share)
        return stations

    @property
    def pinch(self) -> Station:
        sign = -1 if self.duty < 0 else 1
        return min(self.stations, key=lambda station: sign * (station.hot_T - station.cold_T))

    @property
    def min_approach(self) -> float:
        pinch = self.pinch
        return (pinch.hot_T - pinch.cold_T) * (-1 if self.duty < 0 else 1)

    @functools.cached_property
    def zoned_difference(self) -> float:
        """The duty over the sum of the zones' UA; zero if the streams touch or cross."""
        resistance, (start, hot_T, cold_T) = 0.0, self.stations[0]
        before = hot_T - cold_T
        for share, hot_T, cold_T in self.stations[1:]:
            if not (mean := log_mean(before, hot_T - cold_T)):
                return 0.0
            resistance += (share - start) / mean
            start, before = share, hot_T - cold_T
        return 1 / resistance

    @property
    def _changes(self) -> tuple[float, float]:
        return self.exchange.hot.T - self.hot_out.T, self.cold_out.T - self.exchange.cold.T

    @property
    def effectiveness(self) -> float | None:
        """The larger temperature change over the difference between the inlets."""
        span = self.exchange.hot.T - self.exchange.cold.T
        if not self.duty:
            return 0.0
        return max(change / span for change in self._changes) if span else None

    def _lumped(self) -> tuple[float, float, bool] | None:
        """Counterflow NTU and capacity ratio at mean heat capacities, and whether the hot side is the smaller.

        None where the arrangement makes no difference.
        """
        hot_change, cold_change = self._changes
        ends = log_mean(self.exchange.hot.T - self.cold_out.T, self.hot_out.T - self.exchange.cold.T)
        if self.exchange.arrangement in ("counterflow", "parallel") or min(hot_change, cold_change, ends) <= 0:
            return None
        larger = max(hot_change, cold_change)
        return larger / ends, min(hot_change, cold_change) / larger, hot_change > cold_change

    def duty_with(self, UA: float) -> float:
        """The duty that a UA would pass at these temperatures. It equals `duty` when the exchanger is in balance."""
        in_counterflow, lumped = UA * self.zoned_difference, self._lumped()
        if lumped is None or not (in_counterflow and self.duty):
            return in_counterflow
        ntu, ratio, hot_is_smaller = lumped
        exchange = self.exchange
        reached = effectiveness(
            exchange.arrangement, ntu * in_counterflow / self.duty, ratio, hot_is_smaller, exchange.shells
        )
        return self.duty * reached / (self.effectiveness or 1.0)

    def sized(self) -> tuple[float | None, list[str]]:
        """The UA that this duty needs, or a complaint that no UA will do."""
        exchange = self.exchange
        if not self.duty:
            return 0.0, []
        if self.duty < 0:
            return None, [
                f"its target takes {show(-self.duty, 'heat')} from the cold side to the hot one; "
                "check it against the inlets"
            ]
        if not self.zoned_difference:
            return None, [self._cross()]
        UA, lumped = self.duty / self.zoned_difference, self._lumped()
        if lumped is None:
            return UA, []
        ntu, ratio, hot_is_smaller = lumped
        needed, most = required_ntu(
            exchange.arrangement, self.effectiveness or 0.0, ratio, hot_is_smaller, exchange.shells
        )
        if needed is None:
            wanted, limit = show(self.effectiveness or 0.0, "fraction"), show(most, "fraction")
            return None, [
                f"its target needs an effectiveness of {wanted}, "
                f"and {exchange.arrangement} gives at most {limit} at any size"
            ]
        return UA * needed / ntu, []

    def _cross(self) -> str:
        pinch = self.pinch
        if 0 < pinch.share < 1:
            cold_share = 1 - pinch.share if self.exchange.arrangement == "parallel" else pinch.share
            place = _landmark(
                "cold",
                self.exchange.cold.heated(
                    self.duty * cold_share, P=self.exchange.cold.P - cold_share * self.exchange.cold_pressure_drop
                ),
            )
            place = place or _landmark("hot", self.hot_out.heated((self.duty + self.heat_loss) * pinch.share))
            place = f"inside, {place}, " if place else "inside, "
            place += f"{show(cold_share, 'fraction')} of the way along the cold side"
        else:
            place = f"at the hot side's {'inlet' if pinch.share else 'outlet'}"
        limit = self.exchange.with_approach(0.0).duty
        return (
            f"temperature cross {place}: the approach is {show(self.min_approach, 'temperature_difference')} "
            f"(hot {show(pinch.hot_T, 'temperature')}, cold {show(pinch.cold_T, 'temperature')}). Its target needs "
            f"{show(self.duty, 'heat')}, and an endless exchanger would pass {show(limit, 'heat')}"
        )

    def doubts(self) -> list[str]:
        exchange = self.exchange
        if self.duty < 0:
            temperatures = f"{show(exchange.hot.T, 'temperature')} against {show(exchange.cold.T, 'temperature')}"
            return [f"its hot inlet is the colder one ({temperatures}), so heat flows backwards"]
        lumped = self._lumped()
        if lumped and self.duty and lumped[1] > 0.02:
            straight = max(self._changes) / lumped[0]
            if not math.isclose(self.zoned_difference, straight, rel_tol=0.1):
                return [
                    "a stream changes phase or cp along it, so the correction for "
                    f"{exchange.arrangement} is approximate"
                ]
        return []


def _along(start: Stream, end: Stream) -> list[tuple[float, float]]:
    """(Share of the heat, temperature) corners from one state of a stream to another."""
    corners = start.heating_curve(end)
    total = corners[-1][0]
    if not total:
        return [(0.0, start.T), (1.0, end.T)]
    if start.enthalpy_flow < end.enthalpy_flow:
        return [(heat / total, T) for heat, T in corners]
    return [(1 - heat / total, T) for heat, T in reversed(corners)]


def _between(left: tuple[float, float], right: tuple[float, float], share: float) -> float:
    if share >= right[0]:
        return right[1]
    return left[1] + (right[1] - left[1]) * (share - left[0]) / (right[0] - left[0])


def _landmark(side: str, state: Stream) -> str | None:
    """Whether a stream starts or stops changing phase at this state."""
    nudge = state.mole_flow * 20.0
    below, above = state.heated(-nudge).vapor_fraction, state.heated(nudge).vapor_fraction
    name = "bubble" if below == 0 < above else "dew" if below < 1 == above else None
    return name and f"at the {side} side's {name} point"
