"""From a run's options to its model, and whether the scenario can run in that."""

import inspect
import json
import re
from collections.abc import Mapping
from typing import Any

import networkx as nx

from ...channel import Model
from ...channel.models import MODELS, find_model
from ..common.errors import InputError, suggest
from ..problems.own_program import load_beside, own_frames, own_traceback, split_program
from ..problems.scenario import Scenario
from .options import Options


class UnfitModel(InputError):
    """The problem cannot run in this model."""


def is_own_model(value: Any) -> bool:
    """Whether this is a user's model or its class, which no text can stand for."""
    kind = value if isinstance(value, type) else type(value)
    return issubclass(kind, Model) and not kind.__module__.startswith("radionet.channel.")


def model_name(value: Any) -> Any:
    """What a run's options say of a model that is given as an object."""
    if is_own_model(value):
        return f"({value.name})"
    is_model = isinstance(value, Model) or value in MODELS.values()
    return str(find_model(value)) if is_model else value


def plan_model(options: Options, graph: "nx.Graph[str]", given: Any) -> tuple[Model, Model]:
    """The model, and its rule on this graph. It is `given` as an object, or else by the options."""
    try:
        is_file = given is None and split_program(options.model)
        model = find_model(_load(options) if is_file else given or options.model)
        if type(model).hear is Model.hear and type(model).receive is Model.receive:
            raise InputError(f"the model {model} has no rule: write hear(self, node, sent)")
        return model, model.on(graph)
    except InputError:
        raise
    except Exception as error:
        if isinstance(error, ValueError) and not own_frames(error):
            raise InputError(str(error)) from None
        raise InputError(
            f"the model {options.model} cannot be set up: repair it\n{own_traceback(error)}"
        ) from None


def _load(options: Options) -> Any:
    """From FILE.py:CLASS:NAME=VALUE,... With no class, it is the file's only model."""
    file, rest = split_program(options.model) or ("", "")
    name, _, listed = ("" if file == options.model else rest).partition(":")
    name, listed = ("", rest) if "=" in name else (name, listed)
    models = {k: v for k, v in load_beside(file, options.problem).items() if is_own_model(v)}
    if not name and len(models) == 1:
        (name,) = models
    if name not in models:
        known = f"name one of {', '.join(models)}" if models else "write a subclass of Model"
        what = f"model {name!r}" if name else "single model"
        raise InputError(f"{file} has no {what}: {suggest(name, models, known)}")
    return _built(models[name], listed) if listed else models[name]


def _built(kind: Any, listed: str) -> Model:
    """A value is JSON, such as a number or true, or else text."""
    values = {}
    for item in re.split(r",(?=\s*\w+\s*=)", listed):
        key, equals, text = (part.strip() for part in item.partition("="))
        if not equals or key in values:
            cure = "give each once, as in speed=0.05,range=2"
            raise InputError(f"the model {kind.name} cannot take {item!r}: {cure}")
        try:
            values[key] = json.loads({"True": "true", "False": "false"}.get(text, text))
        except ValueError:
            values[key] = float(text) if re.fullmatch(r"[-+]?\.\d+", text) else text
    if not isinstance(kind, type):
        raise InputError(f"the model {kind.name} is built already: name its class, to pass values")
    try:
        (takes := inspect.signature(kind)).bind(**values)
    except TypeError as error:
        cure = f"its arguments are {', '.join(takes.parameters) or 'none'}"
        raise InputError(f"the model {kind.__name__} {error}: {cure}") from None
    model: Model = kind(**values)
    return model


def caveats(name: str, scenario: Scenario, params: Mapping[str, Any], model: Model) -> list[str]:
    """The note for a built-in problem with no guarantee here. Raises if it cannot run at all."""
    needs = scenario.needs(params) if callable(scenario.needs) else scenario.needs
    if needs is None:
        return []
    what = f"{name} {scenario.manner(params)}".strip() if scenario.manner else name
    if refusal := needs.refusal(what, model.traits):
        raise UnfitModel(refusal)
    caveat = needs.caveat(what, model.traits)
    return [f"{caveat}: the check gives the verdict"] if caveat else []
