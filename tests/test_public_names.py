import subprocess
import sys

import pytest

import flowsheet


def test_every_public_name_is_there_and_nothing_else_is_offered():
    assert sorted(" ".join(flowsheet._HOMES.values()).split()) == sorted(flowsheet.__all__) == dir(flowsheet)
    assert all(getattr(flowsheet, name) is not None for name in flowsheet.__all__)
    with pytest.raises(AttributeError, match="no attribute 'laod'"):
        flowsheet.laod  # noqa: B018


@pytest.mark.parametrize("home", sorted(flowsheet._HOMES))
def test_any_name_may_be_the_first_that_a_program_imports(home):
    name = flowsheet._HOMES[home].split()[0]
    subprocess.run([sys.executable, "-c", f"from flowsheet import {name}"], check=True)
