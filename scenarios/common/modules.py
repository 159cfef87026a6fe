"""Which code is the user's own, and how it gets to another process."""

import ast
import inspect
import io
import re
import sys
import sysconfig
from functools import cache
from typing import Any, ForwardRef

import cloudpickle

_STANDARD = (sysconfig.get_path("stdlib"), sysconfig.get_path("platstdlib"))


@cache
def library_of(file: str) -> str | None:
    """The name that the installed library with this file is imported by."""
    found = re.search(r"(?:site|dist)-packages[/\\](\w+)", file)
    return found[1] if found else None


def is_users(file: str) -> bool:
    return not library_of(file) and not file.startswith(_STANDARD)


def imported_by(source: bytes) -> set[str]:
    """The first names of the modules that this code's import statements name, wherever they are."""
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError, RecursionError):
        return set()
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [n.module or "" for n in nodes if isinstance(n, ast.ImportFrom) and not n.level]
    return {name.partition(".")[0] for name in names}


def module_files() -> dict[str, str]:
    """Of the loaded modules, apart from the standard library's."""
    files = {k: getattr(v, "__dict__", {}).get("__file__") for k, v in sys.modules.copy().items()}
    return {
        name: file
        for name, file in files.items()
        if isinstance(file, str) and (library_of(file) or not file.startswith(_STANDARD))
    }


def modules_by_path() -> dict[str, str]:
    """Those that are no installed library."""
    return {k: v for k, v in module_files().items() if v.endswith(".py") and not library_of(v)}


def signature_of(function: Any) -> inspect.Signature:
    """From Python 3.14, an annotation without quotes may name what only a type checker imports."""
    try:
        return inspect.signature(function)
    except NameError:
        as_text: Any = {"annotation_format": sys.modules["annotationlib"].Format.STRING}
        return inspect.signature(function, **as_text)


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, ForwardRef):  # from 3.14 it holds the namespace of its class
            return ForwardRef, (value.__forward_arg__,)
        try:
            return super().reducer_override(value)
        except NameError:  # as in `signature_of`
            lazy, parameters = value.__annotate__, signature_of(value).parameters
            value.__annotations__ = {name: each.annotation for name, each in parameters.items()}
            try:
                return super().reducer_override(value)
            finally:
                value.__annotate__ = lazy


def dumps(value: Any) -> bytes:
    Pickler(file := io.BytesIO()).dump(value)
    return file.getvalue()
