"""This checkout beside the release, row by row: `python -m benchmarks.release [ROW ...]`. It needs the Git history.

Each checks its own answers against the same references.
"""

import contextlib
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import OURS, Timing, measure
from benchmarks.processes import ROOT
from benchmarks.rows import ROWS, Row

RELEASE = "6685957"
_USUAL = ("furnace-warm", "furnace-command", "draws-10000", "profile")
_MOST_PAIRS, _PATIENCE = 9, 60.0


def _middle_pair(row: Row, release: Path) -> tuple[Timing, Timing]:
    """The two take turns, since a shared core changes its speed. This is the pair with the median ratio."""
    pairs, began = list[tuple[Timing, Timing]](), time.monotonic()
    while not len(pairs) % 2 or (len(pairs) < _MOST_PAIRS and time.monotonic() - began < _PATIENCE):
        then, now = (measure(row, OURS, Path(sys.executable), root) for root in (release, ROOT))
        pairs.append((then, now))
    return sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[len(pairs) // 2]


@contextlib.contextmanager
def checkout() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)


def main() -> None:
    with checkout() as folder:
        print("| Problem | Release (s) | Now (s) | Times as fast | Release (MB) | Now (MB) |\n|" + "---|" * 6)
        for row in (ROWS[name] for name in sys.argv[1:] or _USUAL):
            then, now = _middle_pair(row, folder)
            times = f"{then.seconds:.3g} | {now.seconds:.3g} | {then.seconds / now.seconds:.2f}"
            print(f"| {row.title} | {times} | {then.megabytes:.0f} | {now.megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()
