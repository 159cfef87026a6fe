import pickle
import sys
import types
import typing

import pytest

from radionet.scenarios import run, sweep
from radionet.scenarios.common.modules import dumps, modules_by_path

ANNOTATED = """\
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple
import pydantic
if TYPE_CHECKING:
    from radionet.devices import Device

@dataclass
class State:
    device: Device

class Pair(NamedTuple):
    device: Device | None

class Settings(pydantic.BaseModel):
    rate: int = 2

def helper(device: Device) -> Device:
    return Pair(State(device).device).device

async def program(device: Device, k: int = 1, spare: list[Device] = (), at: State = State(1)):
    return k * helper(device).n * Settings().rate * at.device
"""


def test_a_library_in_a_users_own_site_is_not_the_users_code(monkeypatch):
    files = {"theirs": "/home/a/.local/lib/python3.11/site-packages/theirs.py", "mine": "/a/b.py"}
    for name, file in files.items():
        monkeypatch.setitem(sys.modules, name, types.SimpleNamespace(__file__=file))
    assert modules_by_path().keys() & {*files, "json", "pytest"} == {"mine"}


def test_an_annotation_that_is_not_defined_travels_as_its_text():
    assert pickle.loads(dumps(typing.ForwardRef("Device"))) == typing.ForwardRef("Device")


@pytest.mark.slow
@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are evaluated at once")
def test_annotations_may_name_what_only_a_type_checker_imports(write, tmp_path):
    assert run(write("p.py", ANNOTATED), "path:n=3", k="2", audit=True).answer == 12
    for _ in range(2):  # and the unchanged study resumes
        cell = {"__name__": "__main__"}
        exec(ANNOTATED, cell)
        study = {"problem": cell["program"], "graphs": "path:n=3"}
        assert sweep(study, tmp_path / "out", workers=1)[0]["answer"] == 6
    assert run(cell["program"], "path:n=3", audit=True).audit.passed
    assert cell["helper"].__annotate__ is not None
