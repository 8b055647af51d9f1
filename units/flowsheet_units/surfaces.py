"""Heat lost from a hot surface to the air and surroundings."""

from __future__ import annotations

import functools
import math
from typing import Literal

from flowsheet import Parameters, Stream, parameter

STEFAN_BOLTZMANN = 5.670374419e-8
_GRAVITY = 9.80665
_MPH = 0.44704

Facing = Literal["side", "up", "down"]


def radiation_flux(T: float, ambient_T: float, emissivity: float) -> float:
    """W/m² from a gray surface to large surroundings."""
    return emissivity * STEFAN_BOLTZMANN * (T**4 - ambient_T**4)


def wind_factor(speed: float) -> float:
    """How much wind raises free convection, as in the wall-loss model of the US DOE's MEASUR."""
    return math.sqrt(1 + 1.277 * speed / _MPH)


@functools.lru_cache(maxsize=256)
def free_convection(T: float, ambient: Stream, size: float, facing: Facing) -> float:
    """Film coefficient on a square plate of side `size`: Churchill and Chu's upright, and the VDI Heat Atlas's flat."""
    import ht

    film = ambient.at(T=(T + ambient.T) / 2)
    viscosity, conductivity, _ = film.transport()
    length = size if facing == "side" else size / 4
    prandtl = viscosity * film.cp / conductivity
    grashof = _GRAVITY * abs(T - ambient.T) / film.T * length**3 * (film.density / viscosity) ** 2
    if facing == "side":
        nusselt = ht.Nu_vertical_plate_Churchill(prandtl, grashof)
    else:
        nusselt = ht.Nu_horizontal_plate_VDI(prandtl, grashof, buoyancy=(facing == "up") == (T > ambient.T))
    return float(nusselt) * conductivity / length


class Wall(Parameters):
    """A casing whose surface temperature is known."""

    at_most_one_of = (("h", "convection_factor"), ("h", "wind"))

    area: float = parameter("Outside area", "area", above=0)
    T: float = parameter("Outside surface temperature", "temperature")
    emissivity: float = parameter("Of the surface", "fraction", minimum=0, maximum=1)
    facing: Facing = parameter("Which way it faces", default="side")
    wind: float | None = parameter("Air speed past it", "velocity", default=None, minimum=0)
    h: float | None = parameter("Your own convection coefficient", "film_coefficient", default=None, minimum=0)
    convection_factor: float | None = parameter(
        "Your own C in h = C (ΔT / 1 K)^0.25", "film_coefficient", default=None, minimum=0
    )

    def loss(self, ambient: Stream) -> float:
        rise = self.T - ambient.T
        if self.h is not None:
            h = self.h
        elif self.convection_factor is not None:
            h = self.convection_factor * abs(rise) ** 0.25
        else:
            h = free_convection(self.T, ambient, math.sqrt(self.area), self.facing)
        return self.area * (
            h * wind_factor(self.wind or 0.0) * rise + radiation_flux(self.T, ambient.T, self.emissivity)
        )
