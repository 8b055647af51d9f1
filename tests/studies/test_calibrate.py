"""Fits to the furnace study's test, and to readings made from the ε-NTU formula with known parameters."""

import json
import math
import random

import pytest
from pytest import approx
from typer.testing import CliRunner

import flowsheet
from flowsheet.cli.main import app
from plants import EXAMPLES, exchanger, feed, kelvin, liquid, plant, unit, warmer, write

FURNACE = EXAMPLES / "recuperator-furnace.yaml"


def test_the_built_recuperator_has_a_ua_near_175(tmp_path):
    """Munsakul (2001) measured 200.4 °C, for which an independent rating needs 174.7 W/K."""
    done = CliRunner().invoke(app, ["calibrate", str(FURNACE), "--json", "-o", str(tmp_path / "fitted.yaml")])
    data = json.loads(done.stdout)
    assert (done.exit_code, data["trusted"], data["results"]["recuperator.UA"]) == (0, True, approx(174.7, rel=0.01))
    factor = data["parameters"]["recuperator.UA_factor"]["value"]
    old, new = (path.read_text("utf-8").splitlines() for path in (FURNACE, tmp_path / "fitted.yaml"))
    assert [b for a, b in zip(old, new, strict=True) if a != b] == [
        next(x for x in old if "inside_fouling" in x)[:-1] + f", UA_factor: {factor:.7g}}}"
    ]
    fitted = flowsheet.load(tmp_path / "fitted.yaml").scenario("recuperator_geometry+trim_air").solve()
    assert fitted["recuperator.UA_factor"] == approx(factor)


@pytest.mark.parametrize("addresses", [("hot_air.T", "stack.T"), ("recuperator.cold_out_T", "recuperator.hot_out_T")])
def test_its_measured_gas_outlet_contradicts_the_balance(addresses):
    readings = dict(zip(addresses, ("200.4 ± 2 degC", "485.2 ± 5 degC"), strict=True))
    study = flowsheet.load(FURNACE).calibrate(scenario="recuperator", fit="recuperator.UA", readings=readings)
    assert "do not balance: gas_in gives 95.02 kW and air takes 77 kW" in study.warnings[0]
    assert not study["trusted"] and study["p_value"] < 1e-6


def cooler(**parameters):
    return exchanger(feed("oil", "150 degC"), feed("oil", "20 degC", flow=2), {"oil": liquid("2 kJ/kgK")}, **parameters)


def logged(seed, count=12, UA=3000, lost=4000):
    """A counterflow cooler, behind a pipe that loses heat."""
    noise, rows = random.Random(seed), []
    for index in range(count):
        flow = 0.5 + index / count
        hot_T, ratio = 150 - lost / (2000 * flow), flow / 2
        decay = math.exp(-UA / (2000 * flow) * (1 - ratio))
        drop = (hot_T - 20) * (1 - decay) / (1 - ratio * decay)
        read = {
            "hot_out.T (°C)": hot_T - drop + noise.gauss(0, 0.3),
            "cold_out.T (°C)": 20 + drop * ratio + noise.gauss(0, 0.3),
        }
        rows.append({"supply.flow (kg/s)": flow, **read})
    return rows


def piped(**more):
    units = {"pipe": unit("heater", "supply", "hot", duty="-1 kW")}
    units["hx"] = unit(
        "heat_exchanger", {"hot": "hot", "cold": "cold"}, {"hot": "hot_out", "cold": "cold_out"}, UA="1 kW/K"
    )
    feeds = {"supply": feed("oil", "150 degC"), "cold": feed("oil", "20 degC", flow=2)}
    return plant(feeds, units, components={"oil": liquid("2 kJ/kgK")}, **more)


READINGS = {"hot_out.T": "± 0.3 K", "cold_out.T": "± 0.3 K"}


def test_known_parameters_are_recovered_and_their_intervals_mean_what_they_say():
    truth, misses = {"hx.UA": 3000, "pipe.duty": -4000}, []
    for seed in range(10):
        study = piped().calibrate(fit=list(truth), readings=READINGS, table=logged(seed, 6), workers=1)
        for address, found in study["parameters"].items():
            misses.append((found["value"] - truth[address]) / (found["interval"][1] - found["value"]))
        assert study["parameters"]["hx.UA"]["value"] == approx(3000, rel=0.01)
    # In half-widths of a 95 % interval, the misses have a root mean square of 1/1.96.
    assert sum(abs(miss) < 1 for miss in misses) >= 17 and 0.3 < math.hypot(*misses) / len(misses) ** 0.5 < 0.7


def test_a_wild_reading_is_named_and_a_failing_point_is_left_out_aloud():
    rows = logged(1)
    rows[3]["cold_out.T (°C)"] += 6
    rows[5]["supply.flow (kg/s)"] = 0
    study = piped().calibrate(fit=["hx.UA", "pipe.duty"], readings=READINGS, table=rows, workers=1)
    assert "hx: the readings do not balance" in study.warnings[0] and "(in row 4)" in study.warnings[0]
    assert "cold_out.T in row 4" in study.warnings[1]
    assert "no flow to take a duty" in study.failures[0] and "row 6" in study.failures[0] and len(study.table()) == 22


def test_parameters_that_the_data_cannot_separate_get_no_interval():
    fit = ["pipe.duty", "supply.T", "hx.UA", "cold.P"]
    study = piped().calibrate(fit=fit, readings={"hot.T": "148 ± 0.5 degC", "hot_out.T": "60 ± 0.5 degC"})
    assert study["inseparable"] == [["pipe.duty", "supply.T"], ["cold.P"]]
    assert [found["interval"] is None for found in study["parameters"].values()] == [True, True, False, True]
    assert "cannot separate pipe.duty and supply.T" in study.warnings[1]


def test_fitting_a_result_makes_it_the_input_of_every_scenario(tmp_path):
    """Half of the 130 K takes an NTU of 2 ln 1.5."""
    built = cooler(hot_out_T="70 degC").with_changes({"scenarios.more": {"set": {"hot.flow": 2}}})
    study = built.calibrate(fit="hx.UA", readings={"hot_out.T": "85 ± 1 degC"})
    assert study["parameters"]["hx.UA"]["value"] == approx(4000 * math.log(1.5))
    assert study.plant.scenario("more").solve()["hx.UA"] == approx(4000 * math.log(1.5))


def test_a_loss_is_fitted_to_a_flow_read_on_its_own_basis():
    """The audit's 85.27 L/h leaves 1,188 MJ/h unaccounted for with air at 30 °C, by an independent balance."""
    furnace = flowsheet.load(FURNACE).with_changes({"air.T": "30 degC", "oil.flow": "70 L/h"})
    study = furnace.calibrate(
        scenario=[], conditions={}, fit="furnace.unaccounted_loss", readings={"oil.flow": "85.27 L/h ± 1 %"}
    )
    assert study["parameters"]["furnace.unaccounted_loss"]["value"] == approx(1189e6 / 3600, rel=0.002)


def test_a_parameter_that_stops_at_its_bound_is_said():
    study = cooler(UA=3000).calibrate(fit={"hx.UA": "1 to 2 kW/K"}, readings={"hot_out.T": "30 ± 1 degC"})
    assert study["parameters"]["hx.UA"]["value"] == approx(2000) and "at an end of its range" in study.warnings[0]
    loss = cooler(UA=0.001).calibrate(fit="hx.heat_loss", readings={"hot_out.T": "145 ± 1 degC"})
    assert loss["parameters"]["hx.heat_loss"]["value"] == approx(10e3, rel=1e-4)


def test_flows_that_do_not_balance_are_flagged():
    feeds = {"a": feed("N2"), "b": feed("N2")}
    readings = {"a.flow": "1 ± 0.01 kg/s", "b.flow": "1 ± 0.01 kg/s", "c.flow": "1.8 ± 0.01 kg/s"}
    study = plant(feeds, {"tee": unit("mixer", ["a", "b"], "c")}).calibrate(fit=["a.flow", "b.flow"], readings=readings)
    assert "tee: the readings do not balance: 7,200 kg/h enters and 6,480 kg/h leaves" in study.warnings[0]
    assert study["parameters"]["a.flow"]["value"] == approx(1 - 0.2 / 3)


def test_a_table_named_in_the_file_is_found_from_a_copy_elsewhere(tmp_path):
    write(tmp_path, "Run,hot_out.T (K)\nfirst,358.15", "log.csv")
    cooler(UA=1000).with_changes(
        {"calibrate": {"fit": "hx.UA", "table": "log.csv", "readings": {"hot_out.T": "± 1 K"}}}
    ).save(tmp_path / "a.yaml")
    (tmp_path / "out").mkdir()
    flowsheet.load(tmp_path / "a.yaml").calibrate().plant.save(tmp_path / "out" / "b.yaml")
    again = flowsheet.load(tmp_path / "out" / "b.yaml")
    assert again.solve()["hot_out.T"] == approx(kelvin(85)) and again.calibrate()["chi_square"] == approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"fit": "hx.UA", "readings": {"hot_out.T": "85 degC"}}, "give its standard deviation"),
        ({"fit": "hx.shells", "readings": {"hot_out.T": "85 ± 1 degC"}}, "not a number that can vary smoothly"),
        ({"fit": "hx.UA", "readings": {"hot_ot.T": "85 ± 1 degC"}}, "did you mean 'hot_out'"),
        ({"fit": "hx.UA", "readings": READINGS, "table": [{"hot_out.T": 350}]}, "cold_out.T: the table has no column"),
        (
            {"fit": "hx.UA", "readings": {"hot_out.T": "± 1 K"}, "table": [{"hot_out.T": 350, "cold_out.T": 300}]},
            "give its ± under readings",
        ),
    ],
)
def test_a_wrong_setting_is_named(settings, message):
    with pytest.raises(flowsheet.InputError, match=message):
        cooler(UA=1000).calibrate(**settings)


def test_a_condition_is_not_a_scenarios_entry():
    low = warmer(scenarios={"low": {"set": {"heater.T": "60 degC"}}})
    settings = {"scenario": "low", "fit": "oil.flow", "readings": {"heater.duty": "40 ± 1 kW"}, "workers": 1}
    with pytest.raises(flowsheet.InputError, match="not a scenario's entry"):
        low.calibrate(conditions={"scenarios.low.set.heater.T": "40 degC"}, **settings)
    # 40 kW warms 1 kg/s at 2 kJ/kgK by 20 K.
    fitted = low.calibrate(conditions={"heater.T": "40 degC"}, **settings)["parameters"]
    assert fitted["oil.flow"]["value"] == approx(1)
