"""What a device has in either medium: a place at the clock, and the accounts of its rounds."""

from collections.abc import Awaitable, Hashable
from typing import Literal, NoReturn

from ...devices.log import NO_LOG
from ...devices.radio import OUTSIDE_PHASES, Radio
from ..models.rules import RuleError
from ..result import Death
from .clock import Clock

_MAX_STALLS = 10_000


class Station(Radio):
    """Its `round` is the run's, also if the device started late."""

    __slots__ = (
        "booked_energy",
        "booked_round",
        "clock",
        "death",
        "energy",
        "gate",
        "ledger",
        "log",
        "node",
        "pause",
        "stalled_at",
        "stalls",
        "transmitted",
    )

    def __init__(self, node: Hashable, clock: Clock, start: int) -> None:
        self.round = self.booked_round = start
        self.energy = self.booked_energy = self.transmitted = 0
        self.phase = OUTSIDE_PHASES
        self.node = node
        self.clock = clock
        self.gate = clock.kind_of_gate(self)
        self.pause: Awaitable[None]
        self.stalls = self.stalled_at = 0  # waits for the clock in a row, and in which round
        self.ledger: dict[str, tuple[int, int]] = {}  # phase: (rounds, energy)
        self.log = NO_LOG
        self.death: Death | None = None

    async def wait_for_clock(self) -> None:
        """Until every round before this device's next one is decided."""
        self.stalls = self.stalls + 1 if self.stalled_at == self.round else 0
        self.stalled_at = self.round
        if self.stalls > _MAX_STALLS:
            self.clock.fail(self, "loops without letting a round pass: sleep 1 or more")
        self.clock.book(self.gate, self.round)
        await self.pause

    def switch_phase(self, name: str) -> None:
        rounds, energy = self.round - self.booked_round, self.energy - self.booked_energy
        if rounds:
            before = self.ledger.get(self.phase, (0, 0))
            self.ledger[self.phase] = (before[0] + rounds, before[1] + energy)
            self.booked_round, self.booked_energy = self.round, self.energy
            if self.log is not NO_LOG:
                self.log.info("phase_done", rounds=rounds, energy=energy)
        self.phase = name

    def close(self) -> None:
        """The device will do nothing more."""
        self.switch_phase(self.phase)
        self.gate.done = True

    async def die(self, cause: Literal["crash", "battery", "jam"]) -> NoReturn:
        """Stop for good. The task waits here until the run's end cancels it."""
        self.death = Death(self.round, cause)
        self.log.warning("died", cause=cause)
        self.close()
        while True:
            await self.pause

    async def stop_run(self, error: RuleError) -> NoReturn:
        """Raised into the program, the error would tell it of its neighbours."""
        self.blame(error)
        self.close()
        while True:
            await self.pause

    def blame(self, error: RuleError) -> None:
        self.clock.fail(self, str(error), error.__cause__ or error, error.round)
