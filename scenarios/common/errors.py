from collections.abc import Iterable
from difflib import get_close_matches

OUT_OF_MEMORY = "use a smaller graph, keep less in each device, or give the run more memory"


class InputError(ValueError):
    """A graph, option or folder that cannot be used. The message names the cause and the cure."""


class LateInputError(InputError):
    """One that could only be found once something had run."""


class OptionError(InputError):
    """Of one option or parameter, which a command calls a flag and a study a key."""

    def __init__(self, name: str, cause: str) -> None:
        super().__init__(name, cause)
        self.name, self.cause = name.removeprefix("--").replace("-", "_"), cause

    def __str__(self) -> str:
        return f"{flag(self.name)} {self.cause}"


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def suggest(wrong: str, known: Iterable[str], otherwise: str) -> str:
    """The cure for an unknown name: the nearest known ones, if any is near."""
    by_folded = {name.casefold(): name for name in known}
    near = [by_folded[name] for name in get_close_matches(wrong.casefold(), by_folded, cutoff=0.7)]
    return f"did you mean {' or '.join(map(repr, near))}?" if near else otherwise


def unwritable(folder: object, error: OSError) -> InputError:
    where = error.filename or folder
    return InputError(f"cannot write {where}: {error.strerror}: make room, or name another --out")
