"""What a run imports: noted, so that a change is seen, and forgotten, so that the next is alone."""

import hashlib
import inspect
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

from ..common.modules import is_users, library_of
from ..problems.own_program import OWN_MODULE
from .sources import digest_of


class Imports:
    """Python asks this for each module that is not loaded yet, before its other finders."""

    def __init__(self) -> None:
        self.own: dict[str, tuple[str, str | None]] = {}  # the file and hash of a user's module
        self.missing: set[str] = set()  # what the user's code asked for in vain
        self.libraries: set[str] = set()

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        others = (each for each in sys.meta_path if each is not self and hasattr(each, "find_spec"))
        spec = next(filter(None, (each.find_spec(name, path, target) for each in others)), None)
        if spec is None and _is_asked_by_the_user():
            self.missing.add(name)
        is_source = spec is not None and type(spec.loader) is SourceFileLoader
        if spec and spec.origin and is_source and is_users(spec.origin) and not _is_ours(name):
            spec.loader = _FromSource(name, spec.origin, self)
        return spec


class _FromSource(SourceFileLoader):
    """Never from a .pyc, which misses an edit within the second that kept the file's size."""

    def __init__(self, name: str, path: str, imports: Imports) -> None:
        super().__init__(name, path)
        self._imports = imports

    def get_code(self, fullname: str) -> CodeType:
        source = Path(self.path).read_bytes()
        self._imports.own[fullname] = self.path, hashlib.sha256(source).hexdigest()
        return _compiled(source, self.path)


@cache
def _compiled(source: bytes, path: str) -> CodeType:
    return compile(source, path, "exec", dont_inherit=True)


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] == "radionet" or module.startswith(OWN_MODULE)


def _is_asked_by_the_user() -> bool:
    """Libraries try many modules that they can do without."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith((__name__, "importlib")):
        frame = frame.f_back
    file = frame.f_code.co_filename if frame else "<frozen>"
    return is_users(file) and not file.startswith("<frozen")


@contextmanager
def afresh() -> Iterator[Imports]:
    """At its end, the process has forgotten the user's modules, and `Imports` is complete.

    Libraries go too, since a program may be installed as one. Compiled ones cannot be loaded twice,
    so with one of those they all stay.
    """
    imports, before, path = Imports(), sys.modules.copy(), sys.path.copy()
    sys.meta_path.insert(0, imports)
    try:
        yield imports
    finally:
        sys.meta_path.remove(imports)
        sys.path[:] = path
        files = {
            name: getattr(module, "__dict__", {}).get("__file__") or ""
            for name, module in sys.modules.copy().items()
            if name not in before
            and (top := name.partition(".")[0]) not in before
            and top not in sys.stdlib_module_names
        }
        is_compiled = any(file.endswith(tuple(EXTENSION_SUFFIXES)) for file in files.values())
        for name, file in files.items():
            if library := library_of(file):
                imports.libraries.add(library)
            elif name not in imports.own and not _is_ours(name) and os.path.isfile(file):
                imports.own[name] = file, digest_of(Path(file))
        theirs = {name.partition(".")[0] for name in imports.own}
        for name in files:
            if not is_compiled or name.partition(".")[0] in theirs or _is_ours(name):
                del sys.modules[name]
