"""A vapor and a liquid of any composition, for the flashes and for units with stages."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike, NDArray

from flowsheet.properties.component import Component
from flowsheet.properties.pure import Pure

Array = NDArray[np.float64]

# The tangent-plane distance, in RT, below which a trial phase is taken to form.
UNSTABLE = -1e-10


class Equilibrium(ABC):
    """K-values and molar enthalpies of one set of components on one package, in SI.

    Mole fractions lie along the last axis, in the order of `names`, and sum to one. `T`, `P` and the leading axes
    broadcast, so one call serves every stage of a column. Enthalpies are on the streams' datum. Nothing freezes.
    """

    # Rounds of substitution that bring a bubble or dew point within reach of Newton's method.
    _substitutions = 1

    def __init__(self, components: tuple[Component, ...]) -> None:
        self._components, self.names = components, tuple(component.name for component in components)
        # The components that may form a liquid of their own, and so are tried as one.
        self._may_separate = np.array([c.phase == "volatile" and c.atoms.keys() != {"C", "H"} for c in components])
        self._pure = Pure(components)

    def ln_K(self, T: ArrayLike, P: ArrayLike, x: Array | None = None, y: Array | None = None) -> Array:
        """ln(y/x) at equilibrium. Without `x` and `y`, an estimate to start from."""
        T, P = np.asarray(T, dtype=float), np.asarray(P, dtype=float)
        if x is None or y is None:
            return self._estimate(T, P)
        return self._ln_phi(T, P, x, vapor=False) - self._ln_phi(T, P, y, vapor=True)

    def liquid_h(self, T: ArrayLike, P: ArrayLike, x: Array) -> Array:
        return self._h(np.asarray(T, dtype=float), np.asarray(P, dtype=float), x, vapor=False)

    def vapor_h(self, T: ArrayLike, P: ArrayLike, y: Array) -> Array:
        return self._h(np.asarray(T, dtype=float), np.asarray(P, dtype=float), y, vapor=True)

    def second_liquid(self, T: float, P: float, x: Array) -> dict[str, float] | None:
        """The mole fractions of a second liquid that would form in this one, by Michelsen's tangent-plane test."""
        present = (x > 1e-12) & (np.abs(self._estimate(np.asarray(T), np.asarray(P))) < 45)
        trials = np.eye(len(x))[present]
        if len(trials) < 2:
            return None
        T_, P_ = np.asarray(T), np.asarray(P)
        plane = np.log(np.maximum(x, 1e-300)) + self._ln_phi(T_, P_, x, vapor=False)
        for _ in range(300):
            amounts = np.exp(np.minimum(plane - self._ln_phi(T_, P_, trials, vapor=False), 600.0))
            trials, before = amounts / amounts.sum(axis=-1, keepdims=True), trials
            if np.abs(trials - before).max() < 1e-9:
                break
        ln_f = np.log(np.maximum(trials, 1e-300)) + self._ln_phi(T_, P_, trials, vapor=False)
        distances = (trials * (ln_f - plane)).sum(axis=-1)
        for k in np.argsort(distances):
            if distances[k] < 1e3 * UNSTABLE and self._is_liquid(T, P, trials[k]):
                return dict(zip(self.names, trials[k].tolist(), strict=True))
        return None

    @abstractmethod
    def _estimate(self, T: Array, P: Array) -> Array: ...

    @abstractmethod
    def _ln_phi(self, T: Array, P: Array, x: Array, vapor: bool) -> Array:
        """Fugacity coefficients. Where the phase asked for cannot exist, those of the other."""

    @abstractmethod
    def _h(self, T: Array, P: Array, x: Array, vapor: bool) -> Array: ...

    @abstractmethod
    def _entropy(self, T: float, P: float, x: Array, vapor: bool) -> float:
        """Without the ideal entropy of mixing."""

    @abstractmethod
    def _volume(self, T: float, P: float, x: Array, vapor: bool) -> float: ...

    def _is_liquid(self, T: float, P: float, x: Array) -> bool:
        """Whether what was asked for as a liquid is one."""
        return True

    def _are_distinct(self, T: float, P: float, x: Array, y: Array) -> bool:
        """Whether these are a liquid and a vapor, rather than one phase twice or two liquids."""
        return True

    def _counts_as_vapor(self, T: float, P: float, z: Array, vapor: bool) -> bool:
        """What to call a single phase that was worked out as a vapor, or as a liquid."""
        return vapor
