"""An environment for each peer, apart from ours and from each other."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from benchmarks.processes import Failure, run


class Peer(NamedTuple):
    """`pins` are versions by package, and `python` is the oldest Python that they run on."""

    title: str
    pins: dict[str, str]
    python: tuple[int, int] = (3, 11)


PEERS = {
    "tespy": Peer("TESPy", {"tespy": "0.11.3", "CoolProp": "8.1.0"}),
    "biosteam": Peer("BioSTEAM", {"biosteam": "2.55.4", "thermosteam": "0.55.4"}, (3, 12)),
    "cantera": Peer("Cantera by hand", {"cantera": "3.2.0"}),
    "thermo": Peer("thermo loop", {"thermo": "0.6.1", "chemicals": "1.5.2"}),
    "thermopack": Peer("thermopack", {"thermopack": "2.2.3", "numpy": "2.4.6"}),
    "pina": Peer("pina", {"pina": "0.1.1"}),
    "openpinch": Peer("OpenPinch", {"openpinch": "0.7.5"}, (3, 12)),
}
_VERSIONS = """
import importlib.metadata, json, platform, sys
found = {name: importlib.metadata.version(name) for name in sys.argv[1:]}
print(json.dumps(found | {"Python": platform.python_version()}))
"""


def versions(python: Path, *packages: str) -> dict[str, str]:
    """Of these packages and of Python itself. Empty if any of them is missing."""
    try:
        return json.loads(run([python, "-c", _VERSIONS, *packages]).output)
    except Failure:
        return {}


def _interpreter(oldest: tuple[int, int]) -> Path:
    """This Python if it will do, or else one on the PATH or in pyenv."""
    names = [f"python3.{minor}" for minor in range(oldest[1], 15)]
    candidates = [Path(sys.executable), *(Path(found) for found in map(shutil.which, names) if found)]
    if shutil.which("pyenv"):
        root = Path(subprocess.run(["pyenv", "root"], capture_output=True, text=True).stdout.strip())
        candidates += [found for name in names for found in sorted(root.glob(f"versions/*/bin/{name}"))]
    for python in candidates:
        if (found := versions(python)) and tuple(map(int, found["Python"].split(".")[:2])) >= oldest:
            return python
    raise Failure(f"it needs Python {oldest[0]}.{oldest[1]} or later on the PATH")


def prepare(name: str, folder: Path) -> Path:
    """The Python of a peer's environment, which is made unless it already holds the pinned versions."""
    peer, python = PEERS[name], folder / name / "bin" / "python"
    if not peer.pins.items() <= versions(python, *peer.pins).items():
        print(f"installing {name} in {folder / name}", file=sys.stderr)
        run([python if versions(python) else _interpreter(peer.python), "-m", "venv", folder / name])
        run([python, "-m", "pip", "install", "--quiet", *(f"{key}=={pin}" for key, pin in peer.pins.items())])
    return python
