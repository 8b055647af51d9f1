"""An estimate of how far a gas is from ideal, by which to judge an equilibrium of ideal gases."""

from __future__ import annotations

from fluids.constants import R

from flowsheet import Stream, Substance

# Fugacity coefficients can move an equilibrium above this pressure even where the mixture's Z is near one.
HIGH_P = 50e5
# They can do so from this pressure on, unless the gas is this hot.
_RAISED_P, _HOT = 10e5, 1000.0


def may_be_real(gas: Stream) -> bool:
    """Whether the estimate is worth the loading of its data."""
    return gas.P > HIGH_P or (gas.P > _RAISED_P and gas.T < _HOT)


def log_fugacity_coefficient(substance: Substance, T: float, P: float) -> float:
    """B P / R T of the pure gas, with Abbott's second virial coefficient from `chemicals`. Zero without its data."""
    from chemicals.virial import BVirial_Abbott

    critical = substance.critical
    return float(BVirial_Abbott(T, *critical)) * P / (R * T) if critical else 0.0
