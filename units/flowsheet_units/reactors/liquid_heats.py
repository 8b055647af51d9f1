"""A check on the heat of a reaction among liquids.

A liquid's enthalpy is reached from its ideal gas through the heat of vaporization. That misses the energy of
association in a vapor such as acetic acid's, which cancels in heating and cooling but not in a reaction.
"""

from __future__ import annotations

from collections.abc import Iterator

from flowsheet import Stream

_STANDARD_T = 298.15
_TOLERANCE = 4e3  # J/mol; about what handbooks differ by.


def liquid_heat_warnings(feed: Stream, outlet: Stream) -> Iterator[str]:
    """For each liquid that is formed or used, and whose formation enthalpy here is not the measured one."""
    if not (feed.mole_flow and (feed.liquid_fraction or outlet.liquid_fraction)):
        return
    from chemicals.reaction import Hfl

    fed, condensed_in, condensed_out = feed.mole_flows, feed.phases()[1].mole_flows, outlet.phases()[1].mole_flows
    for name, flow in outlet.mole_flows.items():
        substance, formed = feed.substance(name), abs(flow - fed.get(name, 0.0))
        condensed = abs(condensed_out.get(name, 0.0) - condensed_in.get(name, 0.0))
        if formed < 1e-6 * feed.mole_flow or condensed < 0.01 * formed or not substance.cas:
            continue
        measured, pure = Hfl(substance.cas), feed.with_flows({name: 1.0}, T=_STANDARD_T, P=1e5)
        if measured is None or pure.liquid_fraction < 0.5 or abs(miss := pure.enthalpy_flow - measured) < _TOLERANCE:
            continue
        yield (
            f"its heat of reaction is off by {abs(miss) / 1e3:.0f} kJ for each mole of liquid {name}, whose formation "
            f"enthalpy is {pure.enthalpy_flow / 1e3:.1f} kJ/mol here and {measured / 1e3:.1f} in the handbook. "
            f"Where it reacts only as a liquid, set components.{name}.formation_enthalpy to "
            f"{(substance.enthalpy(_STANDARD_T) - miss) / 1e3:.1f} kJ/mol"
        )
