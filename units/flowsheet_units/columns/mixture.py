"""What a column separates: its feed as arrays, and the way back to streams."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from flowsheet import Equilibrium, FlowsheetError, Stream
from flowsheet_units.columns.volatilities import Volatilities

Array = NDArray[Any]
Package = Equilibrium | Volatilities


class ColumnFault(Exception):
    """What a column cannot do. It becomes a complaint."""


def fractions(amounts: Array) -> Array:
    return np.asarray(amounts / amounts.sum(axis=-1, keepdims=True))


class Mixture:
    """All that enters a column. Arrays of components are in the order of `names`."""

    def __init__(self, feed: Stream) -> None:
        self.feed = feed
        self.equilibrium: Package = feed.equilibrium()
        self.names = self.equilibrium.names
        self.z = self.array(feed.mole_fractions)
        self.present = self.z > 0
        ratios = np.divide(self.array(feed.mass_fractions), self.z, out=np.ones(len(self.z)), where=self.present)
        self.molar_masses = ratios * feed.molar_mass
        # No vapor pressure comes near these at 1000 K, so they mark what the package keeps in one phase.
        hot = self.equilibrium.ln_K(1000.0, 1e5)
        self.never_condenses, self.never_boils = hot > 40, hot < -40

    def take_volatilities(self, given: dict[str, float]) -> None:
        """In place of the package."""
        volatilities = np.where(self.present, np.nan, 1.0)
        for name, value in given.items():
            volatilities[self.index(name)] = value
        if missing := [name for name, value in zip(self.names, volatilities, strict=True) if np.isnan(value)]:
            raise ColumnFault(f"give the volatilities of all that is in its feed; it lacks {', '.join(missing)}")
        if (self.present & (self.never_boils | self.never_condenses)).any():
            raise ColumnFault("with volatilities, all that is in its feed must both boil and condense on this package")
        self.equilibrium = Volatilities(self.names, volatilities, self.z)

    @property
    def may_separate(self) -> bool:
        """Hydrocarbons and gases are not looked at for a second liquid while the plant is being solved."""
        atoms = (self.feed.substance(name).atoms for name, z in zip(self.names, self.z, strict=True) if z)
        return any(len(x) > 1 and x.keys() != {"C", "H"} for x in atoms)

    def array(self, by_name: dict[str, float]) -> Array:
        return np.array([by_name.get(name, 0.0) for name in self.names])

    def index(self, name: str) -> int:
        """Of a component, by any name that the plant accepts for it."""
        try:
            own = name if name in self.names else next(iter(self.feed.with_flows({name: 1.0}).mole_fractions))
        except FlowsheetError:
            own = name
        if own not in self.names:
            raise ColumnFault(f"'{name}' is not in its feed, which has {', '.join(self.names)}")
        return self.names.index(own)

    def present_index(self, name: str) -> int:
        if not self.present[index := self.index(name)]:
            raise ColumnFault(f"its feed has no {name}")
        return index

    def check_condensable(self, advice: str) -> None:
        if gases := [name for name, gas in zip(self.names, self.never_condenses & self.present, strict=True) if gas]:
            raise ColumnFault(f"a total condenser cannot condense {', '.join(gases)}; {advice}")

    def stream(self, flows: Array, vapor: bool, P: float, h: float | None = None, T: float | None = None) -> Stream:
        """A product from mol/s and J/mol near `T`, or at the feed's T. It lacks what cannot be in its phase."""
        absent = self.never_boils if vapor else self.never_condenses
        kept = {n: float(f) for n, f, out in zip(self.names, flows * self.present, absent, strict=True) if not out}
        kept = kept or dict.fromkeys(self.names, 0.0)
        return self.feed.with_flows(kept, P=P, T=T, enthalpy_flow=None if h is None else h * sum(kept.values()))

    def flash(self, z: Array, P: float, vapor_fraction: float, estimate: bool = False) -> tuple[float, Array]:
        """The temperature and ln K at a vapor fraction: by bisection on the package's estimate, then on the package."""

        def excess(ln_K: Array) -> Array:
            K = np.exp(np.clip(ln_K, -100, 100))
            x = z / (1 - vapor_fraction + vapor_fraction * K)
            return np.asarray(np.log((K * x).sum(axis=-1) / x.sum(axis=-1)))

        low, high = 20.0, 1500.0
        for _ in range(14):
            T = (low + high) / 2
            ln_K = self.equilibrium.ln_K(T, P)
            low, high = (low, T) if excess(ln_K) > 0 else (T, high)
        for _ in range(0 if estimate else 200):
            K, before = np.exp(np.clip(ln_K, -100, 100)), ln_K
            x = fractions(z / (1 - vapor_fraction + vapor_fraction * K))
            ln_K, warmer = (self.equilibrium.ln_K(at, P, x, fractions(K * x)) for at in (T, T + 1e-3))
            step = float(np.clip(-excess(ln_K) * 1e-3 / max(float(excess(warmer) - excess(ln_K)), 1e-9), -5, 5))
            T, ln_K = max(T + step, 20.0), ln_K + (warmer - ln_K) * step / 1e-3
            if abs(step) < 1e-10 and np.abs(ln_K - before).max() < 1e-11:
                break
        return T, ln_K
