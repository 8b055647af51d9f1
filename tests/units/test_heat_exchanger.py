import math

import ht
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from flowsheet import SolveError
from flowsheet_units.exchangers.arrangements import effectiveness, log_mean, required_ntu
from plants import exchanger, feed, kelvin, liquid, solve, unit

FLUIDS = {"gas": liquid("1.1 kJ/kgK"), "wind": liquid("1.02 kJ/kgK")}
FLUE = {"N2": 0.72, "O2": 0.03, "CO2": 0.08, "water": 0.17}
ARRANGEMENTS = {
    "counterflow": 0.799857,
    "parallel": 0.582803,
    "crossflow": 0.738933,
    "crossflow_cold_mixed": 0.70016,
    "crossflow_hot_mixed": 0.683143,
    "shell_and_tube": 0.662532,
}


def air_heater(**parameters):
    return exchanger(
        feed("gas", "350 degC", flow="60 kg/s"), feed("wind", "30 degC", flow="45 kg/s"), FLUIDS, **parameters
    )


@pytest.mark.parametrize(("arrangement", "expected"), ARRANGEMENTS.items())
def test_rating_follows_the_closed_forms(arrangement, expected):
    assert air_heater(UA="120 kW/K", arrangement=arrangement).solve()["hx.effectiveness"] == approx(expected, abs=1e-5)


@pytest.mark.parametrize(("arrangement", "UA"), [("counterflow", 44688.4), ("parallel", 62529.4)])
def test_sizing_follows_the_log_mean(arrangement, UA):
    result = air_heater(cold_out_T="200 degC", arrangement=arrangement).solve()
    assert (result["hx.duty"], result["hx.UA"], result["hot_out.T"]) == approx((7803e3, UA, kelvin(231.773)), rel=2e-6)


@pytest.mark.parametrize(
    ("arrangement", "ntu"),
    [
        ("crossflow_hot_mixed", 0.42508),
        ("crossflow_cold_mixed", 0.42491),
        ("two_pass_cross_counter", 0.41787),
        ("two_pass_cross_parallel", 0.4347),
        ("parallel", 0.4376),
        ("counterflow", 0.4153),
    ],
)
def test_ntu_needed_matches_munsakuls_table(arrangement, ntu):
    assert required_ntu(lambda n: effectiveness(arrangement, n, 0.8495, hot_is_smaller=False), 0.3)[0] == approx(
        ntu, abs=1e-4
    )


@given(st.floats(0.05, 20), st.floats(0.05, 1))
def test_our_own_relations_agree_with_ht(ntu, ratio):
    assert effectiveness("crossflow", ntu, ratio, True) == approx(
        ht.effectiveness_from_NTU(ntu, ratio, "crossflow"), rel=1e-7
    )
    two_rows = ht.temperature_effectiveness_air_cooler
    assert effectiveness("two_pass_cross_counter", ntu, ratio, True) == approx(two_rows(ratio, ntu, 2, 2))
    assert effectiveness("two_pass_cross_counter", ntu, ratio, False) == approx(
        two_rows(1 / ratio, ntu * ratio, 2, 2) / ratio
    )


def test_the_relations_hold_where_the_library_loses_its_digits():
    assert (log_mean(100, 100 + 1e-13), log_mean(40, -10)) == approx((100, 0))
    assert effectiveness("counterflow", 0.6, 1 - 1e-16, True) == approx(0.375, rel=1e-8)
    one_shell = 2 / (2 + math.sqrt(2) / math.tanh(math.sqrt(2) / 2))
    assert effectiveness("shell_and_tube", 2, 1, True, shells=2) == approx(2 * one_shell / (1 + one_shell), rel=1e-8)


def test_cross_flow_sizing_matches_holman():
    fluids = {"vapor": liquid("1860 J/kgK"), "oil": liquid("1900 J/kgK")}
    hot, cold = feed("vapor", "130 degC", flow=5.2), feed("oil", "15 degC", flow=1.45)
    result = exchanger(hot, cold, fluids, cold_out_T="85 degC", arrangement="crossflow_hot_mixed").solve()
    assert result["hx.duty"] == approx(192.85e3, rel=0.001)
    assert result["hot_out.T"] == approx(kelvin(110.06), abs=0.05)
    assert result["hx.effectiveness"] == approx(0.6087, abs=0.001)
    assert result["hx.UA"] == approx(3041.75, rel=0.003)


def test_a_three_zone_condenser_matches_tespy():
    feeds = {
        "steam": feed("water", {"from": "steam.dew_T", "plus": "15 K"}, "auto"),
        "air": feed("air", "15 degC", "1 bar", "auto"),
    }
    ports = {"hot": "steam", "cold": "air"}, {"hot": "condensate", "cold": "warm"}
    units = {"hx": unit("heat_exchanger", *ports, hot_out_T={"from": "steam.dew_T", "plus": "-5 K"})}
    specs = {
        "pinch": {"vary": "steam.P", "until": "hx.min_approach", "equals": "5 K"},
        "rise": {"vary": "air.flow", "until": "warm.T", "equals": "25 degC"},
    }
    result = solve(feeds, units, specs=specs)
    assert result["steam.P"] == approx(4200, abs=60)
    assert (result["condensate.T"] - result["air.T"], result["steam.T"] - result["warm.T"]) == approx(
        (9.88, 19.88), abs=0.1
    )
    assert result["hx.UA"] == approx(273449, rel=0.01)
    assert result["hx.duty"] == approx(2479.5e3, rel=0.002)


def test_a_cross_inside_is_refused_although_both_ends_look_fine():
    """By hand: 2692 kW boils the water, and at its bubble point the other stream is 4.4 K colder."""
    hot = feed("gas", "400 degC", flow=2692.3 / 1.1 / 300)
    boiler = exchanger(hot, feed("water", "20 degC", "10 bar"), FLUIDS, hot_out_T="100 degC")
    with pytest.raises(SolveError, match=r"hx: temperature cross inside, at the cold side's bubble point.* -4\.[45] K"):
        boiler.solve()


def test_both_sides_see_one_duty_across_two_packages():
    result = exchanger(
        feed(FLUE, "300 degC", flow=2), feed("water", "105 degC", "20 bar"), cold_out_T="150 degC"
    ).solve()
    assert result["hot.enthalpy_flow"] - result["hot_out.enthalpy_flow"] == approx(191.5e3, abs=100)
    assert result["cold_out.enthalpy_flow"] - result["cold.enthalpy_flow"] == approx(191.5e3, abs=100)


SERVICES = {
    "condensing flue gas": (feed(FLUE, "200 degC"), feed("water", "20 degC", "3 bar", "2 kg/s"), {"UA": 6e3}),
    "boiling with pressure drop": (
        feed(FLUE, "600 degC", flow=5),
        feed("water", "60 degC", "12 bar"),
        {"UA": 9e3, "cold_pressure_drop": "2 bar"},
    ),
    "supercritical": (feed(FLUE, "700 degC", flow=5), feed("water", "250 degC", "240 bar"), {"UA": 15e3}),
    "leaky": (feed(FLUE, "900 degC"), feed("air"), {"UA": 2e3, "heat_loss_fraction": "15 %"}),
}


@pytest.mark.parametrize("service", SERVICES)
def test_the_zones_add_up_to_a_fine_integration(service):
    hot, cold, parameters = SERVICES[service]
    result = exchanger(hot, cold, **parameters).solve()
    start, cold_in, cold_out = (result.streams[name] for name in ("hot_out", "cold", "cold_out"))
    duty, given, steps, UA = result["hx.duty"], result["hx.duty"] + result["hx.heat_loss"], 2000, 0
    for share in ((step + 0.5) / steps for step in range(steps)):
        cold_T = cold_in.heated(duty * share, P=cold_in.P + share * (cold_out.P - cold_in.P)).T
        UA += duty / steps / (start.heated(given * share).T - cold_T)
    assert approx(parameters["UA"], rel=1.5e-3) == UA


@pytest.mark.parametrize("arrangement", [*ARRANGEMENTS, "two_pass_cross_parallel", "two_pass_cross_counter"])
@pytest.mark.parametrize("target", ["effectiveness", "duty", "hot_out_T", "cold_out_T", "min_approach"])
def test_sizing_for_any_target_gives_back_the_rated_ua(arrangement, target):
    extras = {"arrangement": arrangement, "heat_loss": "5 kW", "hot_pressure_drop": "1 kPa"}
    streams = feed(FLUE, "700 degC"), feed("air", flow=1.3)
    rated = exchanger(*streams, UA=900, **extras).solve()
    assert exchanger(*streams, **{target: rated[f"hx.{target}"]}, **extras).solve()["hx.UA"] == approx(900, rel=1e-8)


@pytest.mark.parametrize("arrangement", ["counterflow", "parallel"])
def test_an_endless_exchanger_reaches_its_limit_and_no_further(arrangement):
    limit = 350 if arrangement == "counterflow" else (66 * 350 + 45.9 * 30) / 111.9
    result = air_heater(UA=1e12, arrangement=arrangement).solve()
    assert (result["cold_out.T"], result["hx.min_approach"]) == approx((kelvin(limit), 0), abs=1e-8)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"cold_out_T": "400 degC"}, "cross at the hot side's inlet.* would pass 14,688 kW"),
        ({"cold_out_T": "20 degC"}, "from the cold side to the hot one"),
        ({"effectiveness": 0.8, "arrangement": "shell_and_tube"}, "gives at most 68.6"),
        ({"min_approach": "400 K"}, "out of reach"),
    ],
)
def test_an_unreachable_target_states_the_limit(parameters, cause):
    with pytest.raises(SolveError, match=cause):
        air_heater(**parameters).solve()


def test_heat_flows_back_with_a_warning_if_the_sides_are_swapped():
    result = exchanger(
        feed("wind", "30 degC", flow=45), feed("gas", "350 degC", flow=60), FLUIDS, UA="120 kW/K"
    ).solve()
    assert result["hx.duty"] == approx(-0.799857 * 45.9e3 * 320, rel=1e-5)
    assert "heat flows backwards" in result.warnings[0]
