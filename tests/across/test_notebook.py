"""The tutorial, from a real Jupyter kernel: its protocol is defined in cells, and has no file."""

import re

import pytest

from support.graphs import ROOT

pytestmark = pytest.mark.slow
nbclient = pytest.importorskip("nbclient", reason="needs the dev extra")
nbformat = pytest.importorskip("nbformat", reason="needs the dev extra")


def printed(cells, folder):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.execute(notebook, cwd=folder, timeout=200)
    return "".join(output.get("text", "") for output in notebook.cells[-1].outputs)


def test_the_tutorial_runs_and_a_new_kernel_resumes_its_study(tmp_path):
    page = (ROOT / "docs/tutorial.md").read_text("utf-8")
    blocks = re.findall(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    cells = [block for block in blocks if block.startswith("# mis.py")]
    cells.append(blocks[-1].replace("from mis import independent_set\n", ""))
    first = printed(cells, tmp_path)
    assert re.search(r"'share': 0\.\d.*param.sweeps\n1 +0\.\d+\n8 +0\.\d+", first, re.DOTALL)
    out = tmp_path / "results/notebook"
    assert (out / "metric-share.png").exists()
    stored = {path: path.stat().st_mtime_ns for path in out.glob("runs/*")}
    assert printed(cells, tmp_path) == first
    assert {path: path.stat().st_mtime_ns for path in out.glob("runs/*")} == stored
