import pytest

from radionet.scenarios import InputError, run, sweep
from radionet.scenarios.sweeps import repeats, store
from support.sweeps import answers


def test_each_program_gets_the_modules_of_its_own_folder(write, tmp_path, warm):
    for name in "AB":
        write(f"{name}/plain/util.py", "from .deep import K\n")
        write(f"{name}/plain/deep.py", f"K = {name!r}\n")
        write(f"{name}/p.py", "from plain.util import K\nasync def program(d): return K\n")
    path = write("s.toml", 'problem = ["A/p.py", "B/p.py"]\ngraphs = ["path:n=2"]')
    assert [row["answer"] for row in sweep(path, tmp_path / "out")] == ["A", "B"]
    assert [run(str(tmp_path / name / "p.py"), "path:n=2").answer for name in "AB"] == ["A", "B"]


FALLBACK = "try: from settings import K\nexcept ImportError: K = 3\nasync def program(d): return K"
LATE = "async def program(d):\n    import helper\n    return helper.K"


@pytest.mark.parametrize("guard", ["hashes", pytest.param("repeats", marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("program", "before", "after"),
    [
        pytest.param(FALLBACK, None, "settings.py", id="a module that was missing"),
        pytest.param(LATE, "K = (", "helper.py", id="a syntax error that is repaired"),
        pytest.param(LATE, "K = 3", "helper/__init__.py", id="a package beside a module"),
    ],
)
def test_each_guard_alone_notices(
    write, tmp_path, monkeypatch, warm, program, before, after, guard
):
    if guard == "hashes":
        monkeypatch.setattr(repeats, "SECONDS", -1)
    else:
        monkeypatch.setattr(store, "changed", lambda *_: [])
    study, out = {"problem": write("p.py", program)}, tmp_path / "out"
    if before:
        write("helper.py", before)
    assert answers(study, out) == answers(study, out) != [50]
    write(after, "K = 50")
    with pytest.raises(InputError, match=f"{after} has changed" if guard == "hashes" else "is now"):
        answers(study | {"seeds": 2}, out)
    assert answers(study | {"seeds": 2}, out, redo=True) == [50, 50]


MODEL = """\
from radionet.channel import Model
import config
class Mine(Model):
    name = "mine"
    def hear(self, node, sent): return None
"""


def test_a_model_never_gets_the_programs_module_in_place_of_its_own(write, tmp_path, warm):
    program = write("a/p.py", "import config\nasync def program(d): return config.K")
    model, _, _ = (
        write("b/m.py", MODEL),
        write("a/config.py", "K = 1"),
        write("b/config.py", "K = 2"),
    )
    with pytest.raises(InputError, match=r"a.config\.py in place of .*b.config\.py: rename one"):
        run(program, "path:n=2", model=model)
    with pytest.raises(InputError, match="rename one"):
        answers({"problem": program, "model": model}, tmp_path / "out")
    assert answers({"problem": program, "model": write("a/m.py", MODEL)}, tmp_path / "out") == [1]
