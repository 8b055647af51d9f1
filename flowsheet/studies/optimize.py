"""The best values of some inputs, under limits on any result."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowsheet.errors import InputError, SolveError, listing
from flowsheet.model.document import from_python, section, with_value
from flowsheet.model.economics import Cost
from flowsheet.model.exhibits import Chart, Heading, Table
from flowsheet.model.plant import Plant
from flowsheet.quantities.kinds import kind_of, show
from flowsheet.quantities.parsing import read_quantity, split_number
from flowsheet.studies import notation
from flowsheet.studies.figures import FIGURES
from flowsheet.studies.findings import Findings, listing_of, surveyed
from flowsheet.studies.runner.cases import BASELINE, Case, Task, overruled_holds
from flowsheet.studies.runner.runner import Runner, Where
from flowsheet.studies.setup import Setup
from flowsheet.studies.sweep import held_note, listed_values
from flowsheet.studies.variables import Variable, for_file, spelled

_KEYS = ("vary", "scenario", "maximize", "minimize", "limits", "results", "seed", "max_cases")
# A limit counts as met, and as binding, within these shares of its size.
_MET, _BINDING = 1e-6, 2e-3
# Merits of a case that breaks a limit, and of one that fails. That of any other lies between -1 and 1.
_BROKEN, _FAILED = 2.0, 4.0
_STALL = 8


@dataclass(frozen=True)
class _Choice:
    """One of listed `values`, by its index; or else any number from `low` to `high`."""

    variable: Variable
    low: float
    high: float
    unit: str = ""
    values: Sequence[Any] = ()

    def at(self, x: float) -> Any:
        if self.values:
            return self.values[round(x)]
        # Seven digits of the range are more than any plant can be built to.
        digits = 6 - math.floor(math.log10(self.high - self.low))
        return spelled(min(max(round(x, digits), self.low), self.high), self.unit)

    @property
    def ends(self) -> tuple[Any, ...]:
        """The least and the greatest value, if there are such."""
        values = self.variable.ascending(self.values or (self.at(self.low), self.at(self.high)))
        return (values[0], values[-1]) if values and len(values) > 1 else ()


class _Limit(NamedTuple):
    text: str
    result: str
    sign: int
    bound: float
    size: float

    def excess(self, values: Mapping[str, float]) -> float:
        """Relative to its size; negative while there is room."""
        return self.sign * (values[self.result] - self.bound) / self.size if self.result in values else 1.0


class Optimization:
    def __init__(self, plant: Plant, given: Mapping[str, Any], folder: Path) -> None:
        setup = Setup(plant, "optimize", _KEYS, given, folder, ("maximize", "minimize"))
        self.versions = versions = setup.versions("scenario")
        self.results, self.choices, self.limits = setup.results(versions), list[_Choice](), list[_Limit]()
        self.seed, self.most = setup.whole("seed", 1, 0, 2**32 - 1), setup.whole("max_cases", 2000, 10, 500_000)
        for address, raw in setup.mapping("vary").items():
            with setup.at("vary", address):
                if address == "economics.hours":
                    raise InputError("a design runs for the baseline's hours, or lost production would be a saving")
                self.choices.append(_choice(versions.applied(address), raw))
        if not setup.raw.get("vary"):
            setup.reader.refuse(("optimize",), 'say what to choose, as in --vary "recuperator.UA=100 to 900 W/K"')
        goals = [(key, name) for key in ("maximize", "minimize") for name in setup.names(key)]
        if len(goals) != 1:
            setup.reader.refuse(("optimize",), "name one result to maximize or to minimize, such as npv")
        self.sense, self.goal = goals[0] if goals else ("maximize", "npv")
        with setup.at(self.sense):
            versions.heading(self.goal)
        for text in setup.names("limits"):
            with setup.at("limits"):
                self.limits.append(self._limit(text))
        setup.finish()

    def _limit(self, text: str) -> _Limit:
        parts = re.fullmatch(r"(.+?)\s*(<=?|>=?|≤|≥)\s*(.+)", text[:300])
        if parts is None:
            raise InputError(f"write a limit like 'stack.T >= 150 degC', not '{text}'")
        (label, quantity), plant = self.versions.heading(parts[1]), self.versions.plant
        if parts[1] in FIGURES and quantity == "number":
            bound, unit = split_number(parts[3])
            own = label.partition(" (")[2].removesuffix(")")
            if unit.replace(" ", "") != own and not (unit and Cost.read(parts[3]).per == "" and own == f"{unit}/yr"):
                raise InputError(f"give the limit on {parts[1]} in {own}")
        else:
            bound = read_quantity(parts[3], quantity, plant.surroundings.ambient.P)
        size = 100.0 if quantity == "temperature" else abs(bound) or kind_of(quantity).typical
        return _Limit(text, parts[1], 1 if parts[2][0] in "<≤" else -1, bound, size)

    def run(self, where: Where) -> Findings:
        plant, scenarios = self.versions.plant, self.versions.scenarios
        variables = [choice.variable for choice in self.choices]
        results = list(dict.fromkeys([self.goal, *(limit.result for limit in self.limits), *self.results]))
        free = overruled_holds(plant, scenarios, (variable.address for variable in variables))
        with Runner(
            plant, task := Task("design", scenarios, tuple(r for r in results if "." in r), free), where
        ) as runner:
            search = _Search(self, runner)
            method = search.run()
        tried = runner.everything
        _, failures = surveyed((f"case {n}", row) for n, (_, row) in enumerate(tried, 1))
        case, entry = search.best
        values, chosen = entry["values"], listing(f"{address} = {value}" for address, value in case.after.items())
        if self.goal not in values:
            raise SolveError(
                f"{self.goal} has no value in any case that solved; money needs prices, "
                "and NPV a capital, a life and a rate"
            )
        if broken := [limit for limit in self.limits if limit.excess(values) > _MET]:
            reached = (f"{limit.text}, with {self._show(limit.result, values.get(limit.result))}" for limit in broken)
            raise SolveError(
                f"no case that was tried meets all the limits; the nearest, at {chosen}, breaks {'; '.join(reached)}"
            )
        figures = [key for key in ("fuel_saving", "annual_saving", "capital", "payback_years", "npv") if key in values]
        data: dict[str, Any] = {
            "scenario": next(iter(scenarios), None),
            self.sense: self.goal,
            "inputs": {variable.address: variable.si(case.after[variable.address]) for variable in variables},
            "results": {key: values.get(key) for key in (*FIGURES, *results)},
            "binding": [limit.text for limit in self.limits if limit.excess(values) > -_BINDING],
            "exhaustive": search.exhaustive,
            "cases_tried": search.count,
            "cases_failed": search.failed,
        }
        shown: list[Table | str] = [
            *self._shown(case, values, [*figures, *results], data["binding"]),
            f"\n{method}",
            *held_note(plant, task),
        ]
        warnings = [
            *map(str, runner.notes),
            *map(str, runner.evaluator.nominal.warnings),
            *entry["warnings"],
            *(f"not chosen, having failed: {text}" for text in failures),
        ]
        warnings += [
            f"the search stopped at its max_cases of {self.most:,}, so a better case may exist"
        ] * search.cut_short
        name = next(
            name
            for n in itertools.count(1)
            if (name := "optimum" + f"_{n}" * (n > 1)) not in section(plant.document, "scenarios")
        )
        scenario = {"extends": scenarios[0]} if scenarios else {}
        document = with_value(
            plant.document,
            ("scenarios", name),
            from_python(scenario | {"set": {key: for_file(x) for key, x in case.after.items()}}),
        )
        listed = listing_of(lambda: tried, len(tried), variables, results, self.versions)
        progress = Chart(
            "Best so far", ("Cases", "number"), self.versions.heading(self.goal), {self.goal: search.history}
        )
        return Findings(
            "Optimum", data | {"written_as": name}, shown, listed, warnings, [], lambda: [progress], document
        )

    def _show(self, result: str, value: float | None) -> str:
        label, quantity = self.versions.heading(result)
        return (
            "no value"
            if value is None
            else f"{show(value, quantity)} {label.partition(' (')[2].removesuffix(')')}".strip()
        )

    def _shown(
        self, case: Case, values: Mapping[str, float], results: Sequence[str], binding: Sequence[str]
    ) -> Iterator[Table]:
        columns: list[Heading] = [("", "number")] * 3
        ends = {choice.variable.address: choice.ends for choice in self.choices}
        rows = [[key, str(x), "at an end of its range" * (x in ends[key])] for key, x in case.after.items()]
        yield Table("Choices", columns, rows)
        notes = {limit.result: "" for limit in self.limits} | {self.goal: f"{self.sense}d "}
        for limit in self.limits:
            notes[limit.result] += (
                limit.text.removeprefix(limit.result).strip() + ", binding" * (limit.text in binding) + " "
            )
        rows = [
            [
                self.versions.heading(key)[0].partition(" (")[0],
                self._show(key, values.get(key)),
                notes.get(key, "").strip(),
            ]
            for key in dict.fromkeys(results)
        ]
        yield Table("Results", columns, rows)


def _choice(variable: Variable, raw: Any) -> _Choice:
    found = notation.span(raw)
    if found and found.steps is None and not variable.is_whole:
        for end in found[:2]:
            variable.si(spelled(end, found.unit))
        return _Choice(variable, min(found[:2]), max(found[:2]), found.unit)
    if not (found or isinstance(raw, list)):
        raise InputError("give a range, as in 100 to 900 W/K, or a list of choices")
    values = listed_values(variable, raw)
    return _Choice(variable, 0, len(values) - 1, values=values)


class _Search:
    """Every case goes through `_solve`, which keeps the best, whatever SciPy makes of them."""

    def __init__(self, study: Optimization, runner: Runner) -> None:
        self.study, self.runner, self.choices = study, runner, study.choices
        self.best: tuple[Case, dict[str, Any]] = Case(), {}
        self.history: list[tuple[float, float]] = []
        self._rank, self._x, self._size = (math.inf, math.inf), list[float](), 0.0
        self._seen: set[int] = set()
        self.count = self.failed = 0
        self.exhaustive = self.cut_short = False

    def _solve(self, points: Sequence[Sequence[float]]) -> list[tuple[float, list[float]] | None]:
        """For each point, what is to be least, and the excess over each limit."""
        study, found = self.study, list[tuple[float, list[float]] | None]()
        cases = [
            Case(after={c.variable.address: c.at(x) for c, x in zip(self.choices, point, strict=True)})
            for point in points
        ]
        for point, (case, row) in zip(points, self.runner.run(cases, len(cases)), strict=True):
            entry, is_new = row[next(iter(study.versions.scenarios), BASELINE)], hash(repr(case)) not in self._seen
            self._seen.add(hash(repr(case)))
            self.count, self.failed = self.count + is_new, self.failed + (is_new and "error" in entry)
            if "error" in entry:
                found.append(None)
                continue
            values = entry["values"]
            goal = values[study.goal] * (1 if study.sense == "minimize" else -1) if study.goal in values else math.inf
            excesses = [limit.excess(values) for limit in study.limits]
            self._size = self._size or (abs(goal) if math.isfinite(goal) else 0.0)
            if (rank := (sum(x for x in excesses if x > _MET), goal)) < self._rank or not self.best[1]:
                self._rank, self._x, self.best = rank, list(point), (case, entry)
                self.history += [(self.count, values[study.goal])] if not rank[0] and study.goal in values else []
            found.append((goal / (self._size or 1.0), excesses))
        return found

    def _merits(self, population: NDArray[np.float64]) -> NDArray[np.float64]:
        """Any case within the limits beats any that is not, so no penalty needs tuning."""

        def merit(goal: float, excesses: Sequence[float]) -> float:
            broken = sum(x for x in excesses if x > _MET)
            return _BROKEN + broken / (1 + broken) if broken else math.atan(goal) / 2

        return np.array([merit(*found) if found else _FAILED for found in self._solve(population.T.tolist())])

    def run(self) -> str:
        """Returns the method, in words."""
        if (
            all(c.values for c in self.choices)
            and (size := math.prod(len(c.values) for c in self.choices)) <= self.study.most
        ):
            self._solve(list(itertools.product(*(range(len(choice.values)) for choice in self.choices))))
            self.exhaustive = True
            return f"All {size:,} combinations were simulated."
        self._evolve()
        if self.best[1] and not all(choice.values for choice in self.choices):
            self._polish()
        return f"Found by differential evolution in {self.count:,} cases, which does not prove that none is better."

    def _evolve(self) -> None:
        from scipy.optimize import differential_evolution

        progress = []

        def has_settled(*_: Any, **__: Any) -> bool:
            progress.append(self._rank)
            (old_broken, old), (broken, new) = progress[max(len(progress) - 1 - _STALL, 0)], progress[-1]
            settled = (
                len(progress) > _STALL
                and math.isclose(old, new, rel_tol=1e-4)
                and math.isclose(old_broken, broken, rel_tol=1e-2)
            )
            self.cut_short = not settled and self.count >= 0.9 * self.study.most
            return settled or self.cut_short

        differential_evolution(
            self._merits,
            [(choice.low, choice.high) for choice in self.choices],
            popsize=max(4, min(12, self.study.most // (20 * len(self.choices)))),
            tol=0,
            seed=self.study.seed,
            callback=has_settled,
            polish=False,
            updating="deferred",
            integrality=[bool(choice.values) for choice in self.choices],
            vectorized=True,
        )

    def _polish(self) -> None:
        """COBYLA takes the continuous choices from the best case right up to the limits."""
        from scipy.optimize import minimize

        start, free = np.array(self._x), [i for i, choice in enumerate(self.choices) if not choice.values]
        low, high = np.array([(self.choices[i].low, self.choices[i].high) for i in free]).T

        def at(shares: NDArray[np.float64]) -> tuple[float, list[float]]:
            point = start.copy()
            point[free] = low + np.clip(shares, 0, 1) * (high - low)
            goal, excesses = self._solve([point.tolist()])[0] or (math.inf, [1.0] * len(self.study.limits))
            return min(goal, 1e6), excesses

        def room(shares: NDArray[np.float64]) -> NDArray[np.float64]:
            return np.array([*(-x for x in at(shares)[1]), *shares, *(1 - shares)])

        options = {"rhobeg": 0.02, "maxiter": max(min(60 * len(free), self.study.most - self.count), len(free) + 2)}
        limits = {"type": "ineq", "fun": room}
        minimize(
            lambda x: at(x)[0],
            (start[free] - low) / (high - low),
            method="COBYLA",
            constraints=limits,
            tol=1e-6,
            options=options,
        )
