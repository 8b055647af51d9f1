"""One suite for every package: round trips, derivatives, and thermo's own flash on the same constants."""

import functools

import numpy as np
import pytest
import thermo
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx
from thermo.interaction_parameters import IPDB
from thermo.unifac import UNIFAC_group_assignment_DDBST

from plants import feed, solve

GAS = ("methane", "CO2", "propane", "hexane")
WASH = ("ethanol", "methanol", "water")
# Components, and the ranges of T and P over which they boil.
CASES = {
    "ideal": (("benzene", "toluene", "p-xylene"), (330, 440), (0.5e5, 2e5)),
    "steam": (("water",), (300, 700), (0.5e5, 100e5)),
    "peng-robinson": (GAS, (250, 480), (2e5, 40e5)),
    "srk": (GAS, (250, 480), (2e5, 40e5)),
    "nrtl": (WASH, (330, 385), (0.6e5, 1.5e5)),
    "unifac": (WASH, (330, 385), (0.6e5, 1.5e5)),
}
every_package = pytest.mark.parametrize("package", CASES)
few = settings(max_examples=20)


@functools.cache
def sample(package):
    names = CASES[package][0]
    return solve({"s": feed(dict.fromkeys(names, 1 / len(names)), properties=package)}).streams["s"]


def drawn(data, package):
    names, temperatures, pressures = CASES[package]
    flows = {name: data.draw(st.floats(0.05, 1)) for name in names}
    return sample(package).with_flows(flows, T=data.draw(st.floats(*temperatures)), P=data.draw(st.floats(*pressures)))


@every_package
@few
@given(data=st.data())
def test_enthalpy_and_entropy_give_the_state_back(package, data):
    stream = drawn(data, package)
    cold = stream.at(T=290)
    by_enthalpy = cold.heated(stream.enthalpy_flow - cold.enthalpy_flow)
    for found in (by_enthalpy, stream.isentropic(stream.P * 0.8).isentropic(stream.P)):
        assert (found.T, found.vapor_fraction) == approx((stream.T, stream.vapor_fraction), abs=1e-6)


@every_package
@few
@given(data=st.data(), share=st.floats(0, 1))
def test_a_vapor_fraction_gives_the_state_back_and_its_phases_add_up(package, data, share):
    wet = drawn(data, package).at(vapor_fraction=0.3 + 0.7 * share)
    assert wet.at(P=wet.P * 1.1).at(P=wet.P).vapor_fraction == approx(wet.vapor_fraction, abs=1e-7)
    assert approx(wet.P, rel=1e-7) == wet.at(T=wet.T, vapor_fraction=wet.vapor_fraction).P
    for total in ("enthalpy_flow", "entropy_flow", "volume_flow", "mass_flow"):
        assert sum(getattr(phase, total) for phase in wet.phases()) == approx(getattr(wet, total), rel=1e-9, abs=1e-5)


@every_package
@few
@given(data=st.data())
def test_cp_is_the_slope_of_enthalpy_and_of_entropy(package, data):
    stream = drawn(data, package)
    low, high = stream.at(T=stream.T - 0.01), stream.at(T=stream.T + 0.01)
    if low.vapor_fraction == high.vapor_fraction:
        assert ((high.h - low.h) / 0.02, stream.T * (high.s - low.s) / 0.02) == approx((stream.cp,) * 2, rel=1e-4)
    else:
        assert (high.h - low.h) / 0.02 > stream.cp


@functools.cache
def thermos_flasher(package):
    constants, correlations = thermo.ChemicalConstantsPackage.from_IDs(list(sample(package).mole_fractions))
    cas, cp = constants.CASs, {"HeatCapacityGases": correlations.HeatCapacityGases}
    if package in ("peng-robinson", "srk"):
        eos = {"Tcs": constants.Tcs, "Pcs": constants.Pcs, "omegas": constants.omegas}
        if package == "peng-robinson":
            eos["kijs"] = IPDB.get_ip_asymmetric_matrix("ChemSep PR", cas, "kij")
        form = thermo.SRKMIX if package == "srk" else thermo.PRMIX
        liquid, gas = thermo.CEOSLiquid(form, eos, **cp), thermo.CEOSGas(form, eos, **cp)
        return thermo.FlashVL(constants, correlations, liquid=liquid, gas=gas)
    start = {"T": 350.0, "xs": [1 / 3] * 3}
    b, alpha = (IPDB.get_ip_asymmetric_matrix("ChemSep NRTL", cas, key) for key in ("bij", "alphaij"))
    model = {
        "ideal": lambda: thermo.IdealSolution(**start),
        "nrtl": lambda: thermo.NRTL(**start, tau_bs=b, alpha_cs=alpha),
        "unifac": lambda: thermo.UNIFAC.from_subgroups(
            **start, chemgroups=[UNIFAC_group_assignment_DDBST(number, "UNIFAC") for number in cas], version=0
        ),
    }[package]()
    pure = {"VaporPressures": correlations.VaporPressures, "VolumeLiquids": correlations.VolumeLiquids}
    liquid = thermo.GibbsExcessLiquid(**pure, **cp, GibbsExcessModel=model, equilibrium_basis="Psat")
    return thermo.FlashVL(constants, correlations, liquid=liquid, gas=thermo.IdealGas(**cp))


@pytest.mark.parametrize("package", [name for name in CASES if name != "steam"])
@few
@given(data=st.data(), share=st.floats(0.3, 0.95))
def test_phases_agree_with_thermos_flash(package, data, share):
    wet = drawn(data, package).at(vapor_fraction=share)
    # This flash of thermo's has one liquid.
    assume(package == "ideal" or not all(liquid.mole_flow for liquid in wet.liquids()))
    theirs = thermos_flasher(package).flash(T=wet.T, P=wet.P, zs=list(wet.mole_fractions.values()))
    vapor, liquid = wet.phases()
    light, heavy = sorted(theirs.phases, key=lambda phase: -phase.V())
    assert list(vapor.mole_fractions.values()) == approx(light.zs, abs=2e-5)
    assert list(liquid.mole_fractions.values()) == approx(heavy.zs, abs=2e-5)
    model, x, y = wet.equilibrium(), np.array(heavy.zs), np.array(light.zs)
    assert model.ln_K([wet.T] * 2, wet.P, np.array([x, x]), y)[1] == approx(np.log(y / x), abs=2e-4)
    if package in ("nrtl", "unifac"):
        excess = model.liquid_h(wet.T, wet.P, x) - x @ model.liquid_h(wet.T, wet.P, np.eye(3))
        assert excess == approx(heavy.GibbsExcessModel.HE(), abs=1e-6)
    elif package != "ideal":
        # Our shift of volumes adds the same enthalpy at both temperatures.
        fluid = thermos_flasher(package).liquid
        ours = np.diff(
            model.liquid_h(np.array([wet.T - 20, wet.T]), wet.P, x) - model.vapor_h([wet.T - 20, wet.T], 1e-6, x)
        )
        assert ours[0] == approx(heavy.H_dep() - fluid.to(T=wet.T - 20, P=wet.P, zs=heavy.zs).H_dep(), rel=1e-6)
