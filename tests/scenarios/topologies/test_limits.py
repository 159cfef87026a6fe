import gzip

import pytest

from radionet.scenarios import InputError, load_graph
from radionet.scenarios.topologies import limits


@pytest.mark.parametrize(
    ("limit", "content", "options"),
    [
        ("MAX_BYTES", b"1 2\n" * 100, {}),
        ("MAX_BYTES", gzip.compress(b"1 2\n" * 100), {}),
        ("MAX_NODES", "".join(f"0 {v}\n" for v in range(200)), {}),
        ("MAX_EDGES", "".join(f"0 {v}\n" for v in range(200)), {}),
        ("MAX_EDGES", "".join(f"{v} 0 0\n" for v in range(20)), {"range": 1}),
    ],
    ids=lambda value: str(value)[:10],
)
def test_input_past_a_limit_is_refused(write, monkeypatch, limit, content, options):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(InputError, match="past the limit"):
        load_graph(write("a.txt", content), **options)
