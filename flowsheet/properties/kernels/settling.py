"""Bring a given set of phases to equilibrium: by substitution while far off, and by Newton's method to finish."""

from __future__ import annotations

import math

import numpy as np

from flowsheet.compiling import compiled
from flowsheet.properties.curves import T_HIGHEST, T_LOWEST
from flowsheet.properties.kernels import layout as at
from flowsheet.properties.kernels.layout import FRACTIONS, SHARE, TOTAL, Table, Tables, Vector
from flowsheet.properties.kernels.phase import phase
from flowsheet.properties.kernels.sharing import share_out, solved

_TOLERANCE = 1e-12
# J/mol. It gives the energy balance the size of the other equations.
_HEAT_SCALE = 1e4


@compiled
def _newton_step(
    z: Vector, T: float, split: Table, K: Table, states: Tables, given: int, target: float, system: Table
) -> bool:
    """The unknowns are each further phase's ratios to the first and its share; and last, ln T or ln P.

    The equations are equal fugacities, equal sums of mole fractions, and what is given.
    """
    n, count = len(z), len(split)
    last, by_unknown = (count - 1) * (n + 1), at.BY_LN_P if given == at.SHARE_AT_T else at.BY_LN_T
    for row in range(last + 1):
        for column in range(last + 2):
            system[row, column] = 0.0
    for k in range(count):
        # A mole fraction of phase k moves with its own ratio, with the ratios of the other phases, and with the shares.
        for j in range(n if count > 1 else 0):
            x = split[k, FRACTIONS + j]
            heat = split[k, SHARE] * (states[k, at.PARTIAL_H, j] - states[k, 0, at.H]) / _HEAT_SCALE
            for moved in range(1, count):
                first = (moved - 1) * (n + 1)
                by_ratio = x * ((1.0 if moved == k else 0.0) - split[moved, SHARE] * K[moved, j])
                by_share = x * (K[0, j] - K[moved, j])
                for other in range(max(k, 1), k + 1 if k > 0 else count):
                    sign, rows = 1.0 if k > 0 else -1.0, (other - 1) * (n + 1)
                    for i in range(n + 1):
                        slope = sign * (states[k, at.BY_MOLES + j, i] if i < n else 1.0)
                        system[rows + i, first + j] += slope * by_ratio
                        system[rows + i, first + n] += slope * by_share
                if given == at.GIVEN_H:
                    system[last, first + j] += heat * by_ratio
                    system[last, first + n] += heat * by_share
        if k > 0:
            rows = (k - 1) * (n + 1)
            for i in range(n):
                system[rows + i, rows + i] += 1
                system[rows + i, last] = states[k, by_unknown, i] - states[0, by_unknown, i]
                ratio = split[k, FRACTIONS + n + i] - split[0, FRACTIONS + n + i]
                system[rows + i, last + 1] = states[0, at.LN_PHI, i] - states[k, at.LN_PHI, i] - ratio
            system[rows + n, last + 1] = math.log(split[0, TOTAL] / split[k, TOTAL])
            if given == at.GIVEN_H:
                system[last, rows + n] += (states[k, 0, at.H] - states[0, 0, at.H]) / _HEAT_SCALE
            elif given != at.GIVEN_T:
                system[last, rows + n] = 1.0
        if given == at.GIVEN_H:
            system[last, last] += split[k, SHARE] * states[k, 0, at.CP] * T / _HEAT_SCALE
            system[last, last + 1] += split[k, SHARE] * (target - states[k, 0, at.H]) / _HEAT_SCALE
    if given == at.GIVEN_T:
        system[last, last] = 1.0
    elif given != at.GIVEN_H:
        system[last, last + 1] = split[0, SHARE] - target
    return solved(system)


@compiled
def _review(split: Table, states: Tables, errors: Table) -> tuple[float, float, bool]:
    """The largest miss in a fugacity, the Gibbs energy over RT, and whether two phases have become one."""
    n, count, size, gibbs, is_trivial = errors.shape[1], len(split), 0.0, 0.0, False
    for k in range(count):
        split[k, at.PHASE_H], split[k, at.PHASE_PACKING] = states[k, 0, at.H], states[k, 0, at.PACKING]
        split[k, at.PHASE_IS_LIQUID] = states[k, 0, at.IS_LIQUID]
        for i in range(n):
            x, ratio = split[k, FRACTIONS + i], split[k, FRACTIONS + n + i] - split[0, FRACTIONS + n + i]
            errors[k, i] = states[0, at.LN_PHI, i] - states[k, at.LN_PHI, i] - ratio
            size = max(size, abs(errors[k, i]) / max(1.0, abs(ratio)))
            gibbs += split[k, SHARE] * x * (math.log(max(x, 1e-300)) + states[k, at.LN_PHI, i])
        for other in range(k):
            apart = abs(split[k, at.PHASE_PACKING] - split[other, at.PHASE_PACKING])
            for i in range(n):
                x, y = split[k, FRACTIONS + i], split[other, FRACTIONS + i]
                apart = max(apart, abs(x - y) / (x + y + 1e-300))
            is_trivial = is_trivial or apart < 5e-5
    return size, gibbs, is_trivial


@compiled
def settle(
    model: Table, z: Vector, T: float, P: float, split: Table, given: int, target: float
) -> tuple[bool, float, float]:
    """Whether it has settled, and at which T and P. The split changes in place.

    At a given T, a phase that does not form ends with no share. Each step lowers the Gibbs energy there, so that it is
    not drawn to the trivial solution. Otherwise it needs a fair start, and gives up where a phase would vanish.
    """
    n, count = len(z), len(split)
    last, is_at_T = (count - 1) * (n + 1), given == at.GIVEN_T
    states, system = np.empty((count, at.BY_MOLES + n, n + 6)), np.empty((last + 1, last + 2))
    K, errors, before, earlier = np.empty((3, n)), np.empty((3, n)), np.empty((3, n)), np.empty((3, n))
    least, next_newton, was_newton, is_last, cut_short = math.inf, 2, False, False, 0
    for trial in range(1000 if is_at_T else 40):
        share_out(z, split, is_at_T, K)
        is_inside = True
        for k in range(count):
            is_inside = is_inside and split[k, SHARE] > 0
        takes_newton = not is_at_T or (is_inside and trial >= next_newton)
        detail = at.SLOPES if takes_newton and count > 1 and not is_last else at.HEATS
        for k in range(count):
            phase(model, T, P, split[k, FRACTIONS : FRACTIONS + n], split[k, at.IS_VAPOR] > 0, detail, states[k])
        size, gibbs, is_trivial = _review(split, states, errors)
        if was_newton and not (is_inside and gibbs < least + 1e-13):
            # Back, and on by substitution.
            for k in range(1, count):
                for i in range(n):
                    split[k, FRACTIONS + n + i] = before[k, i] + earlier[k, i]
            was_newton, next_newton = False, trial + 4
            continue
        if is_trivial or not math.isfinite(gibbs):
            return False, T, P
        if is_last or (is_at_T and size < (_TOLERANCE if is_inside else 1e-7)):
            return True, T, P
        has_step = takes_newton and _newton_step(z, T, split, K, states, given, target, system)
        if not (has_step or is_at_T):
            return False, T, P
        longest, turn, length = 0.0, 0.0, 0.0
        for k in range(1, count):
            for i in range(n):
                longest = max(longest, abs(system[(k - 1) * (n + 1) + i, last + 1]) if has_step else 0.0)
                turn += errors[k, i] * earlier[k, i] if trial > 0 else 0.0
                length += earlier[k, i] ** 2 if trial > 0 else 0.0
                before[k, i], earlier[k, i] = split[k, FRACTIONS + n + i], errors[k, i]
        if is_at_T:
            # Substitution overshoots in solutions that attract strongly, such as acids in water.
            part = 1 / max(1.0, longest) if has_step else 1 / 3 if turn < -0.5 * length else 1.0
            least, was_newton = gibbs, has_step
        else:
            unknown = system[last, last + 1]
            reach = 1.0 if given == at.SHARE_AT_T else 0.05 if count > 1 else 0.5
            part, first_step = 1 / max(1.0, longest / 2, abs(unknown) / reach), 0.0
            for done in range(count if given == at.GIVEN_H or count > 2 else 0):
                k = count - 1 - done
                step = system[(k - 1) * (n + 1) + n, last + 1] if k > 0 else first_step
                first_step -= step
                longest = max(longest, abs(step))
                if split[k, SHARE] + part * step < 0.1 * split[k, SHARE] and (k > 0 or given == at.GIVEN_H):
                    part, cut_short = -0.9 * split[k, SHARE] / step, cut_short + 1
            if cut_short > 4:
                return False, T * math.exp(min(max(unknown, -0.1), 0.1)), P
            for k in range(1, count if given == at.GIVEN_H or count > 2 else 0):
                step = part * system[(k - 1) * (n + 1) + n, last + 1]
                split[k, SHARE] += step
                split[0, SHARE] -= step if given == at.GIVEN_H else 0.0
            T, P = (T, P * math.exp(part * unknown)) if given == at.SHARE_AT_T else (T * math.exp(part * unknown), P)
            if not (T_LOWEST < T < T_HIGHEST and 1e-26 < P < 4e9):
                return False, T, P
            is_last = max(longest, abs(unknown)) < 1e-9
        for k in range(1, count):
            for i in range(n):
                step = system[(k - 1) * (n + 1) + i, last + 1] if has_step else errors[k, i]
                split[k, FRACTIONS + n + i] += part * step
    return False, T, P
