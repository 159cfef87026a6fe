"""The files and libraries that a sweep's rows rest on, and whether they are still the same."""

import hashlib
import os
import re
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from ..common.modules import library_of, module_files
from ..topologies.decoding import read_bytes

# Files that travel together, by their path from their folder. The first is the one named.
Bundle = dict[str, bytes]
# "files" has hashes by path from the study, "modules" the path and hash of the user's other
# modules by name, and "libraries" versions by name.
Sources = dict[str, dict[str, Any]]
# radionet computes with these itself, so a later release may need them upgraded.
OUR_LIBRARIES = ("networkx", "numpy", "scipy", "rustworkx")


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


def loaded_since(before: set[str], start: float, homes: Mapping[str, Path]) -> Sources:
    """What this process has imported. `homes` has folders with their paths from the study."""
    files = {
        name: file
        for name, file in module_files().items()
        if name.partition(".")[0] != "radionet" and (name not in before or name in OUR_LIBRARIES)
    }
    libraries = _versions(set(filter(None, map(library_of, files.values()))))
    found: Sources = {"files": {}, "modules": {}, "libraries": libraries}
    for name, file in files.items():
        if library_of(file) not in libraries and os.path.isfile(file):
            is_edited = start < os.path.getmtime(file) < time.time()
            digest = "edited during a run" if is_edited else _digest(Path(file))
            home = next((each for each in homes if Path(file).is_relative_to(each)), None)
            if home is None:
                found["modules"][name] = [os.path.abspath(file), digest]
            else:
                found["files"][(homes[home] / os.path.relpath(file, home)).as_posix()] = digest
    return found


def changed(sources: Sources, folder: Path) -> Iterator[str]:
    """The names of those that are no longer as recorded. `folder` is the study's."""
    yield from (name for name, was in sources["files"].items() if _digest(folder / name) != was)
    for name, (file, was) in sources["modules"].items():
        stems = (Path(each, *name.split(".")) for each in sys.path)
        files = (each for stem in stems for each in (stem / "__init__.py", Path(f"{stem}.py")))
        if _digest(now := next(filter(os.path.isfile, files), Path(file))) != was:
            yield str(now)
    # One that is not here may be on a cluster's workers.
    versions = _versions(sources["libraries"])
    yield from (name for name, now in versions.items() if now != sources["libraries"][name])


def _digest(path: Path) -> str | None:
    with suppress(OSError):
        return hashlib.sha256(path.read_bytes()).hexdigest()
    return None


def _versions(libraries: Iterable[str]) -> dict[str, str]:
    versions, owners = {}, None
    for name in sorted(libraries):
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            owners = owners or metadata.packages_distributions()  # which takes half a second
            versions[name] = " ".join(map(metadata.version, sorted(owners.get(name, ()))))
    return {name: version for name, version in versions.items() if version}
