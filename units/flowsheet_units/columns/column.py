"""The rigorous column: the passage between streams and the cascade's arrays."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from flowsheet import Chart, Connections, Flow, Inlets, Outcome, SolvedPlant, SolveError, Stream, show
from flowsheet_units.columns import kernels as at
from flowsheet_units.columns.cascade import BOTTOMS, DISTILLATE, Cascade, Outlet, Reflux, Return, Target
from flowsheet_units.columns.declaration import PRODUCTS, SHARES, ColumnDeclaration
from flowsheet_units.columns.flooding import CHARTED, flooding_area
from flowsheet_units.columns.goals import Goal, explain, flow_target, second_liquid, share_goal
from flowsheet_units.columns.mixture import Array, ColumnFault, Mixture
from flowsheet_units.columns.products import SideDuty, Solved, heat_steps, mean_T, quality
from flowsheet_units.columns.solving import Found, solve
from flowsheet_units.columns.utilities import supply_complaints
from flowsheet_units.complaints import pressure_rise_warnings
from flowsheet_units.margins import T_NOISE
from flowsheet_units.notices import notice

_USUAL_FLOODING = 0.8


class Column(ColumnDeclaration):
    """Distills, absorbs or strips on equilibrium stages, each with its own mass and energy balance.

    Stages count from the top, and include the condenser and the reboiler. Give one specification for each of a
    condenser, a reboiler and a vent: a ratio, flow, duty, temperature, fraction or recovery. Heat that other units send
    goes to the reboiler, and heat_to sends the condenser's. Two liquids on a tray flow down together.
    """

    type = "column"

    def _outlets(self, connections: Connections) -> list[Outlet]:
        vent = "vent" in connections.outlets
        liquid_top = vent or self.condenser == "total"
        sides = [self.side_draws[name] for name in connections.outlets.get("side", ())]
        return [
            Outlet(0, not liquid_top, liquid_top and not self.decanter),
            Outlet(self.stages - 1, False, False),
            *[Outlet(0, True, False)] * vent,
            *(Outlet(side.stage - 1, side.phase == "vapor", True) for side in sides),
        ]

    def _feeds(self, inlets: Inlets) -> Iterator[tuple[str, Stream, int]]:
        for name, stream in zip(inlets.connections.inlets["in"], inlets.several("in"), strict=True):
            yield name, stream, (self.feed_stage or (self.feed_stages or {})[name]) - 1

    def _pressures(self) -> Array:
        rise = (self.bottom_P or self.P + (self.pressure_drop or 0.0)) - self.P
        return self.P + rise * (np.arange(self.stages) / max(self.stages - 1, 1))

    def _cascade(self, inlets: Inlets, mixture: Mixture) -> Cascade:
        P, total, count = self._pressures(), mixture.feed.mole_flow, len(mixture.names)
        feeds, vapor, heat = np.zeros((self.stages, count)), np.zeros((self.stages, count)), np.zeros(self.stages)
        for _, stream, stage in self._feeds(inlets):
            if stream.mole_flow:
                entering = stream.at(P=float(P[stage]))
                feeds[stage] += mixture.array(stream.mole_flows) / total
                if entering.vapor_fraction:
                    vapor[stage] += mixture.array(entering.phases()[0].mole_flows) / total
                own = (1 - quality(entering)) * at.HEAT_SCALE * stream.mole_flow if self.volatilities else None
                heat[stage] += (stream.enthalpy_flow if own is None else own) / total
        for stage, duty in (
            *((side.stage, side.duty) for side in self.side_heaters.values()),
            *((around.to_stage, around.duty or 0.0) for around in self.pump_arounds.values()),
        ):
            heat[stage - 1] += duty / total
        if self.reboiler == "none" and not vapor[-1].any():
            raise ColumnFault(f"with no reboiler, the feed to stage {self.stages} must bring vapor, and it has none")
        if self.condenser == "none" and not (feeds[0].any() or self._pumps_to_top()):
            raise ColumnFault("with no condenser, the feed to stage 1 must bring liquid, and it has no flow")
        efficiency = np.full(self.stages, self.murphree_efficiency)
        condenser, reboiler = self.condenser != "none", self.reboiler != "none"
        efficiency[[0] * condenser + [-1] * reboiler] = 1.0
        datum = np.array(mixture.equilibrium.vapor_h(mixture.feed.T, 1.0, np.eye(count)))
        outlets, is_total = self._outlets(inlets.connections), self.condenser == "total"
        shares = (self.decanter.light, self.decanter.heavy) if self.decanter else None
        return Cascade(
            mixture, P, feeds, vapor, heat - feeds @ datum, datum, efficiency, outlets, condenser, is_total, reboiler,
            [Return(x.from_stage - 1, x.to_stage - 1, x.return_T) for x in self.pump_arounds.values()],
            Reflux(self.subcooling or 0.0, self.reflux_T, shares),
        )  # fmt: skip

    def _goals(self, inlets: Inlets, cascade: Cascade) -> Iterator[Goal]:
        mixture, one = cascade.mixture, cascade.pick(at.ONE)
        total = mixture.feed.mole_flow
        if self.reflux_ratio is not None:
            target = Target(cascade.pick(at.REFLUX), cascade.overhead(), self.reflux_ratio)
            yield Goal("reflux_ratio", target, "number", "reflux")
        if self.boilup_ratio is not None:
            target = Target(cascade.pick(at.BOILUP), cascade.flow(BOTTOMS), self.boilup_ratio)
            yield Goal("boilup_ratio", target, "number", "reflux")
        heat = inlets.heat if self._runs_on_heat_sent(inlets.connections) else self.reboiler_duty
        if heat is not None and heat <= 0:
            raise ColumnFault(f"its reboiler needs heat, and gets {show(heat, 'heat')}")
        for key, entry, duty in (
            ("condenser_duty", at.CONDENSER_DUTY, self.condenser_duty),
            ("reboiler_duty", at.REBOILER_DUTY, heat),
        ):
            if duty is not None:
                yield Goal(key, Target(cascade.pick(entry), one, duty / total, is_duty=True), "heat", "reflux", total)
        for key, entry in (("condenser_T", at.TOP_T), ("reboiler_T", at.BOTTOM_T)):
            if (T := getattr(self, key)) is not None:
                yield Goal(key, Target(cascade.pick(entry), one, T), "temperature", "temperature")
        for product, outlet in PRODUCTS.items():
            if (flow := getattr(self, f"{product}_flow")) is not None:
                if flow.value <= 0:
                    raise ColumnFault(f"{product}_flow must be above zero")
                yield Goal(f"{product}_flow", flow_target(cascade, outlet, flow), flow.kind, "flow", total)
        for key in SHARES:
            product, what = key.split("_", 1)
            for name, share in getattr(self, key).items():
                yield share_goal(cascade, f"{key}.{name}", PRODUCTS[product], what, mixture.present_index(name), share)

    def solve(self, inlets: Inlets) -> Outcome:
        mixture = Mixture(inlets["in"])
        try:
            if not mixture.feed.mole_flow:
                return self._idle(inlets, mixture, supply_complaints(inlets, 0.0) + self._unfed())
            with np.errstate(all="ignore"):
                return self._separate(inlets, mixture)
        except ColumnFault as fault:
            return self._idle(inlets, mixture, [str(fault)])

    def _unfed(self) -> list[str]:
        fixed = self.given("distillate_flow", "bottoms_flow", "condenser_duty", "reboiler_duty")
        fixed += [
            f"the flow of {name}" for name, draw in (self.side_draws | self.pump_arounds).items() if draw.flow.value
        ]
        fixed += [f"the duty of {name}" for name, side in self.side_heaters.items() if side.duty]
        return [f"it has no feed, so it cannot meet {' and '.join(fixed)}"] if fixed else []

    def _check_feed(self, mixture: Mixture, sides: Sequence[Flow]) -> None:
        feed = mixture.feed
        if self.condenser == "total":
            mixture.check_condensable("use condenser: partial, with a vent if the distillate is to be liquid")
        if not (mixture.present & ~mixture.never_boils & ~mixture.never_condenses).any():
            raise ColumnFault("nothing in its feed can both boil and condense on this package")
        fixed = [flow for flow in (*sides, self.distillate_flow, self.bottoms_flow) if flow]
        for basis, fed in (("mole", feed.mole_flow), ("mass", feed.mass_flow)):
            if (taken := sum(flow.value for flow in fixed if flow.basis == basis)) >= fed:
                amounts = (show(flow, f"{basis}_flow") for flow in (taken, fed))
                raise ColumnFault("the flows given for its products take {}, and only {} enters".format(*amounts))
        if self.decanter:
            feed.liquids()  # It raises an error if the package cannot tell whether there are two.

    def _separate(self, inlets: Inlets, mixture: Mixture) -> Outcome:
        feed, sides = mixture.feed, [self.side_draws[name].flow for name in inlets.connections.outlets.get("side", ())]
        self._check_feed(mixture, sides)
        if self.volatilities:
            mixture.take_volatilities(self.volatilities)
        cascade = self._cascade(inlets, mixture)
        goals, sides = list(self._goals(inlets, cascade)), sides + [x.flow for x in self.pump_arounds.values()]
        draws = [flow_target(cascade, k, flow) for k, flow in enumerate(sides, cascade.places - len(sides))]
        moles = [x.value / (feed.molar_mass if f.basis == "mass" else 1) for x, f in zip(draws, sides, strict=True)]
        found = solve(cascade, [goal.target for goal in goals], draws, moles, inlets.memory)
        cascade = replace(cascade, two_liquids=True) if found.two_liquids else cascade
        if not found.is_column:
            return replace(self._idle(inlets, mixture, [explain(cascade, goals, found)]), memory=found)
        outcome = self._outcome(inlets, Solved(cascade, found.profile), found)
        if not found.meets_targets:
            is_old = inlets.memory and inlets.memory.misses is found.misses
            return replace(
                outcome, complaints=[explain(cascade, goals, found)], memory=inlets.memory if is_old else found
            )
        return outcome

    def _ported(self, inlets: Inlets, streams: list[Stream]) -> dict[str, Stream | list[Stream]]:
        single = [*PRODUCTS, *["vent"] * ("vent" in inlets.connections.outlets)]
        return {**dict(zip(single, streams, strict=False)), "side": streams[len(single) :]}

    def _outcome(self, inlets: Inlets, solved: Solved, found: Found) -> Outcome:
        cascade, T, P, results = solved.cascade, solved.T, solved.cascade.P.tolist(), solved.results()
        sides = {name: SideDuty(x.duty, T[x.stage - 1], T[x.stage - 1]) for name, x in self.side_heaters.items()}
        complaints = supply_complaints(inlets, solved.heat)
        for k, (name, around) in enumerate(self.pump_arounds.items()):
            sides[name], back = solved.pumped(k, around.duty)
            if around.return_T and back.vapor_fraction > 1e-6:
                complaints.append(f"{name} would boil at its return_T; give its duty instead")
        if self.pump_arounds:
            results["return_T"] = {name: sides[name].end_T for name in self.pump_arounds}
        results["side_duties"] = {name: side.duty for name, side in sides.items()} or None
        if solved.heat < 0:
            complaints.append(f"its reboiler would have to remove {show(-solved.heat, 'heat')}; the feed is too hot")
        if solved.cooling < 0:
            complaints.append(f"its condenser would have to add {show(-solved.cooling, 'heat')}; the feed is too cold")
        if self.reflux_T and self.reflux_T > T[0] + T_NOISE:
            complaints.append(f"reflux_T is above the bubble point of its distillate, {show(T[0], 'temperature')}")
        if self.decanter and not solved.is_decanted:
            complaints.append("its condensate is one liquid, so its decanter has nothing to part")
        heats = [SideDuty(solved.heat, T[-1], T[-1]), *(x for x in sides.values() if x.duty > 0)]
        coolings = [SideDuty(-solved.cooling, T[0], T[0]), *(x for x in sides.values() if x.duty < 0)]
        warnings = [
            note
            for name, feed, j in self._feeds(inlets)
            for note in pressure_rise_warnings(name, P[j], [feed], max(solved.heat, solved.cooling))
        ]
        return Outcome(
            self._ported(inlets, solved.streams),
            dict.fromkeys(self.results) | results,
            heat=sum(x.duty for x in heats),
            heat_T=mean_T(heats),
            cooling=-sum(x.duty for x in coolings),
            cooling_T=mean_T(coolings) if cascade.reflux == Reflux() else results["reflux_T"],
            complaints=complaints,
            warnings=warnings,
            memory=found,
        )

    def _idle(self, inlets: Inlets, mixture: Mixture, complaints: list[str]) -> Outcome:
        """With no feed, or as a best effort: the vapor in the feed goes up and the rest goes down.

        With a reboiler and no condenser, what the specification suggests is boiled, so that a loop of reflux fills up.
        """
        P, feed, outlets = self._pressures().tolist(), mixture.feed, self._outlets(inlets.connections)
        flows = np.zeros((len(outlets), len(mixture.names)))
        top, T = 2 if "vent" in inlets.connections.outlets else DISTILLATE, feed.T
        flows[[top, BOTTOMS]] = [mixture.array(phase.mole_flows) for phase in feed.phases()]
        streams = [mixture.stream(f, o.vapor, P[o.stage]) for f, o in zip(flows, outlets, strict=True)]
        if feed.mole_flow and self.condenser == "none" != self.reboiler:
            with contextlib.suppress(SolveError):
                streams[:2] = feed.at(P=P[0], vapor_fraction=self._boiled_share(feed)).phases()
        results = {"reflux_ratio": self.reflux_ratio or 0.0, "boilup_ratio": self.boilup_ratio or 0.0}
        results |= {"condenser_duty": 0.0, "reboiler_duty": 0.0, "condenser_T": T, "reboiler_T": T}
        return Outcome(
            self._ported(inlets, streams), dict.fromkeys(self.results) | results, cooling_T=T, complaints=complaints
        )

    def _boiled_share(self, feed: Stream) -> float:
        share = self.boilup_ratio / (1 + self.boilup_ratio) if self.boilup_ratio else 0.5
        if flow := self.distillate_flow or self.bottoms_flow:
            share = flow.value / (feed.mass_flow if flow.basis == "mass" else feed.mole_flow)
        return min(max(1 - share if self.bottoms_flow else share, 0.01), 0.99)

    def heat_curve(self, inlets: Inlets, outcome: Outcome, form: str) -> list[tuple[float, float]] | None:
        """Side heaters, pump-arounds and subcooling pass their heat at temperatures of their own."""
        results: Any = outcome.results
        if not (results["side_duties"] or (results["reflux_T"] or math.inf) < (results["condenser_T"] or 0.0)):
            return None
        T, duties = results["stage_T"], results["side_duties"]
        sides = [SideDuty(duties[name], T[x.stage - 1], T[x.stage - 1]) for name, x in self.side_heaters.items()]
        sides += [
            SideDuty(duties[n], T[x.from_stage - 1], results["return_T"][n]) for n, x in self.pump_arounds.items()
        ]
        sides.append(SideDuty(results["reboiler_duty"] or 0.0, T[-1], T[-1]))
        cooling, distillate = results["condenser_duty"] or 0.0, outcome.outlets["distillate"]
        if results["reflux_T"] and isinstance(distillate, Stream):
            sensible = (distillate.enthalpy_flow - distillate.at(vapor_fraction=0).enthalpy_flow) * (
                1 + results["reflux_ratio"]
            )
            sides, cooling = [*sides, SideDuty(sensible, T[0], results["reflux_T"])], cooling - sensible
        sides.append(SideDuty(cooling, T[0], T[0]))
        return heat_steps([side for side in sides if (side.duty > 0 if form == "heat" else side.duty < 0)])

    def diagnose(self, inlets: Inlets, outcome: Outcome, plant: SolvedPlant) -> Outcome:
        results: Any = outcome.results
        if results["stage_x"] is None:
            return outcome
        mixture = Mixture(inlets["in"])
        x, y = (np.array([results[key][name] for name in mixture.names]).T for key in ("stage_x", "stage_y"))
        two = [j for j, share in enumerate(results["stage_heavy_liquid"] or ()) if share]
        is_tested = self.volatilities or (mixture.may_separate and not outcome.memory.two_liquids)
        states = results["stage_T"], results["stage_P"], x
        if not is_tested and (split := second_liquid(mixture.equilibrium, *states, two)):
            return replace(outcome, complaints=[split])
        if two and not self.decanter:
            is_refluxed = self.condenser != "none" and two[0] == 0
            message = f"{len(two)} of its stages, from {two[0] + 1} to {two[-1] + 1}, hold two liquids, "
            message += "which are taken to flow down together" + ", and both to be reflux" * is_refluxed
            message += "; if one is drawn off, give a total condenser a decanter, or part it from the feed in a flash"
            note = notice("two_liquids", message, slight=not is_refluxed)
            outcome = replace(outcome, warnings=[*outcome.warnings, note])
        return self._with_trays(outcome, mixture, x, y) if self.tray_spacing else outcome

    def _with_trays(self, outcome: Outcome, mixture: Mixture, x: Array, y: Array) -> Outcome:
        results: Any = outcome.results
        areas = []
        for j in range(self.condenser != "none", self.stages - (self.reboiler != "none")):
            T, P = results["stage_T"][j], results["stage_P"][j]
            # A little off saturation, so that each is one phase whatever the tray's efficiency.
            liquid = mixture.stream(x[j] * results["stage_liquid_flow"][j], False, P, T=T - 0.01)
            vapor = mixture.stream(y[j] * results["stage_vapor_flow"][j], True, P, T=T + 0.01)
            liquid = liquid.phases()[1] if liquid.vapor_fraction < 0.01 else liquid.at(vapor_fraction=0)
            vapor = vapor.phases()[0] if vapor.vapor_fraction > 0.99 else vapor.at(vapor_fraction=1)
            areas.append((*flooding_area(liquid, vapor, self.tray_spacing or 0.0), j + 1))
        area, flow_parameter, stage = max(areas)
        diameter = self.diameter or math.sqrt(4 * area / (math.pi * (self.flooding or _USUAL_FLOODING)))
        flooding, warnings = 4 * area / (math.pi * diameter**2), list(outcome.warnings)
        if self.diameter and flooding > 1:
            message = f"its vapor is at {show(flooding, 'fraction')} of the speed that floods stage {stage}"
            warnings.append(notice("flooding", f"{message}, so it cannot run so; lower the reflux or the feed"))
        elif self.diameter and flooding > _USUAL_FLOODING + 0.05:
            message = f"its vapor is at {show(flooding, 'fraction')} of the speed that floods stage {stage}"
            warnings.append(notice("flooding", f"{message}, and columns are designed for 80 %", slight=True))
        if flow_parameter > CHARTED[1]:
            message = (
                f"the flow parameter of stage {stage} is {flow_parameter:.2g}, and the chart of flooding ends at 1"
            )
            warnings.append(notice("flooding", message))
        return replace(outcome, results={**results, "diameter": diameter, "flooding": flooding}, warnings=warnings)

    def exhibits(self, inlets: Inlets, outcome: Outcome) -> Iterator[Chart]:
        results: Any = outcome.results
        if results["stage_x"] is None:
            return
        flows = {phase: results[f"stage_{phase}_flow"] for phase in ("liquid", "vapor")}
        present = {name: shares for name, shares in results["stage_x"].items() if max(shares) > 1e-3}
        for title, y, profiles in (
            ("Stage temperatures", ("T", "temperature"), {"T": results["stage_T"]}),
            ("Stage flows", ("flow", "mole_flow"), flows),
            ("Stage liquids", ("mole fraction", "fraction"), present),
        ):
            lines = {name: list(enumerate(values, 1)) for name, values in profiles.items()}
            yield Chart(title, ("stage, from the top", "number"), y, lines)
