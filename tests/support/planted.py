"""Protocols with a planted fault each, for hunts to find."""

from radionet.devices import SILENCE, Message
from radionet.scenarios import Scenario


def _numbered(graph, rng):
    """Each device has a round of its own, so that nothing collides unless it is meant to."""
    return dict(zip(graph, rng.sample(range(len(graph)), len(graph)), strict=True))


async def _hear_all(device, payload):
    """By round, what each neighbour said."""
    heard = await device.window(
        device.n,
        transmit=[([device.input], payload)],
        listen=[round for round in range(device.n) if round != device.input],
    )
    return [message.payload for _, message in sorted(heard.messages.items())]


async def _carrier_sense(device):
    """It sends unless it has heard a neighbour do so, and then all send again at once."""
    is_free = True
    for round in range(device.n):
        if round == device.input and is_free:
            await device.transmit("mine")
        elif await device.listen() is not SILENCE and round < device.input:
            is_free = False
    if is_free:
        await device.transmit("data")
    return is_free or isinstance(await device.listen(), Message)


def _check_delivered(graph, result):
    assert all(result.outputs.values()), "a listener got no data"


# Two senders that cannot hear each other collide at the device between them.
hidden_terminal = Scenario(_carrier_sense, inputs=_numbered, check=_check_delivered)


async def _two_colours(device):
    """By the parity of the distance from the device of round 0, which ties on an odd cycle."""
    distance = 0 if device.input == 0 else None
    for _ in range(device.n):
        known = [each for each in await _hear_all(device, distance) if each is not None]
        if distance is None and known:
            distance = min(known) + 1
    return distance


def _check_colours(graph, result):
    for a, b in graph.edges:
        assert result.outputs[a] % 2 != result.outputs[b] % 2, "two neighbours have one colour"


odd_cycle = Scenario(_two_colours, inputs=_numbered, check=_check_colours)


def _check_one_parent(graph, result):
    for node, distance in result.outputs.items():
        nearer = [other for other in graph[node] if result.outputs[other] == distance - 1]
        assert len(nearer) < 2, "two parents tie"


# Two shortest ways to one device make an even cycle.
tie = Scenario(_two_colours, inputs=_numbered, check=_check_one_parent)


async def _count(device, table: int = 10):
    return len((await _hear_all(device, "here"))[:table])


def _check_degrees(graph, result):
    for node, count in result.outputs.items():
        assert count == graph.degree[node], f"{node} counted {count} neighbours"


# Its table has room for ten. It also says each thing once, and so fails under loss.
counting = Scenario(_count, inputs=_numbered, check=_check_degrees)


async def _wait_for_the_word(device):
    """Two that pass the word on in one round collide, and nobody repeats it."""
    while not device.input and await device.listen() is SILENCE:
        pass
    await device.transmit("word")


waiting = Scenario(_wait_for_the_word, inputs=lambda graph, rng: {rng.choice(list(graph)): True})


async def spinning(device):
    while device.max_degree > 1:
        pass


async def _rare(device):
    """A device with three neighbours miscounts in one run of ten."""
    count = len(await _hear_all(device, "here"))
    return count + (count > 2 and device.rng.random() < 0.1)


rare = Scenario(_rare, inputs=_numbered, check=_check_degrees)


async def dividing(device):
    await device.sleep(10 // (4 - device.n))


seen = set()


async def sharing(device):
    seen.add(device.id)
    return len(seen)


async def _echo(device):
    """Only the neighbours of the device with a true input hear it."""
    return (
        bool(await (device.transmit("word") if device.input else device.listen())) or device.input
    )


def _check_informed(graph, result):
    assert all(result.outputs.values()), "the word did not reach all"


echoing = Scenario(_echo, check=_check_informed)
