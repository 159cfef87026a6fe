"""Links that come and go."""

from bisect import bisect_right
from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral
from operator import index
from typing import Any, TypeAlias

Span: TypeAlias = tuple[int, int | None]
# The rounds in which a link appears and vanishes, in turn. It exists after an odd number of them.
Flips: TypeAlias = list[int]


def merged(spans: Iterable[Any], what: str, *, may_be_endless: bool) -> list[Span]:
    """In order, with those that touch as one. `what` names a span in errors."""
    listed = []
    for span in spans if isinstance(spans, Iterable) else [spans]:
        first: Any
        end: Any
        pair = span.tolist() if hasattr(span, "tolist") else span  # a row of numpy's
        first, end = pair if isinstance(pair, tuple | list) and len(pair) == 2 else (None, None)
        if not (_is_round(first) and (_is_round(end) or (may_be_endless and end is None))):
            cure = "give a list of (first round, end), in whole rounds from 0"
            raise ValueError(f"{what} is {span!r}: {cure}")
        if end is not None and end < first:
            raise ValueError(f"{what} ends in round {end}, before it starts in {first}: swap them")
        listed.append((index(first), None if end is None else index(end)))
    found: list[Span] = []
    for first, end in sorted(listed, key=lambda span: span[0]):
        if found and ((last := found[-1][1]) is None or first <= last):
            found[-1] = found[-1][0], None if None in (last, end) else max(last or 0, end or 0)
        else:
            found.append((first, end))
    return found


def _is_round(value: Any) -> bool:
    return (type(value) is int or isinstance(value, Integral)) and index(value) >= 0


def flips_by_node(
    contacts: Mapping[tuple[Any, Any], Iterable[Span]],
) -> dict[Hashable, dict[Hashable, Flips]]:
    """For each node with such links, by neighbour. A link may be given in both orders."""
    found: dict[Hashable, dict[Hashable, Flips]] = {}
    for (a, b), spans in contacts.items():
        spans = merged([*spans, *contacts.get((b, a), ())], "a contact", may_be_endless=True)
        flips = [at for span in spans if span[0] != span[1] for at in span if at is not None]
        if flips != [0]:
            found.setdefault(a, {})[b] = found.setdefault(b, {})[a] = flips
    return found


def exists(flips: Flips | None, round: int) -> bool:
    return flips is None or bisect_right(flips, round) % 2 == 1
