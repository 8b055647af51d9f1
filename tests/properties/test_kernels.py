"""The compiled models, against NumPy's roots, each component's own methods, and differences."""

import math

import numpy as np
import pytest
from pytest import approx

from flowsheet.model.contract.stream import matter_of
from flowsheet.properties.kernels.cubic import compressibility
from plants import feed, liquid, solve, stream

T = np.array([20.0, 50.0, 180.0, 298.15, 300.0, 373.0, 561.3, 900.0, 5000.0, 6000.0])
P = np.geomspace(1e3, 1e7, len(T))


@pytest.mark.parametrize("vapor", [True, False])
def test_roots_are_those_of_the_textbook_peng_robinson_cubic(vapor):
    draw = np.random.default_rng(1)
    for _ in range(1000):
        B = 10 ** draw.uniform(-3, -0.5)
        A = B * draw.uniform(1, 20)
        roots = np.roots([1, B - 1, A - 3 * B**2 - 2 * B, B**3 + B**2 - A * B])
        expected = (max if vapor else min)(Z.real for Z in roots if abs(Z.imag) < 1e-9 and Z.real > B)
        assert compressibility(1 + math.sqrt(2), 1 - math.sqrt(2), A, B, vapor) == approx(expected, rel=1e-9)


def test_pure_components_follow_their_own_curves_within_and_beyond_the_data():
    own = {"oil": liquid("2 kJ/kgK") | {"molar_mass": "200 g/mol"}}
    mixed = stream(dict.fromkeys(("benzene", "water", "N2", "oil"), 0.25), components=own)
    model, states = mixed.equilibrium(), list(zip(T.tolist(), P.tolist(), strict=True))
    for k, c in enumerate(matter_of(mixed).fluid.components):
        pure, gas = np.eye(4)[k], [c.own_enthalpy(T) + c.flow_work(P) * (c.name == "oil") for T, P in states]
        assert model.vapor_h(T, P, pure) == approx(gas, rel=1e-12, abs=1e-8)
        if c.phase == "volatile":
            assert model.liquid_h(T, P, pure) == approx([c.condensed(*state)[0] for state in states], rel=1e-12)
            K = [c.correlations["vapor pressure"](T) / P for T, P in states]
            assert model.ln_K(T, P)[2:, k] == approx(np.log(K)[2:], abs=1e-11)
        else:
            assert model.liquid_h(T, P, pure) == approx(gas, rel=1e-12, abs=1e-8)
    assert model.liquid_h(300, 10**5, pure) == model.liquid_h(300.0, 1e5, pure)


@pytest.mark.parametrize("vapor", [True, False])
@pytest.mark.parametrize("package", ["ideal", "peng-robinson", "srk", "nrtl", "unifac"])
def test_slopes_are_those_of_central_differences(package, vapor):
    mixture = {"ethanol": 0.5, "water": 0.2, "acetone": 0.3}
    model = solve({"s": feed(mixture)}, properties=package).streams["s"].equilibrium()
    x, step = np.array([0.5, 0.2, 0.3]), 1e-5

    def values(T, moles):
        return model.linearized(T, 1e5, moles / moles.sum(), vapor)[0]

    rows = [values(345, x * np.exp(step * one)) - values(345, x * np.exp(-step * one)) for one in np.eye(3)]
    rows.append(values(345 + step, x) - values(345 - step, x))
    found, expected = model.linearized(345, 1e5, x, vapor)[1:], np.array(rows) / (2 * step)
    assert found[:, :-1] == approx(expected[:, :-1], rel=1e-5, abs=1e-8)
    assert found[:, -1] == approx(expected[:, -1], rel=1e-5)
