"""What a program's own code names and calls, read from its bytecode before or after it runs.

Hooks in the actions would slow every correct program, and a shell's code has no source to parse.
"""

import dis
import inspect
import sys
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import pairwise
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

from .telling import Place, is_own

_MOST_OBJECTS = 1000
_VARIABLES = ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_FAST", "LOAD_FAST_CHECK", "LOAD_NAME")
_ATTRIBUTES = ("LOAD_ATTR", "LOAD_METHOD")


class Use(NamedTuple):
    """A dotted name in the code. If it is called, its `fate` is what becomes of the result."""

    names: tuple[str, ...]
    place: Place
    is_on_device: bool
    fate: str  # "awaited", "dropped", "kept" in a variable that is never awaited, or ""


def own_uses(program: object) -> Iterator[tuple[Use, Any]]:
    """Each use in the user's functions that the program can reach, with its value if known."""
    waiting, seen = [program], {id(program)}
    for each in waiting:
        found = _parts(each)
        if type(each) is FunctionType and is_own(each.__code__.co_filename):
            closure = _closure(each)
            for use in _uses(each.__code__):
                found.append(value := _resolve(use.names, closure, each))
                yield use, value
        for part in found:
            if id(part) not in seen and len(seen) < _MOST_OBJECTS and _may_hold_code(part):
                seen.add(id(part))
                waiting.append(part)


def _may_hold_code(value: object) -> bool:
    return (
        callable(value) or type(value) in (staticmethod, classmethod) or _is_own_class(type(value))
    )


def _is_own_class(kind: type) -> bool:
    methods = (each for each in vars(kind).values() if type(each) is FunctionType)
    return any(is_own(method.__code__.co_filename) for method in methods)


def _parts(value: Any) -> list[Any]:
    """Only looks: a property or a `__getattr__` of the user's must not run."""
    kind = type(value)
    if kind is FunctionType:
        defaults = *(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values()
        return [*_closure(value).values(), *defaults]
    if kind is partial:
        return [value.func, *value.args, *value.keywords.values()]
    if kind is MethodType:
        return [value.__func__, value.__self__, *_attributes(value.__self__)]
    if kind in (staticmethod, classmethod):
        return [value.__func__]
    if issubclass(kind, type):
        own = filter(_is_own_class, value.__mro__)
        return [member for base in own for member in vars(base).values()]
    return [kind, *_attributes(value)]


def _attributes(value: object) -> list[Any]:
    try:
        return list(object.__getattribute__(value, "__dict__").values())
    except AttributeError:
        return []


def _closure(function: FunctionType) -> dict[str, Any]:
    values = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            values[name] = cell.cell_contents
        except ValueError:  # not assigned yet
            continue
    return values


def _resolve(names: tuple[str, ...], closure: dict[str, Any], function: FunctionType) -> Any:
    """Through modules only. A name such as "import time" stands for that module."""
    first, *rest = names
    if first.startswith("import "):
        value = sys.modules.get(first.removeprefix("import "))
    else:
        value = closure.get(first, function.__globals__.get(first))
    for name in rest:
        if type(value) is ModuleType:
            value = vars(value).get(name)
    return value


class _Step(NamedTuple):
    op: str
    name: Any
    start: tuple[int, int]  # the line and column of its expression
    end: tuple[int, int]


def _steps(code: CodeType) -> Iterator[_Step]:
    for each in dis.get_instructions(code):
        line, last_line, column, last_column = (at or 0 for at in each.positions or (0,) * 4)
        span = (line, column), (last_line, last_column)
        op = each.opname.replace("_BORROW", "")  # Python 3.14's way to load with no new reference
        if op.count("_FAST") == 2:  # Python 3.13 joins two steps
            first, second, _ = op.split("_FAST")
            yield _Step(f"{first}_FAST", each.argval[0], *span)
            yield _Step(f"{second[1:]}_FAST", each.argval[1], *span)
        elif op not in ("EXTENDED_ARG", "PUSH_NULL", "PRECALL"):
            yield _Step(op, each.argval, *span)


@lru_cache(maxsize=1024)
def _cached_uses(code: CodeType, file: str) -> tuple[Use, ...]:
    steps, uses = list(_steps(code)), []
    imported: dict[str, tuple[str, ...]] = {}
    is_async = code.co_flags & inspect.CO_COROUTINE
    devices = {"device", *code.co_varnames[: 1 if is_async and code.co_argcount else 0]} - {"self"}
    module = ""
    for at, step in enumerate(steps):
        if step.op == "IMPORT_NAME":
            module = step.name
            imported[steps[at + 1].name] = (f"import {module.partition('.')[0]}",)
        elif step.op == "IMPORT_FROM":
            imported[steps[at + 1].name] = (f"import {module}", step.name)
        elif step.op in _VARIABLES:
            names, last = [step.name], at
            while steps[last + 1].op in _ATTRIBUTES:
                names.append(steps[(last := last + 1)].name)
            is_on_device = len(names) > 1 and names[-2] in devices
            fate = _fate(steps, last) if is_on_device else ""
            is_local = step.op.startswith("LOAD_FAST") or step.name in code.co_cellvars
            names[:1] = imported.get(step.name, ("",) if is_local else (step.name,))
            uses.append(Use(tuple(names), Place(file, steps[last].start[0]), is_on_device, fate))
    inner = (each for each in code.co_consts if type(each) is CodeType)
    return (*uses, *(use for each in inner for use in _uses(each)))


def _uses(code: CodeType) -> tuple[Use, ...]:
    return _cached_uses(code, code.co_filename)  # code from two files can be equal


def _fate(steps: list[_Step], method: int) -> str:
    """A call starts where its method's name does, and its arguments start later."""
    for at in range(method + 1, len(steps) - 1):
        if steps[at].op.startswith("CALL") and steps[at].start == steps[method].start:
            break
    else:
        return ""
    then = steps[at + 1]
    if then.op != "STORE_FAST":
        return {"GET_AWAITABLE": "awaited", "POP_TOP": "dropped"}.get(then.op, "")
    loads = [each for each in steps if each.op in _VARIABLES and each.name == then.name]
    awaits = [each for each in steps if each.op == "GET_AWAITABLE"]
    is_awaited = any(wait.start <= load.start <= wait.end for load in loads for wait in awaits)
    is_returned = any(
        load.op in _VARIABLES and load.name == then.name and after.op == "RETURN_VALUE"
        for load, after in pairwise(steps)
    )
    return "" if is_awaited or is_returned else "kept"
