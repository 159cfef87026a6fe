"""The files and libraries that a sweep's rows rest on, and whether they are still the same."""

import hashlib
import os
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from ..topologies.decoding import read_bytes

# Files that travel together, by their path from their folder. The first is the one named.
Bundle = dict[str, bytes]
# "files" has hashes by path from the study, and "modules" the path and hash of the user's other
# modules by name. A hash is None for what was not there, and would have been loaded if it had been.
Sources = dict[str, dict[str, Any]]


def bundle_of(path: Path, *, is_program: bool) -> Bundle:
    """A program comes with the modules and packages beside it that it mentions, and theirs."""
    bundle, size = {path.name: read_bytes(path)}, 0
    while is_program and size < len(bundle):
        size, text = len(bundle), b" ".join(bundle.values()).decode(errors="replace")
        words = set(re.findall(r"\w+", text))
        for folder, inner, names in os.walk(path.parent, followlinks=True):
            inside = Path(folder).relative_to(path.parent)
            inner[:] = [
                name
                for name in inner
                if name in words
                or (inside.parts and os.path.isfile(f"{folder}/{name}/__init__.py"))
            ]
            for name in names:
                if name.endswith(".py") and (inside.parts or name[:-3] in words):
                    with suppress(OSError):
                        bundle.setdefault(
                            (inside / name).as_posix(), Path(folder, name).read_bytes()
                        )
    return bundle


def changed(sources: Sources, folder: Path, read: Mapping[str, str] | None = None) -> Iterator[str]:
    """The files and modules that are not as recorded, on this machine.

    `folder` is the study's. `read` has the hashes of files that count as they were when read.
    """
    for name, was in sources.get("files", {}).items():
        if ((read or {}).get(name) or digest_of(folder / name)) != was:
            yield name
    for name, (file, was) in sources.get("modules", {}).items():
        # One that is not here may be on a cluster's workers.
        if digest_of(now := module_file(name, file)) not in (was, None):
            yield str(now)
        elif was is None and sys.modules.get(name):
            yield f"the module {name}"


def module_file(name: str, otherwise: str) -> Path:
    stems = (Path(each, *name.split(".")) for each in sys.path)
    files = (each for stem in stems for each in (stem / "__init__.py", Path(f"{stem}.py")))
    return next(filter(os.path.isfile, files), Path(otherwise))


def digest_of(path: Path) -> str | None:
    with suppress(OSError):
        return hashlib.sha256(path.read_bytes()).hexdigest()
    return None


def library_version(name: str) -> str:
    """By the name that it is imported by. Empty if it is not installed here."""
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return " ".join(map(metadata.version, sorted(_owners().get(name, ()))))


_owners = cache(metadata.packages_distributions)  # which takes half a second
