"""What is measured, beside whom, and what we mean to reach."""

from typing import Literal, NamedTuple


class Growth(NamedTuple):
    """The most that time and memory may be, as multiples of those of a smaller `row`. None is shown with no target."""

    row: str
    time: float | None = None
    memory: float | None = None


class Row(NamedTuple):
    """`speedup` is the target against the fastest of the `rivals` that is right. `others` are only shown.

    warm     the median re-solve after a 2 % change
    cold     setting up and solving, in a new process that has loaded its libraries
    once     the same, with nothing rehearsed, and run a single time
    command  a whole process, with its caches present
    first    a whole process, with an empty cache folder
    """

    title: str
    mode: Literal["warm", "cold", "once", "command", "first"]
    problem: str
    size: int = 0
    rivals: tuple[str, ...] = ()
    others: tuple[str, ...] = ()
    speedup: float | None = None
    seconds: float | None = None
    megabytes: float | None = None
    growth: Growth | None = None
    shows_memory: bool = False


ROWS = {
    "furnace-warm": Row(
        "Furnace with recuperator, warm",
        "warm",
        "furnace",
        rivals=("biosteam", "tespy"),
        others=("cantera",),
        speedup=25,
    ),
    "furnace-command": Row(
        "The furnace, whole command",
        "command",
        "furnace",
        rivals=("tespy",),
        others=("biosteam",),
        speedup=6,
        megabytes=150,
        shows_memory=True,
    ),
    "furnace-first": Row("The furnace, first run ever", "first", "furnace", rivals=("tespy",), speedup=1),
    "cavett-warm": Row(
        "Cavett's recycles, warm", "warm", "cavett", rivals=("thermo",), others=("biosteam",), speedup=60
    ),
    "column-warm": Row("Benzene-toluene-xylene column, warm", "warm", "column", rivals=("biosteam",), speedup=60),
    "train-warm": Row("100 exchangers, warm", "warm", "train", 100, rivals=("tespy",), speedup=5),
    "train-100": Row("100 exchangers, from nothing", "cold", "train", 100, shows_memory=True),
    "train-1000": Row(
        "1,000 exchangers, from nothing",
        "cold",
        "train",
        1000,
        rivals=("tespy",),
        speedup=10,
        growth=Growth("train-100", 15, 15),
        shows_memory=True,
    ),
    "pinch-100": Row("Pinch, 100 streams", "cold", "pinch", 100),
    "pinch-1000": Row(
        "Pinch, 1,000 streams",
        "cold",
        "pinch",
        1000,
        rivals=("pina", "openpinch"),
        speedup=1000,
        growth=Growth("pinch-100"),
    ),
    "pinch-10000": Row("Pinch, 10,000 streams", "cold", "pinch", 10_000, growth=Growth("pinch-1000")),
    "phthalic-cold": Row("Phthalic anhydride plant, from nothing", "cold", "phthalic", seconds=3),
    "phthalic-warm": Row("Phthalic anhydride plant, warm", "warm", "phthalic", seconds=0.3),
    "draws-1000": Row("1,000 uncertainty draws", "once", "uncertainty", 1000, shows_memory=True),
    "draws-10000": Row(
        "10,000 uncertainty draws", "once", "uncertainty", 10_000, growth=Growth("draws-1000"), shows_memory=True
    ),
    "profile": Row("A year of 8,760 hours", "once", "profile", 8760),
}
