"""A liquid that may be two, in tables as `Equilibrium.linearized` gives them: values, and slopes against ln n and T."""

from __future__ import annotations

import numpy as np

from flowsheet_units.columns.mixture import Array, Package

# Of a liquid that a decanter would return whole, or not at all, this much goes the other way, to have a logarithm.
_LEAK = 1e-12


def linearized(package: Package, T: Array, P: Array, x: Array, may_be_two: bool) -> Array:
    """Where there are two, they count as one with their common fugacities and their whole enthalpy."""
    tables = package.linearized(T, P, x, False)
    shares = map(package.heavy_shares, T.tolist(), P.tolist(), x) if may_be_two else ()
    if heavy := {j: found for j, found in enumerate(shares) if found is not None}:
        two = list(heavy)
        ln_phi, held = _two_liquids(package, T[two], P[two], x[two], np.array([*heavy.values()]))
        tables[two, :, :-1], tables[two, :, -1] = ln_phi, held[..., -1].sum(axis=1)
    return tables


def parted(
    package: Package, T: float, P: float, x: Array, may_be_two: bool, shares: tuple[float, float] | None
) -> Array:
    """Two tables of what a route takes: `shares` of the light and the heavy liquid, and the rest. With none, all."""
    state = np.array([T]), np.array([P]), x[None]
    back = np.clip(shares or (1.0, 1.0), _LEAK, 1 - _LEAK)
    if shares and (heavy := package.heavy_shares(T, P, x)) is not None:
        return np.tensordot([back, 1 - back], _two_liquids(package, *state, heavy[None])[1][0], 1)
    whole = np.zeros((len(x) + 2, len(x) + 1))
    whole[0, :-1], whole[:, -1] = 1.0, linearized(package, *state, may_be_two and not shares)[0, :, -1]
    if shares is None:
        return np.array([whole, whole])
    share = back[int(package.is_heavy(T, P, x))]
    return np.array([share * whole, (1 - share) * whole])


def _two_liquids(package: Package, T: Array, P: Array, x: Array, heavy: Array) -> tuple[Array, Array]:
    """For each state a table of ln phi of both together; and one for the light and one for the heavy liquid.

    Those have the share of each component that is in it, and its heat for a mole of both. The fugacities of the two
    stay equal, which gives the slopes.
    """
    (count, n), one = x.shape, np.eye(x.shape[1])
    shares = np.maximum(np.stack([1 - heavy, heavy], axis=1), 1e-16)
    amounts = (shares * x[:, None]).sum(axis=-1, keepdims=True)
    own = shares * x[:, None] / amounts
    tables = package.linearized(T[:, None], P[:, None], own, False)
    # For each liquid, the slopes of ln of its fugacities against ln of its own moles.
    by_moles = one - own[:, :, None, :] + tables[:, :, 1:-1, :-1].swapaxes(-1, -2)
    system, moves = np.empty((count, 2 * n, 2 * n)), np.zeros((count, 2 * n, n + 1))
    system[:, :n, :n], system[:, :n, n:] = by_moles[:, 0], -by_moles[:, 1]
    system[:, n:, :n], system[:, n:, n:] = one * shares[:, :1], one * shares[:, 1:]
    moves[:, :n, -1], moves[:, n:, :-1] = tables[:, 1, -1, :-1] - tables[:, 0, -1, :-1], one
    # By liquid: for each of ln n and T, how ln of the moles of each component in it moves.
    moved = np.linalg.solve(system, moves).reshape(count, 2, n, n + 1).swapaxes(-1, -2)
    of_whole, of_own = np.column_stack([x, np.zeros(count)]), np.eye(n + 1, n)
    ln_phi, held = np.empty((count, n + 2, n)), np.empty((count, 2, n + 2, n + 1))
    from_each = np.log(shares / amounts) + tables[:, :, 0, :-1]
    ln_phi[:, 0] = np.where(heavy > 0.5, from_each[:, 1], from_each[:, 0])
    ln_phi[:, 1:] = moved[:, 0] @ by_moles[:, 0].swapaxes(-1, -2) - of_own + of_whole[..., None]
    ln_phi[:, -1] += tables[:, 0, -1, :-1]
    held[:, :, 0, :-1], held[:, :, 1:, :-1] = shares, shares[:, :, None] * (moved - of_own)
    held[:, :, :1, -1] = heat = amounts * tables[:, :, :1, -1]
    by_amount = (moved @ own[..., None])[..., 0] - of_whole[:, None]
    held[:, :, 1:, -1] = heat * by_amount + amounts * (moved @ tables[:, :, 1:-1, -1:])[..., 0]
    held[:, :, -1, -1] += amounts[..., 0] * tables[:, :, -1, -1]
    return ln_phi, held
