"""What `benchmarks.mixtures` times, each in the process of its own program. It prints the seconds and the answer."""

import json
import statistics
import sys
import time
from collections.abc import Callable

# A natural gas: each component's name in thermopack, and its mole fraction.
GAS = {
    "N2": ("N2", 0.0066), "H2S": ("H2S", 0.0003), "CO2": ("CO2", 0.0003), "methane": ("C1", 0.7576),
    "ethane": ("C2", 0.1709), "propane": ("C3", 0.0413), "isobutane": ("IC4", 0.0068), "butane": ("NC4", 0.0101),
    "isopentane": ("IC5", 0.0028), "pentane": ("NC5", 0.0027), "hexane": ("NC6", 0.0006),
}  # fmt: skip
P = 62e5
Found = tuple[float, list[float]]


def _flashes(vapor_fraction: Callable[[float], float]) -> Found:
    """From 240 to 310 K, which is two phases and then one. No temperature comes twice."""
    times = []
    for turn in range(9):
        began = time.perf_counter()
        found = [vapor_fraction(240 + 0.35 * step + 1e-3 * turn) for step in range(200)]
        times.append((time.perf_counter() - began) / len(found))
    return statistics.median(times), found[::20]


def thermopack() -> Found:
    from thermopack.cubic import cubic

    model, z = cubic(",".join(name for name, _ in GAS.values()), "PR"), [x for _, x in GAS.values()]
    return _flashes(lambda T: share if 0 < (share := model.two_phase_tpflash(T, P, z).betaV) < 1 else 1.0)


def flash() -> Found:
    import flowsheet

    feed = {"mole_fractions": {name: x for name, (_, x) in GAS.items()}, "T": "300 K", "P": f"{P} Pa", "flow": "1 kg/s"}
    gas = flowsheet.Flowsheet({"properties": "peng-robinson", "feeds": {"gas": feed}}).solve().streams["gas"]
    return _flashes(lambda T: gas.at(T=T).vapor_fraction)


def plant(path: str, *results: str) -> Found:
    """A small column is solved first, so that the libraries and the compiled code are loaded."""
    import flowsheet

    feed = {"mole_fractions": {"heptane": 0.5, "octane": 0.5}, "vapor_fraction": 0, "P": "1 atm", "flow": "1 kg/s"}
    column = {"type": "column", "in": "feed", "out": {"distillate": "top", "bottoms": "bottom"}, "stages": 5}
    column |= {"feed_stage": 3, "P": "1 atm", "reflux_ratio": 2, "boilup_ratio": 2}
    flowsheet.Flowsheet({"properties": "peng-robinson", "feeds": {"feed": feed}, "units": {"c": column}}).solve()
    sheet, began = flowsheet.load(path), time.perf_counter()
    result = sheet.solve()
    return time.perf_counter() - began, [result[address] for address in results]


if __name__ == "__main__":
    print(json.dumps({"thermopack": thermopack, "flash": flash, "plant": plant}[sys.argv[1]](*sys.argv[2:])))
