"""A trace as what each device did, in order of time, and as much of it as a page can hold."""

import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..common.text import printable
from ..storage.details import names_by_id, with_names
from ..storage.reader import StoredRun
from ..storage.sharing import SharedRoom
from .palette import BLUE, GREEN, PINK, RED, SKY, YELLOW

# The kinds of action, with their colours and what the legend calls them.
KINDS = {
    "transmit": (BLUE, "transmits"),
    "exchange": (SKY, "exchanges"),
    "listen": (YELLOW, "listens to silence"),
    "receive": (GREEN, "receives"),
    "collision": (RED, "collision"),
    "lost": (PINK, "loses a message"),
}
_MAX_BYTES = 6_000_000
_ACTION_BYTES = 24
_MAX_SENDERS = 100
_LAST_ROUND = 2**53 - 1  # JavaScript counts exactly no further


class Action(NamedTuple):
    """Equal rounds of one device. `senders` are those around it, which only the observer knows."""

    start: int
    rounds: int
    device: int
    kind: str
    phase: str
    payload: str
    senders: tuple[int, ...]


class Gap(NamedTuple):
    """Rounds in which the actions of a phase are left out, or with None those of all phases."""

    phase: str | None
    start: int
    end: int
    is_stored: bool  # the trace has more of them, and it is the page that is full


def read_actions(
    run: StoredRun, number: Mapping[str, int], rounds: range | None = None
) -> tuple[list[Action], list[Gap]]:
    """The earliest actions of each phase, and what is left out. Both are in order of time."""
    room, gaps, names = SharedRoom(_MAX_BYTES), [], names_by_id(run.result)
    stored = run.result.trace.left_out if run.result.trace else {}
    for phase, (start, end) in stored.items():
        room.cut(phase, start)
        room.lasts(phase, end)
    last = _LAST_ROUND
    if run.result.trace and run.result.trace.cut_at is not None and not stored:
        last = min(last, run.result.trace.cut_at)
    if last < run.result.rounds:
        gaps.append(Gap(None, last, run.result.rounds, last == _LAST_ROUND))
    actions: list[Action] = []
    paid: dict[tuple[str, str], int] = {}  # a payload is stored once, so only its first use counts
    for row in run.trace(rounds=rounds):
        phase, start = row["phase"], row["round"]
        room.lasts(phase, start + row["rounds"])
        if row["node"] in number and start < last and room.has_place(phase, start):
            actions.append(action := _action(row, number, names))
            size = _ACTION_BYTES + 6 * len(action.senders)
            if start < paid.get((phase, action.payload), last):
                paid[phase, action.payload] = start
                size += len(json.dumps(action.payload))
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


def _action(row: dict[str, Any], number: Mapping[str, int], names: Mapping[int, str]) -> Action:
    seen = row.get("observer", {})
    senders = seen.get("senders") or seen.get("collided") or seen.get("jammed_by") or []
    if row["event"] != "listen":
        kind = row["event"]
    elif row.get("heard") == "message":
        kind, senders = "receive", senders or [seen.get("sender")]
    elif "lost" in seen:
        kind, senders = "lost", [seen["lost"]]
    else:
        kind = "collision" if senders or row.get("heard") == "collision" else "listen"
    known = tuple(number[node] for node in senders[:_MAX_SENDERS] if node in number)
    told = [with_names(row.get("payload", ""), names)]
    if "channel" in row:
        told.append(f"on channel {row['channel']}")
    if kind == "transmit" and "heard" in row:
        told.append(f"and gets {'a message back' if row['heard'] == 'message' else row['heard']}")
    texts = row["phase"], printable(" ".join(told))
    return Action(row["round"], row["rounds"], number[row["node"]], kind, *texts, known)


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
