from functools import partial

import pytest

from radionet.protocols import apx_sr
from support.stars import edges, on_star


@edges
@pytest.mark.parametrize("weight", [1, 40])
@pytest.mark.parametrize("centre_sends", [False, True])
async def test_apx_sr_sums_within_epsilon(degree, senders, weight, centre_sends):
    weights = {node: weight - node % weight for node in range(not centre_sends, senders + 1)}
    outputs = await on_star(degree, weights, partial(apx_sr, epsilon=0.2, max_weight=weight))
    for node, estimate in outputs.items():
        total = sum(weights.values()) if node == 0 else weights.get(0, 0) + weights.get(node, 0)
        assert abs(estimate - total) <= 0.2 * total
