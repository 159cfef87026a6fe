"""How a run ends: with a result, or with an error that says where."""

import reprlib
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from typing import Any, Generic, Literal, NamedTuple, TypeVar

Output = TypeVar("Output")


class Death(NamedTuple):
    """A device stopped by a fault; `round` is the first round that it did not live."""

    round: int
    cause: Literal["crash", "battery", "jam"]


class Record(NamedTuple):
    """What a device gave to `record`. The round is the run's."""

    node: Any
    round: int
    value: float


@dataclass(frozen=True)
class Phase:
    """The most rounds that any device spent in a phase, and each device's energy there."""

    name: str
    rounds: int
    energy: dict[Any, int] = field(repr=False)

    @property
    def max_energy(self) -> int:
        return max(self.energy.values(), default=0)


@dataclass(frozen=True)
class Result(Generic[Output]):
    """A finished run, keyed by the graph's own nodes. A device that died has no output.

    Nor have the `unfinished`, which were still running when the run's duration was over.
    `outages` has those that took place, each cut at the run's end or the device's death.
    """

    outputs: dict[Any, Output]
    energy: dict[Any, int]
    rounds: int
    phases: dict[str, Phase]
    ids: dict[Any, int] = field(repr=False)
    deaths: dict[Any, Death]
    transmitted: dict[Any, int] = field(default_factory=dict, repr=False)
    inputs: Mapping[Any, Any] = field(default_factory=dict, repr=False, compare=False)
    unfinished: list[Any] = field(default_factory=list)
    outages: dict[Any, list[tuple[int, int]]] = field(default_factory=dict, repr=False)
    records: dict[str, list[Record]] = field(default_factory=dict, repr=False)

    @cached_property
    def listened(self) -> dict[Any, int]:
        """With `transmitted`, these rounds make up each device's `energy`."""
        return {node: self.energy[node] - sent for node, sent in self.transmitted.items()}

    @property
    def max_energy(self) -> int:
        return max(self.energy.values())

    @property
    def first_death(self) -> int | None:
        return min((death.round for death in self.deaths.values()), default=None)

    def _repr_html_(self) -> str:
        """For Jupyter. A result holds no graph, so its picture is the energy of each phase."""
        whole = Phase("whole run", self.rounds, self.energy)
        rows = "".join(
            f"<tr><td>{escape(phase.name)}</td><td>{phase.rounds:,}</td>"
            f'<td>{phase.max_energy:,}</td><td><div style="background:#0072b2;height:1em;'
            f'width:{200 * phase.max_energy // max(1, self.max_energy)}px"></div></td></tr>'
            for phase in [*self.phases.values(), whole]
        )
        shown = escape(reprlib.repr(self.outputs))
        return (
            f"<p>{len(self.outputs):,} of {len(self.energy):,} devices returned: "
            f"<code>{shown}</code></p><table><tr><th>phase</th><th>rounds</th>"
            f"<th>max energy</th><th></th></tr>{rows}</table>"
        )


class SimulationError(Exception):
    """A device ended the run. If its program raised, that exception is the ``__cause__``.

    `partial` holds what each device had done by then; some may be ahead of `round`.
    """

    partial: Result[Any] | None = None

    def __init__(
        self, reason: str, node: Hashable, device: int, round: int, phase: str, seed: int
    ) -> None:
        super().__init__(reason, node, device, round, phase, seed)
        self.reason = reason
        self.node = node
        self.device = device
        self.round = round
        self.phase = phase
        self.seed = seed

    def __str__(self) -> str:
        return (
            f"device {self.node!r} (ID {self.device}), round {self.round}, "
            f"phase {self.phase!r}, seed {self.seed}: {self.reason}"
        )
