import math

import numpy as np
import pytest
from pytest import approx

from flowsheet import InputError, SolveError
from plants import AIR, burner, feed, plant, solve, stream, unit

R = 8.314462618
SYNGAS = ["H2", "CO", "CO2"]
FLAME = ["CO", "CO2", "H2", "H2O", "O2", "N2", "NO", "NH3", "methane", "hydroxyl", "atomic oxygen", "atomic hydrogen"]
REFORMING = {"reform": {"equation": "CH4 + H2O <=> CO + 3 H2"}, "shift": {"equation": "CO + H2O = CO2 + H2"}}


def flows(T="500 K", P="2 bar", **moles):
    return {"component_flows": {name: f"{n} mol/s" for name, n in moles.items()}, "T": T, "P": P}


def gibbs(inlet, products, **parameters):
    return plant({"s": inlet}, {"r": unit("gibbs_reactor", "s", "out", products=products, **parameters)})


def equilibrium(inlet, reactions, **parameters):
    return plant({"s": inlet}, {"r": unit("equilibrium_reactor", "s", "out", reactions=reactions, **parameters)})


@pytest.mark.parametrize(("reactor", "chemistry"), [(gibbs, SYNGAS), (equilibrium, REFORMING)])
def test_steam_reforming_matches_idaes(reactor, chemistry):
    """The Gibbs reactor of the IDAES examples."""
    result = reactor(flows(methane=75, H2O=234), chemistry, T="920.8 K").solve()
    assert result["r.converted.methane"] == approx(0.8, abs=0.01)
    assert result["r.duty"] == approx(17.819e6, rel=0.012)
    y = result["out.mole_fractions"]
    assert (y["H2"], y["CO"], y["CO2"]) == (
        approx(0.4998, abs=0.005),
        approx(0.0596, abs=0.002),
        approx(0.0803, abs=0.002),
    )
    assert result.warnings == []
    assert reactor(flows(methane=75, H2O=234), chemistry, duty=result["r.duty"]).solve()["out.T"] == approx(920.8)


def test_the_dissociated_methane_flame_matches_cantera():
    result = burner(feed("methane"), excess_air="10 %", combustion="equilibrium").solve()
    assert result["flame.T"] == approx(2143.6, abs=10)
    assert "is held in the dissociated flame" in str(result.warnings)


def test_a_flame_that_recombines_gives_up_the_heat_of_complete_combustion():
    feeds = {"fuel": feed("typical_heavy_oil"), "air": feed(AIR, flow="auto")}
    units = {
        "burner": unit("burner", {"fuel": "fuel", "air": "air"}, "flame", excess_air=0.1, combustion="equilibrium"),
        "cooler": unit("gibbs_reactor", "flame", "flue", products=[], T="500 K"),
    }
    complete = burner(feeds["fuel"], excess_air=0.1, flue_T="500 K").solve()
    assert solve(feeds, units)["cooler.duty"] == approx(complete["cooler.duty"], rel=1e-6)


def test_an_equilibrium_flame_takes_no_measured_carbon_monoxide():
    with pytest.raises(InputError, match="leave out dry_CO"):
        burner(feed("methane"), excess_air=0.1, combustion="equilibrium", dry_CO="50 ppm")


@pytest.mark.parametrize("T", [300, 450, 700, 1000, 1500, 2200, 3000])
@pytest.mark.parametrize("oxygen", [1e-9, 0.5, 2, 2 + 1e-9, 50])
def test_mass_action_holds_down_to_traces_at_any_temperature(T, oxygen):
    """The engine checks the elements; with mass action for every reaction, that makes it the minimum."""
    out = gibbs(flows(P="1 kPa", methane=1, O2=oxygen, N2=7), FLAME, T=float(T)).solve().streams["out"]
    present = [(out.substance(name), x) for name, x in out.mole_fractions.items() if x]
    potentials = [s.gibbs_energy(T) / (R * T) + math.log(x * 0.01) for s, x in present]
    atoms = np.array([[s.atoms.get(element, 0) for element in "CHON"] for s, _ in present], dtype=float)
    assert atoms @ np.linalg.lstsq(atoms, potentials, rcond=None)[0] == approx(potentials, abs=1e-7)
    assert len(present) > 4 or T < 500


def test_pure_steam_splits_into_traces_in_the_right_ratio():
    y = gibbs(flows(H2O=1), ["H2", "O2"], T="500 K").solve()["out.mole_fractions"]
    assert 0 < y["O2"] < 1e-14
    assert y["H2"] / y["O2"] == approx(2)


def test_what_the_elements_forbid_does_not_form():
    result = gibbs(flows(CO2=1), ["CO", "H2"], T="2000 K").solve()
    assert result["out.mole_flows"] == approx({"CO2": 1, "CO": 0, "H2": 0}, abs=1e-20)
    assert "H2 cannot form" in str(result.warnings)


def test_an_inert_dilutes_as_a_lower_pressure_would():
    diluted = gibbs(flows(P="2 bar", NH3=1, N2O=1e6), ["N2", "H2"], inerts=["N2O"], T="300 K").solve()
    share = 1 - 1e6 / diluted["out.mole_flow"]
    rarefied = gibbs(flows(P=f"{2 * share} bar", NH3=1), ["N2", "H2"], T="300 K").solve()
    assert diluted["r.converted"] == approx(rarefied["r.converted"])
    assert 0.5 < diluted["r.converted.NH3"] < 0.999


def test_carbon_is_warned_of_by_the_boudouard_equilibrium():
    """C + CO2 = 2 CO has K = 1 bar near 973 K, so the activity there is p(CO)² / p(CO2)."""
    result = gibbs(flows(P="4 bar", CO=1, CO2=1), ["O2"], T="973 K").solve()
    assert result["r.carbon_activity"] == approx(2, rel=0.05)
    assert "solid carbon can form" in str(result.warnings)


def test_the_limits_of_an_ideal_gas_are_told():
    assert "rough at 200 bar" in str(gibbs(flows(P="200 bar", N2=1, H2=3), ["NH3"], T="700 K").solve().warnings)
    assert "as if all were gas" in str(gibbs(flows(H2=1, O2=1, N2=4), ["H2O"], T="300 K").solve().warnings)
    with pytest.raises(SolveError, match="its equilibrium is that of a gas"):
        gibbs(flows(H2=2, O2=1.01), ["H2O"], T="300 K").solve()


def test_a_component_without_a_gibbs_energy_is_never_guessed_at():
    with pytest.raises(InputError, match=r"r\.products: the Gibbs energy of citraconic anhydride is not known"):
        gibbs(flows(CO=1), ["citraconic anhydride"])
    with pytest.raises(InputError, match="give K or ln_K"):
        equilibrium(flows(CO=1), {"a": {"equation": "citraconic anhydride = 3 CO + C2H4"}})
    with pytest.raises(SolveError, match="typical_heavy_oil is not known; list it under inerts"):
        gibbs(feed("typical_heavy_oil"), SYNGAS).solve()


def test_an_impossible_duty_is_an_error():
    with pytest.raises(SolveError, match="meets its energy balance"):
        gibbs(flows(methane=1, H2O=3), SYNGAS, duty="-10 MW").solve()


@pytest.mark.parametrize(("basis", "size"), [("bar", 2), ("kPa", 200), ("atm", 2 / 1.01325), ("mole_fractions", 1)])
def test_your_own_constant_is_read_on_its_basis(basis, size):
    """For A = B + C from pure A, K = P x² / (1 − x²)."""
    reactions = {"a": {"equation": "ethane = ethene + H2", "K": 0.5, "basis": basis}}
    result = equilibrium(flows(ethane=3), reactions, T="1100 K").solve()
    assert result["r.extents.a"] == approx(3 * math.sqrt(0.5 / (0.5 + size)))


def test_an_approach_takes_the_constant_at_another_temperature():
    """For the shift from equal CO and steam, K = x² / (1 − x)²."""
    shift = {"equation": "CO + H2O = CO2 + H2", "ln_K": {"A": -4.33, "B": 4577.8}, "basis": "bar", "approach": "20 K"}
    result = equilibrium(flows("600 K", CO=1, H2O=1, N2=2), {"a": shift}).solve()
    root = math.exp((4577.8 / (result["out.T"] + 20) - 4.33) / 2)
    assert result["r.converted.CO"] == approx(root / (1 + root))
    assert result["out.T"] > 700


def test_a_liquid_esterifies_to_two_thirds_when_its_constant_is_four():
    reactions = {"a": {"equation": "acetic acid + ethanol = ethyl acetate + H2O", "K": 4, "basis": "mole_fractions"}}
    inlet = feed({"acetic acid": 0.5, "ethanol": 0.5}, "50 degC")
    assert equilibrium(inlet, reactions, T="50 degC").solve()["r.converted.ethanol"] == approx(2 / 3)


def test_a_reaction_that_lacks_a_reactant_stands_still_and_another_runs_backward():
    result = equilibrium(flows(CO=1, N2=1), REFORMING, T="900 K").solve()
    assert result["r.extents"] == {"reform": 0, "shift": 0}
    assert equilibrium(flows(CO=1, H2=3), REFORMING, T="500 K").solve()["r.extents.reform"] == approx(-1, abs=0.02)


@pytest.mark.parametrize(("reactor", "chemistry"), [(gibbs, SYNGAS), (equilibrium, REFORMING)])
def test_no_flow_gives_no_flow(reactor, chemistry):
    result = reactor(feed({"methane": 0.3, "H2O": 0.7}, "500 K", flow="0 kg/s"), chemistry).solve()
    assert result["out.mole_flows"] == dict.fromkeys(["methane", "H2O", *SYNGAS], 0)
    assert result.warnings == []


@pytest.mark.parametrize(
    ("third", "message"),
    [
        ({"equation": "CH4 + 2 H2O = CO2 + 4 H2"}, r"reactions\.third: it is a combination"),
        ({"equation": "N2 + 3 H2 = 2 NH3", "K": 1}, "give the basis"),
        ({"equation": "N2 + 3 H2 = 2 NH3", "basis": "bar"}, "basis goes with"),
        ({"equation": "N2 + 3 H2 = 2 NH3", "K": 1, "basis": "bar", "approach": "5 K"}, "does nothing"),
    ],
)
def test_bad_equilibria_are_refused(third, message):
    with pytest.raises(InputError, match=message):
        equilibrium(flows(methane=1), REFORMING | {"third": third})


def test_a_substance_has_the_handbooks_gibbs_energy_of_formation():
    """−228.6 kJ/mol for water vapor at 25 °C."""
    water, hydrogen, oxygen = (stream("air").substance(name).gibbs_energy(298.15) for name in ("steam", "H2", "O2"))
    assert water - hydrogen - oxygen / 2 == approx(-228.6e3, abs=100)
