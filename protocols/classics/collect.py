"""Readings flow to a sink along a tree that mends itself, while the radios mostly sleep.

A device with a route calls once a frame, and then listens for its children. The round of a call
follows from the caller's ID, so a child that has heard one call can sleep until any later one.
Devices share no round number: a call tells the caller's, and a reading travels with its age.
"""

from random import Random
from typing import NamedTuple, NoReturn

from ...devices import Device, Message
from ..models import ANY_MESSAGES

PERIOD = 1000
QUEUE = 64  # a device with so many readings drops its own, and refuses its children's
PATIENCE = 5  # calls missed in a row, before a child looks for another parent


class Call(NamedTuple):
    caller: int
    round: int
    hops: int  # from the sink
    parent: int | None
    slots: int  # each is a round for a child's readings, and a round for the receipt


class Readings(NamedTuple):
    sender: int
    to: int
    ages: tuple[tuple[int, int], ...]  # of each reading, its origin's ID and its age


async def collect(
    device: Device, is_sink: bool, *, period: int = PERIOD, frame: int | None = None
) -> NoReturn:
    """Take a reading every `period` rounds, and pass it on towards a sink, for ever.

    A longer `frame` saves energy and adds latency. By default it is 16 + 4Δ rounds.
    Records "started", and for each "reading" how many rounds ago it was due. A sink records the
    "latency" and the "origin" of each that arrives.
    """
    ANY_MESSAGES.require(device, "collect")
    frame = 16 + 4 * device.max_degree if frame is None else frame
    if period < 1 or frame < 4:
        raise ValueError("period must be 1 or more, and frame 4 or more")
    device.record("started")
    me, due = _Collector(device, is_sink, frame), device.rng.randrange(period)
    while True:
        while due <= device.round and not is_sink:
            device.record("reading", device.round - due)
            if len(me.queue) < QUEUE:
                me.queue[device.id, due] = None
            due += period
        own = me.next_call(device.id, 0)
        if me.parent is None and not is_sink:
            await me.find_parent()
        elif me.parent and me.queue and (call := me.next_call(me.parent.caller, me.lead)) <= own:
            await device.sleep_until(call)
            await me.answer(me.parent)
        elif device.round < due < own and not is_sink:
            await device.sleep_until(due)
        else:
            await device.sleep_until(own)
            await me.call()


class _Collector:
    def __init__(self, device: Device, is_sink: bool, frame: int) -> None:
        self.device, self.is_sink, self.frame = device, is_sink, frame
        # By origin and the round that it was due, oldest first. A sink keeps all, to know repeats.
        self.queue: dict[tuple[int, int], None] = {}
        self.parent: Call | None = None
        self.lead = self.missed = 0  # how far the parent's round is ahead; its calls missed

    def next_call(self, caller: int, lead: int) -> int:
        """By this device's count. It moves from frame to frame, so no two always collide."""
        number = (self.device.round + lead) // self.frame
        while True:
            round = number * self.frame + Random(caller << 64 | number).randrange(self.frame) - lead
            if round >= self.device.round:
                return round
            number += 1

    async def find_parent(self) -> None:
        """Listen for two frames. Take the caller nearest to a sink, or else rest for four."""
        device, start = self.device, self.device.round
        heard = await device.window(2 * self.frame, listen=True)
        for offset, (call,) in heard.messages.items():
            best = self.parent.hops if self.parent else device.n - 1  # n hops would be a loop
            if isinstance(call, Call) and call.parent != device.id and call.hops < best:
                self.parent, self.lead, self.missed = call, call.round - start - offset, 0
        if self.parent is None:
            await device.sleep(4 * self.frame)

    async def call(self) -> None:
        """Offer 1, 2, 1, 4, 1, 2, ... slots, so that some calls suit any crowd. A sink offers Δ."""
        device, number = self.device, self.device.round // self.frame + 1
        most = max(1, min(device.max_degree, self.frame // 4))
        slots = most if self.is_sink else min(number & -number, most)
        hops, parent = (self.parent.hops + 1, self.parent.caller) if self.parent else (0, None)
        await device.transmit(Call(device.id, device.round, hops, parent, slots))
        for _ in range(slots):
            now, heard = device.round, await device.listen()
            got = heard.payload if isinstance(heard, Message) else None
            has_room = self.is_sink or len(self.queue) < QUEUE
            if not (isinstance(got, Readings) and got.to == device.id and has_room):
                await device.sleep()
                continue
            for origin, age in got.ages:
                if self.is_sink and (origin, now - age) not in self.queue:
                    device.record("latency", age + 1)
                    device.record("origin", origin)
                self.queue[origin, now - age] = None
            await device.transmit(got.sender)

    async def answer(self, parent: Call) -> None:
        """Hear the parent's call, and send in one of its slots. Keep what gets no receipt."""
        device, heard = self.device, await self.device.listen()
        call = heard.payload if isinstance(heard, Message) else None
        if not (isinstance(call, Call) and call.caller == parent.caller):
            self.missed += 1
            self.parent = parent if self.missed < PATIENCE else None
            return
        # A parent that has moved away from the sink may now be this device's own descendant.
        self.parent, self.missed = call if call.hops <= parent.hops else None, 0
        if self.parent is not None:
            await device.sleep(2 * device.rng.randrange(call.slots))
            # A reading takes at most 15 bytes, and the rest of the message 24.
            fitting = max(1, (device.max_bytes - 24) // 15) if device.max_bytes else QUEUE
            batch = list(self.queue)[:fitting]
            ages = tuple((origin, device.round - due) for origin, due in batch)
            await device.transmit(Readings(device.id, call.caller, ages))
            if await device.listen() == Message(device.id):
                for reading in batch:
                    del self.queue[reading]
