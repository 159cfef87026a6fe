"""A sweep's folder: whose it is, and a file for each finished run."""

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ..common.errors import InputError, LateInputError, unwritable
from ..common.files import write_whole
from ..storage.reader import damaged, read_json, require_version
from .jobs import Job, Work
from .locking import locked
from .sources import OUR_LIBRARIES, changed
from .worker import Row, make_row

FORMAT_VERSION = 1
_MANIFEST = "study.json"
_CURE = "name a new --out, or undo the change"


class Store:
    def __init__(self, folder: Path, work: Work) -> None:
        self._path, self._runs, self._work = folder / _MANIFEST, folder / "runs", work
        new = {"format_version": FORMAT_VERSION, "time_limit": work.jobs[0].time_limit}
        record = read_json(self._path) if self._path.exists() else new | {"files": {}, "runs": {}}
        require_version(self._path, record, FORMAT_VERSION)
        if record.get("time_limit") != new["time_limit"]:
            raise InputError(f"{folder} holds this study with a different time_limit: {_CURE}")
        self._record: dict[str, Any] = {"objects": {}, "modules": {}, "libraries": {}} | record
        try:
            doubts = [] if "objects" in record else self._upgrade()
            doubts += self._require_no_change()
            self._keys = self._grow()
        except InputError:
            raise
        except (KeyError, TypeError, AttributeError, ValueError):
            raise damaged(self._path, "it does not list the runs and files") from None
        self.doubts = [
            f"{folder} {each}: to be sure of every row, name a new --out" for each in doubts
        ]
        write_whole(self._path, json.dumps(self._record))
        self._runs.mkdir(exist_ok=True)

    def load(self, job: Job) -> Row | None:
        path = self._runs / f"{self._keys[job.key]}.json"
        if not path.exists():
            return None
        try:
            row = json.loads(path.read_bytes())
        except ValueError:
            row = None
        if not isinstance(row, dict) or not row.keys() >= {"status", "rounds", "energy_max", "n"}:
            raise InputError(f"{path} is damaged: remove it, and its run is done again")
        # With the columns that later versions have added, and as this study groups its runs.
        labelled = [f"param.{name}" for name in job.given.get("contents", ())]
        return make_row(job, {}) | row | {k: job.facts[k] for k in ("pool", *labelled)}

    def save(self, job: Job, row: Row) -> None:
        """Takes the row's sources out of it. A run that never ended may have used any file."""
        sources = row.pop("sources", {"files": self._work.digests})
        news = [(kind, *item) for kind, found in sources.items() for item in found.items()]
        news = [
            (kind, name, now) for kind, name, now in news if self._record[kind].get(name) != now
        ]
        for kind, name, now in news:
            if self._record[kind].setdefault(name, now) != now and name not in OUR_LIBRARIES:
                raise LateInputError(f"{name} is not the same in all runs of this sweep: {_CURE}")
        if news:
            write_whole(self._path, json.dumps(self._record))
        write_whole(self._runs / f"{self._keys[job.key]}.json", json.dumps(row))

    def _require_no_change(self) -> list[str]:
        record, work = self._record, self._work
        # A function that is new here must not get the rows of the built-in with its name.
        ran = {f"the problem {given['problem']}" for given in record["runs"].values()}
        new = {name: now for name, now in work.objects.items() if name not in ran}
        record["objects"] = dict.fromkeys(work.objects, "") | new | record["objects"]
        names = [name for name, was in record["objects"].items() if work.objects.get(name) != was]
        names += changed(record, work.jobs[0].folder)
        for name in (name for name in names if name not in OUR_LIBRARIES):
            raise InputError(
                f"{name} has changed since the sweep in {self._path.parent} began: {_CURE}"
            )
        named = {Path(file).as_posix() for file in work.bundles}
        record["files"] |= {name: now for name, now in work.digests.items() if name in named}
        return [f"began with {name} {record['libraries'][name]}, since changed" for name in names]

    def _grow(self) -> dict[str, str]:
        """Records the new runs. Returns, for each job's key, the one that it is stored under."""
        runs, work = self._record["runs"], self._work
        stored = {work.identity(given): key for key, given in runs.items()}
        before = len(stored)
        keys = {job.key: stored.pop(work.identity(job.given), job.key) for job in work.jobs}
        if stored:
            raise InputError(
                f"{self._path.parent} holds a different study: this one lacks {len(stored):,} of "
                f"its {before:,} runs, and a study can only grow: {_CURE}"
            )
        for job in work.jobs:
            runs.setdefault(keys[job.key], job.given)
        return keys

    def _upgrade(self) -> list[str]:
        """Before 0.3.0, objects had another hash, and a parameter's value only its text."""
        record, work = self._record, self._work
        unsure = [name for name in work.objects if record["files"].pop(name, None)]
        record["objects"] = {name: work.objects[name] for name in unsure}
        readings = defaultdict(list)
        for job in work.jobs:
            as_text = {name: value for name, value in job.given.items() if name != "contents"}
            readings[work.identity(as_text)].append(job)
        for key, given in [*record["runs"].items()]:
            jobs = readings[work.identity(given)]
            if names := [name for job in jobs for name in job.given.get("contents", ())]:
                record["runs"][key] = jobs[0].given
                # Text such as <Rule object> could stand for any value, so that run is done again.
                if jobs[1:] or "<" in str([jobs[0].options.params[name] for name in names]):
                    del record["runs"][key]
                else:
                    unsure += [f"the parameter {name!r}" for name in names]
        listed = " or ".join(dict.fromkeys(unsure))
        return [f"is of an earlier version, and cannot show if {listed} has changed"] * bool(unsure)


@contextmanager
def open_store(folder: Path, work: Work) -> Iterator[Store]:
    path = folder / _MANIFEST
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--out {folder} is a file: name a new folder")
    ours = ("runs", "results.csv", "summary.csv", "fits.csv", "energy.*", "rounds.*", "result.json")
    taken = [found.name for pattern in ours for found in folder.glob(pattern)]
    if taken and not path.exists():
        raise InputError(f"--out {folder} holds {taken[0]}, but no sweep: name a new folder")
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locked(folder))
            store = Store(folder, work)
        except OSError as error:
            raise unwritable(folder, error) from None
        yield store
