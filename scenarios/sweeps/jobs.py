"""A run packed with the files that it needs, so that it can be done anywhere."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from ..running.options import OPTIONS, Options
from ..storage.layout import unflattened
from .sources import Bundle

PICKLE = "object.pickle"
CODE = ("problem", "model")  # the options that may name a Python file
# A problem, a model and parameters that are objects travel as one, and so share their globals.
HELD = "held"
_USUAL_MODEL = OPTIONS["model"].default


class Job(NamedTuple):
    """`files` gives, for each option that names a file or an object, the key of its bundle."""

    key: str
    setting: str  # the same for runs that differ only in what the seed decides
    given: dict[str, Any]  # the options that were given, as the sweep's record has them
    options: Options  # with its parameters converted, or as plain values if they are `HELD`
    files: dict[str, str]
    facts: dict[str, Any]  # known before the run, and so also if it never ends
    typed: dict[str, Any] | None  # the options that a command has otherwise, if there can be one

    def command(self) -> str | None:
        """That repeats the run, from where the sweep was started."""
        return self.options.model_copy(update=self.typed).command() if self.typed else None


class Work(NamedTuple):
    jobs: list[Job]
    bundles: dict[str, Bundle]
    digests: dict[str, str]  # of each file that travels
    objects: dict[str, str]  # and of each object
    # For each problem in each model, the texts that spell out each parameter's default.
    defaults: dict[tuple[str, str], dict[str, set[str]]]
    notes: list[str]
    folder: str  # the study's
    time_limit: float | None

    def identity(self, given: dict[str, Any]) -> str:
        """The same for two runs that differ only in spelling out a default."""
        defaults = self.defaults.get((given["problem"], given.get("model", _USUAL_MODEL)), {})
        values, params = unflattened(given)
        texts = {name: json.dumps(value) for name, value in params.items()}
        changed = {name: text for name, text in texts.items() if text not in defaults.get(name, ())}
        return json.dumps([values, changed], sort_keys=True)


def with_paths(options: Options, paths: dict[str, Path]) -> Options:
    """The same run, with its files at these paths."""
    update = {name: str(path) for name, path in paths.items()}
    for name in paths.keys() & CODE:
        if not (written := getattr(options, name)).lower().endswith(".py"):
            update[name] += written[written.lower().rindex(".py:") + 3 :]
    return options.model_copy(update=update)
