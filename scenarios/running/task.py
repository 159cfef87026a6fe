"""What a problem hands to the runner."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ...channel import Result
from ...devices import Program


class Verdict(NamedTuple):
    """`wrong` says, for each device with a wrong output, what is wrong with it."""

    expected: Any
    wrong: dict[str, str]


def common_output(result: Result[Any]) -> Any:
    """The output on which all devices agree, or None."""
    outputs = list(result.outputs.values())
    return outputs[0] if outputs and all(output == outputs[0] for output in outputs) else None


class Task(NamedTuple):
    """The devices get `program` and `inputs`. `answer` and `check` run afterwards, outside."""

    program: Program[Any]
    inputs: Mapping[str, Any]
    check: Callable[[Result[Any]], Verdict] | None
    answer: Callable[[Result[Any]], Any] = common_output
    variant: str | None = None
