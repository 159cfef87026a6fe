import csv
import io

import pytest

from radionet.scenarios.common.tables import to_csv


@pytest.mark.parametrize("text", ["=1+1", "+1", "-x", "@SUM(A1)", " =1", "\t=1"])
def test_text_cannot_act_as_a_formula(text):
    _, row = csv.reader(io.StringIO(to_csv([{"text": text, "number": -1}]).decode()))
    assert row[0].startswith("'")
    assert row[1] == "-1"
