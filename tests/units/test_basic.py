import pytest
from pytest import approx

from flowsheet import InputError, SolveError
from plants import feed, kelvin, liquid, plant, solve, unit

DRUM = {"vapor": "vapor", "liquid": "liquid"}
FLUID = {"own": liquid("2 kJ/kgK")}


def test_a_flash_tank_matches_measur():
    condensate = feed("water", None, "2.1077 MPa", "7516 kg/h", vapor_fraction=0)
    result = solve({"s": condensate}, {"tank": unit("flash", "s", DRUM, P="1.3047 MPa")})
    assert result["vapor.mass_flow"] * 3600 == approx(401.68, rel=0.003)
    assert result["liquid.mass_flow"] * 3600 == approx(7114.32, rel=0.0003)


@pytest.mark.parametrize("fluid", ["water", {"benzene": 0.5, "toluene": 0.5}])
@pytest.mark.parametrize("pair", ["T duty", "T vapor_fraction", "P duty", "P vapor_fraction", "duty vapor_fraction"])
def test_any_two_values_give_the_same_flash(fluid, pair):
    feeds = {"s": feed(fluid, "150 degC", "10 bar")}
    first = solve(feeds, {"drum": unit("flash", "s", DRUM, P="2 bar", duty="50 kW")})
    values = {
        "T": first["vapor.T"],
        "P": 2e5,
        "duty": 5e4,
        "vapor_fraction": first["vapor.mole_flow"] / first["s.mole_flow"],
    }
    again = solve(feeds, {"drum": unit("flash", "s", DRUM, **{key: values[key] for key in pair.split()})})
    assert (again["vapor.P"], again["vapor.mass_flow"], again["drum.duty"]) == approx(
        (2e5, first["vapor.mass_flow"], 5e4)
    )


def test_condensate_carries_only_what_can_condense():
    result = solve(
        {"s": feed({"N2": 0.8, "water": 0.2}, "90 degC")}, {"drum": unit("flash", "s", DRUM, T="20 degC", P="1 atm")}
    )
    assert result["liquid.mole_fractions"] == {"H2O": 1}
    assert result["vapor.mole_fractions.H2O"] == approx(2339.3 / 101325, rel=1e-3)


@pytest.mark.parametrize("fluid", ["water", "propane"])
@pytest.mark.parametrize("vapor_fraction", [0, 0.5, 1])
def test_no_change_of_temperature_neither_boils_nor_condenses_a_saturated_stream(fluid, vapor_fraction):
    saturated = feed(fluid, None, "10 bar", vapor_fraction=vapor_fraction)
    result = solve({"s": saturated}, {"h": unit("heater", "s", "out", temperature_change="0 K")})
    assert (result["h.duty"], result["out.vapor_fraction"]) == approx((0, vapor_fraction))


def test_a_reducing_valve_matches_measur():
    result = solve({"s": feed("water", "691.5 K", "4.8794 MPa")}, {"v": unit("valve", "s", "out", P="4.0823 MPa")})
    assert result["out.T"] == approx(686.01, abs=0.1)


def test_a_back_pressure_turbine_matches_measur():
    turbine = unit("turbine", "s", "out", P="3.4781 MPa", efficiency="40.1 %", drive_efficiency="94.2 %")
    result = solve({"s": feed("water", "888 K", "4.2112 MPa", "15844 kg/h")}, {"t": turbine})
    assert result["out.h"] == approx(3677.16e3, abs=500)
    assert (result["t.power"], result["t.electricity"]) == approx((-133.1e3, -125.38e3), rel=0.003)


def test_a_compressor_follows_the_ideal_gas_law():
    result = solve(
        {"s": feed("Ar", "300 K", "1 bar")}, {"c": unit("compressor", "s", "out", P="4 bar", efficiency=0.8)}
    )
    assert result["out.T"] == approx(300 + 300 * (4**0.4 - 1) / 0.8, rel=1e-5)


@pytest.mark.parametrize(("fluid", "density"), [("water", 997.05), ("own", 1000), ("toluene", 862.2)])
def test_a_pump_takes_volume_times_pressure_rise(fluid, density):
    units = {"p": unit("pump", "s", "out", P="11 bar", efficiency=0.5)}
    assert solve({"s": feed(fluid, P="1 bar")}, units, components=FLUID)["p.power"] == approx(2e6 / density, rel=1e-3)


@pytest.mark.parametrize(
    ("source", "machine", "cause"),
    [
        (
            feed("water", "143 degC", "2.69 bar"),
            unit("pump", "s", "out", P="6.9 bar", efficiency=0.7),
            "inlet is 100 % vapor",
        ),
        (feed("water"), unit("compressor", "s", "out", P="2 bar", efficiency=0.7), "inlet is 100 % liquid"),
        (feed("water", P="5 bar"), unit("pump", "s", "out", P="2 bar", efficiency=0.7), "is above its P"),
        (feed("air"), unit("valve", "s", "out", P="2 bar"), "cannot raise the pressure"),
        (feed("air"), unit("turbine", "s", "out", P="2 bar", efficiency=0.7), "cannot raise the pressure"),
        (feed("air"), unit("mixer", "s", "out", P="2 bar"), "cannot raise the pressure"),
        (feed("air"), unit("heater", "s", "out", T=400, pressure_drop="2 bar"), "pressure falls to"),
        (feed("air"), unit("heater", "s", "out", vapor_fraction=0), "cannot boil or condense"),
        (feed("air", flow=0), unit("heater", "s", "out", duty="1 kW"), "no flow to take a duty"),
        (feed("air"), unit("splitter", "s", ["a", "b"], flows={"a": "2 kg/s"}), "only 3,600 kg/h enters"),
    ],
)
def test_the_impossible_is_an_error_that_names_the_unit(source, machine, cause):
    with pytest.raises(SolveError, match=f"^P101: .*{cause}"):
        solve({"s": source}, {"P101": machine})


def test_a_splitter_mixes_fractions_flows_and_the_rest():
    tee = unit("splitter", "s", ["a", "b", "c"], fractions={"a": "25 %"}, flows={"c": "360 kg/h"})
    result = solve({"s": feed("air")}, {"tee": tee})
    assert [result[f"{name}.mass_flow"] for name in "abc"] == approx([0.25, 0.65, 0.1])


def heat_link(cold_flow, **receiver):
    feeds = {"hot": feed("own", "200 degC"), "cold": feed("own", "20 degC", flow=cold_flow)}
    units = {
        "cooler": unit("heater", "hot", "cooled", T="100 degC", heat_to="warmer"),
        "warmer": unit("heater", "cold", "warmed", **receiver),
    }
    return plant(feeds, units, components=FLUID)


def test_heat_is_sent_between_units_but_only_downhill():
    assert heat_link("2 kg/s").solve()["warmed.T"] == approx(kelvin(70))
    with pytest.raises(SolveError, match=r"temperature cross.*cooler at 200 °C to warmer at 220 °C"):
        heat_link("0.5 kg/s").solve()
    with pytest.raises(InputError, match="leave out T"):
        heat_link("2 kg/s", T="50 degC")


def test_a_turbine_drives_a_compressor():
    """Without losses, equal flows of argon trade 300 K of expansion from 1200 K for 300 K of compression."""
    feeds = {"hot": feed("Ar", "1200 K", 1e5 * (4 / 3) ** 2.5), "cold": feed("Ar", "300 K", "1 bar")}
    units = {
        "turbine": unit("turbine", "hot", "spent", P="1 bar", efficiency=1, power_to="blower"),
        "blower": unit("compressor", "cold", "blown", efficiency=1),
    }
    result = solve(feeds, units)
    assert (result["blown.T"], result["blown.P"]) == approx((600, 1e5 * 2**2.5), rel=1e-5)
    assert result["turbine.electricity"] == result["blower.electricity"] == 0
    with pytest.raises(InputError, match="shares a shaft"):
        plant(feeds, units).with_changes({"turbine.drive_efficiency": 0.5})
