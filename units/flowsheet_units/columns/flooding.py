"""How wide a column of trays must be, so that its vapor does not carry the liquid up."""

from __future__ import annotations

import math

from flowsheet import Stream

# The flow parameters that the chart covers.
CHARTED = (0.01, 1.0)


def capacity_factor(flow_parameter: float, spacing: float) -> float:
    """In m/s on the net area, at a surface tension of 20 mN/m, for trays with a tenth of holes and no foam.

    Fair's chart of 1961, in the fit by Lygeros and Magoulas, as BioSTEAM's columns use it. It covers trays from 0.15 to
    0.9 m apart. At 18 in and a flow parameter of 0.03, McCabe, Smith and Harriott read 0.29 ft/s, and this gives 0.286.
    """
    return 0.0105 + 8.127e-4 * math.pow(1e3 * spacing, 0.755) * math.exp(-1.463 * math.pow(flow_parameter, 0.842))


def flooding_area(liquid: Stream, vapor: Stream, spacing: float) -> tuple[float, float]:
    """The column's cross-section at which a tray floods, and its flow parameter.

    The downcomer takes a tenth of that, which rises to a fifth as the flow parameter goes from 0.1 to 1.
    """
    heavy, light = liquid.density, vapor.density
    flow_parameter = liquid.mass_flow / vapor.mass_flow * math.sqrt(light / heavy)
    speed = capacity_factor(max(flow_parameter, CHARTED[0]), spacing) * math.sqrt(max(heavy / light - 1, 1e-6))
    speed *= math.pow(max(liquid.surface_tension, 1e-6) / 0.02, 0.2)
    downcomer = 0.1 + (min(max(flow_parameter, 0.1), 1.0) - 0.1) / 9
    return vapor.volume_flow / (speed * (1 - downcomer)), flow_parameter
