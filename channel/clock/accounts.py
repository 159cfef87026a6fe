"""What is written down of the devices: their logs, and their accounts after the run."""

from collections.abc import Hashable, Mapping
from typing import Any

from ...devices.log import Log
from ..result import Phase, Result
from .clock import collector_paused
from .station import Station

_RESERVED = ("node", "device", "round", "phase", "event", "level")


def device_log(logger: Any, port: Station, device: int) -> Log:
    """A log that adds where and when, outside the device's reach."""

    def sink(level: str, event: str, values: dict[str, Any]) -> None:
        if not values.keys().isdisjoint(_RESERVED):
            values = {f"{k}_" if k in _RESERVED else k: v for k, v in values.items()}
        getattr(logger, level)(
            event, node=port.node, device=device, round=port.round, phase=port.phase, **values
        )

    return Log(sink)


@collector_paused()
def read_accounts(
    ports: list[Station], ids: Mapping[Hashable, int], outputs: Mapping[Hashable, Any]
) -> Result[Any]:
    rounds: dict[str, int] = {}
    energy: dict[str, dict[Hashable, int]] = {}
    # The device with the most phases goes first, and so sets their order.
    for port in [max(ports, key=lambda port: len(port.ledger)), *ports]:
        for name, (spent_rounds, spent_energy) in port.ledger.items():
            if name not in rounds:
                energy[name] = {each.node: 0 for each in ports}
            rounds[name] = max(rounds.get(name, 0), spent_rounds)
            energy[name][port.node] = spent_energy
    return Result(
        outputs={port.node: outputs[port.node] for port in ports if port.node in outputs},
        energy={port.node: port.energy for port in ports},
        rounds=max(port.round for port in ports),
        phases={name: Phase(name, rounds[name], energy[name]) for name in rounds},
        ids={port.node: ids[port.node] for port in ports},
        deaths={port.node: port.death for port in ports if port.death is not None},
        transmitted={port.node: port.transmitted for port in ports},
    )
