"""Of fired units, steam, machines, reactors and columns: each kind's level, its meaning, and what clears it."""

KINDS = {
    "missing_pump": (
        "decision",
        "A stream rises in pressure with no pump or compressor, whose power is not counted",
        "Add a `pump` or `compressor`",
    ),
    "pressure_mismatch": (
        "decision",
        "Air is throttled to its fuel's pressure, or leaks into gas at a higher one",
        "Give each stream its true pressure",
    ),
    "idle_unit": (
        "equipment",
        "A unit passes no heat, or takes no steam or water, since its inlet is beyond its target",
        "Check the target against the inlet",
    ),
    "wet_gas": ("equipment", "A turbine, compressor or steam main carries liquid", "Drain it, or keep the gas hotter"),
    "oil_film": ("equipment", "The oil at the hottest tube wall is above its limit", "Raise the oil flow"),
    "audit_gap": ("decision", "A boiler's or heater's readings do not balance", "Check the meters, or add the loss"),
    "uncounted_heat": (
        "decision",
        "A loss is extrapolated, or some heat is left out of a duty or a ledger",
        "Give what the message names",
    ),
    "flue_gas_in_air": ("decision", "`excess_air` counts the oxygen of flue gas in the air", "Give `dry_O2`"),
    "flame_temperature": (
        "data",
        "A flame by complete combustion is far hotter than a real one. The heat balance is right",
        "Give a burner `combustion: equilibrium`, and cool its flame in a `gibbs_reactor`",
    ),
    "dissociated_flame": (
        "decision",
        "A flame at equilibrium holds heat that the next unit cannot take out",
        "Cool it in a `gibbs_reactor`, or take out `combustion: equilibrium`",
    ),
    "absent_component": (
        "decision",
        "A reaction cannot run, or a named component is not there",
        "Check the names against the feed",
    ),
    "ideal_equilibrium": (
        "decision",
        "A chemical equilibrium is that of an ideal gas, with no liquid and no solid carbon",
        "Give an `equilibrium_reactor` a `K` that was measured at this state",
    ),
    "past_equilibrium": (
        "decision",
        "A reaction runs past its equilibrium, or that is not known",
        "Write a rate law with `=`, and give its `K` if asked; or lower a `conversion`",
    ),
    "steady_states": ("decision", "A stirred tank has, or may have, other steady states", "Give `steady_state`"),
    "liquid_formation_enthalpy": (
        "decision",
        "A liquid's heat of reaction or combustion is not the handbook's",
        "Give its `formation_enthalpy` under `components`",
    ),
    "one_liquid": (
        "decision",
        "A unit that parts two liquids has one, or two of all but one density",
        "Check its temperature, and the package's pairs",
    ),
    "two_liquids": (
        "decision",
        "A column with no decanter holds two liquids. Where its condenser has one, this is `data`",
        "Give it a `decanter`, or part the second liquid from its feed; accept it if neither is drawn off",
    ),
    "flooding": (
        "decision",
        "A column's trays flood or are near it, or are beyond the chart of flooding",
        "Lower the reflux or the feed, or give a larger `diameter`",
    ),
    "rough_separation": (
        "decision",
        "A shortcut column's reflux, or a given capture, does not fit the phase equilibrium",
        "Use a `column`, or leave out `capture`",
    ),
}
