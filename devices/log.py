"""A device's log: structlog's calls, with no way to read what is added outside."""

from collections.abc import Callable
from typing import Any, TypeAlias

Sink: TypeAlias = Callable[[str, str, dict[str, Any]], None]


class Log:
    """Takes events as ``log.info("name", key=value)`` or ``log.info("heard %s", 3)``."""

    __slots__ = ("_bound", "_sink")

    def __init__(self, sink: Sink | None = None, bound: dict[str, Any] | None = None) -> None:
        self._sink = sink
        self._bound = bound or {}

    def bind(self, **values: Any) -> "Log":
        """A log that adds these values to each event."""
        return Log(self._sink, self._bound | values)

    def debug(self, event: str, /, *args: Any, **values: Any) -> None:
        self._emit("debug", event, args, values)

    def info(self, event: str, /, *args: Any, **values: Any) -> None:
        self._emit("info", event, args, values)

    def warning(self, event: str, /, *args: Any, **values: Any) -> None:
        self._emit("warning", event, args, values)

    def error(self, event: str, /, *args: Any, **values: Any) -> None:
        self._emit("error", event, args, values)

    def _emit(self, level: str, event: str, args: tuple[Any, ...], values: dict[str, Any]) -> None:
        if self._sink is not None:
            self._sink(level, _filled(event, args) if args else event, self._bound | values)


def _filled(event: str, args: tuple[Any, ...]) -> str:
    """As structlog does it. What does not fit is appended, since a log must not end a run."""
    try:
        return event % (args[0] if len(args) == 1 and type(args[0]) is dict else args)
    except (TypeError, ValueError, KeyError, OverflowError):
        return " ".join(map(str, (event, *args)))


NO_LOG = Log()
