"""Tables for a terminal of 80 columns or more. Users' text is never read as markup or control codes."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from rich import box
from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderableType
from rich.table import Table
from rich.text import Text

from flowsheet.model import exhibits
from flowsheet.model.addresses import stream_exergy
from flowsheet.model.stream import Stream
from flowsheet.quantities.kinds import shown_in, shown_number, shown_unit
from flowsheet.report import tables
from flowsheet.report.data import components
from flowsheet.report.text import printable
from flowsheet.solver.solution import Solution
from flowsheet.studies.energy import Term, energy_balance
from flowsheet.studies.figures import split_label

_LARGEST_TERMS = 15


def plain(text: object, style: str = "") -> Text:
    return Text(printable(text), style=style)


def heading(text: str) -> Text:
    return plain(f"\n{text}", "bold")


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], left: Sequence[int] = (0,)) -> Table:
    """Text columns, listed in `left`, wrap to fit. Numbers are never cut."""
    made = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1), show_header=any(headers))
    for index, header in enumerate(headers):
        is_text = index in left
        made.add_column(plain(header), justify="left" if is_text else "right", overflow="fold", no_wrap=not is_text)
    for row in rows:
        made.add_row(*map(plain, row))
    return made


def side_by_side(columns: Sequence[Sequence[str]], left: Collection[int], repeated: int, width: int) -> Iterator[Table]:
    """Columns of a heading and cells, in as many tables as it takes to cut none. The first are `repeated` in each."""
    widths = [max(cell_len(line) for cell in column for line in cell.split("\n")) + 2 for column in columns]
    widths = [min(size, 44) if index in left else size for index, size in enumerate(widths)]
    groups = [list(range(repeated))]
    for index in range(repeated, len(columns)):
        if len(groups[-1]) > repeated and sum(widths[i] for i in (*groups[-1], index)) > width + 2:
            groups.append(list(range(repeated)))
        groups[-1].append(index)
    for group in groups:
        headers, *rows = zip(*(columns[index] for index in group), strict=True)
        yield table(headers, rows, left=[place for place, index in enumerate(group) if index in left])


@dataclass(frozen=True)
class ShownTable:
    """Under its title, in the reader's units. Columns with no values are left out."""

    content: exhibits.Table

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[RenderableType]:
        pairs = zip(self.content.columns, zip(*self.content.rows, strict=True), strict=False)
        kept = [(_with_unit(*head), head[1], cells) for head, cells in pairs if any(x not in (None, "") for x in cells)]
        two_lines = any(unit for (_, unit), _, _ in kept)
        columns = [
            [f"{label}\n{unit}" if unit else "\n" * two_lines + label, *(shown_cell(x, quantity) for x in cells)]
            for (label, unit), quantity, cells in kept
        ]
        texts = [index for index, (_, _, cells) in enumerate(kept) if any(isinstance(x, str) for x in cells)]
        naming = 1 + ([label for (label, _), _, _ in kept[1:2]] == ["scenario"])
        yield heading(self.content.title)
        for index, part in enumerate(side_by_side(columns, texts, naming, options.max_width) if kept else ()):
            yield from (plain(""), part) if index else (part,)


def _with_unit(label: str, quantity: str) -> tuple[str, str]:
    return split_label(label) if quantity == "number" else (label, shown_unit(quantity))


def shown_cell(value: float | str | None, quantity: str) -> str:
    """Counts, and whole sums of money, have no decimals."""
    if value is None or isinstance(value, str):
        return "-" if value is None else value
    return f"{value:,}" if isinstance(value, int) and quantity == "number" else shown_number(value, quantity)


def print_all(console: Console, parts: Iterable[RenderableType]) -> None:
    """Without the spaces that pad each line to the table's width."""
    with console.capture() as captured:
        for part in parts:
            console.print(part)
    console.file.write(re.sub(r" +$", "", captured.get(), flags=re.MULTILINE))


def print_run(console: Console, solution: Solution, title: str) -> None:
    with shown_in(solution.plant.system):
        print_all(console, _run(solution, title, console.width))


def _run(solution: Solution, title: str, width: int) -> Iterator[RenderableType]:
    yield plain(title, "bold")
    yield heading("Streams")
    yield _streams(solution)
    yield heading("Composition")
    yield _compositions(solution.streams, width)
    if rows := list(_unit_rows(solution)):
        yield heading("Units")
        yield table(["unit", "result", "value", ""], rows, left=(0, 1, 3))
    if terms := energy_balance(solution):
        ambient = f"{shown_number(solution.plant.surroundings.ambient.T, 'temperature')} {shown_unit('temperature')}"
        yield heading(f"Energy balance, above {ambient}")
        yield _balance(terms)
    closure = ", ".join(f"{key} {error:.0e}" if error else f"{key} 0" for key, error in solution.balances.items())
    yield plain(f"\nWorst relative balance errors: {closure}.")
    if listed := [f"{name} {cas}" for name, cas in components(solution).items() if cas]:
        yield plain(_filled("CAS numbers:", listed, width))


def print_exergy(console: Console, solution: Solution) -> None:
    """Each stream's exergy, then the units from the one that destroys most."""
    with shown_in(solution.plant.system):
        per_mass, watts, streams = shown_unit("specific_energy"), shown_unit("heat"), []
        for name, stream in solution.streams.items():
            physical, chemical, _ = stream_exergy(stream, solution.plant.surroundings).values()
            values = [value if abs(value) > 0.01 else 0.0 for value in (physical, chemical)]
            flow = shown_number(sum(values) * stream.mass_flow, "heat")
            streams.append([name, *(shown_number(value, "specific_energy") for value in values), flow])
        ranked = tables.exergy(solution).rows
        units = [
            (name, shown_cell(lost, "heat"), *(f"{100 * x:.1f}" if isinstance(x, int | float) else "-" for x in shares))
            for name, lost, *shares in ranked
        ]
        parts: list[RenderableType] = [
            heading("Exergy"),
            table(["\nstream", f"physical\n{per_mass}", f"chemical\n{per_mass}", f"total\n{watts}"], streams),
        ]
        if units:
            parts += [plain(""), table(["\nunit", f"destroyed\n{watts}", "share\n%", "efficiency\n%"], units)]
        if any(isinstance(lost, float) and lost < 0 for _, lost, *_ in ranked):
            parts.append(plain("Below zero, a unit is given work that is not counted, as an ideal separator is."))
        print_all(console, parts)


def _filled(opening: str, items: Sequence[str], width: int) -> str:
    """A list in lines that break only between its items."""
    lines = [opening]
    for index, item in enumerate(items, 1):
        text = item + "," * (index < len(items))
        if lines[-1] and cell_len(f"{lines[-1]} {text}") > width:
            lines.append("")
        lines[-1] = f"{lines[-1]} {text}".lstrip()
    return "\n".join(lines)


def _streams(solution: Solution) -> Table:
    found = tables.streams(solution)
    columns = found.columns[1:-2]
    headers = ["\nstream", *(f"{label}\n{shown_unit(kind)}" for label, kind in columns)]
    rows = [
        [
            name,
            *(shown_cell(x, kind) for x, (_, kind) in zip(numbers, columns, strict=True)),
            "-" if vapor is None else f"{vapor:.3f}",
            shown_cell(heat, "heat"),
        ]
        for name, *numbers, vapor, heat in found.rows
    ]
    return table([*headers, "vapor\nfraction", f"heat\n{shown_unit('heat')}"], rows)


def _compositions(streams: Mapping[str, Stream], width: int) -> Table:
    """Streams that are alike share a row."""
    alike: dict[str, list[str]] = {}
    name_width = max(24, min(max(map(cell_len, streams)) + 1, 36))
    for name, stream in streams.items():
        if stream.mole_flow:
            alike.setdefault(_filled(*tables.made_of(stream), width - name_width - 2), []).append(name)
    rows = ((_filled("", names, name_width), text) for text, names in alike.items())
    return table(["streams", "made of"], rows, left=(0, 1))


def _unit_rows(solution: Solution) -> Iterator[Sequence[str]]:
    for name, solved in solution.solved.items():
        label = f"{name} ({solved.unit.type})" if name != solved.unit.type else name
        for address, (number, quantity) in tables.unit_numbers(solved).items():
            yield label, address, tables.number_text(number, quantity), shown_unit(quantity)
            label = ""


def _balance(terms: Sequence[Term]) -> Table:
    rows = []
    for side, sign in (("in", 1), ("out", -1)):
        found = sorted(((sign * term.watts, term) for term in terms if sign * term.watts > 0), reverse=True)
        total = sum(watts for watts, _ in found)
        lines = [(term.name if term.form == "stream" else f"{term.name}: {term.form}", watts) for watts, term in found]
        if len(lines) > _LARGEST_TERMS + 1:
            rest = lines[_LARGEST_TERMS:]
            lines[_LARGEST_TERMS:] = [(f"{len(rest)} others", sum(watts for _, watts in rest))]
        for index, (label, watts) in enumerate([*lines, ("total", total)] if total else ()):
            rows.append([side * (index == 0), label, shown_number(watts, "heat"), f"{100 * watts / total:.1f}"])
    return table(["", "", shown_unit("heat"), "%"], rows, left=(0, 1))
