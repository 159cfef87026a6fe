"""A beginner's mistakes, each with its line and its cure. None is looked for in an action."""

import asyncio
import random
import reprlib
import sys
import time
import traceback
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import BuiltinMethodType, MethodType
from typing import Any

from ...devices.feedback import Message, NoMessage
from .bytecode import Use, own_uses
from .telling import Place, is_own, one_run, tell

_ACTIONS = ("transmit", "listen", "exchange", "window", "sleep", "sleep_until")
_PAYLOADS = frozenset({str, bytes, int, bool, float})
_COMPARISONS_CHECKED = 500
_GENERATORS = {"Python's": "random", "NumPy's": "numpy.random"}
_CURES = {
    "random": "use device.rng",
    "numpy.random": "use device.rng, or numpy.random.default_rng(device.rng.getrandbits(64))",
}


@contextmanager
def watching(program: object) -> Iterator[Callable[[], None]]:
    """Warns of what the code shows at once. Yields a check to repeat while the run lasts."""
    states = {module: _state(module) for module in _CURES}

    def check() -> None:
        for owner, module in _GENERATORS.items():
            if module in states and _state(module) != states[module]:
                _tell_of_draws(program, owner, module, is_sure=states.pop(module) is not None)

    with one_run(), _first_comparisons_checked():
        _read(program)
        yield check
        check()


def _uses_in(program: object) -> list[tuple[Use, Any]]:
    """Code that cannot be read has no mistakes: the search must never fail a run."""
    try:
        return list(own_uses(program))
    except Exception:
        return []


def _read(program: object) -> None:
    for use, value in _uses_in(program):
        name = use.names[-1]
        if value is time.sleep or value is asyncio.sleep:
            what = "time.sleep" if value is time.sleep else "asyncio.sleep"
            tell(what, f"{what} passes no rounds: write `await device.sleep(rounds)`", use.place)
        elif name == "phase" and use.fate in ("dropped", "awaited"):
            text = "device.phase does nothing without `with`: write `with device.phase(name):`"
            tell("phase", text, use.place)
        elif name in _ACTIONS and use.fate in ("dropped", "kept"):
            text = f"device.{name} does nothing without `await`: write `await device.{name}(...)`"
            tell("await", text, use.place)


@contextmanager
def _first_comparisons_checked() -> Iterator[None]:
    """A check makes `==` on a Message five times as slow, so it soon takes itself away."""
    left = _COMPARISONS_CHECKED

    def stop() -> None:
        for name in ("__eq__", "__ne__"):
            with suppress(AttributeError):
                delattr(Message, name)

    def checked(compare: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
        def method(message: Message, other: object) -> bool:
            nonlocal left
            if (left := left - 1) <= 0:
                stop()
            if type(other) in _PAYLOADS and is_own((frame := sys._getframe(1)).f_code.co_filename):
                shown = reprlib.repr(other)
                cure = f"write `feedback == Message({shown})`, or `feedback is SILENCE`"
                place = Place(frame.f_code.co_filename, frame.f_lineno)
                tell("comparison", f"feedback is never equal to {shown}: {cure}", place)
            return compare(message, other)

        return method

    for name in ("__eq__", "__ne__"):
        setattr(Message, name, checked(getattr(tuple, name)))
    try:
        yield
    finally:
        stop()


def _generator(module: str) -> Any:
    """The hidden object behind the module's functions, if the module is loaded."""
    return getattr(getattr(sys.modules.get(module), "shuffle", None), "__self__", None)


def _state(module: str) -> object:
    if module == "random":
        return random.getstate()
    generator = _generator(module)
    if generator is None:
        return None
    state = generator.get_state(legacy=False)["state"]
    return [value.tobytes() if hasattr(value, "tobytes") else value for value in state.values()]


def _tell_of_draws(program: object, owner: str, module: str, is_sure: bool) -> None:
    """A module that was loaded during the run may not have been drawn from."""
    generator, uses = _generator(module), _uses_in(program)
    drawing = (
        use.place
        for use, value in uses
        if (type(value) is MethodType or type(value) is BuiltinMethodType)
        and value.__self__ is generator
    )
    place = next(drawing, None)
    if place or (is_sure and uses):
        text = f"{owner} global random makes the runs of one seed differ: {_CURES[module]}"
        tell(module, text if place else f"something drew a number during the run. {text}", place)


def clarify(error: BaseException) -> None:
    """Reword Python's own errors about feedback, which name types that no program knows."""
    if type(error) not in (AttributeError, TypeError) or len(error.args) != 1:
        return
    text = error.args[0] if type(error.args[0]) is str else ""
    frames = [f for f in traceback.extract_tb(error.__traceback__) if is_own(f.filename)]
    place = f" ({Place(frames[-1].filename, frames[-1].lineno or 0)})" if frames else ""
    if "NoMessage" in text:
        got = getattr(error, "obj", None)
        what = got if type(got) is NoMessage else "SILENCE or COLLISION"
        cure = "check first, with `if isinstance(feedback, Message):`"
        lacking = getattr(error, "name", "payload")
        error.args = (f"the feedback is {what}, which has no {lacking}{place}: {cure}",)
    elif "'coroutine' object" in text or "non-iterable coroutine" in text:
        error.args = (f"{text}{place}: put `await` before the call that it came from",)


def waiting_place() -> Place | None:
    """The user's line in which most of the running loop's tasks wait."""
    places = []
    for task in asyncio.all_tasks():
        step: Any = task.get_coro()
        own = []
        while (frame := getattr(step, "cr_frame", None)) is not None:
            if is_own(frame.f_code.co_filename):
                own.append(Place(frame.f_code.co_filename, frame.f_lineno))
            step = step.cr_await
        places += own[-1:]
    counts = Counter(sorted(places))
    return max(counts, key=counts.__getitem__, default=None)
