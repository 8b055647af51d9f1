"""Recycles of real mixtures, from no starting values, and what a long solve shows.

The values of the two loops are regression values, from the same plants with their loops cut.
"""

import io
from pathlib import Path

import pytest
from pytest import approx

import flowsheet
from benchmarks import columns
from flowsheet import InputError
from flowsheet.solver import progress
from plants import ROOT, argon_loop, feed, solve, unit, write

PLANTS = Path(__file__).with_name("mixtures")
GUESS = "guess:\n  reflux: {mole_fractions: {propylene: 0.9, propane: 0.1}, T: 20 degC, P: 11 bar, flow: 2000 kmol/h}\n"


def test_a_column_whose_reflux_comes_from_a_compressor_starts_and_a_guess_changes_no_answer(tmp_path):
    text = (PLANTS / "vapor-recompression.yaml").read_text()
    plain, guessed = (flowsheet.load(write(tmp_path, text + more)).solve() for more in ("", GUESS))
    assert plain.streams["propylene"].mole_fractions["propene"] == approx(0.986, abs=0.001)
    assert (plain["comp.power"], plain["column.reboiler_duty"]) == approx((931e3, 9.60e6), rel=0.01)
    assert guessed["comp.power"] == approx(plain["comp.power"], rel=1e-6)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("reflux:", "reflx:", "'reflux'"), ("reflux:", "feed:", "a unit makes"), ("2000 kmol/h", "auto", "plain values")],
)
def test_a_guess_that_cannot_serve_is_refused(old, new, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        flowsheet.load(write(tmp_path, (PLANTS / "vapor-recompression.yaml").read_text() + GUESS.replace(old, new)))


def test_a_solvent_loop_finds_its_make_up():
    result = flowsheet.load(PLANTS / "solvent-loop.yaml").solve()
    assert result["makeup.mole_flow"] * 3.6 == approx(0.011, rel=0.05)
    assert result.streams["ethanol"].mole_fractions["ethanol"] == approx(0.9979, abs=5e-5)


def test_a_gas_plant_with_a_recycle_of_heat():
    result = flowsheet.load(ROOT / "benchmarks/plants/small-gas-plant.yaml").solve()
    assert result["sales.dew_T"] - 273.15 == approx(-15.0, abs=0.05)
    assert result["chiller.duty"] == approx(-393e3, abs=500)


def test_ethanol_and_hexane_boil_as_one_liquid_though_the_librarys_pair_would_part_them():
    # Handbooks give the azeotrope near 58 °C; this value is from memory.
    drum = unit("flash", "feed", {"vapor": "v", "liquid": "l"}, P="1 atm", vapor_fraction=0.1)
    result = solve({"feed": feed({"ethanol": 0.34, "hexane": 0.66})}, {"drum": drum}, properties="nrtl")
    assert result["v.T"] - 273.15 == approx(58, abs=1)
    assert min(liquid.mole_flow for liquid in result.streams["l"].liquids()) == 0


def test_seeded_columns_solve_from_nothing():
    assert [error for _, error in map(columns.solves, [*range(30), 1045, 1235, 1897]) if error] == []


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_long_solve_shows_its_progress_on_a_terminal_only_and_clears_it(is_terminal, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(progress, "_PATIENCE", 0.0)
    monkeypatch.setattr(progress, "_INTERVAL", 0.0)
    with progress.shown_on(screen):
        argon_loop().solve()
    assert ("Solving for 0 s, pass 2" in screen.getvalue()) == is_terminal
    assert not screen.getvalue().rstrip("\r").rpartition("\r")[2].strip()
