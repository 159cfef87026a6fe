"""A sweep's folder: whose it is, and a file for each finished run."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from ..common.errors import InputError, LateInputError, unwritable
from ..common.files import write_whole
from ..storage.reader import damaged, read_json, require_version
from .jobs import Job, Work
from .locking import locked
from .plot_specs import PLOT_TYPES
from .rows import VERSION, Row, make_row
from .sources import changed, digest_of, library_version, module_file
from .trials import Trial
from .upgrading import match_by_text, upgrade
from .worker import STOPS

FORMAT_VERSION = 2
MANIFEST = "study.json"
_TABLES = ("results.csv", "summary.csv", "fits.csv")
_OUR_LIBRARIES = ("networkx", "numpy", "scipy", "rustworkx")  # radionet computes with these


class Store:
    """It writes nothing before `begin` or `begin_anew`, so a sweep that is refused leaves no mark.

    `changes` are the reasons to refuse the stored rows, and `doubts` those to warn of them.
    """

    def __init__(self, folder: Path, work: Work, *, keep: bool) -> None:
        self._folder, self._runs, self._work = folder, folder / "runs", work
        self._record = self._empty()
        self.changes: list[str] = []
        self.doubts: list[str] = []
        self.lacking: str | None = None  # how the study lacks runs, which nobody's word can mend
        path = folder / MANIFEST
        record = read_json(path) if path.exists() else self._record
        require_version(path, record, FORMAT_VERSION)
        try:
            if any(self._runs.glob("*.json")) or record.get("is_redoing"):
                self._record = {"modules": {}, "libraries": {}, "kept": {}} | record
                self._compare(keep)
            self._keys = self._match()
        except InputError:
            raise
        except (KeyError, TypeError, AttributeError, ValueError):
            raise damaged(path, "it does not list the runs and files") from None

    @property
    def is_redoing(self) -> bool:
        """Whether its rows are those of a --redo that was interrupted."""
        return bool(self._record.get("is_redoing"))

    @property
    def kept(self) -> dict[str, Row | None]:
        """By the jobs' keys, with what each has given since, if it was tried."""
        kept = self._record["kept"]
        return {job: kept[key].get("since") for job, key in self._keys.items() if key in kept}

    def load(self, job: Job) -> Row | None:
        path = self._runs / f"{self._keys[job.key]}.json"
        try:
            row = json.loads(path.read_bytes())
        except FileNotFoundError:
            self._record["kept"].pop(path.stem, None)
            return None
        except ValueError:
            row = None
        if not isinstance(row, dict) or not row.keys() >= {"status", "rounds", "energy_max", "n"}:
            raise InputError(f"{path} is damaged: remove it, and its run is done again")
        # With the columns that later versions have added, and as this study groups its runs.
        grouping = ["pool", *(f"param.{name}" for name in job.options.params)]
        grouping += ["variant"] * ("variant" in job.options.params)
        return make_row(job, {}) | row | {name: job.facts[name] for name in grouping}

    def despite(self, job: Job) -> str | None:
        """The change in spite of which its row was kept."""
        change: str | None = self._record["kept"].get(self._keys[job.key], {}).get("despite")
        return change

    def keep(self, jobs: list[Job], change: str) -> None:
        """The record is then of today's files."""
        record, folder = self._record, Path(self._work.folder)
        for job in jobs:
            record["kept"][self._keys[job.key]] = {"despite": change}
        record["files"] = {name: digest_of(folder / name) for name in record["files"]}
        # What a module that is not here has become, the next run tells.
        files = {name: module_file(name, file) for name, (file, _) in record["modules"].items()}
        record["modules"] = {k: [str(v), now] for k, v in files.items() if (now := digest_of(v))}

    def begin(self, fresh: dict[str, Row]) -> None:
        """`fresh` has what stored runs gave when they were tried again."""
        record, work = self._record, self._work
        for key, outcome in fresh.items():
            record["kept"].get(self._keys[key], {}).setdefault("since", outcome)
        for job in work.jobs:
            record["runs"].setdefault(self._keys[job.key], job.given)
        record["files"] |= {name: now for name, now in work.digests.items() if name in work.bundles}
        record |= {"format_version": FORMAT_VERSION, "radionet_version": VERSION}
        record |= {"time_limit": work.time_limit, "objects": work.objects}
        for name in _OUR_LIBRARIES:
            record["libraries"].setdefault(name, library_version(name))
        self._write()
        self._runs.mkdir(exist_ok=True)

    def begin_anew(self) -> Path | None:
        """Moves the rows, with their record, tables and plots, to the folder that it returns."""
        aside = None
        if any(self._runs.glob("*.json")):
            folders = (self._folder / f"old-{number}" for number in count(1))
            aside = next(folder for folder in folders if not folder.exists())
            aside.mkdir()
            # The record stays until it is replaced, so a kill at any point leaves a sweep here.
            write_whole(aside / MANIFEST, (self._folder / MANIFEST).read_bytes())
            moved = [self._folder / name for name in ("runs", *_TABLES)]
            for drawing in self._folder.glob("*.svg"):
                plot = [drawing.with_suffix(f".{type}") for type in PLOT_TYPES]
                moved += plot * all(map(Path.exists, plot))
            for path in filter(Path.exists, moved):
                path.rename(aside / path.name)
        self._record = self._empty() | {"is_redoing": True}
        self._keys = self._match()
        self.begin({})
        return aside

    def finish(self) -> None:
        if self._record.pop("is_redoing", False):
            self._write()

    def save(self, job: Job, trial: Trial) -> Row:
        record, work = self._record, self._work
        sources = trial.sources or {"files": work.digests}
        news = {
            kind: {k: v for k, v in found.items() if not _is_recorded(record[kind], k, v)}
            for kind, found in sources.items()
        }
        known = [name for kind, found in news.items() for name in found if name in record[kind]]
        for name in (*known, *changed(news, Path(work.folder), work.digests)):
            raise LateInputError(
                f"a run did not find {name} as it is here: it was edited during the sweep, or a "
                f"worker has another or none. Make it the same everywhere, or use --redo; {STOPS}"
            )
        unknown = {*trial.libraries} - record["libraries"].keys()
        news["libraries"] = {name: library_version(name) for name in unknown}
        if any(news.values()):
            for kind, found in news.items():
                record[kind] |= found
            self._write()
        row = make_row(job, trial.outcome)
        write_whole(self._runs / f"{self._keys[job.key]}.json", json.dumps(row))
        return row

    def _write(self) -> None:
        write_whole(self._folder / MANIFEST, json.dumps(self._record))

    def _empty(self) -> dict[str, Any]:
        parts = ("files", "modules", "libraries", "objects", "runs", "kept")
        return {"format_version": FORMAT_VERSION} | {part: {} for part in parts}

    def _compare(self, keep: bool) -> None:
        record, work = self._record, self._work
        unsure = upgrade(record, work) if record["format_version"] < FORMAT_VERSION else []
        names = list(changed(record, Path(work.folder)))
        if record.get("time_limit") != work.time_limit:
            names.append("time_limit")
        if keep:
            names += [f"the parameter {name!r}" for name in match_by_text(record, work)]
        # A function must not get the rows of the built-in with its name, nor the other way round.
        ran = {f"the problem {given['problem']}" for given in record["runs"].values()}
        listed = {f"the problem {job.options.problem}" for job in work.jobs}
        for name in sorted({*record["objects"], *work.objects}):
            was, now = record["objects"].get(name), work.objects.get(name)
            if was and now and was != now:
                # The hash covers the names of what the object uses of radionet, which may move.
                (names if record.get("radionet_version") == VERSION else unsure).append(name)
            elif was != now and name in ran & listed:
                names.append(name)
        self.changes = [f"{name} has changed" for name in names]
        if unsure:
            listing = " or ".join(dict.fromkeys(unsure))
            self.doubts.append(
                f"is of an earlier version, and cannot show if {listing} has changed"
            )
        for name, was in record["libraries"].items():
            if library_version(name) not in (was, ""):
                self.doubts.append(f"began with {name} {was or 'missing'}, since changed")

    def _match(self) -> dict[str, str]:
        """For each job's key, the one that it is stored under."""
        work = self._work
        stored = {work.identity(given): key for key, given in self._record["runs"].items()}
        before = len(stored)
        keys = {job.key: stored.pop(work.identity(job.given), job.key) for job in work.jobs}
        if stored:
            self.lacking = f"this one lacks {len(stored):,} of its {before:,} runs"
        return keys


def _is_recorded(recorded: dict[str, Any], name: str, now: Any) -> bool:
    """Workers may have one module at different paths."""
    was = recorded.get(name, ["", "unknown"])
    return bool(was[1] == now[1] if isinstance(now, list) else was == now)


@contextmanager
def open_store(folder: Path, work: Work, *, keep: bool) -> Iterator[Store]:
    path = folder / MANIFEST
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--out {folder} is a file: name a new folder")
    ours = ("runs", *_TABLES, "energy.*", "rounds.*", "result.json")
    taken = [found.name for pattern in ours for found in folder.glob(pattern)]
    if taken and not path.exists():
        raise InputError(f"--out {folder} holds {taken[0]}, but no sweep: name a new folder")
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locked(folder))
            store = Store(folder, work, keep=keep)
        except OSError as error:
            raise unwritable(folder, error) from None
        yield store
