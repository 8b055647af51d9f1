"""The boiler, against the audits of Sringampong (2002), a lignite boiler's test at Mae Moh, and US DOE examples."""

import pytest
from pytest import approx

import flowsheet
from flowsheet import InputError, SolveError
from plants import AIR, EXAMPLES, KCAL, feed, kelvin, plant, stream, unit

LOSSES = [
    "dry_gas",
    "hydrogen",
    "fuel_moisture",
    "air_moisture",
    "unburned_carbon",
    "CO",
    "ash",
    "shell",
    "duct",
    "blowdown",
    "unaccounted",
]
OIL = {
    "phase": "liquid",
    "analysis": {"C": 0.865, "H": 0.12, "S": 0.015},
    "hhv": "42724 kJ/kg",
    "density": "0.985 kg/L",
    "cp": "1.8 kJ/kgK",
}
ANALYSIS = {"C": 0.33, "H": 0.022, "O": 0.105, "N": 0.006, "S": 0.021, "ash": 0.216, "moisture": 0.3}
LIGNITE = {"phase": "solid", "analysis": ANALYSIS, "hhv": "13324 kJ/kg", "cp": "1.5 kJ/kgK"}
PORTS = {"fuel": "fuel", "air": "air", "feedwater": "water"}, {"flue": "flue", "steam": "steam", "blowdown": "drain"}


def gas_boiler(feeds=None, units=None, inlets=None, sections=None, **parameters):
    """1 kg/s of water to steam at 10 bar, with the fuel to be found."""
    given = {"P": "10 bar", "flue_T": "300 degC", "dry_O2": "3 %", "unaccounted_loss": 0.0} | parameters
    streams = {
        "fuel": feed("methane", flow="auto"),
        "air": feed(AIR, flow="auto"),
        "water": feed("water", "60 degC", "12 bar"),
    }
    boiler = unit("boiler", PORTS[0] | (inlets or {}), PORTS[1], **{k: v for k, v in given.items() if v is not None})
    return plant(streams | (feeds or {}), {"boiler": boiler, **(units or {})}, **(sections or {}))


def exchanger(hot, cold, **parameters):
    return unit("heat_exchanger", {"hot": hot[0], "cold": cold[0]}, {"hot": hot[1], "cold": cold[1]}, **parameters)


def assert_the_ledger_closes(result):
    entering = sum(result[f"boiler.{key}"] for key in ("heat_input_hhv", "fuel_heat", "air_heat", "auxiliary_heat"))
    leaving = sum(result[f"boiler.{key}_loss"] for key in LOSSES)
    assert leaving + result["boiler.useful_heat"] + result["boiler.exported_heat"] == approx(entering, rel=1e-7)


def audit(number):
    fuel, steam, blowdown, P, water_T, flue_T, O2, area, shell_T, power = {
        1: (70.2, 1005.3, 76.99, 6, 74, 179, 11.52, 49.28, 70.6, 31.34),
        2: (450, 6092.31, 194.43, 8, 121, 224, 5.95, 61.23, 65.25, 46.34),
    }[number]
    shell = {"area": area, "T": kelvin(shell_T), "emissivity": 0.09}
    return gas_boiler(
        {
            "fuel": feed("oil", "30 degC", flow=fuel / 3600),
            "air": feed("air", "30 degC", flow="auto", humidity_ratio=0.0179),
            "water": feed("water", kelvin(water_T), P * 1e5, "auto"),
        },
        sections={
            "components": {"oil": OIL},
            "ambient": {"T": "30 degC"},
            "hold": ["boiler.unaccounted_loss"],
            "economics": {"currency": "THB", "hours": "360 h", "prices": {"fuel": "9 THB/L"}},
            "scenarios": {"trim": {"set": {"boiler.dry_O2": "4 %"}}, "same": {}},
        },
        P=P * 1e5,
        steam_flow=steam / 3600,
        blowdown=blowdown / (steam + blowdown),
        flue_T=kelvin(flue_T),
        dry_O2=O2 / 100,
        unaccounted_loss=None,
        electricity=0.8 * power * 1e3,
        walls={"shell": shell | {"convection_factor": 1.24, "convection_exponent": 1 / 3}},
    )


def on_the_audit_datum(result):
    """The audit counts the blowdown from water at 30 °C, not from feedwater: that loss, and its indirect efficiency."""
    more = result["drain.mass_flow"] * (result["water.h"] - 125.7e3)
    efficiency = result["boiler.heat_loss_efficiency_hhv"] - more / result["boiler.heat_input_hhv"]
    return result["boiler.blowdown_loss"] + more, efficiency


@pytest.mark.parametrize(
    ("number", "per_kg", "excess_air", "CO2", "direct", "indirect", "with_electricity", "warning"),
    [
        # Boiler 1's printed 76.86 % rests on a feedwater reading 35 % above its steam and blowdown.
        (1, (4555, 2930.58, 153, 508.68, 597.38, 37658.8), 1.147, 0.0675, 0.820, 0.7959, 0.791, "more than enters"),
        (2, (3800, 3025.33, 128, 82.01, 256.39, 35760.5), 0.372, 0.115, 0.716, 0.8299, 0.7071, "unaccounted for"),
    ],
)
def test_the_audits_of_two_fire_tube_boilers(
    number, per_kg, excess_air, CO2, direct, indirect, with_electricity, warning
):
    result = audit(number).solve()
    fuel, (blowdown, efficiency) = result["fuel.mass_flow"] * 1e3, on_the_audit_datum(result)
    losses = [result[f"boiler.{key}_loss"] / fuel for key in ("dry_gas", "hydrogen", "air_moisture", "shell")]
    assert losses[:3] == approx(per_kg[:3], rel=0.015)
    assert (losses[3], blowdown / fuel) == approx(per_kg[3:5], rel=0.01)
    steam, water = (result[f"{name}.mass_flow"] * (result[f"{name}.h"] - 125.7e3) for name in ("steam", "water"))
    assert steam / fuel == approx(per_kg[5], rel=0.002)
    assert (steam - water) / (result["boiler.heat_input_hhv"] + result["boiler.electricity"]) == approx(
        with_electricity, abs=0.0015
    )
    assert result["boiler.excess_air"] == approx(excess_air, abs=0.015)
    assert result["flue.dry_mole_fractions.CO2"] == approx(CO2, abs=0.005)
    assert result["boiler.direct_efficiency_hhv"] == approx(direct, abs=0.002)
    assert efficiency == approx(indirect, abs=0.003)
    assert [warning in str(found) for found in result.warnings] == [True]
    assert_the_ledger_closes(result)


@pytest.mark.parametrize(
    ("number", "metered_water", "second_law", "flue"), [(1, 1462.83, 0.2287, 2006), (2, None, 0.2241, 2230)]
)
def test_the_exergy_audits_of_the_two_boilers(number, metered_water, second_law, flue):
    """The audit credits the steam alone, and for boiler 1 it takes the feedwater as metered."""
    changes = {"components.oil.chemical_exergy": "42285.1 kJ/kg", "ambient.relative_humidity": "66.5 %"}
    result = audit(number).with_changes(changes).solve()
    water = metered_water / 3600 if metered_water else result["water.mass_flow"]
    gained = result["steam.mass_flow"] * result["steam.physical_exergy"] - water * result["water.physical_exergy"]
    assert gained / (result["fuel.exergy_flow"] + result["boiler.electricity"]) == approx(second_law, abs=0.0015)
    assert result["flue.exergy_flow"] / result["fuel.mass_flow"] == approx(flue * 1e3, rel=0.1)


def test_recovered_heat_that_flashes_off_raises_no_efficiency():
    """The tank gives the boiler the same water whatever the economizer does, so its fuel and efficiency stand."""
    tank = {
        "tank": unit("flash", "water", {"liquid": "drawn", "vapor": "vented"}, P="1.2 bar"),
        "pump": unit("pump", "drawn", "pumped", P="12 bar", efficiency=0.7),
    }
    economizer = {"type": "heat_exchanger", "into": {"hot": "flue", "cold": "water"}, "hot_out_T": "140 degC"}
    site = gas_boiler(
        {"water": feed("water", "104.78 degC", "8 bar", "auto")},
        tank,
        {"feedwater": "pumped"},
        {"scenarios": {"wasted": {"insert": {"economizer": economizer}}}},
        steam_flow=1.0,
    )
    before, after = site.solve(), site.scenario("wasted").solve()
    assert after["boiler.direct_efficiency_hhv"] == approx(before["boiler.direct_efficiency_hhv"], abs=1e-3)
    assert after["boiler.exported_heat"] == approx(after["economizer.duty"], rel=0.01)


def test_holding_the_unaccounted_loss_turns_the_audits_into_predictions():
    saving = 0.0
    for number, indirect, saved in ((1, 0.8435, 3.85), (2, 0.840, 5.39)):
        boiler = audit(number)
        before, after = boiler.solve(), boiler.scenario("trim").solve()
        assert boiler.scenario("same").solve()["fuel.mass_flow"] == approx(before["fuel.mass_flow"], rel=1e-7)
        assert after["boiler.excess_air"] == approx(0.222, abs=0.005)
        assert on_the_audit_datum(after)[1] == approx(indirect, abs=0.003)
        assert (before["fuel.mass_flow"] - after["fuel.mass_flow"]) * 3600 == approx(saved, rel=0.05)
        saving += boiler.compare(["trim"]).to_dict()["scenarios"]["trim"]["annual_saving"]
    assert (saving, 50000 / saving) == approx((30400, 1.64), rel=0.05)


def lignite_boiler(flue_T=182, steam=130, coal=LIGNITE, fuel="auto", **parameters):
    """0.263 % of the heat as carbon at 33,820 kJ/kg is 0.477 % of the refuse. The shell's 0.82 % is of 382 MW."""
    given = {"dry_O2": None, "wet_O2": "3 %", "carbon_in_ash": "0.477 %", "shell_loss": "3.135 MW"}
    given |= {"hot_air_T": "280 degC"} | parameters
    feeds = {
        "fuel": feed("coal", "26.7 degC", flow=fuel),
        "air": feed("air", "26.7 degC", flow="auto"),
        "water": feed("water", "240 degC", "15 MPa", float(steam)),
    }
    sections = {"components": {"coal": coal}, "ambient": {"T": "26.7 degC"}}
    return gas_boiler(feeds, sections=sections, P="14 MPa", steam_T="540 degC", flue_T=kelvin(flue_T), **given)


def percent(result, *losses):
    return 100 * sum(result[f"boiler.{key}_loss"] for key in losses) / result["boiler.heat_input_hhv"]


def as_tested(flue_T, load, dry_gas_loss):
    """With the air that gives the tested dry-gas loss, which is more than the 3 % O2 of normal running."""
    boiler = lignite_boiler(flue_T, 130 * load, wet_O2=None, excess_air=0.2)
    low, high = (percent(boiler.with_changes({"boiler.excess_air": x}).solve(), "dry_gas") for x in (0.2, 0.4))
    return boiler.with_changes({"boiler.excess_air": 0.2 + 0.2 * (dry_gas_loss - low) / (high - low)})


def without_ash_heat(result):
    """The test has no line for the ash's heat: its radiation loss stands for that too."""
    return 100 * result["boiler.heat_loss_efficiency_hhv"] + percent(result, "ash")


def test_the_direct_efficiency_of_a_superheating_boiler():
    result = lignite_boiler(fuel="28.7 kg/s", unaccounted_loss=None).solve()
    assert result["boiler.useful_heat"] / 130e3 == approx(2394.99, abs=1.5)  # IAPWS-95
    assert result["boiler.direct_efficiency_hhv"] == approx(0.814199, abs=0.0006)
    assert percent(result, "dry_gas") == approx(6.2, abs=0.05)  # A species balance at 3 % wet O2
    assert result["boiler.water_dew_point"] == approx(kelvin(52.67), abs=0.1)


@pytest.mark.parametrize(
    ("load", "flue_T", "dry_gas", "moisture", "radiation", "efficiency"),
    [
        (1.0, 182, 7.21, 10.204, 0.820, 81.50),
        (0.7, 170, 6.44, 10.119, 1.177, 82.00),
        (0.5, 147, 5.49, 9.958, 1.645, 82.64),
    ],
)
def test_the_heat_losses_of_the_lignite_boiler(load, flue_T, dry_gas, moisture, radiation, efficiency):
    result = as_tested(flue_T, load, dry_gas).solve()
    # The test rounds 8.937 kg of water a kilogram of hydrogen to 9, which is worth 0.03 point.
    assert percent(result, "hydrogen", "fuel_moisture") == approx(moisture, abs=0.03)
    assert percent(result, "fuel_moisture") == approx(moisture * 30 / 49.8, abs=0.02)
    assert percent(result, "unburned_carbon") == approx(0.263 * 32763 / 33820, abs=0.001)  # Graphite's heating value
    assert percent(result, "shell") == approx(radiation, abs=0.02)
    assert percent(result, "ash") == approx(100 * 0.217 * (flue_T - 26.7) / 13324, rel=1e-3)
    assert without_ash_heat(result) == approx(efficiency, abs=0.1)
    assert_the_ledger_closes(result)


def test_the_unburned_carbon_loss_goes_with_the_ash_of_a_poorer_coal():
    poorer = LIGNITE | {"analysis": ANALYSIS | {"ash": 0.22, "O": 0.101}, "hhv": "11790.6 kJ/kg"}
    before, after = lignite_boiler().solve(), lignite_boiler(coal=poorer).solve()
    assert 0.263 * percent(after, "unburned_carbon") / percent(before, "unburned_carbon") == approx(0.302708, abs=0.001)
    assert 10.2038 * percent(after, "hydrogen", "fuel_moisture") / percent(
        before, "hydrogen", "fuel_moisture"
    ) == approx(11.5308, abs=0.005)


def test_a_stack_20_K_cooler_saves_what_the_test_data_scale_to():
    boiler = as_tested(182, 1.0, 7.21)
    before, after = boiler.solve(), boiler.with_changes({"boiler.flue_T": "162 degC"}).solve()
    # The scaling takes cp as constant and leaves the ash out, which are worth 0.01 and 0.03 point.
    assert percent(after, "dry_gas") == approx(6.281, abs=0.015)
    assert without_ash_heat(after) - without_ash_heat(before) == approx(1.069, abs=0.015)
    ash = (percent(before, "ash") - percent(after, "ash")) / 0.82
    assert 100 * (1 - after["fuel.mass_flow"] / before["fuel.mass_flow"]) - ash == approx(1.2947, abs=0.015)


def test_the_refuse_holds_the_carbon_that_was_measured_in_it():
    changes = {"boiler.out.ash": "refuse", "boiler.carbon_in_ash": "8 %", "boiler.dry_CO": "500 ppm"}
    result = lignite_boiler().with_changes(changes).solve()
    assert result["refuse.mass_fractions.unburned_carbon"] == approx(0.08)
    assert result["flue.mole_fractions.O2"] == approx(0.03)
    assert result["boiler.CO_loss"] == approx(result["flue.mole_flows.CO"] * 282.98e3, rel=1e-3)
    assert result["boiler.stack_T"] == approx(kelvin(182))
    assert_the_ledger_closes(result)
    soot = gas_boiler(unburned_carbon="1 %").solve()
    assert soot["boiler.unburned_carbon_loss"] == approx(0.01 * soot["fuel.mole_flow"] * 393.5e3, rel=1e-3)


def test_the_direct_method_example_of_a_coal_boiler():
    """8 t/h of steam from 1.8 t/h of coal at 3200 kcal/kg. IAPWS-95 gives 80.39 %, and rounded enthalpies 80.6 %."""
    feeds = {"fuel": feed("coal", flow="1.8 t/h"), "water": feed("water", "85 degC", "10.82 bar", "8 t/h")}
    sections = {"components": {"coal": LIGNITE | {"hhv": 3200 * KCAL}}}
    result = gas_boiler(feeds, sections=sections, P="10.82 bar", flue_T="200 degC", unaccounted_loss=None).solve()
    assert result["boiler.direct_efficiency_hhv"] == approx(0.8039, abs=0.0005)


def test_the_tune_up_of_the_doe_steam_tip_sheet():
    feeds = {"fuel": feed("methane", "70 degF", flow="auto"), "air": feed(AIR, "70 degF", flow="auto")}
    before, after = (
        gas_boiler(feeds, sections={"ambient": {"T": "70 degF"}}, dry_O2=None, excess_air=air, flue_T=T).solve()
        for air, T in (("44.9 %", "470 degF"), ("9.5 %", "370 degF"))
    )
    found = [result["boiler.heat_loss_efficiency_hhv"] for result in (before, after)]
    assert found == approx([0.782, 0.831], abs=0.008)
    assert found == approx([0.7872, 0.8347], abs=0.0005)  # Cantera 3.2
    assert (before["boiler.dry_O2"], after["boiler.dry_O2"]) == approx((0.07, 0.02), abs=0.001)
    assert 500000 * (1 - after["fuel.mass_flow"] / before["fuel.mass_flow"]) == approx(29482, rel=0.05)
    assert after["boiler.direct_efficiency_lhv"] == approx(found[1] * 55.51 / 50.03, rel=1e-3)


def test_the_blowdown_example_of_measur():
    water = feed("water", None, "0.3631 MPa", "auto", vapor_fraction=0)
    result = gas_boiler({"water": water}, P="5.5766 MPa", steam_flow="10864 kg/h", blowdown="3.7 %").solve()
    assert result["boiler.duty"] / 0.724 == approx(9262.3e3, rel=0.002)
    assert "with no pump" in str(result.warnings[0])


def test_the_modes_are_inverses_of_each_other():
    boiler = gas_boiler(steam_T="250 degC", blowdown="4 %", shell_loss_fraction="1.5 %", unaccounted_loss="30 kW")
    design = boiler.solve()
    assert design["boiler.shell_loss"] == approx(0.015 * design["boiler.heat_input_hhv"])
    known = boiler.with_changes({"fuel.flow": design["fuel.mass_flow"], "boiler.unaccounted_loss": None})
    assert known.solve()["boiler.unaccounted_loss"] == approx(30e3, rel=1e-5)
    given = {"boiler.unaccounted_loss": "30 kW"}
    rated = known.with_changes(given | {"boiler.solve_for": "steam", "water.flow": "auto"}).solve()
    assert rated["steam.mass_flow"] == approx(0.96)
    assert known.with_changes(given | {"boiler.flue_T": None}).solve()["flue.T"] == approx(kelvin(300))
    gap = design["boiler.heat_loss_efficiency_hhv"] - design["boiler.direct_efficiency_hhv"]
    assert gap == approx(30e3 / design["boiler.heat_input_hhv"])


def link(hot, cold, **parameters):
    """An exchanger as two heaters."""
    return {
        "cooler": unit("heater", *hot, heat_to="warmer", **parameters),
        "warmer": unit("heater", *cold),
    }


TO_STACK, AIR_PATH, WATER_PATH = ("flue", "stack"), ("air", "hot_air"), ("water", "hot_water")
RECOVERIES = {
    "air heater": ({"air": "hot_air"}, {"x": exchanger(TO_STACK, AIR_PATH, hot_out_T="150 degC")}),
    "economizer": ({"feedwater": "hot_water"}, {"x": exchanger(TO_STACK, WATER_PATH, hot_out_T="150 degC")}),
    "air heater by heat_to": ({"air": "hot_air"}, link(TO_STACK, AIR_PATH, T="150 degC")),
    "economizer by heat_to": ({"feedwater": "hot_water"}, link(TO_STACK, WATER_PATH, T="150 degC")),
    "both, with a hot-air recycle": (
        {"air": "burner_air", "feedwater": "hot_water"},
        {
            "economizer": exchanger(("flue", "gas"), WATER_PATH, hot_out_T="220 degC"),
            "mix": unit("mixer", ["air", "recycle"], "warm_air"),
            "x": exchanger(("gas", "stack"), ("warm_air", "hot_air"), hot_out_T="150 degC"),
            "tee": unit("splitter", "hot_air", ["burner_air", "recycle"], fractions={"recycle": 0.2}),
        },
    ),
    "flue gas recirculation": (
        {"air": "diluted", "feedwater": "hot_water"},
        {
            "x": exchanger(("flue", "gas"), WATER_PATH, hot_out_T="150 degC"),
            "tee": unit("splitter", "gas", ["stack", "recycle"], fractions={"recycle": 0.15}),
            "mix": unit("mixer", ["air", "recycle"], "diluted"),
        },
    ),
}


@pytest.mark.parametrize("layout", RECOVERIES)
def test_separate_heat_recovery_gives_the_ledger_of_one_boiler_with_the_same_stack(layout):
    inlets, units = RECOVERIES[layout]
    air = {"air": feed(AIR, "35 degC", flow="auto", humidity_ratio=0.01)}
    whole = gas_boiler(air, flue_T="150 degC", blowdown="5 %", shell_loss="20 kW").solve()
    parts = gas_boiler(air, units, inlets, blowdown="5 %", shell_loss="20 kW").solve()
    keys = [f"{name}_loss" for name in LOSSES] + ["air_heat", "useful_heat", "exported_heat", "auxiliary_heat"]
    keys += ["stack_T", "direct_efficiency_hhv", "heat_loss_efficiency_lhv"]
    assert {key: parts[f"boiler.{key}"] for key in keys} == approx({key: whole[f"boiler.{key}"] for key in keys})


def test_an_air_heater_of_its_own_gives_the_flame_of_a_separate_one():
    inlets, units = RECOVERIES["air heater"]
    parts = gas_boiler(units=units, inlets=inlets).solve()
    whole = gas_boiler(flue_T="150 degC", hot_air_T=parts["hot_air.T"]).solve()
    assert (whole["boiler.flame_T"], whole["fuel.flow"]) == approx((parts["boiler.flame_T"], parts["fuel.flow"]))


def test_a_separate_superheater_adds_to_the_useful_heat():
    units = {"superheater": exchanger(TO_STACK, ("steam", "hot_steam"), cold_out_T="230 degC")}
    parts = gas_boiler(units=units, flue_T="400 degC").solve()
    whole = gas_boiler(steam_T="230 degC", flue_T=parts["stack.T"]).solve()
    assert parts["boiler.direct_efficiency_hhv"] == approx(whole["boiler.direct_efficiency_hhv"])


def test_atomizing_steam_is_moisture_in_the_fuel():
    units = {
        "superheater": exchanger(TO_STACK, ("steam", "hot_steam"), duty="50 kW"),
        "tee": unit("splitter", "hot_steam", ["atomizing", "export"], flows={"atomizing": 0.01}),
    }
    result = gas_boiler(units=units, inlets={"fuel": ["fuel", "atomizing"]}).solve()
    assert result["boiler.useful_heat"] == approx(result["boiler.duty"] + 50e3)
    assert result["boiler.fuel_moisture_loss"] == approx(0.01 * 1920 * (result["stack.T"] - kelvin(25)), rel=0.01)
    assert_the_ledger_closes(result)


def test_heat_for_others_is_exported_and_does_not_raise_the_efficiency():
    alone = gas_boiler().solve()
    units = {
        "duct": unit("heater", "flue", "gas", duty="-10 kW"),
        "x": exchanger(("gas", "stack"), ("wash", "hot_wash"), duty="100 kW"),
    }
    result = gas_boiler({"wash": feed("water")}, units).solve()
    assert (result["boiler.exported_heat"], result["boiler.duct_loss"]) == approx((100e3, 10e3))
    assert result["boiler.heat_loss_efficiency_hhv"] == approx(alone["boiler.heat_loss_efficiency_hhv"])
    assert_the_ledger_closes(result)


def test_an_economizer_that_serves_others_too_is_shared_by_flow():
    units = {
        "x": exchanger(TO_STACK, WATER_PATH, duty="100 kW"),
        "tee": unit("splitter", "hot_water", ["own", "others"], fractions={"others": 0.25}),
    }
    result = gas_boiler(units=units, inlets={"feedwater": "own"}).solve()
    assert result["boiler.exported_heat"] == approx(25e3)
    assert result["boiler.useful_heat"] == approx(0.75 * (result["steam.h"] - result["water.h"]))


def test_a_fan_and_a_coil_inside_the_boundary_are_credits():
    units = {
        "x": exchanger(TO_STACK, AIR_PATH, hot_out_T="200 degC"),
        "coil": unit("heater", "hot_air", "hotter_air", duty="15 kW"),
        "fan": unit("compressor", "hotter_air", "blown", P="1.05 bar", efficiency=0.7),
    }
    result = gas_boiler(units=units, inlets={"air": "blown"}).solve()
    assert result["boiler.auxiliary_heat"] == approx(15e3 + result["fan.power"])
    assert result["boiler.air_heat"] == approx(0, abs=1)
    assert_the_ledger_closes(result)


def test_a_condensing_boiler_passes_100_percent_on_the_lower_heating_value():
    """At 3 % dry O2 and 40 °C, 61 % of the water condenses; water is 9.9 % of methane's higher heating value."""
    result = gas_boiler({"water": feed("water", "10 degC", "12 bar")}, flue_T="40 degC").solve()
    assert percent(result, "hydrogen") == approx(9.9 * 0.39 + 0.18, abs=0.1)
    assert result["boiler.heat_loss_efficiency_lhv"] > 1.05 > 1 > result["boiler.heat_loss_efficiency_hhv"]
    assert_the_ledger_closes(result)


def test_recovery_behind_a_common_stack_is_named_as_left_out():
    feeds = {"gas": feed("methane", flow=0.001), "more_air": feed(AIR, flow=0.1)}
    units = {
        "burner": unit("burner", {"fuel": "gas", "air": "more_air"}, "flame"),
        "mix": unit("mixer", ["flue", "flame"], "common"),
        "x": exchanger(("common", "stack"), WATER_PATH, duty="100 kW"),
    }
    result = gas_boiler(feeds, units, {"feedwater": "hot_water"}).solve()
    assert "mixed with another unit's before x" in str(result.warnings[0])
    assert result["boiler.stack_T"] == approx(kelvin(300))


def test_a_cold_stack_on_sulfurous_fuel_is_a_warning():
    assert "below the acid dew point" in str(audit(2).with_changes({"boiler.flue_T": "125 degC"}).solve().warnings)


def test_a_boiler_without_load_burns_only_for_its_shell():
    idle = {"water": feed("water", flow=0.0)}
    result = gas_boiler(idle).solve()
    assert (result["fuel.mass_flow"], result["boiler.direct_efficiency_hhv"]) == (0, None)
    banked = gas_boiler(idle, shell_loss="10 kW").solve()
    assert banked["boiler.direct_efficiency_hhv"] == 0
    assert 10e3 < banked["boiler.heat_input_lhv"] < 12e3


def test_a_supercritical_boiler_needs_no_drum():
    result = gas_boiler({"water": feed("water", "280 degC", "28 MPa")}, P="25 MPa", steam_T="600 degC").solve()
    assert result["boiler.duty"] == approx(stream("water", "600 degC", "25 MPa").h - result["water.h"])


AUDITED = {"boiler.unaccounted_loss": None}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"boiler.flue_T": "90 degC", "water.T": "100 degC"}, "cross at the cold end of its tubes.* give hot_air_T"),
        (
            {"boiler.flue_T": "90 degC", "air.T": "100 degC", "boiler.hot_air_T": "150 degC"},
            "hot end of its air heater",
        ),
        ({"boiler.hot_air_T": "10 degC"}, "above its hot_air_T"),
        ({"boiler.flue_T": "70 degC", "boiler.dry_O2": "18.5 %"}, "of the way along its tubes"),
        ({"boiler.steam_T": "600 degC", "boiler.dry_O2": "17 %"}, "so its steam cannot leave at 600"),
        ({"boiler.flue_T": "2300 degC"}, "no flow of this fuel can heat it"),
        ({"boiler.steam_T": "170 degC"}, "is liquid up to 179.9 °C"),
        ({"boiler.carbon_in_ash": "5 %"}, "has no ash"),
        ({"water.fluid": "ethanol"}, "must be pure water"),
        ({"water.T": "400 degC"}, "already holds as much heat"),
        (AUDITED | {"fuel.flow": "150 kg/h"}, "more than enters"),
        (AUDITED | {"fuel.flow": 0.0}, "burns no fuel"),
        (
            {"fuel.flow": "1 kg/h", "water.flow": "auto", "boiler.solve_for": "steam", "boiler.shell_loss": "50 kW"},
            "short of covering even its losses",
        ),
    ],
)
def test_an_impossible_boiler_is_refused(changes, message):
    with pytest.raises(SolveError, match=message):
        gas_boiler().with_changes(changes).solve()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (AUDITED | {"boiler.flue_T": None}, "give flue_T to audit it"),
        (AUDITED | {"boiler.solve_for": "steam"}, "solve_for goes with"),
        ({"boiler.solve_for": "steam", "boiler.steam_flow": 1.0}, "leave out steam_flow"),
        ({"boiler.blowdown": "3 %", "boiler.out.blowdown": None}, "name a stream for its blowdown"),
        ({"boiler.P": "250 bar"}, "does not boil above"),
        ({"boiler.shell_loss": 1.0, "boiler.walls": {"w": {"area": 1.0, "T": 330.0, "emissivity": 0.9}}}, "not both"),
        ({"fuel.flow": 1.0}, "set fuel.flow to auto"),
    ],
)
def test_a_wrongly_specified_boiler_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        gas_boiler().with_changes(changes).solve()


@pytest.fixture(scope="module")
def lignite_plant():
    return flowsheet.load(EXAMPLES / "lignite-boiler.yaml")


def test_the_air_heaters_and_their_recycle_stay_inside_the_boundary(lignite_plant):
    result = lignite_plant.solve()
    assert result["boiler.stack_T"] == approx(kelvin(182))
    assert result["boiler.air_heat"] == approx(0, abs=1)
    assert result["boiler.auxiliary_heat"] == approx(result["primary_fan.power"] + result["secondary_fan.power"])
    assert percent(result, "hydrogen", "fuel_moisture") == approx(10.204, abs=0.01)  # The plant's test
    assert result["boiler.acid_dew_point"] == approx(kelvin(153), abs=1)
    assert result["boiler.heat_loss_efficiency_hhv"] == approx(result["boiler.direct_efficiency_hhv"])
    assert_the_ledger_closes(result)


def test_a_lopsided_gas_split_and_the_recycle_both_cost_fuel(lignite_plant):
    scenarios = lignite_plant.compare(["split_20", "split_40", "no_recycle"]).to_dict()["scenarios"]
    savings = [scenario["fuel_saving"] for scenario in scenarios.values()]
    assert max(savings[:2]) < 0 < savings[2]
