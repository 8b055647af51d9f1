"""Boilers and fired heaters."""

from flowsheet import Unit
from flowsheet_units.boilers.boiler import Boiler
from flowsheet_units.boilers.hot_oil_heater import HotOilHeater

UNITS: list[type[Unit]] = [Boiler, HotOilHeater]
