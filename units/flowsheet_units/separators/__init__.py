"""Separators with no stages."""

from flowsheet import Unit
from flowsheet_units.separators.component_splitter import ComponentSplitter
from flowsheet_units.separators.decanter import Decanter
from flowsheet_units.separators.switch_condenser import SwitchCondenser

UNITS: list[type[Unit]] = [ComponentSplitter, SwitchCondenser, Decanter]
