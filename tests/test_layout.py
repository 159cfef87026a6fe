"""Which folder may import which, and what is installed."""

import ast
import subprocess
import sys
import tomllib
from importlib.util import resolve_name

import pytest

from support.graphs import ROOT

MAY_IMPORT = {"devices": set(), "channel": {"devices"}, "protocols": {"devices"}}


def imported_folders(path):
    package = ".".join(("radionet", *path.relative_to(ROOT).parent.parts))
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{module}.{alias.name}" for alias in node.names]
        yield from (name.split(".")[1] for name in names if name.startswith("radionet."))


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_what_it_may(folder):
    found = {name for path in (ROOT / folder).rglob("*.py") for name in imported_folders(path)}
    assert found == MAY_IMPORT[folder] | {folder}


def loaded_by(statement):
    code = f"import sys; {statement}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", code], text=True).split())


def test_importing_the_protocols_loads_no_medium():
    assert not loaded_by("import radionet.protocols") & {"radionet.channel", "radionet.scenarios"}


def test_the_command_line_starts_without_the_heavy_libraries():
    assert not loaded_by("import radionet.scenarios.cli") & {"networkx", "numpy", "pydantic"}


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    inits = (
        path for top in (*MAY_IMPORT, "scenarios") for path in (ROOT / top).rglob("__init__.py")
    )
    assert set(listed) == {".".join(("radionet", *p.relative_to(ROOT).parent.parts)) for p in inits}
