"""Boilers and fired heaters."""

from flowsheet import Unit

UNITS: list[type[Unit]] = []
