"""What all the primitives share."""

import networkx as nx
import pytest

from radionet.channel import SimulationError, simulate
from radionet.protocols import apx_sr, min_sr, multi_sr, sr


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda d: min_sr(d, 9, max_key=8), "outside 0 to max_key"),
        (lambda d: apx_sr(d, 2, epsilon=0.2), "outside 0 to max_weight"),
        (lambda d: apx_sr(d, 1, epsilon=1e-6), "too small"),
        (lambda d: multi_sr(d, max_messages=0), "at least 1"),
        (lambda d: sr(d, failure_probability=1e-305), "too small"),
        (lambda d: sr(d, failure_probability=1.0), "between 0 and 1"),
    ],
)
async def test_an_impossible_argument_is_named(call, cause):
    with pytest.raises(SimulationError, match=cause):
        await simulate(nx.path_graph(2), call)
