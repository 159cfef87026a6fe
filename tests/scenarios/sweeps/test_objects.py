"""A fingerprint changes with all that can change a run, and with little else."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from radionet.scenarios import InputError
from radionet.scenarios.sweeps.objects import fingerprint, pickled, unpickled

# Each defines C, with a 111 that is then changed.
HOLDERS = [
    "class C: rate = 111",
    "class B: rate = 111\nclass C(B): pass",
    "class C:\n @staticmethod\n def g(): return 111",
    "class C:\n @classmethod\n def g(cls): return 111",
    "class C:\n @property\n def g(self): return 111",
    "class B: pass\nC = B(); C.rate = 111; C.all = [C, C]",
    "class B: __slots__ = ['rate']\nC = B(); C.rate = 111",
    "class B:\n def g(self): return 111\nC = B().g",
    "import abc\nclass C(abc.ABC):\n @abc.abstractmethod\n def g(self): return 111",
    "import enum\nclass C(enum.Enum): RATE = 111",
    "import functools\n@functools.cache\ndef C(): return 111",
    "import dataclasses as d\n@d.dataclass\nclass B:\n def g(self): return 111\nC = B()",
    "import dataclasses as d\n@d.dataclass(frozen=True)\nclass C: rate: int = 111",
    "import typing\nclass C(typing.NamedTuple): rate: int = 111",
    "import pydantic\nclass B(pydantic.BaseModel): rate: int = 111\nC = B()",
    "import pydantic\nclass C(pydantic.BaseModel): rate: int = pydantic.Field(1, le=111)",
    "import random\nC = random.Random(111)",
    "import numpy\nC = numpy.random.default_rng(111)",
    "import numpy\nC = numpy.zeros(5000); C[2500] = 111",
    "C = {lambda: 111, lambda: 5, 'a', 'b', frozenset('xyz')}",
    "import networkx\nC = networkx.path_graph(2); C.nodes[0]['rule'] = lambda: 111",
    "def make(k): return lambda: k\nC = make(111)",
    "import typing as t\nT = t.TypeVar('T')\nclass C(t.Generic[T]): rate = 111",
    "import re, collections\nC = collections.deque([re.compile('111')])",
]
HOLDERS = [f"{source}\ndef f(): return C" for source in HOLDERS]


def defined(source, file="cell"):
    values = {"__name__": "__main__"}
    exec(compile(source, file, "exec", dont_inherit=True), values)
    return fingerprint("f", values["f"])


@pytest.mark.parametrize("source", HOLDERS)
def test_it_follows_all_that_a_function_refers_to(source):
    assert defined(source) == defined("\n" + source, "b") != defined(source.replace("111", "112"))


@pytest.mark.slow
def test_it_is_the_same_in_another_process():
    code = "from test_objects import *; print(json.dumps(list(map(defined, HOLDERS))))"
    settings = {"cwd": os.path.dirname(__file__), "env": os.environ | {"PYTHONHASHSEED": "7"}}
    found = json.loads(subprocess.check_output([sys.executable, "-Bc", code], **settings))
    assert dict(zip(HOLDERS, found, strict=True)) == {each: defined(each) for each in HOLDERS}


@pytest.mark.parametrize(
    ("source", "old", "new"),
    [
        ("from math import sqrt\ndef f(x): return sqrt(x)", "math", "cmath"),
        ("def f(a, b): return a - b", "a, b): return a - b", "b, a): return b - a"),
        ("def f(x=1): return x", "1", "1.0"),
        ("def g(): return g, f\ndef f(): return [g() for _ in 'a']", "g, f", "f, g"),
        ("a = []; K = [a, a]\ndef f(): return K", "[a, a]", "[a, []]"),
    ],
)
def test_it_changes_with_the_code(source, old, new):
    assert defined(source) != defined(source.replace(old, new))


def test_it_does_not_change_with_a_docstring():
    source = "class C:\n 'Old.'\ndef f():\n 'Old.'\n return C, 2"
    assert defined(source) == defined(source.replace("Old", "New"))


def test_what_has_no_content_to_hash_is_refused():
    with pytest.raises(InputError, match="the rule holds something that cannot be sent"):
        fingerprint("the rule", (each for each in "ab"))


def test_a_path_travels_as_text_and_not_as_this_systems_class():
    content = pickled("a parameter", [Path("data/a.csv")])
    assert type(Path()).__name__.encode() not in content
    assert unpickled(content) == [Path("data/a.csv")]
