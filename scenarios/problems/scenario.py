"""A program, with the outside view of it."""

import inspect
from collections.abc import Awaitable, Callable, Hashable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, partial
from typing import Any

from ...protocols.models import Needs
from ..common.errors import OptionError
from .parameters import Parameters
from .staging import Staging


class Wrong(AssertionError):
    """A failed check that also names the device at fault, and the answer that it expected."""

    def __init__(self, message: str, node: Hashable = None, expected: Any = None) -> None:
        super().__init__(message)
        self.node = node
        self.expected = expected


@dataclass(frozen=True, eq=False)
class Scenario:
    """Devices run ``program(device)``. The other functions see the graph, and no device sees them.

    ``inputs(graph, rng)`` gives ``{node: input}``, and may refuse the run with an `InputError`. A
    run's own inputs take its place, unless it names the argument `given` to get them, or
    `fixed_inputs` refuses them. If it names `model`, it gets the model's name.
    ``check(graph, result)`` makes the run wrong by an AssertionError, and may return the answer
    that it expected. ``measure(graph, result)`` gives numbers by name.
    ``answer(graph, result)`` sums up the run, by default as the output that all devices share.
    ``show(output)`` is what is stored of a device's output.

    The further arguments of all these are the scenario's parameters. Each gets those that it names.
    """

    program: Callable[..., Awaitable[Any]]
    _: KW_ONLY
    check: Callable[..., Any] | None = None
    measure: Callable[..., Mapping[str, float]] | None = None
    inputs: Callable[..., Mapping[Any, Any]] | None = None
    answer: Callable[..., Any] | None = None
    show: Callable[[Any], Any] | None = None
    fixed_inputs: bool = False
    name: str | None = None
    # Of a built-in: the models in which it runs. They may depend on the parameters.
    needs: Needs | Callable[[Mapping[str, Any]], Needs] | None = None
    # Of a built-in: words after its name, for the parameters that chose those models.
    manner: Callable[[Mapping[str, Any]], str] | None = None
    # Of a built-in that runs the whole pipeline.
    staging: Staging | None = None
    # Of a built-in: by a model's name, the parameters that have another default in it.
    model_defaults: Mapping[str, Mapping[str, Any]] | None = None
    # Of a built-in that runs for ever: the rounds of a run that names no duration.
    duration: int | None = None

    def __post_init__(self) -> None:
        for role in ("program", "check", "measure", "inputs", "answer", "show"):
            function = getattr(self, role)
            if not callable(function) and (function is not None or role == "program"):
                raise TypeError(f"a scenario's {role} is a function: pass it without calling it")
            if role != "program" and inspect.iscoroutinefunction(function):
                raise TypeError(f"a scenario's {role} runs outside the network: drop its `async`")

    def __getstate__(self) -> dict[str, Any]:
        """What was given, so that neither use nor a field added later makes it another."""
        return {k: v for k, v in vars(self).items() if v is not None and k != "parameters"}

    @property
    def is_one_shot(self) -> bool:
        """Whether this is a built-in that computes one answer, and returns it."""
        return self.needs is not None and self.duration is None

    @property
    def title(self) -> str:
        return self.name or str(getattr(self._function, "__name__", "program"))

    @property
    def summary(self) -> str:
        """The first line of the program's docstring."""
        return (inspect.getdoc(self._function) or "").partition("\n")[0]

    @cached_property
    def parameters(self) -> Parameters:
        outside = {role: getattr(self, role) for role in ("inputs", "check", "measure", "answer")}
        return Parameters(self.program, outside)

    def defaults(self, model: str) -> dict[str, Any]:
        """Of the parameters, in the model of this name."""
        return {**self.parameters.defaults, **(self.model_defaults or {}).get(model, {})}

    def offers(self, name: str, value: Any) -> bool:
        """Whether a study's value is for it. Problems share `method`, but not its values."""
        try:
            if name == "method":
                self.parameters.named(name).validate(value)
        except OptionError:
            return False
        return self.parameters.accepts(name)

    @property
    def _function(self) -> Any:
        return self.program.func if isinstance(self.program, partial) else self.program
