"""A sweep's run is `run`: it gets the same values, and values that differ never share a row."""

import random
from dataclasses import dataclass
from fractions import Fraction

import pandas as pd
import pytest

from radionet.scenarios import InputError, run, sweep
from radionet.scenarios.sweeps import repeats
from support.sweeps import answers, stored

# The program tells all that it can about its value, and whether its class is the program's own.
SOURCE = """\
{future}
import dataclasses, enum, pathlib, typing, zlib
from decimal import Decimal
from fractions import Fraction
import pydantic

class Level(enum.Enum):
    LOW = "low"
    HIGH = "high"

@dataclasses.dataclass(frozen=True)
class Config:
    k: int = 1

class Pair(typing.NamedTuple):
    a: int
    b: float

class Settings(pydantic.BaseModel):
    rate: float = 2

Doubled = typing.Annotated[int, pydantic.AfterValidator(lambda value: 2 * value)]

async def program(device, x{declared}):
    text = f"{{x!r}} {{type(x) in (Level, Config, Pair, Settings)}}"
    await device.window(1 + zlib.crc32(text.encode()) % 50 + device.rng.randrange(9), listen=True)
    return text
"""
ANY = [
    1,
    True,
    1.0,
    "1",
    0.0,
    -0.0,
    None,
    "None",
    "",
    [],
    (),
    {},
    [1, 2],
    (1, 2),
    [1.0, 2],
    "[1, 2]",
]
ANY += [
    {"a": 1, "b": 2},
    {"b": 2, "a": 1},
    {1: 1},
    {"1": 1},
    float("inf"),
    "inf",
    Fraction(1),
    b"1",
]
ANY += [{1}, frozenset([1]), [(1,)], [[1]], 0.5, Fraction(1, 2), range(2), 1j]
KINDS = {
    "": ANY,
    " = (1, 2)": ANY,
    ": typing.Any = 1": ANY,
    ": object = Fraction(1, 2)": ANY,
    ": int | str | None = 2": [2, "2", None, "None", 3],
    ": float = 1": [1, 2, "2.5", 0.0, -0.0],
    ": bool": [True, "no", 0],
    ": Fraction": ["3", "1/3", 2, Fraction(1, 10**30 + 1), Fraction(1, 10**30)],
    ": Decimal": ["1.0", "1.00", 2],
    ": Level = Level.LOW": ["low", "high"],
    ": Config = Config()": [{"k": 1}, {"k": "2"}, {"k": 3}],
    ": Pair": [[1, 2], ["1", 2.5]],
    ": Settings": [{}, {"rate": "3"}],
    ": Doubled": [1, 2, "4"],
    ": tuple[int, ...] = ()": [[], [1], ["1", 2]],
    ": list[Level]": [["low"], ["high", "low"]],
    ": dict[int, float]": [{"1": 1, "2": 2}, {"2": 2, "1": 1}],
    ": pathlib.Path": ["a/b", "a"],
}


def script(source):
    values = {"__name__": "__main__"}
    exec(compile(source, "cell", "exec", dont_inherit=True), values)
    return values


def hold_to_run(seed, write, out, **where):
    """Each kind comes in its turn. The seed draws the values, and how the program is given."""
    rng, declared = random.Random(seed), [*KINDS][seed % len(KINDS)]
    future = rng.choice(["", "from __future__ import annotations"])
    source = SOURCE.format(future=future, declared=declared)
    program = rng.choice([write("p.py", source), script(source)["program"]])
    values = rng.choices(KINDS[declared], k=rng.randint(2, 8))
    seeds = rng.sample(range(100), rng.choice([1, 4]))
    study = {"problem": program, "graphs": "path:n=3", "seeds": seeds, "params": {"x": values}}
    rows = sweep(study, out, **where)
    values = {id(x): x for x in values}.values()
    runs = [run(program, "path:n=3", params={"x": x}, seed=seed) for x in values for seed in seeds]
    found = {(r["seed"], r["answer"], r["rounds"], r["energy_total"], r["status"]) for r in rows}
    assert found == {(r.seed, r.answer, r.rounds, r.energy.total, "unchecked") for r in runs}
    assert set(pd.read_csv(out / "summary.csv").runs) == {len(seeds)}
    before = stored(out)
    assert (sweep(study, out, **where), stored(out)) == (rows, before)


@pytest.mark.parametrize(
    "seed", [9, *(pytest.param(s, marks=pytest.mark.slow) for s in range(0, 18, 2))]
)
def test_each_row_is_that_of_run(seed, write, tmp_path, warm):
    hold_to_run(seed, write, tmp_path / "out")


@pytest.mark.slow
@pytest.mark.exhaustive
@pytest.mark.parametrize("seed", range(36, 216))
def test_so_it_is_for_many_more_seeds(seed, write, tmp_path, warm):
    hold_to_run(seed, write, tmp_path / "out")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(19, 36, 2))
def test_so_it_is_on_a_cluster(seed, write, tmp_path, dask, no_plots):
    hold_to_run(seed, write, tmp_path / "out", scheduler=dask.address)


@pytest.mark.parametrize("default", [1, pytest.param((1, 2), marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "values",
    [
        [[1, 2], (1, 2)],
        [1, True, 1.0],
        [{"a": 1, "b": 2}, {"b": 2, "a": 1}],
        [2, "2"],
        [None, "None"],
    ],
    ids=str,
)
def test_values_that_a_program_could_tell_apart_have_a_row_each(tmp_path, warm, values, default):
    async def program(device, x: object = default):
        return repr(x)

    assert answers({"problem": program, "params": {"x": values}}, tmp_path) == [*map(repr, values)]
    summary = pd.read_csv(tmp_path / "summary.csv", dtype=str, keep_default_na=False)
    assert len({*summary["param.x"]}) == len(summary) == len(values)


def test_a_value_is_converted_though_its_annotation_is_text(tmp_path, warm):
    source = "from __future__ import annotations\nfrom fractions import Fraction\n"
    source += "async def program(device, share: Fraction): return int(share * 2)"
    assert answers({"problem": script(source)["program"], "params": {"share": "3"}}, tmp_path) == [
        6
    ]


@dataclass(frozen=True)
class Config:
    k: int = 1


def test_a_dataclass_of_the_same_script_is_a_default_and_a_value(tmp_path, warm):
    async def program(device, cfg: Config = Config()):
        return isinstance(cfg, Config) and cfg.k

    assert answers({"problem": program}, tmp_path) == [1]
    assert answers({"problem": program, "params": {"cfg": [Config(), Config(2)]}}, tmp_path) == [
        1,
        2,
    ]


def test_a_change_to_the_class_that_a_value_becomes_is_noticed(tmp_path, monkeypatch, warm):
    def study(k):
        source = f"import enum\nclass Level(enum.Enum):\n HIGH = 'high'\n def k(self): return {k}\n"
        source += "async def program(device, level: Level): return level.k()"
        return {"problem": script(source)["program"], "params": {"level": "high"}}

    monkeypatch.setattr(repeats, "SECONDS", -1)  # even if no run is tried again
    assert answers(study(1), tmp_path) == answers(study(1), tmp_path) == [1]
    with pytest.raises(InputError, match="the parameter 'level' has changed"):
        answers(study(2), tmp_path)


def test_spelling_out_a_default_is_no_other_run(tmp_path, warm):
    async def program(device, p: float = 1):
        return int(p)

    answers({"problem": program}, tmp_path)
    before = stored(tmp_path)
    assert answers({"problem": program, "params": {"p": [1, 1.0, 2]}}, tmp_path) == [1, 2]
    assert len(stored(tmp_path).items() - before.items()) == 1
