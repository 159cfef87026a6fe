"""Turn a study's runs into jobs: check each as `run` would, and pack what it needs."""

import hashlib
import json
import os
from collections import defaultdict
from pathlib import Path
from typing import Any

from ..common.errors import InputError
from ..common.modules import imported_by, modules_by_path
from ..common.text import brief, plain, text_of
from ..hardware.profiles import is_shipped
from ..problems.catalogue import find_scenario
from ..problems.own_program import OWN_MODULE, forget_neighbours, split_program
from ..running.models import UnfitModel
from ..running.options import READING, Options
from ..running.plan import graph_for, make_plan
from .jobs import CODE, HELD, PICKLE, Job, Work, with_paths
from .objects import fingerprint, pickled
from .sources import Bundle, bundle_of
from .study import Run, Study, is_file, refusal
from .values import as_json, as_typed, default_texts, is_simple

_NOTES_SHOWN = 5


def pack(study: Study) -> Work:
    """Check every run's input, as `radionet run` would, and read its files once."""
    work = Work([], {}, {}, {}, {}, [], study.folder.absolute().as_posix(), study.time_limit)
    for problem, model in {(run.options.problem, run.options.model) for run in study.runs}:
        scenario = study.scenarios[problem]
        work.defaults[problem, model] = {
            name: default_texts(scenario.parameters.named(name), default)
            for name, default in scenario.defaults(model).items()
        }
    distinct: dict[str, tuple[Run, dict[str, Any]]] = {}
    for run in study.runs:
        distinct.setdefault(work.identity(given := run.stored), (run, given))
    by_graph = defaultdict(list)
    for identity, (run, _) in distinct.items():
        reading = tuple(getattr(run.options, name) for name in READING)
        by_graph[run.options.graph, reading].append(identity)
    # All is packed before any check, in which a scenario's `inputs` might alter it.
    packer = _Packer(study, work)
    packed = {identity: packer.job(*each) for identity, each in distinct.items()}
    jobs: dict[str, Job] = {}
    unfit: dict[str, Options] = {}
    for identities in by_graph.values():
        checker = _Checker(study, work)
        for identity in identities:
            try:
                jobs[identity] = checker.checked(packed[identity], distinct[identity][0])
            except UnfitModel as error:
                unfit[str(error)] = packed[identity].options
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


class _Packer:
    """Makes jobs, less their facts, and the bundles that they need."""

    def __init__(self, study: Study, work: Work) -> None:
        self._study = study
        self._work = work
        self._settings: dict[str, Job] = {}

    def job(self, run: Run, given: dict[str, Any]) -> Job:
        # Unlike the keys of format 1, so that no row of those is found by its file's name alone.
        key = hashlib.sha256(json.dumps([given]).encode()).hexdigest()[:20]
        setting = json.dumps({k: v for k, v in given.items() if k != "seed"} | {"graph": run.pool})
        if setting not in self._settings:
            self._settings[setting] = self._first_of(setting, run)
        first = self._settings[setting]
        options = run.options.model_copy(update={"params": first.options.params})
        return first._replace(key=key, given=given, options=options)

    def _first_of(self, setting: str, run: Run) -> Job:
        study, options, objects = self._study, run.options, _objects(run, self._study)
        files = {k: file for k, file in _files(options, study.folder).items() if k not in objects}
        typed: dict[str, Any] | None = None
        parameters = study.scenarios[options.problem].parameters
        params = {name: as_typed(parameters.named(name), each) for name, each in run.values.items()}
        if not objects and all(params.values()):
            here = with_paths(options, {k: study.folder / file for k, file in files.items()})
            typed = {name: getattr(here, name) for name in files}
            typed["params"] = {name: ways[0] for name, ways in params.items()}
        try:
            for name, file in files.items():
                self._add_file(file, is_program=name in CODE)
        except InputError:  # loading it gives the better message
            _Checker(study, self._work).checked_facts(run, files)
            raise
        files |= self._add_objects(run, objects, files.get("problem"))
        if not is_simple(options.params):
            options = options.model_copy(update={"params": plain(options.params)})
        facts: dict[str, Any] = {f"param.{k}": v.label for k, v in run.values.items() if v.label}
        facts |= {"variant": facts["param.variant"]} if "param.variant" in facts else {}
        is_own = "problem" in files or "problem" in objects
        code = (self._work.bundles[files[name]] for name in ("problem", HELD) if name in files)
        # Whether its costs may change with the version. A program's own rounds never do.
        mentions = any(b"protocols" in source for bundle in code for source in bundle.values())
        facts["uses_built_ins"] = mentions or not is_own
        return Job("", setting, {}, options, files, facts, typed)

    def _add_file(self, file: str, is_program: bool) -> None:
        if file not in self._work.bundles:
            self._work.bundles[file] = bundle_of(self._study.folder / file, is_program=is_program)
            for name, content in self._work.bundles[file].items():
                path = Path(file).parent.joinpath(name).as_posix()
                self._work.digests[path] = hashlib.sha256(content).hexdigest()

    def _add_objects(
        self, run: Run, objects: dict[str, Any], program: str | None
    ) -> dict[str, str]:
        """Returns the keys of their bundles. A graph gets its own once it is loaded."""
        names = {option: f"the {option} {getattr(run.options, option)}" for option in objects}
        watched = {names[option]: value for option, value in objects.items()}
        if "inputs" in objects:  # whose order may be a subgraph's
            pairs = objects["inputs"].items()
            watched[names["inputs"]] = dict(sorted(pairs, key=lambda pair: text_of(pair[0], repr)))
        for name, value in run.values.items():  # a class that its annotation made it an object of
            if not (program or is_simple(value.valid)) and is_simple(value.given):
                watched[f"the value {brief(value.given)} of the parameter {name!r}"] = value.valid
        for name in watched.keys() - self._work.objects.keys():
            self._work.objects[name] = fingerprint(name, watched[name], any_order=True)
        held = {name: objects[name] for name in CODE if name in objects}
        held |= {} if is_simple(run.options.params) else {"params": run.options.params}
        keys = {}
        if held:
            values = [
                (name, value.content, as_json(value.valid)) for name, value in run.values.items()
            ]
            same = run.options.problem, names.get("model"), values * ("params" in held)
            keys[HELD] = self._add_pickle(repr(same), "a parameter", held, program)
        if "inputs" in objects:
            key = f"{names['inputs']} for {program}"
            keys["inputs"] = self._add_pickle(key, names["inputs"], objects["inputs"], program)
        return keys

    def _add_pickle(self, key: str, name: str, value: Any, program: str | None) -> str:
        if key not in self._work.bundles:
            imported = _imported(self._work.bundles[program]) if program else ()
            self._work.bundles[key] = {PICKLE: pickled(name, value, imported)}
        return key


class _Checker:
    """Checks the jobs on one graph, which it loads once, and adds their facts."""

    def __init__(self, study: Study, work: Work) -> None:
        self._study = study
        self._work = work
        self._graph: Any = None
        self._packed: dict[str, str] = {}
        self._facts: dict[str, dict[str, Any]] = {}

    def checked(self, job: Job, run: Run) -> Job:
        if job.setting not in self._facts:
            self._facts[job.setting] = self.checked_facts(run, job.files) | job.facts
        return job._replace(facts=self._facts[job.setting], files=job.files | self._packed)

    def checked_facts(self, run: Run, files: dict[str, str]) -> dict[str, Any]:
        study, options, objects = self._study, run.options, _objects(run, self._study)
        paths = {k: study.folder / file for k, file in files.items() if k not in (HELD, *objects)}
        here = with_paths(options, paths)
        try:
            if self._graph is None:
                self._load_graph(run, here, objects.get("graph"))
            scenario = study.scenarios[options.problem]
            if paths.keys() >= {*CODE} and len(study.scenarios) > 1:
                find_scenario(here.problem)  # so that the model meets this program's modules
            plan = make_plan(
                here, scenario, self._graph, objects.get("inputs"), objects.get("model")
            )
        except UnfitModel:
            raise
        except InputError as error:
            raise refusal(f"{study.name}, on {options.graph}", error) from None
        self._work.notes.extend(note for note in plan.caveats if note not in self._work.notes)
        known = plan.unfinished()
        facts = known.model_dump(include={"variant", "n", "edges", "max_degree"})
        facts |= {f"param.{name}": value for name, value in known.params.items()}
        reach = self._graph.graph.get("disc_range")
        return facts | {"pool": run.pool} | ({"disc_range": reach} if reach else {})

    def _load_graph(self, run: Run, here: Options, given: Any) -> None:
        self._graph, name = graph_for(here, given), run.options.graph
        notes = (note for note in self._graph.graph["notes"] if run.pool == name)
        self._work.notes.extend(f"{name}: {note}" for note in notes)
        if given is not None:  # as loaded, since a subgraph has another order in another process
            self._packed = {"graph": f"the graph {name}, {len(self._work.bundles)}"}
            self._work.bundles[self._packed["graph"]] = {PICKLE: pickled(name, self._graph)}


def _objects(run: Run, study: Study) -> dict[str, Any]:
    """By option."""
    named = ((name, getattr(run.options, name)) for name in ("problem", "graph", "inputs", "model"))
    return {
        name: study.objects[name, value] for name, value in named if (name, value) in study.objects
    }


def _imported(program: Bundle) -> set[str]:
    """The program's own module, and the user's modules that it imports."""
    own = {Path(name).parts[0].removesuffix(".py") for name in program} | modules_by_path().keys()
    imported = {name for source in program.values() for name in imported_by(source)}
    return (imported & own) - {"radionet", "__main__"} | {OWN_MODULE}


def _files(options: Options, folder: Path) -> dict[str, str]:
    program, model = split_program(options.problem), split_program(options.model)
    inputs = options.inputs or ""
    is_inline = inputs.startswith("{") and not os.path.exists(folder / inputs)
    named = {
        "graph": options.graph if is_file(options.graph, folder) else None,
        "problem": program and program[0],
        "model": model and model[0],
        "inputs": None if is_inline else options.inputs,
        "radio": None if is_shipped(options.radio or "") else options.radio,
    }
    return {name: Path(file).as_posix() for name, file in named.items() if file}
