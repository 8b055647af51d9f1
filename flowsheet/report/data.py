"""Results as plain data in SI, for JSON and data frames."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from flowsheet.model.addresses import stream_exergy
from flowsheet.model.build import FORMAT
from flowsheet.solver.exergy import ranked_exergy
from flowsheet.solver.solution import Solution
from flowsheet.studies.comparison import Study
from flowsheet.studies.running import Running

STREAM_NUMBERS = ("T", "P", "mass_flow", "mole_flow", "vapor_fraction", "enthalpy_flow")
_RUNNING = ("fuel_input", "co2", "electricity", "annual_cost", "specific_energy")
_FIGURES = ("fuel_saving", "annual_saving", "payback_years", "discounted_payback_years", "npv", "irr")


def components(solution: Solution) -> dict[str, str | None]:
    """The CAS number of each component; None for the user's own."""
    return {c.name: c.cas for stream in solution.streams.values() for c in stream._fluid.components}


def run_data(solution: Solution) -> dict[str, Any]:
    keys = (*STREAM_NUMBERS, "mole_fractions", "mass_fractions")
    return {
        "format": FORMAT,
        "converged": True,
        "warnings": [str(warning) for warning in solution.warnings],
        "streams": {
            name: {key: getattr(stream, key) for key in keys} | {"properties": stream._fluid.package.name}
            for name, stream in solution.streams.items()
        },
        "units": {
            name: {"type": unit.type} | {key: _plain(outcome.results.get(key)) for key in unit.results}
            for name, (unit, _, outcome, _) in solution.solved.items()
        },
        "exergy": {
            "streams": {name: stream_exergy(s, solution.plant.surroundings) for name, s in solution.streams.items()},
            "units": {name: found._asdict() for name, found in ranked_exergy(solution).items()},
        },
        "components": components(solution),
        "balances": dict(solution.balances),
    }


def _plain(value: Any) -> Any:
    return dict(value) if isinstance(value, Mapping) else value


def failure_data(error: Exception) -> dict[str, Any]:
    return {"format": FORMAT, "converged": False, "error": str(error), "warnings": []}


def _running_data(running: Running | None) -> dict[str, float | None]:
    return {key: getattr(running, key, None) for key in _RUNNING}


def study_warnings(study: Study) -> list[str]:
    own = [f"{warning} (in scenario {found.name})" for found in study.scenarios for warning in found.warnings]
    return [*map(str, study.baseline.warnings), *own]


def compare_data(study: Study) -> dict[str, Any]:
    economics = study.baseline.plant.economics

    def watched(solution: Solution | None) -> dict[str, Any]:
        return {"watched": {address: value for address, (value, _) in study.watched(solution).items()}}

    return {
        "format": FORMAT,
        "currency": economics.currency if economics else None,
        "warnings": study_warnings(study),
        "baseline": _running_data(study.running) | watched(study.baseline),
        "scenarios": {
            found.name: {"converged": found.error is None, "error": found.error, "capital": found.capital}
            | _running_data(found.running)
            | {key: found.figures.get(key) for key in _FIGURES}
            | watched(found.solution)
            for found in study.scenarios
        },
    }
