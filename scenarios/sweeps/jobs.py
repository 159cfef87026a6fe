"""A run packed with the files that it needs, so that it can be done anywhere."""

import hashlib
import json
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from ..common.errors import InputError
from ..common.text import plain
from ..hardware.profiles import is_shipped
from ..problems.own_program import forget_neighbours, split_program
from ..running.models import UnfitModel
from ..running.options import OPTIONS, READING, Options
from ..running.plan import graph_for, make_plan
from ..storage.layout import unflattened
from .objects import fingerprint, pickled
from .sources import Bundle, bundle_of
from .study import Run, Study, is_file, refusal

PICKLE = "object.pickle"
CODE = ("problem", "model")  # the options that may name a Python file
_NOTES_SHOWN = 5
_USUAL_MODEL = OPTIONS["model"].default


class Job(NamedTuple):
    """`files` gives, for each option that names a file or an object, the key of its bundle."""

    given: dict[str, Any]  # the options that were given, as the sweep's record has them
    options: Options  # with its parameters as plain values
    params: bytes  # as they were given, to be checked again once the program is loaded
    files: dict[str, str]
    facts: dict[str, Any]  # known before the run, and so also if it never ends
    time_limit: float | None
    folder: Path  # the study's

    @property
    def key(self) -> str:
        return hashlib.sha256(json.dumps(self.given, sort_keys=True).encode()).hexdigest()[:20]


class Work(NamedTuple):
    jobs: list[Job]
    bundles: dict[str, Bundle]
    digests: dict[str, str]  # of each file that travels
    objects: dict[str, str]  # and of each object
    defaults: dict[tuple[str, str], dict[str, Any]]  # of each problem's parameters, in each model
    notes: list[str]

    def identity(self, given: dict[str, Any]) -> str:
        """The same for two runs that differ only in spelling out a default."""
        defaults = self.defaults.get((given["problem"], given.get("model", _USUAL_MODEL)), {})
        values, params = unflattened(given)
        changed = {k: v for k, v in params.items() if k not in defaults or defaults[k] != v}
        return json.dumps([values, changed], sort_keys=True)


def with_paths(options: Options, paths: dict[str, Path]) -> Options:
    """The same run, with its files at these paths."""
    update = {name: str(path) for name, path in paths.items()}
    for name in paths.keys() & CODE:
        if not (written := getattr(options, name)).lower().endswith(".py"):
            update[name] += f":{written.rpartition(':')[2]}"
    return options.model_copy(update=update)


def pack(study: Study) -> Work:
    """Check every run's input, as `radionet run` would, and read its files once."""
    pairs = {(run.options.problem, run.options.model) for run in study.runs}
    defaults = {pair: plain(study.scenarios[pair[0]].defaults(pair[1])) for pair in pairs}
    work = Work([], {}, {}, {}, defaults, [])
    distinct: dict[str, Run] = {}
    for run in study.runs:
        distinct.setdefault(work.identity(run.stored), run)
    by_graph = defaultdict(list)
    for identity, run in distinct.items():
        reading = tuple(getattr(run.options, name) for name in READING)
        by_graph[run.options.graph, reading].append(identity)
    jobs: dict[str, Job] = {}
    unfit: dict[str, Options] = {}
    for identities in by_graph.values():
        checker = _Checker(study, work)
        for identity in identities:
            try:
                jobs[identity] = checker.job(distinct[identity])
            except UnfitModel as error:
                unfit[str(error)] = distinct[identity].options
    forget_neighbours()
    work.jobs.extend(jobs[identity] for identity in distinct if identity in jobs)
    for why, options in unfit.items():  # left out, as long as each problem and model has some run
        for name in CODE:
            if all(getattr(job.options, name) != getattr(options, name) for job in work.jobs):
                raise InputError(f"{study.name}: {why}")
        work.notes.append(f"left out, since {why}")
    if more := len(work.notes[_NOTES_SHOWN:]):
        work.notes[_NOTES_SHOWN:] = [f"and {more:,} more notes, which `radionet info` shows"]
    return work


class _Checker:
    """Makes the jobs on one graph, which it loads once."""

    def __init__(self, study: Study, work: Work) -> None:
        self._study = study
        self._work = work
        self._graph: Any = None
        self._params: dict[str, bytes] = {}
        self._facts: dict[str, dict[str, Any]] = {}

    def job(self, run: Run) -> Job:
        study, options = self._study, run.options
        objects = {
            name: study.objects[name, value]
            for name in ("problem", "graph", "inputs", "model")
            if (name, value := getattr(options, name)) in study.objects
        }
        files = {k: file for k, file in _files(options, study.folder).items() if k not in objects}
        given = run.stored
        alike = json.dumps(given | {"seed": None})
        if alike not in self._facts:
            try:
                self._facts[alike] = self._check(run, files, objects)
            except UnfitModel:
                raise
            except InputError as error:
                raise refusal(f"{study.name}, on {options.graph}", error) from None
            self._params[alike] = pickled("a parameter", run.given)
        for name, file in files.items():
            self._add_file(file, is_program=name in CODE)
        for name, value in objects.items():
            files[name] = self._add_object(f"the {name} {getattr(options, name)}", value)
        program = self._work.bundles[files["problem"]] if "problem" in files else None
        facts = self._facts[alike] | {
            f"param.{k}": v.label for k, v in run.values.items() if v.label
        }
        facts |= {"uses_built_ins": _uses_built_ins(program)}
        params = self._params[alike]
        options = options.model_copy(update={"params": plain(options.params)})
        return Job(given, options, params, files, facts, study.time_limit, study.folder.absolute())

    def _check(self, run: Run, files: dict[str, str], objects: dict[str, Any]) -> dict[str, Any]:
        study, options = self._study, run.options
        here = with_paths(options, {name: study.folder / file for name, file in files.items()})
        if self._graph is None:
            self._graph = graph_for(here, objects.get("graph"))
            notes = (note for note in self._graph.graph["notes"] if run.pool == options.graph)
            self._work.notes.extend(f"{options.graph}: {note}" for note in notes)
        scenario = study.scenarios[options.problem]
        plan = make_plan(here, scenario, self._graph, objects.get("inputs"), objects.get("model"))
        self._work.notes.extend(note for note in plan.caveats if note not in self._work.notes)
        known = plan.unfinished()
        facts = known.model_dump(include={"variant", "n", "edges", "max_degree"})
        facts |= {f"param.{name}": value for name, value in known.params.items()}
        reach = self._graph.graph.get("disc_range")
        return facts | {"pool": run.pool} | ({"disc_range": reach} if reach else {})

    def _add_file(self, file: str, is_program: bool) -> None:
        if file not in self._work.bundles:
            self._work.bundles[file] = bundle_of(self._study.folder / file, is_program=is_program)
            for name, content in self._work.bundles[file].items():
                path = Path(file).parent.joinpath(name).as_posix()
                self._work.digests[path] = hashlib.sha256(content).hexdigest()

    def _add_object(self, name: str, value: Any) -> str:
        if name not in self._work.bundles:
            self._work.bundles[name] = {PICKLE: pickled(name, value)}
            self._work.objects[name] = fingerprint(name, value)
        return name


def _uses_built_ins(program: Bundle | None) -> bool:
    """Whether a run's costs may change with the version. A program's own rounds never do."""
    return program is None or any(b"protocols" in source for source in program.values())


def _files(options: Options, folder: Path) -> dict[str, str]:
    program, model = split_program(options.problem), split_program(options.model)
    named = {
        "graph": options.graph if is_file(options.graph, folder) else None,
        "problem": program and program[0],
        "model": model and model[0],
        "inputs": options.inputs,
        "radio": None if is_shipped(options.radio or "") else options.radio,
    }
    return {name: file for name, file in named.items() if file}
