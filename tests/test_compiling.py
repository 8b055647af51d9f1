"""Compiled functions and their cache. Each run is a process of its own."""

import os
import subprocess
import sys

import pytest

from plants import EXAMPLES

PROGRAM = """
import flowsheet

@flowsheet.compiled
def power(x: float, times: int) -> float:
    return x**times

print(power(1.5, 2))
"""


@pytest.fixture
def start(tmp_path):
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "program.py").write_text(PROGRAM)

    def start(cache=tmp_path / "cache"):
        command, settings = [sys.executable, tmp_path / "own" / "program.py"], {"FLOWSHEET_CACHE": str(cache)}
        return subprocess.Popen(command, env=os.environ | settings, stdout=-1, stderr=-1, text=True)

    return start


def has_compiled(process):
    printed, said = process.communicate()
    assert (process.returncode, printed) == (0, "2.25\n"), said
    return "Compiling on first use" in said


def test_processes_that_compile_at_once_leave_one_cache_and_a_damaged_one_is_made_again(start, tmp_path):
    assert any([has_compiled(process) for process in (start(), start())])  # noqa: C419
    assert not has_compiled(start())
    (code,) = (tmp_path / "cache").rglob("*.nbc")
    code.write_bytes(code.read_bytes()[:100])
    assert has_compiled(start())
    assert not has_compiled(start())


def test_a_cache_that_cannot_be_written_costs_time_only(start, tmp_path):
    (tmp_path / "file").write_text("")
    assert has_compiled(start(tmp_path / "file" / "cache"))
    assert [path.name for path in (tmp_path / "own").iterdir()] == ["program.py"]


def test_a_furnace_does_not_load_numba():
    code = "import sys, flowsheet; flowsheet.load(sys.argv[1]).solve().to_dict(); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code, EXAMPLES / "recuperator-furnace.yaml"]).returncode == 0
