"""Two liquids and a vapor.

The values of the cubics are those of Bell's regression tests in thermo, with their constants. Those of the activity
models are from thermo 0.6.1's FlashVLN, and from a separate iteration on the same models.
"""

import functools
from dataclasses import replace

import numpy as np
import pytest
import thermo
from pytest import approx
from thermo.unifac import UNIFAC_group_assignment_DDBST

from flowsheet.model.contract.stream import matter_of
from flowsheet.properties import flashes, models
from flowsheet.properties.component import Critical
from flowsheet.properties.kernels import layout as at
from plants import feed, solve, stream

WATER, METHANE = (647.14, 22048320, 0.344), (190.564, 4599000, 0.008)
BUTANOL = {"water": 0.75, "1-butanol": 0.25}


def on(package, *arguments, **keywords):
    return solve({"s": feed(*arguments, **keywords)}, properties=package).streams["s"]


def cubic_phases(form, constants, z, T, P, kij=None):
    """Share, whether it is vapor, and mole fractions of each phase, by falling share of the first component."""
    own = [matter_of(stream(name, T="200 degC")).fluid.components[0] for name in constants]
    components = tuple(replace(c, critical=Critical(*given)) for c, given in zip(own, constants.values(), strict=True))
    model = models.cubic(components, models.FORMS[form], np.zeros((len(z),) * 2) if kij is None else np.array(kij))
    split = flashes.at_T(model, np.array(z) / sum(z), float(T), float(P)).split
    found = [(row[at.SHARE], bool(row[at.IS_VAPOR]), row[at.FRACTIONS : at.FRACTIONS + len(z)]) for row in split]
    return sorted(found, key=lambda phase: -phase[2][0])


@pytest.mark.parametrize(
    ("T", "P", "expected"),
    [
        (
            298.15,
            101325,
            [
                (0.3182989, [0.9999991, 9.01142e-07, 0]),
                (0.3481687, [0.0267927, 0.952921, 0.0202864]),
                (0.3335325, [0.017109, 0.00466463, 0.978226]),
            ],
        ),
        (
            307.838,
            8191000,
            [
                (0.3237312, [0.999919, 8.10646e-05, 0]),
                (0.4936376, [0.018971, 0.307001, 0.674028]),
                (0.1826312, [0.00144335, 0.995229, 0.00332802]),
            ],
        ),
        (500, 101325, [(1, [1 / 3] * 3)]),
    ],
)
def test_water_methane_and_octane(T, P, expected):
    constants = {"water": WATER, "methane": METHANE, "octane": (568.7, 2490000, 0.394)}
    found = cubic_phases("peng-robinson", constants, [1, 1, 1], T, P, [[0, 0, 0], [0, 0, 0.0496], [0, 0.0496, 0]])
    for (share, _, x), (their_share, their_x) in zip(found, expected, strict=True):
        assert [share, *x] == approx([their_share, *their_x], rel=1e-4, abs=1e-12)


def test_wet_natural_gas():
    constants = {
        "water": WATER, "methane": METHANE, "ethane": (305.32, 4872000, 0.098), "propane": (369.83, 4248000, 0.152),
        "butane": (425.12, 3796000, 0.193), "pentane": (469.7, 3370000, 0.251), "N2": (126.2, 3394387.5, 0.04),
        "CO2": (304.2, 7376460, 0.2252), "H2S": (373.2, 8936865, 0.1),
    }  # fmt: skip
    phases = functools.partial(cubic_phases, "peng-robinson", constants, [3, 65, 13, 9, 5, 3, 2, 0.3, 1e-4])
    water, condensate, vapor = phases(300, 3e6)
    assert (water[0], condensate[0], vapor[0]) == approx((0.02781978, 0.04669415, 0.9254861), rel=1e-4)
    assert (condensate[2][0], *vapor[2][:2]) == approx((0.0140678, 0.00154986, 0.693892), rel=1e-4)
    assert len(phases(143.15, 1e6)) == 2
    assert [is_vapor for _, is_vapor, _ in phases(400, 206913.8)] == [True]


def test_phases_come_and_go_within_twelve_kelvin():
    constants = {"1-butanol": (563, 4414000, 0.59), "water": WATER, "ethanol": (514, 6137000, 0.635)}
    found = {T: cubic_phases("srk", constants, [0.25, 0.7, 0.05], T, 1e5) for T in (354, 360, 361, 364, 366)}
    letters = ["".join(sorted("V" if phase[1] else "L" for phase in phases)) for phases in found.values()]
    assert letters == ["LL", "LL", "LLV", "LV", "V"]
    assert [phase[0] for phase in found[361]] == approx([0.3581454, 0.02793932, 0.6139153], rel=1e-3)
    assert found[361][1][2] == approx([0.238401, 0.578684, 0.182915], rel=1e-3)
    assert (found[354][0][0], found[360][0][0], found[364][0][0]) == approx((0.3655736, 0.3719096, 0.863486), rel=1e-3)


@pytest.mark.parametrize(
    ("package", "expected"), [("unifac", (0.019644, 0.482242, 0.497962)), ("nrtl", (0.005528, 0.39915, 0.62108))]
)
def test_water_and_butanol_part(package, expected):
    light, heavy = on(package, BUTANOL, flow="1 mol/s").liquids()
    found = heavy.mole_fractions["1-butanol"], light.mole_fractions["1-butanol"], light.mole_flow
    assert found == approx(expected, abs=1e-4)


def test_a_binary_takes_heat_at_one_temperature_while_it_has_three_phases():
    boiling = on("unifac", BUTANOL, None, flow="1 mol/s", vapor_fraction=0)
    heated = [boiling.at(T=300).heated(boiling.enthalpy_flow - boiling.at(T=300).enthalpy_flow + q) for q in (4e3, 2e4)]
    for wet in heated:
        shares = [phase.mole_fractions["1-butanol"] for phase in (wet.phases()[0], *wet.liquids())]
        assert approx(366.159, abs=0.1) == wet.T
        assert shares == approx([0.24053, 0.45034, 0.03133], abs=1e-4)
    assert heated[1].vapor_fraction == approx(5 * heated[0].vapor_fraction, rel=1e-6)


@pytest.mark.parametrize(
    ("entrainer", "z", "share", "aqueous", "organic", "azeotrope", "boiling_T"),
    [
        ("cyclohexane", [0.3, 0.17, 0.53], 0.506337, [0.571822, 0.343008], [0.034982, 0.001322],
         [0.30383, 0.15593, 0.54024], 335.872),
        ("benzene", [0.23, 0.23, 0.54], 0.581175, [0.414834, 0.538037], [0.096799, 0.008013],
         [0.26992, 0.19456, 0.53552], 337.172),
    ],
)  # fmt: skip
def test_ethanol_and_water_with_an_entrainer(entrainer, z, share, aqueous, organic, azeotrope, boiling_T):
    names = ("ethanol", "H2O", entrainer)
    liquids = on("unifac", dict(zip(names, z, strict=True)), flow="1 mol/s").liquids()
    wet, dry = sorted(liquids, key=lambda liquid: liquid.mole_fractions[entrainer])
    found = [liquid.mole_fractions[name] for liquid in (wet, dry) for name in names[:2]]
    assert [dry.mole_flow, *found] == approx([share, *aqueous, *organic], abs=1e-4)
    boiling = on("unifac", dict(zip(names, azeotrope, strict=True)), None, vapor_fraction=0.1)
    assert approx(boiling_T, abs=0.1) == boiling.T
    assert [boiling.phases()[0].mole_fractions[name] for name in names] == approx(azeotrope, abs=1e-4)


def gibbs_energy(flasher, phases, T, P):
    def least(x):
        return min(model.to(T=T, P=P, zs=x).G() for model in (flasher.gas, flasher.liquid0))

    return sum(sum(flows) * least([flow / sum(flows) for flow in flows]) for flows in phases)


def thermos_flasher(package, names):
    constants, correlations = thermo.ChemicalConstantsPackage.from_IDs(names)
    cp = {"HeatCapacityGases": correlations.HeatCapacityGases}
    if package == "unifac":
        groups = [UNIFAC_group_assignment_DDBST(number, "UNIFAC") for number in constants.CASs]
        model = thermo.UNIFAC.from_subgroups(T=350.0, xs=[1 / 3] * 3, chemgroups=groups, version=0)
        pure = {"VaporPressures": correlations.VaporPressures, "VolumeLiquids": correlations.VolumeLiquids}
        liquid = thermo.GibbsExcessLiquid(**pure, **cp, GibbsExcessModel=model, equilibrium_basis="Psat")
        gas = thermo.IdealGas(**cp)
    else:
        eos = {"Tcs": constants.Tcs, "Pcs": constants.Pcs, "omegas": constants.omegas}
        form = thermo.SRKMIX if package == "srk" else thermo.PRMIX
        liquid, gas = thermo.CEOSLiquid(form, eos, **cp), thermo.CEOSGas(form, eos, **cp)
    return thermo.FlashVLN(constants, correlations, liquids=[liquid, liquid], gas=gas)


@pytest.mark.parametrize(
    ("package", "names", "temperatures", "pressures"),
    [
        ("peng-robinson", ["H2O", "methane", "propane", "heptane"], (285, 470), (1e5, 60e5)),
        ("srk", ["H2O", "N2", "butane", "decane"], (285, 470), (1e5, 60e5)),
        ("unifac", ["H2O", "ethanol", "toluene"], (330, 365), (0.8e5, 1.2e5)),
    ],
)
def test_seeded_flashes_are_thermos(package, names, temperatures, pressures):
    options = {"model": package, "interactions": "own"}
    sample, theirs = on(options, dict.fromkeys(names, 1 / len(names))), thermos_flasher(package, names)
    draw, counts = np.random.default_rng(20), []
    for _ in range(60):
        z, T, P = draw.dirichlet([2] * len(names)), draw.uniform(*temperatures), draw.uniform(*pressures)
        mixed = sample.with_flows(dict(zip(names, z, strict=True)), T=T, P=P)
        found = [[x.mole_flows[name] for name in names] for x in (mixed.phases()[0], *mixed.liquids()) if x.mole_flow]
        flashed = theirs.flash(T=T, P=P, zs=z.tolist())
        expected = [[share * x for x in one.zs] for share, one in zip(flashed.betas, flashed.phases, strict=True)]
        if len(found) > len(expected):  # Now and then it misses a phase. Its own model must then prefer our answer.
            assert gibbs_energy(theirs, found, T, P) < gibbs_energy(theirs, expected, T, P) - 1e-3
            continue
        assert np.array(sorted(found)) == approx(np.array(sorted(expected)), abs=1e-4), (z, T, P)
        counts.append(len(found))
    assert len(counts) > 55
    assert set(counts) >= {2, 3}


@pytest.mark.parametrize("package", ["peng-robinson", "srk"])
def test_a_cubic_does_not_part_ethanol_from_water(package):
    assert sorted(x.mole_flow for x in on(package, {"ethanol": 0.25, "water": 0.75}, flow="1 mol/s").liquids()) == [
        0,
        1,
    ]
