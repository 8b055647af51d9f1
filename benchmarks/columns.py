"""Seeded columns that have a solution, each solved from nothing.

    python -m benchmarks.columns [--columns N] [--first SEED] [--seed SEED]

A still with a reflux ratio of 1 or more, a product's flow and a feed near its bubble point has one, and so has a tower
whose feeds stay in two phases when they are mixed. Half of the stills are then asked for two of their own results
instead, such as purities and duties, and solved from nothing again. The second solve counts as the same column.
"""

from __future__ import annotations

import argparse
import random
import time
from collections import Counter
from typing import Any

import flowsheet

# A package, its components from the lightest, and the range of pressures in bar.
_STILLS = (
    ("peng-robinson", ("ethane", "propane", "isobutane", "butane", "pentane", "hexane", "octane"), (6, 22)),
    ("peng-robinson", ("propylene", "propane"), (10, 20)),
    ("srk", ("pentane", "benzene", "toluene", "p-xylene", "decane", "biphenyl"), (1, 5)),
    ("ideal", ("benzene", "toluene", "p-xylene", "cumene"), (0.3, 3)),
    ("nrtl", ("acetone", "methanol", "ethanol", "water"), (0.5, 5)),
    ("unifac", ("acetone", "chloroform", "benzene", "toluene"), (0.5, 3)),
    ("unifac", ("methanol", "2-propanol", "water", "acetic acid"), (1, 2)),
)
# A package, the gas, what passes between the phases, the liquid, and the range of pressures.
_TOWERS = (
    (
        "peng-robinson",
        ("methane",),
        ("ethane", "propane", "butane", "pentane"),
        ("octane", "decane", "dodecane"),
        (5, 70),
    ),
    ("srk", ("H2", "N2"), ("methane", "propane", "hexane", "benzene"), ("p-xylene", "decane"), (3, 50)),
    ("peng-robinson", ("H2", "methane"), ("CO2", "H2S"), ("methanol",), (20, 60)),
    ("nrtl", ("N2",), ("acetone", "methanol", "ethanol"), ("water",), (1, 3)),
    ("ideal", ("N2",), ("pentane", "benzene"), ("dodecane",), (1, 3)),
)


def _shares(chance: random.Random, names: list[str], total: float = 1.0) -> dict[str, float]:
    weights = [chance.uniform(0.1, 1) for _ in names]
    return {name: total * weight / sum(weights) for name, weight in zip(names, weights, strict=True)}


def _some(chance: random.Random, names: tuple[str, ...], fewest: int) -> list[str]:
    return sorted(chance.sample(names, chance.randint(fewest, min(len(names), 5))), key=names.index)


def _still(chance: random.Random) -> dict[str, Any]:
    package, names, pressures = chance.choice(_STILLS)
    z, P, stages = _shares(chance, _some(chance, names, 2)), 1e5 * chance.uniform(*pressures), chance.randint(6, 50)
    # Most are cut between two components, as in practice.
    cut = sum(list(z.values())[: chance.randint(1, len(z) - 1)]) * chance.choice([0.8, 0.98, 1.0, 1.02])
    feed = {"mole_fractions": z, "P": 1.1 * P, "vapor_fraction": chance.choice([0, 0, 0.1]), "flow": "100 kmol/h"}
    column = {"stages": stages, "feed_stage": chance.randint(max(stages // 4, 2), 3 * stages // 4), "P": P}
    column |= {
        "pressure_drop": chance.uniform(0, 0.1) * P,
        "distillate_flow": f"{100 * min(max(cut, 0.1), 0.9)} kmol/h",
    }
    column |= {"reflux_ratio": 10 ** chance.uniform(0, 1.2), "condenser": chance.choice(["total", "total", "partial"])}
    column |= {"murphree_efficiency": chance.choice([1, 1, 0.7])}
    return _plant(package, {"feed": feed}, column)


def _tower(chance: random.Random, kind: str) -> dict[str, Any]:
    package, gases, solutes, liquids, pressures = chance.choice(_TOWERS)
    P, stages, T = 1e5 * chance.uniform(*pressures), chance.randint(2, 20), chance.uniform(285, 320)
    share, carrier, solvent = chance.uniform(0.01, 0.25), chance.choice(gases), chance.choice(liquids)
    passing = _shares(chance, _some(chance, solutes, 1), share)
    gas = {carrier: 1.0} if kind == "stripper" else {carrier: 1 - share, **passing}
    liquid = {solvent: 1 - share, **passing} if kind == "stripper" else {solvent: 1.0}
    gas_T = T + chance.uniform(100, 250) if kind == "quench" else T
    feeds = {
        "liquid": {"mole_fractions": liquid, "T": T, "P": P, "flow": f"{10 ** chance.uniform(1.3, 2.7)} kmol/h"},
        "gas": {"mole_fractions": gas, "T": gas_T, "P": P, "flow": "100 kmol/h"},
    }
    column = {"stages": stages, "feed_stages": {"liquid": 1, "gas": stages}, "P": P, "condenser": "none"}
    return _plant(package, feeds, column | {"reboiler": "none"})


def _reboiled(chance: random.Random) -> dict[str, Any]:
    """A stabilizer or a demethanizer: a cold liquid at the top, and a reboiler."""
    z = _shares(chance, ["methane", "ethane"], chance.uniform(0.05, 0.3))
    z |= _shares(chance, _some(chance, ("propane", "butane", "hexane", "decane"), 2), 1 - sum(z.values()))
    P, stages = 1e5 * chance.uniform(5, 22), chance.randint(4, 25)
    feed = {"mole_fractions": z, "P": P, "vapor_fraction": chance.choice([0, 0.05]), "flow": "100 kmol/h"}
    column = {"stages": stages, "feed_stage": 1, "P": P, "condenser": "none", "boilup_ratio": chance.uniform(0.2, 2)}
    return _plant("peng-robinson", {"feed": feed}, column)


def _plant(package: str, feeds: dict[str, Any], column: dict[str, Any]) -> dict[str, Any]:
    ports = {"type": "column", "in": list(feeds), "out": {"distillate": "top", "bottoms": "bottom"}}
    return {"properties": package, "feeds": feeds, "units": {"c": ports | column}}


def _stays_in_two_phases(plant: dict[str, Any]) -> bool:
    """With at least 30 % of each feed's flow left in its phase, and little fog in the gas."""
    try:
        mixer = {"m": {"type": "mixer", "in": ["liquid", "gas"], "out": "mixed"}}
        streams = flowsheet.Flowsheet(plant | {"units": mixer}).solve().streams
    except flowsheet.FlowsheetError:
        return False
    left = zip(streams["mixed"].phases(), (streams["gas"], streams["liquid"]), strict=True)
    return all(part.mole_flow > 0.3 * fed.mole_flow for part, fed in left) and streams["gas"].vapor_fraction > 0.9


def draw(seed: int) -> tuple[str, dict[str, Any]]:
    chance = random.Random(seed)
    kind = chance.choices(["still", "absorber", "stripper", "quench", "reboiled"], [5, 2, 1, 1, 1])[0]
    if kind in ("still", "reboiled"):
        return kind, (_still if kind == "still" else _reboiled)(chance)
    while not _stays_in_two_phases(plant := _tower(chance, kind)):
        continue
    return kind, plant


def _own_results(seed: int, plant: dict[str, Any], result: flowsheet.Result) -> dict[str, Any] | None:
    """Two other specifications that the solved still meets, unless it is so sharp that nobody would give them."""
    chance, top, bottom = random.Random(f"again {seed}"), result.streams["top"], result.streams["bottom"]
    names = [result.streams["feed"].substance(name).name for name in plant["feeds"]["feed"]["mole_fractions"]]
    up = {name: top.mole_flows[name] / (top.mole_flows[name] + bottom.mole_flows[name]) for name in names}
    light = min((name for name in names if up[name] > 0.5), key=up.__getitem__, default=None)
    heavy = max((name for name in names if up[name] < 0.5), key=up.__getitem__, default=None)
    if not (light and heavy and up[light] < 1 - 1e-5 and up[heavy] > 1e-5):
        return None
    column, purity = plant["units"]["c"], {heavy: top.mole_fractions[heavy]}
    return chance.choice(
        [
            {"distillate_recovery": {light: up[light]}, "bottoms_recovery": {heavy: 1 - up[heavy]}},
            {"distillate_mole_fractions": purity, "bottoms_mole_fractions": {light: bottom.mole_fractions[light]}},
            {"reflux_ratio": column["reflux_ratio"], "distillate_recovery": {light: up[light]}},
            {"reboiler_duty": result["c.reboiler_duty"], "distillate_flow": column["distillate_flow"]},
            {"reflux_ratio": column["reflux_ratio"], "boilup_ratio": result["c.boilup_ratio"]},
        ]
    )


def solves(seed: int) -> tuple[str, str]:
    """Its kind, and its error if it has one."""
    kind, plant = draw(seed)
    try:
        result = flowsheet.Flowsheet(plant).solve()
        if kind == "still" and seed % 2 and (others := _own_results(seed, plant, result)):
            kind, kept = "still, again", {"reflux_ratio", "distillate_flow"}
            plant["units"]["c"] = {key: x for key, x in plant["units"]["c"].items() if key not in kept} | others
            flowsheet.Flowsheet(plant).solve()
    except flowsheet.FlowsheetError as error:
        return kind, f"{plant}\n    {error}"
    return kind, ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--columns", type=int, default=500)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--seed", type=int, action="append", help="Only these columns.")
    arguments = parser.parse_args()
    tried, failed, began = Counter[str](), Counter[str](), time.process_time()
    for seed in arguments.seed or range(arguments.first, arguments.first + arguments.columns):
        kind, error = solves(seed)
        tried[kind] += 1
        if error:
            failed[kind] += 1
            print(f"{seed} {kind}: {error}", flush=True)
    for kind, count in sorted(tried.items()):
        print(f"{kind:14}{count - failed[kind]:5} of {count}")
    print(f"{'all':14}{tried.total() - failed.total():5} of {tried.total()}, in {time.process_time() - began:.0f} s")


if __name__ == "__main__":
    main()
