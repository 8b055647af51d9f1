"""Where each number stands in the three tables that the kernels pass around: a model, a phase and a split.

One table of floats compiles faster, and is called faster, than a record of many arrays.
"""

from __future__ import annotations

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Vector = Annotated[NDArray[np.float64], "float64[::1]"]
Table = Annotated[NDArray[np.float64], "float64[:, ::1]"]
Tables = Annotated[NDArray[np.float64], "float64[:, :, ::1]"]

# A model has a column for each component. These rows hold one number, in the first column.
KIND, D1, D2, CRITICAL_VOLUME, CRITICAL_ATTRACTION, GROUPS, STRIDE = range(7)
CUBIC, RAOULT, NRTL, UNIFAC = range(4)
# These hold one for each component. `SEPARATES` marks those that are tried as a liquid of their own.
TC, PC, OMEGA, COVOLUME, ROOT_A, ALPHA_SLOPE, SHIFT = range(7, 14)
VOLATILE, BOILS, SEPARATES, LIQUID_VOLUME, GAS_VOLUME, WATER_MASS, WATER_DATUM = range(14, 21)
# UNIFAC's volume and surface, and the volume in its Flory-Huggins term, which Dortmund's form takes to the power 3/4.
GROUP_R, GROUP_Q, GROUP_SIZE = range(21, 24)
# Piecewise polynomials: the first row of each, and under that how many pieces each component has. A piece takes
# `STRIDE` rows: its start, and its coefficients from the constant up.
GAS_H, LIQUID_H, LN_VAPOR_PRESSURE = 24, 26, 28
# From here, square blocks as wide as the table: 1 - kij; or NRTL's a, b and alpha; or each component's
# surface by UNIFAC subgroup, and a, b and c of the energies a + bT + cT² between subgroups.
PAIRS = 30

# A phase. Its first row holds these numbers. `PACKING` is its density over the critical one, and `EXCESS_S` its
# entropy above that of the ideal gas, or for an activity model of the ideal solution.
H, CP, Z, EXCESS_S, PACKING, IS_LIQUID = range(6)
# The other rows have a column for each component: ln of its fugacity coefficient, the slopes of that against ln T and
# ln P, and its partial enthalpy. From `BY_MOLES` on, row j has the slopes against the moles of j in one mole.
LN_PHI, BY_LN_T, BY_LN_P, PARTIAL_H, BY_MOLES = range(1, 6)
# How much of a phase is worked out: `LN_PHI`, `Z`, `PACKING` and `IS_LIQUID`; all but `BY_MOLES`; or all.
FUGACITIES, HEATS, SLOPES = range(3)

# A split has a row for each phase: its share of the moles, whether it takes the vapor's root, the sum of its mole
# fractions before they are scaled to one, and three numbers of the phase itself. Then come its mole fractions, and
# then the logarithms of the ratios in which each component is shared out. In equilibrium those are -ln phi.
SHARE, IS_VAPOR, TOTAL, PHASE_H, PHASE_PACKING, PHASE_IS_LIQUID, FRACTIONS = range(7)
# What is given beside P, or beside T: the other of them, the enthalpy, or the share of the split's first phase.
GIVEN_T, GIVEN_H, SHARE_AT_P, SHARE_AT_T = range(4)
