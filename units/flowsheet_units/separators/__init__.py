"""Separators that are specified by what they achieve."""

from flowsheet import Unit
from flowsheet_units.separators.component_splitter import ComponentSplitter
from flowsheet_units.separators.switch_condenser import SwitchCondenser

UNITS: list[type[Unit]] = [ComponentSplitter, SwitchCondenser]
