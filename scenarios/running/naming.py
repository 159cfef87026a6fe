"""Which names are a run's options, and which are its scenario's parameters."""

import re
from collections.abc import Callable
from typing import Any

from ..common.errors import InputError, OptionError, flag, suggest
from ..problems.catalogue import PROBLEMS
from ..problems.parameters import Typed
from ..problems.scenario import Scenario
from .options import FROZEN, OPTIONS, OTHER_NAMES, Options, parse_options


def options_for(
    scenario: Scenario, values: dict[str, Any], typed: Callable[[Any], Any] = lambda value: value
) -> Options:
    """The settled options, from keywords or flags.

    A name that is not frozen goes to the user's parameter, unless that is given apart.
    """
    values, params, yielded = dict(values), values.get("params") or {}, []
    if not isinstance(params, dict):
        raise InputError('params must be a dict: write params={"p": 0.1}')
    values["params"] = params = dict(params)

    def is_taken(name: str) -> bool:
        return scenario.parameters.accepts(name) and name not in params

    for name, value in [*values.items()]:
        if name in OPTIONS and name not in FROZEN and value is not None and is_taken(name):
            params[name] = typed(value)
            # More channels change no program's run, so that value goes to both.
            if name != "channels" or not re.fullmatch("[1-9][0-9]{0,5}", str(value)):
                del values[name]
                yielded.append(name)
    for other, name in OTHER_NAMES.items():
        for source in () if scenario.parameters.accepts(other) else (values, params):
            if (value := source.pop(other, None)) is not None:
                if name in values:
                    raise InputError(f"{name} and {other} are one bound: give only {name}")
                values[name] = value.texts[-1] if isinstance(value, Typed) else value
    options = settle(parse_options(**values), scenario)
    options._yielded = tuple(yielded)
    return options


def collisions(options: Options, scenario: Scenario) -> list[str]:
    """A note for each name that was given, and that both an option and a parameter have."""

    def apart(name: str) -> str:
        return f"give --param {name}=VALUE (in Python, params={{{name!r}: ...}})"

    notes = [
        f"{name} sets the program's parameter, and not the option: to set both, also {apart(name)}"
        for name in options._yielded
    ]
    for name in scenario.parameters.declared:
        is_set = name in OPTIONS and getattr(options, name) != OPTIONS[name].default
        if is_set and name not in options.params:
            kept = "the program's parameter keeps its default"
            notes.append(f"{name} sets the option, and {kept}: to set that, {apart(name)}")
    return notes


def settle(options: Options, scenario: Scenario) -> Options:
    """The same options, with parameters that the scenario takes, and of their types."""
    parameters, is_built_in = scenario.parameters, scenario in PROBLEMS.values()
    written = flag if is_built_in else "the parameter {!r}".format
    if options.inputs is not None and scenario.fixed_inputs:
        raise InputError(f"{options.problem} does not use --inputs: leave it out")
    for name in options.params:
        if not parameters.accepts(name):
            known = ", ".join(parameters.declared) or "none"
            cure = f"leave it out, or give the program the parameter `{name}` (it has {known})"
            if is_built_in:
                cure = f"leave it out (its parameters are {known})"
            cure = suggest(name, [*parameters.declared, *OPTIONS], cure)
            raise InputError(f"{options.problem} does not use {written(name)}: {cure}")
    try:
        return options.model_copy(update={"params": parameters.validate(options.params)})
    except OptionError as error:
        raise InputError(f"{written(error.name)} {error.cause}") from None
