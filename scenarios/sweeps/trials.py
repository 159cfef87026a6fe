"""A batch's runs inside their process. Each is loaded afresh, and then takes the way of `run`."""

import os
import random
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import Context
from copy import deepcopy
from functools import partial
from pathlib import Path, PurePosixPath
from time import perf_counter
from typing import Any, NamedTuple

from ...channel import MistakeWarning
from ..common.errors import InputError
from ..common.files import naming
from ..common.warned import catching
from ..problems.catalogue import find_scenario
from ..problems.own_program import load_beside
from ..running.models import plan_model
from ..running.plan import graph_for, make_plan
from ..running.runner import execute
from ..storage.records import RunResult
from .imports import Imports, afresh
from .jobs import CODE, HELD, PICKLE, Job, with_paths
from .objects import forget_classes, unpickled
from .rows import Row, outcome_of
from .sources import Bundle, Sources

BATCH_SECONDS = 1.0  # after which a batch begins no further run
_LACKING = re.compile(r"^(ModuleNotFoundError|ImportError|FileNotFoundError): .*", re.MULTILINE)


class Batch(NamedTuple):
    """Runs of one setting. Paths travel as text, since a worker may be on another system."""

    jobs: list[Job]
    folder: str  # the study's
    time_limit: float | None
    hash_seed: int | None = None  # if given, it gets an interpreter of its own with this one


class Trial(NamedTuple):
    """What came of one run."""

    outcome: Row
    sources: Sources | None = None  # None if it never ended, and so may have used any file
    libraries: tuple[str, ...] = ()
    mistakes: tuple[str, ...] = ()
    # The module or file for want of which it failed, and whether it had the study's own folder.
    lacking: str | None = None
    was_at_home: bool = True


def load_batch(batch: Batch, bundles: dict[str, Bundle]) -> Callable[[], list[Trial]]:
    """Loads the first run. What it returns does that, and as many more as there is time for."""
    place = _Place(batch, bundles)
    first = Context()
    run_first = first.run(_load, batch.jobs[0], place)

    def run_all() -> list[Trial]:
        trials, start = [first.run(run_first)], perf_counter()
        for job in batch.jobs[1:]:
            if perf_counter() - start > BATCH_SECONDS:
                break
            context = Context()
            trials.append(context.run(context.run(_load, job, place)))
        return trials

    return run_all


class _Place:
    """Where a batch's files are.

    Code runs from the study's folder if that is here and unchanged, so that it finds the data files
    beside it. All else is unpacked into this process's own folder.
    """

    def __init__(self, batch: Batch, bundles: dict[str, Bundle]) -> None:
        self._folder, self._scratch = Path(batch.folder), Path(tempfile.gettempdir()).resolve()
        self._bundles, self._files = bundles, batch.jobs[0].files
        self._copies: dict[str, Path] = {}
        self.pickles = {name: each[PICKLE] for name, each in bundles.items() if PICKLE in each}

    def paths(self) -> dict[str, Path]:
        """By option."""
        files = [name for name in self._bundles if name not in self.pickles]
        paths = {name: self._original(name) or self._copy(name) for name in files}
        if "model" in paths and self._files["model"] == self._files.get("problem"):
            paths["model"] = paths["problem"]
        return paths

    def homes(self, paths: dict[str, Path]) -> dict[Path, PurePosixPath]:
        """The folders that modules come from, with their paths from the study.

        A module that did not travel, since its name is computed, is looked for where it came from.
        """
        homes = {k: PurePosixPath(self._files[k]).parent for k in CODE if k in paths}
        originals = {(self._folder / home).resolve(): home for home in homes.values()}
        return {paths[name].parent: home for name, home in homes.items()} | originals

    def is_copy(self, path: Path) -> bool:
        return path.is_relative_to(self._scratch)

    def _original(self, option: str) -> Path | None:
        if option not in CODE:
            return None
        bundle, home = self._bundles[option], (self._folder / self._files[option]).parent.resolve()
        try:
            is_same = all((home / name).read_bytes() == content for name, content in bundle.items())
        except OSError:
            return None
        return home / next(iter(bundle)) if is_same else None

    def _copy(self, option: str) -> Path:
        if option not in self._copies:
            for name, content in self._bundles[option].items():
                path = self._scratch / option / name
                path.parent.mkdir(parents=True, exist_ok=True)
                with naming(path):
                    path.write_bytes(content)
                self._copies.setdefault(option, path)
        return self._copies[option]


def _load(job: Job, place: _Place) -> Callable[[], Trial]:
    """The client has loaded the same, so an error here is the worker's, and is raised."""
    paths, stack = place.paths(), ExitStack()
    homes = place.homes(paths)
    copies = [str(home) for home in homes if place.is_copy(home)]
    imports = stack.enter_context(_alone())
    sys.path[:] = dict.fromkeys([*copies, *sys.path, *map(str, homes)])

    def held(name: str, program: dict[str, Any] | None = None) -> Any:
        return unpickled(place.pickles[name], program) if name in place.pickles else None

    options, program = with_paths(job.options, paths), None
    graph = held("graph") or graph_for(options)
    if "problem" in paths:
        scenario = find_scenario(options.problem)[1]
        program = load_beside(str(paths["problem"]), options.problem)
    objects = held(HELD, program) or {}
    if "problem" not in paths:
        scenario = find_scenario(objects.get("problem", options.problem))[1]
    params = objects["params"] if "params" in objects else deepcopy(options.params)
    options = options.model_copy(update={"params": params})
    model = plan_model(options, graph, None)[0] if "model" in paths else objects.get("model")
    plan = partial(make_plan, options, scenario, graph, held("inputs", program), model)

    def run() -> Trial:
        start = perf_counter()
        mistakes: list[str] = []
        with stack, catching(MistakeWarning, lambda text, place: mistakes.append(text)):
            outcome, details = _outcome(lambda: execute(plan(), None))

        def from_home(text: str) -> str:
            for home in homes:
                text = text.replace(f"{home}{os.sep}", "")
            return text

        outcome["error"] = outcome["error"] and from_home(outcome["error"])
        outcome["wall_time"] = round(perf_counter() - start, 3)
        lacking = _LACKING.search(details)
        return Trial(
            outcome,
            _sources(imports, homes),
            tuple(imports.libraries),
            tuple(map(from_home, mistakes)),
            lacking and from_home(lacking[0]),
            not copies,
        )

    return run


@contextmanager
def _alone() -> Iterator[Imports]:
    """As in a new process, which would also draw its global generators anew."""
    forget_classes()
    random.seed()
    if numpy_random := sys.modules.get("numpy.random"):
        numpy_random.seed(random.getrandbits(32))
    with afresh() as imports:
        yield imports


def _outcome(run: Callable[[], RunResult]) -> tuple[Row, str]:
    """With the traceback of its failure. What `run` would raise is no failure of the protocol."""
    try:
        result = run()
    except (MemoryError, OSError):
        raise
    except Exception as error:
        text = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        lines = text.splitlines() or [""]
        return {"status": "error", "error": ": ".join(lines[:1] + lines[1:][-1:])}, text
    return outcome_of(result), (result.failure and result.failure.traceback) or ""


def _sources(imports: Imports, homes: dict[Path, PurePosixPath]) -> Sources:
    files: dict[str, str | None] = {}
    modules: dict[str, list[str | None]] = {name: ["", None] for name in imports.missing}
    for name in imports.missing:
        for stem in (home.joinpath(*name.split(".")) for home in homes.values()):
            files |= {f"{stem}.py": None, f"{stem}/__init__.py": None}
    for name, (file, digest) in imports.own.items():
        home = next((each for each in homes if Path(file).is_relative_to(each)), None)
        if home is None:
            modules[name] = [os.path.abspath(file), digest]
            continue
        path = homes[home] / Path(file).relative_to(home).as_posix()
        files[str(path)] = digest
        if path.stem != "__init__":  # a package of the same name would come first
            files.setdefault(f"{path.with_suffix('')}/__init__.py", None)
    return {"files": files, "modules": modules}
