"""Note each call of a public program, so that a run can say which devices were out of step."""

import sys
from collections.abc import Awaitable, Callable, Iterable
from functools import wraps
from inspect import Parameter, iscoroutinefunction, signature
from typing import Any

from ..devices import Device
from ..devices.calls import Joint, sink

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
    joint, get_sink, get_frame = Joint(program.__name__, defaults), sink.get, sys._getframe

    @wraps(program)
    async def noted(device: Device, *arguments: Any, **keywords: Any) -> Any:
        note = get_sink()
        if note is None:
            return await program(device, *arguments, **keywords)
        radio, caller = device._radio, get_frame(1)
        offset, start, is_done = radio.start, radio.round, False
        code, place = caller.f_code, caller.f_lasti
        try:
            output = await program(device, *arguments, **keywords)
            is_done = True
            return output
        finally:
            if keywords:  # the note must keep no message alive
                keywords["send"] = keywords["payload"] = None
            note((device.id, joint, keywords, offset, start, radio.round, is_done, code, place))

    noted.__module__ = __package__  # where pickle must look for it
    return noted
