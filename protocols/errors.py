from typing import TypeVar

Payload = TypeVar("Payload")


class ProtocolError(RuntimeError):
    """A device noticed that a step went wrong: by the failure probability, or through a fault."""


def expect(payload: Payload | None, what: str) -> Payload:
    """The payload of a message that was bound to arrive."""
    if payload is None:
        raise ProtocolError(f"did not hear {what}")
    return payload
