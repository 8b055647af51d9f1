"""Amounts, rates per day and counters."""

import math
import random
import re
from itertools import accumulate

import pytest
from pytest import approx

from flowsheet import InputError
from plants import write
from studies.test_export_doubts import MONTHS, days, table
from studies.test_exports import HEATER, flows, hourly, hours, levels, read


def advised(message):
    """The first entry of `columns` that a message gives."""
    return dict([re.search(r"columns: \{(.+?): (.+?)\}", str(message)).groups()])


def refusal(folder, text, match, **settings):
    with pytest.raises(InputError, match=match) as caught:
        read(folder, text, **settings)
    return str(caught.value)


def tonnes(found):
    rates = (period.case.before["cold.flow"].split() for period in found.running)
    per = {"t/h": 1, "t/d": 24, "t/day": 24, "t/yr": 8760}
    return sum(float(x) / per[unit] * h for (x, unit), h in zip(rates, hours(found.running), strict=True))


@pytest.mark.parametrize(
    ("heading", "names", "ran", "unit", "by_calendar", "while_running"),
    [
        ("Date", days()[:5], 17, "t/day", 5 * 60, 5 * 60 * 17 / 24),
        ("Date", days()[:5], 17, "t per day", 5 * 60, 5 * 60 * 17 / 24),
        ("Month", MONTHS[:2], 500, "t/d", 59 * 60, 2 * 60 * 500 / 24),
        ("Month", MONTHS[:2], 500, "t/week", 59 / 7 * 60, 2 * 60 * 500 / 168),
        ("Date", days()[:21:7], 100, "t/d", 21 * 60, 3 * 60 * 100 / 24),
        ("name", ["first", "second"], 16, "t/d", 2 * 60, 2 * 60 * 16 / 24),
        ("name", ["first", "second"], 3000, "t/yr", 2 * 60, 2 * 60 * 3000 / 8760),
    ],
)
def test_a_daily_rate_beside_hours_has_two_meanings(tmp_path, heading, names, ran, unit, by_calendar, while_running):
    size = 365 if unit == "t/yr" else 1
    text = table(f"{heading},hours,Oil ({unit})", names, [ran] * len(names), [60 * size] * len(names))
    message = refusal(tmp_path, text, "of the calendar.*while the plant runs", columns={f"Oil ({unit})": "cold.flow"})
    ((name, target),) = advised(message).items()
    other = "cold.flow " + re.search(r"or (\(.*\)) there", message)[1]
    for each, right in ((target, by_calendar), (other, while_running)):
        found = read(tmp_path, text, columns={name: each})
        assert (tonnes(found), "decision" in levels(found).values()) == (approx(right * size, rel=1e-3), False)


def test_a_daily_rate_in_cells_has_them_too(tmp_path):
    text = table("Date,hours,cold.flow", days()[:3], [12] * 3, ["60 t/d"] * 3)
    assert tonnes(read(tmp_path, text, columns=advised(refusal(tmp_path, text, "of the calendar")))) == approx(180)


@pytest.mark.parametrize(
    ("heading", "names", "ran"),
    [("Date", days()[:4], 24), ("Date", sorted(days()[:2] * 3), 8), ("Season", ["wet", "dry"], 3000)],
)
def test_a_daily_rate_with_one_meaning_is_read(tmp_path, heading, names, ran):
    found = read(tmp_path, table(f"{heading},hours,cold.flow (t/d)", names, [ran] * len(names), [60] * len(names)))
    assert (tonnes(found), "decision" in levels(found).values()) == (approx(60 / 24 * ran * len(names)), False)


def test_calibrate_asks_what_a_daily_rate_means(tmp_path):
    """Oil that enters at 30 °C takes 1 kWh of heat for each 20 kg, and 48 t in 12 h are 4,000 kg/h."""
    path = write(
        tmp_path,
        table("Date,hours,cold.flow (t/d),heater.duty (kW)", days()[:3], *[[x] * 3 for x in (12, 48, 200)]),
        "t.csv",
    )
    settings = {"table": path, "fit": ["cold.T"], "readings": {"heater.duty": "± 1 %"}}
    with pytest.raises(InputError, match="of the calendar") as caught:
        HEATER.calibrate(**settings)
    found = HEATER.calibrate(**settings, columns=advised(caught.value))
    assert found["parameters"]["cold.T"]["value"] == approx(303.15, abs=0.01)


@pytest.mark.parametrize("form", ["Oil (t/{})", "Oil [t per {}]", "Oil\n,,t/{}"])
@pytest.mark.parametrize(("per", "names"), [("month", MONTHS[:3]), ("week", days()[:21:7])])
def test_a_mapped_heading_keeps_its_amount_per_month_or_week(tmp_path, form, per, names):
    heading = form.format(per)
    text = table(f"Date,hours,{heading}", names, [100] * 3, [300, 400, 350])
    assert flows(read(tmp_path, text, columns={heading.split("\n")[0]: "cold.flow"})) == approx([3, 4, 3.5])


def test_an_amount_per_week_needs_no_hours(tmp_path):
    text = table("Date,Oil (t/week)", days()[:14:7], [168 * 3, 168 * 4])
    assert flows(read(tmp_path, text, columns={"Oil (t/week)": "cold.flow"})) == approx([3, 4])


def test_an_amount_per_month_needs_monthly_rows(tmp_path):
    text = table("Date,cold.flow (t/month)", days()[:2], [72, 96])
    assert flows(read(tmp_path, text, columns=advised(refusal(tmp_path, text, "not months")))) == approx([3, 4])


def noisy(pattern, spread, count=336):
    draw = random.Random(1)
    return [round(pattern[n % len(pattern)] * draw.uniform(1 - spread, 1 + spread), 2) for n in range(count)]


def reset(amounts, every):
    return [x for at in range(0, len(amounts), every) for x in accumulate(amounts[at : at + every])]


@pytest.mark.parametrize("spread", [0, 0.3])
@pytest.mark.parametrize(
    ("pattern", "counted"),
    [
        *(([3], lambda x, every=every: reset(x, every)) for every in (3, 4, 7, 8, 24, 168)),
        ([3] * 5 + [0] * 2, lambda x: reset(x, 7)),
        ([3] * 5 + [1] * 2, lambda x: reset(x, 7)),
        ([0] * 9 + [3] * 6 + [0] * 9, lambda x: reset(x, 24)),
        ([0] * 9 + [3] * 6 + [0] * 9, lambda x: [*accumulate(x)]),
        *(([3], lambda x, top=top: [y % top for y in accumulate(x)]) for top in (10, 16, 100)),
        ([3], lambda x: [y * bool(n % 40) for n, y in enumerate(accumulate(x))]),
    ],
)
def test_a_counter_is_refused_however_often_it_starts_again(tmp_path, pattern, counted, spread):
    amounts = noisy(pattern, spread)
    refusal(tmp_path, hourly(*counted(amounts), heading="cold.flow (t)"), "meter that counts up")
    assert tonnes(read(tmp_path, hourly(*amounts, heading="cold.flow (t)"))) == approx(sum(amounts))


@pytest.mark.parametrize("spread", [0, 0.02, 0.3])
@pytest.mark.parametrize(
    "pattern",
    [
        [10, 11, 12, 13, 14, 0, 0],
        [10, 12, 14, 16, 18, 2, 2],
        [10, 11, 12, 13, 14, 15, 16],
        [5, 10, 10, 10, 10, 0, 0],
        [3, 10, 11],
        [2, 4],
        [10 + n / 4 for n in range(24)],
        [0] * 8 + [10 + n / 4 for n in range(16)],
        [5 + 4 * math.sin(n * math.pi / 12) for n in range(24)],
    ],
)
def test_amounts_with_a_pattern_are_no_counter(tmp_path, pattern, spread):
    amounts = noisy(pattern, spread)
    assert tonnes(read(tmp_path, hourly(*amounts, heading="cold.flow (t)"))) == approx(sum(amounts))


@pytest.mark.parametrize(("names", "unit"), [(MONTHS[6:], "t/month"), (days()[:6], "t in each row")])
def test_amounts_that_rise_can_be_said_to_be_amounts(tmp_path, names, unit):
    bills = [900, 1100, 1500, 2000, 2500, 2800]
    text = table("Date,Oil (t)", names, bills)
    columns = advised(refusal(tmp_path, text, "meter that counts up", columns={"Oil (t)": "cold.flow"}))
    assert columns == {"Oil (t)": f"cold.flow ({unit})"}
    assert tonnes(read(tmp_path, text, columns=columns)) == approx(sum(bills))


def test_a_failed_meter_among_amounts_is_a_bad_value(tmp_path):
    found = read(tmp_path, table("Date,cold.flow (t)", days()[:3], [72, -9999, 96]))
    assert (flows(found), found.skipped) == (approx([3, 4]), 24 * 3600)
