import pytest

from radionet.scenarios import run, sweep


@pytest.mark.slow
def test_each_program_gets_the_modules_of_its_own_folder(write, tmp_path):
    for name in "AB":
        write(f"{name}/plain/util.py", "from .deep import K\n")
        write(f"{name}/plain/deep.py", f"K = {name!r}\n")
        write(f"{name}/p.py", "from plain.util import K\nasync def program(d): return K\n")
    path = write("s.toml", 'problem = ["A/p.py", "B/p.py"]\ngraphs = ["path:n=2"]')
    assert [row["answer"] for row in sweep(path, tmp_path / "out")] == ["A", "B"]
    assert [run(str(tmp_path / name / "p.py"), "path:n=2").answer for name in "AB"] == ["A", "B"]
