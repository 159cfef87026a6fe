import pytest

from radionet.protocols import Tagged, multi_sr, tag
from support.stars import edges, on_star


@edges
@pytest.mark.parametrize("kinds", [1, 3])
@pytest.mark.parametrize("disjoint", [False, True])
async def test_multi_sr_gives_a_receiver_each_distinct_message(degree, senders, kinds, disjoint):
    held = {leaf: (Tagged(leaf % kinds, leaf % kinds),) for leaf in range(1, senders + 1)}

    def primitive(device, mine):
        receive = not (disjoint and mine)
        return multi_sr(device, mine or (), max_messages=kinds, receive=receive, disjoint=disjoint)

    outputs = await on_star(degree, held, primitive)
    assert outputs[0] == tuple(sorted({message for (message,) in held.values()}))


async def test_multi_sr_lets_holders_of_several_messages_receive_too():
    def primitive(device, name):
        return multi_sr(device, [tag(device, name), tag(device, name.upper())], max_messages=6)

    outputs = await on_star(2, {0: "c", 1: "a", 2: "b"}, primitive)
    heard = {node: "".join(sorted(m.payload for m in got)) for node, got in outputs.items()}
    assert heard == {0: "ABCabc", 1: "ACac", 2: "BCbc"}
