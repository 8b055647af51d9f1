"""Every built-in unit type keeps the contract that plugins are asked to keep."""

import functools
from pathlib import Path

import pytest

import flowsheet
from flowsheet.testing import check_unit
from plants import EXAMPLES

SMALL = Path(__file__).with_name("contract_cases.yaml")
STEAM = EXAMPLES / "steam-system.yaml"
# Geometry fixes these: more flow is another Reynolds number, or another share for each pipe.
GEOMETRY = {"scales": False}
# The type, then a plant, a unit in it, and what check_unit needs to know.
CASES = {
    "air_cooler": (SMALL.with_name("cooling_cases.yaml"), "air_cooler", {}),
    "cooling_tower": (SMALL.with_name("cooling_cases.yaml"), "tower", {}),
    "heat_pump": (SMALL.with_name("cooling_cases.yaml"), "heat_pump", {}),
    "engine": (SMALL.with_name("engine_cases.yaml"), "engine", {}),
    "gas_turbine": (SMALL.with_name("engine_cases.yaml"), "turbine", {}),
    "steam_leak": (SMALL.with_name("drying_cases.yaml"), "traps", {"sizes": ["count"]}),
    "evaporator": (SMALL.with_name("drying_cases.yaml"), "last", {}),
    "dryer": (SMALL.with_name("drying_cases.yaml"), "dryer", {}),
    "billet": (EXAMPLES / "billet-furnace.yaml", "billet", {}),
    "boiler": (STEAM, "boiler", {}),
    "burner": (EXAMPLES / "gas-furnace.yaml", "burner", {}),
    "column": (EXAMPLES / "btx-column.yaml", "column", {}),
    "component_splitter": (SMALL, "adsorber", {}),
    "compressor": (SMALL, "fan", {}),
    "conversion_reactor": (SMALL, "oxidizer", {}),
    "cstr": (SMALL, "tank", {}),
    "deaerator": (STEAM, "deaerator", {}),
    "decanter": (SMALL, "settler", {}),
    "desuperheater": (STEAM, "letdown_station", {}),
    "duct": (SMALL, "duct", GEOMETRY),
    "equilibrium_reactor": (SMALL, "shift", {}),
    "flash": (STEAM, "receiver", {}),
    "furnace": (EXAMPLES / "billet-furnace.yaml", "furnace", {"sizes": ["doors.discharge.count"]}),
    "gibbs_reactor": (SMALL, "gibbs", {}),
    "header": (STEAM, "lp", {}),
    "heat_exchanger": (SMALL, "exchanger", {}),
    "heat_pipe": (EXAMPLES / "heat-pipe-preheater.yaml", "preheater", GEOMETRY),
    "heater": (SMALL, "cooler", {}),
    "hot_oil_heater": (SMALL, "oil_heater", {}),
    "mixer": (SMALL, "mixer", {}),
    "plug_flow_reactor": (SMALL, "bed", {}),
    "pump": (STEAM, "feed_pump", {}),
    "recuperator": (SMALL, "economizer", GEOMETRY),
    "regenerator": (SMALL, "wheel", {}),
    "shortcut_column": (SMALL, "depropanizer", {}),
    "splitter": (STEAM, "spray_tee", {}),
    "steam_generator": (SMALL, "drum", {}),
    "steam_heater": (STEAM, "dryer", {}),
    "switch_condenser": (SMALL, "trap", {}),
    "turbine": (STEAM, "turbine", {}),
    "valve": (SMALL, "valve", {}),
}
load = functools.cache(flowsheet.load)


def test_every_built_in_type_has_a_case():
    assert [sorted(CASES)] == [plugin["units"] for plugin in flowsheet.list_plugins() if plugin["name"] == "flowsheet"]


@pytest.mark.parametrize("kind", CASES)
def test_it_keeps_the_contract(kind):
    path, name, options = CASES[kind]
    assert load(path)._plant.units[name].unit.type == kind
    check_unit(load(path), name, **options)
