"""Which folder may import which, and what is installed."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib.util import resolve_name

import networkx as nx
import pytest

from support.graphs import ROOT

MAY_IMPORT = {"devices": set(), "channel": {"devices"}, "protocols": {"devices"}}


def parts(path):
    return path.relative_to(ROOT).with_suffix("").parts


def imported_files(path):
    """Also those that a function, or only a type checker, imports."""
    package = ".".join(("radionet", *parts(path)[:-1]))
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{module}.{alias.name}" for alias in node.names]
        for name in (name for name in names if name.startswith("radionet.")):
            place = ROOT.joinpath(*name.split(".")[1:])
            stems = (place, place / "__init__", place.parent, place.parent / "__init__")
            yield next(file for stem in stems if (file := stem.with_suffix(".py")).exists())


@pytest.fixture(scope="module")
def imports():
    """Between the files and folders that stand side by side, as tuples of their paths' parts."""
    graph = nx.DiGraph()
    for path in (path for top in (*MAY_IMPORT, "scenarios") for path in (ROOT / top).rglob("*.py")):
        for a, b in ((parts(path), parts(file)) for file in imported_files(path)):
            depth = next(count for count in range(1, len(a) + 1) if a[:count] != b[:count])
            graph.add_edge(a[:depth], b[:depth])
    return graph


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_what_it_may(imports, folder):
    assert {other for (other,) in imports[folder,]} == MAY_IMPORT[folder]


def test_no_file_or_folder_is_in_a_circle_of_imports(imports):
    assert next(nx.simple_cycles(imports), None) is None


def test_a_folder_of_scenarios_imports_only_those_above_it_in_the_map(imports):
    table = (ROOT / "docs/code.md").read_text("utf-8").split("| Under `scenarios/`")[1]
    order = re.findall(r"^\| `(\w+)/`", table.split("\n\n")[0], re.MULTILINE)
    assert set(order) == {path.parent.name for path in ROOT.glob("scenarios/*/__init__.py")}
    for place, folder in enumerate(order):
        assert {other for _, other in imports["scenarios", folder]} <= set(order[:place]), folder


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


def test_each_file_of_tests_is_named_after_a_file_or_folder_of_the_source():
    for path in (ROOT / "tests").rglob("test_*.py"):
        top, *inner, name = parts(path)[1:]
        subject = ROOT.joinpath(top, *inner, name.removeprefix("test_"))
        if top not in ("across", "benchmarks"):
            assert subject.is_dir() or subject.with_suffix(".py").exists(), path
