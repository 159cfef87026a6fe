"""All that a device did and heard, in a form that two runs can be compared by."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from ...channel import Step


class Moment(NamedTuple):
    round: int
    what: str
    payload: Any = None


def recorder(history: list[Moment]) -> Callable[[Step], None]:
    """An observer that appends to `history`."""

    def observe(step: Step) -> None:
        start, heard = step.start, step.heard
        moments = [Moment(round, "sends", sent) for round, sent in step.transmissions().items()]
        for stretch in step.listening():
            moments += [
                Moment(stretch.start, "listens"),
                Moment(stretch.stop - 1, "stops listening"),
            ]
        moments += [
            Moment(start + at, "receives", got.payload) for at, got in heard.messages.items()
        ]
        moments += [Moment(start + at, "notices a collision") for at in heard.collisions]
        moments += [Moment(round, "then learns", got) for round, got in step.answers().items()]
        if step.channel:
            moments.append(Moment(start, "chooses channel", step.channel))
        history.extend(sorted(moments, key=lambda moment: moment[:2]))

    return observe


def first_difference(
    first: list[Moment], second: list[Moment]
) -> tuple[Moment | None, Moment | None] | None:
    """The earliest moments that differ; None in place of one that the other history lacks."""
    for place in range(max(len(first), len(second))):
        a, b = (each[place] if place < len(each) else None for each in (first, second))
        if a is not None and b is not None and a[:2] != b[:2]:
            return (a, None) if a[:2] < b[:2] else (None, b)
        if a != b:
            return a, b
    return None


def shared_bounds(*graphs: Any) -> dict[str, int]:
    """The n and Δ to tell the devices of all these graphs, so that neither gives one away."""
    degrees: list[tuple[Hashable, int]] = [pair for graph in graphs for pair in graph.degree]
    return {"n_bound": max(map(len, graphs)), "degree_bound": max(degree for _, degree in degrees)}
