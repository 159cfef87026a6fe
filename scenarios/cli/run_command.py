"""`radionet run`: its flags, made from the run's options and the scenario's parameters."""

from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any

import typer

from ..common.errors import InputError, flag
from ..common.text import brief, printable
from ..problems.catalogue import PROBLEMS, find_scenario, proper_name
from ..problems.own_program import split_program
from ..problems.parameters import REQUIRED, Typed
from ..running.options import OPTIONS
from ..storage.layout import was_option
from . import flags
from .flags import option
from .run_variants import run_variants

PROBLEM = "diameter, min-cut, st-cut, a primitive (`radionet list`), or FILE.py:NAME."
PARAM = option("A parameter; --NAME VALUE does the same.", "NAME=VALUE", "--param")
_SWITCHES = ["--json", "--open", "--help", "-h", "--no-check"]
_SWITCHES += [flag(name) for name, field in OPTIONS.items() if field.annotation is bool]
_WITH_VALUE = {"--param", "--out", *map(flag, OPTIONS)} - {*_SWITCHES}


def run(
    problem: Annotated[str, typer.Argument(metavar="PROBLEM", help=PROBLEM)],
    graph: flags.Graph,
    param: Annotated[list[str] | None, PARAM] = None,
    out: Annotated[Path | None, option("Store the result, graph and logs here.", "DIR")] = None,
    as_json: flags.Json = False,
    open: Annotated[bool, option("Trace what fits, and open the report.", None, "--open")] = False,
    no_progress: flags.NoProgress = False,
    **values: Any,
) -> None:
    params, has_bar = split_params(param or []), not no_progress
    raise typer.Exit(run_variants(problem, graph, values, params, out, as_json, open, has_bar))


def spell_out(words: list[str], others: tuple[str, ...] = ()) -> list[str]:
    """Each ``--name value`` becomes ``--param name=value``, but for options and these `others`."""
    spelled: list[str] = []
    waiting, switches = words[::-1], _own_switches(words)
    while waiting:
        word = waiting.pop()
        name, equals, value = word.partition("=")
        if word == "--":
            return [*spelled, word, *waiting[::-1]]
        if word in _WITH_VALUE or word in others:
            spelled += [word, *([waiting.pop()] if waiting else [])]
        elif word in switches and not (waiting and waiting[-1].lower() in ("true", "false")):
            spelled += ["--param", f"{switches[word]}=true"]
        elif _is_parameter(name) and name not in others and (equals or waiting):
            value = value if equals else waiting.pop()
            spelled += ["--param", f"{name[2:].replace('-', '_')}={value}"]
        else:
            spelled.append(word)
    return spelled


def _own_switches(words: list[str]) -> dict[str, str]:
    """By flag, the parameters of the named built-in problem that are false unless given."""
    problems = (PROBLEMS[name] for name in map(proper_name, words) if name)
    declared = (each for problem in problems for each in problem.parameters.declared.values())
    return {flag(each.name): each.name for each in declared if each.default is False}


def _is_parameter(word: str) -> bool:
    """A misspelt switch must not swallow the next word."""
    # --no-progress is not among the switches, since a program's own --progress is a close match.
    known = word in {*_WITH_VALUE, "--no-progress"} or get_close_matches(
        word, _SWITCHES, cutoff=0.85
    )
    return word.startswith("--") and not known


def split_params(texts: list[str]) -> dict[str, Typed]:
    params: dict[str, Typed] = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals):
            raise InputError(f"--param {text!r} is not NAME=VALUE: write it as in p=0.05")
        name = name.replace("-", "_")
        params[name] = Typed((*params.get(name, Typed(())).texts, value), was_option(name))
    return params


def describe_parameters(words: list[str]) -> str:
    """The end of ``--help``: the named problem's parameters, or else where to find them."""
    named = [word for word in words if proper_name(word) or split_program(word)]
    if not named or {"-h", "--help"}.isdisjoint(words):
        every = dict.fromkeys(
            name for each in PROBLEMS.values() for name in each.parameters.declared
        )
        return (
            "`radionet run PROBLEM --help` lists a problem's own parameters. "
            f"The built-in ones are {', '.join(map(flag, every))}."
        )
    name, scenario = find_scenario(named[0])
    rows = {}
    for key, parameter in scenario.parameters.declared.items():
        default = (
            "required" if parameter.default is REQUIRED else f"default: {brief(parameter.default)}"
        )
        shown = "" if parameter.default in (None, ()) else f" [{default}]"
        written = f"{flag(key)} VALUE" if was_option(key) else f"--param {key}=VALUE"
        rows[written] = parameter.description + shown
    width = max(map(len, rows), default=0)
    lines = [f"Parameters of {name}" + (f" ({scenario.summary}):" if scenario.summary else ":")]
    lines += [f"  {written:{width}}  {text}" for written, text in rows.items()] or ["  none"]
    return "\b\n" + "\n".join(map(printable, lines))  # click does not rewrap after this mark
