"""Time the solver on the examples and a long exchanger train. Run `python benchmarks/speed.py`.

A warm solve is the median over changes that no cache has seen, through the public API with every check on.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import flowsheet

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT / "tests"))
from plants import exchanger_train  # noqa: E402


def seconds(action):
    start = time.perf_counter()
    return action(), time.perf_counter() - start


def warm(plant, start, address, value, repeats):
    """Each solve follows a change of about 2 %, each to a new value."""
    changes = [{address: value * (1.02 + 1e-5 * step)} for step in range(repeats)]
    return statistics.median(seconds(lambda c=c: plant.with_changes(c).solve(start=start))[1] for c in changes)


def command(*arguments):
    run = [sys.executable, *map(str, arguments)]
    return statistics.median(seconds(lambda: subprocess.run(run, check=True, capture_output=True))[1] for _ in range(5))


def report(label, value, yardstick, against):
    print(f"{label:<42}{value * 1000:>10.1f} ms{value / yardstick:>9.2f} x {against}")


def main():
    path = ROOT / "flowsheets" / "gas-furnace.yaml"
    furnace = flowsheet.load(path).scenario("recuperator")
    solved = furnace.solve()
    assert abs(solved["gas.mole_flow"] / 3.37188 - 1) < 1e-3
    with tempfile.TemporaryDirectory() as folder:  # Saved, so that it cannot start from its baseline.
        furnace.save(Path(folder, "alone.yaml"))
        alone = flowsheet.load(Path(folder, "alone.yaml"))
    cold = statistics.median(seconds(alone.solve)[1] for _ in range(20))
    report("furnace with recuperator, from nothing", cold, cold, "itself")
    report("furnace with recuperator, warm", warm(furnace, solved, "load.duty", -2e6, 200), cold, "from nothing")
    libraries = command("-c", "import chemicals, networkx, pint, pydantic, rich.table, typer")
    whole = command("-m", "flowsheet", "run", path, "--scenario", "recuperator")
    report("furnace with recuperator, whole command", whole, libraries, "importing its libraries")

    for name in ("btx-column", "cavett", "phthalic-anhydride"):
        example = flowsheet.load(path.with_stem(name))
        example.solve()
        report(
            f"{name}, from nothing", statistics.median(seconds(example.solve)[1] for _ in range(3)), cold, "the furnace"
        )

    exchanger_train(50).solve()  # Load SciPy's sparse solver before any timing.
    hundred = None
    for count in (100, 1000):
        solved, cold = seconds(lambda count=count: exchanger_train(count).solve())
        assert abs(solved["water0.T"] - 412.5825) < 0.3
        hundred = hundred or cold
        report(f"{count} exchangers, from nothing", cold, hundred, "100 exchangers")
    train = exchanger_train(100)
    report("100 exchangers, warm", warm(train, train.solve(), "air0.flow", 2.0, 7), hundred, "from nothing")


if __name__ == "__main__":
    main()
