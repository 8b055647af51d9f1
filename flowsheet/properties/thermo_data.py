"""Sample thermo's correlations for one compound into plain data. This is the only module that loads thermo.

thermo picks one method per property and extrapolates it without a word: its default gas heat capacity for SO2 ends
at 525 K, and its table for liquid phenol is five times too high. Here the sources check one another, each temperature
takes the best one whose range holds it, and we keep the range that rests on data and how far the others differ.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from flowsheet.properties import thermo_sources as listed
from flowsheet.properties.curves import GAS_SAMPLES, T_STANDARD, HeatCurve, Smooth, linear_pieces
from flowsheet.properties.sources import ESTIMATED, TOLERANCES, Evidence, Source, gaps, joined, without_outliers
from flowsheet.quantities.symbols import ATMOSPHERE

_GAS_CP_ORDER = ("HEOS_FIT", "WEBBOOK_SHOMATE", "TRCIG", "JANAF", "POLING_POLY")
# Rowlinson and Poling's corresponding states, in Poling (2000), The Properties of Gases and Liquids, 5th edition.
# thermo prefers Dadgostar and Shaw's, whose usual miss is over three times as large.
_CP_ESTIMATE = "ROWLINSON_POLING"

Sampled = dict[str, Any]


class _Compound(NamedTuple):
    """`anchor_T` is where the liquid's enthalpy is tied to the gas's. `liquid` is the span that is sampled."""

    cas: str
    molar_mass: float
    melting_T: float | None
    boiling_T: float | None
    critical_T: float | None
    anchor_T: float
    liquid: tuple[float, float]

    def evidence(self, name: str, sources: Sequence[Source], estimates: Sequence[Source], reach: float) -> Evidence:
        """A single value at room temperature is the liquid's only if there is a liquid there."""
        frozen_below, judged_to = self.melting_T or 0.0, 0.85 * (self.critical_T or math.inf)
        sources = [source for source in sources if source.low < source.high or source.low > frozen_below - 3]
        return Evidence(sources, estimates, *self.liquid, TOLERANCES[name], reach, judged_to)


def _spliced(sources: Sequence[Source], estimates: Sequence[Source], temperatures: Sequence[float]) -> Sampled | None:
    points = []
    for T in temperatures:
        for source in (*sources, *estimates):
            if value := source.at(T):
                points.append((T, value, source in sources))
                break
    if not points:
        return None
    measured = [T for T, _, on_data in points if on_data]
    return {
        "T": [point[0] for point in points],
        "values": [point[1] for point in points],
        "range": [measured[0], measured[-1]] if measured else ESTIMATED,
    }


def _sampled(correlation: Any, low: float, high: float, count: int = 60, widest: bool = False) -> Sampled | None:
    """One method over its own range, for the properties that are not checked."""
    sources = {method: listed.source(correlation, method) for method in listed.ranked(correlation)}
    methods = list(sources)
    if widest:
        methods.sort(key=lambda method: (not listed.rests_on_data(method), -min(sources[method].high, high)))
    for method in methods:
        source = sources[method]
        start, end = max(source.low, low), min(source.high, high)
        ranks = ([source], []) if listed.rests_on_data(method) else ([], [source])
        if start < end and (found := _spliced(*ranks, np.linspace(start, end, count).tolist())):
            return found
    return None


def _is_reference(evidence: Evidence) -> bool:
    return any(source.family.startswith(listed.REFERENCE) for source in evidence.sources[:1])


def _sifted(evidence: Evidence, by_estimates: bool = False) -> Evidence:
    if _is_reference(evidence):
        return evidence.keeping(evidence.sources[:1])
    return without_outliers(evidence, by_estimates=by_estimates)


def _linear(sampled: Sampled) -> Callable[[float], float]:
    T, values = np.array(sampled["T"]), np.array(sampled["values"])
    return lambda at: float(np.interp(at, T, values))


def _gas_cp(correlation: Any) -> Sampled | None:
    def among(methods: Sequence[str]) -> list[Source]:
        return [listed.as_published(correlation, method) for method in methods if method in correlation.all_methods]

    sources, estimates = among(_GAS_CP_ORDER), among(("JOBACK", "LASTOVKA_SHAW"))
    everything = [*sources, *among(("POLING_CONST", "CRCSTD"))]
    evidence = Evidence(everything, estimates, 250.0, 1000.0, TOLERANCES["gas heat capacity"], 50.0)
    if _is_reference(evidence):  # The others carry on from where its fit ends.
        return _spliced(sources, estimates, GAS_SAMPLES.tolist())
    evidence = without_outliers(evidence)
    found = _spliced([source for source in sources if source in evidence.sources], estimates, GAS_SAMPLES.tolist())
    if evidence.sources and evidence.sources[0].family == "JANAF":  # The standard for small molecules.
        evidence = evidence.keeping(evidence.sources[:1])
    return found and found | {"gaps": gaps(evidence, _linear(found))}


def _liquid_cp(compound: _Compound, correlation: Any) -> Sampled | None:
    sources = [*listed.measured(correlation), *listed.perry_liquid_cp(compound.cas, compound.critical_T)]
    estimates = listed.estimates(correlation, compound.anchor_T, [_CP_ESTIMATE])
    evidence = compound.evidence("liquid heat capacity", sources, estimates, reach=15.0)
    evidence = _sifted(evidence._replace(low=min(evidence.low, compound.anchor_T - 1)), by_estimates=True)
    is_checked = not _is_reference(evidence)
    found = joined(evidence, 60, estimate_beyond=is_checked)
    return found and found | {"gaps": gaps(evidence, _linear(found), by_estimates=is_checked)}


def _liquid_volume(compound: _Compound, correlation: Any) -> Sampled | None:
    sources = listed.measured(correlation)
    if (compound.boiling_T or 0.0) > T_STANDARD:
        sources += listed.crc_liquid_volume(compound.cas, compound.molar_mass)
    estimates = listed.estimates(correlation, compound.anchor_T)
    evidence = _sifted(compound.evidence("liquid volume", sources, estimates, reach=50.0), by_estimates=True)
    found = joined(evidence, 60)
    return found and found | {"gaps": gaps(evidence, Smooth(found["T"], found["values"]))}


def _vapor_pressure(compound: _Compound, correlation: Any) -> Sampled | None:
    sources, estimates = listed.measured(correlation), listed.estimates(correlation, compound.anchor_T)
    if sources and compound.boiling_T == compound.anchor_T:
        sources += listed.single("boiling point", compound.anchor_T, ATMOSPHERE)
    coldest = min(compound.melting_T or math.inf, 0.45 * (compound.critical_T or 600.0))
    evidence = compound.evidence("vapor pressure", sources, estimates, reach=15.0)
    evidence = _sifted(evidence._replace(low=0.8 * coldest, high=compound.critical_T or 1500.0))
    found = joined(evidence, 160)
    return found and found | {"gaps": gaps(evidence, Smooth(found["T"], found["values"], arrhenius=True))}


def _vaporization(compound: _Compound, correlation: Any, properties: Mapping[str, Sampled | None]) -> Sampled | None:
    """Its value at the anchor. Elsewhere it follows from the two heat capacities, so that is what is checked."""
    anchor_T = compound.anchor_T
    sources = [x for x in listed.measured(correlation) if x.family != "CRC"]
    sources.sort(key=lambda source: not source.at(anchor_T))  # A reference fit may start above the boiling point.
    for method, T in (("CRC_HVAP_TB", anchor_T), ("CRC_HVAP_298", T_STANDARD)):
        if method in correlation.all_methods:
            sources += listed.single("CRC", T, listed.source(correlation, method).at(T))
    estimates = listed.estimates(correlation, anchor_T)
    if "CRC_HVAP_298" in correlation.all_methods:  # thermo carries that value to other temperatures by Watson's rule.
        estimates.insert(0, listed.source(correlation, "CRC_HVAP_298")._replace(low=0.0, high=math.inf))
    evidence = compound.evidence("heat of vaporization", sources, estimates, reach=15.0)
    evidence = _sifted(evidence)
    measured = next(filter(None, (source.at(anchor_T) for source in evidence.sources)), None)
    if not (latent := measured or next((x.at(anchor_T) for x in evidence.estimates), None)):
        return None
    gas, liquid = properties["gas heat capacity"], properties["liquid heat capacity"]
    if not (measured and gas and liquid):
        return {"value": latent, "range": ESTIMATED}
    near = [(T, cp) for T, cp in zip(gas["T"], gas["values"], strict=True) if evidence.high + 10 > T]
    gas_h = HeatCurve(linear_pieces(*zip(*near or [(gas["T"][0], gas["values"][0])], strict=True)), anchor_T, latent)
    liquid_h = HeatCurve(linear_pieces(liquid["T"], liquid["values"]), anchor_T)
    span = min(x.low for x in evidence.sources) - evidence.reach, max(x.high for x in evidence.sources) + evidence.reach
    found = gaps(evidence, lambda T: gas_h.enthalpy(T)[0] - liquid_h.enthalpy(T)[0])
    return {"value": latent, "range": span, "gaps": found}


def sample(cas: str) -> dict[str, Any]:
    """Constants, and each property as temperatures, values, the range that rests on data, and gaps to other sources."""
    from chemicals.phase_change import Hfus_methods
    from chemicals.reaction import Hfg_methods
    from thermo import ChemicalConstantsPackage

    constants, correlations = ChemicalConstantsPackage.from_IDs([cas])
    Tm, Tb, Tc = constants.Tms[0], constants.Tbs[0], constants.Tcs[0]
    liquid = (0.98 * (Tm or 0.45 * (Tc or 600.0)), 0.95 * (Tc or 900.0))
    anchor_T = max(Tb or T_STANDARD, constants.Tts[0] or 0.0)
    compound = _Compound(cas, constants.MWs[0] / 1000, Tm, Tb, Tc, anchor_T, liquid)
    properties = {
        "gas heat capacity": _gas_cp(correlations.HeatCapacityGases[0]),
        "liquid heat capacity": _liquid_cp(compound, correlations.HeatCapacityLiquids[0]),
        "solid heat capacity": _sampled(correlations.HeatCapacitySolids[0], 50.0, Tm, 12) if Tm else None,
        "vapor pressure": _vapor_pressure(compound, correlations.VaporPressures[0]),
        "liquid volume": _liquid_volume(compound, correlations.VolumeLiquids[0]),
        "liquid viscosity": _sampled(correlations.ViscosityLiquids[0], *liquid),
        "liquid conductivity": _sampled(correlations.ThermalConductivityLiquids[0], *liquid),
        "surface tension": _sampled(correlations.SurfaceTensions[0], *liquid),
        "gas viscosity": _sampled(correlations.ViscosityGases[0], 150.0, 2000.0, widest=True),
        "gas conductivity": _sampled(correlations.ThermalConductivityGases[0], 150.0, 2000.0, widest=True),
    }
    estimates = {
        "formation enthalpy": Hfg_methods(cas)[:1] in ([], ["JOBACK"]),
        "heat of fusion": Hfus_methods(cas)[:1] == ["JOBACK"],
    }
    return {
        "atoms": constants.atomss[0],
        "formation_enthalpy": constants.Hfgs[0],
        "standard_entropy": constants.S0gs[0],
        "melting_T": Tm,
        "heat_of_fusion": constants.Hfus_Tms[0],
        "boiling_T": Tb,
        "critical": [Tc, constants.Pcs[0], constants.omegas[0]],
        "anchor_T": anchor_T,
        "heat_of_vaporization": _vaporization(compound, correlations.EnthalpyVaporizations[0], properties),
        "estimates": [name for name, estimated in estimates.items() if estimated],
        "properties": {name: data for name, data in properties.items() if data},
    }


def interactions() -> dict[str, Any]:
    """ChemSep's binary parameters by ordered pairs of CAS numbers."""
    from thermo.interaction_parameters import IPDB

    kij = {pair: entry["kij"] for pair, entry in IPDB.tables["ChemSep PR"].items()}
    return {
        "peng-robinson": {" ".join(pair.split()[::-1]): value for pair, value in kij.items()} | kij,
        "nrtl": {pair: [entry["bij"], entry["alphaij"]] for pair, entry in IPDB.tables["ChemSep NRTL"].items()},
    }


def unifac_tables(dortmund: bool) -> dict[str, Any]:
    """Of the original UNIFAC, or of Dortmund's. An energy is a + bT + cT², in kelvin."""
    from thermo import unifac

    groups, energies = (unifac.DOUFSG, unifac.DOUFIP2016) if dortmund else (unifac.UFSG, unifac.UFIP)
    main_groups = {group.main_group_id: group.main_group for group in groups.values()}
    return {
        "subgroups": {number: [g.group, g.main_group, g.R, g.Q] for number, g in groups.items()},
        "energies": {
            f"{main_groups[first]} {main_groups[second]}": energy if dortmund else [energy, 0.0, 0.0]
            for first, row in energies.items()
            for second, energy in row.items()
            if first in main_groups and second in main_groups
        },
    }


def unifac_groups(cas: str, dortmund: bool) -> list[tuple[int, int]]:
    """The Dortmund Data Bank's subgroups of a compound, each with its count."""
    from thermo.unifac import UNIFAC_group_assignment_DDBST

    return list(UNIFAC_group_assignment_DDBST(cas, "MODIFIED_UNIFAC" if dortmund else "UNIFAC").items())
