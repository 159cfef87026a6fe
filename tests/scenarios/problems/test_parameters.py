from typing import Annotated, Literal

import networkx as nx
import pytest
from pydantic import Field

from radionet.scenarios import InputError, Scenario, run
from support.programs import DISCOVERY
from support.running import radionet

TYPED = """\
from __future__ import annotations
from typing import Literal

async def program(
    device, p: float = 0.5, k: int = 1, on: bool = False, mode: Literal["a", 2] = "a",
    word: str = "", some: tuple[int, ...] = (), bare=None, whole=1, seed: int | None = 0,
):
    return {k: v for k, v in locals().items() if k != "device"}
"""


@pytest.mark.parametrize(
    ("words", "value"),
    [
        ("--param p=1e-2", {"p": 0.01}),
        ("--p .25 --k=3", {"p": 0.25, "k": 3}),
        ("--on true --mode 2 --word 007", {"on": True, "mode": 2, "word": "007"}),
        ("--some 1 --some 2", {"some": [1, 2]}),
        ("--some [4,5] --bare 2.5 --whole 0.5", {"some": [4, 5], "bare": 2.5, "whole": 0.5}),
        ("--some 4 --bare x --param seed=None", {"some": [4], "bare": "x", "seed": None}),
    ],
)
def test_typed_text_becomes_what_the_annotation_says(write, words, value):
    answer = radionet("run", *words.split(), write("t.py", TYPED), "path:n=1", "--json").json[
        "answer"
    ]
    assert answer.items() >= value.items()


def test_a_single_valued_parameter_is_refused_twice_unless_it_is_a_flag(write):
    status, _, err = radionet("run", write("t.py", TYPED), "path:n=1", "--p", "0.1", "--p", "0.2")
    assert (status, "given 2 times" in err) == (2, True)
    twice = ["--source", "0", "--source", "1", "--target", "2", "--json"]
    assert radionet("run", "st-cut", "path:n=3", *twice).json["params"]["source"] == "1"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--param wrod=x", "did you mean 'word'"),
        ("--max-round 5", "did you mean 'max_rounds'"),
        ("--audti", "--audit"),
        ("--param p=high", "'p' cannot be 'high'"),
        ("--param p=nan", "finite"),
        ("--param p=true", "'p' cannot be 'true'"),
        ("--param k=1.5", "'k' cannot be '1.5'"),
        ("--param whole=x", "'whole' cannot be 'x'"),
        ("--param p", "NAME=VALUE"),
    ],
)
def test_a_misspelt_or_ill_typed_parameter_is_refused_first(write, tmp_path, words, message):
    arguments = [write("t.py", TYPED), "path:n=1", "--out", tmp_path / "run", *words.split()]
    status, _, err = radionet("run", *arguments)
    assert (status, message in err, (tmp_path / "run").exists()) == (2, True, False)


def test_pydantics_constraints_hold():
    async def program(device, p: Annotated[float, Field(le=1)], mode: Literal["a"] = "a"):
        return p

    assert run(program, "path:n=1", p=1).answer == 1
    for params, message in [({"p": 2}, "less than or equal to 1"), ({}, "has no default")]:
        with pytest.raises(InputError, match=message):
            run(program, "path:n=1", params=params)


def test_help_lists_a_problems_own_parameters():
    assert "--param slots=VALUE  int [default: 100]" in radionet("run", DISCOVERY, "--help").out
    st_cut, sr = (radionet("run", name, "--help").out for name in ("st-cut", "sr"))
    assert ("--source" in st_cut, "--source" in sr, "--receiver" in sr) == (True, False, True)


def test_each_function_gets_the_parameters_that_it_names():
    async def program(device, p: float = 0.5, **rest):
        return device.input, p

    def inputs(graph, rng, sources: int = 1):
        return dict.fromkeys(rng.sample(sorted(graph), sources), "x")

    def measure(graph, result, p, sources):
        return {"p": p, "extra": len(result.inputs) - sources, "yes": True, "nan": float("nan")}

    scenario = Scenario(program, inputs=inputs, measure=measure)
    first, again, other = (run(scenario, "path:n=40", p=0.1, sources=3, seed=s) for s in (1, 1, 2))
    assert first.metrics == {"p": 0.1, "extra": 0, "yes": 1, "nan": None}
    assert first.outputs == again.outputs != other.outputs
    assert first.status == "unchecked"
    assert run(scenario, nx.path_graph(2), inputs={1: "y"}).outputs["1"] == ["y", 0.5]
