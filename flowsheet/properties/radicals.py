"""The radicals of a flame, which thermo cannot load as compounds."""

from __future__ import annotations

import functools

import numpy as np
from chemicals.elements import molecular_weight

from flowsheet.properties.component import Component
from flowsheet.properties.curves import GAS_SAMPLES, gas_table

RADICALS = {"hydroxyl": ("3352-57-6", {"O": 1.0, "H": 1.0}), "atomic oxygen": ("17778-80-2", {"O": 1.0})}


@functools.cache
def radical(name: str) -> Component:
    """An ideal gas from the formation data and JANAF heat capacities in `chemicals`, with no transport properties."""
    from chemicals import heat_capacity, reaction

    cas, atoms = RADICALS[name]
    temperatures, values = heat_capacity.Cp_dict_JANAF_gas[cas]
    cp = np.interp(GAS_SAMPLES, temperatures[1:], values[1:])  # The first row is for 0 K.
    table = gas_table(cp, reaction.Hfg(cas), reaction.S0g(cas))
    return Component(name, molecular_weight(atoms) / 1000, atoms, "gas", cas, table)
