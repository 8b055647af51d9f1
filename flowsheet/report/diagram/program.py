"""The linear program that gives the columns of a sheet, and the heights within them."""

from __future__ import annotations

from typing import Any

# A variable, and an offset from it.
Place = tuple[int, float]


class Program:
    """Places on a line, with least distances between some, and the weighted sum of other distances at its least."""

    def __init__(self) -> None:
        self._costs: list[float] = []
        self._rows: list[tuple[dict[int, float], float]] = []

    def variable(self, cost: float = 0.0) -> Place:
        self._costs.append(cost)
        return len(self._costs) - 1, 0.0

    def apart(self, low: Place, high: Place, gap: float, pull: float = 0.0) -> None:
        if low[0] != high[0]:
            self._rows.append(({low[0]: 1, high[0]: -1}, high[1] - low[1] - gap))
            self._costs[low[0]] -= pull
            self._costs[high[0]] += pull

    def near(self, a: Place, b: Place, pull: float) -> None:
        distance = self.variable(pull)[0]
        self._rows += [({a[0]: sign, b[0]: -sign, distance: -1}, sign * (b[1] - a[1])) for sign in (1, -1)]

    def solve(self) -> list[float]:
        from scipy.optimize import linprog
        from scipy.sparse import coo_array

        if not self._rows:
            return [0.0] * len(self._costs)
        entries = [(value, row, column) for row, (terms, _) in enumerate(self._rows) for column, value in terms.items()]
        values, rows, columns = zip(*entries, strict=True)
        matrix: Any = coo_array((values, (rows, columns)), shape=(len(self._rows), len(self._costs)))
        found: Any = linprog(self._costs, matrix, [limit for _, limit in self._rows], method="highs-ds")
        return [round(x, 3) for x in found.x.tolist()]
