"""The least Gibbs energy of one ideal phase, under linear conservation laws.

Newton's method on the logarithms of the amounts, with a potential for each law. The laws are rewritten around the most
abundant independent species, so that a balance among traces is not lost in the rounding of the large amounts.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowsheet_units.reactors.reactions import Array

# Shares of the whole. A trace may move freely in one step, but rise only to _TRACE_CEILING.
_TRACE, _TRACE_CEILING, _NOTHING, _FLOOR = (math.log(share) for share in (1e-8, 1e-4, 1e-30, 1e-150))
_MOST_STEPS = 500


class Minimum(NamedTuple):
    """Amounts in the unit of the feed. They are the feed's own if the search failed."""

    amounts: Array
    converged: bool


class Minimizer:
    """`laws` has a row for each conserved quantity and a column for each species. `diluent` takes no part.

    Each call starts from the answer before it.
    """

    def __init__(self, laws: Array, feed: Array, diluent: float) -> None:
        self._possible = _possible(laws, feed)
        self._scale = float(feed.sum()) + diluent or 1.0
        self._laws, self._feed = laws[:, self._possible], feed[self._possible] / self._scale
        self._diluent = diluent / self._scale
        self._logs: Array | None = None

    def __call__(self, potentials: Array) -> Minimum:
        """`potentials` are those of the pure species at the pressure of the mixture, over RT."""
        amounts = np.zeros(len(potentials))
        if not self._feed.any():
            return Minimum(amounts, True)
        even = np.full(len(self._feed), math.log(self._feed.sum() / len(self._feed)))
        for start in (even,) if self._logs is None else (self._logs, even):
            if (logs := self._newton(start, potentials[self._possible])) is not None:
                self._logs = logs
                amounts[self._possible] = np.where(logs > _NOTHING, np.exp(logs), 0.0) * self._scale
                return Minimum(amounts, True)
        amounts[self._possible] = self._feed * self._scale
        return Minimum(amounts, False)

    def _rewritten(self, logs: Array) -> tuple[list[int], Array, Array]:
        """The basis species, every species in terms of them, and the feed in terms of them."""
        basis, rest = [], self._laws.copy()
        for index in np.argsort(-logs).tolist():
            if (size := float(np.linalg.norm(rest[:, index]))) > 1e-9:
                direction = rest[:, index] / size
                rest -= np.outer(direction, direction @ rest)
                basis.append(index)
        laws = np.asarray(np.linalg.lstsq(self._laws[:, basis], self._laws, rcond=None)[0], dtype=np.float64)
        laws[np.abs(laws) < 1e-9] = 0.0
        totals = laws @ self._feed
        totals[np.abs(totals) < 1e-13 * (np.abs(laws) @ self._feed)] = 0.0  # A stoichiometric feed, but for rounding.
        return basis, laws, totals

    def _newton(self, logs: Array, pure: Array) -> Array | None:
        log_total = math.log(np.exp(logs).sum() + self._diluent)
        basis, laws, totals = self._rewritten(logs)
        for _ in range(_MOST_STEPS):
            if ((laws != 0) & (logs > logs[basis, None] + 2)).any():
                basis, laws, totals = self._rewritten(logs)
            amounts, total, log_shares = np.exp(logs), math.exp(log_total), logs - log_total
            potentials = pure + log_shares
            affinities = potentials - potentials[basis] @ laws
            affinities[basis] = 0.0
            rows = np.vstack([laws, np.ones(len(logs))])
            matrix = (rows * amounts) @ rows.T
            sizes = np.sqrt(matrix.diagonal())
            matrix[-1, -1] -= total
            misses = np.append(totals, total - self._diluent) + rows @ (amounts * (affinities - 1))
            try:
                solution = np.linalg.solve(matrix / np.outer(sizes, sizes), misses / sizes) / sizes
            except np.linalg.LinAlgError:
                return None
            steps = solution @ rows - affinities
            share = _safe_share(log_shares, steps, float(solution[-1]))
            before, logs = logs, np.maximum(logs + share * steps, _FLOOR)
            log_total += share * solution[-1]
            if share == 1 and ((np.abs(steps) < 1e-8) | (np.maximum(before, logs) < _NOTHING)).all():
                return np.asarray(logs)
        return None


def _safe_share(log_shares: Array, steps: Array, total_step: float) -> float:
    """How much of a Newton step to take."""
    trace = log_shares < _TRACE
    share = 2 / max(2.0, 5 * abs(total_step), float(np.abs(steps[~trace]).max(initial=0.0)))
    rising = trace & (steps - total_step > 1)
    return float(((_TRACE_CEILING - log_shares[rising]) / (steps[rising] - total_step)).min(initial=share))


def _possible(laws: Array, feed: Array) -> NDArray[np.bool_]:
    """All but the species that hold an element which the feed lacks."""
    lacking = (laws >= 0).all(axis=1) & (laws @ feed == 0)
    return np.asarray(~(laws[lacking] > 0).any(axis=0))
