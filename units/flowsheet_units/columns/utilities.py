"""What the two kinds of column share: their duties, and where the heat comes from."""

from __future__ import annotations

from flowsheet import Inlets, show

DUTY_RESULTS = {
    "condenser_duty": ("Heat into the condenser, so negative", "heat"),
    "reboiler_duty": ("Heat into the reboiler", "heat"),
    "condenser_T": ("Of the top stage", "temperature"),
    "reboiler_T": ("Of the bottom stage", "temperature"),
}


def supply_complaints(inlets: Inlets, reboiler_duty: float) -> list[str]:
    """For a reboiler whose duty is fixed by the column, and is also sent by other units."""
    if not inlets.connections.receives_heat or abs(inlets.heat - reboiler_duty) <= 1e-6 * abs(reboiler_duty) + 1e-6:
        return []
    return [
        f"its reboiler needs {show(reboiler_duty, 'heat')} but is sent {show(inlets.heat, 'heat')}; "
        "let the sender's duty follow its reboiler_duty, with times: -1"
    ]
