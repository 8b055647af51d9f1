"""Columns that say whether the values beside them are good."""

from __future__ import annotations

import re
from collections.abc import Sequence

from flowsheet.errors import InputError, Place, Problem
from flowsheet.studies.reading import words


def bad_flags(flags: Sequence[str], heading: str, header: Place) -> dict[int, str]:
    """OPC DA writes 192 and up for good and 0 for bad, where others write 0 for good."""
    numbers = {flag: int(flag) for flag in flags if re.fullmatch(r"-?\d{1,12}", flag)}
    is_opc = any(192 <= number < 256 for number in numbers.values())
    if words.SAYS_GOOD.fullmatch(heading) or words.SAYS_BAD.fullmatch(heading):
        good = ("1", "true") if words.SAYS_GOOD.fullmatch(heading) else ("0", "false", "")
        return {code: f"{heading} {flag}" for code, flag in enumerate(flags) if flag.casefold() not in good}
    if (len(numbers) > 1 and not is_opc) or {"true", "false"} <= {flag.casefold() for flag in flags}:
        first, second = [*numbers, "true", "false"][:2]
        message = (
            f"{first} may mean good and {second} bad, or the other way round; write Good and Bad in this column, "
            f"or leave it out with columns: {{{heading}: unused}}"
        )
        raise InputError(Problem(message, heading, header))
    is_alike = len(flags) == 1 and not words.NO_READING.fullmatch(flags[0])
    return {
        code: flag
        for code, flag in enumerate(flags)
        if (is_opc and numbers[flag] < 192 if flag in numbers else not (is_alike or words.GOOD.fullmatch(flag)))
    }
