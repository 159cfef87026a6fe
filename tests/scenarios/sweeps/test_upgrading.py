"""Format 1 knew some different values by one text."""

import json

import pytest

from radionet.scenarios import InputError
from support.sweeps import answers, stored


async def program(device, x=None):
    return repr(x)


def store_in_format_1(study, out):
    """As 0.3.0 did, which had no hash for a tuple."""
    answers(study, out)
    record = json.loads((out / "study.json").read_text())
    del record["kept"], record["radionet_version"]
    runs = {}
    for number, (key, given) in enumerate(record["runs"].items()):
        runs[str(number)] = {name: value for name, value in given.items() if name != "contents"}
        row = json.loads((path := out / f"runs/{key}.json").read_text())
        del row["outputs_hash"]
        path.rename(out / f"runs/{number}.json").write_text(
            json.dumps(row | {"radionet_version": "0.3.0"})
        )
    (out / "study.json").write_text(json.dumps(record | {"format_version": 1, "runs": runs}))
    return stored(out)


def test_a_tuple_keeps_its_row(tmp_path, warm):
    study = {"problem": program, "params": {"x": [(1, 2), {"b": 1, "a": 2}]}}
    before = store_in_format_1(study, tmp_path)
    with pytest.warns(UserWarning, match="cannot show if the parameter 'x'"):
        assert answers(study, tmp_path) == ["(1, 2)", "{'b': 1, 'a': 2}"]
    assert stored(tmp_path) == before
    assert json.loads((tmp_path / "study.json").read_text())["format_version"] == 2


def test_a_row_that_two_values_shared_is_done_again(tmp_path, warm):
    store_in_format_1({"problem": program, "params": {"x": [(1, 2)]}}, tmp_path)
    study = {"problem": program, "params": {"x": [[1, 2], (1, 2)]}}
    assert answers(study, tmp_path) == ["[1, 2]", "(1, 2)"]


def test_an_earlier_versions_row_of_a_users_program_is_tried_again(tmp_path, warm):
    async def counts(device):
        return 33

    (path,) = store_in_format_1({"problem": counts}, tmp_path)
    assert answers({"problem": counts}, tmp_path) == [33]
    path.write_text(path.read_text().replace('"answer": 33', '"answer": 6'))
    with pytest.raises(InputError, match="answer was 6, and is now 33"):
        answers({"problem": counts}, tmp_path)
