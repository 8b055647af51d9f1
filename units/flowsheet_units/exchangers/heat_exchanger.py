"""The general two-stream exchanger."""

from __future__ import annotations

from collections.abc import Iterator

from flowsheet import Inlets, Outcome, Unit, parameter, show
from flowsheet_units.exchangers.arrangements import Arrangement
from flowsheet_units.exchangers.exchange import Exchange, Transfer


class HeatExchanger(Unit):
    """Passes heat between two streams: rated from its UA, or sized for a target.

    It is zoned through phase changes and varying cp, so it finds a pinch inside as well as at the ends. Effectiveness
    is the larger temperature change over the difference between the inlets. `crossflow` has both streams unmixed, and
    each `shell_and_tube` shell has an even number of tube passes.
    """

    type = "heat_exchanger"
    inlets = outlets = ("hot", "cold")
    one_of = (("UA", "effectiveness", "duty", "hot_out_T", "cold_out_T", "min_approach"),)
    at_most_one_of = (("heat_loss", "heat_loss_fraction"),)
    equipment = ("UA",)
    results = {
        "duty": ("Heat gained by the cold side", "heat"),
        "UA": ("Conductance, with no correction factor in it", "conductance"),
        "effectiveness": ("Effectiveness", "fraction"),
        "hot_out_T": ("Hot outlet temperature", "temperature"),
        "cold_out_T": ("Cold outlet temperature", "temperature"),
        "min_approach": ("Least temperature difference; as in counterflow unless parallel", "temperature_difference"),
        "heat_loss": ("Lost from the hot side", "heat"),
    }

    UA: float | None = parameter("Conductance", "conductance", default=None, minimum=0)
    effectiveness: float | None = parameter("Effectiveness", "fraction", default=None, minimum=0, below=1)
    duty: float | None = parameter("Heat gained by the cold side", "heat", default=None, minimum=0)
    hot_out_T: float | None = parameter("Hot outlet temperature", "temperature", default=None)
    cold_out_T: float | None = parameter("Cold outlet temperature", "temperature", default=None)
    min_approach: float | None = parameter(
        "Least temperature difference", "temperature_difference", default=None, above=0
    )
    arrangement: Arrangement = parameter("How the streams meet", default="counterflow")
    shells: int = parameter("Shells in series, for shell_and_tube", default=1, minimum=1, maximum=20)
    hot_pressure_drop: float = parameter("Hot side", "pressure_difference", default=0.0, minimum=0)
    cold_pressure_drop: float = parameter("Cold side", "pressure_difference", default=0.0, minimum=0)
    heat_loss: float | None = parameter("Lost from the hot side to the surroundings", "heat", default=None, minimum=0)
    heat_loss_fraction: float | None = parameter(
        "The same, as a share of the hot side's heat", "fraction", default=None, minimum=0, below=1
    )

    def faults(self) -> Iterator[str]:
        if self.shells != 1 and self.arrangement != "shell_and_tube":
            yield "shells goes with arrangement: shell_and_tube"

    def solve(self, inlets: Inlets) -> Outcome:
        exchange = Exchange(
            inlets["hot"],
            inlets["cold"],
            self.arrangement,
            self.shells,
            self.hot_pressure_drop,
            self.cold_pressure_drop,
            self.heat_loss or 0.0,
            self.heat_loss_fraction or 0.0,
        )
        UA, complaints, warnings = self.UA, list[str](), []
        if UA is not None:
            transfer = exchange.rated(UA)
        else:
            transfer = self._meeting_target(exchange)
            UA, complaints = transfer.sized()
            if not exchange.both_flow:
                warnings.append("one side has no flow, so it passes no heat and its target is not met")
            elif not complaints:
                complaints = self._missed(transfer)
        if transfer.heat_loss and min(exchange.cold.T, inlets.ambient.T) - 1e-6 > transfer.hot_out.T:
            complaints.append(
                f"its heat loss would cool the hot side to {show(transfer.hot_out.T, 'temperature')}, "
                "below its surroundings"
            )
        results = {
            "duty": transfer.duty,
            "UA": UA,
            "effectiveness": transfer.effectiveness,
            "hot_out_T": transfer.hot_out.T,
            "cold_out_T": transfer.cold_out.T,
            "min_approach": transfer.min_approach if exchange.both_flow else None,
            "heat_loss": transfer.heat_loss,
        }
        outlets = {"hot": transfer.hot_out, "cold": transfer.cold_out}
        return Outcome(
            outlets, results, heat_loss=transfer.heat_loss, complaints=complaints, warnings=warnings + transfer.doubts()
        )

    def _meeting_target(self, exchange: Exchange) -> Transfer:
        if not exchange.both_flow:
            return exchange.at(0.0)
        if self.effectiveness is not None:
            return exchange.with_effectiveness(self.effectiveness)
        if self.min_approach is not None:
            return exchange.with_approach(self.min_approach)
        if self.hot_out_T is not None:
            return exchange.at(exchange.duty_for_hot_out(self.hot_out_T))
        return exchange.at(exchange.duty_for_cold_out(self.cold_out_T) if self.cold_out_T else self.duty or 0.0)

    def _missed(self, transfer: Transfer) -> list[str]:
        hot, cold = transfer.exchange.hot, transfer.exchange.cold
        if (self.effectiveness and hot.T <= cold.T) or (
            self.min_approach and transfer.min_approach < self.min_approach - 1e-6
        ):
            key = "effectiveness" if self.effectiveness else "min_approach"
            return [
                f"its {key} is out of reach: the hot side enters at {show(hot.T, 'temperature')} "
                f"and the cold at {show(cold.T, 'temperature')}"
            ]
        return []
