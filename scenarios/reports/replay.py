"""A trace as what each device did, in order of time, and as much of it as a page can hold."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from math import inf
from typing import Any, NamedTuple

from ..common.text import printable
from ..storage.details import names_by_id, with_names
from ..storage.reader import StoredRun
from ..storage.sharing import SharedRoom
from .changes import is_linked
from .palette import ASLEEP, BLACK, BLUE, GREEN, ORANGE, PINK, PURPLE, RED, SKY, WHITE, YELLOW
from .scene import Scene

# What a device may be doing in a round, with its colour and what the legend calls it.
KINDS = {
    "listen": (YELLOW, "listens to silence"),
    "transmit": (BLUE, "transmits"),
    "exchange": (SKY, "exchanges"),
    "receive": (GREEN, "receives"),
    "collision": (RED, "collision"),
    "lost": (PINK, "loses a message"),
    "jammed": (ORANGE, "is jammed"),
    "jam": (PURPLE, "jams"),
    "off": (WHITE, "is off"),
    "dead": (BLACK, "is dead"),
}
_OF_BEEPS = {"transmit": (BLUE, "beeps"), "receive": (GREEN, "hears a beep")}
_MAX_BYTES = 6_000_000
_ACTION_BYTES = 28
_MAX_SENDERS = 100
_LAST_ROUND = 2**53 - 1  # JavaScript counts exactly no further


class Action(NamedTuple):
    """Equal rounds of one device. `senders` are those around it, which only the observer knows.

    A message with no `payload` is a beep. `reply` is what a sender got back, if it gets anything.
    """

    start: int
    rounds: int
    device: int
    kind: str
    channel: int
    phase: str
    payload: str
    reply: str
    senders: tuple[int, ...]


class Gap(NamedTuple):
    """Rounds in which the actions of a phase are left out, or with None those of all phases."""

    phase: str | None
    start: int
    end: int
    is_stored: bool  # the trace has more of them, and it is the page that is full


def read_actions(
    run: StoredRun, number: Mapping[str, int], rounds: range | None = None, until: float = inf
) -> tuple[list[Action], list[Gap]]:
    """The earliest actions of each phase, and what is left out. Both are in order of time."""
    room, gaps, names = SharedRoom(_MAX_BYTES), [], names_by_id(run.result)
    stored = run.result.trace.left_out if run.result.trace else {}
    for phase, (start, end) in stored.items():
        room.cut(phase, start)
        room.lasts(phase, end)
    last = most = int(min(until, _LAST_ROUND))
    if run.result.trace and run.result.trace.cut_at is not None and not stored:
        last = min(last, run.result.trace.cut_at)
    if last < run.result.rounds:
        gaps.append(Gap(None, last, run.result.rounds, last == most))
    actions: list[Action] = []
    paid: dict[tuple[str, str], int] = {}  # a text is stored once, so only its first use counts
    jammers = [node for node, death in run.result.deaths.items() if death.cause == "jam"]
    for row in run.trace(rounds=rounds):
        phase, start = row["phase"], row["round"]
        room.lasts(phase, start + row["rounds"])
        if row["node"] in number and start < last and room.has_place(phase, start):
            near = [node for node in jammers if is_linked(run.graph, node, row["node"], start)]
            actions.append(action := _action(row, number, names, near))
            size = _ACTION_BYTES + 6 * len(action.senders)
            for text in (action.payload, action.reply):
                if start < paid.get((phase, text), last):
                    paid[phase, text] = start
                    size += len(json.dumps(text))
            room.add(phase, start, size)
    room.settle()
    cuts = room.left_out()
    for phase, (start, end) in cuts.items():
        gaps.append(Gap(phase, start, end, phase not in stored or start < stored[phase][0]))
    ends = {phase: min(start, last) for phase, (start, _) in cuts.items()}
    whole = [
        action._replace(rounds=left) if left < action.rounds else action
        for action in actions
        if (left := ends.get(action.phase, last) - action.start) > 0
    ]
    return sorted(whole), sorted(gaps, key=lambda gap: gap.start)


def _action(
    row: dict[str, Any], number: Mapping[str, int], names: Mapping[int, str], jammers: list[str]
) -> Action:
    seen, heard = row.get("observer", {}), row.get("heard")
    alone = [seen[key] for key in ("sender", "lost") if key in seen]
    # Under `sinr` a message may be louder than a jammer. One who only sends is never jammed.
    jammers = jammers if not alone and (heard or row["event"] == "exchange") else []
    senders = dict.fromkeys([*jammers, *alone, *seen.get("senders", seen.get("collided", ()))])
    if row["event"] != "listen":
        kind = row["event"]
    elif jammers:
        kind = "jammed"
    elif heard == "message":
        kind = "receive"
    elif "lost" in seen:
        kind = "lost"
    else:
        kind = "collision" if senders or heard == "collision" else "listen"
    reply = row.get("received", "")
    if kind == "transmit" and heard:
        reply = "a message back" if heard == "message" else heard
    payload = row.get("payload", "None")
    payload = "" if payload == "None" else printable(with_names(payload, names))
    texts = row["phase"], payload, printable(with_names(reply, names))
    known = tuple(number[node] for node in list(senders)[:_MAX_SENDERS] if node in number)
    when, channel = (row["round"], row["rounds"]), row.get("channel", 0)
    return Action(*when, number[row["node"]], kind, channel, *texts, known)


def kinds_in(actions: Sequence[Action]) -> dict[str, tuple[str, str]]:
    """`KINDS`, in the words for beeps if all the messages of these actions are beeps."""
    payloads = {a.payload for a in actions if a.kind in ("transmit", "exchange", "receive")}
    return KINDS | _OF_BEEPS if payloads == {""} else KINDS


def legend(
    scene: Scene, actions: Sequence[Action], absent: Collection[str], is_whole: bool
) -> list[tuple[str, str]]:
    """The words and colours of a replay that shows these actions, and these kinds of absence."""
    shown = {*absent, *(action.kind for action in actions)}
    if shown & {"receive", "collision", "lost"}:  # their senders may have no trace
        shown.add("transmit")
    entries = [
        (text, colour) for kind, (colour, text) in kinds_in(actions).items() if kind in shown
    ]
    is_partial = scene.result.trace and len(scene.result.trace.devices) < len(scene.names)
    idle = ["sleeps", *["is not traced"] * bool(is_partial), *["is left out"] * (not is_whole)]
    return [*entries, (", or ".join(idle), ASLEEP)]


def frames(actions: list[Action], rounds: range) -> Iterator[tuple[int, list[Action]]]:
    """Each of these rounds in which a traced device is awake, with its actions."""
    waiting, now = actions[::-1], rounds.start
    going: list[Action] = []
    while now < rounds.stop:
        while waiting and waiting[-1].start <= now:
            going.append(waiting.pop())
        going = [action for action in going if action.start + action.rounds > now]
        if going:
            yield now, list(going)
            now += 1
        elif waiting:
            now = waiting[-1].start
        else:
            return
