from fractions import Fraction

import pytest

from radionet.channel import Model
from radionet.devices import SILENCE
from radionet.scenarios import Scenario, run
from radionet.scenarios.hunting.cases import Case
from radionet.scenarios.hunting.origin import Origin
from radionet.scenarios.running.runner import read_request
from support import planted


async def telling(device, value=None):
    return repr((value, device.input))


class Deaf(Model):
    name = "deaf"

    def hear(self, node, sent):
        return SILENCE


def command(problem, **options):
    request = read_request(problem, "edges:0-1", options)
    return Origin(request).command(Case(request.options, request.inputs))


@pytest.mark.parametrize(
    "options",
    [
        {"value": -0.1},
        {"value": "-two words"},
        {"value": [1, {"a": None}]},
        {"inputs": {0: (1, "it's"), 1: True}},
    ],
)
async def test_what_can_be_typed_gets_a_command_with_the_same_outputs(repeat, options):
    again = await repeat(command(telling, **options))
    assert again["outputs"] == run(telling, "edges:0-1", **options).outputs


@pytest.mark.parametrize(
    "options",
    [
        {"value": "2"},
        {"value": (1, 2)},
        {"value": Fraction(1, 3)},
        {"inputs": {0: [1]}},
        {"model": Deaf},
    ],
)
def test_what_a_shell_would_read_otherwise_gets_a_line_of_python(options):
    names = {"run": run, "your_scenario": telling, "your_model": Deaf, "Fraction": Fraction}
    again = eval(command(telling, **options), names)
    assert again == run(telling, "edges:0-1", **options)


def test_a_scenario_is_named_by_its_file_if_it_has_a_name_there():
    assert "planted.py:tie" in command(planted.tie)
    assert command(Scenario(planted.dividing, check=print)).startswith("run(your_scenario, ")
