"""Where the `ideal` package and its data stop being right."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flowsheet.properties.component import WATER, Component
from flowsheet.properties.curves import T_HIGHEST, T_LOWEST
from flowsheet.properties.package import Doubt, Fluid, State
from flowsheet.quantities.kinds import show
from flowsheet.quantities.symbols import R

# Below this mole fraction, doubtful data for a component cannot move a result.
TRACE = 1e-4
# A liquid may be boiling if Raoult's law gives it this share of its pressure. The rest is left for activity.
_NEAR_BOILING = 0.5


def beyond_range(T: float) -> Doubt | None:
    if T <= T_LOWEST:
        return Doubt("more heat is taken from it than it holds", fatal=True)
    if T <= T_HIGHEST:
        return None
    end = f"property data end at {show(T_HIGHEST, 'temperature')}"
    # Complete combustion in oxygen passes the data, up to about 7500 K for acetylene. Only T is in doubt there: a
    # stream carries its enthalpy, so every balance behind the flame is exact.
    if T > 8000.0:
        return Doubt(end, fatal=True)
    return Doubt(f"{end}, so this temperature is extrapolated", kind="estimated_property")


def doubts(fluid: Fluid, state: State) -> Iterator[Doubt]:
    if beyond := beyond_range(state.T):
        yield beyond
        return
    yield from shared_doubts(fluid, state)
    for component, as_liquid in zip(fluid.components, state.liquid or (), strict=False):
        if as_liquid > TRACE and not component.solid_curve and (component.melting_T or 0.0) > state.T:
            yield Doubt(
                f"{component.name} may freeze below {show(component.melting_T or 0.0, 'temperature')}, but is taken "
                f"as a liquid; give components.{component.name}.heat_of_fusion",
                fatal=as_liquid > 0.9 * sum(state.liquid or ()),
                kind="freezing",
            )
    if state.liquid:
        yield from _two_liquids(fluid.components, state.liquid)


def shared_doubts(fluid: Fluid, state: State) -> Iterator[Doubt]:
    """Those of every package with an ideal gas over the library's liquids."""
    T = state.T
    none = (0.0,) * len(fluid.z)
    vapor, liquid = fluid.z if state.vapor_fraction == 1 else fluid.vapor_amounts(state), state.liquid or none
    is_boiling = not state.vapor_fraction and _bubble_P(fluid.components, liquid, T) > _NEAR_BOILING * state.P
    for component, n, as_vapor, as_liquid, as_solid in zip(
        fluid.components, fluid.z, vapor, liquid, state.solid or none, strict=True
    ):
        if n < TRACE:
            continue
        used = ["heat capacity"] if component.gas_table is None else ["formation enthalpy"]
        if as_vapor > TRACE:
            used.append("gas heat capacity")
        if as_liquid > TRACE:
            used += ["liquid heat capacity", "liquid volume"]
        elif component.phase in ("liquid", "solid"):
            used.append("liquid volume")
        if as_solid > TRACE:
            used += ["solid heat capacity", "heat of fusion"]
        reasons = [component.doubt(name, T) for name in used]
        if component.phase == "volatile":
            reasons += _phase_change(component, state, as_vapor, as_liquid, is_boiling)
        yield from (Doubt(reason, kind="estimated_property") for reason in reasons if reason)
        if component.phase == "gas" and _would_liquefy(component, T, as_vapor / state.vapor_fraction * state.P):
            yield Doubt(
                f"{component.name} would condense, and the {fluid.package.name} package keeps it a gas; "
                "use peng-robinson",
                fatal=True,
            )
    if state.vapor_fraction > 0.01 and state.P > 2e5:
        yield from _real_gas(fluid.components, vapor, state)


def _bubble_P(components: Sequence[Component], liquid: Sequence[float], T: float) -> float:
    return sum(n * c.correlations["vapor pressure"](T) for c, n in zip(components, liquid, strict=True) if n)


def _phase_change(
    component: Component, state: State, as_vapor: float, as_liquid: float, is_boiling: bool
) -> list[str | None]:
    """Doubts about the heat of vaporization and the vapor pressure, where the state shows that they are used."""
    T, boiling_T = state.T, max(component.boiling_T or 0.0, component.melting_T or 0.0)
    latent = "heat of vaporization"
    if as_liquid > TRACE:
        if not (is_boiling or as_vapor > TRACE):  # Its enthalpy is still tied to the gas's at the boiling point.
            return [component.doubt(latent, boiling_T)]
    elif as_vapor <= TRACE or (component.critical and component.critical.T < T):
        return []
    elif as_vapor * state.P < 0.99 * state.vapor_fraction * component.correlations["vapor pressure"](T):
        # Vapor below its boiling point was evaporated there, into a gas or a vacuum.
        return [component.doubt(latent, T)] if boiling_T > T and as_vapor > 0.01 else []
    return [component.doubt(latent, T), component.doubt("vapor pressure", T)]


def _would_liquefy(component: Component, T: float, partial_P: float) -> bool:
    vapor_pressure = component.correlations.get("vapor pressure")
    return bool(vapor_pressure and component.critical and component.critical.T > T and vapor_pressure(T) < partial_P)


def _two_liquids(components: Sequence[Component], liquid: Sequence[float]) -> Iterator[Doubt]:
    water = sum(n for c, n in zip(components, liquid, strict=True) if c.cas == WATER)
    oil = sum(n for c, n in zip(components, liquid, strict=True) if c.is_hydrocarbon)
    others = sum(liquid) - water - oil
    if min(water, oil) > 0.01 * sum(liquid):
        yield Doubt("water and hydrocarbons form two liquids, which Raoult's law takes as one; use unifac")
    elif min(water, others) > 0.05 * sum(liquid):
        yield Doubt(
            "solutions in water are far from Raoult's law, so boiling points and phase splits are rough; use nrtl"
        )


def _real_gas(components: Sequence[Component], vapor: Sequence[float], state: State) -> Iterator[Doubt]:
    """Compressibility from the second virial coefficient at the mole-averaged critical point.

    The correlation is Abbott's, in Smith and Van Ness (1987), Introduction to Chemical Engineering Thermodynamics.
    """
    from chemicals.virial import BVirial_Abbott

    known = [(c.critical, n) for c, n in zip(components, vapor, strict=True) if c.critical and n > 0]
    if total := sum(n for _, n in known):
        mean = [sum(critical[k] * n for critical, n in known) / total for k in range(3)]
        if abs(BVirial_Abbott(state.T, *mean) * state.P / (R * state.T)) > 0.05:
            yield Doubt("at this pressure the gas departs from an ideal gas by more than 5 %; use peng-robinson")
