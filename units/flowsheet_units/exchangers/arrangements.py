"""Effectiveness against NTU for each flow arrangement, at constant heat capacities."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Literal

from fluids.numerics import brenth

Arrangement = Literal[
    "counterflow",
    "parallel",
    "crossflow",
    "crossflow_hot_mixed",
    "crossflow_cold_mixed",
    "two_pass_cross_parallel",
    "two_pass_cross_counter",
    "shell_and_tube",
]
_LARGEST_NTU = 200.0


def log_mean(a: float, b: float) -> float:
    """Of two temperature differences; zero if either is not positive. Exact when they are nearly equal."""
    if a <= 0 or b <= 0:
        return 0.0
    return (a - b) / math.log(a / b) if abs(a - b) > 1e-5 * b else (a + b) / 2 - (a - b) ** 2 / (6 * (a + b))


def effectiveness(arrangement: Arrangement, ntu: float, ratio: float, hot_is_smaller: bool, shells: int = 1) -> float:
    """`ntu` is on the smaller capacity rate, and `ratio` is the smaller over the larger."""
    import ht

    if ratio < 1e-9 or ntu < 1e-9:
        return -math.expm1(-ntu)
    # ht's formulas lose their digits as the ratio nears 1, where a straight line is exact to 1e-9.
    if arrangement in ("counterflow", "shell_and_tube") and ratio > 1 - 1e-5:
        at = [effectiveness(arrangement, ntu, 1 - gap, hot_is_smaller, shells) for gap in (2e-5, 4e-5)]
        return at[0] + (at[0] - at[1]) * (ratio - (1 - 2e-5)) / 2e-5
    if arrangement.startswith("two_pass"):
        cold_share = ratio if hot_is_smaller else 1.0
        cold_ratio = 1 / ratio if hot_is_smaller else ratio
        return _two_pass(ntu * cold_share, cold_ratio, arrangement == "two_pass_cross_counter") / cold_share
    if arrangement == "shell_and_tube":
        return float(ht.effectiveness_from_NTU(min(ntu, 30.0 * shells), ratio, "S&T", n_shell_tube=shells))
    if arrangement.endswith("mixed"):
        smaller_mixed = (arrangement == "crossflow_hot_mixed") == hot_is_smaller
        return float(ht.effectiveness_from_NTU(ntu, ratio, f"crossflow, mixed {'Cmin' if smaller_mixed else 'Cmax'}"))
    if arrangement == "crossflow":
        return _unmixed_crossflow(min(ntu, _LARGEST_NTU), ratio)
    return float(ht.effectiveness_from_NTU(ntu, ratio, arrangement))


def _unmixed_crossflow(ntu: float, ratio: float) -> float:
    """The exact series. ht integrates the same function numerically, which loses its digits at small ratios."""
    other = ntu * ratio
    term_a, term_b = math.exp(-ntu), math.exp(-other)
    tail_a, tail_b, total = -math.expm1(-ntu), -math.expm1(-other), 0.0
    for n in range(1, int(other + 12 * math.sqrt(other)) + 20):
        total += tail_a * tail_b
        term_a, term_b = term_a * ntu / n, term_b * other / n
        tail_a, tail_b = max(tail_a - term_a, 0.0), max(tail_b - term_b, 0.0)
    return total / other


def _two_pass(ntu: float, ratio: float, counter: bool) -> float:
    """The cold stream's temperature effectiveness, with its own NTU and its capacity rate over the hot one's.

    Munsakul (2001), A Study and Development of Recuperator for Industrial Furnace, table 5.1, with the factor 2 that
    is missing from its exponent restored. The cold stream is mixed, and the hot one is not.
    """
    reach = -math.expm1(-ratio * ntu / 2)
    decay = math.exp(-2 * reach / ratio)
    if counter:
        return 1 - 2 * decay / (reach * decay + 2 - reach)
    return 1 - (reach + decay * (2 - reach)) / 2


def in_series(cell: float, ratio: float, count: int, counter: bool = True) -> float:
    """The effectiveness of equal cells that the streams pass in opposite order, or else in the same order."""
    if not counter:
        return (1 - (1 - cell * (1 + ratio)) ** count) / (1 + ratio)
    if cell >= 1:
        return 1.0
    # The share of the hot end's temperature difference that is lost on the way to the cold end, over 1 - ratio.
    gap = 1 - ratio
    fall = -math.expm1(-count * math.log1p(gap * cell / (1 - cell))) / gap if gap else count * cell / (1 - cell)
    return fall / (1 + ratio * fall)


def required_ntu(reached: Callable[[float], float], target: float) -> tuple[float | None, float]:
    """The least NTU at which `reached` gives an effectiveness; or None, with the most that it can give."""

    def shortfall(ntu: float) -> float:
        return target - reached(ntu)

    low, high, least = 0.0, max(target, 1e-12), target
    while low < _LARGEST_NTU:
        if (missing := shortfall(high)) <= 0:
            return float(brenth(shortfall, low, high, xtol=1e-300, rtol=1e-14, maxiter=200)), target
        low, high, least = high, 1.1 * high, min(least, missing)
    return None, target - least
