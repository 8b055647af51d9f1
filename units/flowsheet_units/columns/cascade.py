"""A cascade of equilibrium stages: what joins them, and their equations with a sparse Jacobian.

Stages count from the top, and flows are shares of the total feed. The unknowns of a stage are the logarithms of its
component flows, and its temperature, so that a trace is as accurate as the bulk and no flow can turn negative.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from flowsheet_units.columns import kernels, liquids
from flowsheet_units.columns.kernels import BOTTOM_T, HEAT_SCALE, REFLUX, TOP_T
from flowsheet_units.columns.mixture import Array, Mixture, fractions

DISTILLATE, BOTTOMS = 0, 1


class Outlet(NamedTuple):
    """What leaves an end of the cascade; or a `draw`, whose ratio to the flow that goes on is an unknown."""

    stage: int
    vapor: bool
    draw: bool


class Return(NamedTuple):
    """A draw of liquid that enters another stage: at `T`, or else as it left."""

    stage: int
    to: int
    T: float | None


class Reflux(NamedTuple):
    """What a total condenser does: it cools `below` the bubble point or to `T`, and returns `shares` of two liquids."""

    below: float = 0.0
    T: float | None = None
    shares: tuple[float, float] | None = None

    def leaving_T(self, bubble_T: float) -> float:
        return self.T or bubble_T - self.below


class Profile(NamedTuple):
    """Component flows to the next stage, temperatures, and the logarithm of each draw's ratio.

    Under a decanter, the top stage's liquid is all of the condensate.
    """

    liquid: Array
    vapor: Array
    T: Array
    draws: Array


class Balance(NamedTuple):
    """A profile in the equations. `heats` has each route's as it arrives and as it leaves, the outlets' first."""

    misses: Array
    summary: Array
    heats: Array
    flows: Array
    tables: Array
    sums: Array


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


@dataclass(frozen=True)
class Cascade:
    """`feeds`, their `feed_vapor` and `feed_heat` are by stage. Enthalpies count from `datum`, one per component.

    A total condenser's distillate is a liquid draw, unless it has a decanter. Its vapor is the first bubble, and
    counts in no balance. With `two_liquids`, a stage's liquid is tested for a second one, and goes down with that.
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
    returns: Sequence[Return] = ()
    reflux: Reflux = Reflux()  # noqa: RUF009
    two_liquids: bool = False

    @property
    def draws(self) -> list[Outlet]:
        own = [outlet for outlet in self.outlets if outlet.draw]
        return own + [Outlet(back.stage, False, True) for back in self.returns]

    @property
    def places(self) -> int:
        """How many flows the summary has: those of the outlets, and then of the returns."""
        return len(self.outlets) + len(self.returns)

    def pick(self, entry: int) -> Array:
        """Weights that take one of the summary's last entries."""
        weights = np.zeros(self.places * len(self.datum) - REFLUX)
        weights[entry] = 1.0
        return weights

    def flow(self, *places: int, weights: Array | float = 1.0) -> Array:
        """Weights that add up the component flows at these places."""
        found, count = np.zeros(self.places * len(self.datum) - REFLUX), len(self.datum)
        for place in places:
            found[place * count : (place + 1) * count] = weights
        return found

    def overhead(self) -> Array:
        """Weights for the distillate and the vent."""
        return self.flow(DISTILLATE, *(k for k, outlet in enumerate(self.outlets) if outlet == (0, True, False)))

    def products(self, summary: Array) -> Array:
        return summary[: len(self.outlets) * len(self.datum)].reshape(len(self.outlets), -1)

    def is_of_flows(self, target: Target) -> bool:
        """Whether it concerns total flows or duties, rather than a component or a temperature."""
        return not (np.count_nonzero(self.products(target.top)) == 1 or target.top[[TOP_T, BOTTOM_T]].any())

    @functools.cached_property
    def _routes(self) -> Array:
        """Those of the summary's places, and then those between the stages. Own tables follow those of the stages."""
        stages, draws = len(self.P), iter(range(self.places))
        routes = [
            [outlet.stage + stages * outlet.vapor, -1, k, next(draws) if outlet.draw else -1, -1, 0]
            for k, outlet in enumerate(self.outlets)
        ]
        own = iter(range(2 * stages + 2 * (self.reflux != Reflux()), 3 * stages + self.places))
        for k, back in enumerate(self.returns, len(routes)):
            routes.append([back.stage, back.to, k, next(draws), next(own) if back.T else -1, 1])
        routes += [[j, j + 1, -1, -1, -1, 0] for j in range(stages - 1)]
        routes += [[stages + j, j - 1, -1, -1, -1, 0] for j in range(1, stages)]
        if self.reflux != Reflux():
            routes[self.places][kernels.OWN], routes[DISTILLATE][kernels.OWN] = 2 * stages, 2 * stages + 1
        return np.array(routes, dtype=np.int64)

    @functools.cached_property
    def _fed(self) -> Array:
        return np.column_stack([self.feeds, self.feed_vapor, self.feed_heat, self.efficiency])

    @functools.cached_property
    def binding(self) -> Array:
        """Which stage equations must hold. The energy balances of a condenser and a reboiler only give their duties."""
        kept = np.ones((len(self.P), 2 * len(self.datum) + 1), dtype=bool)
        kept[0, -1] &= not self.condenser
        kept[-1, -1] &= not self.reboiler
        return kept

    @functools.cached_property
    def rows(self) -> Array:
        """In the Jacobian, of each stage equation; -1 for those that do not bind."""
        return np.where(self.binding, np.cumsum(self.binding, dtype=np.int64).reshape(self.binding.shape) - 1, -1)

    def balanced(self, ln_stripping: Array, T: Array, draws: Array) -> Profile:
        """The flows that close every component balance, for given ratios of vapor to liquid, and no decanter."""
        flows = np.empty((2 * len(T), len(self.datum)))
        kernels.balance(self._routes, self.feeds, np.ascontiguousarray(ln_stripping), np.array(draws, float), flows)
        return Profile(flows[: len(T)], flows[len(T) :], T, draws)

    def _tables(self, profile: Profile, x: Array, y: Array) -> Array:
        package, T, P = self.mixture.equilibrium, profile.T, self.P
        tables = [liquids.linearized(package, T, P, x, self.two_liquids), package.linearized(T, P, y, True)]
        if self.reflux != Reflux():
            reflux = self.reflux
            top = liquids.parted(package, reflux.leaving_T(T[0]), P[0], x[0], self.two_liquids, reflux.shares)
            top[:, -1] *= reflux.T is None
            tables.append(top)
        for back in (back for back in self.returns if back.T):
            cooled = liquids.parted(package, back.T or 0.0, P[back.stage], x[back.stage], self.two_liquids, None)[:1]
            cooled[:, -1] = 0.0
            tables.append(cooled)
        return np.concatenate(tables)

    def balance(self, profile: Profile) -> Balance:
        (stages, count), flows = self.feeds.shape, np.concatenate(profile[:2])
        shares = fractions(flows)
        tables = self._tables(profile, shares[:stages], shares[stages:])
        misses, sums = np.empty((stages, 2 * count + 1)), np.empty((stages, 3 * count))
        heats, summary = np.empty((len(self._routes), 2)), np.empty(self.places * count - REFLUX)
        T, draws = np.array(profile.T, float), np.array(profile.draws, float)
        kernels.misses(self._routes, self._fed, flows, T, draws, tables, self.datum, misses, sums, heats, summary)
        return Balance(misses, summary, heats, flows, tables, sums)

    def summary(self, profile: Profile) -> Array:
        return self.balance(profile).summary

    def jacobian(self, profile: Profile, balance: Balance, targets: Sequence[Target]) -> Any:
        """Of the binding equations and then the targets, as a sparse matrix."""
        from scipy.sparse import csc_matrix

        (stages, count), draws = self.feeds.shape, np.array(profile.draws, float)
        gradients = np.array([x.gradient(balance.summary) for x in targets]).reshape(len(targets), len(balance.summary))
        size, room, needed = stages * (2 * count + 1) + len(draws), 0, stages * 3 * (count + 3) ** 2
        while needed > room:
            room, entries = needed, np.empty((3, needed))
            known = balance.flows, draws, balance.tables, self.datum, balance.misses, balance.sums
            needed = kernels.jacobian(self._routes, self._fed, *known, self.rows, gradients, entries)
        rows, columns = entries[1:, :needed].astype(np.int32)
        return csc_matrix((entries[0, :needed], (rows, columns)), shape=(size, size))
