"""Units that part two liquids. Water and butanol are from thermo 0.6.1's FlashVLN on UNIFAC."""

import pytest
import thermo
from pytest import approx
from scipy.optimize import brentq

import flowsheet
from flowsheet import FlowsheetError
from plants import EXAMPLES, feed, solve, unit

BUTANOL = {"water": 0.75, "1-butanol": 0.25}
PARTED = {"light": "oil", "heavy": "water"}


def decanted(mixture, properties="unifac", **parameters):
    units = {"d": unit("decanter", "feed", PARTED, **parameters)}
    return solve({"feed": feed(mixture, "60 degC", flow="1 mol/s")}, units, properties=properties)


def kinds(result):
    return {notice.kind for notice in result.notices}


def test_a_decanter_parts_butanol_from_water():
    result = decanted(BUTANOL, T="25 degC")
    shares = [result.streams[name].mole_fractions["1-butanol"] for name in ("oil", "water")]
    assert [*shares, result["d.heavy_share"]] == approx([0.482242, 0.019644, 1 - 0.497962], abs=1e-4)


def test_a_solvent_that_is_denser_than_water_leaves_below():
    assert decanted({"water": 0.5, "chloroform": 0.5}, T="25 degC").streams["water"].mole_fractions["chloroform"] > 0.98


def test_one_liquid_is_said():
    assert "one_liquid" in kinds(decanted({"water": 0.5, "ethanol": 0.5}))


def test_a_split_on_a_pair_from_boiling_data_is_said():
    # The library's pair gives 0.55 mol % of butanol in water, and 1.9 is measured.
    notices = decanted(BUTANOL, "nrtl", T="25 degC").notices
    assert ("liquid_split", "decision") in {(notice.kind, notice.level) for notice in notices}


@pytest.mark.parametrize(
    ("mixture", "package", "T", "cause"),
    [
        ({"water": 0.5, "benzene": 0.5}, "nrtl", "25 degC", r"no parameters for .*benzene.*or use unifac"),
        ({"water": 0.5, "benzene": 0.5}, "ideal", "25 degC", "unifac"),
        (BUTANOL, "unifac", "99 degC", "use a flash with heavy_liquid"),
    ],
)
def test_what_a_decanter_cannot_part_is_refused(mixture, package, T, cause):
    with pytest.raises(FlowsheetError, match=cause):
        decanted(mixture, package, T=T)


def test_a_flash_parts_gas_condensate_and_water():
    # thermo's FlashVLN, with a kij of 0.5 for water and 0 otherwise.
    gas = {"methane": 0.798, "ethane": 0.08, "propane": 0.05, "butane": 0.03, "pentane": 0.02, "hexane": 0.02}
    pairs = {f"water + {name}": {"kij": 0.5} for name in gas}
    units = {
        "cooler": unit("heater", "gas", "cooled", T="20 degC"),
        "drum": unit("flash", "cooled", {"vapor": "v", "liquid": "oil", "heavy_liquid": "water"}, P="60 bar"),
    }
    properties = {"model": "peng-robinson", "interactions": "own", "pairs": pairs}
    result = solve({"gas": feed(gas | {"water": 0.002}, "60 degC", "60 bar", "1 mol/s")}, units, properties=properties)
    assert (result["v.mole_flow"], result["oil.mole_flow"]) == approx((0.907, 0.092), abs=1e-3)
    assert result["water.mole_flow"] == approx(0.0016, abs=5e-5)


def test_a_condenser_follows_its_heat_across_the_three_phase_point():
    feeds = {"hot": feed(BUTANOL, "110 degC", flow="1 mol/s"), "cold": feed("water", flow="2 kg/s", properties="ideal")}
    ports = {"hot": "hot", "cold": "cold"}, {"hot": "wet", "cold": "warm"}
    result = solve(feeds, {"x": unit("heat_exchanger", *ports, UA="400 W/K")}, properties="unifac")
    # Nearly all of the heat leaves at the 93.0 °C of the azeotrope, to water that warms by 3.2 K.
    assert result["wet.T"] == approx(366.159, abs=0.1)
    assert result["x.duty"] == approx(400 * (93.0 - 25 - 1.6), rel=0.01)


def test_the_example_dries_ethanol_past_its_azeotrope_with_the_entrainer_kept():
    result = flowsheet.load(EXAMPLES / "ethanol-drying.yaml").solve()
    lost = sum(result.streams[name].mole_flows["cyclohexane"] for name in ("ethanol", "water"))
    assert result.streams["ethanol"].mole_fractions["ethanol"] > 0.995
    assert result["makeup.mole_flow"] == approx(lost, rel=1e-3)
    assert result.streams["recycle"].mole_flows["cyclohexane"] > 100 * lost
    # The top is near the ternary azeotrope, which UNIFAC puts at 335.9 K.
    assert result["dryer.stage_T"][0] == approx(335.9, abs=0.5)


def test_a_split_is_said_though_no_stream_holds_both_liquids():
    feeds = {"waste": feed({"water": 0.99, "phenol": 0.01}), "solvent": feed("toluene")}
    notices = solve(feeds, {"d": unit("decanter", list(feeds), PARTED)}, properties="unifac").notices
    assert ("liquid_split", "decision") in {(notice.kind, notice.level) for notice in notices}


def test_water_from_the_steam_tables_is_told_how_to_keep_its_temperature():
    def settled(**more):
        feeds = {"crude": feed({"hexane": 0.5, "decane": 0.5}), "wash": feed("water", **more)}
        return solve(feeds, {"d": unit("decanter", list(feeds), PARTED)}, properties="peng-robinson")

    assert any("give that feed `properties: peng-robinson`" in notice.message for notice in settled().notices)
    assert settled(properties="peng-robinson")["oil.T"] == approx(298.15, abs=0.1)


def test_water_condenses_at_the_three_phase_point_once_toluene_has_gone_first():
    # Steam distillation: the two vapor pressures, from thermo, add up to the whole.
    def excess(T):
        return sum(thermo.Chemical(name, T=T).Psat for name in ("water", "toluene")) - 1.1e5

    vapor = feed({"toluene": 0.7, "water": 0.3}, "130 degC", "1.1 bar")
    found = solve({"s": vapor}, properties="unifac")["s.water_dew_point"]
    assert found == approx(brentq(excess, 340, 375), abs=0.3)


def test_a_dense_solvent_leaves_below_even_where_it_is_the_only_liquid_and_that_is_said():
    drum = unit("flash", "feed", {"vapor": "v", "liquid": "top", "heavy_liquid": "bottom"}, P="1.5 bar")
    result = solve(
        {"feed": feed({"dichloromethane": 0.999, "water": 0.001}, P="2 bar")}, {"d": drum}, properties="unifac"
    )
    assert result["bottom.mass_flow"] == approx(1)
    assert "one_liquid" in kinds(result)


def test_a_steam_stripper_with_a_decanter_is_the_same_as_with_the_decanter_outside():
    feeds = {
        "waste": feed({"1-butanol": 0.015, "water": 0.985}, "30 degC", "1.2 bar", "1000 kmol/h"),
        "steam": feed("water", "130 degC", "1.5 bar", "200 kmol/h", properties="unifac"),
    }
    common = {"reboiler": "none", "P": "1.1 bar"}
    inside = {"stages": 10, "feed_stages": {"waste": 2, "steam": 10}, "decanter": {"light": 0, "heavy": 1}}
    outside = {"stages": 9, "feed_stages": {"water": 1, "waste": 1, "steam": 9}, "condenser": "none"}
    one = {
        "c": unit("column", list(feeds), {"distillate": "oil", "bottoms": "b"}, reflux_T="25 degC", **common, **inside)
    }
    two = {
        "c": unit("column", ["water", *feeds], {"distillate": "top", "bottoms": "b"}, **common, **outside),
        "d": unit("decanter", "top", PARTED, T="25 degC"),
    }
    found, expected = (solve(feeds, units, properties="unifac").streams["oil"].mole_flows for units in (one, two))
    assert dict(found) == approx(dict(expected), rel=1e-5)
