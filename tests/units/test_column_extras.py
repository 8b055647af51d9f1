"""Side heaters, pump-arounds, subcooled reflux, a decanter, constant volatilities and flooding."""

import math

import numpy as np
import pytest
import thermo
from pytest import approx
from scipy.optimize import brentq

from flowsheet import InputError
from flowsheet_units.columns import flooding, newton
from flowsheet_units.columns.cascade import Profile
from plants import feed, plant, solve, unit

PRODUCTS = {"distillate": "top", "bottoms": "bottom"}
USUAL = {"stages": 12, "feed_stage": 6, "P": "1 atm", "reflux_ratio": 2, "distillate_flow": "5 mol/s"}
AROUND = {"from_stage": 4, "to_stage": 3, "flow": "8 mol/s"}


def column(mixture=None, properties="ideal", **parameters):
    fed = feed(mixture or {"benzene": 0.5, "toluene": 0.5}, None, flow="10 mol/s", vapor_fraction=0)
    parameters = {key: value for key, value in (USUAL | parameters).items() if value is not None}
    return plant({"feed": fed}, {"c": unit("column", "feed", PRODUCTS, **parameters)}, properties=properties)


def phase(result, stage, which):
    """What leaves a stage, made again from the column's results by an ordinary flash."""
    shares, flow = (result[f"c.stage_{key}"] for key in (("y", "vapor_flow") if which else ("x", "liquid_flow")))
    flows = {name: flow[stage - 1] * x[stage - 1] for name, x in shares.items()}
    return result.streams["feed"].with_flows(flows, T=300, P=101325).at(vapor_fraction=which)


def heat_into(result, first, last):
    leaving, coming = [(last, 0), (first, 1)], [(first - 1, 0), (last + 1, 1)]
    return sum(phase(result, *x).enthalpy_flow for x in leaving) - sum(phase(result, *x).enthalpy_flow for x in coming)


@pytest.mark.parametrize(("stage", "duty"), [(9, 150e3), (3, -100e3)])
def test_a_side_heater_gives_its_stage_its_duty_and_the_reboiler_needs_that_less(stage, duty):
    plain, result = column().solve(), column(side_heaters={"side": {"stage": stage, "duty": f"{duty} W"}}).solve()
    assert heat_into(result, stage, stage) == approx(duty, rel=1e-6)
    assert plain["c.reboiler_duty"] - result["c.reboiler_duty"] == approx(duty, rel=0.03)


def test_a_pump_around_cools_its_stages_by_a_duty_or_to_a_temperature_alike():
    by_T = column(pump_arounds={"around": AROUND | {"return_T": "50 degC"}}).solve()
    drawn = phase(by_T, 4, 0)
    duty = (drawn.at(T=323.15).enthalpy_flow - drawn.enthalpy_flow) * 8 / drawn.mole_flow
    assert (by_T["c.side_duties"]["around"], heat_into(by_T, 3, 4)) == approx((duty, duty), rel=1e-6)
    by_duty = column(pump_arounds={"around": AROUND | {"duty": f"{duty} W"}}).solve()
    assert by_duty["c.return_T"]["around"] == approx(323.15, abs=1e-4)
    assert by_duty["c.stage_T"] == approx(by_T["c.stage_T"], abs=1e-4)


def test_subcooled_reflux_condenses_vapor_on_the_top_tray():
    # The internal reflux is R (1 + cp ΔT / latent heat), with thermo's data for benzene.
    cp, latent_heat = thermo.Chemical("benzene", T=333.0).Cplm, thermo.Chemical("benzene", T=353.0).Hvapm
    plain, result = column().solve(), column(subcooling="40 K").solve()
    assert result["c.stage_T"][0] - result["top.T"] == approx(40)
    inside = result["c.stage_liquid_flow"][1] / plain["c.stage_liquid_flow"][1]
    assert inside == approx(1 + cp * 40 / latent_heat, rel=0.01)
    again = column(reflux_T=f"{result['top.T']} K").solve()
    assert again["c.reboiler_duty"] == approx(result["c.reboiler_duty"], rel=1e-7)


def test_constant_volatilities_give_mccabe_and_thieles_steps():
    def reboiler_less_bottoms(top):
        y = top
        for stage in range(2, 13):
            x = y / (2.5 - 1.5 * y)
            y = (10 * x + 5 * top) / 15 if stage < 6 else (20 * x - 5 * (1 - top)) / 15
        return x - (1 - top)

    result = column(volatilities={"benzene": 2.5, "toluene": 1}).solve()
    assert result.streams["top"].mole_fractions["benzene"] == approx(
        brentq(reboiler_less_bottoms, 0.85, 0.97), abs=1e-8
    )


def test_the_capacity_factor_is_mccabes_reading_of_fairs_chart():
    assert flooding.capacity_factor(0.03, 18 * 0.0254) / 0.3048 == approx(0.29, rel=0.03)


def test_a_diameter_follows_from_flooding_and_flooding_from_a_diameter():
    sized = column(tray_spacing="0.45 m").solve()
    # At the bottom, 14 mol/s of toluene vapor at 2.9 kg/m3 rise through liquid at 780 kg/m3 and 18 mN/m.
    # Their flow parameter is 0.083, at which the chart gives 0.078 m/s.
    speed = 0.078 * math.sqrt(780 / 2.9) * (18 / 20) ** 0.2
    assert sized["c.diameter"] == approx(math.sqrt(14 * 0.092 / 2.9 / (0.8 * 0.9 * speed) * 4 / math.pi), rel=0.03)
    narrow = column(tray_spacing="0.45 m", diameter=f"{0.85 * sized['c.diameter']} m").solve()
    assert narrow["c.flooding"] == approx(0.8 / 0.85**2)
    assert "flooding" in {notice.kind for notice in narrow.notices}


DECANTED = {"decanter": {"light": 1, "heavy": 0}, "reflux_ratio": None, "distillate_flow": None, "boilup_ratio": 1}


def test_a_decanter_under_the_condenser_draws_off_the_water_of_the_azeotrope():
    # UNIFAC's three-phase point, from thermo's model by a separate iteration.
    result = column({"water": 0.3, "1-butanol": 0.7}, "unifac", **DECANTED | {"feed_stage": 2}).solve()
    assert result.streams["top"].mole_fractions["1-butanol"] == approx(0.03133, abs=1e-4)
    assert result["top.T"] == approx(366.159, abs=0.1)


@pytest.mark.parametrize(
    "given",
    [
        {"pump_arounds": {"a": AROUND | {"return_T": "50 degC"}}, "subcooling": "9 K", "murphree_efficiency": 0.7},
        {"pump_arounds": {"a": AROUND | {"duty": "-20 kW"}}, "properties": "peng-robinson"},
        {"mixture": {"water": 0.3, "1-butanol": 0.7}, "properties": "unifac", **DECANTED, "reflux_T": "50 degC"},
    ],
)
def test_the_jacobian_is_that_of_central_differences(given, monkeypatch):
    seen, usual = [], newton.point_at
    monkeypatch.setattr(newton, "point_at", lambda *arguments: seen.append(arguments) or usual(*arguments))
    column(**given).solve()
    cascade, targets, profile = seen[-1]
    jacobian = cascade.jacobian(profile, usual(cascade, targets, profile).balance, targets)
    direction = np.random.default_rng(1).normal(size=jacobian.shape[0])

    def misses(step):
        of_stages, of_draws = np.split(step * direction, [12 * 5])
        moves = of_stages.reshape(12, 5)
        flows = np.hsplit(np.hstack(profile[:2]) * np.exp(moves[:, :-1]), 2)
        return usual(cascade, targets, Profile(*flows, profile.T + moves[:, -1], profile.draws + of_draws)).misses

    assert jacobian @ direction == approx((misses(1e-5) - misses(-1e-5)) / 2e-5, rel=1e-4, abs=1e-5)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"side_heaters": {"a": {"stage": 12, "duty": "1 kW"}}}, "a must be on the trays, which are stages 2 to 11"),
        ({"pump_arounds": {"a": AROUND | {"to_stage": 4, "duty": "-1 kW"}}}, "use side_heaters"),
        ({"subcooling": "5 K", "condenser": "partial"}, "subcooling needs condenser: total"),
        ({"diameter": "1 m"}, "diameter needs tray_spacing"),
        ({"decanter": {"light": 1, "heavy": 0}}, "give 1 specification"),
    ],
)
def test_what_does_not_fit_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        column(**given)


@pytest.mark.parametrize("oil", [20, 100, 200])
@pytest.mark.parametrize("P", ["5 bar", "50 bar"])
def test_an_absorber_solves_from_nothing_at_any_rate_of_oil(oil, P):
    assert max(absorber(oil, P, 6).to_dict()["balances"].values()) < 1e-8


def absorber(oil, P, stages):
    gas = feed({"methane": 0.8, "ethane": 0.1, "propane": 0.07, "butane": 0.03}, "30 degC", P, "100 kmol/h")
    ends = {"condenser": "none", "reboiler": "none", "feed_stages": {"oil": 1, "gas": stages}}
    units = {"c": unit("column", ["oil", "gas"], PRODUCTS, stages=stages, P=P, **ends)}
    return solve({"gas": gas, "oil": feed("decane", "30 degC", P, f"{oil} kmol/h")}, units, properties="peng-robinson")


def test_an_absorber_is_four_flashes_of_thermos_in_counterflow():
    result = absorber(100, "30 bar", 4)
    found = result["top.mole_flow"] * 3.6, result.streams["top"].mole_fractions["propane"]
    assert found == approx((67.10, 0.0864e-2), rel=0.005)
    assert (result["top.T"] - 273.15, result["bottom.T"] - 273.15) == approx((33.02, 38.34), abs=0.1)


CRACKED = {"H2": 0.12, "methane": 0.12, "ethene": 0.25, "propene": 0.06, "benzene": 0.01, "toluene": 0.04, "H2O": 0.4}


@pytest.mark.parametrize(("stages", "water"), [(6, "200 t/h"), (10, "300 t/h")])
def test_a_quench_column_condenses_oil_that_its_water_cannot_dissolve(stages, water):
    feeds = {
        f"v{stages + 1}": feed(CRACKED, "200 degC", "1.5 bar", "1000 kmol/h"),
        "l0": feed("water", P="1.5 bar", flow=water, properties="peng-robinson"),
    }
    drums = {
        f"stage{j}": unit("flash", [f"l{j - 1}", f"v{j + 1}"], {"vapor": f"v{j}", "liquid": f"l{j}"}, P="1.5 bar")
        for j in range(1, stages + 1)
    }
    ends = {"condenser": "none", "reboiler": "none", "feed_stages": dict(zip(feeds, (stages, 1), strict=True))}
    tower = {"c": unit("column", list(feeds), PRODUCTS, stages=stages, P="1.5 bar", **ends)}
    found, expected = (solve(feeds, units, properties="peng-robinson") for units in (tower, drums))
    assert (found["top.T"], found["top.mass_flow"]) == approx((expected["v1.T"], expected["v1.mass_flow"]), rel=1e-5)
    # Toluene's vapor pressure at 25 °C is 3.8 kPa.
    assert found.streams["top"].mole_fractions["toluene"] * 1.5e5 < 3.9e3
    assert not [notice for notice in expected.notices if "third liquid" in notice.message]


@pytest.mark.parametrize(
    ("water", "given"), [(0.03, {"bottoms_mass_fractions": {"water": "10 ppm"}}), (0.001, {"reboiler_duty": "180 kW"})]
)
def test_a_column_dries_toluene_through_its_decanter(water, given):
    wet = {"mass_fractions": {"water": water, "toluene": 1 - water}, "T": "60 degC", "P": "1 atm", "flow": "5 t/h"}
    tower = {"stages": 10, "feed_stage": 3, "P": "1 atm", "decanter": {"light": 1, "heavy": 0}, "reflux_T": "40 degC"}
    result = solve({"wet": wet}, {"c": unit("column", "wet", PRODUCTS, **tower, **given)}, properties="unifac")
    assert result["top.mass_flow"] * 3600 == approx(5000 * water, rel=0.005)


def test_free_water_that_is_refluxed_is_said():
    result = column({"pentane": 0.49, "octane": 0.46, "water": 0.05}, "peng-robinson").solve()
    assert ("two_liquids", "decision") in {(notice.kind, notice.level) for notice in result.notices}
