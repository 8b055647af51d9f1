import copy

import pytest
from pytest import approx

import flowsheet
from flowsheet import InputError, SolveError
from plants import AIR, EXAMPLES, burner, feed, kelvin, liquid, plant, solve, unit

METHODS = ["auto", "direct", "wegstein", "anderson", "broyden", "newton"]
FLUID = {"own": liquid("2 kJ/kgK")}


@pytest.fixture(scope="module")
def furnace():
    return flowsheet.load(EXAMPLES / "gas-furnace.yaml")


@pytest.mark.parametrize("method", METHODS)
def test_the_furnace_with_its_recuperator_matches_cantera(furnace, method):
    result = furnace.scenario("recuperator").solve(method=method)
    assert result["gas.mole_flow"] == approx(3.37188, rel=0.001)
    assert result["gas.mass_flow"] == approx(0.0540950, rel=0.001)
    assert result["air.mass_flow"] == approx(1.06546, rel=0.001)
    assert result["air_after_recuperator.T"] == approx(735.83, abs=1)
    assert result["flame.T"] == approx(2418.1, abs=5)
    assert result["flue_after_recuperator.T"] == approx(837.96, abs=1)
    assert result["recuperator.duty"] == approx(486769, rel=0.002)
    assert result["burner.heat_input_lhv"] / result["gas.mole_flow"] == approx(802557, rel=0.0005)
    assert 2e6 / result["burner.heat_input_lhv"] == approx(0.73906, abs=0.001)
    assert result["flue.mole_fractions"] == approx(
        {"O2": 0.0250996, "N2": 0.7239044, "CO2": 0.0836653, "H2O": 0.1673307}, abs=1e-6
    )
    assert furnace.solve(method=method)["gas.mole_flow"] == approx(4.45653, rel=0.001)


@pytest.mark.parametrize("load", [-20.0, -2e4, -2e8])
def test_no_starting_value_is_needed_at_any_size(furnace, load):
    assert furnace.with_changes({"load.duty": load}).solve()["gas.mole_flow"] == approx(
        4.45653 * load / -2e6, rel=0.001
    )


def test_history_does_not_change_an_answer_or_an_input(furnace):
    base = furnace.scenario("recuperator")
    written = copy.deepcopy(base._plant.document)
    loads = [-0.5e6, -1e6, -2e6, -2.04e6, -8e6]
    from_nothing = {load: base.with_changes({"load.duty": load}).solve()["gas.flow"] for load in loads}
    result = None
    for load in loads + loads[::-1] + loads[::2]:
        result = base.with_changes({"load.duty": load}).solve(start=result)
        assert result["gas.flow"] == approx(from_nothing[load], rel=3e-8)
    assert base._plant.document == written


def test_a_warm_solve_takes_a_handful_of_passes(furnace):
    base = furnace.scenario("recuperator")
    assert base.with_changes({"load.duty": -2.04e6}).solve(start=base.solve())._solution.passes <= 6


def test_25_percent_oxygen_is_unreachable_and_the_nearest_is_given():
    with pytest.raises(SolveError, match="25 % of dry O2 is unreachable; the nearest is 21 %"):
        burner(feed("methane"), dry_O2="25 %").solve()
    units = {"burner": unit("burner", {"fuel": "fuel", "air": "air"}, "flame")}
    specs = {"oxygen": {"vary": "air.flow", "until": "burner.dry_O2", "equals": "25 %"}}
    with pytest.raises(SolveError, match=r"oxygen: burner\.dry_O2 = 25 % is unreachable; the nearest is 21 %"):
        solve({"fuel": feed("methane"), "air": feed(AIR, flow="auto")}, units, specs=specs)


def test_a_flue_hotter_than_the_flame_is_unreachable(furnace):
    with pytest.raises(SolveError, match=r"furnace_exit: flue\.T = 2500 °C is unreachable; the nearest is 185\d"):
        furnace.with_changes({"furnace_exit.equals": "2500 degC"}).solve()


def test_an_absurd_target_does_not_make_the_plant_look_flat(furnace):
    with pytest.raises(SolveError, match="is unreachable; the nearest is"):
        furnace.with_changes({"furnace_exit.equals": "1e29 degC"}).solve()


def test_a_spec_crosses_the_flat_stretch_of_boiling():
    units = {"boiler": unit("heater", "s", "out", duty="1 MW")}
    specs = {"superheat": {"vary": "boiler.duty", "until": "out.T", "equals": "200 degC"}}
    assert solve({"s": feed("water", "20 degC", "1 bar")}, units, specs=specs)["boiler.duty"] == approx(
        2875.5e3 - 84.0e3, rel=1e-4
    )


def test_a_spec_that_many_values_meet_is_not_an_answer():
    units = {"a": unit("heater", "s", "warm", duty="1 kW"), "b": unit("heater", "warm", "out", T="80 degC")}
    specs = {"idle": {"vary": "a.duty", "until": "out.T", "equals": "80 degC"}}
    with pytest.raises(SolveError, match=r"idle: many values of a\.duty"):
        solve({"s": feed("air")}, units, specs=specs)


@pytest.mark.parametrize("method", METHODS)
def test_two_coupled_specs_converge_together(method):
    feeds = {"hot": feed("own", "90 degC", flow="auto"), "cold": feed("own", "10 degC", flow="auto")}
    specs = {
        "warmth": {"vary": "hot.flow", "until": "out.T", "equals": "30 degC"},
        "amount": {"vary": "cold.flow", "until": "out.flow", "equals": "36 m3/h"},
    }
    result = plant(feeds, {"m": unit("mixer", ["hot", "cold"], "out")}, specs=specs, components=FLUID).solve(
        method=method
    )
    assert (result["hot.flow"], result["cold.flow"]) == approx((2.5, 7.5))


def test_a_spec_may_vary_a_split_or_a_composition():
    units = {
        "tee": unit("splitter", "s", ["bypass", "through"]),
        "warm": unit("heater", "through", "hot", T="125 degC"),
        "join": unit("mixer", ["bypass", "hot"], "out"),
    }
    specs = {"blend": {"vary": "tee.fractions.bypass", "until": "out.T", "equals": "50 degC"}}
    assert solve({"s": feed("own")}, units, specs=specs, components=FLUID)["tee.fractions.bypass"] == approx(0.75)
    specs = {"weight": {"vary": "s.mole_fractions.oxygen", "until": "s.molar_mass", "equals": "30.006 g/mol"}}
    assert solve({"s": feed(AIR)}, specs=specs)["s.mole_fractions.O2"] == approx(0.5, abs=1e-4)


def test_values_and_targets_follow_other_values():
    feeds = {
        "a": feed("own", flow="2 kg/s"),
        "b": feed("own", {"from": "a.T", "plus": "18 degF"}, flow={"from": "a.flow", "times": 3}),
    }
    units = {
        "first": unit("heater", "a", "a_out", duty="40 kW"),
        "second": unit("heater", "b", "b_out", duty={"from": "first.duty", "times": "50 %", "plus": "4 kW"}),
        "third": unit("heater", "a_out", "end"),
    }
    specs = {"match": {"vary": "third.duty", "until": "end.T", "equals": {"from": "b_out.T", "plus": "3 K"}}}
    result = solve(feeds, units, specs=specs, components=FLUID)
    assert (result["b.flow"], result["b_out.T"], result["third.duty"]) == approx((6, kelvin(37), 20e3))
    assert result["match.equals"] == approx(kelvin(40))


def test_a_followed_value_must_stay_in_its_bounds():
    units = {"h": unit("heater", "s", "out", T=400, pressure_drop={"from": "s.P", "times": -0.1})}
    with pytest.raises(SolveError, match=r"h\.pressure_drop must be at least 0"):
        solve({"s": feed("air")}, units)


def two_burners(**flows):
    feeds = {
        "gas1": feed("methane", flow="1 mol/s"),
        "gas2": feed("methane", flow="2 mol/s"),
        "air": feed(AIR, flow="auto"),
    }
    units = {
        "fan": unit("compressor", "air", "blown", P="1.1 bar", efficiency=0.7),
        "tee": unit("splitter", "blown", ["air1", "air2"], flows=flows),
        "one": unit("burner", {"fuel": "gas1", "air": "air1"}, "flame1", excess_air="5 %"),
        "two": unit("burner", {"fuel": "gas2", "air": "air2"}, "flame2", excess_air="26 %"),
    }
    return plant(feeds, units)


@pytest.mark.parametrize("method", METHODS)
def test_demands_reach_their_flows_through_other_units(method):
    result = two_burners(air1="auto").solve(method=method)
    assert (result["air1.mole_flow"], result["air.mole_flow"]) == approx((10, 34))


def staged_air(first, second):
    feeds = {"gas": feed("methane", flow="1 mol/s"), "more_gas": feed("methane", flow="1 mol/s")}
    feeds |= {"a": feed(AIR, flow=first), "b": feed("O2", flow=second)}
    units = {
        "join": unit("mixer", ["a", "b"], "rich"),
        "one": unit("burner", {"fuel": "gas", "air": "rich"}, "flame", dry_O2="20 %"),
        "two": unit("burner", {"fuel": "more_gas", "air": "flame"}, "flue", excess_air="50 %"),
    }
    return plant(feeds, units)


def test_an_ambiguous_pairing_is_refused_until_a_port_settles_it():
    with pytest.raises(InputError, match=r"could come from .*\{auto: one\.air\}"):
        staged_air("auto", "auto")
    result = staged_air({"auto": "one.air"}, "auto").solve()
    assert result["flame.dry_mole_fractions.O2"] == approx(0.2)
    assert result["flue.mole_flows.O2"] == approx(1)


def test_a_demand_that_would_need_negative_flow_says_so():
    feeds = {"gas": feed("methane", flow="1 mol/s"), "leak": feed(AIR, flow="30 mol/s"), "air": feed(AIR, flow="auto")}
    units = {"burner": unit("burner", {"fuel": "gas", "air": ["leak", "air"]}, "flame", excess_air="5 %")}
    with pytest.raises(SolveError, match=r"burner: it gets more air than it needs even with air\.flow at zero"):
        solve(feeds, units)


@pytest.mark.parametrize("method", METHODS)
def test_recirculated_flue_gas_does_not_change_the_fuel(method):
    """Seen from outside, the furnace is the same as without it."""
    feeds = {"gas": feed("methane", flow="auto"), "air": feed(AIR, flow="auto")}
    units = {
        "join": unit("mixer", ["air", "back"], "diluted"),
        "burner": unit("burner", {"fuel": "gas", "air": "diluted"}, "flame", wet_O2=0.0250996),
        "load": unit("heater", "flame", "flue", duty="-2 MW"),
        "tee": unit("splitter", "flue", ["back", "stack"], fractions={"back": "20 %"}),
    }
    specs = {"exit": {"vary": "gas.flow", "until": "flue.T", "equals": "900 degC"}}
    assert plant(feeds, units, specs=specs).solve(method=method)["gas.mole_flow"] == approx(4.45653, rel=0.001)


@pytest.mark.parametrize(("vapor_fraction", "enthalpy"), [(0, 762.7e3), (1, 2777.1e3)])
def test_a_target_vapor_fraction_of_0_or_1_means_just_saturated(vapor_fraction, enthalpy):
    specs = {"dry": {"vary": "s.flow", "until": "out.vapor_fraction", "equals": vapor_fraction}}
    result = solve(
        {"s": feed("water", "20 degC", "10 bar", "auto")}, {"b": unit("heater", "s", "out", duty="1 MW")}, specs=specs
    )
    assert result["out.h"] == approx(enthalpy, abs=100)


def test_a_spec_that_cannot_be_met_is_named_beside_a_flow_that_cannot_be_shut_enough():
    """Leaking air alone is 100 % too much, and water at 20 °C cannot cool the flue gas to 10 °C."""
    feeds = {"gas": feed("methane", flow="1 mol/s"), "leak": feed(AIR, flow="20 mol/s"), "air": feed(AIR, flow="auto")}
    feeds["water"] = feed("water", "20 degC", "50 bar", "10 kg/s")
    units = {
        "burner": unit("burner", {"fuel": "gas", "air": ["leak", "air", "back"]}, "flame", excess_air="5 %"),
        "hx": unit("heat_exchanger", {"hot": "flame", "cold": "water"}, {"hot": "flue", "cold": "warm"}, UA="auto"),
        "tee": unit("splitter", "flue", ["back", "stack"], fractions={"back": "10 %"}),
    }
    with pytest.raises(SolveError) as error:
        solve(feeds, units, specs={"cool": {"vary": "hx.UA", "until": "flue.T", "equals": "10 degC"}})
    assert "flue.T = 10 °C is unreachable; the nearest is 20 °C" in str(error.value)
    assert "it gets more air than it needs even with air.flow at zero" in str(error.value)


def test_only_the_spec_that_cannot_be_met_is_blamed():
    """Oil at 100 °C, 2 kW/K, gives each of two equal streams at 20 °C its heat. The first takes it down to 70 °C."""
    feeds = {name: feed("own", T) for name, T in (("oil", "100 degC"), ("a", "20 degC"), ("b", "20 degC"))}
    units = {
        "mix": unit("mixer", ["oil", "back"], "o0"),
        "one": unit("heat_exchanger", {"hot": "o0", "cold": "a"}, {"hot": "o1", "cold": "a1"}, UA="auto"),
        "two": unit("heat_exchanger", {"hot": "o1", "cold": "b"}, {"hot": "o2", "cold": "b1"}, UA="auto"),
        "tee": unit("splitter", "o2", ["back", "spent"], fractions={"back": "0 %"}),
    }
    specs = {
        "first": {"vary": "one.UA", "until": "a1.T", "equals": "50 degC"},
        "second": {"vary": "two.UA", "until": "b1.T", "equals": "80 degC"},
    }
    with pytest.raises(SolveError, match=r"^second: b1\.T = 80 °C is unreachable; the nearest is 70 °C[^\n]*$"):
        solve(feeds, units, specs=specs, components=FLUID)
    specs["first"]["equals"] = "120 degC"
    with pytest.raises(
        SolveError, match=r"a1\.T = 120 °C is unreachable; the nearest is 100 °C, with one\.UA .* and two"
    ):
        solve(feeds, units, specs=specs, components=FLUID)


def test_an_economizer_that_makes_steam_is_named_and_the_flow_does_not_swing():
    """Water boils at 180 °C at 10 bar."""
    feeds = {"gas": feed(AIR, "600 degC"), "water": feed("water", "60 degC", "10 bar", "auto")}
    units = {
        "drum": unit(
            "steam_generator",
            {"hot": "gas", "feedwater": "fed"},
            {"hot": "warm", "steam": "steam"},
            P="10 bar",
            min_approach="200 K",
        ),
        "economizer": unit(
            "heat_exchanger", {"hot": "warm", "cold": "water"}, {"hot": "stack", "cold": "fed"}, cold_out_T="200 degC"
        ),
    }
    with pytest.raises(SolveError, match=r"^drum: its feedwater, at 200 °C and 10 bar, already holds as much heat"):
        solve(feeds, units)
