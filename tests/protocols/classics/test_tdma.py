from radionet import protocols
from radionet.channel import simulate_blocking
from radionet.scenarios import load_graph


def test_in_a_frame_of_the_schedule_each_hears_each_neighbour_and_no_collision():
    async def program(device):
        slot = await protocols.tdma_slot(device)
        heard = await device.window(device.max_degree**2 + 1, transmit={slot: 1}, listen=True)
        return heard.count(), heard.collisions

    graph = load_graph("disc:n=40")
    outputs = simulate_blocking(graph, program, model="cd").outputs
    assert outputs == {node: (degree, ()) for node, degree in graph.degree}
