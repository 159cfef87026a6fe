"""An option and a parameter of one name, and the bounds' two sets of names."""

import inspect

import networkx as nx
import pytest

from radionet.channel import simulate, simulate_blocking
from radionet.scenarios import InputError, run
from radionet.scenarios.running.options import FROZEN, OPTIONS
from support.running import radionet


@pytest.mark.parametrize("name", sorted(OPTIONS.keys() - FROZEN - {"channels"}))
def test_every_later_name_yields_to_a_parameter_with_a_note(write, name):
    file = write("own.py", f"async def program(device, {name}=0): return {name}")
    result = run(file, "path:n=2", **{name: 4})
    assert (result.answer, result.options[name] or None) == (4, None)
    assert [note for note in result.notes if f"{name} sets the program's parameter" in note]
    _, out, err = radionet("run", file, "path:n=2", f"--{name.replace('_', '-')}", 4)
    assert "Answer: 4." in out and err.count("sets the program's parameter") == 1


def test_a_frozen_name_stays_the_options_with_a_note():
    async def program(device, loss=0.0, max_bytes=0):
        return loss, device.max_loss, max_bytes, device.max_bytes

    result = run(program, "path:n=2", loss=0.3)
    assert result.answer == [0, 0.3, 0, None]
    assert [note for note in result.notes if "loss sets the option" in note]
    both = run(program, "path:n=2", loss=0.3, max_bytes=9, params={"loss": 0.5, "max_bytes": 4})
    assert (both.answer, both.notes) == ([0.5, 0.3, 4, 9], [])


@pytest.mark.parametrize(
    "names", [("n_bound", "degree_bound", "loss_bound"), ("n", "max_degree", "max_loss")]
)
def test_run_and_simulate_take_the_same_names_for_bounds(names):
    async def program(device):
        return [device.n, device.max_degree, device.max_loss]

    bounds = dict(zip(names, [9, 5, 0.25], strict=True))
    assert run(program, "path:n=2", **bounds).answer == [9, 5, 0.25]
    assert simulate_blocking(nx.path_graph(2), program, **bounds).outputs[0] == [9, 5, 0.25]
    with pytest.raises(ValueError, match="one bound"):
        simulate_blocking(nx.path_graph(2), program, n=5, n_bound=6)
    with pytest.raises(InputError, match="one bound"):
        run(program, "path:n=2", n=5, n_bound=6)


def test_a_parameter_named_n_is_no_bound():
    async def program(device, n=0):
        return n, device.n

    assert run(program, "path:n=2", n=9).answer == [9, 2]


def test_the_blocking_form_shows_its_arguments():
    assert inspect.signature(simulate_blocking) == inspect.signature(simulate)
