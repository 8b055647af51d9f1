"""Prices and factors that are valid and mislead. Expected values are hand arithmetic on the plant's own flows."""

import pytest
from pytest import approx

import flowsheet
from plants import EXAMPLES, feed, plant, unit


def boiler_house(prices=(), scenarios=None, currency="USD", **economics):
    """A gas boiler gives 2 MW to its users."""
    feeds = {
        "gas": feed("methane", flow="auto"),
        "air": feed("air", flow="auto"),
        "water": feed("water", "80 degC", "12 bar", "auto"),
    }
    losses = {"shell_loss": "20 kW", "unaccounted_loss": "0 kW"}
    units = {
        "boiler": unit(
            "boiler",
            {"fuel": "gas", "air": "air", "feedwater": "water"},
            {"steam": "steam", "flue": "flue"},
            P="10 bar",
            dry_O2="3 %",
            flue_T="200 degC",
            **losses,
        ),
        "users": unit("steam_heater", "steam", "condensate", duty="2 MW"),
    }
    prices = {"gas": f"30 {currency}/MWh LHV", "water": f"0 {currency}/t"} | dict(prices)
    economics = {"currency": currency, "hours": "8000 h", "prices": prices} | economics
    return plant(feeds, units, economics=economics, scenarios=scenarios)


def kinds(result):
    return [found.kind for found in result.notices if found.level == "decision"]


def fuel_cost(data):
    return data["fuel_input"] / 1e6 * 8000 * 30


def test_heat_that_is_delivered_is_not_paid_for_as_cooling():
    result = boiler_house({"cooling": "5 USD/MWh"}).compare()
    data = result.to_dict()["baseline"]
    assert (data["annual_cost"], kinds(result)) == (approx(fuel_cost(data)), [])


def test_a_price_on_delivered_heat_is_asked_about_unless_it_is_an_income():
    assert kinds(boiler_house({"users": "40 USD/MWh"}).compare()) == ["heat_as_cooling"]
    sold = boiler_house({"users": "-40 USD/MWh"}).compare()
    data = sold.to_dict()["baseline"]
    assert (data["annual_cost"], kinds(sold)) == (approx(fuel_cost(data) - 2 * 8000 * 40), [])


@pytest.mark.parametrize(
    ("cure", "cooling"),
    [({"economics.heat_delivered": ["load.duty"]}, 0), ({"economics.prices.load": "5 USD/MWh"}, 2 * 8000 * 5)],
)
def test_a_furnace_load_under_a_cooling_price_is_asked_about(cure, cooling):
    changes = {"economics.prices.gas": "30 USD/MWh LHV", "economics.prices.cooling": "5 USD/MWh"}
    furnace = flowsheet.load(EXAMPLES / "gas-furnace.yaml").with_changes(changes)
    assert "heat_as_cooling" in kinds(furnace.compare())
    result = furnace.with_changes(cure).compare()
    data = result.to_dict()["baseline"]
    assert (data["annual_cost"], kinds(result)) == (approx(fuel_cost(data) + cooling), [])


@pytest.mark.parametrize(("factor", "found"), [("0.2 kg/kWh LHV", ["double_counted_co2"]), ("0.03 kg/kWh LHV", [])])
def test_a_fuels_factor_that_is_that_of_burning_it_is_asked_about(factor, found):
    assert kinds(boiler_house({"gas": {"price": "30 USD/MWh LHV", "co2": factor}}).compare()) == found


@pytest.mark.parametrize(
    ("currency", "prices", "more"),
    [
        ("EUR", {"gas": "70 EUR/kWh LHV"}, {}),
        ("EUR", {"gas": "0.04 EUR/MWh HHV"}, {}),
        ("EUR", {"gas": "450 EUR/kg"}, {}),
        ("EUR", {"water": "2 EUR/kg"}, {}),
        ("EUR", {}, {"carbon_price": "90 EUR/kg"}),
        ("EUR", {}, {"carbon_price": "0.09 EUR/t"}),
        ("EUR", {"electricity": {"price": "0.1 EUR/kWh", "demand": "12000 EUR/kW"}}, {}),
        ("EUR", {"electricity": {"price": "0.1 EUR/kWh", "export": "4 EUR/kWh"}}, {}),
        ("THB", {"gas": "1200 THB/kWh LHV", "electricity": "4 THB/kWh"}, {}),
        ("THB", {"gas": "1200 THB/MWh LHV", "electricity": "4 THB/MWh"}, {}),
        ("THB", {"gas": "1200 THB/MWh LHV"}, {"carbon_price": "200 THB/kg"}),
    ],
)
def test_a_price_in_the_wrong_unit_is_asked_about(currency, prices, more):
    assert kinds(boiler_house(prices, currency=currency, **more).compare()) == ["unusual_value"]


@pytest.mark.parametrize(
    ("currency", "gas", "power", "carbon"),
    [("EUR", "35", "0.18", "80"), ("THB", "1200", "4.2", "200"), ("IDR", "450000", "1100", "30000")],
)
def test_usual_prices_are_not(currency, gas, power, carbon):
    prices = {"gas": f"{gas} {currency}/MWh LHV", "electricity": f"{power} {currency}/kWh"}
    assert kinds(boiler_house(prices, currency=currency, carbon_price=f"{carbon} {currency}/t").compare()) == []


def test_a_salvage_above_the_capital_is_asked_about():
    trim = {"capital": "5000 USD", "salvage": "50000 USD", "set": {"boiler.dry_O2": "2 %"}}
    assert kinds(boiler_house(scenarios={"trim": trim}, life="5 yr").compare()) == ["unusual_value"]


def test_a_new_fuel_does_not_keep_the_old_ones_factor_in_silence():
    hydrogen = {
        "replace": {"feeds": {"gas": feed("H2", flow="auto")}},
        "set": {"economics.prices.gas.price": "90 USD/MWh LHV"},
    }
    built = boiler_house({"gas": {"price": "30 USD/MWh LHV", "co2": "0.03 kg/kWh LHV"}}, {"hydrogen": hydrogen})
    (found,) = built.compare().notices
    assert found.kind == "old_price" and "set economics.prices.gas.co2" in found
    hydrogen["set"]["economics.prices.gas.co2"] = None
    cured = built.with_changes({"scenarios.hydrogen": hydrogen}).compare()
    assert (cured.notices, cured.to_dict()["scenarios"]["hydrogen"]["co2"]) == ([], approx(0, abs=1e-9))


@pytest.mark.parametrize("price", ["0 USD/t", "3 USD/t"])
def test_returned_condensate_is_no_production(price):
    subcool = {"set": {"users.subcooling": "60 K"}}
    assert kinds(boiler_house({"condensate": price}, {"subcool": subcool}).compare()) == []


def test_a_steam_user_with_another_duty_has_not_lost_its_control():
    less = {"set": {"users.duty": "1.9 MW"}}
    assert kinds(boiler_house(scenarios={"less": less}).compare()) == ["production_differs"]


def dryer(**scenario):
    """Half of the 100 kW that warms a priced oil may come from waste heat."""
    feeds = {"oil": feed("oil", "20 degC"), "waste": feed("oil", "90 degC")}
    units = {"heater": unit("heater", "oil", "warm", T="70 degC", electric_efficiency="100 %")}
    prices = {"electricity": "100 USD/MWh", "oil": "500 USD/t", "warm": "600 USD/t"}
    economics = {"currency": "USD", "hours": "8000 h", "prices": prices, "grid_co2": "0.4 kg/kWh"}
    exchanger = {"type": "heat_exchanger", "into": {"hot": "waste", "cold": "oil"}, "duty": "50 kW"}
    return plant(
        feeds,
        units,
        components={"oil": {"phase": "liquid", "cp": "2 kJ/kgK", "density": "900 kg/m3"}},
        economics=economics | {"heat_delivered": ["heater.duty"]},
        scenarios={"recover": {"insert": {"hx": exchanger}, **scenario}},
    )


def test_the_cost_of_heat_leaves_out_raw_materials_and_sales():
    assert dryer().compare().to_dict()["baseline"]["cost_of_heat"] == approx(100)


def test_heat_from_a_new_unit_is_asked_for_in_the_list():
    assert kinds(dryer().compare()) == ["other_heat_delivered"]
    cured = dryer(set={"economics.heat_delivered": ["heater.duty", "hx.duty"]}).compare()
    assert (cured.to_dict()["scenarios"]["recover"]["cost_of_heat"], kinds(cured)) == (approx(50), [])


def test_a_yearly_demand_charge_is_told_to_be_monthly():
    with pytest.raises(flowsheet.InputError, match="give a month's part of it"):
        boiler_house({"electricity": {"price": "0.1 USD/kWh", "demand": "60 USD/kW/yr"}})


def test_a_profiles_fuel_price_with_no_basis_blames_its_heading(tmp_path):
    table = tmp_path / "year.csv"
    table.write_text("hours,economics.prices.gas (USD/MWh)\n4000,30\n4000,40\n")
    with pytest.raises(flowsheet.InputError, match=r"year.csv.*needs its basis"):
        boiler_house().profile(table=table)


def test_new_terms_of_trade_keep_what_a_fuel_emits():
    same = {"set": {"economics.prices.gas": {"price": "30 USD/MWh LHV"}}}
    built = boiler_house({"gas": {"price": "30 USD/MWh LHV", "co2": "0.03 kg/kWh LHV"}}, {"same": same})
    assert built.compare().to_dict()["scenarios"]["same"]["co2_saving"] == 0


def test_a_scenarios_own_life_does_not_change_the_cost_of_its_fuel():
    terms = {"life": "12 yr", "discount_rate": "8 %", "escalation": "4 %", "heat_delivered": ["users.duty"]}
    data = boiler_house(scenarios={"short": {"set": {"economics.life": "4 yr"}}}, **terms).compare().to_dict()
    assert data["scenarios"]["short"]["cost_of_heat"] == approx(data["baseline"]["cost_of_heat"])


def test_a_combination_of_two_lives_is_not_appraised_on_one_in_silence():
    scenarios = {
        "trim": {"capital": "1000 USD", "set": {"boiler.dry_O2": "2 %"}},
        "short": {"capital": "1000 USD", "set": {"boiler.shell_loss": "10 kW", "economics.life": "3 yr"}},
    }
    built = boiler_house(scenarios=scenarios, life="12 yr", discount_rate="8 %")
    assert kinds(built.compare()) == []
    assert kinds(built.compare("trim+short")) == kinds(built.compare(budget="5000 USD"))[:1] == ["own_terms"]


def test_the_fan_and_the_heat_of_a_standby_boiler_are_not_counted_all_year_in_silence():
    prices = {"gas": {"price": "30 USD/MWh LHV", "hours": "400 h"}, "electricity": "0.1 USD/kWh"}
    assert kinds(boiler_house(prices).compare()) == []
    assert kinds(boiler_house(prices, heat_delivered=["users.duty"]).compare()) == ["own_hours"]
    assert kinds(boiler_house(prices).with_changes({"boiler.electricity": "10 kW"}).compare()) == ["own_hours"]


def test_condensate_that_is_credited_in_money_is_credited_in_CO2():
    """The two credits leave the heat that is taken, 1 MW for 8,000 h."""
    terms = {"price": "40 USD/MWh", "co2": "0.2 kg/kWh"}
    feeds = {"steam": feed("water", None, "5 bar", "auto", vapor_fraction=1)}
    economics = {"currency": "USD", "hours": "8000 h", "prices": {"steam": terms, "back": "40 USD/MWh"}}
    built = plant(feeds, {"users": unit("steam_heater", "steam", "back", duty="1 MW")}, economics=economics)
    assert kinds(built.compare()) == ["uncounted_co2"]
    data = built.with_changes({"economics.prices.back.co2": "0.2 kg/kWh"}).compare().to_dict()
    assert (data["baseline"]["scope_2"] * 3600, data["baseline"]["annual_cost"]) == approx((200, 320_000))


def test_a_sample_from_one_season_of_a_tariff_gets_a_notice():
    tariff = {"price": "0.1 USD/kWh", "periods": {"summer": {"price": "0.2 USD/kWh", "months": "jun to sep"}}}
    built = boiler_house({"electricity": tariff}, site_electricity="1 MW").with_changes({"profile.year": "sample"})
    rows = [{"time": f"2025-07-07 {hour:02}:00", "users.duty (MW)": 2} for hour in range(24)]
    assert kinds(built.profile(rows)) == ["tariff_timing"]


def test_a_scenario_that_fixes_what_a_profile_varies_gets_a_notice():
    lamps = {"set": {"economics.site_electricity": "200 kW"}}
    built = boiler_house({"electricity": "0.1 USD/kWh"}, {"lamps": lamps}, site_electricity="300 kW")
    rows = [{"hours": 8000, "economics.site_electricity (kW)": 900}]
    assert kinds(built.profile(rows)) == ["overridden_input"]


def test_flue_gas_behind_a_fan_is_no_product():
    built = boiler_house(
        {"electricity": "0.1 USD/kWh"}, {"trim": {"set": {"boiler.dry_O2": "2 %"}}}, grid_co2="0.4 kg/kWh"
    )
    document = dict(built._plant.document)
    fan = unit("compressor", "flue", "stack", P="1.03 bar", efficiency="70 %", drive_efficiency="90 %")
    assert kinds(flowsheet.Flowsheet(document | {"units": {**document["units"], "fan": fan}}).compare()) == []


@pytest.mark.parametrize(("T", "own", "is_said"), [(5, False, True), (30, False, False), (5, True, False)])
def test_chilling_at_the_common_price_of_cooling_is_asked_about(T, own, is_said):
    prices = {"cooling": "3 USD/MWh"} | ({"cooler": "30 USD/MWh"} if own else {})
    economics = {"currency": "USD", "hours": "8000 h", "prices": prices}
    units, scenarios = {"cooler": unit("heater", "hot", "cold", T=f"{T} degC")}, {"less": {"set": {"hot.T": "50 degC"}}}
    found = plant({"hot": feed("water", "60 degC")}, units, economics=economics, scenarios=scenarios).compare()
    assert ("chilling_price" in kinds(found)) == is_said
