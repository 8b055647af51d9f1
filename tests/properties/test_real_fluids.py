"""Cubic equations and activity models, against IDAES's tests, Gmehling's NRTL example, and CoolProp 8.1."""

import math

import numpy as np
import pytest
from pytest import approx

import flowsheet
from flowsheet import InputError, SolveError
from plants import EXAMPLES, POUND, feed, kelvin, liquid, plant, solve, unit

BENZENE_TOLUENE = {"benzene": 0.5, "toluene": 0.5}
SPIRIT = {"ethanol": 0.252, "water": 0.748}
GMEHLING = {"ethanol + water": {"b_ij": "-61.025 K", "b_ji": "673.236 K", "alpha": 0.2974}}
LBMOL_PER_H = 1000 * POUND / 3600


def on(properties, *arguments, **keywords):
    return solve({"s": feed(*arguments, **keywords)}, properties=properties)


@pytest.mark.parametrize(
    ("package", "P", "share", "x", "y", "tolerances"),
    [
        ("ideal", "1 atm", 0.3961, 0.4121, 0.6339, (0.03, 0.007)),
        ({"model": "peng-robinson", "interactions": "own"}, "1 bar", 0.464, 0.4012, 0.6142, (0.035, 0.008)),
    ],
)
def test_benzene_and_toluene_split_as_in_idaes(package, P, share, x, y, tolerances):
    result = on(package, BENZENE_TOLUENE, "368 K", P)
    vapor, rest = result.streams["s"].phases()
    assert result["s.vapor_fraction"] == approx(share, abs=tolerances[0])
    assert (rest.mole_fractions["benzene"], vapor.mole_fractions["benzene"]) == approx((x, y), abs=tolerances[1])
    Z = vapor.P * vapor.volume_flow / (vapor.mole_flow * 8.314462 * 368)
    assert (Z, result.warnings) == (approx(1 if package == "ideal" else 0.97, abs=0.002), [])


def test_the_users_nrtl_pair_gives_gmehlings_bubble_point():
    boiling = on({"model": "nrtl", "pairs": GMEHLING}, SPIRIT, "70 degC", None, vapor_fraction=0).streams["s"]
    model = boiling.equilibrium()
    x = np.array([boiling.mole_fractions[name] for name in model.names])
    gamma = dict(zip(model.names, np.exp(model.ln_K(boiling.T, 1e5, x, x) - model.ln_K(boiling.T, 1e5)), strict=True))
    assert gamma == approx({"ethanol": 1.936, "H2O": 1.154}, rel=0.002)
    assert approx(62.05e3, rel=0.01) == boiling.P
    assert boiling.at(vapor_fraction=1e-6).phases()[0].mole_fractions["ethanol"] == approx(0.566, abs=0.005)


@pytest.mark.parametrize("package", ["nrtl", "unifac"])
def test_ethanol_and_water_have_their_azeotrope(package):
    """Handbooks put it at 89.4 mol % and 78.15 °C."""
    richer = []
    for x in (0.87, 0.92):
        wet = on(package, {"ethanol": x, "water": 1 - x}, None, vapor_fraction=0.5).streams["s"]
        richer.append(wet.phases()[0].mole_fractions["ethanol"] > x)
        assert approx(kelvin(78.15), abs=0.3) == wet.T
    assert richer == [True, False]


@pytest.mark.parametrize("package", ["peng-robinson", "srk"])
@pytest.mark.parametrize(
    ("fluid", "T", "bar", "density"),
    [
        ("methane", 300, 100, 75.18),
        ("propane", 300, 20, 492.6),
        ("benzene", 300, 1, 871.5),
        ("CO2", 320, 50, 107.2),
        ("hexane", 300, 1, 653.2),
        ("N2", 300, 200, 212.5),
    ],
)
def test_densities_are_within_five_percent(package, fluid, T, bar, density):
    assert on(package, fluid, f"{T} K", f"{bar} bar")["s.density"] == approx(density, rel=0.05)


def test_methane_cools_through_a_valve_and_propane_boils():
    assert approx(260.06, abs=4) == on("peng-robinson", "methane", "300 K", "100 bar").streams["s"].at(P=10e5).T
    boiling = on("peng-robinson", "propane", "300 K", None, vapor_fraction=0).streams["s"]
    assert (boiling.P, boiling.at(vapor_fraction=1).h - boiling.h) == approx((997.7e3, 332.4e3), rel=0.01)
    assert approx(41.83e5, rel=0.01) == boiling.at(T=369, vapor_fraction=0.5).P  # One kelvin below the critical point
    with pytest.raises(SolveError, match="beyond its critical point"):
        boiling.at(P=45e5, vapor_fraction=0.5)


def test_water_drops_out_of_wet_gas_before_the_hydrocarbons():
    """2 kPa of water vapor saturates at 17.5 °C; the equation's own vapor pressure of water is some 20 % low."""
    dew = on("peng-robinson", {"methane": 0.9, "butane": 0.09, "water": 0.01}, None, "2 bar", vapor_fraction=1)
    assert dew["s.T"] == approx(kelvin(17.5), abs=4)
    assert dew.streams["s"].at(T=dew["s.T"] - 1).phases()[1].mole_fractions["H2O"] > 0.999


@pytest.mark.parametrize("package", ["unifac", "peng-robinson"])
@pytest.mark.parametrize("gas", [0, 0.2])
def test_water_and_toluene_are_two_liquids_with_or_without_a_gas(package, gas):
    oily = {"water": 0.5 - gas / 2, "toluene": 0.5 - gas / 2, "N2": gas}
    light, heavy = on(package, oily).streams["s"].liquids()
    assert light.mole_fractions["toluene"] > 0.99
    assert heavy.mole_fractions["H2O"] > 0.999


@pytest.mark.parametrize(
    ("package", "mixture", "said"),
    [
        ("srk", {"methane": 0.5, "ethane": 0.5}, "srk has no kij for ethane + methane, so zero is used"),
        ("nrtl", {"decane": 0.5, "acetone": 0.5}, "nrtl has no parameters for acetone + decane, so they mix ideally"),
        ("unifac", {"thiophene": 0.5, "aniline": 0.5}, "UNIFAC has no parameters between the groups"),
        ("nrtl", {"benzene": 0.8, "toluene": 0.2}, "benzene may freeze out"),
    ],
)
def test_what_a_package_lacks_is_said(package, mixture, said):
    T = "-20 degC" if "freeze" in said else "25 degC"
    assert any(said in warning for warning in on(package, mixture, T).warnings)


def test_own_pairs_and_groups_replace_the_librarys():
    def bubble_P(properties, mixture=SPIRIT, T="70 degC"):
        return on(properties, mixture, T, None, vapor_fraction=0)["s.P"]

    assert bubble_P({"model": "nrtl", "interactions": "own"}) == approx(bubble_P("ideal"), rel=1e-9)
    assert bubble_P({"model": "unifac", "groups": {"ethanol": {"CH3": 1, "ch2": 1, "14": 1}}}) == bubble_P("unifac")
    assert bubble_P({"model": "unifac", "groups": {"ethanol": {"CH3OH": 1}}}) < 0.9 * bubble_P("unifac")
    sour = {"CO2": 0.3, "butane": 0.7}
    low, high = (bubble_P({"model": "srk", "pairs": {"butane + CO2": {"kij": k}}}, sour, "300 K") for k in (0, 0.13))
    assert high > 1.2 * low


@pytest.mark.parametrize(
    ("properties", "fluid", "message"),
    [
        ("unifac", "phthalic anhydride", "groups of phthalic anhydride"),
        ("srk", "own", "takes only library components, and not own"),
        ({"pairs": {"ethanol": {"kij": 0.1}}}, "air", "name two components"),
        ({"pairs": {"ethanol + wter": {"kij": 0.1}}}, "air", "wter"),
        ({"pairs": {"ethanol + water": {"b_ij": "5 K"}}}, "air", "all of b_ij, b_ji and alpha"),
        ({"pairs": GMEHLING | {"water + ethanol": {"kij": 0.1}}}, "air", "given twice"),
        ({"groups": {"ethanol": {"CHO": 1}}}, "air", "give its number, 20"),
        ({"groups": {"ethanol": {"CH3": 0.5}}}, "air", "whole number"),
        ({"interactions": "none"}, "air", "expected library, or own"),
    ],
)
def test_bad_input_names_its_cause(properties, fluid, message):
    with pytest.raises(InputError, match=message):
        solve({"s": feed(fluid, "200 degC")}, properties=properties, components={"own": liquid(2000)})


def test_where_two_packages_meet_the_unit_chooses():
    feeds = {"a": feed("methane", P="60 bar", properties="srk"), "b": feed("methane", P="60 bar", properties="ideal")}
    with pytest.raises(SolveError, match=r"m: streams on srk and ideal mix here; choose one"):
        solve(feeds, {"m": unit("mixer", ["a", "b"], "c")})
    result = solve(feeds, {"m": unit("mixer", ["a", "b"], "c", properties="srk")})
    assert result.to_dict()["streams"]["c"]["properties"] == "srk"
    assert result["c.enthalpy_flow"] == approx(result["a.enthalpy_flow"] + result["b.enthalpy_flow"])
    assert any("b changes from the ideal to the srk package" in warning for warning in result.warnings)
    with pytest.raises(InputError, match=r"m.properties: expected ideal, peng-robinson"):
        plant(feeds, {"m": unit("mixer", ["a", "b"], "c", properties="pr")}).solve()


def test_steam_boils_a_real_mixture_through_its_glide():
    feeds = {
        "hot": feed("water", None, "3 bar", 0.3, vapor_fraction=1),
        "cold": feed({"propane": 0.5, "butane": 0.5}, "20 degC", "15 bar"),
    }
    ports = {"hot": "hot", "cold": "cold"}, {"hot": "drips", "cold": "gas"}
    sized = solve(feeds, {"x": unit("heat_exchanger", *ports, cold_out_T="90 degC")}, properties="peng-robinson")
    states = [sized.streams["cold"].heated(sized["x.duty"] * (k + 0.5) / 100) for k in range(100)]
    by_hand = math.fsum(sized["x.duty"] / 100 / (sized["hot.T"] - state.T) for state in states)
    assert sized["x.UA"] == approx(by_hand, rel=0.002)


def test_cavetts_recycles_agree_with_direct_substitution_on_thermo():
    cavett = flowsheet.load(EXAMPLES / "cavett.yaml")
    result, slow = cavett.solve(), cavett.scenario("low_pressure").solve()

    def flows(result, *names):
        return [result[f"{name}.mole_flow"] / LBMOL_PER_H for name in names]

    assert flows(result, "gas", "liquid") == approx([12416.467, 14924.133], rel=1e-5)
    assert flows(result, "F1_liquid", "F3_vapor", "F4_vapor") == approx([3535.926, 8617.131, 1809.322], rel=5e-5)
    gas, rest = (result.streams[name].mole_flows for name in ("gas", "liquid"))
    found = [gas["propane"], gas["undecane"], rest["N2"], rest["CO2"]]
    assert [flow / LBMOL_PER_H for flow in found] == approx([1242.903, 0.006552914, 0.01481506, 120.7946], rel=1e-4)
    assert flows(slow, "gas", "liquid") == approx([13280.4, 14060.1], rel=1e-4)
