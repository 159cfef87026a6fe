import shutil
import subprocess

import pytest

from radionet.scenarios import load_run
from support.running import COMMAND, radionet


def test_the_table_gives_devices_their_names(folder):
    (label,) = load_run(folder).events(device="Van", event="label")
    assert "parent=Ankara" in radionet("logs", folder, "--device", "Van").out or not label["label"]
    assert "heard=" in radionet("logs", folder, "--trace", "--rounds", ":100").out


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        (["--device", "Vann"], 2, "did you mean 'Van'"),
        (["--rounds", "9:1"], 2, "100:200"),
        (["--trace", "--device", "Van"], 2, "--trace Van"),
        (["--event", "anser"], 0, "did you mean 'answer'"),
    ],
)
def test_a_filter_that_cannot_match_says_why(folder, flags, status, message):
    outcome = radionet("logs", folder, *flags)
    assert (outcome.status, outcome.out, message in outcome.err) == (status, "", True)


def test_logs_stream_and_stop_quietly_when_the_reader_does(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    log = copy / "devices.jsonl"
    log.write_bytes(log.read_bytes() * 30 + b"never reached\n")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "logs", copy], **pipes) as process:
        assert process.stdout.readline().startswith(b"node")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
