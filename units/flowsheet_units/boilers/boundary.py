"""Where a fired unit's efficiency is measured: around it and the units that take heat from its flue gas."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from flowsheet import Inlets, SolvedPlant, Stream

_FIRE_INLETS = ("fuel", "air")


class Passage(NamedTuple):
    unit: str
    inlets: tuple[str, ...]
    outlets: tuple[str, ...]


@dataclass
class Boundary:
    """The streams of the fire side that cross it, and the watts that do.

    `stack` is the flue gas among the streams `leaving`. Heat from that gas is `preheat` if the unit's own feed takes
    it, `afterheat` if its product does, and else `exported`. `supplied` is heat and work from outside.
    """

    entering: dict[str, Stream] = field(default_factory=dict)
    leaving: list[Stream] = field(default_factory=list)
    stack: list[Stream] = field(default_factory=list)
    preheat: float = 0.0
    afterheat: float = 0.0
    exported: float = 0.0
    supplied: float = 0.0
    lost: float = 0.0
    warnings: list[str] = field(default_factory=list)


def _reached(start: Iterable[str], step: Callable[[str], Iterable[str]]) -> set[str]:
    found, waiting = set[str](), list(start)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += step(name)
    return found


class _Paths:
    """The plant as passages. No path goes on through a unit that burns or reacts."""

    def __init__(self, plant: SolvedPlant) -> None:
        self.plant, grouped = plant, dict[tuple[str, tuple[str, ...]], tuple[str, ...]]()
        for name in plant.streams:
            unit, outlets = plant.leads_to(name)
            if unit:
                grouped[unit, tuple(outlets)] = (*grouped.get((unit, tuple(outlets)), ()), name)
        self.all = [Passage(unit, inlets, outlets) for (unit, outlets), inlets in grouped.items()]
        self.open = [passage for passage in self.all if not plant.unit(passage.unit)[0].reacts]
        self.into = {name: passage for passage in self.open for name in passage.inlets}
        self.out_of = {name: passage for passage in self.open for name in passage.outlets}

    def after(self, name: str) -> Sequence[str]:
        return self.into[name].outlets if name in self.into else ()

    def before(self, name: str) -> Sequence[str]:
        return self.out_of[name].inlets if name in self.out_of else ()

    def heated_by(self, passage: Passage) -> list[Passage]:
        """The passages that can take heat from this one: the unit's others, and those of the unit that it sends to."""
        units = (passage.unit, self.plant.heat_receiver(passage.unit))
        return [other for other in self.all if other.unit in units and other != passage]

    def gain(self, passage: Passage) -> float:
        streams = self.plant.streams
        return sum(streams[s].enthalpy_flow for s in passage.outlets) - sum(
            streams[s].enthalpy_flow for s in passage.inlets
        )

    def while_unused(self, name: str) -> Sequence[str]:
        """The next streams, unless this one gives up heat or work there."""
        if name not in self.into:
            return ()
        passage = self.into[name]
        rounding = 1.0 * sum(self.plant.streams[s].mass_flow for s in passage.inlets)  # 1 J/kg
        used = self.gain(passage) + self.plant.unit(passage.unit)[2].heat_loss < -rounding
        return () if used else passage.outlets

    def heat_reaching(self, heat: float, start: Sequence[str], goals: Collection[str]) -> float:
        """Of the `heat` in `start`, what arrives at one of `goals`: its share by mass, less flashed steam."""
        streams, names = self.plant.streams, sorted(_reached(start, self.while_unused))

        def weights(outlets: Sequence[str]) -> list[float]:
            total = sum(streams[name].mass_flow for name in outlets)
            return [streams[name].mass_flow / total if total and name in outlets else 0.0 for name in names]

        onward = np.array([weights(self.while_unused(name)) for name in names])
        arrives = np.array([float(name in goals) for name in names])
        shares = np.linalg.lstsq(np.eye(len(names)) - onward, arrives, rcond=None)[0]
        on_the_way = {name for name, share in zip(names, shares, strict=True) if share > 1e-9}
        for passage in dict.fromkeys(self.into[name] for name in names if name in on_the_way and name in self.into):
            kept = [streams[name] for name in passage.outlets if name in on_the_way]
            for steam in (streams[name] for name in passage.outlets if name not in on_the_way):
                if kept and all(set(stream.mole_fractions) == {"H2O"} for stream in (steam, kept[0])):
                    heat -= steam.mass_flow * max(steam.h - kept[0].h, 0.0)
        return float(weights(start) @ shares) * max(heat, 0.0) if on_the_way else 0.0


def boundary_of(inlets: Inlets, plant: SolvedPlant, feed_port: str, product_port: str) -> Boundary:
    """Follow the flue gas to the last unit that takes heat from it, and the heated air back to the burners.

    Heat that goes round inside, as in an air heater or a hot-air recycle, is then neither a loss nor an input.
    """
    paths, ports, found = _Paths(plant), inlets.connections, Boundary()
    fired = [name for port in _FIRE_INLETS for name in ports.inlets[port]]
    made = [name for port in ("flue", "ash") for name in ports.outlets.get(port, ())]
    # Atomizing steam reaches the fire too, but the steam system behind it is no part of the fire side.
    to_fire = _reached(
        fired, lambda name: [s for s in paths.before(name) if set(plant.streams[s].mole_fractions) != {"H2O"}]
    )
    gas = _own_gas(paths, made, found.warnings)
    on_gas = [p for p in paths.open if gas.issuperset(p.outlets) and not gas.isdisjoint(p.inlets)]
    heated = [other for passage in on_gas for other in paths.heated_by(passage)]
    last = [name for p in on_gas if paths.heated_by(p) or not to_fire.isdisjoint(p.outlets) for name in p.outlets]
    returning = [name for passage in heated for name in passage.outlets if name in to_fire]
    within = (_reached(last, paths.before) & gas) | (_reached([*gas, *returning], paths.after) & to_fire)
    inside = [passage for passage in paths.open if not within.isdisjoint(passage.outlets)]

    taken = [*fired, *(name for passage in inside for name in passage.inlets)]
    given = [*made, *(name for passage in inside for name in passage.outlets)]
    found.entering = {name: plant.streams[name] for name in taken if name not in given}
    found.leaving = [plant.streams[name] for name in given if name not in taken]
    flue = _reached(ports.outlets["flue"], paths.after) & gas
    found.stack = [plant.streams[name] for name in given if name not in taken and name in flue]

    beside = list(dict.fromkeys(p for passage in inside for p in paths.heated_by(passage) if p not in inside))
    product = _reached(ports.outlets[product_port], paths.while_unused)
    for passage in beside:
        if (gain := _heat_taken(paths, passage, inside)) < 0:
            found.supplied -= gain
        elif kept := paths.heat_reaching(gain, passage.outlets, ports.inlets[feed_port]):
            found.preheat += kept
            found.exported += gain - kept
        elif product.isdisjoint(passage.inlets):
            found.exported += gain
        else:
            found.afterheat += gain
    units = list(dict.fromkeys(passage.unit for passage in inside))
    for name in units:
        outcome = plant.unit(name)[2]
        from_inside = sum(plant.unit(other)[2].heat for other in units if plant.heat_receiver(other) == name)
        heat = 0.0 if plant.heat_receiver(name) else outcome.heat + from_inside
        found.supplied += max(heat, 0.0) + outcome.power
        found.lost += outcome.heat_loss - min(heat, 0.0)
    return found


def _heat_taken(paths: _Paths, passage: Passage, inside: Sequence[Passage]) -> float:
    """What a passage outside the boundary gets from those inside."""
    plant, units = paths.plant, {other.unit for other in inside}
    if passage.unit in units:
        return paths.gain(passage)
    if passage != next(other for other in paths.all if other.unit == passage.unit):
        return 0.0  # Heat is sent to a unit, and so is counted once, on its first passage.
    return -sum(plant.unit(name)[2].heat for name in units if plant.heat_receiver(name) == passage.unit)


def _own_gas(paths: _Paths, made: Sequence[str], warnings: list[str]) -> set[str]:
    """The streams of flue gas and ash, up to where another unit's gas joins them."""
    others = [name for p in paths.all if p not in paths.open for name in p.outlets if name not in made]
    mine = _reached(made, paths.after)
    shared = mine & _reached(others, paths.after)
    if users := sorted({p.unit for p in paths.open if not shared.isdisjoint(p.outlets) and paths.heated_by(p)}):
        warnings.append(
            f"its flue gas is mixed with another unit's before {', '.join(users)}, so its efficiency and ledger "
            "leave out the heat recovered there"
        )
    return mine - shared
