"""A guard on speed that needs no clock: the passes, unit calls and flashes of the benchmark problems.

Each ceiling is about a fifth above the count when it was set. The answers are held to the benchmark's references.
"""

import functools

import pytest

from benchmarks import problems, reference
from flowsheet.properties.package import Fluid
from flowsheet.properties.real_fluid import RealFluid  # noqa: F401  So that its flashes are counted.

FLASHES = ("at_TP", "at_PH", "at_PS", "at_PV", "at_TV")


@pytest.fixture
def flashes(monkeypatch):
    """Every flash, those within another included."""
    made, kinds = [], [Fluid]

    def counted(flash):
        return functools.wraps(flash)(lambda *arguments: made.append(flash) or flash(*arguments))

    for kind in kinds:
        kinds += kind.__subclasses__()
        for name in vars(kind).keys() & FLASHES:
            monkeypatch.setattr(kind, name, counted(vars(kind)[name]))
    return made


@pytest.mark.parametrize(
    ("name", "size", "from_nothing", "warm"),
    [
        ("furnace", 0, (13, 100, 1300), (6, 17, 175)),
        ("cavett", 0, (12, 300, 300), (6, 24, 24)),
        ("column", 0, (0, 1, 6), (0, 1, 9)),
        ("train", 100, (5, 960, 7100), (5, 500, 3400)),
        ("phthalic", 0, (64, 2000, 12_000), (13, 340, 2600)),
    ],
)
def test_the_benchmark_problems_take_no_more_work_than_they_did(name, size, from_nothing, warm, flashes):
    problem = getattr(problems, name)(*[size] * bool(size))
    moved, results = problem.plant.with_changes(problem.change(1.02)), [None]
    for plant, ceilings in ((problem.plant, from_nothing), (moved, warm)):
        flashes.clear()
        results.append(plant.solve(start=results[-1]))
        counts = results[-1]._solution.passes, results[-1]._solution.unit_calls, len(flashes)
        assert counts[2] and all(count <= most for count, most in zip(counts, ceilings, strict=True)), counts
    first, again, afresh = map(problem.answer, (*results[1:], moved.solve()))
    reference.check(name, size, first, same_data=name == "cavett")
    reference.check_resolve(name, size, first, again, afresh)
