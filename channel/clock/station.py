"""What a device has in either medium: a place at the clock, its fate, and its accounts."""

from collections.abc import Awaitable, Hashable
from typing import Literal, NoReturn

from ...devices.action import Action
from ...devices.feedback import COLLISION, Feedback, Heard, Message
from ...devices.log import NO_LOG
from ...devices.radio import Radio
from ..models.fate import Fate
from ..models.model import Round
from ..models.rules import RuleError, Rules
from ..result import Death
from ..step import Meter, Observer, Step
from .clock import Clock

_MAX_STALLS = 10_000


class Station(Radio):
    """Its `round` is the run's, also if the device started late."""

    __slots__ = (
        *("booked_energy", "booked_round", "clock", "death", "energy", "fate", "gate", "ledger"),
        *("log", "meter", "node", "observer", "pause", "rules", "safe_until", "stalled_at"),
        *("stalls", "transmitted"),
    )

    def __init__(
        self,
        node: Hashable,
        clock: Clock,
        rules: Rules,
        observer: Observer | None,
        meter: Meter | None,
    ) -> None:
        super().__init__(rules.faults.first_round(node))
        self.node, self.clock, self.rules = node, clock, rules
        self.observer, self.meter = observer, meter
        self.gate = clock.kind_of_gate(self)
        self.pause: Awaitable[None]
        self.stalls = self.stalled_at = 0  # waits for the clock in a row, and in which round
        self.fate = Fate(rules.faults, node)
        self.safe_until = self.fate.safe_until(self.round, 0, 0)
        self.death: Death | None = None
        self.booked_round = self.round
        self.energy = self.booked_energy = self.transmitted = 0
        self.ledger: dict[str, tuple[int, int]] = {}  # phase: (rounds, energy)
        self.log = NO_LOG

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
            counts = sent + action.rounds_sent(1), listened + action.rounds_listened(1)
            await self.die(fate.cause(self.round, *counts) or "crash")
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

    async def die(self, cause: Literal["crash", "battery", "jam"]) -> NoReturn:
        self.death = Death(self.round, cause)
        self.log.warning("died", cause=cause)
        await self._stand_still()

    async def stop_run(self, error: RuleError) -> NoReturn:
        """Raised into the program, the error would tell it of its neighbours."""
        self.blame(error)
        await self._stand_still()

    def blame(self, error: RuleError) -> None:
        self.clock.fail(self, str(error), error.__cause__ or error, error.round)

    async def _stand_still(self) -> NoReturn:
        """The task waits here until the run's end cancels it."""
        self.close()
        while True:
            await self.pause
