"""Reactors: by conversion, by equilibrium and by rate laws."""

from flowsheet import Unit
from flowsheet_units.reactors.conversion import ConversionReactor
from flowsheet_units.reactors.equilibrium import EquilibriumReactor
from flowsheet_units.reactors.gibbs import GibbsReactor
from flowsheet_units.reactors.plug_flow import PlugFlowReactor
from flowsheet_units.reactors.stirred_tank import StirredTank

UNITS: list[type[Unit]] = [ConversionReactor, EquilibriumReactor, GibbsReactor, StirredTank, PlugFlowReactor]
