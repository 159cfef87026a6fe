"""What may be sent. Payloads are shared by reference, so they must be immutable throughout."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from .sizes import ATOMS, Scales, members_of
from .terms import ModelError, Terms

# The guard keeps what it has passed alive, so it forgets after this many references, or after
# a few times those of the largest payload.
_MEMORY = 20_000
# To check a payload of fewer members again is cheaper than to keep it.
_SMALL = 24


class Exchange(NamedTuple):
    """What `exchange` puts on the air: a payload for all neighbours, or else one for each ID."""

    payload: Any
    to: Mapping[int, Any] | None


def payloads_of(sent: Any) -> Collection[Any]:
    """The messages in one transmission."""
    if type(sent) is not Exchange:
        return (sent,)
    return (sent.payload,) if sent.to is None else sent.to.values()


class PayloadGuard:
    """Checks payloads, and remembers large ones so that forwarding them is free."""

    free: frozenset[type] = ATOMS  # the types that need no check

    def __init__(self) -> None:
        self._passed: dict[int, object] = {}
        self._weight = 0
        self._memory = _MEMORY
        self._tuple_types: set[type] = {tuple}  # those that hold nothing but their members

    def check(self, payload: Any) -> None:
        passed, tuple_types = self._passed, self._tuple_types
        waiting, room = [payload], _SMALL
        for value in waiting:
            if type(value) not in tuple_types or (room := room - len(value)) < 0:
                break
            for member in value:
                if type(member) not in ATOMS and id(member) not in passed:
                    waiting.append(member)
        else:
            return
        if id(payload) in passed:
            return
        fresh, weight = {id(payload): payload}, 0
        waiting = [payload]
        while waiting:
            value = waiting.pop()
            members = value if type(value) in tuple_types else self._members(value)
            weight += len(members) + 1
            if ATOMS.issuperset(map(type, members)):  # a quarter of the loop's time, if long
                continue
            for member in members:
                if type(member) in ATOMS or id(member) in passed or id(member) in fresh:
                    continue
                fresh[id(member)] = member
                waiting.append(member)
        if weight >= _SMALL:
            self._remember(fresh, weight)

    def _remember(self, fresh: dict[int, object], weight: int) -> None:
        if self._weight > self._memory:
            self._passed.clear()
            self._weight = 0
        self._passed.update(fresh)
        self._weight += weight
        self._memory = max(self._memory, 16 * weight)

    def _members(self, value: Any) -> Collection[Any]:
        members = members_of(value)
        if members is value and isinstance(value, tuple):
            self._tuple_types.add(type(value))
        return members


class _WeighingGuard(PayloadGuard):
    """For a run with beeps, or in which sizes matter. To weigh a payload is to check it."""

    def __init__(self, terms: Terms, scales: Scales) -> None:
        super().__init__()
        self._terms = terms
        self._weigh = scales.weigh
        if terms.max_bytes is not None or not terms.model.carries_payloads:
            self.free = frozenset()

    def check(self, payload: Any) -> None:
        model, _, limit = self._terms
        if payload is not None and not model.carries_payloads:
            raise ModelError(
                f"a beep carries nothing, and this one has a {type(payload).__name__}: "
                f"in the model {model} send None, or use a model with messages, such as cd"
            )
        size = self._weigh(payload)
        if limit is not None and size > limit:
            cure = "raise max_bytes (--max-bytes), or split the message if the program is your own"
            error = ModelError(
                f"a message of {size:,} bytes is over the limit of {limit:,}: {cure}"
            )
            error.is_too_long = True
            raise error


def guard_for(terms: Terms, scales: Scales | None = None) -> PayloadGuard:
    """`scales` are a meter's, and must be strict."""
    if scales is None and terms.max_bytes is None and terms.model.carries_payloads:
        return PayloadGuard()
    return _WeighingGuard(terms, scales or Scales(is_strict=True))
