"""Distillation, absorption and stripping."""

from flowsheet import Unit
from flowsheet_units.columns.column import Column
from flowsheet_units.columns.shortcut import ShortcutColumn

UNITS: list[type[Unit]] = [Column, ShortcutColumn]
