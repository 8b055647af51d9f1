"""The example plants that ship with flowsheet."""
