"""Whether one more phase would form, by Michelsen's tangent-plane test."""

from __future__ import annotations

import math

import numpy as np

from flowsheet.compiling import compiled
from flowsheet.properties.kernels import layout as at
from flowsheet.properties.kernels.layout import FRACTIONS, SHARE, Table, Vector
from flowsheet.properties.kernels.phase import phase
from flowsheet.properties.kernels.pure import estimate

# Which phases are tried. With `ALL_LIQUIDS` it goes on past the first that forms, and tries every pure component.
VAPOR, LIQUID, ALL_LIQUIDS = 1, 2, 4
# The starts that come before those from each pure component.
_OF_VAPOR, _OF_LIQUID, _OF_OIL = -3, -2, -1


@compiled
def nearest_phase(model: Table, z: Vector, T: float, P: float, split: Table, tried: int, found: Vector) -> float:
    """The least distance from the split's tangent plane, in RT, of a phase that is none of its own; or infinity.

    That phase is `found`, as a row of the split with no share. It forms if the distance is below zero. The trials
    start from the estimated vapor and liquid; from each component that may be a liquid of its own, such as water; and
    from the estimated liquid without those.
    """
    n, least, largest = len(z), math.inf, 0
    state, work = np.empty((at.BY_MOLES, n + 6)), np.empty((5, n))
    plane, ln_K, ratios, x, earlier = work[0], work[1], work[2], work[3], work[4]
    for k in range(len(split)):
        largest = k if split[k, SHARE] > split[largest, SHARE] else largest
    own = split[largest, FRACTIONS : FRACTIONS + n]
    phase(model, T, P, own, split[largest, at.IS_VAPOR] > 0, at.FUGACITIES, state)
    estimate(model, T, P, ln_K)
    for i in range(n):
        plane[i] = math.log(max(own[i], 1e-300)) + state[at.LN_PHI, i]
    has_own_liquids, has_oil = False, False
    for i in range(n):
        has_own_liquids = has_own_liquids or (z[i] > 0 and model[at.SEPARATES, i] > 0)
        has_oil = has_oil or (z[i] > 0 and model[at.VOLATILE, i] > model[at.SEPARATES, i])
    for start in range(_OF_VAPOR, n):
        vapor = start == _OF_VAPOR
        if start == _OF_OIL and not (has_own_liquids and has_oil):
            continue
        if (tried & (VAPOR if vapor else LIQUID | ALL_LIQUIDS)) == 0:
            continue
        if start >= 0 and not (z[start] > 0 and model[at.VOLATILE if tried & ALL_LIQUIDS else at.SEPARATES, start] > 0):
            continue
        for i in range(n):
            shift = ln_K[i] if vapor else -ln_K[i] if start < 0 else 0.0 if i == start else -690.0
            ratios[i] = math.log(max(z[i], 1e-300)) + shift
            if start == _OF_OIL:  # By fugacities, since water holds hardly any of the oil that it is saturated with.
                ratios[i] = -690.0 if model[at.SEPARATES, i] > 0 or model[at.VOLATILE, i] == 0 else plane[i] - ln_K[i]
        for trial in range(300):
            top, total = -math.inf, 0.0
            for i in range(n):
                top = max(top, ratios[i]) if z[i] > 0 else top
            for i in range(n):
                x[i] = math.exp(ratios[i] - top) if z[i] > 0 else 0.0
                total += x[i]
            for i in range(n):
                x[i] /= total
            top += math.log(total)
            phase(model, T, P, x, vapor, at.FUGACITIES, state)
            distance, change, turn, length, apart = 0.0, 0.0, 0.0, 1e-300, math.inf
            for i in range(n):
                distance += x[i] * (ratios[i] - top + state[at.LN_PHI, i] - plane[i])
            for i in range(n):
                step = plane[i] - state[at.LN_PHI, i] - ratios[i] if z[i] > 0 else 0.0
                change = max(change, abs(step + distance + top) if z[i] > 0 else 0.0)
                turn += step * earlier[i] if trial > 1 else 0.0
                length += earlier[i] ** 2 if trial > 1 else 0.0
                earlier[i] = step
            for k in range(len(split)):
                gap = abs(state[0, at.PACKING] - split[k, at.PHASE_PACKING])
                for i in range(n):
                    gap = max(gap, abs(x[i] - split[k, FRACTIONS + i]) / (x[i] + split[k, FRACTIONS + i] + 1e-200))
                apart = min(apart, gap)
            if apart < 5e-4 or not math.isfinite(distance):
                break
            if change < (1e-3 if distance < -1e-9 or distance > 0.01 else 1e-7) or trial == 299:
                if distance < least and (vapor or state[0, at.IS_LIQUID] > 0 or (tried & ALL_LIQUIDS) == 0):
                    least = distance
                    found[SHARE], found[at.IS_VAPOR] = 0.0, 1.0 if vapor else 0.0
                    found[at.PHASE_PACKING], found[at.PHASE_IS_LIQUID] = state[0, at.PACKING], state[0, at.IS_LIQUID]
                    for i in range(n):
                        # The ratios of a split may all be shifted alike, so these go by the largest phase's.
                        ln_phi = plane[i] - math.log(max(own[i], 1e-300))
                        found[FRACTIONS + i] = x[i]
                        found[FRACTIONS + n + i] = split[largest, FRACTIONS + n + i] + ln_phi - state[at.LN_PHI, i]
                break
            # The steps shrink by one factor in the end, so their sum is known. That also damps a swing.
            factor = turn / length
            is_due = factor < -0.5 or (trial % 4 == 3 and factor < 1 and change < 0.1)
            for i in range(n):
                ratios[i] += earlier[i] * (min(1 / (1 - factor), 20.0) if is_due else 1.0)
        if least < -1e-9 and vapor and (tried & ALL_LIQUIDS) == 0:
            break
    return least
