"""The equations of a cascade of equilibrium stages, and their sparse Jacobian.

Stages count from the top, and flows are shares of the total feed. The unknowns of a stage are the logarithms of its
component flows, and its temperature, so that a trace is as accurate as the bulk and no flow can turn negative.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from flowsheet_units.columns.mixture import Array, Mixture, fractions

# A cascade's summary holds each outlet's component flows and then these, which count from its end.
REFLUX, TOP_VAPOR, CONDENSER_DUTY, TOP_T, BOILUP, REBOILER_DUTY, BOTTOM_T, ONE = range(-8, 0)
DISTILLATE, BOTTOMS = 0, 1
# J/mol. A typical heat of vaporization, which gives energy balances the size of the other equations.
HEAT_SCALE = 3e4
# Fed to every stage, so that every flow has a logarithm.
_TRACE = 1e-60
_STEP, _COMPLEX_STEP = 1e-7, 1e-30


class Outlet(NamedTuple):
    """What leaves an end of the cascade; or a `draw`, whose ratio to the flow that goes on is an unknown."""

    stage: int
    vapor: bool
    draw: bool


class Profile(NamedTuple):
    """Component flows to the next stage, temperatures, and the logarithm of each draw's ratio."""

    liquid: Array
    vapor: Array
    T: Array
    draws: Array


class Target(NamedTuple):
    """A specification: the ratio of two weighted sums over the summary has this value."""

    top: Array
    bottom: Array
    value: float
    is_duty: bool = False

    def reached(self, summary: Array) -> Array:
        return np.asarray(summary @ self.top / (summary @ self.bottom))

    def miss(self, summary: Array) -> Array:
        if self.is_duty:
            return np.asarray((self.reached(summary) - self.value) / (abs(self.value) + 0.1 * HEAT_SCALE))
        return np.asarray(np.log(self.reached(summary) / self.value))

    def gradient(self, summary: Array) -> Array:
        if self.is_duty:
            return self.top / (abs(self.value) + 0.1 * HEAT_SCALE)
        return np.asarray(self.top / (summary @ self.top) - self.bottom / (summary @ self.bottom))


def _down_and_up(liquid: list[float], stripping: list[float], lost: list[float]) -> list[float]:
    """One component's liquid flows from its feeds: the Thomas algorithm, with no subtraction to lose a trace in."""
    for j in range(1, len(liquid)):
        pivot = 1 + lost[j - 1]
        lost[j] += stripping[j] * lost[j - 1] / pivot
        liquid[j] += liquid[j - 1] / pivot
    liquid[-1] /= 1 + lost[-1]
    for j in range(len(liquid) - 2, -1, -1):
        liquid[j] = (liquid[j] + stripping[j + 1] * liquid[j + 1]) / (1 + lost[j])
    return liquid


@dataclass(frozen=True)
class Cascade:
    """`feeds`, their `feed_vapor` and `feed_heat` are by stage. Enthalpies count from `datum`, one per component.

    A total condenser's distillate is a liquid draw. Its vapor is the first bubble, and counts in no balance.
    """

    mixture: Mixture
    P: Array
    feeds: Array
    feed_vapor: Array
    feed_heat: Array
    datum: Array
    efficiency: Array
    outlets: Sequence[Outlet]
    condenser: bool
    total: bool
    reboiler: bool

    @property
    def draws(self) -> list[Outlet]:
        return [outlet for outlet in self.outlets if outlet.draw]

    def pick(self, entry: int) -> Array:
        """Weights that take one of the summary's last entries."""
        weights = np.zeros(len(self.outlets) * len(self.datum) - REFLUX)
        weights[entry] = 1.0
        return weights

    def flow(self, *outlets: int, weights: Array | float = 1.0) -> Array:
        """Weights that add up the component flows of outlets."""
        table = np.zeros((len(self.outlets), len(self.datum)))
        table[list(outlets)] = weights
        return np.concatenate([table.ravel(), np.zeros(-REFLUX)])

    def overhead(self) -> Array:
        """Weights for the distillate and the vent."""
        return self.flow(DISTILLATE, *(k for k, outlet in enumerate(self.outlets) if outlet == (0, True, False)))

    def products(self, summary: Array) -> Array:
        return summary[:REFLUX].reshape(len(self.outlets), -1)

    def is_of_flows(self, target: Target) -> bool:
        """Whether it concerns total flows or duties, rather than a component or a temperature."""
        return not (np.count_nonzero(self.products(target.top)) == 1 or target.top[[TOP_T, BOTTOM_T]].any())

    def _leaving(self, draws: Array) -> Array:
        """All the liquid, and all the vapor, that leaves each stage, over that which goes on."""
        shares = np.ones((2, *draws.shape[:-1], len(self.P)), dtype=draws.dtype)
        shares[1, ..., 0] = not self.total
        for k, draw in enumerate(self.draws):
            shares[int(draw.vapor), ..., draw.stage] += np.exp(draws[..., k])
        return shares

    def balanced(self, ln_stripping: Array, T: Array, draws: Array) -> Profile:
        """The flows that close every component balance, for given ratios of vapor to liquid."""
        stripping, (liquid_out, vapor_out) = np.exp(ln_stripping.clip(-150, 150)), self._leaving(draws)
        vapor_out[1:] -= 1
        lost = (liquid_out - 1)[:, None] + vapor_out[:, None] * stripping
        by_component = zip(*(table.T.tolist() for table in (self.feeds + _TRACE, stripping, lost)), strict=True)
        liquid = np.array([_down_and_up(*columns) for columns in by_component]).T
        return Profile(liquid, stripping * liquid, T, draws)

    def properties(self, T: Array, x: Array, y: Array) -> Array:
        """For each stage, every ln K and then the liquid's and the vapor's enthalpy."""
        package, table = self.mixture.equilibrium, np.empty((*x.shape[:-1], x.shape[-1] + 2))
        table[..., :-2] = package.ln_K(T, self.P, x, y).clip(-100, 100)
        table[..., -2] = package.liquid_h(T, self.P, x) - x @ self.datum
        table[..., -1] = package.vapor_h(T, self.P, y) - y @ self.datum
        return table

    def properties_of(self, profile: Profile) -> Array:
        return self.properties(profile.T, fractions(profile.liquid), fractions(profile.vapor))

    def equations(self, profile: Profile, properties: Array) -> tuple[Array, Array]:
        """Each stage's component balances, equilibria and energy balance; and the summary. A leading axis is kept."""
        liquid, vapor, T, draws = profile
        L, V, (liquid_out, vapor_out) = liquid.sum(axis=-1), vapor.sum(axis=-1), self._leaving(draws)
        entering = np.full_like(liquid, self.feeds + _TRACE)
        entering[..., 1:, :] += liquid[..., :-1, :]
        entering[..., :-1, :] += vapor[..., 1:, :]
        balances = entering / (liquid * liquid_out[..., None] + vapor * vapor_out[..., None]) - 1

        y = np.exp(properties[..., :-2]) * liquid / L[..., None]
        if (self.efficiency < 1).any():
            rising = np.full_like(liquid, self.feed_vapor)
            rising[..., :-1, :] += vapor[..., 1:, :]
            y = self.efficiency[:, None] * y + (1 - self.efficiency[:, None]) * fractions(rising + 1e-200)
        equilibria = np.log(y * V[..., None] / vapor)

        liquid_heat, vapor_heat = L * properties[..., -2], V * properties[..., -1]
        duty = liquid_heat * liquid_out + vapor_heat * vapor_out - self.feed_heat
        duty[..., 1:] -= liquid_heat[..., :-1]
        duty[..., :-1] -= vapor_heat[..., 1:]
        energy = duty / (HEAT_SCALE * entering.sum(axis=-1))

        ratios = (np.exp(draws[..., k, None]) for k in range(draws.shape[-1]))
        products = [
            (vapor if is_vapor else liquid)[..., stage, :] * (next(ratios) if draw else 1.0)
            for stage, is_vapor, draw in self.outlets
        ]
        ends = [L[..., 0], V[..., 0], duty[..., 0], T[..., 0], V[..., -1], duty[..., -1], T[..., -1]]
        summary = np.concatenate([*products, np.array([*ends, np.ones_like(ends[0])]).T], axis=-1)
        return np.concatenate([balances, equilibria, energy[..., None]], axis=-1), summary

    def summary(self, profile: Profile) -> Array:
        return self.equations(profile, self.properties_of(profile))[1]

    def binding(self) -> Array:
        """Which stage equations must hold. The energy balances of a condenser and a reboiler only give their duties."""
        kept = np.ones((len(self.P), 2 * len(self.datum) + 1), dtype=bool)
        kept[0, -1] &= not self.condenser
        kept[-1, -1] &= not self.reboiler
        return kept

    def _property_slopes(self, profile: Profile, properties: Array) -> Array:
        """By unknown, stage and property."""
        count, T = len(self.datum), profile.T
        nudges = (1 + _STEP * np.eye(2 * count))[:, None, :]
        x, y = fractions(profile.liquid * nudges[..., :count]), fractions(profile.vapor * nudges[..., count:])
        warmer = self.properties(T + 100 * _STEP, x[-1], y[0])
        changes: Array = np.concatenate([self.properties(T, x, y) - properties, (warmer - properties)[None] / 100])
        return changes / _STEP

    def jacobian(self, profile: Profile, properties: Array, summary: Array, targets: Sequence[Target]) -> Any:
        """Of the binding equations and then the targets, as a sparse matrix.

        An equation sees three stages, so one complex step moves the same unknown on every third stage. The package is
        differenced once, stage by stage, and enters as a straight line.
        """
        from scipy.sparse import csc_matrix

        (stages, count), draws = profile.liquid.shape, len(profile.draws)
        width, stage = 2 * count + 1, np.arange(stages)
        seeds = np.zeros((3 * width + draws, stages, width))
        seeds[(stage % 3 * width)[:, None] + np.arange(width), stage[:, None], np.arange(width)] = 1.0
        step = 1j * _COMPLEX_STEP
        moved = Profile(
            profile.liquid * (1 + step * seeds[..., :count]),
            profile.vapor * (1 + step * seeds[..., count:-1]),
            profile.T + step * seeds[..., -1],
            profile.draws + step * np.eye(len(seeds))[:, 3 * width :],
        )
        slopes = (seeds.transpose(1, 0, 2) @ self._property_slopes(profile, properties).transpose(1, 0, 2)).swapaxes(
            0, 1
        )
        of_stages, of_summary = (
            part.imag / _COMPLEX_STEP for part in self.equations(moved, properties + step * slopes)
        )

        def unknown(seed: Array, seen_from: Array) -> Array:
            neighbor = seen_from + (seed // width - seen_from + 1) % 3 - 1
            return np.asarray(np.where(seed < 3 * width, neighbor * width + seed % width, seed + (stages - 3) * width))

        binding = self.binding()
        of_stages, size = of_stages[:, binding], stages * width + draws
        seed, row = np.nonzero(of_stages)
        entries = [(of_stages[seed, row], row, unknown(seed, np.nonzero(binding)[0][row]))]
        places = np.array([outlet.stage for outlet in self.outlets for _ in range(count)] + [0] * 4 + [stages - 1] * 4)
        for k, target in enumerate(targets, int(binding.sum())):
            terms = of_summary * target.gradient(summary)
            seed, entry = np.nonzero(terms)
            entries.append((terms[seed, entry], np.full(len(seed), k), unknown(seed, places[entry])))
        values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
        return csc_matrix((values, (rows, columns)), shape=(size, size))
