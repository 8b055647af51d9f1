"""The equations of a cascade of stages and their Jacobian, compiled.

`flows` has the liquid of every stage and then the vapor, by component. Each of its rows has a table in `tables`, as
`Equilibrium.linearized` gives it. A route takes one of those rows to another stage or out of the column, times the
ratio of its draw if it has one. It may have a table of its own, laid out alike: the share of each component that it
takes, and last its enthalpy for each mole of the row.
"""

from __future__ import annotations

import math
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from flowsheet import compiled

Vector = Annotated[NDArray[np.float64], "float64[::1]"]
Table = Annotated[NDArray[np.float64], "float64[:, ::1]"]
Tables = Annotated[NDArray[np.float64], "float64[:, :, ::1]"]
Indexes = Annotated[NDArray[np.int64], "int64[:, ::1]"]

# The columns of a route, with -1 for none: its row of `flows`, the stage that it enters, its place among the summary's
# flows, its draw, and its own table. With `IS_COOLED` it leaves with the stage's enthalpy, and arrives with its own.
ROW, TO, PLACE, DRAW, OWN, IS_COOLED = range(6)
# A summary holds the component flows of each place and then these, which count from its end.
REFLUX, TOP_VAPOR, CONDENSER_DUTY, TOP_T, BOILUP, REBOILER_DUTY, BOTTOM_T, ONE = range(-8, 0)
# J/mol. A typical heat of vaporization, which gives energy balances the size of the other equations.
HEAT_SCALE = 3e4
# Fed to every stage, so that every flow has a logarithm.
TRACE = 1e-60


@compiled
def balance(routes: Indexes, feeds: Table, ln_stripping: Table, draws: Vector, flows: Table) -> None:
    """The flows that close every component balance, for given ratios of vapor to liquid, on routes with no shares.

    Stage after stage is eliminated with no subtraction to lose a trace in.
    """
    stages, n = feeds.shape
    reach = 1
    for r in range(len(routes)):
        reach = max(reach, abs(routes[r, TO] - routes[r, ROW] % stages)) if routes[r, TO] >= 0 else reach
    # For each mole of a stage's liquid, what goes to the stages around it; and what is lost to the column.
    onward, work = np.empty((stages, 2 * reach + 1)), np.empty((2, stages))
    lost, pivots = work[0], work[1]
    for i in range(n):
        for j in range(stages):
            flows[j, i], lost[j] = feeds[j, i] + TRACE, 0.0
            flows[stages + j, i] = math.exp(min(max(ln_stripping[j, i], -150.0), 150.0))
            for k in range(2 * reach + 1):
                onward[j, k] = 0.0
        for r in range(len(routes)):
            row, j = routes[r, ROW], routes[r, ROW] % stages
            rate = (flows[row, i] if row >= stages else 1.0) * (
                math.exp(draws[routes[r, DRAW]]) if routes[r, DRAW] >= 0 else 1.0
            )
            if routes[r, TO] < 0:
                lost[j] += rate
            else:
                onward[j, reach + routes[r, TO] - j] += rate
        for j in range(stages):
            below = min(reach, stages - 1 - j)
            pivots[j] = lost[j]
            for k in range(1, below + 1):
                pivots[j] += onward[j, reach + k]
            for m in range(1, below + 1):
                share = onward[j + m, reach - m] / pivots[j]
                lost[j + m] += share * lost[j]
                flows[j + m, i] += flows[j, i] * onward[j, reach + m] / pivots[j]
                for k in range(1, below + 1):
                    onward[j + m, reach + k - m] += share * onward[j, reach + k]
        for done in range(stages):
            j = stages - 1 - done
            for m in range(1, min(reach, done) + 1):
                flows[j, i] += flows[j + m, i] * onward[j + m, reach - m]
            flows[j, i] /= pivots[j]
            flows[stages + j, i] *= flows[j, i]


@compiled
def _carried(routes: Indexes, r: int, flows: Table, draws: Vector, tables: Tables, datum: Vector, out: Table) -> None:
    """Rows: a route's component flows, its heat as it arrives, and its heat as it leaves.

    Columns: the slopes of those against ln of each flow in its row and against T; and last their values, which are also
    the slopes against ln of its draw's ratio.
    """
    n, row, own = flows.shape[1], routes[r, ROW], routes[r, OWN]
    ratio, total = math.exp(draws[routes[r, DRAW]]) if routes[r, DRAW] >= 0 else 1.0, 0.0
    for i in range(n):
        total += flows[row, i]
    for k in range(n + 2):
        slope, formed = 0 if k == n + 1 else 1 + k, 0.0
        for i in range(n):
            share = tables[own, slope, i] if own >= 0 else 1.0 if k == n + 1 else 0.0
            if k == i:
                share += tables[own, 0, i] if own >= 0 else 1.0
            out[i, k] = ratio * flows[row, i] * share
            formed += out[i, k] * datum[i]
        for leaves in range(2):
            table = row if own < 0 or (leaves == 1 and routes[r, IS_COOLED] > 0) else own
            heat = total * tables[table, slope, n] + (flows[row, k] * tables[table, 0, n] if k < n else 0.0)
            out[n + leaves, k] = ratio * heat - formed


@compiled
def misses(
    routes: Indexes,
    fed: Table,
    flows: Table,
    T: Vector,
    draws: Vector,
    tables: Tables,
    datum: Vector,
    out: Table,
    sums: Table,
    heats: Table,
    summary: Vector,
) -> None:
    """Each stage's component balances, equilibria and energy balance; and the summary.

    `fed` has for each stage the components in its feeds, those in their vapor, their heat, and last its efficiency.
    `sums` gets for each stage what enters, what leaves, and the vapor that rises into it; and `heats` each route's.
    """
    stages, n = len(T), len(datum)
    carried, last = np.empty((n + 2, n + 2)), len(summary)
    for k in range(last):
        summary[k] = 0.0
    for j in range(stages):
        out[j, 2 * n] = -fed[j, 2 * n]
        for i in range(n):
            sums[j, i], sums[j, n + i] = fed[j, i] + TRACE, 0.0
            sums[j, 2 * n + i] = fed[j, n + i] + (flows[stages + j + 1, i] if j + 1 < stages else 0.0) + 1e-200
    for r in range(len(routes)):
        _carried(routes, r, flows, draws, tables, datum, carried)
        j, to, place = routes[r, ROW] % stages, routes[r, TO], routes[r, PLACE]
        heats[r, 0], heats[r, 1] = carried[n, n + 1], carried[n + 1, n + 1]
        out[j, 2 * n] += heats[r, 1]
        if to >= 0:
            out[to, 2 * n] -= heats[r, 0]
        for i in range(n):
            flow = carried[i, n + 1]
            sums[j, n + i] += flow
            if to >= 0:
                sums[to, i] += flow
            if place >= 0:
                summary[place * n + i] = flow
            if routes[r, ROW] == 0 and routes[r, DRAW] < 0 and (to >= 0 or stages == 1):
                summary[last + REFLUX] += flow
    summary[last + CONDENSER_DUTY], summary[last + REBOILER_DUTY] = out[0, 2 * n], out[stages - 1, 2 * n]
    summary[last + TOP_T], summary[last + BOTTOM_T], summary[last + ONE] = T[0], T[stages - 1], 1.0
    for j in range(stages):
        L, V, entering, rising, efficiency = 0.0, 0.0, 0.0, 0.0, fed[j, 2 * n + 1]
        for i in range(n):
            L, V = L + flows[j, i], V + flows[stages + j, i]
            entering, rising = entering + sums[j, i], rising + sums[j, 2 * n + i]
        for i in range(n):
            K = math.exp(min(max(tables[j, 0, i] - tables[stages + j, 0, i], -100.0), 100.0))
            y = efficiency * K * flows[j, i] / L + (1 - efficiency) * sums[j, 2 * n + i] / rising
            out[j, i], out[j, n + i] = sums[j, i] / sums[j, n + i] - 1, math.log(y * V / flows[stages + j, i])
        out[j, 2 * n] /= HEAT_SCALE * entering
        summary[last + TOP_VAPOR] = V if j == 0 else summary[last + TOP_VAPOR]
        summary[last + BOILUP] = V


@compiled
def _put(entries: Table, count: int, row: int, column: int, value: float) -> int:
    if row < 0 or value == 0:
        return count
    if count < entries.shape[1]:
        entries[0, count], entries[1, count], entries[2, count] = value, row, column
    return count + 1


@compiled
def jacobian(
    routes: Indexes,
    fed: Table,
    flows: Table,
    draws: Vector,
    tables: Tables,
    datum: Vector,
    missed: Table,
    sums: Table,
    rows: Indexes,
    gradients: Table,
    entries: Table,
) -> int:
    """Values, rows and columns, some of them twice; and their number, which may be more than `entries` holds.

    The unknowns are each stage's ln liquid flows, ln vapor flows and T, and then ln of each draw's ratio. `rows` gives
    that of each stage equation, or -1. After those come the targets, whose `gradients` are against the summary.
    """
    stages, n, count = len(fed), len(datum), 0
    width, last, carried = 2 * n + 1, gradients.shape[1], np.empty((n + 2, n + 2))
    first_target, entering = stages * width + len(draws) - len(gradients), np.zeros(stages)
    for j in range(stages):
        for i in range(n):
            entering[j] += sums[j, i]
    for r in range(len(routes)):
        _carried(routes, r, flows, draws, tables, datum, carried)
        row, to, place = routes[r, ROW], routes[r, TO], routes[r, PLACE]
        j, is_reflux = row % stages, row == 0 and routes[r, DRAW] < 0 and (to >= 0 or stages == 1)
        for k in range(n + 2 if routes[r, DRAW] >= 0 else n + 1):
            column = j * width + (row // stages * n + k if k < n else 2 * n)
            column, total = stages * width + routes[r, DRAW] if k > n else column, 0.0
            for i in range(n):
                total += carried[i, k]
                count = _put(entries, count, rows[j, i], column, -(missed[j, i] + 1) * carried[i, k] / sums[j, n + i])
                if to >= 0:
                    count = _put(entries, count, rows[to, i], column, carried[i, k] / sums[to, n + i])
            count = _put(entries, count, rows[j, 2 * n], column, carried[n + 1, k] / (HEAT_SCALE * entering[j]))
            if to >= 0:
                slope = -(carried[n, k] / HEAT_SCALE + missed[to, 2 * n] * total) / entering[to]
                count = _put(entries, count, rows[to, 2 * n], column, slope)
            for t in range(len(gradients)):
                slope = gradients[t, last + REFLUX] * total if is_reflux else 0.0
                for i in range(n if place >= 0 else 0):
                    slope += gradients[t, place * n + i] * carried[i, k]
                for end in range(2):
                    duty = (carried[n + 1, k] if j == end * (stages - 1) else 0.0) - (
                        carried[n, k] if to == end * (stages - 1) else 0.0
                    )
                    slope += gradients[t, last + (REBOILER_DUTY if end == 1 else CONDENSER_DUTY)] * duty
                count = _put(entries, count, first_target + t, column, slope)
    for t in range(len(gradients)):
        for end in range(2):
            j = end * (stages - 1)
            by_T = gradients[t, last + (BOTTOM_T if end == 1 else TOP_T)]
            count = _put(entries, count, first_target + t, j * width + 2 * n, by_T)
            for i in range(n):
                slope = gradients[t, last + (BOILUP if end == 1 else TOP_VAPOR)] * flows[stages + j, i]
                count = _put(entries, count, first_target + t, j * width + n + i, slope)
    for j in range(stages):
        L, V, rising, efficiency, vapor = 0.0, 0.0, 0.0, fed[j, 2 * n + 1], stages + j
        for i in range(n):
            L, V, rising = L + flows[j, i], V + flows[vapor, i], rising + sums[j, 2 * n + i]
        for i in range(n):
            # The share of the vapor's mole fraction that is in equilibrium, and not just passing through.
            y, row = math.exp(missed[j, n + i]) * flows[vapor, i] / V, rows[j, n + i]
            passing = (1 - efficiency) * sums[j, 2 * n + i] / (rising * y)
            for k in range(n):
                own = 1.0 if k == i else 0.0
                slope = (1 - passing) * (tables[j, 1 + k, i] + own - flows[j, k] / L)
                count = _put(entries, count, row, j * width + k, slope)
                slope = flows[vapor, k] / V - own - (1 - passing) * tables[vapor, 1 + k, i]
                count = _put(entries, count, row, j * width + n + k, slope)
                if j + 1 < stages:
                    slope = passing * flows[vapor + 1, k] * (own / sums[j, 2 * n + i] - 1 / rising)
                    count = _put(entries, count, row, (j + 1) * width + n + k, slope)
            slope = (1 - passing) * (tables[j, n + 1, i] - tables[vapor, n + 1, i])
            count = _put(entries, count, row, j * width + 2 * n, slope)
    return count
