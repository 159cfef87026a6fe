"""A device's log: structlog's calls, with no way to read what is added outside."""

from collections.abc import Callable
from typing import Any, TypeAlias

Sink: TypeAlias = Callable[[str, str, dict[str, Any]], None]


class Log:
    """Takes events as ``log.info("name", key=value)``, and drops them when logs are off."""

    __slots__ = ("_bound", "_sink")

    def __init__(self, sink: Sink | None = None, bound: dict[str, Any] | None = None) -> None:
        self._sink = sink
        self._bound = bound or {}

    def bind(self, **values: Any) -> "Log":
        """A log that adds these values to each event."""
        return Log(self._sink, self._bound | values)

    def debug(self, event: str, /, **values: Any) -> None:
        self._emit("debug", event, values)

    def info(self, event: str, /, **values: Any) -> None:
        self._emit("info", event, values)

    def warning(self, event: str, /, **values: Any) -> None:
        self._emit("warning", event, values)

    def error(self, event: str, /, **values: Any) -> None:
        self._emit("error", event, values)

    def _emit(self, level: str, event: str, values: dict[str, Any]) -> None:
        if self._sink is not None:
            self._sink(level, event, self._bound | values)


NO_LOG = Log()
