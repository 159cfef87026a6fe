"""A scenario's parameters: read from its functions' signatures, and checked by pydantic."""

import inspect
import json
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Annotated, Any, NamedTuple, get_args, get_origin

from pydantic import ConfigDict, ValidationError, create_model
from pydantic.fields import FieldInfo

from ..common.errors import InputError, OptionError
from ..common.modules import signature_of
from ..common.text import brief
from ..common.validation import explain

REQUIRED: Any = inspect.Parameter.empty
GIVEN, MODEL = "given", "model"  # under these names, `inputs` gets the run's own inputs and model
_CONFIG = ConfigDict(arbitrary_types_allowed=True, allow_inf_nan=False)
_NAMED = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


class Typed(NamedTuple):
    """What was typed for a parameter on the command line, once or several times."""

    texts: tuple[str, ...]
    last_wins: bool = False  # as with any flag, if the parameter takes a single value

    @classmethod
    def once(cls, text: str | list[str]) -> "Typed":
        """From one flag's value, which is a list if the flag may be repeated."""
        return cls((text,) if isinstance(text, str) else tuple(text))

    def readings(self, prefer_text: bool) -> Iterator[Any]:
        text = self.texts[-1]
        if self.texts[1:]:
            yield list(self.texts)
            if not self.last_wins:
                return
        if prefer_text:
            yield text
        with suppress(ValueError, RecursionError):
            yield json.loads({"True": "true", "False": "false", "None": "null"}.get(text, text))
        with suppress(ValueError):
            yield float(text) if re.search(r"\d", text) else text
        yield text
        yield [text]


class Parameter:
    def __init__(self, name: str, annotation: Any = REQUIRED, default: Any = REQUIRED) -> None:
        if isinstance(default, FieldInfo):
            annotation = Annotated[Any if annotation is REQUIRED else annotation, default]
            default = REQUIRED if default.is_required() else default.get_default()
        if annotation is REQUIRED:  # then the default says what kind it is
            kinds = {bool: bool, int: int | float, float: float, str: str}
            annotation = kinds.get(type(default), Any)
        self.name = name
        self.default = default
        self._annotation = annotation

    @property
    def description(self) -> str:
        bare = self._annotation
        bare = get_args(bare)[0] if get_origin(bare) is Annotated else bare
        kind = re.sub(r"\w+\.", "", inspect.formatannotation(bare))
        return self._model.model_fields["value"].description or kind

    def validate(self, value: Any) -> Any:
        typed = isinstance(value, Typed)
        problems = []
        for reading in value.readings(self._annotation is not Any) if typed else [value]:
            try:
                valid = self._model(value=reading).value
            except ValidationError as error:
                problems.append(explain(error, ())[1])
                continue
            if isinstance(reading, bool) and type(valid) in (int, float):
                problems.append(f"cannot be {brief(reading)}: it should be a number")
                continue
            return valid
        if typed and value.texts[1:] and not value.last_wins:
            problems[0] += f". It is given {len(value.texts)} times; to compare values, use a sweep"
        raise OptionError(self.name, problems[0])

    @cached_property
    def _model(self) -> Any:
        return create_model("Parameter", __config__=_CONFIG, value=(self._annotation, ...))


class Parameters:
    def __init__(
        self, program: Callable[..., Any], outside: Mapping[str, Callable[..., Any] | None]
    ) -> None:
        self.declared: dict[str, Parameter] = {}
        self._names: dict[str, set[str] | None] = {}  # by role; None for a function with **
        self._read("program", program, ("device",))
        for role, function in outside.items():
            if function is not None:
                self._read(role, function, ("graph", "rng" if role == "inputs" else "result"))

    def _read(self, role: str, function: Callable[..., Any], leading: tuple[str, ...]) -> None:
        signature = signature_of(function)
        try:
            taken = signature.bind_partial(*leading).arguments
        except TypeError:
            raise InputError(
                f"the scenario's {role} cannot be called: write it as {role}({', '.join(leading)})"
            ) from None
        own = [p for p in signature.parameters.values() if p.name not in taken]
        named = [each for each in own if each.kind in _NAMED]
        is_open = any(each.kind is each.VAR_KEYWORD for each in own)
        self._names[role] = None if is_open else {each.name for each in named}
        for each in named:
            is_the_runs = role == "inputs" and each.name in (GIVEN, MODEL)
            if each.name not in self.declared and not is_the_runs:
                annotation = _resolved(each.annotation, function)
                self.declared[each.name] = Parameter(each.name, annotation, each.default)

    def accepts(self, name: str) -> bool:
        return name in self.declared or self._names["program"] is None

    def named(self, name: str) -> Parameter:
        return self.declared.get(name) or Parameter(name)

    def validate(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The given values, as their annotations make them. Raises `OptionError`."""
        valid = {name: self.named(name).validate(value) for name, value in given.items()}
        self.require(valid)
        return valid

    def require(self, given: Collection[str]) -> None:
        for name, parameter in self.declared.items():
            if parameter.default is REQUIRED and name not in given:
                raise OptionError(name, "has no default: give it a value")

    @property
    def defaults(self) -> dict[str, Any]:
        return {p.name: p.default for p in self.declared.values() if p.default is not REQUIRED}

    def names(self, role: str, name: str) -> bool:
        return name in (self._names.get(role) or ())

    def for_role(self, role: str, values: Mapping[str, Any]) -> dict[str, Any]:
        names = self._names[role]
        return {name: value for name, value in values.items() if names is None or name in names}


def _resolved(annotation: Any, function: Any) -> Any:
    """An annotation in quotes may name what is only imported for a type checker."""
    if not isinstance(annotation, str):
        return annotation
    inner = inspect.unwrap(getattr(function, "func", function))
    try:
        return eval(annotation, getattr(inner, "__globals__", {}))
    except Exception:
        return REQUIRED
