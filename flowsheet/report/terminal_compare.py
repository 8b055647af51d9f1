"""A comparison as a terminal table: figures down, scenarios across."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Sequence

from rich.cells import cell_len
from rich.console import Console, RenderableType

from flowsheet.model.economics import YEAR
from flowsheet.quantities.kinds import digits, show, shown_in, shown_number, shown_unit
from flowsheet.report.terminal import plain, print_all, table
from flowsheet.studies.comparison import Compared, Study

_Row = tuple[str, str, Callable[[Compared], float | None], Callable[[float], str]]


def print_comparison(console: Console, study: Study, title: str) -> None:
    with shown_in(study.baseline.plant.system):
        print_all(console, _parts(study, title, console.width))


def _whole(value: float) -> str:
    return f"{round(value):,}"


def _rows(study: Study) -> Iterator[_Row]:
    economics = study.baseline.plant.economics

    def used(key: str) -> Callable[[Compared], float | None]:
        return lambda case: getattr(case.running, key, None)

    def figure(key: str) -> Callable[[Compared], float | None]:
        return lambda case: case.figures.get(key)

    def priced(name: str, per: str) -> Callable[[Compared], float | None]:
        def rate(case: Compared) -> float | None:
            own = case.solution.plant.economics if case.solution else None
            price = own.prices.get(name) if own else None
            return (
                case.running.priced[name] * 3600 / price.unit_size
                if case.running and price and price.per == per
                else None
            )

        return rate

    def watched(address: str) -> Callable[[Compared], float | None]:
        return lambda case: study.watched(case.solution)[address][0]

    def years(value: float) -> str:
        return f"{value:.2f}"

    def percent(value: float) -> str:
        return f"{100 * value:z,.1f}"

    yield "fuel input (LHV)", shown_unit("heat"), used("fuel_input"), lambda value: shown_number(value, "heat")
    yield "fuel saving", "%", figure("fuel_saving"), percent
    plants = [study.baseline.plant, *(case.solution.plant for case in study.scenarios if case.solution)]
    prices = [item for plant in plants if plant.economics for item in plant.economics.prices.items()]
    for name, per in dict.fromkeys((name, price.per) for name, price in prices if price.basis != "energy"):
        yield name, f"{per}/h", priced(name, per), digits
    if study.running.electricity or any(case.running and case.running.electricity for case in study.scenarios):
        yield "electricity", shown_unit("power"), used("electricity"), lambda value: shown_number(value, "power")
    per_kg = functools.partial(shown_number, quantity="specific_energy")
    yield "specific energy", shown_unit("specific_energy"), used("specific_energy"), per_kg
    yield "CO2", shown_unit("mass_flow"), used("co2"), lambda value: shown_number(value, "mass_flow")
    if economics:
        money = economics.currency

        def avoided(case: Compared) -> float | None:
            return (
                (study.running.co2 - case.running.co2) * economics.hours / 1000
                if case.running and case.figures
                else None
            )

        yield "CO2 saving", "tonne/yr", avoided, lambda value: f"{value:z,.1f}"
        yield "annual cost", f"{money}/yr", used("annual_cost"), _whole
        yield "annual saving", f"{money}/yr", figure("annual_saving"), _whole
        yield "capital", money, lambda case: case.capital, _whole
        yield "payback", "yr", figure("payback_years"), years
        yield "discounted payback", "yr", figure("discounted_payback_years"), years
        yield "NPV", money, figure("npv"), _whole
        yield "IRR", "%", figure("irr"), percent
    solutions = [study.baseline, *(case.solution for case in study.scenarios)]
    for address in study.watched(None):
        quantity = next(filter(None, (study.watched(solution)[address][1] for solution in solutions)), "number")
        yield address, shown_unit(quantity), watched(address), functools.partial(shown_number, quantity=quantity)


def _parts(study: Study, title: str, width: int) -> Iterator[RenderableType]:
    cases = [Compared("baseline", solution=study.baseline, running=study.running), *study.scenarios]
    rows = [row for row in _rows(study) if any(row[2](case) is not None for case in cases)]
    labels = [(label, unit) for label, unit, _, _ in rows]
    columns = [
        [
            case.name,
            *("failed" if case.error else "-" if (x := read(case)) is None else text(x) for _, _, read, text in rows),
        ]
        for case in cases
    ]
    room = width - sum(max(map(cell_len, side)) + 2 for side in zip(*labels, strict=True))
    yield plain(title, "bold")
    for group in _fitting(columns, room):
        yield plain("")
        body = ([*label, *(column[index] for column in group)] for index, label in enumerate(labels, 1))
        yield table(["", "", *(column[0] for column in group)], body, left=(0, 1))
    if economics := study.baseline.plant.economics:
        basis = [f"{show(economics.hours, 'hours')} a year"]
        basis += (
            [f"discounted at {show(economics.discount_rate, 'fraction')}"]
            if economics.discount_rate is not None
            else []
        )
        basis += [f"over {round(economics.life / YEAR)} yr"] if economics.life else []
        yield plain(f"\n{', '.join(basis)}, before tax.")


def _fitting(columns: Sequence[list[str]], room: int) -> Iterator[list[list[str]]]:
    """As many columns to a table as there is room for. A very long name is folded."""
    group: list[list[str]] = []
    used = 0
    for name, *cells in columns:
        column = ["\n".join(name[start : start + 40] for start in range(0, len(name), 40)), *cells]
        needed = max(cell_len(line) for cell in column for line in cell.split("\n")) + 2
        if group and used + needed > room:
            yield group
            group, used = [], 0
        group.append(column)
        used += needed
    yield group
