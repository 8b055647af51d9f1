"""Building blocks for gases, liquids, solids and fuels of the user's own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from chemicals.elements import periodic_table

from flowsheet.properties.combustion import ASH
from flowsheet.properties.component import MELTING_RANGE, Component
from flowsheet.properties.curves import HeatCurve, Piece, polynomial, shifted

# Stands in where a liquid or solid has no molar mass. Only its mole flow depends on it.
NOMINAL_MOLAR_MASS = 0.1
WATER_MOLAR_MASS = (2 * periodic_table["H"].MW + periodic_table["O"].MW) / 1000

# Assumed to be like silica at a few hundred °C. A component declared as `ash` replaces it.
DEFAULT_ASH = Component(
    name=ASH,
    molar_mass=NOMINAL_MOLAR_MASS,
    atoms={ASH: 1.0},
    phase="solid",
    curve=HeatCurve([(1.0, (1000.0 * NOMINAL_MOLAR_MASS,))]),
    nominal_molar_mass=True,
)
# What a fired unit leaves in its ash: graphite, with the cp that ash has.
UNBURNED_CARBON = Component(
    name="unburned_carbon",
    molar_mass=periodic_table["C"].MW / 1000,
    atoms={"C": 1.0},
    phase="solid",
    curve=HeatCurve([(1.0, (periodic_table["C"].MW,))]),
)


def polynomial_pieces(coefficients: Sequence[float], low: float, high: float) -> list[Piece]:
    """A cp polynomial in kelvin between two temperatures, level beyond them."""
    return [
        (low / 2, (polynomial(coefficients, low),)),
        (low, shifted(coefficients, low)),
        (high, (polynomial(coefficients, high),)),
    ]


def with_melting(solid: Sequence[Piece], liquid: Sequence[Piece], melting_T: float, latent: float) -> list[Piece]:
    """The solid's cp up to the melting point, then the heat of fusion, then the liquid's cp."""
    molten_T = melting_T + MELTING_RANGE
    start, coefficients = ([piece for piece in liquid if piece[0] <= molten_T] or liquid[:1])[-1]
    first = shifted(coefficients, molten_T - start)
    return [
        *(piece for piece in solid if piece[0] < melting_T),
        (melting_T, (latent / MELTING_RANGE + first[0],)),
        (molten_T, first),
        *(piece for piece in liquid if piece[0] > molten_T),
    ]


def atoms_of_analysis(mass_fractions: Mapping[str, float], molar_mass: float) -> dict[str, float]:
    """Atoms in one mole of a fuel, from its elements, ash and moisture by mass."""
    atoms: dict[str, float] = {}
    for key, fraction in mass_fractions.items():
        mass = fraction * molar_mass
        if key == "moisture":
            parts = {"H": 2 * mass / WATER_MOLAR_MASS, "O": mass / WATER_MOLAR_MASS}
        else:
            parts = {key: mass / (NOMINAL_MOLAR_MASS if key == ASH else periodic_table[key].MW / 1000)}
        for element, count in parts.items():
            if count:
                atoms[element] = atoms.get(element, 0.0) + count
    return atoms
