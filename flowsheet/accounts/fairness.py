"""Ways in which a scenario and its baseline fail to be compared like for like."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flowsheet.accounts.consumption import Consumption
from flowsheet.accounts.figures import OF_CAPITAL, OF_SAVING, OF_TAX
from flowsheet.accounts.off_design import solved_for
from flowsheet.accounts.returns import differ
from flowsheet.accounts.roles import downstream, is_condensate
from flowsheet.model.contract.declaration import Path, field_at, parameter_at, value_of
from flowsheet.model.contract.part_load import laws_of
from flowsheet.model.contract.unit import Unit
from flowsheet.model.plant.addresses import worked_out_parts
from flowsheet.model.plant.plant import Plant
from flowsheet.model.scenarios.scenarios import held, stand_in
from flowsheet.notices.kinds import notice
from flowsheet.notices.notice import MATERIAL, Notice, amended
from flowsheet.quantities.kinds import show
from flowsheet.solver.solution import Solution

# Smaller changes in production, as a share of a flow and in kelvin, are not worth a warning.
_FLOW_CHANGE, _T_CHANGE = 1e-3, 1.0
# Nor are smaller ones in the size of new equipment, as a share.
_SIZE_CHANGE = 0.1
# Existing equipment that is worked out to within this share is as good as held.
_SAME_SIZE = 0.005


def redesigned(baseline: Solution, solution: Solution, advice: str = "") -> Iterator[Notice]:
    """Existing equipment that a scenario sized or audited afresh, which makes a retrofit look like a new plant."""
    refitted = {spec.vary.address for spec in solution.plant.specs} & {
        spec.vary.address for spec in baseline.plant.specs
    }
    for name, (unit, _, outcome, _) in solution.solved.items():
        old = baseline.solved.get(name)
        if old is None or type(old.unit) is not type(unit):
            continue
        for key in unit.equipment:
            alike = next((group for group in unit.one_of if key in group), ())
            if key in unit.turns_down and getattr(unit, key, None) == old.outcome.results.get(key) is not None:
                yield from _uncontrolled(baseline, solution, name, key, alike)
            if old.outcome.results.get(key) == outcome.results.get(key):
                continue
            given = any(getattr(unit, other, None) is not None for other in {key, *alike} & {*unit.equipment})
            # Laws of part load work from the value at their reference point, once they have it.
            given = given or getattr(laws_of(unit), key, None) is not None
            # Another UA on the same area is another U, and is meant so.
            given = given or (key == "U" and getattr(unit, "UA", None) not in (None, old.outcome.results.get("UA")))
            whole = [(key,)] if not given or f"{name}.{key}" in refitted else []
            for path in [*whole, *worked_out_parts(unit, key)]:
                was, now = (parameter_at(dict(case.results), (key, *path[1:2])) for case in (old.outcome, outcome))
                address = ".".join(path)
                afresh = f"its {address} is worked out afresh"
                if isinstance(was, int | float) and isinstance(now, int | float) and differ(was, now):
                    if key in unit.turns_down and now < was:
                        continue
                    change = " to ".join(show(value, unit.results[key][1]) for value in (was, now))
                    message = f"{afresh} and goes from {change}; {_cure(baseline.plant, name, path, advice)}"
                    slight = abs(now - was) < _SAME_SIZE * abs(was)
                    yield solution.plant.notice(name, notice("resized_equipment", message, slight=slight))
                elif was is None and now is not None and path in worked_out_parts(old.unit, key):
                    message = f"{afresh}, and the baseline has none to hold; describe that part in full there"
                    yield solution.plant.notice(name, notice("resized_equipment", message))


def _cure(baseline: Plant, name: str, path: Path, advice: str) -> str:
    address, accept = ".".join((name, *path)), "if its capital pays for that, write accept: {resized_equipment: REASON}"
    if field_at(type(baseline.units[name].unit), path) is None:
        if path[0] in baseline.units[name].unit.turns_down:
            return "so it needs a larger unit. If it has that reserve, write accept: {resized_equipment: REASON}"
        return f"this type cannot hold it, so rate the unit with one that takes its {path[-1]}; or, {accept}"
    if address in held(baseline) and not advice:
        return f"a target that the scenario sets frees it from hold; {accept}"
    return f"to keep it, {advice or f'add hold: [{address}]'}"


def _uncontrolled(
    baseline: Solution, solution: Solution, name: str, key: str, alike: Sequence[str]
) -> Iterator[Notice]:
    """A unit that met a target by turning down runs flat out once its size is held."""
    old, new = baseline.solved[name], solution.solved[name]
    for target in (target for target in alike if target != key and getattr(old.unit, target) is not None):
        was, now = (case.outcome.results.get(target) for case in (old, new))
        if isinstance(was, float) and isinstance(now, float) and abs(now - was) > 3e-3 * abs(was):
            change = " to ".join(show(value, new.unit.results[target][1]) for value in (was, now))
            message = f"with its {key} held it has no control, and {target} goes from {change}; to keep that, "
            yield solution.plant.notice(name, notice("lost_control", f"{message}do not hold it"))


def _is_same_size(old: Unit, new: Unit, key: str) -> bool:
    was, now = (getattr(unit, key, None) or getattr(laws_of(unit), key, None) for unit in (old, new))
    return now is not None and was in (None, now)


def resized_for_nothing(existing: Plant, priced: Solution, solution: Solution) -> Iterator[Notice]:
    """New equipment of another size than in the `priced` solution, whose fixed capital it keeps."""
    for name in (name for name in solution.solved if name in priced.solved and name not in existing.units):
        unit = solution.solved[name].unit
        laws = laws_of(unit)
        # What a law moves with the load is the same equipment.
        for key in (key for key in unit.equipment if not (laws and _is_same_size(priced.solved[name].unit, unit, key))):
            was, now = (case.solved[name].outcome.results.get(key) for case in (priced, solution))
            if isinstance(was, int | float) and isinstance(now, int | float) and abs(now - was) > _SIZE_CHANGE * was:
                old, new = (show(value, unit.results[key][1]) for value in (was, now))
                message = (
                    f"its {key} is {new}, at the capital of {old}; "
                    f"to let that follow, write capital: {{from: {name}.{key}, times: ...}}"
                )
                yield amended(solution.plant.notice(name, notice("fixed_capital", message)), figures=OF_CAPITAL)


def other_terms(baseline: Solution, solution: Solution, parts: Sequence[str] = ()) -> Iterator[Notice]:
    """An appraisal on terms of the scenario's own, or of one of the `parts` that it combines."""
    old, new = baseline.plant.economics, solution.plant.economics
    if not (old and new):
        return
    for key, quantity in (("life", "years"), ("discount_rate", "fraction"), ("hours", "hours")):
        if (own := getattr(new, key)) != (usual := getattr(old, key)) and None not in (own, usual):
            terms = f"{show(own, quantity)} and not {show(usual, quantity)}"
            address = f"economics.{key}"
            if found := mixed_terms(baseline.plant, parts, key):
                yield found
            else:
                yield amended(notice("own_terms", f"it is appraised on its own {key}, {terms}"), address=address)


def mixed_terms(plant: Plant, parts: Sequence[str], key: str) -> Notice | None:
    """Where some of these scenarios have a `life` or `discount_rate` of their own, a combination takes that for all."""
    values = {part: getattr(stand_in(plant, part).plant.economics, key, None) for part in parts if len(parts) > 1}
    if len(set(values.values())) < 2:
        return None
    own = next(part for part, value in values.items() if value != getattr(plant.economics, key))
    message = (
        f"a combination with {own} is appraised on the {key} of that part alone; give all the same, "
        "and type the renewal of a short-lived part under its cash_flows"
    )
    return amended(Notice("decision", "own_terms", message), address=f"economics.{key}", figures=OF_TAX)


def other_production(baseline: Solution, before: Consumption, solution: Solution) -> Iterator[Notice]:
    """A plant that makes less, or makes it colder, burns less for that reason alone."""
    changes, (made, fed) = [], _production(baseline, before)
    for name in (name for name in (*made, *fed) if name in solution.streams):
        was, now = (
            baseline.streams[name],
            solution.streams[_followed(baseline, solution, name) if name in made else name],
        )
        if abs(now.mass_flow - was.mass_flow) > _FLOW_CHANGE * was.mass_flow:
            changes.append((name, was.mass_flow, now.mass_flow, "mass_flow"))
        elif name in made and was.mole_flow and abs(now.T - was.T) > _T_CHANGE:
            if _is_only_pushed(baseline, name) and abs(now.P - was.P) < _FLOW_CHANGE * was.P:
                continue  # A fan that takes less power warms it less.
            changes.append((name, was.T, now.T, "temperature"))
    for name, old in baseline.solved.items():
        given = [value_of(case.solved[name].unit, "duty") for case in (baseline, solution) if name in case.solved]
        if len(given) == 2 and None not in given and not old.inlets.heat and not baseline.heat_receiver(name):
            was_duty, now_duty = (abs(case.solved[name].outcome.heat) for case in (baseline, solution))
            if abs(now_duty - was_duty) > _FLOW_CHANGE * was_duty and (name, ("duty",)) not in solved_for(solution):
                changes.append((f"the duty of {name}", was_duty, now_duty, "heat"))
    for what, old_value, new_value, quantity in changes[:3]:
        message = (
            f"production differs from the baseline's: {what} goes from {show(old_value, quantity)} to "
            f"{show(new_value, quantity)}, so the saving is not that of the retrofit alone"
        )
        yield amended(
            notice("production_differs", message), address=what.removeprefix("the duty of "), figures=OF_SAVING
        )
    for name in (name for name in made if name not in solution.streams):
        message = f"production cannot be checked against the baseline's, since there is no longer a stream {name}"
        yield amended(notice("production_differs", message), address=name, figures=OF_SAVING)


def _is_only_pushed(baseline: Solution, name: str) -> bool:
    solved = baseline.solved.get(baseline.plant.wiring.producers.get(name, ""))
    if solved is None or solved.outcome.power <= 0 or len(solved.outlets) > 1:
        return False
    return all(
        baseline.streams[name].P > x.P for port in solved.inlets.connections.inlets for x in solved.inlets.several(port)
    )


def other_heat(before: Consumption, after: Consumption) -> Iterator[Notice]:
    """A retrofit may supply a part of the heat by a unit that is not listed, and all costs then fall on the rest."""
    was, now = before.heat_delivered, after.heat_delivered
    if was and now is not None and abs(now - was) > MATERIAL / 3 * was:
        message = (
            f"the heat under economics.heat_delivered goes from {show(was, 'heat')} to {show(now, 'heat')}, and bears "
            "all the cost of heat; if another unit now gives a part, set that list in the scenario"
        )
        found = notice("other_heat_delivered", message)
        yield amended(found, address="economics.heat_delivered", figures=("cost_of_heat",))


def _production(baseline: Solution, before: Consumption) -> tuple[list[str], list[str]]:
    """The streams made and fed.

    Without `economics.product`, they are products that are sold or that bought energy goes into, and fixed feeds.
    """
    plant = baseline.plant
    if plant.economics and plant.economics.product:
        return [plant.economics.product], []
    fires = {unit: fire for unit in baseline.solved if (fire := baseline.fire(unit))[0]}
    flue, heated = {name for _, outlets in fires.values() for name in outlets}, list[str]()
    # A fan warms flue gas for no purpose.
    blown = {s for s in downstream(baseline, flue) if baseline.solved[plant.wiring.producers[s]].outcome.power > 0}
    for unit, solved in baseline.solved.items():
        senders = [plant.units[name].hookup.inlets.values() for name in plant.wiring.senders.get(("heat", unit), ())]
        by_fire = flue.intersection(
            plant.wiring.walk_upstream([s for ports in senders for names in ports for s in names], lambda _: False)
        )
        if unit in fires or by_fire or baseline.utility_heat(unit) > 0 or baseline.electricity(unit) > 0:
            # Of a boiler's outlets, the steam and not the blowdown.
            heated += sorted(
                solved.outlets.keys() - flue - blown, key=lambda name: (baseline.streams[name].mass_flow, name)
            )[-1:]
    prices = plant.economics.prices if plant.economics else {}
    sold = [name for name in before.priced if prices[name].value > 0 and not is_condensate(baseline, name)]
    made = [name for name in plant.wiring.products if name in sold or name in heated]
    burnt = {*plant.wiring.walk_upstream([name for inlets, _ in fires.values() for name in inlets], lambda _: False)}
    free = {owner for owner, _ in solved_for(baseline)}
    behind = {*plant.wiring.walk_upstream(made, lambda _: False)}
    return made, [name for name in plant.wiring.feeds if name not in burnt | free | behind]


def _followed(baseline: Solution, solution: Solution, name: str) -> str:
    """A product, past the units that a scenario puts behind it."""
    while name in baseline.plant.wiring.products or name not in baseline.streams:
        if len(onward := solution.leads_to(name)[1]) != 1 or onward[0] in baseline.streams:
            break
        name = onward[0]
    return name
