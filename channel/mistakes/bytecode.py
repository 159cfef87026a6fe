"""What a program's own code names and calls, read from its bytecode before or after it runs.

Hooks in the actions would slow every correct program, and a shell's code has no source to parse.
"""

import dis
import inspect
import sys
from collections.abc import Iterator
from functools import lru_cache, partial
from types import CodeType, FunctionType, GetSetDescriptorType, MethodType, ModuleType
from typing import Any, NamedTuple

from .telling import Place, is_own

_MOST_OBJECTS = 1000
_VARIABLES = ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_FAST", "LOAD_FAST_CHECK", "LOAD_NAME")
_ATTRIBUTES = ("LOAD_ATTR", "LOAD_METHOD")
_TESTS = ("POP_JUMP", "TO_BOOL", "UNARY_NOT")
_FEEDBACK = ("payload", "first", "messages", "collisions", "at", "count", "distinct")
_members, _bases = (vars(type)[name].__get__ for name in ("__dict__", "__mro__"))


class Use(NamedTuple):
    """A dotted name in the code. If it is called, its `fate` is what becomes of the result."""

    names: tuple[str, ...]
    place: Place
    fate: str  # "awaited", "dropped", "kept" in a variable that is never awaited, or ""
    is_on_first: bool  # on the function's first argument, which in the program is the device


def own_uses(program: object) -> Iterator[tuple[Use, Any]]:
    """Each use in the user's functions that the program can reach, with its value if known."""
    waiting, seen, entry = [program], {id(program)}, _entry(program)
    for each in waiting:
        found = _parts(each)
        if type(each) is FunctionType and is_own(each.__code__.co_filename):
            closure = _closure(each)
            for use in _uses(each.__code__):
                found.append(value := _resolve(use.names, closure, each))
                yield use._replace(fate="") if use.is_on_first and each is not entry else use, value
        for part in found:
            if id(part) not in seen and len(seen) < _MOST_OBJECTS and _may_hold_code(part):
                seen.add(id(part))
                waiting.append(part)


def _entry(program: Any) -> Any:
    """The function that is sure to get the device first."""
    while type(program) is partial and not program.args:
        program = program.func
    return program


def _may_hold_code(value: object) -> bool:
    kind = type(value)
    return callable(value) or kind is staticmethod or kind is classmethod or _is_own_class(kind)


def _is_own_class(kind: type) -> bool:
    methods = (each for each in _members(kind).values() if type(each) is FunctionType)
    return any(is_own(method.__code__.co_filename) for method in methods)


def _parts(value: Any) -> list[Any]:
    """Only looks: a property, a `__getattr__` or a metaclass of the user's must not run."""
    kind = type(value)
    if kind is FunctionType:
        defaults = *(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values()
        return [*_closure(value).values(), *defaults]
    if kind is partial:
        return [value.func, *value.args, *value.keywords.values()]
    if kind is MethodType:
        return [value.__func__, value.__self__, *_attributes(value.__self__)]
    if kind is staticmethod or kind is classmethod:
        return [value.__func__]
    if issubclass(kind, type):
        own = filter(_is_own_class, _bases(value))
        return [member for base in own for member in _members(base).values()]
    return [kind, *_attributes(value)]


def _attributes(value: object) -> list[Any]:
    for base in _bases(type(value)):
        if type(getter := _members(base).get("__dict__")) is GetSetDescriptorType:
            return list(dict.values(getter.__get__(value)))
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
    first = {*code.co_varnames[: 1 if is_async and code.co_argcount else 0]} - {"self", "device"}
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
            is_on_first = len(names) == 2 and names[0] in first
            fate = _fate(steps, last) if is_on_first or names[-2:-1] == ["device"] else ""
            is_local = step.op.startswith("LOAD_FAST") or step.name in code.co_cellvars
            names[:1] = imported.get(step.name, ("",) if is_local else (step.name,))
            uses.append(Use(tuple(names), Place(file, steps[last].start[0]), fate, is_on_first))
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
    loads = (at for at, each in enumerate(steps) if each.name == then.name and "LOAD" in each.op)
    return "kept" if all(_is_taken_for_feedback(steps, load) for load in loads) else ""


def _is_taken_for_feedback(steps: list[_Step], load: int) -> bool:
    """Any other use of the variable may lead to an `await`."""
    before, then, *later = steps[load - 1 : load + 3]
    is_compared = any(each.op in ("IS_OP", "COMPARE_OP") for each in (then, *later))
    is_read = then.op in _ATTRIBUTES and then.name in _FEEDBACK
    return before.name == "isinstance" or is_compared or is_read or then.op.startswith(_TESTS)
