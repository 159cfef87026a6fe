"""What a device has in either medium: a place at the clock, its fate, and its accounts."""

from collections.abc import Awaitable, Callable, Hashable
from typing import Literal, NoReturn

from ...devices.action import Action
from ...devices.device import Device
from ...devices.feedback import COLLISION, Feedback, Heard, Message
from ...devices.log import NO_LOG
from ...devices.radio import OUTSIDE_PHASES, Radio
from ..models.fate import FAR, Cause
from ..models.model import Round
from ..models.rules import RuleError, Rules
from ..result import Death
from ..step import Meter, Observer, Step
from .accounts import Records
from .clock import Clock
from .stepping import Gate

_MAX_STALLS = 10_000


class Station(Radio):
    """Its `round` is the run's, also if the device started late."""

    __slots__ = (
        *("booked_energy", "booked_round", "clock", "death", "device", "fate", "gate"),
        *("is_unfinished", "ledger", "log", "meter", "node", "observer", "pause", "reboot"),
        *("records", "rules", "safe_until", "stalled_at", "stalls", "transmitted"),
    )
    # Each life has its own of these.
    device: Device
    gate: Gate
    pause: Awaitable[None]
    reboot: Callable[["Station"], None]

    def __init__(
        self,
        node: Hashable,
        clock: Clock,
        rules: Rules,
        records: Records,
        observer: Observer | None,
        meter: Meter | None,
    ) -> None:
        super().__init__()
        self.node, self.clock, self.rules = node, clock, rules
        self.records, self.observer, self.meter = records, observer, meter
        self.stalls = self.stalled_at = 0  # waits for the clock in a row, and in which round
        self.fate = rules.fate_of(node)
        self.safe_until = 0  # nothing stops the device before this round, whatever it does
        self.death: Death | None = None
        self.is_unfinished = False
        self.booked_round = self.booked_energy = self.transmitted = 0
        self.ledger: dict[str, tuple[int, int]] = {}  # phase: (rounds, energy)
        self.log = NO_LOG

    def power_on(self) -> Cause | Literal["jam"] | None:
        """Move to the round in which the program starts. Returns why, if it never does."""
        if self.node in self.rules.faults.jammers:
            return "jam"
        self.round, cause = self.fate.start(self.round)
        self.start = self.booked_round = self.round
        self.safe_until = self.round + FAR if self.rules.is_calm else 0
        return cause

    @property
    def battery(self) -> float | None:
        return self.fate.charge(self.round, self.transmitted, self.energy - self.transmitted)

    def record(self, name: str, value: float) -> None:
        if refusal := self.records.add(name, self.node, self.round, value):
            self.clock.fail(self, refusal)
            raise OverflowError(refusal)  # or a loop with no await would go on

    async def wait_for_clock(self) -> None:
        """Until every round before this device's next one is decided."""
        self.stalls = self.stalls + 1 if self.stalled_at == self.round else 0
        self.stalled_at = self.round
        if self.stalls > _MAX_STALLS:
            self.clock.fail(self, "loops without letting a round pass: sleep 1 or more")
        self.clock.book(self.gate, self.round)
        await self.pause

    async def survive(self, action: Action) -> int:
        """How many of the action's rounds the device lives through. If none, it stops here."""
        fate, sent, listened = self.fate, self.transmitted, self.energy - self.transmitted
        action.start = self.round
        safe = fate.safe_length(action, sent, listened)
        if action.length and not safe:
            await self.stop(fate.cause(action, 1, sent, listened) or "crash")
        self.safe_until = fate.safe_until(self.round, sent, listened)
        return safe

    def report_round(self, action: Action, feedback: Feedback | None, round: Round | None) -> Heard:
        """Show the observer an awake round that is over, as a window of length 1."""
        if action.sends:
            heard = Heard(answers=[] if feedback is None else [(1, feedback)])
        else:
            parts = [(1, feedback.payload)] if isinstance(feedback, Message) else []
            heard = Heard(parts, int(feedback is COLLISION))
        if self.observer is not None:
            action.start = self.round - 1
            around = (self.rules, self.node, ([round] if round else []).copy)
            self.observer(Step.of(action, self.phase, heard, around))
        return heard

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

    def unplug(self) -> None:
        """After the run. With no cycles left, a large network is freed without the collector."""
        self.gate.unplug()
        self.log = NO_LOG
        self.device = self.reboot = None  # type: ignore[assignment]

    async def stop(self, cause: Cause | Literal["jam"]) -> NoReturn:
        if cause == "outage":
            self.log.warning("off")
        elif cause != "end":
            self.death = Death(self.round, cause)
            self.log.warning("died", cause=cause)
        elif self.round > self.clock.limit:
            await self.wait_for_clock()
        self.is_unfinished = cause == "end"
        await self._stand_still(reboots=cause == "outage")

    async def stop_run(self, error: RuleError) -> NoReturn:
        """Raised into the program, the error would tell it of its neighbours."""
        self.blame(error)
        await self._stand_still()

    def blame(self, error: RuleError) -> None:
        self.clock.fail(self, str(error), error.__cause__ or error, error.round)

    async def _stand_still(self, reboots: bool = False) -> NoReturn:
        """The task waits here until it is cancelled. What it does then reaches nobody."""
        unplugged = self.device._radio = _Unplugged(self)
        if reboots:
            self.switch_phase(OUTSIDE_PHASES)
            self.gate.done = True
            self.reboot(self)
        else:
            self.close()
        await unplugged.window(Action(0))


class _Unplugged(Radio):
    __slots__ = ("_pause",)

    def __init__(self, station: Station) -> None:
        super().__init__()
        self.round, self.start, self.energy = station.round, station.start, station.energy
        self._pause = station.pause

    async def window(self, action: Action) -> NoReturn:
        while True:
            await self._pause
