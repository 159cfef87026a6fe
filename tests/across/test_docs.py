"""The examples in the README and docs run, page by page, in an empty folder.

A block that starts with a file name in a comment is saved as that file. Other `python` blocks
are run, and so are `sh` blocks. `bash` blocks install things or start servers, and are not run.
"""

import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import option_table
from support.graphs import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
QUICK = ("protocols",)
BLOCK = re.compile(r"^```(python|sh|toml)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def name_of(page):
    return "index" if page == ROOT / "docs/README.md" else page.stem


def text_of(page):
    return page.read_text("utf-8")


@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=name_of(page), marks=[] if page.stem in QUICK else pytest.mark.slow)
        for page in PAGES
        if BLOCK.search(text_of(page))
    ],
)
def test_the_examples_run(page, tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for language, code in BLOCK.findall(text_of(page)):
        if saved := re.match(r"# (\w+\.(?:py|toml))", code):
            with (tmp_path / saved[1]).open("a", encoding="utf-8") as file:
                file.write(code)
        elif not code.startswith("jq") or shutil.which("jq"):
            command = [sys.executable, "-c", code] if language == "python" else ["sh", "-ec", code]
            done = subprocess.run(
                command, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True
            )
            assert done.returncode == 0, (code, done.stdout.decode(), done.stderr.decode())


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize(
    "package", ["devices", "channel", "protocols", "scenarios", "scenarios.testing"]
)
def test_every_public_name_exists_and_is_in_the_reference(package):
    module = importlib.import_module(f"radionet.{package}")
    reference = text_of(ROOT / "docs/api.md") + text_of(ROOT / "docs/testing.md")
    for name in module.__all__:
        assert hasattr(module, name)
        assert re.search(rf"`(await )?{name}\b", reference)


def test_the_table_of_options_is_that_of_the_code():
    assert text_of(option_table.PAGE) == option_table.page()


def test_the_index_names_every_page():
    linked = set(re.findall(r"\]\(([\w-]+\.md)", text_of(ROOT / "docs/README.md")))
    assert linked == {page.name for page in PAGES} - {"README.md"}
