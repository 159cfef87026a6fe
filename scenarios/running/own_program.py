"""A user's ``file.py:function`` as a task."""

import hashlib
import inspect
import os
import sys
import sysconfig
import traceback
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

import networkx as nx

from ...channel import Result
from ...devices import Program
from ..common.errors import InputError, suggest
from ..common.text import plain, printable
from .node_inputs import read_inputs
from .options import Options, flag
from .task import Task

# Options that a program gets as keyword arguments, if it has them.
CONSTANTS = ("variant", "failure_probability", "epsilon", "genus")


def split_program(problem: str) -> tuple[str, str] | None:
    """The file and the function, if the problem is a program."""
    if problem.lower().endswith(".py"):
        return problem, "program"
    file, _, function = problem.rpartition(":")
    return (file, function) if file.lower().endswith(".py") else None


def load_program(problem: str) -> Program[Any]:
    file, name = split_program(problem) or (problem, "program")
    module = _import(Path(file))
    found = vars(module).get(name)
    if not callable(found):
        known = [key for key, value in vars(module).items() if inspect.iscoroutinefunction(value)]
        listed = f"name one of {', '.join(known)}" if known else "write `async def program(device)`"
        raise InputError(f"{file} has no function {name!r}: {suggest(name, known, listed)}")
    program: Program[Any] = found
    return program


def _import(path: Path) -> ModuleType:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}: check the path") from None
    whole = path.resolve()
    module = ModuleType(f"radionet_program_{hashlib.sha256(bytes(whole)).hexdigest()[:12]}")
    module.__file__ = str(whole)
    sys.modules[module.__name__] = module
    if str(whole.parent) not in sys.path:
        sys.path.append(str(whole.parent))  # last, so that its neighbours shadow no library
    try:
        exec(compile(source, whole, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{path} fails as it loads: repair it\n{own_traceback(error)}") from None
    return module


def own_task(graph: "nx.Graph[str]", options: Options) -> Task:
    program = load_program(options.problem)
    constants = {name: value for name, value in options.given().items() if name in CONSTANTS}
    signature = inspect.signature(program)
    for name in constants:
        try:
            signature.bind_partial(None, **{name: None})
        except TypeError:
            raise InputError(
                f"{options.problem} cannot take {flag(name)}: give it the parameter `{name}`"
            ) from None
    try:
        signature.bind(None, **constants)
    except TypeError as error:
        raise InputError(
            f"{options.problem} cannot be called with a device alone ({error}): "
            "write `async def program(device)`, with defaults for other parameters"
        ) from None
    inputs = {} if options.inputs is None else read_inputs(options.inputs, graph)
    return Task(partial(program, **constants), inputs, None, _shared_output, options.variant)


def _shared_output(result: Result[Any]) -> Any:
    outputs = map(plain, result.outputs.values())
    first = next(outputs, None)
    return first if all(output == first for output in outputs) else None


def own_traceback(error: BaseException) -> str:
    """A traceback without the frames of the simulator and of asyncio."""
    root = Path(__file__).parents[2]
    hidden = [
        root / part for part in ("devices", "channel", "scenarios/running", "scenarios/auditing")
    ]
    hidden += [root / "protocols", Path(sysconfig.get_path("stdlib"), "asyncio")]
    prefixes = tuple(f"{folder}{os.sep}" for folder in hidden)
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [frame for frame in report.stack if not frame.filename.startswith(prefixes)]
    return "\n".join(map(printable, "".join(report.format(chain=False)).rstrip().split("\n")))
