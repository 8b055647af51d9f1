"""Complaints that several kinds of unit make in the same words."""

from __future__ import annotations

from collections.abc import Iterable

from flowsheet import Stream, show


def state_of(stream: Stream) -> str:
    return f"{show(stream.T, 'temperature')} and {show(stream.P, 'pressure')}"


def no_flow_for(duty: float) -> str:
    return f"there is no flow to take a duty of {show(duty, 'heat')}"


def pressure_rise(P: float | None, streams: Iterable[Stream]) -> str | None:
    """The words "from ... to ...", if a stream that flows is below `P`."""
    lowest = min((stream.P for stream in streams if stream.mole_flow), default=None)
    if P is None or lowest is None or lowest * (1 + 1e-7) >= P:
        return None
    return f"from {show(lowest, 'pressure')} to {show(P, 'pressure')}"


def pressure_rise_complaints(P: float | None, streams: Iterable[Stream]) -> list[str]:
    """For a unit that has no way to raise the pressure."""
    rise = pressure_rise(P, streams)
    return [f"it cannot raise the pressure {rise}; add a pump or compressor"] if rise else []


def leak_warnings(leak: Stream, P: float) -> list[str]:
    """Few files give the draft, so a small rise in pressure passes."""
    if not leak.mole_flow or leak.P >= 0.9 * P:
        return []
    return [f"air at {show(leak.P, 'pressure')} cannot leak into gas at {show(P, 'pressure')}; the gas would leak out"]


def pressure_rise_warnings(name: str, P: float, streams: Iterable[Stream]) -> list[str]:
    """For a vessel, which is often given a pressure above its feed's with the compressor left out."""
    rise = pressure_rise(P, streams)
    return [f"{name} rises {rise} with no pump or compressor, whose power is not counted"] if rise else []
