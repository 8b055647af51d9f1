"""The benchmark problems as flowsheet states them, for the timings and for tests that count the work."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import flowsheet
from benchmarks import cavett as flash_train
from benchmarks import pinch_tables
from benchmarks.reference import BTX, Answer, furnace_answer

EXAMPLES = Path(__file__).parent.parent / "flowsheets"


class Problem(NamedTuple):
    """`change(1.02)` is the step of a warm solve, for `with_changes`. `answer` gives what the reference checks."""

    plant: flowsheet.Flowsheet
    change: Callable[[float], dict[str, Any]]
    answer: Callable[[flowsheet.Result], Answer]


def furnace() -> Problem:
    return Problem(
        flowsheet.load(EXAMPLES / "gas-furnace.yaml").scenario("recuperator"),
        lambda factor: {"load.duty": -2e6 * factor},
        lambda result: furnace_answer(result.to_dict()),
    )


def cavett() -> Problem:
    def answer(result: flowsheet.Result) -> Answer:
        names = {cas: name for name, cas in result.to_dict()["components"].items()}

        def flows(stream: str) -> list[float]:
            found = result.streams[{"F1_vapor": "gas", "F4_liquid": "liquid"}.get(stream, stream)].mole_flows
            return [found[names[each.cas]] / flash_train.LBMOL_H for each in flash_train.COMPONENTS]

        sides = ({drum: flows(f"{drum}_{side}") for drum in flash_train.DRUMS} for side in ("vapor", "liquid"))
        return flash_train.answer(*sides)

    return Problem(
        flowsheet.load(EXAMPLES / "cavett.yaml"),
        lambda factor: {"feed.component_flows.propane": f"{2291.0 * factor!r} lbmol/h"},
        answer,
    )


def column() -> Problem:
    def answer(result: flowsheet.Result) -> Answer:
        products = ("distillate", "bottoms")
        return {
            **{f"{product}_kmol_h": 3.6 * result[f"{product}.mole_flow"] for product in products},
            **{f"{product} {name}": result[f"{product}.mole_fractions.{name}"] for product in products for name in BTX},
            **{f"stage_{stage}_K": T for stage, T in enumerate(result["column.stage_T"], 1)},
            "benzene_in_bottoms": result["bottoms.mole_fractions.benzene"],
            "condenser_W": result["column.condenser_duty"],
            "reboiler_W": result["column.reboiler_duty"],
        }

    return Problem(
        flowsheet.load(EXAMPLES / "btx-column.yaml"),
        lambda factor: {"feed.component_flows.benzene": f"{30 * factor!r} kmol/h"},
        answer,
    )


def train(count: int) -> Problem:
    """Counter-current exchangers that share 6000 W/K between hot air and water."""
    air = {"N2": 0.7812, "O2": 0.2096, "Ar": 0.0092}
    feeds = {
        "air0": {"mole_fractions": air, "T": 673.15, "P": 101325.0, "flow": 2.0},
        f"water{count}": {"fluid": "water", "T": 303.15, "P": 3e6, "flow": 1.5},
    }
    units = {
        f"hx{i}": {
            "type": "heat_exchanger",
            "in": {"hot": f"air{i - 1}", "cold": f"water{i}"},
            "out": {"hot": f"air{i}", "cold": f"water{i - 1}"},
            "UA": 6000 / count,
        }
        for i in range(1, count + 1)
    }

    def answer(result: flowsheet.Result) -> Answer:
        return {
            "duty_W": sum(result[f"{name}.duty"] for name in units),
            "air_out_K": result[f"air{count}.T"],
            "water_out_K": result["water0.T"],
            "air_mid_K": result[f"air{count // 2}.T"],
            "water_mid_K": result[f"water{count // 2}.T"],
        }

    return Problem(
        flowsheet.Flowsheet({"feeds": feeds, "units": units}), lambda factor: {"air0.flow": 2 * factor}, answer
    )


def phthalic() -> Problem:
    def answer(result: flowsheet.Result) -> Answer:
        def per_hour(*streams: str) -> float:
            return 3600 * sum(result[f"{name}.mass_flow"] for name in streams)

        return {
            **{f"reactor_{n}_W": result[f"reactor_{n}.duty"] for n in (1, 2)},
            **{f"steam_{n}_kg_h": per_hour(f"salt_steam_{n}", f"drum_steam_{n}") for n in (1, 2)},
            "product_kg_h": per_hour("product"),
            "natural_gas_kg_h": per_hour("natural_gas"),
        }

    return Problem(
        flowsheet.load(EXAMPLES / "phthalic-anhydride.yaml"),
        lambda factor: {"xylene_1.flow": 2160 / 3600 * factor},
        answer,
    )


def pinch_table(count: int) -> list[dict[str, float]]:
    return [{"Ts (K)": Ts, "Tt (K)": Tt, "CP (kW/K)": CP} for Ts, Tt, CP in pinch_tables.streams(count)]


def oil_furnace() -> flowsheet.Flowsheet:
    """The plant of the studies. Its file states the uncertain inputs."""
    return flowsheet.load(EXAMPLES / "recuperator-furnace.yaml")


def hourly_rows(count: int) -> list[dict[str, float]]:
    """Throughput and air temperature swing about the audit's. Their periods are irrational, so no hour recurs."""
    return [
        {
            "hours": 1,
            "springs.flow (kg/h)": 1141.95 * (1 + 0.1 * math.cos(hour / 4)),
            "air.T (°C)": 47.1 + 8 * math.sin(hour / math.sqrt(14)),
        }
        for hour in range(count)
    ]
