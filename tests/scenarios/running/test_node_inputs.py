import re

import pytest

from radionet.scenarios import InputError, load_run, run
from support.programs import ECHO
from support.running import radionet


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("in.json", '{"0": [1, "two"]}', [1, "two"]),
        ("in.csv", "node,input\n0,speaker\n", "speaker"),
        ("in.csv", "\ufeffNode;Input\r\n0;2,5\r\n", 2.5),
        ("in.txt", "0 12\n", 12),
    ],
)
def test_inputs_reach_devices_and_outputs_the_result(write, tmp_path, name, text, value):
    arguments = [f"{write('p.py', ECHO)}:program", "path:n=3", "--inputs", write(name, text)]
    result = radionet("run", *arguments, "--json", "--out", tmp_path / "run").json
    assert result["outputs"] == {"0": None, "1": value, "2": None}
    assert (result["correct"], result["energy"]["total"]) == (None, 3)
    (event,) = load_run(tmp_path / "run").events(device="1", event="heard")
    assert (event["what"], event["node_"]) == ({"payload": value}, "mine")


def test_json_may_stand_in_place_of_a_file(write):
    result = run(f"{write('p.py', ECHO)}:program", "path:n=2", inputs='{"0": 7}')
    assert result.outputs == {"0": None, "1": 7}


@pytest.mark.parametrize(
    ("text", "cause"), [("0,a\n9,b\n", "line 2: .*no node '9'"), ("0,a\n0,b\n", "two inputs")]
)
def test_bad_inputs_are_refused(write, text, cause):
    status, _, err = radionet("run", write("p.py", ECHO), "path:n=3", "--inputs", write("i", text))
    assert status == 2
    assert re.search(cause, err)


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("note,value,node\nx,3,0\n", 3),
        ("node;input\n0;1,200\n1;2,5\n", 1.2),
        ("node,input\n0,1.200\n", 1.2),
        ("node,input\n0.0,a\n", "a"),
        ("node;input\n0;1,200\n", "1200 or 1.2"),
        ("node;input\n0;1.200\n1;2,5\n", "1200 or 1.2"),
        ("node,a,b\n0,1,2\n", "which column"),
    ],
)
def test_inputs_are_picked_by_the_header_and_never_guessed(write, text, found):
    async def echo(device):
        return device.input

    try:
        assert run(echo, "path:n=2", inputs=write("in.csv", text)).outputs["0"] == found
    except InputError as error:
        assert isinstance(found, str) and len(found) > 1 and found in str(error)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("node,input\n0,#DIV/0!\n1,4\n", "took '#DIV/0!' in line 2 for text"),
        ("0,NaN\n1,1 200\n2,4\n", "took 'NaN' in line 1, '1 200' in line 2 for text"),
        ("0,3\n1,four\n2,5\n", "took 'four' in line 2 for text"),
        ("", "the file has no inputs"),
        ("node,input\n", "the file has no inputs"),
        ("0,speaker\n1,relay\n", None),
        ("0,3\n1,\n2,true\n", None),
    ],
)
def test_inputs_that_look_like_a_mistake_get_a_note(write, text, note):
    path = write("in.csv", text)
    notes = run(f"{write('p.py', ECHO)}:program", "path:n=3", inputs=path).notes
    assert [note in each for each in notes if str(path) in each] == [True] * bool(note)
