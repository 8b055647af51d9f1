import re

import pytest
from pytest import approx

import flowsheet
from flowsheet import InputError, SolveError
from plants import feed, kelvin, plant, solve, unit, write

PER_HOUR = 1 / 3600


def flows(T="400 K", P="1 bar", **moles):
    return {"component_flows": {name: f"{n} mol/s" for name, n in moles.items()}, "T": T, "P": P}


def reactor(inlet, reactions, components=None, **parameters):
    units = {"r": unit("conversion_reactor", "s", "out", reactions=reactions, **parameters)}
    return plant({"s": inlet}, units, components=components)


def one(equation, conversion=1.0, **more):
    return {"a": {"equation": equation, "conversion": conversion, **more}}


def test_the_heat_of_burning_carbon_monoxide_is_the_handbooks():
    """283.0 kJ/mol, from the formation enthalpies -393.5 and -110.5."""
    result = reactor(flows("25 degC", CO=2, O2=2), one("CO + 1/2 O2 -> CO2", 0.5), T="25 degC").solve()
    assert result["r.duty"] == approx(-283.0e3, rel=1e-3)
    assert result["out.mole_flows"] == approx({"CO": 1, "O2": 1.5, "CO2": 1})
    assert result["r.converted"] == approx({"CO": 0.5, "O2": 0.25})
    assert result["r.extents.a"] == approx(1)


def test_an_adiabatic_reactor_reaches_canteras_methane_flame():
    inlet = flows("25 degC", "1 atm", methane=1, O2=2.2, N2=2.2 * 79 / 21)
    result = reactor(inlet, one("CH4 + 2 oxygen -> CO2 + 2 water")).solve()
    assert (result["out.T"], result["r.duty"]) == (approx(2188.5, abs=8), 0)


def test_a_duty_gives_back_the_temperature_that_asked_for_it():
    inlet, reactions = flows(CO=1, O2=1, N2=8), one("2 CO + O2 -> 2 CO2")
    duty = reactor(inlet, reactions, T="700 K").solve()["r.duty"]
    result = reactor(inlet, reactions, duty=duty, pressure_drop="10 kPa").solve()
    assert (result["out.T"], result["out.P"]) == approx((700, 0.9e5))


def test_names_may_hold_digits_commas_hyphens_and_spaces():
    own = {"my dimer 2": {"phase": "gas", "formula": "C8H12", "formation_enthalpy": "70 kJ/mol", "cp": "150 J/(mol K)"}}
    result = reactor(feed("1,3-butadiene", flow="4 mol/s"), one("2 1,3-butadiene->my dimer 2", 0.5), own).solve()
    assert result["out.mole_flows"] == approx({"1,3-butadiene": 2, "my dimer 2": 1})


@pytest.mark.parametrize(("sequence", "monoxide"), [("series", 0.45), ("parallel", 0.7)])
def test_reactions_in_series_count_what_was_formed(sequence, monoxide):
    reactions = {
        "partial": {"equation": "CH4 + 1.5 O2 -> CO + 2 H2O", "conversion": 0.5},
        "rest": {"equation": "O2 + 2 CO -> 2 CO2", "key": "carbon monoxide", "conversion": 0.5},
    }
    inlet = flows(methane=1, CO=0.4, O2=5)
    assert reactor(inlet, reactions, sequence=sequence, T="800 K").solve()["out.mole_flows.CO"] == approx(monoxide)
    with pytest.raises(InputError, match=r"another reaction forms its key reactant, CO; .*sequence: series"):
        reactor(inlet, reactions)


def test_one_selectivity_may_take_the_rest_and_a_spec_may_find_another():
    reactions = {
        "full": {"equation": "CH4 + 2 O2 -> CO2 + 2 H2O"},
        "partial": {"equation": "2 CH4 + 3 O2 -> 2 CO + 4 H2O", "selectivity": "auto"},
    }
    units = {"r": unit("conversion_reactor", "s", "out", reactions=reactions, key="CH4", conversion=0.8, T="800 K")}
    specs = {"x": {"vary": "r.reactions.partial.selectivity", "until": "out.mole_flows.CO", "equals": "0.2 mol/s"}}
    result = solve({"s": flows(methane=1, O2=3)}, units, specs=specs)
    assert (result["r.reactions.partial.selectivity"], result["out.mole_flows.CO2"]) == approx((0.25, 0.6))


def test_a_liquid_whose_vapor_associates_is_warned_of_with_the_cure():
    """From the liquids' formation enthalpies, 2 × −484.3 + 624.4 + 285.8 = −58.4 kJ/mol."""
    inlet = feed({"acetic anhydride": 0.1, "water": 0.9}, flow="10 mol/s")
    reactions = one("acetic anhydride + H2O -> 2 acetic acid")
    warnings = str(reactor(inlet, reactions, T="25 degC").solve().warnings)
    cures = re.findall(r"components\.([a-z ]+)\.formation_enthalpy to (\S+ kJ/mol)", warnings)
    assert "acetic acid" in dict(cures)
    result = reactor(inlet, reactions, {name: {"formation_enthalpy": h} for name, h in cures}, T="25 degC").solve()
    assert result["r.duty"] == approx(-58.4e3, abs=4e3)
    assert "heat of reaction" not in str(result.warnings)


def test_a_reactant_that_runs_out_is_an_error():
    with pytest.raises(SolveError, match=r"O2 runs out: the reactions take 3\.6 kmol/h, and there is 1\.8 kmol/h"):
        reactor(flows(CO=2, O2=0.5), one("2 CO + O2 -> 2 CO2"), T="500 K").solve()


def test_a_key_reactant_that_is_not_fed_is_warned_of():
    assert "no CO reaches a" in str(reactor(flows(O2=1), one("2 CO + O2 -> 2 CO2")).solve().warnings)


def test_no_flow_gives_no_flow_and_takes_no_duty():
    inlet, reactions = feed({"CO": 0.5, "O2": 0.5}, flow="0 kg/s"), one("2 CO + O2 -> 2 CO2")
    result = reactor(inlet, reactions, T="500 K").solve()
    assert (result["out.mole_flows"], result["r.duty"], result.warnings) == ({"CO": 0, "CO2": 0, "O2": 0}, 0, [])
    with pytest.raises(SolveError, match="no flow to take a duty"):
        reactor(inlet, reactions, duty="1 kW").solve()


@pytest.mark.parametrize(("T", "crosses"), [("370 degC", False), ("200 degC", True)])
def test_its_heat_raises_steam_only_if_it_is_hot_enough(T, crosses):
    feeds = {"s": flows(CO=1, O2=1), "water": feed("water", "210 degC", "23 bar", "1 kg/s")}
    units = {
        "r": unit("conversion_reactor", "s", "out", reactions=one("2 CO + O2 -> 2 CO2"), T=T, heat_to="drum"),
        "drum": unit("heater", "water", "steam"),
    }
    if crosses:
        with pytest.raises(SolveError, match="temperature cross"):
            solve(feeds, units)
    else:
        result = solve(feeds, units)
        assert result["drum.duty"] == approx(-result["r.duty"])
        assert result["steam.T"] == approx(kelvin(219.6), abs=0.1)


@pytest.mark.parametrize(
    ("reactions", "parameters", "message"),
    [
        (one("CO + O2 -> CO2"), {}, "O has 3 on the left and 2 on the right"),
        (one("CO + O2"), {}, "one arrow"),
        (one("CO + -> CO2"), {}, "a component is missing"),
        (one("2CO + O2 -> 2 CO2"), {}, "Put a space after a coefficient"),
        (one("0 CO + O2 -> O2"), {}, "coefficient of CO must be above zero"),
        (one("CO -> CO"), {}, "two sides are the same"),
        (one("2 CO + O2 <=> 2 CO2"), {}, "one way"),
        (one("therminol_66 -> CO2"), {}, "atoms of therminol_66 are not known"),
        (one("2 CO + O2 -> 2 CO2", key="CO2"), {}, "does not use up its key reactant, CO2"),
        (one("2 CO + O2 -> 2 CO2", key="unobtainium"), {}, r"reactions\.a\.key: unknown component"),
        (one("2 CO + O2 -> 2 CO2", None), {}, "give a a conversion"),
        (one("2 CO + O2 -> 2 CO2"), {"key": "CO"}, "go together"),
        (one("2 CO + O2 -> 2 CO2"), {"key": "CO", "conversion": 1.0}, "takes a selectivity"),
        (one("2 CO + O2 -> 2 CO2", None, selectivity=0.9), {"key": "CO", "conversion": 1.0}, "sum to 90 %"),
        (one("2 CO + O2 -> 2 CO2") | {"b": one("CO + H2O -> CO2 + H2", 0.2)["a"]}, {}, "of CO sum to 120 %"),
        (one("2 CO + O2 -> 2 CO2"), {"T": 500.0, "duty": 0.0}, "only one of T or duty"),
        ({}, {}, "give at least one"),
    ],
)
def test_bad_input_is_refused_before_solving(reactions, parameters, message):
    with pytest.raises(InputError, match=message):
        reactor(flows(CO=1, O2=1), reactions, **parameters)


def test_an_unbalanced_reaction_is_found_on_its_line(tmp_path):
    text = """
        format: 1
        feeds:
          s: {fluid: air, T: 25 degC, P: 1 atm, flow: 1 kg/s}
        units:
          r:
            type: conversion_reactor
            in: s
            out: out
            reactions:
              fix: {equation: N2 + O2 -> NO, conversion: 1 %}
    """
    with pytest.raises(InputError, match=r"plant\.yaml:10: r\.reactions\.fix\.equation: the atoms do not balance"):
        flowsheet.load(write(tmp_path, text))


def test_toluene_hydrodealkylation_matches_idaes():
    """The HDA flowsheet of the IDAES examples. The second flash is sensitive to the source's Antoine constants."""
    units = {
        "mix": unit("mixer", ["fresh", "recycle"], "mixed"),
        "heat": unit("heater", "mixed", "hot", T="600 K"),
        "r": unit("conversion_reactor", "hot", "effluent", reactions=one("toluene + H2 -> benzene + CH4", 0.75)),
        "first": unit("flash", "effluent", {"vapor": "gas", "liquid": "liquid"}, T="325 K", P="350 kPa"),
        "tee": unit("splitter", "gas", ["purge", "recycle"], fractions={"purge": 0.2}),
        "second": unit("flash", "liquid", {"vapor": "product", "liquid": "heavy"}, T="375 K", P="150 kPa"),
    }
    result = solve({"fresh": flows("303.2 K", "350 kPa", toluene=0.3, H2=0.3, methane=0.02)}, units)
    found = [result[f"{name}.mole_flow"] for name in ("recycle", "purge", "liquid")]
    assert found == approx([1.4119, 0.35297, 0.26712], rel=0.01)
    assert result["purge.mole_fractions.methane"] == approx(0.7207, abs=0.006)
    assert result["product.mole_flow"] == approx(0.17224, rel=0.13)
    assert result["product.mole_fractions.benzene"] == approx(0.8243, abs=0.013)


def test_an_ammonia_loop_purges_its_argon():
    """By hand, from the overall balances of argon and nitrogen."""
    fresh = flows("700 K", N2=24.5 * PER_HOUR, H2=73.5 * PER_HOUR, Ar=2 * PER_HOUR)
    reactions = one("N2 + 3 H2 -> 2 NH3", 0.15)
    units = {
        "r": unit("conversion_reactor", ["fresh", "recycle"], "effluent", reactions=reactions, T="700 K"),
        "separator": unit("component_splitter", "effluent", ["ammonia", "gas"], fractions={"ammonia": {"NH3": 1.0}}),
        "tee": unit("splitter", "gas", ["purge", "recycle"], fractions={"purge": "auto"}),
    }
    specs = {"inerts": {"vary": "tee.fractions.purge", "until": "recycle.mole_fractions.Ar", "equals": "8 %"}}
    result = solve({"fresh": fresh}, units, specs=specs)
    assert [result[f"{name}.mole_flow"] / PER_HOUR for name in ("ammonia", "purge")] == approx([37.5, 25], rel=0.001)
    assert (result["recycle.mole_flow"] / PER_HOUR, result["tee.fractions.purge"]) == approx(
        (436.96, 0.05412), rel=0.002
    )
