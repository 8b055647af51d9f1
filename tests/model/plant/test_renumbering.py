"""A plant with other numbers is the plant that a whole build would give. The whole build is the referee."""

import random

import pydantic
import pytest

from benchmarks import round_trips
from flowsheet import InputError, Outcome, Unit, load, parameter
from flowsheet.model.document.document import from_python
from flowsheet.model.plant.build import build
from flowsheet.model.plant.renumbering import renumbered
from flowsheet.model.scenarios.changes import set_values
from plants import feed, plant, unit


def contents(made):
    feeds = {
        name: x.template and (x.template.mole_flows, x.template.P, x.template.h) for name, x in made.sources.items()
    }
    unknowns = made.specs, made.demands, [(link.input, repr(link.law)) for link in made.links]
    return feeds, repr(made.entries), unknowns, repr(made.economics), made.wiring, made.notices, made.system


@pytest.mark.parametrize("name", round_trips.PLANTS)
def test_other_numbers_give_the_plant_or_the_error_of_a_whole_build(name):
    sheet, chance, quick = load(round_trips.PLANTS[name]), random.Random(name), 0
    old, inputs = sheet._plant, round_trips._inputs(sheet)
    for _ in range(12):
        changes = {
            address: round_trips._text(value * chance.choice([0.999, 1.001, 1.001, 0.0, 1e5]), quantity)
            for address, value, quantity in chance.choices(inputs, k=chance.randint(1, 2))
        }
        document, outcomes = set_values(old.document, from_python(changes), old.surroundings.catalog), []
        for previous in (old, None):
            try:
                outcomes.append(contents(build(document, old.registry, previous)))
            except InputError as error:
                outcomes.append(str(error))
        assert outcomes[0] == outcomes[1], changes
        quick += renumbered(old, document) is not None
    assert quick


class Dosing(Unit):
    type = "dosing"
    dose: float = parameter("Above 1, it determines its flow")

    @pydantic.field_validator("dose")
    @classmethod
    def _rounded(cls, value):
        return round(value, 1)

    def demands(self):
        return {"in": ("dose",)} if self.dose > 1 else {}

    def solve(self, inlets):
        return Outcome({"out": inlets["in"]})


def dosed():
    return plant({"a": feed("air")}, {"pot": unit("dosing", "a", "b", dose=0.5)}, plugins=[Dosing])


def test_a_plugins_validator_sees_a_new_number():
    assert dosed().with_changes({"pot.dose": 0.84}).solve()["pot.dose"] == 0.8


def test_a_number_that_makes_a_unit_demand_its_flow_is_checked_against_the_plant():
    with pytest.raises(InputError, match="no auto flow is left"):
        dosed().with_changes({"pot.dose": 2})
