"""What is written down of the devices: their logs and records, and their accounts after the run."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import Any

from ...devices.log import Log
from ..result import Phase, Record, Result
from .collector import collector_paused

_RESERVED = ("node", "device", "round", "phase", "event", "level")
MAX_RECORDS = 2_000_000


class Records:
    """The numbers that devices keep for the study."""

    def __init__(self) -> None:
        self._by_name: dict[str, list[Record]] = defaultdict(list)
        self._room = MAX_RECORDS

    def add(self, name: str, node: Hashable, round: int, value: float) -> str | None:
        """Returns why not, if there is no room."""
        if not self._room:
            return (
                f"the run has over {MAX_RECORDS:,} records: "
                "add numbers up on the device and record less often, or shorten the run"
            )
        self._room -= 1
        self._by_name[name].append(Record(node, round, value))
        return None

    def in_order(self, ids: Mapping[Hashable, int]) -> dict[str, list[Record]]:
        return {
            name: sorted(records, key=lambda record: (record.round, ids[record.node]))
            for name, records in sorted(self._by_name.items())
        }


def device_log(logger: Any, port: Any, device: int) -> Log:
    """A log that adds where and when, outside the device's reach. It ends with a reboot."""
    gate = port.gate

    def sink(level: str, event: str, values: dict[str, Any]) -> None:
        if port.gate is not gate:
            return
        if not values.keys().isdisjoint(_RESERVED):
            values = {f"{k}_" if k in _RESERVED else k: v for k, v in values.items()}
        getattr(logger, level)(
            event, node=port.node, device=device, round=port.round, phase=port.phase, **values
        )

    return Log(sink)


@collector_paused()
def read_accounts(
    ports: list[Any], ids: Mapping[Hashable, int], outputs: Mapping[Hashable, Any]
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
        unfinished=[port.node for port in ports if port.is_unfinished],
        outages={port.node: port.fate.off for port in ports if port.fate.off},
        records=ports[0].records.in_order(ids),
    )
