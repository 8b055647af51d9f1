"""Film coefficients and friction inside tubes and across bare banks, as pure functions.

The layout of a bank is always an argument. ht's own functions infer it from the pitches, and so take a staggered bank
with equal pitches as in-line; only its tables are used here.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from flowsheet import Stream
from flowsheet_units.margins import range_doubts

Layout = Literal["staggered", "in_line"]
TubeCorrelation = Literal["gnielinski", "dittus_boelter"]

_LAMINAR, _TURBULENT = 2300.0, 1e4
# The Reynolds number from which each holds, with C and m.
_ZUKAUSKAS = {
    "in_line": ((0, 0.9, 0.4), (100, 0.52, 0.5), (1e3, 0.27, 0.63), (2e5, 0.033, 0.8)),
    "staggered": ((0, 1.04, 0.4), (500, 0.71, 0.5), (1e3, 0.35, 0.6), (2e5, 0.031, 0.8)),
}


class Flowing(NamedTuple):
    """A stream's flow, and the properties of the phase that wets the wall."""

    mass_flow: float
    T: float
    density: float
    cp: float
    viscosity: float
    conductivity: float
    is_gas: bool
    doubts: Sequence[str]

    @property
    def prandtl(self) -> float:
        return self.cp * self.viscosity / self.conductivity


def flowing(stream: Stream) -> Flowing:
    """A misty gas counts as its vapor. A boiling or condensing fluid counts as all liquid, which errs low."""
    phase, is_gas = stream, stream.vapor_fraction > 0.5
    if stream.vapor_fraction and stream.liquid_fraction:
        is_gas = is_gas and max(stream.mole_fractions.values()) < 0.95
        phase = stream.phases()[not is_gas]
    viscosity, conductivity, doubts = phase.transport()
    return Flowing(stream.mass_flow, stream.T, phase.density, phase.cp, viscosity, conductivity, is_gas, doubts)


class Film(NamedTuple):
    """Convection on one side of a surface."""

    h: float
    reynolds: float
    velocity: float
    pressure_drop: float
    doubts: Sequence[str]


def darcy_friction(reynolds: float, relative_roughness: float) -> float:
    """Laminar, or Colebrook's equation, with a straight line between 2300 and 4000 in place of the jump."""
    from fluids.friction import Clamond

    if reynolds >= 4000:
        return float(Clamond(reynolds, relative_roughness))
    if reynolds <= _LAMINAR:
        return 64 / reynolds
    return float(np.interp(reynolds, (_LAMINAR, 4000), (64 / _LAMINAR, Clamond(4000.0, relative_roughness))))


def gnielinski(reynolds: float, prandtl: float, length_ratio: float) -> float:
    """Mean Nu in a smooth tube of L/D `length_ratio`, entry included. Hausen's when laminar, and a line between."""
    import ht

    if reynolds <= _LAMINAR:
        return float(ht.laminar_entry_thermal_Hausen(reynolds, prandtl, length_ratio, 1.0))
    if reynolds < _TURBULENT:
        ends = [gnielinski(limit, prandtl, length_ratio) for limit in (_LAMINAR, _TURBULENT)]
        return float(np.interp(reynolds, (_LAMINAR, _TURBULENT), ends))
    return float(
        ht.turbulent_Gnielinski(reynolds, prandtl, darcy_friction(reynolds, 0.0)) * (1 + length_ratio ** (-2 / 3))
    )


def in_tubes(
    fluid: Flowing,
    wall_T: float,
    correlation: TubeCorrelation,
    diameter: float,
    length: float,
    count: float,
    roughness: float,
) -> Film:
    """Flow shared by `count` straight tubes. The pressure drop is their friction alone."""
    import ht

    velocity = fluid.mass_flow / (fluid.density * count * math.pi / 4 * diameter**2)
    reynolds, prandtl = fluid.density * velocity * diameter / fluid.viscosity, fluid.prandtl
    if correlation == "dittus_boelter":
        nusselt = ht.turbulent_Dittus_Boelter(reynolds, prandtl, heating=wall_T >= fluid.T)
        ranges = {"tube_Reynolds_number": (reynolds, _TURBULENT, 1e7), "Prandtl_number": (prandtl, 0.6, 160)}
        doubts = range_doubts(
            "Dittus and Boelter's correlation", **ranges, tube_length_ratio=(length / diameter, 10, 1e9)
        )
    else:
        # A wall much hotter than a gas thickens its boundary layer.
        nusselt = gnielinski(reynolds, prandtl, length / diameter) * (
            min(fluid.T / wall_T, 1.0) ** 0.45 if fluid.is_gas else 1
        )
        ranges = {"tube_Reynolds_number": (reynolds, 0, 5e6), "Prandtl_number": (prandtl, 0.5, 2000)}
        doubts = range_doubts("Gnielinski's correlation", **ranges, tube_length_ratio=(length / diameter, 1, 1e9))
    drop = darcy_friction(reynolds, roughness / diameter) * length / diameter * fluid.density * velocity**2 / 2
    return Film(nusselt * fluid.conductivity / diameter, reynolds, velocity, drop, [*doubts, *fluid.doubts])


def grimison(reynolds: float, prandtl: float, layout: Layout, rows: int, across: float, along: float) -> float:
    """Nu of a bank with pitches `across` and `along` the flow, in diameters. It interpolates Nu, not C and m."""
    from ht import conv_tube_bank as tables

    if layout == "staggered":
        columns = (tables.Grimson_ST_staggered, tables.Grimson_SL_staggered)
        points = list(zip(*columns, tables.Grimson_C1_staggered, tables.Grimson_m_staggered, strict=True))
    else:
        points = [
            (a, b, tables.Grimison_C1_aligned[i][j], tables.Grimison_m_aligned[i][j])
            for i, b in enumerate(tables.Grimison_SL_aligned)
            for j, a in enumerate(tables.Grimison_ST_aligned)
        ]
    pitches = tables.Grimison_ST_aligned
    by_pitch = []
    for pitch in pitches:
        column = {b: C * reynolds**m for a, b, C, m in points if a == pitch}
        by_pitch.append(np.interp(along, list(column), list(column.values())))
    few_rows = tables.Grimson_Nl_staggered if layout == "staggered" else tables.Grimson_Nl_aligned
    return float(
        1.13 * np.interp(across, pitches, by_pitch) * prandtl ** (1 / 3) * (few_rows[rows - 1] if rows < 10 else 1)
    )


def zukauskas(reynolds: float, prandtl: float, layout: Layout, rows: int, across: float, along: float) -> float:
    """Nu of a bank. Its pieces do not meet, so they are blended over 10 % of the Reynolds number on either side."""
    import ht

    nusselt = 0.0
    for start, C, m in _ZUKAUSKAS[layout]:
        weight = min(max((reynolds / start - 0.9) / 0.2, 0.0), 1.0) if start else 1.0
        if weight:
            spacing = min(across / along, 2.0) ** 0.2 if layout == "staggered" and start >= 1e3 else 1.0
            few_rows = ht.Zukauskas_tube_row_correction(rows, layout == "staggered", start)
            nusselt += weight * (C * reynolds**m * spacing * few_rows - nusselt)
    return float(nusselt * prandtl**0.36)


def bank_loss_per_row(reynolds: float, layout: Layout, across: float, along: float) -> float:
    """Velocity heads, at the narrowest gap, from Zukauskas's charts.

    The correction for unequal pitches has one curve for each decade of the Reynolds number. ht's splines are read
    only on those curves: between them they swing far too high, and below zero.
    """
    from fluids.numerics import bisplev
    from ht import conv_tube_bank as charts

    if layout == "staggered":
        friction = bisplev(reynolds, across, charts.dP_staggered_f_tck)
        chart, ratio, decades = charts.dP_staggered_correction_tck, across / along, (2, 3, 4, 5)
    else:
        friction = bisplev(reynolds, along, charts.dP_inline_f_tck)
        chart, ratio, decades = charts.dP_inline_correction_tck, (across - 1) / (along - 1), (3, 4, 5, 6)
    corrections = [bisplev(ratio, 10.0**decade, chart) for decade in decades]
    return float(friction * np.interp(math.log10(reynolds), decades, corrections))
