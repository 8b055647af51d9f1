"""The steam system."""

from flowsheet import Unit

UNITS: list[type[Unit]] = []
