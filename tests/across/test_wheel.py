"""The wheel, as a new user gets it."""

import json
import shutil
import subprocess
import sys
import zipfile

import pytest

from support.graphs import ROOT

FOLDERS = ("devices", "channel", "protocols", "scenarios")


@pytest.mark.slow
def test_the_wheel_holds_every_file_and_runs_the_main_job_outside_the_checkout(tmp_path):
    source, environment = tmp_path / "source", tmp_path / "environment"
    for folder in FOLDERS:
        shutil.copytree(
            ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    files = {
        f"radionet/{p.relative_to(source).as_posix()}" for p in source.rglob("*") if p.is_file()
    }
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.check_call(
        [sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, source]
    )
    (wheel,) = tmp_path.glob("*.whl")
    assert {name for name in zipfile.ZipFile(wheel).namelist() if "dist-info" not in name} == files
    assert files >= {f"radionet/{folder}/py.typed" for folder in FOLDERS}

    shutil.rmtree(source)
    subprocess.check_call([sys.executable, "-m", "venv", environment])
    subprocess.check_call([environment / "bin/pip", "install", "--no-compile", wheel])
    (tmp_path / "protocols.py").write_text("raise RuntimeError('a user module shadows ours')")
    command = environment / "bin/radionet"
    job = ["run", "diameter", "topohub:topozoo/Ulaknet", "--out", "runs/ulaknet", "--json"]
    assert json.loads(subprocess.check_output([command, *job], cwd=tmp_path))["answer"] == 4
    subprocess.check_call([command, "report", "runs/ulaknet"], cwd=tmp_path)

    (tmp_path / "mine.py").write_text("from radionet.devices import Device\nDevice.nothing")
    checker = [sys.executable, "-m", "mypy", "--python-executable", environment / "bin/python"]
    pytest.importorskip("mypy")
    said = subprocess.run(
        [*checker, "mine.py"], cwd=tmp_path, capture_output=True, text=True
    ).stdout
    assert 'has no attribute "nothing"' in said and "Found 1 error" in said
