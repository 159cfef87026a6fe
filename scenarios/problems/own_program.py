"""A user's ``file.py:name``, and what Python says of the user's code."""

import hashlib
import inspect
import os
import re
import sys
import sysconfig
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from ..common.errors import InputError, suggest
from ..common.modules import imported_by, is_users, module_files
from ..common.text import printable
from ..common.warned import catching
from .scenario import Scenario

OWN_MODULE = "radionet_program_"  # how the name of a loaded file's module begins
_added_folders: list[Path] = []


def split_program(problem: str) -> tuple[str, str] | None:
    """The file and the function, if the problem is a program."""
    if problem.lower().endswith(".py"):
        return problem, "program"
    match = re.fullmatch(r"(?is)(.*\.py):(.*)", problem)
    return (match[1], match[2]) if match else None


def load_scenario(problem: str) -> Scenario:
    """A file named alone means its `program`, or else its only scenario."""
    file, name = split_program(problem) or (problem, "program")
    values = vars(_import(Path(file)))
    scenarios = {key: value for key, value in values.items() if isinstance(value, Scenario)}
    found = values.get(name)
    if file == problem and len(scenarios) == 1:
        (only,) = scenarios.values()
        found = only if found in (None, only.program) else found
    if isinstance(found, Scenario):
        return found
    if callable(found):
        return Scenario(found)
    known = [
        *scenarios,
        *(key for key, each in values.items() if inspect.iscoroutinefunction(each)),
    ]
    listed = f"name one of {', '.join(known)}" if known else "write `async def program(device)`"
    raise InputError(f"{file} has no function or scenario {name!r}: {suggest(name, known, listed)}")


def load_beside(file: str, problem: str) -> dict[str, Any]:
    """What a second file defines. The problem's own file is not loaded twice."""
    program = split_program(problem)
    name = _module_name(Path(file))
    if program and _module_name(Path(program[0])) == name and name in sys.modules:
        return vars(sys.modules[name])
    if not program:
        forget_neighbours()
    _require_own_neighbours(Path(file))
    return vars(_import(Path(file), is_first=False))


def _require_own_neighbours(path: Path) -> None:
    """Python has one module of a name, so this file might get the program's in place of its own."""
    folder, waiting, seen = path.resolve().parent, [path], set[str]()
    while waiting:
        with suppress(OSError):
            for name in sorted(imported_by(waiting.pop().read_bytes()) - seen):
                seen.add(name)
                own = PathFinder.find_spec(name, [str(folder)])
                if own is None or own.origin is None:
                    continue
                waiting.append(Path(own.origin))
                other = module_files().get(name) or (PathFinder.find_spec(name) or own).origin or ""
                is_rival = os.path.isfile(other) and is_users(other)
                if is_rival and Path(other).read_bytes() != waiting[-1].read_bytes():
                    raise InputError(
                        f"{path} would import {other} in place of {own.origin}: rename one"
                    )


def _module_name(path: Path) -> str:
    return OWN_MODULE + hashlib.sha256(bytes(path.resolve())).hexdigest()[:12]


def _import(path: Path, *, is_first: bool = True) -> ModuleType:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}: check the path") from None
    whole = path.resolve()
    module = ModuleType(_module_name(path))
    module.__file__ = str(whole)
    sys.modules[module.__name__] = module
    if is_first:
        forget_neighbours()
    if str(whole.parent) not in sys.path:
        sys.path.append(str(whole.parent))  # last, so that its neighbours shadow no library
        _added_folders.append(whole.parent)
    try:
        exec(compile(source, whole, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{path} fails as it loads: repair it\n{own_traceback(error)}") from None
    return module


def forget_neighbours() -> None:
    """Undo what the last program imported from its folder, so that the next gets its own."""
    while _added_folders:
        folder = _added_folders.pop()
        stem = os.path.join(folder, "")  # a Path for each module took longer than a small run
        for name, module in list(sys.modules.items()):
            place, values = stem + name.replace(".", os.sep), getattr(module, "__dict__", {})
            files = (f"{place}.py", f"{place}{os.sep}__init__.py")
            is_folder = "__path__" in values and not values.get("__file__") and os.path.isdir(place)
            if not name.startswith("radionet") and (values.get("__file__") in files or is_folder):
                del sys.modules[name]
        if str(folder) in sys.path:
            sys.path.remove(str(folder))


@contextmanager
def forgotten_awaits() -> Iterator[list[str]]:
    """Python only warns of an action that is never awaited, but the run's costs are then wrong."""
    found: list[str] = []

    def take(text: str, place: str) -> bool:
        match = re.fullmatch(r"coroutine '(?:.*\.)?(.*)' was never awaited", text)
        if match and not found:
            is_ours = place.startswith(str(Path(__file__).parents[2] / "channel"))
            where = "" if is_ours else f" in {place}"
            found.append(f"{match[1]}() was called but not awaited{where}: put await before it")
        return not match

    with catching(RuntimeWarning, take):
        warnings.filterwarnings("always", "coroutine .* was never awaited", RuntimeWarning)
        yield found


def own_frames(error: BaseException) -> list[traceback.FrameSummary]:
    """The frames of an error that are neither radionet's nor asyncio's."""
    root = Path(__file__).parents[2]
    hidden = [root / part for part in ("devices", "channel", "protocols")]
    hidden += [root / "scenarios" / part for part in ("running", "problems", "auditing", "hunting")]
    hidden.append(Path(sysconfig.get_path("stdlib"), "asyncio"))
    prefixes = tuple(f"{folder}{os.sep}" for folder in hidden)
    frames = traceback.extract_tb(error.__traceback__)
    written = (
        f for f in frames if (f.filename, f.name) != ("<string>", "__init__")
    )  # by dataclass
    return [frame for frame in written if not frame.filename.startswith(prefixes)]


def own_traceback(error: BaseException) -> str:
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = own_frames(error)
    return "\n".join(map(printable, "".join(report.format(chain=False)).rstrip().split("\n")))
