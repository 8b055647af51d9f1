import math

import pytest
from chemicals.iapws import iapws95_properties
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from flowsheet import InputError
from plants import feed, kelvin, plant, solve, stream, unit


def test_if97_verification_points():
    """The check values of the IAPWS-IF97 release, for regions 1 to 5."""
    cold, hot, vapor = stream("water", 300, 3e6), stream("water", 500, 3e6), stream("water", 700, 3500)
    assert (cold.h, 1 / cold.density) == approx((115331.273, 0.00100215168), rel=1e-8)
    assert (hot.h, hot.cp) == approx((975542.239, 4655.80682), rel=1e-8)
    assert (vapor.h, vapor.s) == approx((3335683.75, 10174.9996), rel=1e-8)
    assert approx(2.63889776e6, rel=1e-8) == stream("water", 500, None, vapor_fraction=0).P
    assert approx(391.798509, abs=0.05) == stream("water", None, 3e6, h=500e3).T
    near_critical = stream("water", 650, 25.5837018e6)
    assert (near_critical.h, near_critical.density) == approx((1863430.19, 500), rel=1e-7)
    assert stream("water", 1500, 30e6).h == approx(5167235.14, rel=1e-8)


@given(st.floats(275, 1270), st.floats(3.5, 7.69))
def test_steam_agrees_with_iapws95_and_inverts(T, log_P):
    water = stream("water", T, 10**log_P)
    _, _, s, h, *_ = iapws95_properties(T, water.P)
    near_a_boundary = abs(water.at(T=T + 0.1).h - water.at(T=T - 0.1).h) > 5e3
    assert near_a_boundary or (water.h, water.s / 1e-3) == approx((h, s / 1e-3), abs=5e3)
    assert approx(T, abs=0.03) == water.heated(1e5).heated(-1e5).T
    assert water.isentropic(water.P * 1.5).isentropic(water.P).h == approx(water.h, abs=150)


def test_wet_steam_from_its_entropy():
    """Steam tables: at 10 kPa, s = 6.6483 kJ/(kg K) is 80 % dry with h = 2105 kJ/kg."""
    feeds = {"live": feed("water", "400 degC", "40 bar")}
    units = {"turbine": unit("turbine", "live", "exhaust", P="10 kPa", efficiency=1)}
    specs = {"entropy": {"vary": "live.T", "until": "live.s", "equals": "6.6483 kJ/(kg K)"}}
    result = solve(feeds, units, specs=specs)
    assert result["exhaust.vapor_fraction"] == approx(0.800, abs=5e-4)
    assert result["exhaust.h"] == approx(2105e3, abs=1e3)


def test_saturated_water_flashes_on_let_down():
    """Steam tables: from 10 bar to 1 atm, 15.2 % flashes at 99.97 °C."""
    result = solve({"s": feed("water", None, "10 bar", vapor_fraction=0)}, {"v": unit("valve", "s", "out", P="1 atm")})
    assert result["out.vapor_fraction"] == approx(0.152, abs=5e-4)
    assert result["out.T"] == approx(kelvin(99.97), abs=0.01)


@pytest.mark.parametrize(
    "state",
    [
        {"T": "179.886 degC", "h": "1769.9 kJ/kg"},
        {"vapor_fraction": 0.5, "h": "1769.9 kJ/kg"},
        {"T": "179.886 degC", "vapor_fraction": 0.5},
    ],
)
def test_any_two_values_fix_a_feed(state):
    """Steam tables: at 10 bar, h is 762.7 for the liquid and 2777.1 kJ/kg for the vapor."""
    water = stream("water", **{"T": None, "P": None, **state})
    assert (water.P, water.vapor_fraction) == approx((1e6, 0.5), rel=1e-3)


def test_steam_and_ideal_share_one_datum():
    """Formation enthalpy of liquid water is -285.83 kJ/mol; its entropy is 69.95 against 188.835 for the gas."""
    gas = stream("water", P="1 kPa", flow="1 mol/s", properties="ideal").entropy_flow - 8.314463 * math.log(100)
    for package in ("steam", "ideal"):
        water = stream("water", flow="1 mol/s", properties=package)
        assert water.enthalpy_flow == approx(-285830, abs=20)
        assert gas - water.entropy_flow == approx(188.835 - 69.95, abs=0.05)
    hot = [stream("water", "250 degC", "100 bar", properties=package).h for package in ("steam", "ideal")]
    assert hot[0] == approx(hot[1], rel=1e-12)


def test_pure_water_is_on_steam_unless_its_feed_says_otherwise():
    feeds = {"a": feed("water"), "b": feed("water", properties="ideal"), "c": feed("air")}
    streams = solve(feeds, {"m": unit("mixer", ["a", "c"], "wet")}, properties="ideal").to_dict()["streams"]
    assert [streams[name]["properties"] for name in ("a", "b", "wet")] == ["steam", "ideal", "ideal"]


def test_a_change_of_package_keeps_enthalpy_and_warns_of_the_shift():
    feeds = {"steam": feed("water", "260 degC", "40 bar"), "gas": feed("N2", "260 degC", "40 bar")}
    result = solve(feeds, {"m": unit("mixer", ["steam", "gas"], "mixed")})
    assert result["mixed.enthalpy_flow"] == approx(result["steam.enthalpy_flow"] + result["gas.enthalpy_flow"])
    assert any("steam changes from the steam to the ideal package" in warning for warning in result.warnings)


def test_a_feed_on_the_boiling_line_is_pointed_out():
    assert "give vapor_fraction" in plant({"s": feed("water", "165 degC", "7 bar")}).warnings[0]


def test_states_beyond_the_tables_are_refused():
    with pytest.raises(InputError, match="freezes"):
        plant({"s": feed("water", "-5 degC")})
    with pytest.raises(InputError, match="boils only between"):
        plant({"s": feed("water", None, "250 bar", vapor_fraction=1)})


def test_steam_transport_properties():
    """IAPWS values at 25 °C and 1 atm."""
    assert stream("water").transport()[:2] == approx((890.0e-6, 0.6065), rel=2e-3)
