"""The progress bar, on a terminal."""

import contextlib
import errno
import io
import os
import subprocess
from contextlib import redirect_stdout

import pytest

from radionet.scenarios import run
from radionet.scenarios.cli import main
from radionet.scenarios.common.tables import to_csv
from support.running import COMMAND

pty = pytest.importorskip("pty")
PROGRAM = """
async def program(device):
    secret = 6 * 7
    await device.listen()
    breakpoint()
    return secret
"""
HIDE_CURSOR, SHOW_CURSOR, ERASE = b"\x1b[?25l", b"\x1b[?25h", b"\x1b[2K"


def on_a_terminal(typed, *arguments):
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "PYTHONBREAKPOINT": ""}
    command, shown = [*COMMAND, *map(str, arguments)], b""
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=theirs, stderr=theirs, env=environment
    ) as process:
        os.close(theirs)
        process.stdin.write(typed)
        process.stdin.close()
        with open(ours, "rb", buffering=0) as terminal, contextlib.suppress(OSError):
            while more := terminal.read(4096):
                shown += more
    return process.returncode, shown


@pytest.mark.slow
def test_a_breakpoint_ends_the_bar_and_stops_in_the_program_and_quitting_ends_the_run(write):
    status, shown = on_a_terminal(b"p secret\nq\n", "run", write("p.py", PROGRAM), "path:n=5")
    before, _, after = shown.partition(b"(Pdb)")
    assert before.rindex(HIDE_CURSOR) < before.rindex(SHOW_CURSOR) and b"program()" in before
    assert (status, b"42" in after, ERASE in after, after.count(b"(Pdb)")) == (130, True, False, 1)


@pytest.mark.slow
def test_no_progress_draws_no_bar():
    status, shown = on_a_terminal(b"", "run", "--no-progress", "sr", "path:n=3")
    assert (status, HIDE_CURSOR in shown, b"Correct" in shown) == (0, False, True)


def test_a_reader_that_goes_away_on_windows_is_no_error(tmp_path, capsys):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    run("sr", "path:n=2", out=tmp_path)
    with redirect_stdout(Closed()), pytest.raises(SystemExit) as ended:
        main(["logs", str(tmp_path)])
    assert (ended.value.code, capsys.readouterr().err) == (0, "")


@pytest.mark.parametrize(
    "arguments", ["run sr path:n=2", "info star:n=40", "run st-cut -h", "list"]
)
def test_a_console_without_our_symbols_gets_words(arguments):
    console = io.TextIOWrapper(io.BytesIO(), "cp1252")
    with redirect_stdout(console), pytest.raises(SystemExit):
        main(arguments.split())
    shown = console.buffer.getvalue()
    assert b"\\u" not in shown
    assert b"Delta" in shown or b"sqrt" in shown


def test_terminal_escapes_are_spelled_out_in_a_table():
    assert to_csv([{"metric.\x1b": "a\x1b[2J"}]).decode().split() == [r"metric.\x1b", r"a\x1b[2J"]
