"""A run's joules and seconds on a radio: by whole slots, and by airtime."""

from bisect import bisect_left
from collections.abc import Collection, Hashable, Mapping
from itertools import accumulate, chain, starmap
from typing import Any, NamedTuple

from ...channel import Result
from ..storage.records import Airtime, Energy, RadioRecord, Spread
from .meter import Meter
from .profiles import Chip, Profile

_SECONDS_A_DAY = 86_400
_COULOMBS_A_MAH = 3.6


class Times(NamedTuple):
    """One device's seconds. It sleeps for the rest of its life."""

    sending: float
    listening: float
    life: float

    @property
    def awake(self) -> float:
        return self.sending + self.listening

    def joules_asleep(self, profile: Profile) -> float:
        return profile.volts * profile.sleep_ua / 1e6 * max(0, self.life - self.awake)

    def joules(self, profile: Profile) -> float:
        charge = profile.transmit_ma * self.sending + profile.listen_ma * self.listening
        return profile.volts * charge / 1000 + self.joules_asleep(profile)


def bill(
    radio: Chip,
    result: Result[Any],
    wakes: Mapping[Hashable, int],
    meter: Meter,
) -> tuple[RadioRecord, dict[Hashable, dict[str, float]]]:
    """The run's costs, and each device's. A device sleeps on after it has returned."""
    profile, slot = radio.profile, radio.profile.slot_ms / 1000
    lives, slots = {}, {}
    for node, sent in result.transmitted.items():
        end = result.deaths[node].round if node in result.deaths else result.rounds
        # It is on from each of these rounds to the next, and then off, in turn.
        ends = [wakes.get(node, 0), *chain(*result.outages.get(node, ())), end]
        lives[node] = [*zip(ends[::2], ends[1::2], strict=True)]
        rounds = sum(end - start for start, end in lives[node])
        slots[node] = Times(*(slot * _real(n) for n in (sent, result.listened[node], rounds)))
    devices = {node: {"joules": times.joules(profile)} for node, times in slots.items()}
    joules = _spread([device["joules"] for device in devices.values()])
    asleep = sum(times.joules_asleep(profile) for times in slots.values())
    record = RadioRecord(
        name=radio.name,
        seconds=slot * _real(result.rounds),
        joules=joules,
        asleep_share=asleep / joules.total if joules.total else 0,
    )
    if profile.has_airtime:
        record.airtime = _add_airtime(devices, profile, result, lives, meter)
    return record, devices


def add_battery(
    radio: Chip, record: RadioRecord, devices: Collection[Mapping[str, float]], mah: float
) -> list[str]:
    """How long the first battery of these devices lasts, if the run is repeated without a pause.

    Returns a note if it would not have lasted even one.
    """
    full, notes, days = mah * _COULOMBS_A_MAH * radio.profile.volts, [], []
    ways = (("airtime", "airtime_joules", record.airtime), ("whole slots", "joules", record))
    for way, key, costs in ways:
        if costs is None:
            continue
        most = max((device[key] for device in devices), default=0)
        record.battery_runs = full / most if most else None
        days.append(full / most * costs.seconds / _SECONDS_A_DAY if most else None)
        if most > full:
            notes.append(
                f"a device uses {most:.3g} J by {way}, and {mah:g} mAh hold only {full:.3g} J. "
                f"--battery-mah stops no device: --battery-joules {full:g} does"
            )
    record.battery_days, record.battery_days_by_slots = days[0], days[-1]
    return notes[:1]


def _add_airtime(
    devices: dict[Hashable, dict[str, float]],
    profile: Profile,
    result: Result[Any],
    lives: Mapping[Hashable, list[tuple[int, int]]],
    meter: Meter,
) -> Airtime:
    slot, long_rounds = profile.slot_ms / 1000, sorted(meter.long_rounds)
    overruns = list(accumulate((meter.long_rounds[r] - slot for r in long_rounds), initial=0.0))

    def seconds(start: int, end: int) -> float:
        first, last = (overruns[bisect_left(long_rounds, round)] for round in (start, end))
        return slot * _real(end - start) + max(0, last - first)

    for node, device in devices.items():
        usage = meter.usage[node]
        idle = profile.idle_listen_ms / 1000 * _real(result.listened[node] - usage.filled)
        times = Times(usage.sending, usage.receiving + idle, sum(starmap(seconds, lives[node])))
        device.update(airtime_joules=times.joules(profile), radio_seconds=times.awake)
    frames = [meter.usage[node].frames for node in devices]
    return Airtime(
        joules=_spread([device["airtime_joules"] for device in devices.values()]),
        radio_seconds=_spread([device["radio_seconds"] for device in devices.values()]),
        frames=Energy.over(frames),
        seconds=seconds(0, result.rounds),
        frame_bytes=profile.frame_bytes,
        largest_bytes=meter.sizes().max,
    )


def _spread(values: Collection[float]) -> Spread:
    return Spread(max=max(values), mean=sum(values) / len(values), total=sum(values))


def _real(rounds: int) -> float:
    """A sleep may be longer than a float can say, and a device may die before it wakes."""
    return float(min(max(0, rounds), 10**200))
