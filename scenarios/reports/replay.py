"""A trace as what each device did, in order of time, and as much of it as a page can hold."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..common.text import printable
from ..storage.reader import StoredRun

# The kinds of action, with their colours and what the legend calls them.
KINDS = {
    "transmit": ("#0072b2", "transmits"),
    "exchange": ("#56b4e9", "exchanges"),
    "listen": ("#f0e442", "listens to silence"),
    "receive": ("#009e73", "receives"),
    "collision": ("#d55e00", "collision"),
    "lost": ("#cc79a7", "loses a message"),
}
ASLEEP = "#d0d5db"
_MAX_ACTIONS = 200_000
_MAX_BYTES = 6_000_000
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


def read_actions(
    run: StoredRun, number: Mapping[str, int], rounds: range | None = None
) -> tuple[list[Action], int | None]:
    """The earliest actions, and the first round that is left out or not whole, if one is."""
    cut = run.result.trace.cut_at if run.result.trace else None
    if run.result.rounds > _LAST_ROUND:
        cut = _LAST_ROUND if cut is None else min(cut, _LAST_ROUND)
    actions: list[Action] = []
    for row in run.trace(rounds=rounds):
        if row["node"] in number and (cut is None or row["round"] < cut):
            actions.append(_action(row, number))
            if len(actions) == 2 * _MAX_ACTIONS:
                cut = sorted(action.start for action in actions)[_MAX_ACTIONS]
                actions = [action for action in actions if action.start < cut]
    actions.sort()
    size, payloads = 0, set()
    for place, action in enumerate(actions):
        size += 24 + 6 * len(action.senders)
        size += 0 if action.payload in payloads else len(action.payload.encode("unicode_escape"))
        payloads.add(action.payload)
        if size > _MAX_BYTES or place == _MAX_ACTIONS:
            cut = action.start
            break
    if cut is not None:
        kept = (action for action in actions if action.start < cut)
        actions = [each._replace(rounds=min(each.rounds, cut - each.start)) for each in kept]
    return actions, cut


def _action(row: dict[str, Any], number: Mapping[str, int]) -> Action:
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
    told = [row.get("payload", "")]
    if "channel" in row:
        told.append(f"on channel {row['channel']}")
    if kind == "transmit" and "heard" in row:
        told.append(f"and gets {'a message back' if row['heard'] == 'message' else row['heard']}")
    texts = printable(row["phase"]), printable(" ".join(told))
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
