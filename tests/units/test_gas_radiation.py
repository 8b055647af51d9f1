"""Gas emissivity, against readings of Hottel's charts in Somriewwongkul (2011), tables B-13 and B-14."""

from itertools import pairwise

import pytest
from pytest import approx

from flowsheet_units.gas_radiation import gas_emissivity, gas_emissivity_doubts

WATER, CO2 = 0.09066 * 101325, 0.11333 * 101325


@pytest.mark.parametrize(("beam_length", "chart"), [(1.6181, 0.11479), (0.08526, 0.03729)])
def test_carbon_dioxide_follows_hottels_chart(beam_length, chart):
    """Leckner's correlation is good to about 10 % for CO2."""
    assert gas_emissivity(1475, 0, CO2, beam_length) == approx(chart, rel=0.1)


@pytest.mark.parametrize(
    ("T", "beam_length", "chart"),
    [(1400, 1.6181, 0.20047), (1523.15, 1.6181, 0.17743), (1400, 0.08526, 0.05073), (1523.15, 0.08526, 0.04456)],
)
def test_a_flue_gas_lies_between_the_charts_and_a_sum_of_gray_gases(T, beam_length, chart):
    """The charts are low for hot water vapor; a weighted sum of gray gases gives 1.36 times their value."""
    assert chart < gas_emissivity(T, WATER, CO2, beam_length) < 1.36 * chart


@pytest.mark.parametrize("T", [300, 400, 720, 1500, 2500, 4000])
@pytest.mark.parametrize(("water_P", "co2_P"), [(WATER, CO2), (1e5, 0), (0, 1e5), (18e3, 9e3), (2e4, 40)])
def test_a_longer_path_never_emits_less(T, water_P, co2_P):
    found = [gas_emissivity(T, water_P, co2_P, 10 ** (power / 4)) for power in range(-20, 12)]
    assert found[0] > 0 and found[-1] < 1
    assert all(longer >= shorter for shorter, longer in pairwise(found))


def test_a_clear_gas_emits_nothing_and_raises_no_doubt():
    assert gas_emissivity(1000, 0, 0, 1) == gas_emissivity(1000, WATER, CO2, 0) == 0
    assert gas_emissivity_doubts(200, 0, 0, 1) == gas_emissivity_doubts(400, WATER, CO2, 0.02) == []


def test_doubts_give_the_margin():
    assert "50 K below" in gas_emissivity_doubts(350, WATER, CO2, 1)[0]
    assert "100 K above" in gas_emissivity_doubts(2600, WATER, CO2, 1)[0]
    assert "600 bar cm of H2O and CO2, 20 % above" in gas_emissivity_doubts(1000, 2e4, 1e4, 20)[0]
    assert "70 % below" in gas_emissivity_doubts(1000, 2e4, 1e4, 0.001)[0]


def test_impossible_input_is_refused():
    with pytest.raises(ValueError, match="negative"):
        gas_emissivity(1000, WATER, CO2, -1)
