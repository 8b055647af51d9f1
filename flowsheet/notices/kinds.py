"""Every kind of notice that the engine gives. A plugin declares its own through the hook `flowsheet_notices`."""

from __future__ import annotations

from collections.abc import Mapping

from flowsheet.errors import Place
from flowsheet.notices.notice import Kind, Notice

# A kind's name is in users' files, so it never changes.
BY_SUBJECT: Mapping[str, Mapping[str, Kind]] = {
    "Reading the input": {
        "text_encoding": Kind("data", "A file is not UTF-8, and its code page is guessed", "Save it as UTF-8"),
        "scaled_fractions": Kind(
            "data", "Fractions miss 100 % by up to one point, and are scaled", "Make them add up to 100 %"
        ),
        "name_clash": Kind(
            "data",
            "A plugin and flowsheet itself define the same name; the message says which is used",
            "Rename the plugin's",
        ),
        "plugin_problem": Kind("data", "A plugin did not load, or shares a name with another", "Mend or remove it"),
        "typical_fluid": Kind(
            "data",
            "A `typical_` fluid stands in for your own",
            "Give the supplier's analysis, as `mole_fractions` or under `components`",
        ),
        "heating_value_misfit": Kind(
            "decision",
            "A fuel's heating value does not fit its analysis, so its air, flue gas and CO2 are in doubt",
            "Check both, and their `basis`",
        ),
        "phase_of_feed": Kind(
            "decision",
            "A feed is within 1 K of boiling, so its T and P hardly tell its phase",
            "Give `vapor_fraction` in place of `T`",
        ),
        "unusual_value": Kind(
            "decision", "A value is absurd for its kind, so its unit may be a slip", "Check the number and its unit"
        ),
        "followed_basis": Kind(
            "decision",
            "A value follows another on a scale that may not be the one meant: from absolute zero, or by mass",
            "Give a `table`, or give `times` a unit such as `Nm3/Nm3`",
        ),
        "beyond_table": Kind(
            "decision", "A `table` or a curve is used beyond its ends, and keeps the last value", "Add a row to it"
        ),
        "unused_input": Kind(
            "data",
            "A key, or a column, sheet, row or cell of a table, is not used",
            "Give it a known heading, or take it out",
        ),
        "table_reading": Kind(
            "data",
            "A table can be read in two ways; the message says which is taken",
            "Write what the message asks for",
        ),
        "doubtful_row": Kind(
            "decision",
            "A row may be a total or a repeat; the message says whether it is counted",
            "Name it `Total`, give it a date, or take it out",
        ),
        "doubtful_value": Kind(
            "decision",
            "A table has unusual or frozen values, fuel gas by actual volume, or a spare column that may hold its "
            "hours or its stops",
            "Correct the table, or name the column under `columns`; accept it if the values are real",
        ),
        "bad_values": Kind(
            "decision",
            "A table has bad values, which are skipped or filled in. Up to a tenth of the running time this is `data`",
            "Mend them, or mark those hours as stopped with `stopped_when`",
        ),
        "assumed_stops": Kind(
            "decision",
            "A table's flows are zero or nearly so, and nothing says whether the plant stood still. Where it then "
            "takes no energy, this is `data`",
            "Give `stopped_when`, or a column `running`",
        ),
        "logged_on_change": Kind(
            "decision", "A table's times have no regular step, so each value is held until the next", "Give `gaps`"
        ),
    },
    "Properties": {
        "estimated_property": Kind(
            "data",
            "A property is estimated or extrapolated, or its sources differ. An estimated viscosity is `decision`",
            "Give your own data under `components`",
        ),
        "missing_interaction": Kind(
            "decision",
            "A pair of components has no interaction parameters. With a cubic equation this is `data`",
            "Give them under `properties.pairs`",
        ),
        "liquid_split": Kind(
            "decision",
            "Whether and how a liquid parts in two rests on parameters that were not fitted to that",
            "Give NRTL pairs from data on two liquids under `properties.pairs`",
        ),
        "unfit_package": Kind(
            "decision",
            "The property package does not suit this mixture or state",
            "Choose the package that the message names under `properties`",
        ),
        "package_change": Kind(
            "decision",
            "A stream moves to another package, which shifts its temperature",
            "Use one package along the way. A feed of pure water is on `steam` unless it has `properties` of its own",
        ),
        "freezing": Kind(
            "equipment",
            "A component may freeze out, and is taken as a liquid",
            "Give its `heat_of_fusion` under `components`, or keep the stream warmer",
        ),
    },
    "Any unit": {
        "unit_warning": Kind("equipment", "A unit's warning in plain text, as a plugin may give", "See the message"),
        "second_law": Kind(
            "decision",
            "A unit destroys entropy, so it gets work that is not counted",
            "Add the pump or compressor that it lacks",
        ),
        "weak_spec": Kind(
            "decision",
            "A spec's target hardly responds to the input that it varies",
            "Aim at a result that responds more, or give the input itself",
        ),
        "idle_link": Kind("data", "A unit has no heat or power to send", "Take out its `heat_to` or `power_to`"),
    },
    "Comparing like with like": {
        "production_differs": Kind(
            "decision",
            "A scenario makes more or less, or at another temperature",
            "Keep the product the same, or name the right one in `economics.product`",
        ),
        "resized_equipment": Kind(
            "decision", "Existing equipment is sized or audited afresh in a scenario or case", "List it under `hold`"
        ),
        "lost_control": Kind(
            "decision", "A unit whose size is held no longer meets its target", "Take it out of `hold`"
        ),
        "off_design": Kind(
            "decision",
            "A unit runs far from its flow or temperature as written, with the same UA, efficiency, flue_T or loss",
            "Write `part_load: typical`, or let that value follow the flow with `{from: ADDRESS, table: {...}}`",
        ),
        "smoothed_peak": Kind(
            "decision",
            "Capital follows the largest period of a profile, and `step` has averaged the peaks away",
            "Give a shorter `step`, or a `capital` for the size that is bought",
        ),
        "fixed_capital": Kind(
            "decision",
            "New equipment comes out another size than the one that its capital is for",
            "Write `capital: {from: ADDRESS, times: PRICE}`",
        ),
        "partial_capital": Kind(
            "decision", "A part of a combined scenario has no capital", "Give each part a `capital`, if only of zero"
        ),
        "own_terms": Kind(
            "data",
            "A scenario has its own life or discount rate. In a combination this is `decision`",
            "Take it out of the scenario's `set`",
        ),
        "unchecked_equipment": Kind(
            "decision",
            "The baseline has no solution, so a scenario's equipment is not checked against it",
            "Mend the baseline",
        ),
    },
    "Money and CO2": {
        "unpriced_electricity": Kind(
            "decision", "Electricity changes, and has no price", "Add `economics.prices.electricity`"
        ),
        "uncounted_grid_co2": Kind(
            "decision", "Electricity changes, and its CO2 is not counted", "Add `economics.grid_co2`"
        ),
        "exported_power": Kind(
            "decision",
            "Power is exported, and the site's own load or the export price is not given",
            "Add `economics.site_electricity` and `economics.prices.electricity.export`",
        ),
        "ideal_drive": Kind(
            "decision",
            "A machine whose electricity makes the saving has a motor or generator that loses nothing",
            "Give its `drive_efficiency`",
        ),
        "unpriced_heat": Kind(
            "decision",
            "Heat from outside changes, with no cost or CO2",
            "Add `economics.prices.UNIT`, or `economics.prices.heat` for all units",
        ),
        "unpriced_cooling": Kind(
            "decision",
            "Cooling from outside changes, with no cost",
            "Add `economics.prices.cooling`, or a unit's own price",
        ),
        "heat_as_cooling": Kind(
            "decision",
            "Heat that may be the plant's purpose is paid for as cooling",
            "List it in `economics.heat_delivered`, or give the unit its own price",
        ),
        "chilling_price": Kind(
            "decision",
            "Cooling to well below the ambient temperature is paid at the plant's common price of cooling",
            "Give the unit its own price, or model the chiller with a `heat_pump`",
        ),
        "own_hours": Kind(
            "decision",
            "A standby fuel has its own hours, and its fans or its heat are counted for the plant's",
            "Run a `profile` with a row for those hours",
        ),
        "vented_steam": Kind(
            "data",
            "Steam is vented; the message gives its cost. It is `decision` where a boiler cannot turn down",
            "Give that boiler a `capacity` in place of its `steam_flow`, and list it under the header's `supply`",
        ),
        "other_heat_delivered": Kind(
            "decision",
            "The listed heat changes in a scenario, so the cost of heat may fall on only a part",
            "`set` `economics.heat_delivered` in the scenario",
        ),
        "double_counted_co2": Kind(
            "decision",
            "A fuel's `co2` looks like that of burning it, which is counted from its carbon",
            "Give only the CO2 of making and delivering it",
        ),
        "uncounted_co2": Kind(
            "decision",
            "Bought steam or heat changes, and the CO2 of raising it is not counted",
            "Add `co2` to its price",
        ),
        "unpriced_feed": Kind(
            "decision",
            "A feed other than air changes, and has no price",
            "Add `economics.prices.NAME`, if only of zero",
        ),
        "unpriced_product": Kind(
            "decision",
            "Fuel or steam that leaves the plant changes, and has no price",
            "Add `economics.prices.NAME`, if only of zero",
        ),
        "old_price": Kind(
            "decision",
            "A feed has another make-up or heating value, and keeps its price or emission factor",
            "`set` its price in the scenario, or price it per energy",
        ),
        "idle_price": Kind(
            "decision",
            "A priced feed enters no unit, or a priced unit takes no heat",
            "Connect it, or take out the price",
        ),
        "partial_specific_energy": Kind(
            "data",
            "A scenario trades steam or heat, which `specific_energy` leaves out, for fuel or electricity",
            "Add the boiler or heater that supplies it",
        ),
        "unmarked_biomass": Kind(
            "decision",
            "A fuel looks like biomass, and its CO2 is counted as fossil",
            "Give the feed or the component `biogenic`",
        ),
        "unmarked_capture": Kind(
            "decision",
            "A product is mostly CO2, and is counted as emitted",
            "Give `economics.captured`, if only as `[]`",
        ),
        "tariff_timing": Kind(
            "decision",
            "It is not known when the plant runs, or what its peak is, and the tariff depends on that",
            "Run a `profile` with a row for each hour or less",
        ),
        "assumed_depreciation": Kind(
            "decision",
            "There is tax and no depreciation, so a straight line over the life is used",
            "Give `economics.depreciation`",
        ),
        "no_single_irr": Kind(
            "decision", "Cash flows change sign more than once, so no one IRR is given", "Go by the NPV"
        ),
    },
    "Studies": {
        "resumed_study": Kind("data", "Cases are taken from an earlier run that was stopped", "Run with `--fresh`"),
        "overridden_input": Kind(
            "data",
            "A scenario sets an input that the study varies, and keeps its own value",
            "Vary `scenarios.NAME.set.ADDRESS` too",
        ),
        "failed_cases": Kind(
            "data", "Some cases or combinations have no solution, and are passed over", "See the message"
        ),
        "left_out_of_budget": Kind(
            "data", "A scenario has no capital, so no combination within the budget holds it", "Give it a `capital`"
        ),
        "search_cut_short": Kind("decision", "An optimization stopped before it settled", "Raise `max_cases`"),
        "profile_year": Kind(
            "decision",
            "A profile is not the year of `economics.hours`, and is taken as a whole year or as a sample",
            "Give `year: whole` or `year: sample`",
        ),
        "missing_periods": Kind(
            "decision", "A profile has gaps, which are not counted", "Give `gaps`, or give each row its `hours`"
        ),
        "old_data_sheet": Kind(
            "decision",
            "A changed unit keeps figures of its data sheet that no longer fit: an engine's heat, or a boiler's curve",
            "Give the new figures in the scenario",
        ),
        "one_point": Kind(
            "decision",
            "The file has a profile, and the annual figures are of the plant as written alone",
            "Give `--basis profile`, or `--basis point`",
        ),
        "typical_periods": Kind(
            "decision",
            "The typical periods of a search or of draws give another saving or capital than all the rows",
            "Raise `profile.typical_periods`",
        ),
        "undetermined_fit": Kind(
            "decision",
            "The readings do not determine a fitted parameter",
            "Fit fewer, or add readings or operating points",
        ),
        "poor_fit": Kind(
            "decision",
            "Readings break a balance or miss the model, in the fit or in the periods that test it; or a parameter "
            "stops at an end of its range",
            "Check the readings, their ± and the range",
        ),
        "unsteady_readings": Kind(
            "decision",
            "A log of readings has few steady periods, so the steadiest are fitted",
            "Give a longer `step`",
        ),
        "report_part": Kind("data", "A part of the report is left out or lacks letters", "See the message"),
    },
    "Pinch analysis": {
        "assumed_dtmin": Kind("decision", "No least approach is given, so 10 K is used", "Give `dtmin`"),
        "missing_target": Kind(
            "data",
            "An area or cost target lacks its data, or lies at an end of the range searched",
            "Give what the message names",
        ),
        "unseen_heat_user": Kind(
            "decision",
            "A utility's heat leaves the flowsheet, so what it heats is not in the targets",
            "Name its stream under `pinch.process_streams`",
        ),
        "disturbed_stream": Kind(
            "equipment",
            "A new match changes the temperature of a stream behind it",
            "Check that the process can take it",
        ),
    },
}
KINDS = {name: kind for kinds in BY_SUBJECT.values() for name, kind in kinds.items()}


def notice(kind: str, message: str, address: str = "", place: Place | None = None, *, slight: bool = False) -> Notice:
    """At its kind's level; or as `data`, where it is too `slight` to bear on a decision."""
    return Notice("data" if slight else KINDS[kind].level, kind, message, address, place)
