"""Percentiles of a plant whose saving is 160,000 times the price of a kWh, for a capital of 10,000."""

import pytest
from pytest import approx

import flowsheet
from plants import EXAMPLES, warmer

PRICE = "economics.prices.electricity"


def drawn(vary, draws=200, **more):
    return warmer().uncertainty(vary=vary, draws=draws, workers=1, **more)


def percentiles(study, figure):
    return [study["scenarios"]["recover"]["figures"][figure][key] for key in ("p10", "p50", "p90")]


@pytest.mark.parametrize(
    ("distribution", "prices"),
    [
        ("0.05 to 0.15 EUR/kWh", (0.06, 0.1, 0.14)),
        ("0.1 ± 0.02 EUR/kWh", (0.07437, 0.1, 0.12563)),
        ("+- 20 %", (0.07437, 0.1, 0.12563)),
        ({"triangular": ["0 EUR/MWh", "100 EUR/MWh", "200 EUR/MWh"]}, (0.04472, 0.1, 0.15528)),
        ({"lognormal": ["0.05 EUR/kWh", "0.2 EUR/kWh"]}, (0.05, 0.1, 0.2)),
        (["0.05 EUR/kWh", "0.1 EUR/kWh", "0.3 EUR/kWh"], (0.05, 0.1, 0.3)),
    ],
)
def test_each_distribution_gives_its_own_percentiles(distribution, prices):
    """200 strata put a percentile within half a point of its place."""
    assert percentiles(drawn({PRICE: distribution}), "annual_saving") == approx([160_000 * x for x in prices], rel=0.03)


@pytest.mark.parametrize("sampling", ["latin_hypercube", "sobol"])
def test_a_loss_comes_below_the_break_even_price(sampling):
    study = drawn({PRICE: "-0.025 to 0.1 EUR/kWh"}, 256, sampling=sampling)
    assert study["scenarios"]["recover"]["chance_of_loss"] == approx(0.0875 / 0.125, abs=0.005)
    assert percentiles(study, "payback_years") == [approx(10 / 14, rel=0.01), approx(10 / 6, rel=0.02), None]
    assert "draws never pay back" in str(study)


def test_baseline_and_retrofit_share_each_draw():
    study = drawn({"oil.flow": "1 to 3 kg/s"}, 50)
    assert percentiles(study, "annual_saving") == approx([16_000] * 3)
    assert (
        study["baseline"]["figures"]["annual_cost"]["p90"] > 200_000 and study["scenarios"]["recover"]["drivers"] == {}
    )


def test_the_drivers_are_ranked_by_their_share_of_the_variance():
    """NPV is linear in both, whose deviations of 1,600 and 800 give 80 and 20 %."""
    vary = {"scenarios.recover.capital": "10000 ± 800 EUR", "hx.duty": "± 2 kW", "waste.P": "1 to 2 bar"}
    drivers = drawn(vary, 400)["scenarios"]["recover"]["drivers"]
    assert [(key, x["sign"]) for key, x in drivers.items()][:2] == [("hx.duty", 1), ("scenarios.recover.capital", -1)]
    assert [x["share"] for x in drivers.values()] == approx([0.8, 0.2, 0], abs=0.05)


def test_a_higher_price_raises_the_saving_in_whatever_order_prices_are_listed():
    study = drawn({PRICE: ["0.3 EUR/kWh", "100 EUR/MWh", "0.05 EUR/kWh"]}, 30)
    assert study["scenarios"]["recover"]["drivers"][PRICE]["sign"] == 1


def test_a_scenario_that_sets_an_uncertain_input_is_said_to_keep_its_value():
    cooler = warmer(scenarios={"low": {"set": {"heater.T": "60 degC"}}})
    study = cooler.uncertainty(vary={"heater.T": "± 1 K"}, draws=10, workers=1)
    assert study.warnings[0] == "heater.T is varied in the baseline, and keeps its own value in low"


def test_maintenance_as_a_share_of_the_capital_is_uncertain_in_points():
    """2 ± 0.5 % of 10,000 is 200 ± 50."""
    address = "scenarios.recover.maintenance"
    found = percentiles(drawn({address: "2 ± 0.5 %"}), "annual_saving")
    assert found == approx([15_800 - 64, 15_800, 15_800 + 64], abs=3)
    with pytest.raises(flowsheet.InputError, match="has two meanings"):
        warmer().with_changes({address: "2 %"}).uncertainty(vary={address: "± 10 %"})


def test_a_seed_repeats_its_draws():
    first, again, other = (drawn({"hx.duty": "± 10 %"}, 10, seed=seed).table() for seed in (5, 5, 6))
    assert first.equals(again) and not first.equals(other)


def test_failed_draws_are_counted_and_said():
    """The waste has only 40 kW to give."""
    study = drawn({"hx.duty": "10 to 50 kW"}, 40)
    assert (study["scenarios"]["recover"]["failed"], study["complete"], len(study.table())) == (10, False, 80)
    assert "temperature cross" in study.failures[0] and "10 cases" in study.failures[0]
    assert "10 of 40 draws failed" in str(study) and "if every failed draw is one" in " ".join(str(study).split())


def test_an_uncertain_meter_is_audited_afresh_on_each_draw():
    found = flowsheet.load(EXAMPLES / "recuperator-furnace.yaml").uncertainty(
        vary={"oil.flow": "± 2 %"}, draws=40, workers=1
    )
    assert found["baseline"]["figures"]["fuel_input"]["p90"] == approx(942e3 * (1 + 0.02 * 1.2816), rel=0.004)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"heater.electric_efficiency": "± 2 %"}, "has two meanings"),
        ({"oil.T": "± 2 %"}, "depends on its scale"),
        ({"scenarios.recover.capital.exponent": "0.8 ± 5 %"}, "this is no percentage"),
        ({"oil.T": "20 degC"}, "write A ± B"),
        ({"oil.T": {"triangular": [300, 290, 310]}}, "from the least up"),
        ({"hx.hot_pressure_drop": "± 2 kPa"}, "the file gives it no number"),
    ],
)
def test_a_doubtful_distribution_is_refused(vary, message):
    with pytest.raises(flowsheet.InputError, match=message):
        drawn(vary)
