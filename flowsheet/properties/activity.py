"""Activity coefficients, over many temperatures and compositions at once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flowsheet.properties.equilibrium import Array
from flowsheet.properties.solutions import Activity


def nrtl(a: Array, b: Array, alpha: Array) -> Activity:
    """With tau = a + b/T."""

    def ln_gamma(T: NDArray[Any], x: Array) -> NDArray[Any]:
        tau = a + b / T[..., None, None]
        G = np.exp(-alpha * tau)
        around = (x[..., None] * G).sum(axis=-2)
        mean = (x[..., None] * G * tau).sum(axis=-2) / around
        return np.asarray(mean + (G * (tau - mean[..., None, :]) * (x / around)[..., None, :]).sum(axis=-1))

    return ln_gamma


def unifac(counts: Array, volumes: Array, areas: Array, energies: Array) -> Activity:
    """The original form. `counts` is by component and subgroup, and `energies`, in kelvin, between subgroups."""
    r, q, surfaces = counts @ volumes, counts @ areas, counts * areas

    def of_groups(shares: NDArray[Any], psi: NDArray[Any]) -> NDArray[Any]:
        around = (shares[..., None] * psi).sum(axis=-2)
        return np.asarray(1 - np.log(around) - (psi * (shares / around)[..., None, :]).sum(axis=-1))

    def ln_gamma(T: NDArray[Any], x: Array) -> NDArray[Any]:
        psi, area = np.exp(-energies / T[..., None, None]), (x @ q)[..., None]
        V, F = r / (x @ r)[..., None], q / area
        combinatorial = 1 - V + np.log(V) - 5 * q * (1 - V / F + np.log(V / F))
        mixed, pure = of_groups(x @ surfaces / area, psi), of_groups(surfaces / q[:, None], psi[..., None, :, :])
        return np.asarray(combinatorial + (surfaces * (mixed[..., None, :] - pure)).sum(axis=-1))

    return ln_gamma


def matrix(values: Mapping[tuple[Any, Any], float], keys: Sequence[Any]) -> Array:
    """With zero for the pairs that are left out."""
    return np.array([[values.get((i, j), 0.0) for j in keys] for i in keys]).reshape(len(keys), len(keys))
