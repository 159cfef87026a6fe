"""Every way to run a built-in problem."""

import inspect
from typing import get_args

from radionet.channel.models import find_model
from radionet.scenarios.problems.catalogue import PROBLEMS
from radionet.scenarios.running.models import UnfitModel, caveats


def every_command():
    """Each problem, and each with one of its choices changed."""
    for name, scenario in PROBLEMS.items():
        yield name
        for each in inspect.signature(scenario.program).parameters.values():
            if each.name in ("method", "search", "variant"):
                values = set(get_args(get_args(each.annotation)[0])) - {each.default}
                yield from (f"{name} --{each.name} {value}" for value in sorted(values))


def parse(command):
    name, *words = command.split()
    return name, {words[0][2:]: words[1]} if words else {}


def cell(command, model):
    """As the table of docs/classics.md has it: "yes" where the model guarantees the problem."""
    name, params = parse(command)
    params = PROBLEMS[name].defaults(model) | params
    try:
        return "runs" if caveats(name, PROBLEMS[name], params, find_model(model)) else "yes"
    except UnfitModel:
        return "–"
