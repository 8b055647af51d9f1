"""Units that run far from their reference point, with no law for what then changes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from flowsheet.accounts.data_sheets import half_resized
from flowsheet.accounts.returns import differ
from flowsheet.errors import listing
from flowsheet.model.contract.declaration import value_of
from flowsheet.model.contract.part_load import PART_LOAD, laws_of, laws_type
from flowsheet.model.contract.unit import Unit, ports_of
from flowsheet.model.plant.plant import Plant
from flowsheet.notices.kinds import notice
from flowsheet.notices.notice import MATERIAL, Notice
from flowsheet.quantities.kinds import show
from flowsheet.solver.network import Solved
from flowsheet.solver.solution import Solution

# A smaller change in a unit's flow, as a share, gets no notice. A unit with no laws is taken to go by the glossary.
_LOAD_CHANGE, _MOVE_WITH_FLOW = 0.15, ("UA", "U", "effectiveness", "efficiency", "flue_T")
# At one load, the air of a fire moves its flue temperature less.
_FIRING_CHANGE = 0.3
# Only for judging whether that is slight: the flue gas's rise above ambient might go with this power of the load.
_FLUE_EXPONENT = 0.5
_LOSSES, _SAME_T = ("heat_loss", "shell_loss"), 0.01
# Where no saving is at stake yet, one of this share of the plant's energy is supposed.
_WHOLE_SAVING = 0.1
# The efficiency of a machine below this share of the largest fire or machine does not matter.
_SMALL_MACHINE = 1e-3


def solved_for(solution: Solution) -> set[tuple[str, tuple[str, ...]]]:
    plant = solution.plant
    inputs = [
        *(spec.vary for spec in plant.specs),
        *(link.input for link in plant.links),
        *(d.flow for d in plant.demands),
    ]
    return {(found.owner, found.path) for found in inputs}


def _by_load(unit: Unit) -> list[str]:
    """The values that it is given, that in truth move with its load, and that no law moves."""
    if (laws := laws_of(unit)) and not laws.lacks_reference():
        return []
    kept = laws.constant if laws else ()
    keys = kind.moves if (kind := laws_type(type(unit))) else _MOVE_WITH_FLOW
    return [key for key in keys if key not in kept and isinstance(x := value_of(unit, key), float) and x]


def has_values_by_load(plant: Plant) -> bool:
    return any(_by_load(placed.unit) or "capacity" in placed.unit.model_fields_set for placed in plant.units.values())


def off_design(written: Solution, solution: Solution, at_stake: float = 0.0) -> Iterator[Notice]:
    """Units that run far from their flow as written, with a value that in truth moves with the flow.

    `at_stake` is the watts that a scenario is about. A flue loss that may move by little against that is slight.
    """
    followed = None
    yield from half_resized(written, solution)
    for name, (unit, inlets, _, _) in solution.solved.items():
        old = written.solved.get(name)
        if old is None or type(old.unit) is not type(unit) or old.inlets is inlets:
            continue
        keys = [key for key in _by_load(unit) if not differ(getattr(unit, key), _value_in(old, key))]
        yield from _at_other_temperature(written, solution, name, keys, at_stake)
        # A pressure drop is told of only beside what matters more.
        if all(key.endswith("pressure_drop") for key in keys):
            continue
        if (share := _farthest_flow(old, solution.solved[name])) is None:
            continue
        if keys == ["efficiency"] and abs(solution.solved[name].outcome.power) < _SMALL_MACHINE * _energy(solution):
            continue
        followed = solved_for(solution) if followed is None else followed
        if keys := [key for key in keys if (name, (key,)) not in followed]:
            port, ratio = share
            stream, laws = inlets.connections.inlets[port][0], laws_of(unit)
            flow = f"its {port if port != 'in' else 'inlet'} flow"
            state = f"{flow} is {show(ratio, 'fraction')} of that" if ratio < math.inf else f"{flow} is zero only"
            cure = (
                f"give its reference point, as {PART_LOAD}.{laws.lacks_reference()}"
                if laws
                else f"write {PART_LOAD}: typical, or give its value at this flow"
                if laws_type(type(unit))
                else f"give its value at this flow, or write {keys[0]}: {{from: {stream}.flow, table: {{FLOW: VALUE, "
                "FLOW: VALUE}}"
            )
            message = f"{state} as written, and its {listing(keys)} is taken to stay the same; {cure}"
            slight = keys == ["flue_T"] and _flue_doubt(solution, name, min(ratio, 4.0)) < MATERIAL * at_stake
            yield solution.plant.notice(name, notice("off_design", message, slight=slight))


def _at_other_temperature(
    written: Solution, solution: Solution, name: str, keys: Sequence[str], at_stake: float
) -> Iterator[Notice]:
    """A flue gas follows the temperature of what it heats, and a casing's loss that of what it holds."""
    old, new = written.solved[name], solution.solved[name]
    if not ("flue_T" in keys or at_stake):
        return
    if all(abs(old.outlets.get(x, stream).T - stream.T) < _SAME_T for x, stream in new.outlets.items()):
        return
    losses = [key for key in _LOSSES if isinstance(x := value_of(new.unit, key), float) and x == _value_in(old, key)]
    if not ("flue_T" in keys or (losses and at_stake)):
        return
    gases = solution.fire(name)[1]
    heated = [x for x, stream in new.outlets.items() if x not in gases and stream.mole_flow and x in old.outlets]
    if not heated or not old.outlets[stream := max(heated, key=lambda x: new.outlets[x].mass_flow)].mole_flow:
        return
    was, now, ambient_T = old.outlets[stream].T, new.outlets[stream].T, new.inlets.ambient.T
    state = f"{stream} goes from {show(was, 'temperature')} to {show(now, 'temperature')}, and its"
    least, doubts = MATERIAL * (at_stake or _WHOLE_SAVING * _energy(solution)), {}
    if "flue_T" in keys:
        doubts["flue_T"] = sum(new.outlets[x].mass_flow * new.outlets[x].cp for x in gases if x in new.outlets) * (
            now - was
        )
    for key in losses if at_stake and abs(was - ambient_T) > 1 else ():
        doubts[key] = getattr(new.unit, key) * (now - was) / (was - ambient_T)
    for key, watts in doubts.items():
        if abs(watts) > least and (name, (key,)) not in solved_for(solution):
            law = f"write {PART_LOAD}: typical, or " * (key == "flue_T")
            message = (
                f"{state} {key} is taken to stay the same, which may be worth {show(abs(watts), 'heat')}; "
                f"{law}give its value at this temperature"
            )
            yield solution.plant.notice(name, notice("off_design", message))


def _flue_doubt(solution: Solution, name: str, ratio: float) -> float:
    """The watts by which a fire's flue loss might move at `ratio` times its load."""
    gases = [stream for outlet in solution.fire(name)[1] if (stream := solution.streams[outlet]).mole_flow]
    ambient_T = solution.solved[name].inlets.ambient.T
    loss = sum(gas.mass_flow * gas.cp * abs(gas.T - ambient_T) for gas in gases) if gases else math.inf
    return float(loss * abs(ratio**_FLUE_EXPONENT - 1))


def _energy(solution: Solution) -> float:
    """The watts of fuel or power of the plant's largest user."""
    outcomes = [solved.outcome for solved in solution.solved.values()]
    fired = [x for outcome in outcomes if isinstance(x := outcome.results.get("heat_input_lhv"), float)]
    return max([*fired, *(abs(outcome.power) for outcome in outcomes)])


def _value_in(solved: Solved, key: str) -> float:
    """As given, or else as worked out."""
    found = getattr(solved.unit, key) or solved.outcome.results.get(key)
    return found if isinstance(found, float) else math.inf


def _farthest_flow(old: Solved, new: Solved) -> tuple[str, float] | None:
    """The required port whose flow has moved most, and its ratio, if that is far."""
    ratios, is_fired = [], "heat_input_lhv" in new.unit.results
    for port in (port.name for port in ports_of(new.unit.inlets) if not port.optional):
        if is_fired and port == "fuel":
            continue  # Its mass says little of the firing, and the air follows that.
        was, now = (sum(stream.mass_flow for stream in case.inlets.several(port)) for case in (old, new))
        limit = _FIRING_CHANGE if is_fired and port == "air" else _LOAD_CHANGE
        ratio = now / was if was else math.inf
        ratios += [(port, ratio)] if now and abs(ratio - 1) > limit else []
    return max(ratios, key=lambda item: abs(item[1] - 1), default=None)
