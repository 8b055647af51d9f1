"""Real mixtures beside thermopack, the release, thermo and BioSTEAM: `python -m benchmarks.mixtures`.

It needs the Git history. No time is shown for a pair whose answers differ.
"""

import argparse
import json
import os
import sys
from pathlib import Path
from typing import NamedTuple

import platformdirs

from benchmarks import environments, release
from benchmarks.measure import OURS, measure
from benchmarks.processes import ROOT, run
from benchmarks.reference import WrongAnswer
from benchmarks.rows import ROWS

# Each plant, with results that must agree with the release's.
_PLANTS = {
    "small-gas-plant": ("chiller.duty", "sales.mole_flow"),
    "hda": ("cold_feed.mole_flow", "toluene_recycle.mole_flow"),
    "ammonia-loop": ("recycle.mole_flow", "converted.T"),
}
_TASK = ROOT / "benchmarks" / "mixture_tasks.py"
_TURNS = 3


class Timed(NamedTuple):
    seconds: float
    answer: list[float]


def _timed(python: Path, root: Path | None, *task: str) -> Timed:
    variables = {"PYTHONPATH": os.pathsep.join([str(root), str(root / "units")])} if root else {}
    return Timed(*json.loads(run([python, "-P", _TASK, *task], variables).output.splitlines()[-1]))


def _checked(theirs: Timed, ours: Timed, tolerance: float) -> tuple[float, float]:
    if not all(abs(x / y - 1) < tolerance for x, y in zip(ours.answer, theirs.answer, strict=True)):
        raise WrongAnswer(f"{ours.answer} is not {theirs.answer}")
    return theirs.seconds, ours.seconds


def _show(title: str, pairs: list[tuple[float, float]], target: float) -> None:
    theirs, ours = sorted(pairs, key=lambda pair: pair[0] / pair[1])[len(pairs) // 2]
    met = "yes" if theirs / ours >= target else "**no**"
    print(f"| {title} | {ours:.3g} | {theirs:.3g} | {theirs / ours:.1f} | {target} | {met} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--environments", type=Path, default=platformdirs.user_cache_path("flowsheet-benchmarks"))
    folder, python = parser.parse_args().environments.resolve(), Path(sys.executable)
    peers = {name: environments.prepare(name, folder) for name in ("thermopack", "thermo", "biosteam")}
    print("| Problem | flowsheet (s) | The other (s) | Times as fast | Target | Met |\n|" + "---|" * 6)
    turns = [(_timed(peers["thermopack"], None, "thermopack"), _timed(python, ROOT, "flash")) for _ in range(_TURNS)]
    _show("A flash, beside thermopack", [_checked(*pair, 0.02) for pair in turns], 1)
    with release.checkout() as old:
        for name, results in _PLANTS.items():
            task = ("plant", str(ROOT / "benchmarks" / "plants" / f"{name}.yaml"), *results)
            theirs = _timed(python, old, *task)
            pairs = [_checked(theirs, _timed(python, ROOT, *task), 1e-4) for _ in range(_TURNS)]
            _show(f"{name}, beside the release", pairs, 15)
    for row in (ROWS["cavett-warm"], ROWS["column-warm"]):
        (peer,) = row.rivals
        pair = measure(row, peer, peers[peer]).seconds, measure(row, OURS, python).seconds
        _show(f"{row.title}, beside {peer}", [pair], row.speedup or 1)


if __name__ == "__main__":
    main()
