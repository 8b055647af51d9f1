"""Optima that are known from calculus or from trying every case."""

import itertools

import pytest
from pytest import approx

import flowsheet
from plants import EXAMPLES, feed, kelvin, plant, warmer


def sized():
    """Counterflow with a capacity ratio of 0.5, at most 40 kW, each worth 800; UA costs 4 a W/K."""
    changes = {"insert.hx.duty": None, "insert.hx.UA": "500 W/K", "capital": {"from": "hx.UA", "times": "4 EUR/(W/K)"}}
    return warmer().with_changes({f"scenarios.recover.{key}": value for key, value in changes.items()})


def test_a_continuous_optimum_is_where_the_last_of_the_area_just_pays():
    """dε/dNTU = (1 − ε)(1 − ε/2) = 4000/32000 at ε = (3 − √2)/2, which takes an NTU of 2 ln((1 − ε/2)/(1 − ε))."""
    study = sized().optimize(scenario="recover", vary={"hx.UA": "100 to 9000 W/K"}, maximize="npv", workers=1)
    assert study["inputs"]["hx.UA"] == approx(2139.2, rel=2e-3)
    assert study["results"]["npv"] == approx(32_000 * (3 - 2**0.5) / 2 - 4 * 2139.2, rel=1e-4)
    assert study.plant.compare("optimum").to_dict()["scenarios"]["optimum"]["npv"] == approx(study["results"]["npv"])


def test_a_limit_binds_exactly_beside_a_listed_choice():
    """Waste that leaves at 40 °C gives ε = 0.5, which counterflow does at the least NTU, 2 ln 1.5."""
    vary = {"hx.UA": "100 to 9000 W/K", "hx.arrangement": ["parallel", "counterflow", "shell_and_tube"]}
    study = sized().optimize(scenario="recover", vary=vary, maximize="npv", limits="hx.hot_out_T >= 40 degC", workers=1)
    assert study["inputs"] == {"hx.UA": approx(810.93, rel=1e-4), "hx.arrangement": "counterflow"}
    assert study["binding"] == ["hx.hot_out_T >= 40 degC"] and study["results"]["hx.hot_out_T"] >= kelvin(40) - 1e-4


def test_failed_cases_are_passed_over_and_counted():
    study = warmer().optimize(vary={"heater.T": "0 to 50 degC"}, minimize="annual_cost", workers=1)
    assert study["inputs"]["heater.T"] == approx(kelvin(20), abs=0.05) and study["cases_failed"] > 0
    assert any("not chosen, having failed" in warning for warning in study.warnings)


@pytest.mark.parametrize(("duties", "at_an_end"), [([5e3, 20e3, 10e3], True), ([10e3, 5e3, 50e3, 20e3, 1e3], False)])
def test_the_ends_of_a_list_are_its_least_and_greatest_values(duties, at_an_end):
    """The most duty saves most, but the waste has only 40 kW to give."""
    study = warmer().optimize(scenario="recover", vary={"hx.duty": duties}, maximize="npv", workers=1)
    assert (study["inputs"]["hx.duty"], "at an end of its range" in str(study)) == (20e3, at_an_end)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"scenarios.recover.capital": ["9000 EUR", "1000 EUR"]}, "not a scenario's entry"),
        ({"economics.hours": "100 to 8000 h"}, "runs for the baseline's hours"),
    ],
)
def test_what_a_design_cannot_change_is_refused(vary, message):
    with pytest.raises(flowsheet.InputError, match=message):
        warmer().optimize(scenario="recover", vary=vary, maximize="npv")


def test_an_optimum_carries_the_warnings_of_its_plant():
    doubtful = plant({"s": feed("toluene", "3000 K")})
    study = doubtful.optimize(vary={"s.flow": [1, 2]}, minimize="s.mass_flow", workers=1)
    assert study.warnings == doubtful.solve().warnings != []


def test_limits_that_nothing_meets_are_an_error():
    with pytest.raises(
        flowsheet.SolveError, match=r"nearest, at hx.duty = 5 kW, breaks payback_years <= 1 yr, with 2.5 yr"
    ):
        warmer().optimize(
            scenario="recover", vary={"hx.duty": ["1 kW", "5 kW"]}, maximize="npv", limits="payback_years <= 1 yr"
        )
    with pytest.raises(flowsheet.InputError, match="give the limit on capital in EUR"):
        warmer().optimize(scenario="recover", vary={"hx.duty": [1e3]}, maximize="npv", limits="capital <= 5 USD")


def test_the_recuperators_tubes_and_rows_are_chosen_for_npv():
    furnace = flowsheet.load(EXAMPLES / "recuperator-furnace.yaml")
    sizes, rows = ["21.7 mm", "34 mm", "42.7 mm"], [10, 22]
    study = furnace.optimize(vary={"recuperator.outer_diameter": sizes, "recuperator.rows": rows}, workers=1)
    allowed, every = {}, {}
    for size, count in itertools.product(sizes, rows):
        trial = {
            "extends": "recuperator_geometry",
            "set": {"recuperator.outer_diameter": size, "recuperator.rows": count},
        }
        comparison = furnace.with_changes({"scenarios.trial": trial}).compare("trial")
        every[size, count], result = comparison.table()["npv"]["trial"], comparison.result("trial")
        limits = {"hot_pressure_drop": 100, "cold_pressure_drop": 300, "hottest_wall_T": kelvin(550)}
        if all(result[f"recuperator.{key}"] <= most for key, most in limits.items()):
            allowed[size, count] = every[size, count]
    best = max(allowed, key=allowed.get)
    assert max(every, key=every.get) != best and study["exhaustive"]
    assert list(study["inputs"].values()) == [approx(float(best[0].split()[0]) / 1e3), best[1]]
    assert study["results"]["npv"] == approx(allowed[best], rel=1e-6)
