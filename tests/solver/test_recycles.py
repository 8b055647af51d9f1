import pytest
from pytest import approx

from flowsheet import InputError, SolveError, load
from plants import AIR, EXAMPLES, argon_loop, exchanger_train, feed, kelvin, liquid, plant, solve, unit

METHODS = ["auto", "direct", "wegstein", "anderson", "broyden", "newton"]


@pytest.mark.parametrize("method", METHODS)
def test_a_two_percent_purge_returns_49_times_the_argon(method):
    assert argon_loop().solve(method=method)["recycle.mole_flows.Ar"] * 3.6 == approx(49, rel=1e-7)


def test_a_very_small_purge_still_converges():
    assert argon_loop("0.01 %").solve()["recycle.mole_flows.Ar"] * 3.6 == approx(9999, rel=1e-7)


@pytest.mark.parametrize("method", METHODS)
def test_with_no_purge_the_run_fails_and_names_argon(method):
    with pytest.raises(SolveError, match=r"argon.* builds up in the loop through .*mix.* at 1 kmol/h"):
        argon_loop("0 %").with_changes({"solver.max_passes": 200}).solve(method=method)


def test_a_warm_start_does_not_hide_a_closed_purge():
    with pytest.raises(SolveError, match="argon"):
        argon_loop().with_changes({"tee.fractions.purge": 0}).solve(start=argon_loop().solve())


def test_a_method_that_runs_out_of_passes_says_how_far_off_it_is():
    with pytest.raises(SolveError, match=r"direct did not converge the loop through .* Ar flow .* auto does"):
        argon_loop().with_changes({"solver.max_passes": 20}).solve(method="direct")


@pytest.mark.parametrize(
    ("count", "temperatures", "duty"),
    [
        (10, (339.37465, 412.57962, 431.81610, 333.05779), 689959.7),
        (100, (339.36557, 412.58248, 431.79075, 333.05247), 689978.0),
        (1000, (339.36548, 412.58251, 431.79049, 333.05242), 689978.2),
    ],
)
def test_a_counter_current_train_converges_from_nothing(count, temperatures, duty):
    """Shooting over CoolProp's air and IAPWS-95 water, with the tolerances for other property data."""
    result = exchanger_train(count).solve()
    names = (f"air{count}", "water0", f"air{count // 2}", f"water{count // 2}")
    assert [result[f"{name}.T"] for name in names] == approx(temperatures, abs=0.3)
    assert sum(result[f"hx{i + 1}.duty"] for i in range(count)) == approx(duty, rel=0.001)
    assert result._solution.unit_calls < 60 * count


def gas_recycle(P="5 bar", drop="0 bar", returned=0.5, **extra):
    units = {
        "mix": unit("mixer", ["fresh", "back"], "mixed"),
        "warm": unit("heater", "mixed", "hot", duty="100 kW", pressure_drop=drop),
        "tee": unit("splitter", "hot", ["product", "spare" if extra else "back"], fractions={"product": 1 - returned}),
    }
    return plant({"fresh": feed(AIR, P=P)}, units | extra)


def test_a_recycle_takes_its_pressure_from_the_feed_wherever_it_starts():
    low = gas_recycle().solve()
    assert low["back.P"] == approx(5e5)
    high = gas_recycle().with_changes({"fresh.P": "8 bar"})
    assert high.solve(start=high.with_changes({"fresh.P": "5 bar"}).solve())["back.P"] == approx(8e5)


def test_a_recycle_that_loses_pressure_needs_a_fan():
    with pytest.raises(SolveError, match="loses 20 kPa and has no pump or fan"):
        gas_recycle(drop="0.2 bar").solve()
    result = gas_recycle(drop="0.2 bar", fan=unit("compressor", "spare", "back", P="5 bar", efficiency=0.7)).solve()
    assert (result["product.P"], result["back.mass_flow"]) == approx((4.8e5, 1))


def test_a_shut_recycle_may_lose_pressure():
    assert gas_recycle(drop="0.2 bar", returned=0).solve()["product.P"] == approx(4.8e5)


def test_a_recycle_forgets_a_component_that_no_longer_enters():
    with_argon = gas_recycle().with_changes({"fresh.mole_fractions": {"N2": 0.5, "Ar": 0.5}})
    result = with_argon.with_changes({"fresh.mole_fractions": AIR}).solve(start=with_argon.solve())
    assert result["back.mole_fractions"] == approx(AIR)


def oil_loop(**user):
    loops = {"cold_oil": {"fluid": "oil", "P": "2 bar", "flow": "10 kg/s"}}
    units = {
        "pump": unit("pump", "cold_oil", "pumped", P="6 bar", efficiency=0.8),
        "fire": unit("heater", "pumped", "hot_oil", duty="995 kW", pressure_drop="4 bar"),
        "user": user
        or unit(
            "heat_exchanger", {"hot": "hot_oil", "cold": "water"}, {"hot": "cold_oil", "cold": "warm"}, UA="10 kW/K"
        ),
    }
    feeds = {"water": feed("coolant", "20 degC", flow="5 kg/s")}
    return plant(feeds, units, loops=loops, components={"oil": liquid("2 kJ/kgK"), "coolant": liquid("4 kJ/kgK")})


@pytest.mark.parametrize("method", METHODS)
def test_a_closed_oil_loop_finds_its_own_temperature(method):
    """The pump adds 5 kW. Equal capacity rates carry 1000 kW over 10 kW/K with 100 K between the streams."""
    result = oil_loop().solve(method=method)
    assert (result["cold_oil.T"], result["hot_oil.T"], result["warm.T"]) == approx([kelvin(T) for T in (120, 170, 70)])


@pytest.mark.parametrize(
    ("duty", "cause"), [("-1000 kW", "nothing fixes the temperature"), ("-900 kW", "gains 100 kW at any")]
)
def test_a_loop_of_fixed_duties_has_no_one_temperature(duty, cause):
    with pytest.raises(SolveError, match=cause):
        oil_loop(**unit("heater", "hot_oil", "cold_oil", duty=duty)).solve()


def test_a_loop_must_come_back_to_its_pressure():
    with pytest.raises(SolveError, match="sets out at 2 bar and returns at 1 bar; add a pump"):
        oil_loop().with_changes({"pump.P": "5 bar"}).solve()


def test_a_loop_is_named_once():
    with pytest.raises(InputError, match="name each circuit once"):
        plant(
            None,
            {"a": unit("heater", "x", "y", T=400), "b": unit("heater", "y", "x", T=300)},
            loops={name: {"fluid": "N2", "P": 1e5, "flow": 1} for name in "xy"},
        )


@pytest.mark.parametrize("method", METHODS)
def test_a_steam_cycle_finds_its_flow(method):
    """Çengel and Boles's ideal Rankine cycle between 3 MPa at 350 °C and 75 kPa is 26.0 % efficient."""
    units = {
        "pump": unit("pump", "condensate", "feedwater", P="3 MPa", efficiency=1),
        "boiler": unit("heater", "feedwater", "steam", T="350 degC"),
        "turbine": unit("turbine", "steam", "exhaust", P="75 kPa", efficiency=1),
        "condenser": unit("heater", "exhaust", "condensate", vapor_fraction=0),
    }
    loops = {"condensate": {"fluid": "water", "P": "75 kPa", "flow": "auto"}}
    specs = {"output": {"vary": "condensate.flow", "until": "turbine.power", "equals": "-10 MW"}}
    result = plant(None, units, loops=loops, specs=specs).solve(method=method)
    assert (10e6 - result["pump.power"]) / result["boiler.duty"] == approx(0.260, abs=5e-4)
    assert result["steam.mass_flow"] == approx(10e6 / 713.1e3, rel=2e-3)


def test_zero_flow_passes_through_every_kind_of_unit():
    feeds = {"s": feed("water", "80 degC", "2 bar"), "other": feed("water", "20 degC", "2 bar")}
    units = {
        "tee": unit("splitter", "s", ["none", "all"], fractions={"none": 0}),
        "pump": unit("pump", "none", "pumped", P="5 bar", efficiency=0.7),
        "warm": unit("heater", "pumped", "warmed", T="90 degC"),
        "hx": unit(
            "heat_exchanger", {"hot": "warmed", "cold": "other"}, {"hot": "cooled", "cold": "other_out"}, UA=1e3
        ),
        "drum": unit("flash", "cooled", {"vapor": "vent", "liquid": "drain"}, P="1 bar"),
        "mix": unit("mixer", ["drain", "all"], "out"),
    }
    result = solve(feeds, units)
    assert [result[address] for address in ("pump.power", "warm.duty", "hx.duty", "drum.duty")] == [0, 0, 0, 0]
    assert (result["other_out.T"], result["out.T"], result["out.P"]) == approx((kelvin(20), kelvin(80), 2e5))
    assert "nan" not in str(result.to_dict()).lower() + str(result).lower()


def test_a_component_that_leaves_too_slowly_is_named():
    feeds = {
        "f": feed({"methane": 0.2, "propane": 0.3, "butane": 0.2, "hexane": 0.3}, "40 degC", "10 bar", "100 kmol/h")
    }
    units = {
        "high": unit("flash", ["f", "back"], {"vapor": "gas", "liquid": "rich"}, T="30 degC", P="10 bar"),
        "low": unit("flash", "rich", {"vapor": "light", "liquid": "oil"}, T="40 degC", P="1.5 bar"),
        "compressor": unit("compressor", "light", "back", P="10 bar", efficiency=0.75),
    }
    with pytest.raises(SolveError, match="butane builds up"):
        solve(feeds, units)


def test_what_is_impossible_upstream_is_named_before_a_loop_that_fails():
    units = {
        "pump": unit("pump", "gas", "pumped", P="2 bar", efficiency=0.7),
        "mix": unit("mixer", ["pumped", "back"], "mixed"),
        "split": unit("splitter", "mixed", ["out", "back"], fractions={"back": 1}),
    }
    with pytest.raises(SolveError, match=r"(?s)^pump: .*builds up"):
        solve({"gas": feed("nitrogen")}, units)


def test_a_slow_build_up_is_named():
    """The top drum is so cold that it condenses nearly all the CO2, which the second drum boils off again."""
    drums = {"F1.T": "71.8 degF", "F1.P": "711.7 psia", "F2.T": "127.8 degF", "F2.P": "271.3 psia"}
    drums |= {"F3.T": "94.9 degF", "F3.P": "70.9 psia", "F4.T": "110.2 degF", "F4.P": "27.7 psia"}
    with pytest.raises(SolveError, match="CO2 builds up in the loop"):
        load(EXAMPLES / "cavett.yaml").with_changes(drums).solve()


@pytest.mark.parametrize(
    "change",
    [{"water20.flow": 2.0}, {"water20.P": 2e6}, {"hx3.cold_pressure_drop": 5e5}, {"air0.mole_fractions.O2": 0.1}],
)
def test_streams_that_only_pass_through_follow_any_change_from_a_warm_start(change):
    train = exchanger_train(20)
    if "air0.mole_fractions.O2" in change:
        change = {**change, "air0.mole_fractions.N2": 0.8908}
    changed = train.with_changes(change)
    warm, cold = changed.solve(start=train.solve()), changed.solve()
    assert warm["water0.mass_flow"] == approx(change.get("water20.flow", 1.5), rel=1e-12)
    assert warm["water0.P"] == approx(change.get("water20.P", 3e6) - change.get("hx3.cold_pressure_drop", 0), rel=1e-9)
    assert [warm[f"{name}.T"] for name in warm.streams] == approx(
        [cold[f"{name}.T"] for name in warm.streams], abs=1e-5
    )
