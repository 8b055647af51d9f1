"""The hot-oil heater of Sringampong (2002). Values that it does not print are an independent species balance."""

import pytest
from pytest import approx

from flowsheet import InputError, SolveError
from plants import AIR, feed, kelvin, plant, unit

GJ_PER_H = 1e9 / 3600
GAS = {"methane": 52.34, "CO2": 29.31, "ethane": 9.14, "propane": 4.02, "butane": 2.12, "N2": 2.05}
GAS |= {"pentane": 0.71, "hexane": 0.31}
# The 0.3 % of anhydrides and acid is taken as maleic anhydride, which is four fifths of it.
OFF_GAS = {"N2": 75.54, "O2": 16.55, "H2O": 4.64, "CO2": 2.3, "CO": 0.66, "anhydride": 0.3, "SO2": 0.01}
COMPONENTS = {
    "heat_oil": {
        "phase": "liquid",
        "cp": "2.57 kJ/kgK",
        "density": "800 kg/m3",
        "viscosity": "0.4 cP",
        "conductivity": "0.1 W/mK",
    },
    # Phthalic, trimellitic and maleic anhydrides and benzoic acid, at 59.77, 28.74, 2.3 and 9.2 %.
    "tar": {"phase": "liquid", "analysis": {"C": 0.6242, "H": 0.0273, "O": 0.3485}, "hhv": "18712.61 kJ/kg"}
    | {"cp": "1.6 kJ/kgK"},
    "anhydride": {"phase": "gas", "formula": "C4H2O3", "formation_enthalpy": "-398.3 kJ/mol", "cp": "1 kJ/kgK"},
}


def by_mass(percentages, flow):
    fractions = {name: share / 100 for name, share in percentages.items()}
    return {"mass_fractions": fractions, "T": "30 degC", "P": "1 atm", "flow": flow}


@pytest.fixture(scope="module")
def heater():
    feeds = {
        "gas": by_mass(GAS, "auto"),
        "residue": feed("tar", "30 degC", flow="34.41 kg/h"),
        "off_gas": by_mass(OFF_GAS, "1037 kg/h"),
        "air": feed("air", "30 degC", flow="auto", humidity_ratio=0.0179),
    }
    units = {
        "heater": unit(
            "hot_oil_heater",
            {"fuel": ["gas", "residue", "off_gas"], "air": "air", "oil": "oil"},
            {"flue": "flue", "oil": "hot_oil"},
            oil_out_T="314 degC",
            flue_T="390 degC",
            dry_O2="7.25 %",
            shell_loss="16.96 kW",
            unaccounted_loss=0.0,
        ),
        "users": unit("heater", "hot_oil", "oil", T="288 degC"),
    }

    def recovery(cold, **more):
        into = {"hot": "flue", "cold": cold}
        return {"insert": {"economizer": {"type": "heat_exchanger", "into": into, "hot_out_T": "212 degC"}}, **more}

    water = feed("water", "144 degC", "29 bar", "10 t/h")
    return plant(
        feeds,
        units,
        loops={"oil": {"fluid": "heat_oil", "P": "5 bar", "flow": "261500 kg/h"}},
        components=COMPONENTS,
        ambient={"T": "30 degC"},
        economics={"currency": "THB", "hours": "7200 h", "prices": {"gas": "175.25 THB/GJ HHV"}},
        scenarios={
            "trim": {"set": {"heater.dry_O2": "4 %"}},
            "air_heater": recovery("air"),
            "oil_economizer": recovery("oil"),
            "water_economizer": recovery("water", add={"feeds": {"water": water}}),
        },
    )


def test_three_fuels_heat_the_closed_loop(heater):
    result = heater.solve()
    assert result["heater.duty"] == approx(4853.7e3, rel=5e-4)
    assert result["gas.hhv"] == approx(37372e3, rel=0.005)
    assert result["gas.mass_flow"] * 3600 == approx(650.6, rel=0.015)
    assert result["gas.heat_input_hhv"] / GJ_PER_H == approx(24.21, rel=0.02)
    assert result["heater.direct_efficiency_hhv"] == approx(0.70, abs=0.01)
    # The species balance keeps all the off-gas's water as vapor, and its dew point is 39.9 °C.
    clear = heater.with_changes({"off_gas.T": "40 degC"}).solve()
    assert clear["heater.direct_efficiency_hhv"] == approx(0.697, abs=0.001)
    assert result["heater.heat_loss_efficiency_hhv"] == approx(result["heater.direct_efficiency_hhv"])
    assert result["heater.excess_air"] == approx(0.5315, abs=0.04)
    assert result["flue.dry_mole_fractions.CO2"] == approx(0.0922, abs=0.004)
    assert result["flue.mass_flow"] * 3600 == approx(12922, rel=0.02)


def test_the_audit_with_the_printed_heat_input(heater):
    """The shell, 1.96 m by 5.9 m, takes the audit's own 5.68 W/m²K."""
    shell = {"area": "36.33 m2", "T": "102 degC", "emissivity": 0.09, "h": 5.68}
    changes = {"gas.flow": f"{470.5 * 51456.53} kJ/h HHV", "heater.unaccounted_loss": None, "heater.shell_loss": None}
    result = heater.with_changes(changes | {"heater.walls": {"shell": shell}}).solve()
    assert result["heater.heat_input_hhv"] / GJ_PER_H == approx(1541.91 * 16189.01e-6, rel=5e-4)
    assert result["heater.direct_efficiency_hhv"] == approx(0.70, abs=0.0005)
    assert result["heater.shell_loss"] == approx(16.96e3, rel=0.03)


@pytest.mark.parametrize(
    ("scenario", "efficiency", "gas_saved", "saving"),
    [("trim", 0.730, 1.134, 1.43e6), ("air_heater", 0.801, 3.263, 4.118e6), ("trim+air_heater", 0.818, 3.706, 4.676e6)],
)
def test_retrofits_that_displace_gas(heater, scenario, efficiency, gas_saved, saving):
    before, after = heater.solve(), heater.scenario(scenario).solve()
    assert after["heater.heat_loss_efficiency_hhv"] == approx(efficiency, abs=0.005)
    assert (before["gas.heat_input_hhv"] - after["gas.heat_input_hhv"]) / GJ_PER_H == approx(gas_saved, rel=0.04)
    assert heater.compare([scenario]).to_dict()["scenarios"][scenario]["annual_saving"] == approx(saving, rel=0.04)


def test_an_economizer_on_boiler_water_saves_the_heater_no_gas(heater):
    before, after = heater.solve(), heater.scenario("water_economizer").solve()
    assert after["gas.mass_flow"] == approx(before["gas.mass_flow"])
    assert after["heater.direct_efficiency_hhv"] == approx(before["heater.direct_efficiency_hhv"])
    assert after["heater.exported_heat"] == approx(731e3, rel=0.025)
    assert after["heater.exported_heat"] / (2800.8e3 - after["water.h"]) * 3600 == approx(1200, rel=0.025)


def test_an_economizer_on_the_oil_counts_as_useful_and_cannot_cool_below_it(heater):
    retrofit = heater.scenario("oil_economizer")
    with pytest.raises(SolveError, match="temperature cross"):
        retrofit.solve()
    parts = retrofit.with_changes({"economizer.hot_out_T": "320 degC"}).solve()
    whole = heater.with_changes({"heater.flue_T": "320 degC"}).solve()
    for key in ("useful_heat", "dry_gas_loss", "direct_efficiency_hhv"):
        assert parts[f"heater.{key}"] == approx(whole[f"heater.{key}"])


def test_the_modes_are_inverses_of_each_other(heater):
    known = {"gas.flow": heater.solve()["gas.mass_flow"]}
    assert heater.with_changes(known | {"heater.oil_out_T": None}).solve()["hot_oil.T"] == approx(kelvin(314))
    rated = heater.with_changes(known | {"heater.solve_for": "oil", "oil.flow": "auto"}).solve()
    assert rated["oil.mass_flow"] * 3600 == approx(261500)
    by_duty = heater.with_changes({"heater.oil_out_T": None, "heater.duty": 261500 / 3.6 * 2.57 * 26}).solve()
    assert by_duty["gas.mass_flow"] == approx(known["gas.flow"])


def test_the_film_runs_hotter_as_the_flow_falls(heater):
    """By hand: Re = 385,400, Pr = 10.28 and f = 0.01380 give Nu = 2298 in Gnielinski's formula, so 2298 W/m²K."""
    film = {"max_T": "345 degC", "area": "160 m2", "peak_factor": 1.8, "diameter": "100 mm", "tubes": 6}
    heater = heater.with_changes({"heater.film": film})
    result = heater.solve()
    assert result["heater.film_T"] - kelvin(314) == approx(1.8 * 4853.7e3 / 160 / 2298, rel=0.01)
    assert not [warning for warning in result.warnings if "film" in str(warning)]
    slow = heater.with_changes({"oil.flow": "130750 kg/h", "users.T": "262 degC"}).solve()
    assert "above its limit" in str(slow.warnings)


@pytest.mark.parametrize("film", [{"rise": "20 K"}, {"peak_flux": "40 kW/m2", "h": "2 kW/m2K"}])
def test_the_film_from_a_data_sheet(heater, film):
    result = heater.with_changes({"heater.film": {"max_T": "330 degC", **film}}).solve()
    assert "its oil film reaches 334 °C, 4 K above its limit" in str(result.warnings)


def process_heater(fluid, **parameters):
    feeds = {"gas": feed("methane", flow="auto"), "air": feed(AIR, flow="auto"), "cold": fluid}
    ports = {"fuel": "gas", "air": "air", "oil": "cold"}, {"flue": "flue", "oil": "hot"}
    given = {"flue_T": "250 degC", "excess_air": 0.1, "unaccounted_loss": 0.0} | parameters
    return plant(feeds, {"heater": unit("hot_oil_heater", *ports, **given)})


def test_it_boils_a_process_fluid():
    result = process_heater(feed("water", "20 degC", "10 bar"), vapor_fraction=1).solve()
    assert result["heater.useful_heat"] == approx(2692e3, abs=1e3)  # Steam tables


def test_without_flow_it_burns_nothing():
    result = process_heater(feed("water", flow=0.0), oil_out_T="80 degC", film={"max_T": 400.0, "rise": 5.0}).solve()
    assert (result["gas.mass_flow"], result["heater.film_T"]) == (0, None)


@pytest.mark.parametrize(
    ("fluid", "parameters", "error", "message"),
    [
        (feed("N2", "300 degC"), {"oil_out_T": "400 degC"}, SolveError, "cross at the cold end"),
        (feed("N2"), {"oil_out_T": "2100 degC"}, SolveError, "so its oil cannot leave at"),
        (feed("N2", "200 degC"), {"oil_out_T": "100 degC"}, SolveError, "with more heat than it is to leave with"),
        (feed("N2", flow=0.0), {"duty": "1 MW"}, SolveError, "no oil flow"),
        (feed("N2"), {"unaccounted_loss": None}, InputError, "give one of oil_out_T"),
        (feed("N2"), {"duty": "1 MW", "solve_for": "oil"}, InputError, "does not fix the oil flow"),
        (feed("N2"), {"duty": 1.0, "film": {"max_T": 600.0, "area": 1.0, "h": 1.0}}, InputError, "go together"),
    ],
)
def test_a_wrong_heater_is_refused(fluid, parameters, error, message):
    with pytest.raises(error, match=message):
        process_heater(fluid, **parameters).solve()
