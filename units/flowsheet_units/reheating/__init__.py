"""The billet at a reheating furnace's doors."""

from flowsheet import Unit

UNITS: list[type[Unit]] = []
