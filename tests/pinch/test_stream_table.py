"""Tables as people save them give the answer of a clean one, or say which row is wrong and why."""

import zipfile

import numpy as np
import openpyxl
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import flowsheet

CLEAN = "Stream,Ts (°C),Tt (°C),CP (kW/K)\nH1,170,60,3\nH2,150,30,1.5\nC1,20,135,2\nC2,80,140,4\n"
DUTIES = "H1,170,60,330\nH2,150,30,180\nC1,20,135,230\nC2,80,140,240\n"
BY_DUTY = "Stream,Ts (°C),Tt (°C),Q (kW)\n"


def analyzed(folder, content, name="streams.csv", **settings):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return flowsheet.pinch_analysis(folder / name, dtmin="10 K", **settings)


def utilities(found):
    return found["hot_utility"], found["cold_utility"]


SAVED = {
    "utf-16": CLEAN.encode("utf-16"),
    "marked": CLEAN.encode("utf-8-sig"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"'),
    "tabs": CLEAN.replace(",", "\t"),
    "delimiter hint": "sep=|\n" + CLEAN.replace(",", "|"),
    "title": "Site survey, 2024\n\n,,,\n" + CLEAN.replace("\nC1", "\n,,,\n\nC1"),
    "rule": CLEAN.replace("\nH1", "\n-,-,-,---\nH1"),
    "capitals": CLEAN.upper(),
    "small letters": CLEAN.lower(),
    "row of units": CLEAN.replace("Ts (°C),Tt (°C),CP (kW/K)", "Tin,Tout,mCp\n-,[deg C],oC,kW/°C"),
    "units in cells": (
        "name,supply,target,FCp\na,338 °F,140 °F,3 kW/K\nb,423.15 K,30 C,1500 "
        "W/K\nc,20 C,135 C,2 kW/K\nd,80 C,140 C,4 kW/K"
    ),
    "units after names": CLEAN.replace(
        "Ts (°C),Tt (°C),CP (kW/K)", "T_supply_degC,Target temperature in °C,cp_kW_per_K"
    ),
    "header repeated": CLEAN.replace("C1,", CLEAN.partition("\n")[0] + "\nC1,"),
    "thousands": "n,Ts (°C),Tt (°C),ΔH (W)\n".replace("n,", "No.,")
    + '1,170,60,"330,000.0"\n2,150,30,"180,000"\n3,20,135,230 000\n4,80,140,240\'000',
    "european thousands": (
        "Name;Ts [°C];Tt [°C];Duty [W]\na;170;60;330.000\nb;150,0;30;180.000\nc;20;135;230.000\nd;80;140;240.000,0"
    ),
    "hot is negative": BY_DUTY + DUTIES.replace(",330", ",−330").replace(",180", ",(180)"),
    "cold is negative": BY_DUTY + DUTIES.replace(",230", ",-230").replace(",240", ",-240"),
    "mass flow": (
        "Stream,Ts (C),Tt (C),Flow (t/h),cp (kJ/kgK)\na,170,60,3.6,3\nb,150,30,1.8,3\nc,20,135,3.6,2\nd,80,140,7.2,2"
    ),
    "same Thai name": CLEAN.replace("H1", "น้ำมัน").replace("H2", "น้ำมัน").replace("C1", "Total reflux"),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_table_reads_the_same_however_it_is_saved(tmp_path, content):
    found = analyzed(tmp_path, content)
    assert (utilities(found), len(found["streams"]), found.warnings) == (approx((20e3, 60e3)), 4, [])


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (BY_DUTY + DUTIES + "Total,,,980", "streams.csv:6: this row is taken as a total"),
        (BY_DUTY + DUTIES + ",,,980", "streams.csv:6: this row is taken as a total"),
        (BY_DUTY + DUTIES + "รวม,420,365,980", "streams.csv:6: this row is taken as a total"),
        (BY_DUTY + "Hot streams\n" + DUTIES + "Source: the 2024 survey", "taken as notes, and left out: rows 2 and 7"),
        (CLEAN.replace("H1", "原油换热").replace("H2", "柴油").encode("gbk"), "is read as gbk"),
        (CLEAN.replace("H1", "kocioł").encode("cp1250"), "is read as cp1250"),
        (CLEAN.replace("Stream", ""), "streams.csv:2: values under no heading are not used; the first is 'H1'"),
        (CLEAN.replace("1.5", "1.5,estimated"), "streams.csv:3: values under no heading are not used"),
        (
            CLEAN.replace("K)", "K),Flow (kg/s)").replace("1.5", "1.5,2"),
            "streams.csv:3: Flow (kg/s): this counts only for a stream whose CP is a specific heat",
        ),
        (CLEAN.replace("K)", "K),P (bar)").replace("1.5", "1.5,2"), "P (bar): this counts only for a utility"),
        (BY_DUTY + DUTIES + "idle,20,50,0", "streams.csv:6: idle: it has no duty"),
        (BY_DUTY.replace("\n", ",Remarks\n") + DUTIES, "streams.csv:1: not used: 'Remarks'"),
        (
            BY_DUTY.replace("kW", "W")
            + DUTIES.replace("0\n", '0,000"\n')
            .replace(",330", ',"330')
            .replace(",180", ',"180')
            .replace(",230", ',"230')
            .replace(",240", ',"240'),
            "330,000 is read as 330000",
        ),
    ],
)
def test_what_is_left_out_or_assumed_is_said(tmp_path, content, warning):
    found = analyzed(tmp_path, content)
    assert utilities(found) == approx((20e3, 60e3))
    assert [warning in text for text in found.warnings] == [True]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("CP (kW/K)", "CP"), "streams.csv:1: CP: this column has no unit"),
        (CLEAN.replace("kW/K", "kW"), "streams.csv:1: CP (kW): 'kW' is not a unit"),
        (CLEAN.replace("kW/K", "mW/K"), "streams.csv:1: CP (mW/K): unknown unit 'mW'; did you mean 'MW'?"),
        (CLEAN.replace("K)", "K),Type,P (bar)") + "main,,,,hu,300", "streams.csv:6: main: water boils only between"),
        (CLEAN.replace("kW/K", "kJ/kgK"), "streams.csv:2: H1: its CP is a specific heat"),
        (
            CLEAN.replace("K)", "K),Q (kW)").replace(",3\n", ",3,360\n"),
            "streams.csv:2: H1: its CP over 110 K gives 330 kW, and its duty is 360 kW",
        ),
        (
            CLEAN.replace("K)", "K),Type").replace(",2\n", ",2,Hot\n"),
            "streams.csv:4: C1: it is marked hot, but it warms from 20 °C to 135 °C",
        ),
        (BY_DUTY + DUTIES + "boil,100,100,50", "streams.csv:6: boil: it stays at one temperature, so say whether"),
        (BY_DUTY + DUTIES.replace(",330", ",-330"), "streams.csv:3: H2: it is a hot stream, but the sign"),
        (CLEAN.replace("1.5", "1,5"), "streams.csv:3: this row has more values than there are headings"),
        (CLEAN.replace("1.5", "#DIV/0!"), "streams.csv:3: CP (kW/K): expected a number, not '#DIV/0!'"),
        (CLEAN.replace("150,", ","), "streams.csv:3: H2: give a supply and a target"),
        (CLEAN.replace(",30,", ",-300,"), "streams.csv:3: Tt (°C): -300 °C is not above absolute zero"),
        (CLEAN.replace(",", ";").replace("1.5", "1.500"), "streams.csv:3: CP (kW/K): 1.500 can be read two ways"),
        (CLEAN.replace("H2", '"H2'), "streams.csv:3: cannot read this as CSV: a quote opens here"),
        (CLEAN.replace("Tt", "Tin"), "no row heads a supply and a target"),
        (CLEAN.replace("Stream", "Tin (K)"), "head the same thing"),
        (CLEAN.partition("\n")[0], "this table has no process streams"),
        (b"\xd0\xcf\x11\xe0 old", "old or encrypted Excel file"),
        (b"PK\x03\x04 cut short", "cannot read this as an .xlsx workbook"),
    ],
)
def test_an_ambiguous_table_is_refused_by_row(tmp_path, content, message):
    with pytest.raises(flowsheet.InputError) as error:
        analyzed(tmp_path, content)
    assert message in str(error.value)


def test_cp_and_duty_may_differ_by_their_rounding(tmp_path):
    found = analyzed(tmp_path, "Ts (C),Tt (C),CP (kW/K),Q (kW)\n30.61,145,1.17,133.607")
    assert found["hot_utility"] == approx(133607)


def test_the_signs_of_the_others_tell_a_load_at_one_temperature(tmp_path):
    content = BY_DUTY + DUTIES.replace(",330", ",-330").replace(",180", ",-180") + "condenser,120,120,-15"
    assert utilities(analyzed(tmp_path, content)) == approx((5e3, 60e3))


def test_rows_of_one_name_that_meet_are_one_stream(tmp_path):
    found = analyzed(tmp_path, CLEAN.replace("H1,170,60,3", "H1,100,60,3") + "H1,170,100,3")
    assert (utilities(found), len(found["streams"]), found["units"]) == (approx((20e3, 60e3)), 4, 7)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


CELLS = [["Survey"], [], ["Stream", "TS", "TT", "ΔH"], [None, "°C", "°C", "kW"]]
CELLS += [["H1", 170, 60, 330], ["H2", "150", 30, 180], ["C1", 20, 135, 230], ["C2", 80, 140, 240]]


def test_a_workbook_may_hold_utilities_and_notes_beside_its_streams(tmp_path):
    levels = [
        ["Utility", "Type", "Ts (°C)", "Tt (°C)", "Price ($/MWh)"],
        ["main", "Both", 130, 130, 30],
        ["tower", "Cold", 10, 15, 2],
    ]
    found = flowsheet.pinch_analysis(
        workbook(tmp_path / "a.xlsx", Notes=[["hello"]], Data=CELLS, Levels=levels), dtmin=10, hours="1000 h"
    )
    assert [(row["name"], row["duty"]) for row in found["utilities"]] == [
        ("main", approx(20e3)),
        ("main", 0),
        ("tower", approx(60e3)),
    ]
    assert (found["energy_cost"], found["currency"]) == (approx(20 * 30 + 60 * 2), "$")
    assert "[Notes]: this sheet has no table" in found.warnings[0]


def test_a_workbook_is_refused_where_it_is_in_doubt(tmp_path):
    with pytest.raises(flowsheet.InputError, match="two sheets hold streams"):
        flowsheet.pinch_analysis(workbook(tmp_path / "a.xlsx", old=CELLS, new=CELLS))
    with pytest.raises(flowsheet.InputError, match=r"b.xlsx:9: ΔH: .*a formula with no stored value"):
        flowsheet.pinch_analysis(workbook(tmp_path / "b.xlsx", data=[*CELLS, ["C3", 20, 30, "=2*5"]]))
    with zipfile.ZipFile(tmp_path / "c.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sheet.xml", bytes(201_000_000))
    with pytest.raises(flowsheet.InputError, match="unpacks to at most 100 MB"):
        flowsheet.pinch_analysis(tmp_path / "c.xlsx")


def test_a_data_frame_with_no_units_is_in_si():
    frame = pandas.DataFrame({"supply": [400, 300], "target": [350, 320], "duty": [5e3, 2e3]})
    assert utilities(flowsheet.pinch_analysis(frame, dtmin=10)) == approx((0, 3e3))


def test_any_kind_of_nan_is_no_value_and_a_vast_integer_is_refused():
    row = {"supply": 400, "target": 350, "duty": 5e3}
    assert utilities(flowsheet.pinch_analysis([row | {"CP": np.float32("nan")}], dtmin=10)) == approx((0, 5e3))
    with pytest.raises(flowsheet.InputError, match="table:1: duty: expected a finite number"):
        flowsheet.pinch_analysis([row | {"duty": 10**400}], dtmin=10)


def test_the_exported_table_reads_back_and_holds_no_formula(tmp_path):
    found = analyzed(tmp_path, CLEAN.replace("H1", "=1+1").replace("H2", "$x^2$ <b>"))
    found.save_streams(tmp_path / "out.csv")
    assert "\n'=1+1,hot,170,60,330," in (tmp_path / "out.csv").read_text("utf-8")
    assert flowsheet.pinch_analysis(tmp_path / "out.csv", dtmin=10)["curves"] == found["curves"]


@given(
    st.lists(
        st.tuples(st.integers(0, len(CLEAN)), st.sampled_from([*',;."\n-e0 (%\x00', "1e999", "9" * 400])), max_size=4
    )
)
def test_no_damage_to_a_table_ends_in_a_traceback(tmp_path_factory, damage):
    text = CLEAN
    for position, junk in damage:
        text = text[:position] + junk + text[position:]
    try:
        assert analyzed(tmp_path_factory.mktemp("table"), text)["hot_utility"] >= 0
    except flowsheet.InputError as error:
        assert "streams.csv" in str(error)


def test_a_row_that_is_repeated_whole_is_counted_and_warned_of(tmp_path):
    found = analyzed(tmp_path, CLEAN + "H1,170,60,3\n")
    assert found["cold_utility"] - found["hot_utility"] == approx(370e3)
    assert "streams.csv:6: H1: this row repeats row 2" in found.warnings[0]


def test_steam_is_priced_by_the_tonne(tmp_path):
    """20 kW of steam at 10 bar, whose latent heat is 2,014.6 kJ/kg."""
    steam = {"type": "hot", "P": "10 bar", "price": "30 EUR/t"}
    water = {"type": "cold", "supply_T": "10 degC", "target_T": "15 degC", "price": "0 EUR/MWh"}
    found = analyzed(tmp_path, CLEAN, utilities={"steam": steam, "water": water}, hours="1000 h")
    assert found["energy_cost"] == approx(20 / 2014.6 * 3.6e6 * 0.03, rel=1e-3)


def test_faults_are_listed_by_row_and_name_their_stream(tmp_path):
    """`P` is the key of a column too."""
    content = "Stream,Ts (°C),Tt (°C),CP (kW/K),P (bar)\na,170,x,3\nP,150,30\nc,-300,135,2\nd,80,140,4"
    with pytest.raises(flowsheet.InputError) as error:
        analyzed(tmp_path, content)
    assert [(problem.place.line, problem.address) for problem in error.value.problems] == [
        (2, "Tt (°C)"),
        (3, "P"),
        (4, "Ts (°C)"),
    ]


def test_bare_numbers_read_as_they_do_with_their_units(tmp_path):
    rows = [(338.1, 140, 3.25), (68, 275.125, 2)]
    bare = "Ts (°F),Tt (°F),CP (Btu/(h °F))\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows)
    with_units = "Ts,Tt,CP\n" + "".join(f"{a} °F,{b} °F,{c} Btu/(h °F)\n" for a, b, c in rows)
    assert analyzed(tmp_path, bare).to_dict() == analyzed(tmp_path, with_units).to_dict()


def test_each_key_reads_as_it_stands_in_the_dictionary(tmp_path):
    found = analyzed(tmp_path, CLEAN)
    data = found.to_dict()
    assert {key: found[key] for key in data} == data
