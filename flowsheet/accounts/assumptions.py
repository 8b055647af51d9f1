"""What the accounts of one plant, or the appraisal of one retrofit, take for granted."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from flowsheet.accounts import appraisal
from flowsheet.accounts.carbon import biogenic_shares, co2_in
from flowsheet.accounts.consumption import OUTSIDE_HEAT, Consumption, duties
from flowsheet.accounts.figures import OF_CO2, OF_MONEY, OF_TAX
from flowsheet.accounts.odd_prices import twice_counted, unusual_prices
from flowsheet.accounts.omissions import about, exports, of_co2
from flowsheet.accounts.returns import Retrofit, saved
from flowsheet.accounts.roles import delivers_heat, downstream, is_condensate, is_steam, may_deliver_heat
from flowsheet.accounts.venting import vent_notices, vents
from flowsheet.errors import listing
from flowsheet.model.contract.stream import Stream, matter_of
from flowsheet.model.plant.economics import COOLING, ELECTRICITY, YEAR, Economics
from flowsheet.model.plant.priced import what_is_priced
from flowsheet.notices.notice import MATERIAL, Notice, amended
from flowsheet.quantities.kinds import show
from flowsheet.solver.solution import Solution

_BIOMASS = re.compile(
    r"(?<![a-z])(bio|wood|sawdust|bark|bagasse|husk|straw|pellet|chips?(?![a-z])|black.liquor|landfill|digester|charcoal|tallow)"
)
# Atoms of oxygen for each of carbon, moisture aside. Cellulose has 0.83, and the example's lignite 0.24.
_OXYGEN_RICH = 0.45
# Kelvin below the ambient temperature, which cooling water is not expected to reach. It is our own limit.
_CHILLED = 5.5


def of_plant(solution: Solution, used: Consumption) -> Iterator[Notice]:
    plant, economics = solution.plant, solution.plant.economics
    for name in (name for name in plant.wiring.feeds if used.carriers.get(name, 0.0) > 0):
        if not biogenic_shares(solution, name) and _looks_like_biomass(name, solution.streams[name]):
            message = (
                f"the fuel {name} looks like biomass, and its CO2 is counted as fossil; "
                "give the feed biogenic: 100 %, or the share that is true"
            )
            yield about("unmarked_biomass", message, name, of_co2(economics))
    yield from vent_notices(solution, vents(solution, used.bill)) if used.vented_steam else ()
    if economics is None or economics.captured is None:
        yield from _unmarked_capture(solution, used)
    if economics is None:
        return
    yield from unusual_prices(solution, used)
    yield from twice_counted(solution, used)
    yield from _heat_as_cooling(solution, used)
    yield from _chilling(solution, economics)
    yield from _uncredited_condensate(solution)
    yield from _beside_standby(solution, used, economics)
    yield from _billed_by_its_mean(solution, used, economics)
    heated = None
    for name in economics.prices:
        if name in used.priced and name in plant.wiring.feeds and name in plant.wiring.products and used.priced[name]:
            message = f"the feed {name} has a price and enters no unit, so it costs nothing; connect it, or take it out"
            yield about("idle_price", message, name, OF_MONEY)
        elif what_is_priced(plant, name) == "unit":
            heated = {duty.unit for duty in duties(solution)} if heated is None else heated
            if name not in heated:
                message = f"{name} has a price, and takes no heat or cooling from outside the plant here"
                yield about("idle_price", message, name, OF_MONEY, slight=True)
    if used.electricity_exported:
        for found in exports(economics, f"the {show(used.electricity_exported, 'power')} that is exported"):
            yield amended(found, figures=("annual_cost", "cost_of_heat"))


def of_specific_energy(*cases: tuple[Solution, Consumption]) -> Iterator[Notice]:
    """Where it rises from the baseline to a scenario that buys less steam or heat, or falls as more is bought."""
    before, after = (used.specific_energy or 0.0 for _, used in cases)
    if before == after:
        return
    was, now = (
        {name: x for name, x in used.priced.items() if name in own.plant.wiring.feeds and is_steam(own.streams[name])}
        | {OUTSIDE_HEAT: used.carriers.get(OUTSIDE_HEAT, 0.0)}
        for own, used in cases
    )
    if others := [x for x in was | now if saved(was.get(x, 0.0), now.get(x, 0.0)) * saved(before, after) < 0]:
        message = (
            f"specific_energy counts fuel and electricity, and leaves out {listing(others)}, which moves the other "
            "way; to count that too, add the boiler or heater that supplies it"
        )
        yield about("partial_specific_energy", message, "economics.product", ["specific_energy"])


def _heat_as_cooling(solution: Solution, used: Consumption) -> Iterator[Notice]:
    prices = solution.plant.economics.prices if solution.plant.economics else {}
    for name in (line.carrier for line in used.use.lines if line.item == COOLING and line.cost > 0):
        subject = f"the {show(-solution.utility_heat(name), 'heat')} that {name} gives off"
        if delivers_heat(solution, name):
            message = f"{subject} is useful heat, and its price is counted as a cost; if it is sold, make that negative"
            yield about("heat_as_cooling", message, name, OF_MONEY)
        elif name not in prices and may_deliver_heat(solution, name):
            message = (
                f"{subject} is paid for as cooling; if that heat is put to use, list its duty in "
                f"economics.heat_delivered, and if not, give {name} a price of its own"
            )
            yield about("heat_as_cooling", message, name, OF_MONEY)


def _chilling(solution: Solution, economics: Economics) -> Iterator[Notice]:
    plant, usual = solution.plant, economics.prices.get(COOLING)
    for duty in duties(solution) if usual and usual.has_price else ():
        if duty.form != COOLING or duty.terms is not usual:
            continue
        outcome = solution.solved[duty.unit].outcome
        made = (solution.streams[name] for name, unit in plant.wiring.producers.items() if unit == duty.unit)
        T = outcome.cooling_T or outcome.heat_T or min((x.T for x in made if x.mole_flow), default=math.inf)
        if plant.surroundings.ambient.T - T > _CHILLED:
            message = (
                f"{duty.unit} cools to {show(T, 'temperature')}, which may need a chiller, and pays the common price "
                f"of cooling; give {duty.unit} a price of its own"
            )
            yield about("chilling_price", message, duty.unit, OF_MONEY)


def _uncredited_condensate(solution: Solution) -> Iterator[Notice]:
    """Condensate that is credited in money goes back to whoever raises the steam, and saves CO2 there."""
    economics, wiring = solution.plant.economics, solution.plant.wiring
    for name, price in economics.prices.items() if economics else ():
        if (
            economics
            and name in wiring.products
            and price.value > 0
            and not price.co2
            and is_condensate(solution, name)
        ):
            before = (x for x in wiring.walk_upstream([name], lambda _: False) if x in economics.prices and x != name)
            if any(economics.prices[x].co2 and is_steam(solution.streams[x]) for x in before):
                message = f"the condensate {name} is credited in money and not in CO2; add economics.prices.{name}.co2"
                yield about("uncounted_co2", message, name, of_co2(economics))


def _billed_by_its_mean(solution: Solution, used: Consumption, economics: Economics) -> Iterator[Notice]:
    """A generator that starts and stops lowers no peak, and may export while it runs."""
    price = economics.prices.get(ELECTRICITY)
    for name, solved in solution.solved.items() if price else ():
        share, mean = solved.outcome.results.get("running_share"), -solution.electricity(name)
        if not (price and isinstance(share, float) and 1e-6 < share < 1 - MATERIAL and mean > 0):
            continue
        without = (economics.site_electricity or 0.0) + used.electricity + mean
        if price.has_demand or price.standby or 0 < without < mean / share:
            message = (
                f"{name} gives {show(mean / share, 'power')} for {show(share, 'fraction')} of the time, and is billed "
                f"as a steady {show(mean, 'power')}, which hides exports and peaks; choose a smaller machine, or give "
                "a profile with rows in which it runs and rows in which it stands"
            )
            yield about("tariff_timing", message, name, OF_MONEY)


def _beside_standby(solution: Solution, used: Consumption, economics: Economics) -> Iterator[Notice]:
    """A fuel's own hours are not those of its fans, nor of the heat that it gives."""
    wiring, power = solution.plant.wiring, economics.prices.get(ELECTRICITY)
    standby = {name for name, x in economics.prices.items() if x.hours and x.hours < (1 - MATERIAL) * economics.hours}
    for unit in solution.solved if standby else ():
        inlets, outlets = solution.fire(unit)
        before = {*wiring.walk_upstream(inlets, lambda _: False)}
        if not (fuels := before.intersection(used.carriers)) or not fuels <= standby:
            continue
        on_gas = {unit, *(wiring.consumers.get(name) for name in before | downstream(solution, outlets))}
        served = {wiring.consumers.get(name) for name in downstream(solution, solution.solved[unit].outlets)} | {unit}
        fans = [name for name in solution.solved if name in on_gas and solution.electricity(name) > 0]
        heats = [address for address in economics.heat_delivered or () if address.partition(".")[0] in served]
        subject = f"only the fuel {min(fuels)} has hours of its own, and"
        cure = "is counted for all of economics.hours; run a profile with a row for those hours"
        if fans and power and not power.hours:
            yield about(
                "own_hours", f"{subject} the electricity of {listing(fans)} {cure}", min(fuels), OF_MONEY + OF_CO2
            )
        if heats:
            yield about("own_hours", f"{subject} the heat of {listing(heats)} {cure}", min(fuels), ("cost_of_heat",))


def _looks_like_biomass(name: str, fuel: Stream) -> bool:
    fractions, fluid = fuel.mole_fractions, matter_of(fuel).fluid
    if not fuel.combustion_products().get("CO2"):
        return False
    if any(_BIOMASS.search(word.casefold()) for word in (name, *fractions)) or fractions.get("ethanol", 0.0) > 0.5:
        return True
    is_biogas = fractions.get("CO2", 0.0) > 0.2 and fractions.get("CH4", 0.0) + fractions.get("methane", 0.0) > 0.3
    return is_biogas or any(
        z > 0.01
        and c.phase in ("solid", "liquid")
        and c.atoms.get("O", 0.0) - c.moisture > _OXYGEN_RICH * c.atoms.get("C", 0.0) > 0
        for c, z in zip(fluid.components, fluid.z, strict=True)
    )


def _unmarked_capture(solution: Solution, used: Consumption) -> Iterator[Notice]:
    for name in solution.plant.wiring.products:
        stream = solution.streams[name]
        purity = stream.mole_fractions.get("CO2", 0.0)
        if purity > (0.3 if used.priced.get(name) else 0.8) and co2_in(stream) > MATERIAL * used.fossil_co2 > 0:
            message = (
                f"the product {name} is {show(purity, 'fraction')} CO2, and all of that is counted as emitted; "
                f"write economics.captured: [{name}], or [] if it is vented"
            )
            yield about("unmarked_capture", message, name, of_co2(solution.plant.economics))


def of_steady_year(economics: Economics | None) -> Iterator[Notice]:
    """Without a profile, nothing says when in the year the plant runs."""
    if economics is None or (price := economics.prices.get(ELECTRICITY)) is None:
        return
    hours, address = show(economics.hours, "hours"), "economics.prices.electricity"
    if price.periods and economics.hours < (1 - MATERIAL) * YEAR:
        message = (
            f"the plant's {hours} are spread evenly over the periods of the tariff; run a profile with dates and times"
        )
        yield about("tariff_timing", message, address, OF_MONEY)
    elif price.demand and economics.hours < YEAR / 2:
        message = f"the plant runs for {hours}, and pays for demand in all twelve months; run a profile with dates"
        yield about("tariff_timing", message, address, OF_MONEY)


def of_appraisal(retrofit: Retrofit) -> Iterator[Notice]:
    economics = retrofit.economics
    if retrofit.investment.capital is None or not economics.years:
        return
    if economics.tax_rate and economics.depreciation is None and retrofit.paid:
        message = (
            f"the capital is written off in a straight line over {economics.years} yr; give economics.depreciation"
        )
        yield about("assumed_depreciation", message, "economics.depreciation", OF_TAX)
    if (salvage := retrofit.investment.salvage.of(retrofit.capital)) > retrofit.capital:
        message = f"its salvage of {salvage:,.0f} is more than its capital of {retrofit.capital:,.0f}; check both"
        yield about("unusual_value", message, "", OF_TAX)
    if economics.depreciation and economics.tax_rate is None:
        yield about("unused_input", "depreciation counts only with economics.tax_rate", "economics.depreciation", ())
    if (changes := appraisal.sign_changes(retrofit.cash_flows())) > 1:
        message = f"its cash flows change sign {changes} times, so they may have several IRRs or none; go by the NPV"
        yield about("no_single_irr", message, "", ("irr",))
