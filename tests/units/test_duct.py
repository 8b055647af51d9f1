import math

import fluids
import pytest
from pytest import approx

from flowsheet import InputError, SolveError
from plants import feed, kelvin, liquid, plant, solve, unit

WOOL = {"wool": {"thickness": "50 mm", "conductivity": "0.0337 W/mK"}}
FLUE = {"N2": 0.7195, "O2": 0.03, "CO2": 0.08, "water": 0.17, "SO2": 0.0005}
PIPE = {"diameter": "100 mm", "length": "200 m", "emissivity": 0}


def duct(source, ambient_T="20 degC", **parameters):
    return solve(
        {"s": source},
        {"d": unit("duct", "s", "out", **parameters)},
        ambient={"T": ambient_T},
        components={"own": liquid(2000)},
    )


def test_lagging_the_recuperator_shell():
    """Munsakul (2001), with the slip in the insulated loss corrected: metal at 151.4 °C, bare and under glass wool."""
    shell = {"area": 5.4, "inside_h": 1e9, "emissivity": 0.38, "convection_factor": 1.31, "convection_exponent": 0.33}
    bare, lagged = (
        duct(feed("own", "151.4 degC", flow=1e3), "33.2 degC", **shell, layers=layers) for layers in ({}, WOOL)
    )
    assert bare["d.heat_loss"] == approx(6786, abs=30)
    assert lagged["d.heat_loss"] == approx(384, abs=10)
    assert lagged["d.skin_T"] == approx(kelvin(45.8), abs=0.3)


@pytest.mark.parametrize(("T", "flow"), [(220, 0.05), (220, 0.001), (0, 0.05)])
def test_a_lagged_pipe_decays_exponentially_to_ambient(T, flow):
    resistance = 1 / (500 * math.pi * 0.1) + math.log(2) / (2 * math.pi * 0.0337) + 1 / (10 * math.pi * 0.2)
    own = {"own": liquid(2000) | {"viscosity": 1e-3, "conductivity": 0.1}}
    units = {"d": unit("duct", "s", "out", inside_h=500, h=10, layers=WOOL, **PIPE)}
    result = solve({"s": feed("own", kelvin(T), flow=flow)}, units, ambient={"T": "20 degC"}, components=own)
    assert result["out.T"] == approx(kelvin(20 + (T - 20) * math.exp(-200 / resistance / (2000 * flow))), abs=1e-3)


def test_a_bare_steam_line_condenses():
    """Incropera's example: a level 0.1 m pipe at 165 °C in a room at 23 °C, with emissivity 0.85, loses 766 W/m."""
    result = duct(
        feed("water", "165 degC", None, 0.2, vapor_fraction=1),
        "23 degC",
        **PIPE | {"length": 10, "emissivity": 0.85, "inside_h": 1e5},
    )
    assert result["d.heat_loss"] == approx(7660, rel=0.03)
    assert 1 - result["out.vapor_fraction"] == approx(result["d.heat_loss"] / 2066e3 / 0.2, rel=0.01)


def test_pressure_drop_matches_fluids():
    result = duct(feed("water", "20 degC", "5 bar", 15), fittings=4, **PIPE)
    friction = fluids.one_phase_dP(m=15, rho=998.4, mu=1.0015e-3, D=0.1, roughness=4.6e-5, L=200)
    assert result["d.pressure_drop"] == approx(friction + 4 * 998.4 * result["d.velocity"] ** 2 / 2, rel=1e-3)


def test_cold_walls_and_overheated_lagging_are_warnings():
    assert (
        "below the acid dew point"
        in duct(feed(FLUE, "180 degC", flow=0.5), diameter=0.4, length=20, emissivity=0.9).warnings[0]
    )
    layers = {"wool": WOOL["wool"] | {"max_T": "250 degC"}}
    assert (
        "the layer wool reaches"
        in duct(feed(FLUE, "600 degC"), diameter=0.4, length=5, emissivity=0.9, layers=layers).warnings[0]
    )


def leaky(**leak):
    feeds = {
        "gas": feed({"N2": 0.97, "O2": 0.03}, "300 degC", flow="30 mol/s"),
        "tramp": feed({"N2": 0.79, "O2": 0.21}, flow="auto"),
    }
    return plant(
        feeds,
        {"d": unit("duct", {"in": "gas", "leak": "tramp"}, "out", diameter=0.5, length=5, emissivity=0.9, **leak)},
    )


def test_air_does_not_leak_into_gas_under_pressure():
    assert "cannot leak" not in str(leaky(leak_fraction="5 %").with_changes({"gas.P": "1.05 bar"}).solve().warnings)
    pressed = leaky(leak_fraction="5 %").with_changes({"gas.P": "5 bar"}).solve()
    assert "air at 1.013 bar cannot leak into gas at 5 bar" in str(pressed.warnings)


def test_in_leakage_follows_from_an_oxygen_reading():
    result = leaky(outlet_dry_O2="6 %").solve()
    assert result["tramp.mole_flow"] == approx(6)
    assert leaky(leak_fraction=result["d.leak_fraction"]).solve()["out.mole_fractions.O2"] == approx(0.06)
    with pytest.raises(SolveError, match="between the 3 % of its inlet and the 21 %"):
        leaky(outlet_dry_O2="2 %").solve()


@pytest.mark.parametrize("reading", ["2 %", "3 %", "4 %", "5 %"])
def test_the_burners_own_oxygen_at_the_outlet_means_no_leak(reading):
    feeds = {"gas": feed("methane", flow=0.005), "air": feed("air", flow="auto"), "tramp": feed("air", flow="auto")}
    units = {
        "b": unit("burner", {"fuel": "gas", "air": "air"}, "flue", dry_O2=reading),
        "d": unit("duct", {"in": "flue", "leak": "tramp"}, "out", outlet_dry_O2=reading, **PIPE | {"length": "2 m"}),
    }
    assert solve(feeds, units)["d.leak_fraction"] == approx(0, abs=1e-9)


def test_a_leak_needs_a_feed_and_no_flow_loses_nothing():
    with pytest.raises(InputError, match="must come from a feed"):
        duct(feed("air"), leak_fraction=0.1, **PIPE)
    assert duct(feed("air", "300 degC", flow=0), **PIPE)["d.heat_loss"] == 0
