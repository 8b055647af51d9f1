"""A Windows code page is taken without a warning only where nothing but the signs of units depends on it."""

import pytest

from flowsheet.errors import Place
from flowsheet.files.decoding import decoded


@pytest.mark.parametrize("text", ["20 °C", "20ºC", "5 Nm³/h", "50 W/m²K", "kcal/m²h°C", "W/(m²·K)", "3 ft³", "5 µm"])
def test_signs_of_units_need_no_warning(text):
    assert decoded(text.encode("cp1252"), Place("file")) == (text, [])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("kocioł", "cp1250"), ("młyn, 20 °C", "cp1250"), ("ług gorący", "cp1250"), ("Café, 5 m³/h", "cp1252")],
)
def test_a_letter_at_the_byte_of_a_sign_is_read_with_a_warning(text, encoding):
    found, (warning,) = decoded(text.encode(encoding), Place("file"))
    assert (found, f"is read as {encoding}" in warning.message) == (text, True)


def test_a_letter_that_cannot_be_told_is_warned_of():
    assert decoded("ateş".encode("cp1250"), Place("file"))[1]
