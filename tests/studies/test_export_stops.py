"""Stops that a table shows in a spare column or by blanks, and tags that freeze."""

import re
from datetime import datetime, timedelta

import pytest
from pytest import approx

from studies.test_export_amounts import advised, noisy, refusal, tonnes
from studies.test_export_doubts import MONTHS, SITE, days, table
from studies.test_exports import FLOW, flows, hourly, hours, read

TIMES = [datetime(2025, 3, 3) + timedelta(hours=n) for n in range(336)]
WEEKDAYS = [time.weekday() < 5 for time in TIMES]


def decisions(found):
    return [notice.message for notice in found.notices if notice.level == "decision"]


def condition(message):
    return re.search(r"stopped_when: ([^;,]+?)(\. |;|,|$)", message)[1]


def switched(on, off, states=WEEKDAYS, flow=(3600,) * 336):
    return table(f"Time,{FLOW},Burner", TIMES, flow, [on if state else off for state in states])


@pytest.mark.parametrize(("on", "off"), [("ON", "OFF"), (1, 0), ("1.0", "0.0"), ("TRUE", "FALSE"), ("Run", "Stop")])
def test_a_spare_switch_that_is_off_gets_a_notice(tmp_path, on, off):
    (message,) = decisions(read(tmp_path, switched(on, off)))
    assert "29 %" in message
    for settings, ran in (
        ({"columns": advised(message)}, 240),
        ({"stopped_when": condition(message)}, 96),
        ({"columns": {"Burner": "unused"}}, 336),
    ):
        found = read(tmp_path, switched(on, off), **settings)
        assert (sum(hours(found.running)), decisions(found)) == (ran, [])


@pytest.mark.parametrize(("on", "off"), [("Firing", "Off"), ("Open", "Closed"), ("Run", "Banked")])
def test_a_switch_with_other_words_is_named_in_a_condition(tmp_path, on, off):
    (message,) = decisions(read(tmp_path, switched(on, off)))
    assert sum(hours(read(tmp_path, switched(on, off), stopped_when=condition(message)).running)) == 240


def test_a_switch_may_be_a_tag_of_a_long_table(tmp_path):
    rows = [f"{time},cold.flow,3600 kg/h" for time in TIMES]
    rows += [f"{time},Burner,{int(on)}" for time, on in zip(TIMES, WEEKDAYS, strict=True)]
    text = "\n".join(["Time,Tag,Value", *rows])
    (message,) = decisions(read(tmp_path, text))
    assert sum(hours(read(tmp_path, text, columns=advised(message)).running)) == 240


def test_a_switch_that_agrees_with_the_flows_or_is_seldom_off_gets_none(tmp_path):
    flow = [3600 * on for on in WEEKDAYS]
    for text in (switched(1, 0, flow=flow), switched(0, 1, flow=flow), switched(1, 0, [0] * 5 + [1] * 331)):
        assert not [x for x in decisions(read(tmp_path, text)) if "Burner" in x]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Downtime (h)", [4, 0, 24, 6]),
        ("Downtime", [4, "", 24, 6]),
        ("Outage (min)", [240, 0, 1440, 360]),
        ("Stoppage hours", ["4:00", "0:00", "24:00", "6:00"]),
        ("Down (%)", [25, 0, 100, 100 / 6]),
    ],
)
def test_downtime_is_taken_off_each_row(tmp_path, heading, cells):
    text = table(f"Date,{FLOW},{heading}", days()[:4], [3600] * 4, cells)
    (message,) = decisions(read(tmp_path, text))
    found = read(tmp_path, text, columns=advised(message))
    assert (sum(hours(found.running)), found.data["stopped"], found.covered) == approx((62, 34 * 3600, 96 * 3600))
    assert not decisions(found)


@pytest.mark.parametrize("heading", ["Blow down (%)", "Off-gas O2 (%)", "Shutdown loss (kWh)"])
def test_other_spare_columns_are_no_downtime(tmp_path, heading):
    assert not decisions(read(tmp_path, table(f"Date,{FLOW},{heading}", days()[:3], [3600] * 3, [4, 5, 3])))


def test_downtime_goes_with_amounts_and_with_short_rows(tmp_path):
    down = {"columns": {"Down (h)": "downtime"}}
    found = read(tmp_path, table("Month,cold.flow (t),Down (h)", MONTHS[:2], [2100, 2400], [44, 72]), **down)
    assert (flows(found), hours(found.running)) == (approx([3, 4]), [700, 600])
    text = table("Date,cold.flow (t/d),Down (h)", days()[:2], [60, 60], [4, 6])
    columns = down["columns"] | advised(refusal(tmp_path, text, "of the calendar", **down))
    assert tonnes(read(tmp_path, text, columns=columns)) == approx(120)
    assert "site's own electricity" in decisions(read(tmp_path, text, SITE, columns=columns))[0]
    text = table(f"Time,{FLOW},Down (min)", TIMES[:2], [3600] * 2, [30, 15])
    assert hours(read(tmp_path, text, columns=advised(decisions(read(tmp_path, text))[0])).running) == [0.5, 0.75]


@pytest.mark.parametrize(
    ("other", "cell", "role", "match"),
    [
        ("x", 30, "downtime (h)", "its row lasts 24 h"),
        ("x", 3, "downtime", "no unit"),
        ("hours", 3, "downtime (h)", "with it or"),
    ],
)
def test_downtime_that_cannot_be_read_is_refused(tmp_path, other, cell, role, match):
    text = table(f"Date,{FLOW},Down,{other}", days()[:2], [3600] * 2, [cell] * 2, [20] * 2)
    refusal(tmp_path, text, match, columns={"Down": role})


def test_blanks_can_be_said_to_be_stops(tmp_path):
    text = hourly(*(3600 if on else "" for on in WEEKDAYS))
    (message,) = (x for x in decisions(read(tmp_path, text)) if "skipped" in x)
    assert condition(message) == "cold.flow = blank"
    found = read(tmp_path, text, stopped_when=condition(message))
    assert (sum(hours(found.running)), found.skipped, decisions(found)) == (240, 0, [])


def test_beside_blanks_zeros_are_still_stops_and_other_words_are_still_bad(tmp_path):
    found = read(tmp_path, hourly(3600, "", 0, "Bad", 3600), stopped_when="cold.flow = blank")
    assert (hours(found.running), found.skipped) == ([1, 1], approx(3600 * 2 / 4))


def test_a_column_of_words_may_be_blank_in_a_stop(tmp_path):
    assert sum(hours(read(tmp_path, switched("A", ""), stopped_when="Burner = blank").running)) == 240


SHIFTS = ([2600] * 6 + [3600] * 16 + [2600] * 2) * 60


def held(values, value, count):
    return [*values[:201], *[value] * count, *values[201 + count :]]


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        (FLOW, held(SHIFTS, 3600, 480)),
        (FLOW, held(noisy([3000], 0.1, 1440), 3100, 60)),
        ("cold.T (degC)", held(noisy([20], 0.2, 1440), 19.5, 100)),
    ],
)
def test_a_frozen_tag_gets_a_notice_that_names_its_rows(tmp_path, heading, values):
    (message,) = decisions(read(tmp_path, hourly(*values, heading=heading)))
    first, last = map(int, re.search(r"rows (\d+) to (\d+)", message).groups())
    mended = ["Bad" if first <= line <= last else value for line, value in enumerate(values, 2)]
    found = read(tmp_path, hourly(*mended, heading=heading))
    assert found.skipped == (last - first + 1) * 3600
    assert not [x for x in decisions(found) if "froze" in x]


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        (FLOW, SHIFTS),
        (FLOW, [3600] * 1440),
        (FLOW, held(SHIFTS, 0, 480)),
        (FLOW, held(SHIFTS, 3600, 1000)),
        (FLOW, [x if n % 168 < 120 else 1000 for n, x in enumerate(noisy([3000], 0.1, 1440))]),
        ("cold.T (degC)", held([x / 100 for x in SHIFTS], 26, 480)),
        ("economics.prices.electricity (EUR/MWh)", held(noisy([100], 0.3, 1440), 100, 480)),
    ],
)
def test_settings_prices_zeros_and_steady_tags_are_not_frozen(tmp_path, heading, values):
    assert not [x for x in decisions(read(tmp_path, hourly(*values, heading=heading), SITE)) if "froze" in x]
