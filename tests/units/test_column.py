"""The rigorous column, against published cases and analytic limits."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import flowsheet
from flowsheet import InputError, SolveError
from plants import EXAMPLES, ROOT, feed, kelvin, liquid, plant, solve, stream, unit, write

KMOL_H = 1 / 3.6
PRODUCTS = {"distillate": "top", "bottoms": "bottom"}
BTX = ("benzene", "toluene", "p-xylene")


def boiling(fractions, P="1 atm", flow="10 mol/s", vapor_fraction=0):
    return feed(fractions, None, P, flow, vapor_fraction=vapor_fraction)


EQUIMOLAR = boiling({"benzene": 0.5, "toluene": 0.5})
BEER = boiling({"ethanol": 0.1, "water": 0.9})


def tower(inlet="feed", out=None, **parameters):
    return unit("column", inlet, PRODUCTS | (out or {}), **{"stages": 20, "feed_stage": 10, "P": "1 atm"} | parameters)


def column(fed=EQUIMOLAR, properties="ideal", **parameters):
    return plant({"feed": fed}, {"c": tower(**parameters)}, properties=properties)


def absorber(solvent, gas, stages, properties="ideal", **parameters):
    ends = {"condenser": "none", "reboiler": "none", "feed_stage": None, "feed_stages": {"solvent": 1, "gas": stages}}
    units = {"c": tower(["solvent", "gas"], stages=stages, **ends, **parameters)}
    return solve({"solvent": solvent, "gas": gas}, units, properties=properties)


def worst_balance(result):
    return max(result.to_dict()["balances"].values())


def test_the_btx_example_matches_a_separate_solution_of_the_stage_equations():
    # Solved with SciPy on Perry's vapor pressures and heats of vaporization. The tolerances allow for other data.
    result = flowsheet.load(EXAMPLES / "btx-column.yaml").solve()
    assert result["distillate.mole_flow"] == approx(31.88279 * KMOL_H, rel=0.005)
    assert result["bottoms.mole_flow"] == approx(68.11721 * KMOL_H, rel=0.0025)
    top, bottom = ([result[f"{name}.mole_fractions.{c}"] for c in BTX] for name in ("distillate", "bottoms"))
    assert top == approx([0.9408274, 0.0591725, 1.111e-7], abs=0.005)
    assert bottom == approx([5.5756e-5, 0.5595270, 0.4404173], abs=0.002)
    assert bottom[0] == approx(5.5756e-5, rel=0.1)
    assert [result["column.condenser_duty"], result["column.reboiler_duty"]] == approx([-839743, 1184754], rel=0.01)
    profile = """356.2022 358.8991 362.4262 366.1201 369.2223 371.3964 372.7415 373.5174 373.9600 374.2396
                 374.4846 374.8278 375.4656 376.7214 379.0349 381.7262 383.9849 385.6733 386.8294 387.5745
                 388.0366 388.3174 388.4886 388.6003 388.6925 388.8136 389.0512 389.5977 390.8708 393.6383"""
    assert result["column.stage_T"] == approx([float(T) for T in profile.split()], abs=0.5)
    assert result["column.stage_x.benzene"][-1] == approx(bottom[0], rel=1e-12)
    assert worst_balance(result) < 1e-11


def test_the_btx_example_with_a_total_condenser_matches_too():
    result = flowsheet.load(EXAMPLES / "btx-column.yaml").scenario("total_condenser").solve()
    assert result["distillate.mole_flow"] == approx(32.09130 * KMOL_H, rel=0.005)
    assert [result[f"distillate.mole_fractions.{c}"] for c in BTX] == approx(
        [0.9347155, 0.0652842, 2.898e-7], abs=0.005
    )
    assert [result["column.condenser_duty"], result["column.reboiler_duty"]] == approx([-1112361, 1181291], rel=0.01)
    assert result["distillate.vapor_fraction"] == approx(0, abs=1e-10)


def test_ten_trays_of_benzene_and_toluene_match_idaes():
    # IDAES, test_tray_column.py. Its tray 5 is stage 6.
    fed = feed({"benzene": 0.5, "toluene": 0.5}, "368 K", flow="40 mol/s")
    result = column(fed, stages=12, feed_stage=6, reflux_ratio=1.4, boilup_ratio=1.3).solve()
    assert result["top.mole_flow"] == approx(18.978, rel=0.02)
    assert result["top.mole_fractions.benzene"] == approx(0.8882, abs=0.01)
    assert result["bottom.mole_fractions.benzene"] == approx(0.1495, abs=0.01)
    assert result["top.T"] == approx(355.64, abs=0.4)
    assert result["bottom.T"] == approx(377.34, abs=0.5)


def test_the_vacuum_columns_purify_phthalic_anhydride_at_the_plant_temperatures():
    # Sringampong (2002): 3,808.68 kg/h of crude, 34.41 kg/h of residue, a product of 99.85 % at 216.8 °C, and
    # reboilers at 250 °C. The duties follow from its steam flows. The stages and the crude's make-up are assumed.
    shares = {"phthalic anhydride": 0.9990, "benzoic acid": 0.0008, "maleic anhydride": 0.0002}
    crude = {"T": "235 degC", "P": "1 atm", "flow": "3808.68 kg/h", "mass_fractions": shares}
    vacuum = {"P": "18 kPa", "bottom_P": "45 kPa"}
    units = {
        "T101": tower("crude", **vacuum, condenser_duty="-149 kW", distillate_flow="15 kg/h"),
        "T102": tower(
            "bottom",
            {"distillate": "product", "bottoms": "residue"},
            **vacuum,
            condenser_duty="-506 kW",
            bottoms_flow="19.41 kg/h",
        ),
    }
    result = solve({"crude": crude}, units)
    assert result["product.mass_flow"] * 3600 == approx(3808.68 - 34.41, rel=1e-9)
    assert result["product.mass_fractions.phthalic anhydride"] > 0.9990
    assert result["product.T"] == approx(kelvin(216.8), abs=1)
    assert [result["T101.reboiler_T"], result["T102.reboiler_T"]] == approx([kelvin(250)] * 2, abs=1)
    assert result["T102.reflux_ratio"] == approx(0.2, abs=0.05)
    assert result["T101.stage_P"] == approx(np.linspace(18e3, 45e3, 20))


def test_near_total_reflux_the_split_is_fenskes():
    result = column(stages=9, feed_stage=5, reflux_ratio=1e6, distillate_flow="5 mol/s").solve()
    # A total condenser is no equilibrium stage. The volatility of each other one is a ratio of vapor pressures.
    pressures = [
        [stream(name, T, None, vapor_fraction=0).P for T in result["c.stage_T"][1:]] for name in ("benzene", "toluene")
    ]
    top, bottom = (result[f"{name}.mole_fractions"] for name in ("top", "bottom"))
    separation = top["benzene"] / top["toluene"] * bottom["toluene"] / bottom["benzene"]
    assert separation == approx(np.prod(np.divide(*pressures)), rel=1e-4)


@pytest.mark.parametrize("efficiency", [1.0, 0.6])
def test_a_dilute_absorber_follows_kremser(efficiency):
    # The oil is too heavy to evaporate, so flows and temperature are constant. Lewis's relation counts real trays.
    K = stream("pentane", "300 K", None, vapor_fraction=0).P / 101325
    gas = feed({"N2": 1 - 1e-7, "pentane": 1e-7}, "300 K", flow="10 mol/s")
    result = absorber(feed("hexadecane", "300 K", flow="9 mol/s"), gas, 6, murphree_efficiency=efficiency)
    A = 9 / (10 * K)
    stages = 6 * np.log(1 + efficiency * (1 / A - 1)) / np.log(1 / A)
    assert result["top.mole_flows.pentane"] / 1e-6 == approx((A - 1) / (A ** (stages + 1) - 1), rel=1e-3)
    assert "N2" not in result["bottom.mole_fractions"]


def test_one_stage_is_an_adiabatic_flash():
    feeds = {
        "solvent": feed("decane", flow="3 mol/s"),
        "gas": feed({"N2": 0.7, "hexane": 0.3}, "90 degC", flow="5 mol/s"),
    }
    drum = solve(feeds, {"f": unit("flash", list(feeds), {"vapor": "top", "liquid": "bottom"}, P="1 atm")})
    result = absorber(*feeds.values(), 1)
    assert result["top.T"] == approx(drum["top.T"], abs=1e-6)
    assert result["top.mole_flows"] == approx(drum["top.mole_flows"], rel=1e-7)


@pytest.mark.parametrize(
    "pair",
    [
        {"boilup_ratio": "c.boilup_ratio", "condenser_duty": "c.condenser_duty"},
        {"reboiler_duty": "c.reboiler_duty", "bottoms_flow": "bottom.mass_flow"},
        {"reflux_ratio": "c.reflux_ratio", "reboiler_T": "bottom.T"},
        {"condenser_T": "top.T", "bottoms_mass_fractions.benzene": "bottom.mass_fractions.benzene"},
        {"distillate_mole_fractions.71-43-2": "top.mole_fractions.benzene", "distillate_flow": "top.mass_flow"},
    ],
    ids=lambda pair: "+".join(pair),
)
def test_any_two_specifications_lead_to_the_same_column(pair):
    first = column(stages=12, feed_stage=6, reflux_ratio=2, distillate_flow="4.8 mol/s").solve()
    given = {}
    for key, address in pair.items():
        name, _, component = key.partition(".")
        given[name] = {component: first[address]} if component else first[address]
    second = column(stages=12, feed_stage=6, **given).solve()
    assert second["c.stage_T"] == approx(first["c.stage_T"], abs=1e-5)


def test_impurities_of_a_part_per_billion_are_met():
    purities = {"distillate_mole_fractions": {"toluene": 1e-9}, "bottoms_mole_fractions": {"benzene": 1e-9}}
    result = column(stages=80, feed_stage=40, **purities).solve()
    assert [result["top.mole_fractions.toluene"], result["bottom.mole_fractions.benzene"]] == approx(
        [1e-9, 1e-9], rel=1e-9, abs=0
    )


def test_side_draws_take_their_stage_and_phase_at_their_flow():
    draws = {"cut": {"stage": 5, "flow": "1 mol/s"}, "fumes": {"stage": 15, "phase": "vapor", "flow": "300 kg/h"}}
    result = column(out={"side": ["fumes", "cut"]}, side_draws=draws, reflux_ratio=3, distillate_flow="3 mol/s").solve()
    assert [result["cut.mole_flow"], result["fumes.mass_flow"]] == approx([1, 300 / 3600], rel=1e-10)
    assert [result["cut.vapor_fraction"], result["fumes.vapor_fraction"]] == approx([0, 1], abs=1e-9)
    assert result["cut.mole_fractions.benzene"] == approx(result["c.stage_x.benzene"][4])
    assert result["fumes.T"] == approx(result["c.stage_T"][14])
    assert worst_balance(result) < 1e-10


def test_gas_leaves_a_wide_boiling_feed_by_the_vent_saturated():
    fed = feed({"N2": 0.02, "pentane": 0.38, "decane": 0.3, "hexadecane": 0.3}, "60 degC", flow="10 mol/s")
    given = {"condenser_T": "10 degC", "reflux_ratio": 1, "bottoms_mole_fractions": {"pentane": "0.1 %"}}
    result = column(fed, out={"vent": "vent"}, condenser="partial", **given).solve()
    vapor_pressure = stream("pentane", "10 degC", None, vapor_fraction=0).P
    assert result["vent.mole_flows.N2"] == approx(0.2, rel=1e-10)
    raoult = result["top.mole_fractions.pentane"] * vapor_pressure / 101325
    assert result["vent.mole_fractions.pentane"] == approx(raoult, rel=1e-8)


def test_a_depropanizer_has_its_stages_in_equilibrium_by_the_flash():
    fed = boiling({"ethane": 0.02, "propane": 0.38, "butane": 0.35, "pentane": 0.25}, "16 bar")
    recoveries = {"distillate_recovery": {"propane": "99 %"}, "bottoms_recovery": {"butane": "99 %"}}
    result = column(fed, "peng-robinson", stages=30, feed_stage=14, P="15 bar", **recoveries).solve()
    assert result["top.mole_flows.propane"] == approx(0.99 * 3.8, rel=1e-10)
    for stage in (0, 13, 29):
        x = {name: profile[stage] for name, profile in result["c.stage_x"].items()}
        bubble = solve({"s": boiling(x, "15 bar")}, properties="peng-robinson")["s.T"]
        assert result["c.stage_T"][stage] == approx(bubble, abs=1e-5)


def test_above_the_critical_pressure_there_is_no_column():
    fed = feed({"propane": 0.5, "butane": 0.5}, P="70 bar")
    with pytest.raises(SolveError, match="did not converge"):
        column(fed, "peng-robinson", stages=4, feed_stage=2, P="70 bar", reflux_ratio=2, boilup_ratio=2).solve()


def test_ethanol_is_concentrated_up_to_its_azeotrope_and_no_further():
    def still(purity):
        given = {"distillate_mole_fractions": {"ethanol": purity}, "distillate_recovery": {"ethanol": 0.99}}
        return column(BEER, "nrtl", stages=24, feed_stage=19, **given).solve()

    # The azeotrope boils at 78.2 °C, a little under 90 mol %.
    assert still(0.83)["top.T"] == approx(kelvin(78.2), abs=0.3)
    with pytest.raises(SolveError, match=r"beyond the azeotrope at 8[7-9]\.\d mol %"):
        still(0.95)


def test_a_second_liquid_on_a_tray_is_found_though_the_products_have_none():
    fed = boiling({"methanol": 0.3, "1-pentanol": 0.002, "water": 0.698})
    result = column(fed, "unifac", stages=14, feed_stage=8, reflux_ratio=3, distillate_flow="3.1 mol/s").solve()
    heavy = result["c.stage_heavy_liquid"]
    assert heavy[0] == heavy[-1] == 0 < max(heavy)
    assert worst_balance(result) < 1e-8


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        # Underwood's minimum for this purity is about 1.3.
        ({"reflux_ratio": 0.5, "distillate_mole_fractions": {"benzene": 0.99}}, "less than the minimum reflux"),
        # Fenske's minimum is about 15 stages.
        ({"distillate_recovery": {"benzene": 0.999}, "bottoms_recovery": {"toluene": 0.999}}, "even at total reflux"),
        ({"distillate_flow": "7 mol/s", "distillate_mole_fractions": {"benzene": 0.99}}, "by the mass balance alone"),
        # Boiling the distillate alone takes about 160 kW.
        ({"distillate_flow": "5 mol/s", "reboiler_duty": "50 kW"}, "runs out of liquid"),
        ({"distillate_flow": "11 mol/s", "reflux_ratio": 2}, "take 39.6 kmol/h, and only 36 kmol/h enters"),
        ({"distillate_recovery": {"benzen": 0.9}, "reflux_ratio": 2}, "'benzen' is not in its feed"),
        ({"fed": feed({"N2": 0.1, "benzene": 0.9}), "reflux_ratio": 2, "boilup_ratio": 2}, "cannot condense N2"),
        ({"reboiler": "none", "feed_stage": 8, "fed": feed("benzene"), "reflux_ratio": 2}, "must bring vapor"),
        ({"fed": feed("benzene", flow=0), "reflux_ratio": 2, "reboiler_duty": "1 kW"}, "it has no feed"),
    ],
)
def test_an_impossible_column_says_why(given, cause):
    with pytest.raises(SolveError, match=cause):
        column(**{"stages": 8, "feed_stage": 4} | given).solve()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"boilup_ratio": None}, "give 2 specifications.*it has reflux_ratio"),
        ({"reboiler_duty": "1 MW"}, "give 2 specifications"),
        ({"feed_stage": 21}, "a feed enters stage 21, but there are only 20"),
        ({"feed_stage": None, "feed_stages": {"fed": 3}}, "feed_stages names fed, but in has feed"),
        ({"condenser": "none"}, "it has no condenser, so leave out reflux_ratio"),
        ({"reboiler": "none", "boilup_ratio": None}, "a feed must bring vapor to stage 20"),
        ({"bottom_P": "0.5 bar"}, "bottom_P is below"),
        ({"out": {"vent": "vent"}}, "a vent needs condenser: partial"),
        ({"out": {"side": "cut"}}, "side_draws names nothing"),
        ({"out": {"side": "cut"}, "side_draws": {"cut": {"stage": 20, "flow": 0.1}}}, "cut must leave a stage between"),
        ({"boilup_ratio": None, "distillate_flow": "1 m3/h"}, "by mass or by moles"),
        ({"boilup_ratio": None, "distillate_recovery": {"benzene": "100 %"}}, "below 100 %"),
    ],
)
def test_bad_input_is_refused_before_solving(given, message):
    with pytest.raises(InputError, match=message):
        column(**{"reflux_ratio": 2, "boilup_ratio": 2} | given)


def test_a_column_without_feed_is_idle():
    result = column(boiling({"benzene": 0.5, "toluene": 0.5}, flow=0), reflux_ratio=2, boilup_ratio=2).solve()
    assert [result[key] for key in ("top.mass_flow", "bottom.mass_flow", "c.reboiler_duty")] == [0, 0, 0]


def test_what_never_boils_stays_in_the_bottoms_and_leaves_its_boiling_point_alone():
    feeds = {"feed": feed({"benzene": 0.45, "toluene": 0.45, "tar": 0.1}, flow="10 mol/s")}
    units = {"c": tower(reflux_ratio=2, distillate_flow="4 mol/s")}
    result = solve(feeds, units, components={"tar": liquid("2 kJ/kgK") | {"molar_mass": "300 kg/kmol"}})
    assert result["bottom.mole_flows.tar"] == approx(1, rel=1e-12)
    assert result["bottom.vapor_fraction"] == approx(0, abs=1e-9)


def test_a_recycle_and_a_spec_converge_around_a_column():
    units = {
        "c": tower(["feed", "back"], stages=10, feed_stage=5, reflux_ratio=2, boilup_ratio=2),
        "tee": unit("splitter", "bottom", ["back", "rest"], fractions={"back": 0.4}),
    }
    specs = {"purity": {"vary": "c.reflux_ratio", "until": "top.mole_fractions.benzene", "equals": 0.95}}
    result = solve({"feed": EQUIMOLAR}, units, specs=specs)
    assert result["top.mole_fractions.benzene"] == approx(0.95, abs=1e-7)
    assert result["top.mole_flow"] + result["rest.mole_flow"] == approx(10, rel=1e-7)


def test_both_duties_show_in_the_energy_balance_and_the_exergy_account():
    result = column(reflux_ratio=2, boilup_ratio=2).solve()
    lines = [" ".join(line.split()) for line in str(result).splitlines()]
    for label, watts in (("heat", result["c.reboiler_duty"]), ("cooling", -result["c.condenser_duty"])):
        assert any(f"c: {label} {watts / 1e3:.1f}" in line for line in lines)
    supplied = sum(result[f"c.{end}_duty"] * (1 - 298.15 / result[f"c.{end}_T"]) for end in ("reboiler", "condenser"))
    gained = result["top.exergy_flow"] + result["bottom.exergy_flow"] - result["feed.exergy_flow"]
    assert result["c.exergy_destruction"] == approx(supplied - gained, rel=1e-6)


@pytest.fixture
def oil_heated(tmp_path):
    """The manual's column, with hot oil on its reboiler and water on its condenser."""
    page = (ROOT / "docs" / "columns.md").read_text("utf-8")
    return flowsheet.load(write(tmp_path, page.split("```yaml\n")[1].split("```")[0]))


def test_hot_oil_heats_the_reboiler_and_water_takes_the_condensers_heat(oil_heated):
    result = oil_heated.solve()
    assert result["oil_heater.duty"] == approx(result["column.reboiler_duty"], rel=1e-7)
    assert result["water_heater.duty"] == approx(-result["column.condenser_duty"], rel=1e-7)
    assert "column: heat" not in str(result) and "column: cooling" not in str(result)


def test_heat_that_is_sent_can_stand_for_a_specification(oil_heated):
    result = oil_heated.with_changes({"column.distillate_recovery": None, "oil_side.duty": "-600 kW"}).solve()
    assert result["column.reboiler_duty"] == approx(600e3, rel=1e-9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"oil_heater.T": "130 degC"}, "temperature cross.*from oil_side"),
        # Water at 95 °C is cooler than the reboiler, but hotter than the condenser.
        ({"water.T": "95 degC", "water.flow": "500 t/h"}, "temperature cross.*from column at 80"),
        ({"oil_side.duty": "-300 kW"}, "its reboiler needs .* but is sent 300 kW"),
    ],
)
def test_heat_links_must_run_downhill_and_match(oil_heated, changes, message):
    with pytest.raises(SolveError, match=message):
        oil_heated.with_changes(changes).solve()


def test_a_column_that_fell_short_says_the_same_for_the_same_feed_and_is_searched_for_another():
    """10 mol/s of saturated liquid give 5 of distillate only if the condenser takes their latent heat, 155 kW."""
    solved = column(reflux_ratio=2, distillate_flow="5 mol/s").solve()._solution.solved["c"]
    starved = solved.unit.model_copy(update={"reflux_ratio": None, "condenser_duty": -1e5})
    first = starved.solve(solved.inlets)
    remembering = replace(solved.inlets, memory=first.memory)
    (said,), (again,) = first.complaints, starved.solve(remembering).complaints
    assert said.split("runs out of liquid")[1] == again.split("runs out of liquid")[1]
    assert solved.unit.solve(remembering).heat == approx(solved.outcome.heat, rel=1e-7)
