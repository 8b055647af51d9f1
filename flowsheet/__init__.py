"""A steady-state process simulator that compares retrofits on fuel, CO2 and payback.

The names in `__all__` are the public API. The modules behind them are not.
"""

import importlib as _importlib
import typing as _typing

__all__ = [
    "Chart",
    "Comparison",
    "Connections",
    "Curve",
    "Equilibrium",
    "Flow",
    "Flowsheet",
    "FlowsheetError",
    "Heatmap",
    "Inlets",
    "InputError",
    "Notice",
    "Outcome",
    "Parameters",
    "PartLoad",
    "Pinch",
    "Port",
    "PureFluid",
    "Result",
    "SolveError",
    "SolvedPlant",
    "Stream",
    "Study",
    "Substance",
    "Table",
    "Unit",
    "compiled",
    "hookimpl",
    "json_schema",
    "list_plugins",
    "load",
    "new_plugin",
    "parameter",
    "pinch_analysis",
    "serve",
    "show",
]

# Each name is imported on first use, so that the command can start on its own terms.
_HOMES = {
    "api.pinch": "Pinch pinch_analysis",
    "api.plant": "Flowsheet load",
    "api.plugins": "json_schema list_plugins new_plugin",
    "api.results": "Comparison Result",
    "api.study": "Study",
    "compiling": "compiled",
    "errors": "FlowsheetError InputError SolveError",
    "live.server": "serve",
    "model.contract.declaration": "Flow Parameters parameter",
    "model.contract.exhibits": "Chart Heatmap Table",
    "model.contract.part_load": "Curve PartLoad",
    "model.contract.pure_fluid": "PureFluid",
    "model.plant.registry": "hookimpl",
    "model.contract.stream": "Stream",
    "model.contract.substance": "Substance",
    "model.contract.unit": "Connections Inlets Outcome Port SolvedPlant Unit",
    "notices.notice": "Notice",
    "properties.equilibrium": "Equilibrium",
    "quantities.kinds": "show",
}

if _typing.TYPE_CHECKING:
    from flowsheet.api.pinch import Pinch, pinch_analysis
    from flowsheet.api.plant import Flowsheet, load
    from flowsheet.api.plugins import json_schema, list_plugins, new_plugin
    from flowsheet.api.results import Comparison, Result
    from flowsheet.api.study import Study
    from flowsheet.compiling import compiled
    from flowsheet.errors import FlowsheetError, InputError, SolveError
    from flowsheet.live.server import serve
    from flowsheet.model.contract.declaration import Flow, Parameters, parameter
    from flowsheet.model.contract.exhibits import Chart, Heatmap, Table
    from flowsheet.model.contract.part_load import Curve, PartLoad
    from flowsheet.model.contract.pure_fluid import PureFluid
    from flowsheet.model.contract.stream import Stream
    from flowsheet.model.contract.substance import Substance
    from flowsheet.model.contract.unit import Connections, Inlets, Outcome, Port, SolvedPlant, Unit
    from flowsheet.model.plant.registry import hookimpl
    from flowsheet.notices.notice import Notice
    from flowsheet.properties.equilibrium import Equilibrium
    from flowsheet.quantities.kinds import show
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(_importlib.import_module(f"{__name__}.{home}"), name))
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return [*__all__]
