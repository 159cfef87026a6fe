"""`simulate` for plain scripts, which have no event loop."""

import asyncio
import inspect
from collections.abc import Callable, Coroutine
from typing import Any, ParamSpec, TypeVar

from .simulate import simulate

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


def _signed_like(
    model: Callable[Arguments, Coroutine[Any, Any, Value]],
) -> Callable[[Any], Callable[Arguments, Value]]:
    """So that `help`, editors and type checkers see the arguments."""

    def sign(function: Any) -> Any:
        function.__signature__ = inspect.signature(model)
        return function

    return sign


@_signed_like(simulate)
def simulate_blocking(graph: Any, program: Any, **options: Any) -> Any:
    """`simulate` for plain scripts, with the same options."""
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        pass
    else:
        raise RuntimeError(
            "an event loop is running here, as in Jupyter: write `await simulate(...)` instead"
        )
    results = []
    report = options.pop("progress", None)
    reached = [0, "main"]

    def progress(round: int, phase: str) -> None:
        reached[:] = round, phase
        if report is not None:
            report(round, phase)

    async def run() -> None:
        # Not returned: on its way out, asyncio.run may take the repr of the task's result.
        results.append(await simulate(graph, program, progress=progress, **options))

    try:
        asyncio.run(run())
    except KeyboardInterrupt as interrupt:
        interrupt.add_note(f"interrupted in round {reached[0]}, phase {reached[1]!r}")
        raise
    return results[0]
