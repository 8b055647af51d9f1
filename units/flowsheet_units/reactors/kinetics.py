"""Arrhenius power laws, and what the reactors that use them share."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, NamedTuple

import numpy as np
from fluids.constants import R

from flowsheet import Stream, parameter
from flowsheet_units.naming import Lookup, name_faults
from flowsheet_units.reactors.base import EXTENTS, REACTOR_RESULTS, Reactor
from flowsheet_units.reactors.reactions import Array, Reaction, reaction_faults, stoichiometry
from flowsheet_units.reactors.settling import two_phase_complaints

KINETIC_RESULTS = REACTOR_RESULTS | EXTENTS | {"residence_time": ("Volume over the feed's volume flow", "s")}
# A reactant of order below one would not slow its reaction in time, so the rate fades below this mole fraction.
_DEPLETED = 1e-10
_MOST_STEPS = 20_000


class RateLaw(Reaction):
    """rate × exp(−E/RT) × Π (concentration / reference) ** order.

    The constant is given as a rate at a stated concentration or pressure, so its unit is the same for any orders.
    """

    one_of = (("rate", "rate_per_catalyst"), ("reference_concentration", "reference_pressure"))

    rate: float | None = parameter(
        "Of the reaction as written, per reactor volume, with each concentration or partial pressure at the reference",
        "mol/(m3 s)",
        default=None,
        minimum=0,
    )
    rate_per_catalyst: float | None = parameter("The same, per mass of catalyst", "mol/(kg s)", default=None, minimum=0)
    reference_concentration: float | None = parameter(
        "The unit of the law's concentrations, such as 1 mol/L", "mol/m3", default=None, above=0
    )
    reference_pressure: float | None = parameter(
        "Or the unit of its partial pressures, such as 1 atm", "pressure", default=None
    )
    orders: dict[str, float] = parameter("Order, by component; those left out have none", minimum=0, maximum=10)
    activation_energy: float = parameter("Activation energy", "J/mol")
    reference_T: float | None = parameter(
        "At which the rate holds; without it, the rate is the pre-exponential factor", "temperature", default=None
    )


class KineticReactor(Reactor):
    """A reactor with a size and rate laws, which may also exchange heat with a coolant."""

    at_most_one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("T", "duty", "coolant_T"),)

    reactions: dict[str, RateLaw] = parameter(
        "Reactions by name. Each takes rate or rate_per_catalyst, and reference_concentration or reference_pressure"
    )
    volume: float | None = parameter("For rates per volume", "m3", default=None, above=0)
    catalyst_mass: float | None = parameter("For rates per mass of catalyst", "mass", default=None, above=0)
    coolant_T: float | None = parameter(
        "Of a coolant or heating medium, the same all over", "temperature", default=None
    )
    UA: float | None = parameter("Between the contents and the coolant", "conductance", default=None, minimum=0)

    def faults(self) -> Iterator[str]:
        if len(self.given("coolant_T", "UA")) == 1:
            yield "coolant_T and UA go together"
        for size, rate in (("volume", "rate"), ("catalyst_mass", "rate_per_catalyst")):
            users = [name for name, law in self.reactions.items() if law.given(rate)]
            if users and not self.given(size):
                yield f"give its {size}, which the {rate} of {users[0]} needs"
            elif not users and self.given(size) and size != "volume":
                yield f"{size} does nothing unless a reaction has a {rate}"

    def substance_faults(self, substance: Lookup) -> Iterator[tuple[str, str]]:
        yield from reaction_faults(self.reactions, substance)
        for name, law in self.reactions.items():
            yield from name_faults(f"reactions.{name}.orders", law.orders, substance)

    def heat_from_coolant(self, T: float) -> float:
        return (self.UA or 0.0) * (self.coolant_T - T) if self.coolant_T else 0.0

    def residence_time(self, feed: Stream) -> float | None:
        return self.volume / feed.volume_flow if self.volume and feed.mole_flow else None

    def phase_complaints(self, contents: Stream) -> list[str]:
        by_pressure = [name for name, law in self.reactions.items() if law.reference_pressure]
        if by_pressure and not contents.vapor_fraction:
            return [f"the rate of {by_pressure[0]} is in partial pressures, but its contents hold no gas"]
        return two_phase_complaints(contents)


class Kinetics:
    """A reactor's rate laws for one feed. Amounts are flows over the feed's flow, in the order of `names`."""

    def __init__(self, reactor: KineticReactor, feed: Stream) -> None:
        reacting, matrix = stoichiometry(reactor.reactions, feed.substance)
        self._feed, self._laws, fractions = feed, list(reactor.reactions.values()), feed.mole_fractions
        self.names = [*reacting, *(name for name in fractions if name not in reacting)]
        self.matrix = np.vstack([matrix, np.zeros((len(self.names) - len(reacting), matrix.shape[1]))])
        self.reactants = [name for name, row in zip(reacting, matrix, strict=True) if row.min() < 0]
        self.fed = np.array([fractions.get(name, 0.0) for name in self.names])
        orders = [{feed.substance(name).name: n for name, n in law.orders.items()} for law in self._laws]
        self.orders = np.array([[column.get(name, 0.0) for column in orders] for name in self.names])
        self._fading = (self.matrix < 0) & (self.orders < 1)
        absent = [{name for name, n in column.items() if n}.difference(self.names) for column in orders]
        self.warnings = [
            f"{label} does not run: its rate needs {min(missing)}, which is neither fed nor formed"
            for label, missing in zip(reactor.reactions, absent, strict=True)
            if missing
        ]
        sizes = [
            (law.rate or 0.0) * (reactor.volume or 0.0)
            + (law.rate_per_catalyst or 0.0) * (reactor.catalyst_mass or 0.0)
            for law in self._laws
        ]
        self._sizes = np.where([bool(missing) for missing in absent], 0.0, sizes) / (feed.mole_flow or 1.0)

    def flows(self, amounts: Array) -> dict[str, float]:
        return dict(zip(self.names, (np.maximum(amounts, 0.0) * self._feed.mole_flow).tolist(), strict=True))

    def extents(self, amounts: Array, contents: Stream) -> Array:
        """Of each reaction, over the feed's flow, if the whole reactor held `contents`, which has these amounts."""
        fractions = amounts / np.maximum(amounts, 0.0).sum()
        T, factors, scales = contents.T, [], []
        for law in self._laws:
            coldness = 1 / T - (1 / law.reference_T if law.reference_T else 0.0)
            factors.append(math.exp(min(-law.activation_energy / R * coldness, 200.0)))
            if law.reference_concentration:
                scales.append(contents.mole_flow / contents.volume_flow / law.reference_concentration)
            else:
                scales.append(contents.P / (contents.vapor_fraction or 1.0) / (law.reference_pressure or 1.0))
        sizes = np.abs(fractions)[:, None]
        terms = (sizes * scales) ** self.orders * np.where(self._fading, sizes / (sizes + _DEPLETED), 1.0)
        # A reactant that an integrator has overdrawn is given back, which keeps the rate smooth through zero.
        overdrawn = ((self.matrix < 0) & (fractions < 0)[:, None]).any(axis=0)
        return np.asarray(self._sizes * factors * terms.prod(axis=0) * np.where(overdrawn, -1.0, 1.0))


class Path(NamedTuple):
    """An integration's points, and its interpolant between each two."""

    positions: list[float]
    states: list[Array]
    pieces: list[Callable[[float], Array]]
    finished: bool


def integrate(slope: Callable[[float, Array], Array], start: Array, end: float, tolerance: float) -> Path:
    """By LSODA, which turns to backward differences where the problem is stiff."""
    from scipy.integrate import LSODA

    solver: Any = LSODA(slope, 0.0, start, end, rtol=tolerance, atol=1e-15)
    positions, states, pieces = [0.0], [start], list[Callable[[float], Array]]()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # A failure shows in the status.
        while solver.status == "running" and len(pieces) < _MOST_STEPS:
            solver.step()
            if solver.status != "failed":
                positions.append(float(solver.t))
                states.append(solver.y.copy())
                pieces.append(solver.dense_output())
    return Path(positions, states, pieces, solver.status == "finished")
