"""The model, round by round, with none of the simulator's code.

A program here is a generator. It yields ("transmit", payload), ("listen",) or ("sleep",) for
each round, and is sent the feedback: ("message", payload), "silence", "collision" or None.
"""


def run_naively(graph, programs, model, *, lost=None, crashes=None, jammers=(), battery=None):
    """Return each node's output, energy and death, and the number of rounds."""
    outputs, energy = {}, dict.fromkeys(graph, 0)
    deaths = dict.fromkeys(jammers, (0, "jam"))
    answers = {node: None for node in graph if node not in jammers}
    round = 0
    while True:
        actions = {}
        for node, answer in answers.items():
            try:
                action = programs[node].send(answer)
            except StopIteration as stop:
                outputs[node] = stop.value
                continue
            if (crashes or {}).get(node) == round:
                deaths[node] = (round, "crash")
            elif action[0] != "sleep" and energy[node] == battery:
                deaths[node] = (round, "battery")
            else:
                actions[node] = action
        if not actions:
            return outputs, energy, deaths, round
        answers = dict.fromkeys(actions)
        for node, action in actions.items():
            energy[node] += action[0] != "sleep"
            if action[0] != "listen":
                continue
            sent = [actions[u][1] for u in graph[node] if actions.get(u, "-")[0] == "transmit"]
            if len(sent) > 1 or any(other in jammers for other in graph[node]):
                answers[node] = "collision" if model == "cd" else "silence"
            elif sent and not (lost and lost(node, round)):
                answers[node] = ("message", sent[0])
            else:
                answers[node] = "silence"
        round += 1
