"""One-dimensional root finding for the flashes."""

from __future__ import annotations

from collections.abc import Callable

from fluids.numerics import brenth


def bracketed_root(function: Callable[[float], float], low: float, high: float, f_low: float, f_high: float) -> float:
    """Brent's method to full precision, from two points whose values differ in sign."""
    if f_low == 0 or f_high == 0:
        return low if f_low == 0 else high
    return float(brenth(function, low, high, xtol=1e-300, rtol=2e-15, maxiter=2000, fa=f_low, fb=f_high))


def falling_root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a falling function crosses zero, or the end of the range that is nearest to it."""
    f_low = function(low)
    if f_low <= 0:
        return low
    f_high = function(high)
    return high if f_high >= 0 else bracketed_root(function, low, high, f_low, f_high)


def rising_newton(
    function: Callable[[float], tuple[float, float]], target: float, T: float, low: float, high: float
) -> float:
    """The temperature in [low, high] at which a rising (value, slope) function meets its target.

    Newton's method inside a shrinking bracket, so that kinks and small steps in the function do no harm.
    """
    T = min(max(T, low), high)
    last_step = high - low
    for _ in range(200):
        value, slope = function(T)
        step = (target - value) / slope
        if abs(step) < 1e-8:
            return T + step
        if step > 0:
            low = T
        else:
            high = T
        if high - low < 1e-11:
            break
        if not low < T + step < high or abs(step) > 0.9 * last_step:
            step = (low + high) / 2 - T
        T += step
        last_step = max(abs(step), 1e-3)
    return T
