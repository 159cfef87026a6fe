"""Note each call of a public program, so that a run can say which devices were out of step."""

import sys
from collections.abc import Awaitable, Callable, Iterable
from functools import wraps
from inspect import Parameter, iscoroutinefunction, signature
from typing import Any

from ..devices import Device
from ..devices.calls import Call, Joint, sink

# All other arguments that go only by keyword are constants of the run.
_A_DEVICES_OWN = ("receive", "mark", "wait")


def note_calls(values: dict[str, Any], names: Iterable[str]) -> None:
    """Replace each async function that has one of these names."""
    values.update(
        {name: _noted(values[name]) for name in names if iscoroutinefunction(values[name])}
    )


def _noted(program: Callable[..., Awaitable[Any]]) -> Callable[..., Awaitable[Any]]:
    """The same program. Nothing comes back from its note, so no device learns anything."""
    defaults = {
        name: each.default
        for name, each in signature(program).parameters.items()
        if each.kind is Parameter.KEYWORD_ONLY and name not in _A_DEVICES_OWN
    }
    joint = Joint(program.__name__, tuple(defaults))
    names, usual = joint.constants, tuple(defaults.values())

    @wraps(program)
    async def noted(device: Device, *arguments: Any, **keywords: Any) -> Any:
        note = sink.get()
        if note is None:
            return await program(device, *arguments, **keywords)
        radio, caller = device._radio, sys._getframe(1)
        offset, start, has_returned = radio.start, radio.round, False
        file, line = caller.f_code.co_filename, caller.f_lineno
        del caller
        try:
            output = await program(device, *arguments, **keywords)
            has_returned = True
            return output
        finally:
            values = tuple(map(keywords.get, names, usual))
            rounds = start - offset, radio.round - offset
            ending = has_returned, not keywords.get("wait", True), file, line
            note(tuple.__new__(Call, (device.id, offset, joint, values, *rounds, *ending)))

    noted.__module__ = __package__  # where pickle must look for it
    return noted
