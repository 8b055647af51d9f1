"""The billet at a reheating furnace's doors."""

from flowsheet import Unit
from flowsheet_units.reheating.billet import Billet

UNITS: list[type[Unit]] = [Billet]
