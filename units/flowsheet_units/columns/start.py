"""A first profile for a cascade, from its specifications alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from fluids.constants import R as gas_constant

from flowsheet_units.columns.cascade import BOTTOMS, DISTILLATE, Cascade, Profile, Target
from flowsheet_units.columns.kernels import ONE, REFLUX, TOP_T
from flowsheet_units.columns.mixture import Array, fractions

_LEAST_FLOW = 1e-3
_VENT = 2


class Operation(NamedTuple):
    """The flow of each outlet, and the liquid that leaves the top stage."""

    outlets: Array
    reflux: float


class Sketch:
    """A rough column: constant molar overflow, and a Fenske split that sharpens as the reflux rises."""

    def __init__(self, cascade: Cascade, side_flows: Sequence[float]) -> None:
        """`side_flows` are those of the side draws and then of the pump-arounds, in moles."""
        self.cascade, mixture, P = cascade, cascade.mixture, float(cascade.P.mean())
        count = len(side_flows) - len(cascade.returns)
        self.sides, self.pumped = np.array(side_flows[:count]), side_flows[count:]
        self.has_vent = len(cascade.outlets) - count == 3
        self.z = mixture.z + 1e-30
        volatile = self.z * ~(mixture.never_boils | mixture.never_condenses) + 1e-40
        self.gas = float(self.z @ mixture.never_condenses)
        self.T, self.ln_K = mixture.flash(fractions(volatile), P, 0.5, estimate=True)
        # Heats of vaporization by Clausius and Clapeyron, scaled to the package's own for the boiling feed.
        package, K = mixture.equilibrium, np.exp(self.ln_K)
        self.slopes = np.maximum(package.ln_K(self.T + 1, P) - self.ln_K, 3e-3)
        x, y = fractions(volatile / (1 + K)), fractions(volatile * K / (1 + K))
        real = package.vapor_h(self.T, P, y) - package.liquid_h(self.T, P, x) - (y - x) @ cascade.datum
        self.latent = gas_constant * self.T**2 * self.slopes
        self.latent *= np.clip(real / (x @ self.latent), 0.3, 1.2)
        self.mean_latent = float(self.latent @ fractions(volatile))

        fed, vapor = cascade.feeds.sum(axis=-1), cascade.feed_vapor.sum(axis=-1)
        if cascade.condenser or cascade.reboiler:
            # A cold feed condenses vapor, and a hot one boils liquid.
            liquid = cascade.feeds - cascade.feed_vapor
            saturated = sum(
                part.sum(axis=-1) * (h(self.T, P, fractions(part + 1e-40)) - fractions(part + 1e-40) @ cascade.datum)
                for part, h in ((liquid, package.liquid_h), (cascade.feed_vapor, package.vapor_h))
            )
            single = np.minimum(vapor, fed - vapor) < 1e-9 * fed
            boiled = (cascade.feed_heat - saturated) / self.mean_latent
            vapor = vapor + np.where(fed > 0, single * np.clip(boiled, -0.5 * fed, 0.5 * fed), boiled)
        self.gains = np.array([fed - vapor, vapor])
        for outlet, flow in zip(cascade.outlets[len(cascade.outlets) - count :], self.sides, strict=True):
            self.gains[int(outlet.vapor), outlet.stage] -= flow
        for back, flow in zip(cascade.returns, self.pumped, strict=True):
            self.gains[0, [back.stage, back.to]] += -flow, flow

    def _boiling_T(self, amounts: Array, stage: int, dew: bool) -> Array:
        """A dew or bubble point by Clausius and Clapeyron, from the volatilities at one temperature."""
        mixture, sign = self.cascade.mixture, -1 if dew else 1
        volatile = ~(mixture.never_boils | mixture.never_condenses)
        terms = fractions(amounts * (volatile | dew) + 1e-200) * volatile * np.exp(sign * self.ln_K)
        ln_K = sign * np.log(terms.sum(axis=-1)) + np.log(self.cascade.P.mean() / self.cascade.P[stage])
        return np.asarray(1 / np.clip(1 / self.T + gas_constant * ln_K / self.mean_latent, 0.4 / self.T, 3 / self.T))

    def _summaries(self, cut: Array, reflux_ratio: Array) -> Array:
        """Rough summaries for an array of cut points, in ln K, and reflux ratios."""
        cascade, rest = self.cascade, self.z * (1 - self.sides.sum())
        sharpness = 1 + 0.7 * (cascade.efficiency.sum() - 1) * reflux_ratio / (reflux_ratio + 2)
        split = np.clip(sharpness[..., None] * (np.clip(self.ln_K, -12, 12) - cut[..., None]), -60, 60)
        top, bottom = rest / (1 + np.exp(-split)), rest / (1 + np.exp(split))
        D = top.sum(axis=-1)
        reflux = reflux_ratio * D
        boilup = np.maximum(reflux + D - self.gains[1].sum(), 1e-9)
        condensable = top * ~cascade.mixture.never_condenses + 1e-40
        liquid_top = cascade.outlets[DISTILLATE].draw
        condensed = reflux + liquid_top * condensable.sum(axis=-1)
        duties = -condensed * (fractions(condensable) @ self.latent), boilup * (fractions(bottom) @ self.latent)
        products = [0.99 * condensable, bottom, top - 0.99 * condensable] if self.has_vent else [top, bottom]
        products += [np.broadcast_to(self.z * flow, top.shape) for flow in (*self.sides, *self.pumped)]
        one = np.ones_like(D)
        top_T, bottom_T = self._boiling_T(top, 0, dew=not liquid_top), self._boiling_T(bottom, -1, dew=False)
        ends = [reflux, reflux, duties[0], top_T, boilup, duties[1], bottom_T, one]
        return np.concatenate([*products, np.stack(ends, axis=-1)], axis=-1)

    def operation(self, targets: Sequence[Target]) -> Operation:
        """What comes nearest to the targets, on ever finer grids. What they leave open is kept moderate."""
        cascade, volatility = self.cascade, np.clip(self.ln_K, -12, 12)[self.cascade.mixture.present]
        cuts, ratios = np.linspace(volatility.min() - 2, volatility.max() + 2, 121), np.linspace(-4, 14, 37)
        for _ in range(4):
            cut, ln_ratio = np.meshgrid(cuts, ratios)
            summaries = self._summaries(cut, np.exp(ln_ratio))
            D, reflux = summaries @ cascade.overhead(), summaries[..., REFLUX]
            cost = 0.3 * (ln_ratio - np.log(2.0)) ** 2 + 1e-3 * np.log(D * (1 - D) + 1e-30) ** 2
            for target in targets:
                if self.has_vent and target.top[TOP_T]:
                    continue  # That sets only the vent.
                # The sketch knows flows and duties far better than it knows compositions.
                is_of_component = target.top[:REFLUX].any() and not cascade.is_of_flows(target)
                cost = cost + ((1 if is_of_component else 400) * target.miss(summaries)) ** 2
            boilup = reflux + D - self.gains[1].sum()
            cost += (100 * np.minimum(boilup - 0.05 * D, 0) if cascade.reboiler else 300 * boilup) ** 2
            if not cascade.condenser:
                cost += (300 * (reflux - self.gains[0, 0])) ** 2
            best = np.unravel_index(np.nanargmin(cost), cost.shape)
            cuts = cut[best] + (cuts[1] - cuts[0]) * np.linspace(-4, 4, 25)
            ratios = ln_ratio[best] + (ratios[1] - ratios[0]) * np.linspace(-2, 2, 21)
        products = cascade.products(summaries[best])
        flows = products.sum(axis=-1)
        for T in (target.value for target in targets if self.has_vent and target.top[TOP_T]):
            share = self._vented(fractions(products[DISTILLATE] + products[_VENT]), T)
            flows[[DISTILLATE, _VENT]] = D[best] * (1 - share), D[best] * share
        return Operation(flows, float(reflux[best]))

    def _vented(self, z: Array, T: float) -> float:
        """The share of the overhead that stays vapor at the condenser's temperature, by Rachford and Rice."""
        K = np.exp(self.cascade.mixture.equilibrium.ln_K(T, self.cascade.P[0]))
        low, high = 1e-9, 0.99
        for _ in range(20):
            share = float(np.sqrt(low * high))
            low, high = (share, high) if z @ ((K - 1) / (1 + share * (K - 1))) > 0 else (low, share)
        return share

    def variations(self, operation: Operation) -> Iterator[Operation]:
        """The operation; then with ample reflux, so that no stage runs dry; then with more and with less distillate."""
        yield operation
        ample = operation._replace(reflux=1.5 * operation.reflux + 0.5) if self.cascade.condenser else operation
        if self.cascade.condenser:
            yield ample
        for giver, taker in ((BOTTOMS, DISTILLATE), (DISTILLATE, BOTTOMS)) if self.cascade.reboiler else ():
            flows = operation.outlets.copy()
            moved = 0.5 * (flows[giver] - self.gas * (giver == DISTILLATE and not self.has_vent))
            flows[giver], flows[taker] = flows[giver] - moved, flows[taker] + moved
            yield ample._replace(outlets=flows)

    def overflow(self, operation: Operation) -> tuple[Array, Array, Array]:
        """The liquid and the vapor that go on from each stage, and the logarithm of each draw's ratio."""
        cascade, flows = self.cascade, operation.outlets
        overhead = flows[DISTILLATE] + (flows[_VENT] if self.has_vent else 0.0)
        L = operation.reflux + np.cumsum(self.gains[0]) - self.gains[0, 0]
        V = operation.reflux + overhead - self.gains[0, 0] - np.cumsum(self.gains[1]) + self.gains[1]
        L, V = np.maximum(L, _LEAST_FLOW), np.maximum(V, _LEAST_FLOW)
        L[-1], V[0] = flows[BOTTOMS], L[0] if cascade.total else flows[_VENT if self.has_vent else DISTILLATE]
        drawn = [*(flow for outlet, flow in zip(cascade.outlets, flows, strict=True) if outlet.draw), *self.pumped]
        draws = np.log([f / (V if o.vapor else L)[o.stage] for o, f in zip(cascade.draws, drawn, strict=True)])
        return L, V, draws

    def profile(self, operation: Operation) -> Profile:
        """Bubble-point sweeps at constant molar overflow, each corrected to the split by the theta method."""
        cascade, flows, package = self.cascade, operation.outlets, self.cascade.mixture.equilibrium
        L, V, draws = self.overflow(operation)
        is_absorber = not (cascade.condenser or cascade.reboiler) and self.gas + self.z @ (self.ln_K > 3) > 0.05
        sweeps = 0 if is_absorber else 40
        T = np.full(len(L), self.T if sweeps else cascade.mixture.feed.T)
        ln_K, ln_ratio = package.ln_K(T, cascade.P), np.log(V / L)[:, None]
        for sweep in range(sweeps):
            profile = cascade.balanced(ln_K + ln_ratio, T, draws)
            x = fractions(profile.liquid * self._theta(profile, flows[BOTTOMS]))
            for _ in range(2):
                y = np.exp(np.clip(ln_K, -100, 100)) * x
                step = np.clip(
                    -np.log(y.sum(axis=-1)) / np.maximum(fractions(y) @ self.slopes * (self.T / T) ** 2, 3e-3), -20, 20
                )
                T = np.clip(T + 0.7 * step, 0.5 * self.T, 2 * self.T)
                ln_K = package.ln_K(T, cascade.P)
                if sweep >= 3:
                    real = cascade.mixture.equilibrium.ln_K(T, cascade.P, x, fractions(y))
                    # An equation of state gives K = 1 where it has only one phase.
                    ln_K = np.where(np.abs(real).max(axis=-1, keepdims=True) < 1e-3, ln_K, real)
            if sweep >= 6 and np.abs(step).max() < 0.1:
                break
        profile = cascade.balanced(ln_K + ln_ratio, T, draws)
        if not sweeps:
            return profile
        # Shift every stripping factor alike until the split is the operation's, which Newton's method is slow to do.
        low, high = -1.0, 1.0
        for _ in range(12):
            shift = (low + high) / 2
            profile = cascade.balanced(ln_K + ln_ratio + shift, T, draws)
            low, high = (shift, high) if profile.liquid[-1].sum() > flows[BOTTOMS] else (low, shift)
        if np.abs(np.log(profile.liquid.sum(axis=-1) / L)).max() < 1:
            return profile
        # A component is trapped between stages that are too hot and too cold. Sane flows matter more than balances.
        return Profile(x * L[:, None], fractions(np.exp(np.clip(ln_K, -100, 100)) * x) * V[:, None], T, draws)

    def _theta(self, profile: Profile, bottoms: float) -> Array:
        """Factors on each component's flows that bring the bottoms to its flow."""
        down = np.minimum(profile.liquid[-1] / self.z, 1.0)
        top = profile.liquid[0] * np.exp(profile.draws[0]) if self.cascade.outlets[DISTILLATE].draw else 0.0
        up = np.maximum((top + profile.vapor[0] * (not self.cascade.total)) / self.z, 1e-200)
        sides = np.maximum(1 - down - up, 0.0) * bool(len(self.sides))
        low, high = -30.0, 30.0
        for _ in range(20):
            theta = np.exp(middle := (low + high) / 2)
            factors = 1 / (up + sides + theta * down)
            low, high = (low, middle) if (theta * down * factors) @ self.z > bottoms else (middle, high)
        return np.asarray(np.where(self.cascade.mixture.present, factors, 1.0))

    def plain_targets(self, operation: Operation) -> list[Target]:
        """The operation as targets that almost any column can meet: reflux, and the flows of its products."""
        cascade, one = self.cascade, self.cascade.pick(ONE)
        flows, targets = operation.outlets, []
        if cascade.condenser:
            targets.append(Target(cascade.pick(REFLUX), one, operation.reflux))
        if cascade.reboiler:
            targets.append(Target(cascade.flow(DISTILLATE), cascade.flow(BOTTOMS), flows[DISTILLATE] / flows[BOTTOMS]))
        if self.has_vent:
            targets.append(Target(cascade.flow(_VENT), one, flows[_VENT]))
        return targets
