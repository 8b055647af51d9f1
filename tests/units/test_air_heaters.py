"""Power-plant air heaters on constant heat capacities. Expected values are closed forms, worked independently."""

import pytest
from pytest import approx

from flowsheet import InputError, SolveError
from plants import exchanger, feed, kelvin, plant, unit

FLUIDS = {name: {"phase": "gas", "cp": cp, "molar_mass": "29 g/mol"} for name, cp in (("gas", 1100), ("wind", 1020))}
MATRIX = {"matrix_mass": "60 t", "matrix_cp": "0.5 kJ/kgK", "speed": "1 rpm"}


def heater(kind, hot, cold, **parameters):
    return unit(kind, {"hot": hot, "cold": cold}, {"hot": f"{hot}_out", "cold": f"{cold}_out"}, **parameters)


def rotary(**parameters):
    feeds = {"hot": feed("gas", "350 degC", flow=140), "cold": feed("wind", "30 degC", flow=120)}
    return plant(feeds, {"r": heater("regenerator", "hot", "cold", **parameters)}, components=FLUIDS).solve()


def test_a_finite_matrix_costs_effectiveness():
    result = rotary(UA="330 kW/K", **MATRIX)
    assert result["r.matrix_capacity_ratio"] == approx(4.08497, abs=1e-5)
    assert (rotary(UA="330 kW/K")["r.effectiveness"], result["r.effectiveness"]) == approx(
        (0.782642, 0.776891), abs=1e-6
    )
    assert result["cold_out.T"] == approx(kelvin(278.605), abs=0.001)
    assert rotary(cold_out_T=result["cold_out.T"], **MATRIX)["r.UA"] == approx(330e3)


def test_leaking_air_cools_the_stack_and_recovers_nothing():
    result = rotary(UA="330 kW/K", leakage="10 %")
    assert (result["hot_out.flow"], result["cold_out.flow"]) == approx((152, 108))
    blended = (154 * result["r.hot_out_T"] + 12.24 * kelvin(30)) / 166.24
    assert result["hot_out.T"] == result["r.diluted_out_T"] == approx(blended)
    assert result["r.duty"] < rotary(UA="330 kW/K")["r.duty"]


def test_air_does_not_leak_into_gas_under_pressure():
    feeds = {"hot": feed("gas", "350 degC", "5 bar"), "cold": feed("wind", "30 degC")}
    units = {"r": heater("regenerator", "hot", "cold", UA="1 kW/K", leakage="10 %")}
    assert "cannot leak into gas at 5 bar" in plant(feeds, units, components=FLUIDS).solve().warnings[0]


def test_a_slow_rotor_is_flagged_and_limits_the_duty():
    slow = MATRIX | {"speed": "0.1 rpm"}
    result = rotary(UA="330 kW/K", **slow)
    assert "matrix capacity ratio" in result.warnings[0]
    assert result["r.duty"] < 50e3 * 320
    with pytest.raises(SolveError, match="at most"):
        rotary(effectiveness=0.7, **slow)
    with pytest.raises(InputError, match="all of matrix_mass"):
        rotary(UA="330 kW/K", speed="1 rpm")


def test_four_measured_temperatures_give_the_imbalance_and_ua():
    measured = exchanger(
        feed("gas", "350 degC", flow=60), feed("wind", "30 degC", flow=45), FLUIDS, cold_out_T="260 degC"
    )
    spec = {"vary": "hx.heat_loss_fraction", "until": "hot_out.T", "equals": "185 degC"}
    result = plant(
        **{key: value for key, value in measured._plant.document.items() if key != "specs"}, specs={"gap": spec}
    ).solve()
    assert (result["hx.duty"], result["hx.duty"] + result["hx.heat_loss"]) == approx((10557e3, 10890e3))
    assert (result["hx.heat_loss_fraction"], result["hx.UA"], result["hx.effectiveness"]) == approx(
        (0.0305785, 88291.5, 0.71875), rel=1e-5
    )


def pair(split=0.3, to_secondary=0.0, to_primary=0.0):
    feeds = {
        "flue": feed("gas", "350 degC", flow=200),
        "pa": feed("wind", "30 degC", flow=45),
        "sa": feed("wind", "30 degC", flow=120),
    }
    units = {
        "tee": unit("splitter", "flue", ["g1", "g2"], fractions={"g1": split}),
        "pa_fan": unit("mixer", ["pa", "back1"], "a1"),
        "sa_fan": unit("mixer", ["sa", "back2"], "a2"),
        "primary": heater("heat_exchanger", "g1", "a1", UA="120 kW/K"),
        "secondary": heater("regenerator", "g2", "a2", UA="330 kW/K"),
        "return": unit(
            "splitter",
            "a2_out",
            ["back1", "back2", "to_furnace"],
            fractions={"back1": to_primary, "back2": to_secondary},
        ),
        "join": unit("mixer", ["g1_out", "g2_out"], "stack"),
    }
    return plant(feeds, units, components=FLUIDS).solve()


def test_gas_split_over_two_heaters():
    result = pair()
    assert (result["primary.duty"], result["secondary.duty"]) == approx((11748.3e3, 30654.5e3), abs=100)
    assert [result[f"{name}.T"] for name in ("a1_out", "a2_out", "stack")] == approx(
        [kelvin(T) for T in (285.954, 280.445, 157.26)], abs=0.002
    )
    best, *beside = (pair(split)["stack.T"] for split in (0.271887, 0.269, 0.275))
    assert approx(kelvin(157.058), abs=0.002) == best < min(beside)


def test_hot_air_returned_to_both_fans():
    result = pair(to_secondary=0.07, to_primary=0.03)
    assert result["a2.flow"] == approx(129.032, abs=0.001)
    found = [result[f"{name}.T"] for name in ("a2", "a2_out", "a1", "a1_out", "stack")]
    assert found == approx([kelvin(T) for T in (47.1331, 274.759, 49.3868, 279.744, 161.63)], abs=0.002)


def test_the_cold_end_is_checked_against_the_acid_dew_point():
    """A lignite flue gas with an acid dew point of 152.61 °C."""
    gas = feed({"water": 0.139, "SO3": 33e-6, "N2": 0.860967}, "350 degC", flow=140)
    units = {"r": heater("regenerator", "hot", "cold", hot_out_T="160 degC")}
    result = plant({"hot": gas, "cold": feed("air", "30 degC", flow=120)}, units).solve()
    assert result["r.acid_dew_margin"] == approx(95 - 152.61, abs=0.02)
    assert result.warnings == [
        "r: its coldest wall, at 95 °C, is 57.6 K below the acid dew point of 152.6 °C, and must resist corrosion"
    ]
