"""Where a hunted scenario comes from: how to get it anew, and how a user can name it."""

import json
import os
import pickle
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ..common.errors import InputError
from ..common.modules import dumps, library_of
from ..common.text import plain
from ..problems.catalogue import PROBLEMS
from ..problems.own_program import load_scenario, split_program
from ..problems.parameters import Typed
from ..problems.scenario import Scenario
from ..running.node_inputs import named_inputs, read_inputs
from ..running.runner import Request
from .cases import Case


class Origin:
    """Make one before any run."""

    def __init__(self, request: Request) -> None:
        self.scenario, self.model = request.scenario, request.model
        self._name = _typed_name(request.options.problem, self.scenario)
        # A new copy has new classes, which the user's own objects would not be instances of.
        self._may_renew = _is_plain([request.options.params, request.inputs])
        self._copy: bytes | None = None
        if self._name is None:
            with suppress(Exception):
                self._copy = dumps(self.scenario)

    def anew(self) -> Scenario:
        """The scenario without what runs have left in its globals, as far as that can be had."""
        if self._may_renew and self._name is not None and split_program(self._name):
            try:
                return load_scenario(self._name)
            except InputError:  # as with a module that imports from its own package
                self._name = None
        if self._may_renew and self._copy is not None:
            with suppress(Exception):
                copy: Scenario = pickle.loads(self._copy)
                return copy
        return self.scenario

    def command(self, case: Case) -> str:
        """For a shell if all of the case can be typed there, and otherwise for Python."""
        if self._name is None or self.model is not None or not self._can_be_typed(case):
            return self._call(case)
        inputs = case.options.inputs if case.inputs is None else _as_json(case.inputs)
        return case.changed(problem=self._name, inputs=inputs).options.command()

    def _can_be_typed(self, case: Case) -> bool:
        """Whether a command would read the same parameters and inputs back."""
        try:
            for name, value in case.options.params.items():
                shown = plain(value)
                typed = Typed.once(shown.strip() if isinstance(shown, str) else json.dumps(shown))
                if self.scenario.parameters.named(name).validate(typed) != value:
                    return False
            if case.inputs is None:
                return True
            inputs = named_inputs(case.inputs, case.graph, "inputs")
            return read_inputs(_as_json(inputs), case.graph) == inputs and _is_plain(inputs)
        except (ValueError, TypeError):  # an InputError, or from comparing arrays
            return False

    def _call(self, case: Case) -> str:
        options = case.options
        values: dict[str, Any] = {"seed": options.seed} | options.given()
        values |= {"params": options.params} if options.params else {}
        values |= {} if case.inputs is None else {"inputs": dict(case.inputs)}
        shown = {name: repr(value) for name, value in values.items()}
        shown |= {} if self.model is None else {"model": "your_model"}
        problem = repr(options.problem) if self._name == options.problem else "your_scenario"
        words = [problem, repr(options.graph), *(f"{name}={text}" for name, text in shown.items())]
        return f"run({', '.join(words)})"


def _typed_name(problem: str, scenario: Scenario) -> str | None:
    """What a command can call this scenario: the `problem` itself, or else ``FILE.py:NAME``."""
    if split_program(problem) or PROBLEMS.get(problem) is scenario:
        return problem
    is_bare = scenario.__getstate__() == Scenario(scenario.program).__getstate__()
    wanted = [scenario, scenario.program] if is_bare else [scenario]
    for function in (scenario.program, scenario.check, scenario.inputs):
        home = getattr(getattr(function, "func", function), "__module__", "")
        values = getattr(sys.modules.get(home), "__dict__", {})
        file = values.get("__file__") or ""
        # Loading such a file would start the hunt again.
        is_running = home == "__main__" or getattr(values.get("__spec__"), "_initializing", False)
        if file.endswith(".py") and not library_of(file) and not is_running:
            for name, value in values.items():
                if any(value is each for each in wanted):
                    is_near = file.startswith(os.getcwd() + os.sep)
                    return f"{os.path.relpath(file) if is_near else file}:{name}"
    return None


def _is_plain(value: Any) -> bool:
    if type(value) is dict:
        return all(map(_is_plain, value.items()))
    if type(value) in (list, tuple, set, frozenset):
        return all(map(_is_plain, value))
    return type(value).__module__ in sys.stdlib_module_names and not callable(value)


def _as_json(inputs: Mapping[Any, Any]) -> str:
    return json.dumps({str(node): plain(value) for node, value in inputs.items()})
