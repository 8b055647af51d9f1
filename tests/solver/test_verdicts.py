"""What the solver says of a spec is true: found where it can be met, and unreachable only where that is shown."""

import math

import pytest
from pytest import approx

from benchmarks import round_trips
from flowsheet import Outcome, SolveError, Unit, parameter
from plants import feed, kelvin, plant, unit

RICH_GAS = feed({"methane": 0.8, "ethane": 0.13, "propane": 0.05, "butane": 0.02}, "15 degC", "62 bar", "1440 kmol/h")


def test_a_spec_within_the_narrow_band_of_two_phases_is_found():
    """A drum's vapor is at its dew point, so the drum is at the dew point that is asked for."""
    units = {
        "chiller": unit("heater", "gas", "cold", T="auto"),
        "drum": unit("flash", "cold", {"vapor": "sales", "liquid": "ngl"}, P="62 bar"),
    }
    specs = {"dew": {"vary": "chiller.T", "until": "sales.dew_T", "equals": "-15 degC"}}
    result = plant({"gas": RICH_GAS}, units, specs=specs, properties="peng-robinson").solve()
    assert result["cold.T"] == approx(kelvin(-15), abs=0.01)


def test_a_spec_on_the_temperature_of_a_saturated_stream_is_found():
    """Water boils at 151.83 °C under 5 bar (IAPWS-IF97)."""
    units = {"chest": unit("heater", "steam", "drips", vapor_fraction=0)}
    specs = {"aim": {"vary": "steam.P", "until": "drips.T", "equals": "151.83 degC"}}
    result = plant({"steam": feed("water", None, "auto", vapor_fraction=1)}, units, specs=specs).solve()
    assert result["steam.P"] == approx(5e5, rel=3e-4)


class Curve(Unit):
    type = "curve"
    results = {"y": ("A function of x", "number")}
    x: float = parameter("Its input", minimum=0, maximum=100)
    shape: str = parameter("Which function")

    def solve(self, inlets):
        x = self.x
        if self.shape == "broken" and 60 < x < 90:
            raise SolveError("it cannot run here")
        y = {
            "dip": 2 - 1.5 * math.exp(-(((x - 64) / 5) ** 2)),
            "broken": 2 - 1.5 * (x > 69) * (x < 90) if x < 60 or x > 90 else 0,
            "level": 2 + 1 / (1 + x),
            "faint": 1 + 1e-6 * (x - 70) / 7,
        }[self.shape]
        return Outcome({"out": inlets["in"]}, {"y": y})


def aimed(shape):
    specs = {"aim": {"vary": "c.x", "until": "c.y", "equals": 1}}
    return plant({"a": feed("N2")}, {"c": unit("curve", "a", "b", shape=shape)}, plugins=[Curve], specs=specs)


def test_a_dip_between_two_trials_is_looked_into():
    assert abs(aimed("dip").solve()["c.x"] - 64) == approx(5 * math.sqrt(math.log(1.5)))


def test_a_limit_is_called_unreachable_only_where_it_is_shown():
    with pytest.raises(SolveError, match=r"c\.y = 1 is unreachable; the nearest is 2\.01"):
        aimed("level").solve()
    with pytest.raises(SolveError, match=r"c\.y = 1 was not found"):
        aimed("broken").solve()


def test_a_spec_that_hardly_responds_gets_a_notice():
    assert [x.kind for x in aimed("faint").solve().notices] == ["weak_spec"]
    units = {"p": unit("pump", "a", "b", P="1.5 bar", efficiency="70 %")}
    target = plant({"a": feed("water")}, units).solve()["b.T"]
    specs = {"aim": {"vary": "p.efficiency", "until": "b.T", "equals": target}}
    assert [x.kind for x in plant({"a": feed("water")}, units, specs=specs).solve().notices] == ["weak_spec"]


def test_a_spec_that_is_met_at_every_value_of_its_input_is_not_shown_as_solved():
    """A recompression cycle whose recuperator is pinched at its hot end has one temperature there at any split."""

    def recuperator(hot, cold, hot_out, cold_out, drops):
        ends = {"hot": hot, "cold": cold}, {"hot": hot_out, "cold": cold_out}
        return unit(
            "heat_exchanger", *ends, min_approach="5 K", hot_pressure_drop=drops[0], cold_pressure_drop=drops[1]
        )

    units = {
        "cp1": unit("compressor", "s1", "s2", P="258.4 bar", efficiency="85 %"),
        "rec1": recuperator("s11", "s2", "s12", "s13", ("0.9 bar", "0.9 bar")),
        "tee": unit("splitter", "s12", ["s6", "s10"], fractions={"s10": "auto"}),
        "cooler": unit("heater", "s6", "s1", T="35 degC", pressure_drop="0.15 bar"),
        "cp2": unit("compressor", "s10", "s14", P="257.5 bar", efficiency="85 %"),
        "mix": unit("mixer", ["s13", "s14"], "s15"),
        "rec2": recuperator("s5", "s15", "s11", "s3", ("1.9 bar", "0.5 bar")),
        "heater": unit("heater", "s3", "s4", T="600 degC", pressure_drop="7 bar"),
        "turbine": unit("turbine", "s4", "s5", P="77.95 bar", efficiency="90 %"),
    }
    loops = {"s1": {"fluid": "CO2", "P": "75 bar", "flow": "857.3 kg/s"}}
    specs = {"match": {"vary": "tee.fractions.s10", "until": "s14.T", "equals": {"from": "s13.T"}}}
    with pytest.raises(SolveError, match=r"many values of tee\.fractions\.s10 give the same s14\.T"):
        plant(None, units, loops=loops, specs=specs, properties="peng-robinson").solve()


@pytest.mark.parametrize("seed", range(30))
def test_an_input_that_is_turned_into_a_spec_comes_back(seed):
    quick = ["gas-furnace", "recuperator-furnace", "food-plant", "evaporator", "gas-turbine-chp", "spray-dryer"]
    trip = round_trips.draw(seed, quick)
    assert round_trips.travel(trip) in (("back", ""), ("elsewhere", "")), trip


@pytest.mark.parametrize(
    ("source", "key", "until", "equals"),
    [
        (feed({"N2": 0.7636, "O2": 0.203, "water": 0.0334}, "60 degC"), "T", "b.relative_humidity", "100 %"),
        (feed("water", "20 degC", "5 bar"), "duty", "b.T", {"from": "b.dew_T"}),
        (feed("water", "20 degC", "5 bar"), "duty", "b.T", {"from": "b.bubble_T"}),
        (feed("water", "300 degC", "5 bar"), "duty", "b.T", {"from": "b.dew_T"}),
    ],
)
def test_a_spec_that_is_met_all_along_a_plateau_is_not_solved_in_silence(source, key, until, equals):
    specs = {"aim": {"vary": f"h.{key}", "until": until, "equals": equals}}
    try:
        said = [x.kind for x in plant({"a": source}, {"h": unit("heater", "a", "b")}, specs=specs).solve().notices]
    except SolveError as error:
        said = ["weak_spec"] * ("not determined" in str(error))
    assert said == ["weak_spec"]


def test_a_result_that_is_still_far_too_small_is_not_called_unreachable():
    trip = round_trips.Trip("evaporator", "juice.flow", "chest2.duty", -3544428.74, 6.3)
    assert round_trips.travel(trip)[0] == "back"


def test_a_spec_may_read_a_result_that_the_first_pass_lacks():
    trip = round_trips.Trip("lignite-boiler", "rotary.matrix_cp", "rotary.matrix_capacity_ratio", 4.29962402, 500)
    assert round_trips.travel(trip)[0] == "back"


class Branches(Unit):
    """`y` is 1 where b is near 2, and again near 2,000,000. There `z` is 1 as well, at a = 50."""

    type = "branches"
    results = {"y": ("Has two roots", "number"), "z": ("Reaches 1 at the far root alone", "number")}
    a: float = parameter("One input", minimum=0, maximum=100)
    b: float = parameter("The other", minimum=0)

    def solve(self, inlets):
        y = 1 + (self.b - 2 - self.a / 100) * (1 - self.b / 2e6)
        return Outcome({"out": inlets["in"]}, {"y": y, "z": 3 - self.a / 100 - 1.5 * (self.b / 2e6) ** 2})


def test_a_limit_along_one_of_the_ways_to_meet_another_spec_is_not_called_unreachable():
    specs = {key: {"vary": f"c.{x}", "until": f"c.{key}", "equals": 1} for x, key in ("by", "az")}
    with pytest.raises(SolveError, match="z = 1 was not found"):
        plant({"x": feed("N2")}, {"c": unit("branches", "x", "w")}, plugins=[Branches], specs=specs).solve()
    hinted = plant({"x": feed("N2")}, {"c": unit("branches", "x", "w", b=1.9e6)}, plugins=[Branches], specs=specs)
    assert hinted.solve()["c.a"] == approx(50)
