"""The models, round by round, with none of the simulator's code.

A program here is a generator. For each round it yields ("transmit", channel, payload),
("listen", channel), ("exchange", channel, payload, to) or ("sleep",). It is sent the feedback:
("message", payload), "silence", "collision", an exchange's dict, or None.
"""

from math import dist

# What a listener gets from several, and a sender next to another.
TABLE = {
    "no-cd": ("silence", None),
    "cd": ("collision", None),
    "sender-cd": ("silence", "silence"),
    "strong-cd": ("collision", "collision"),
    "beep": (("message", None), None),
    "beep-cd": (("message", None), "collision"),
    "local": ("silence", None),
    "sinr": ("silence", None),
    "tally": ("collision", "collision"),
}
ALPHA, BETA, NOISE = 3, 1.5, 0.01


def feedback(graph, model, node, actions, jammers, ids, lost, pick):
    """`lost(sender, *link)` and `pick(senders)` are this device's draws in this round."""
    kind, channel, *mine = actions[node]
    everyone = {}
    for other, (its_kind, *rest) in actions.items():
        if its_kind in ("transmit", "exchange") and rest[0] == channel and other != node:
            to = rest[2] if its_kind == "exchange" else None
            if to is None or ids[node] in to:
                everyone[other] = rest[1] if to is None else to[ids[node]]
    near = sorted((other for other in everyone if other in graph[node]), key=ids.get)
    jammed = model != "sinr" and any(other in jammers for other in graph[node])
    several, crowded = TABLE[model]
    if kind == "exchange":
        return {} if jammed else {ids[u]: everyone[u] for u in near if not lost(u, ids[u])}
    if kind == "transmit":
        if model == "tally" and not jammed:
            return "message", len(near)
        return crowded and (crowded if near or jammed else ("message", mine[0]))
    if jammed:
        return several
    if model == "local" and near:
        near = [pick(near)]
    if model == "sinr":
        places = graph.nodes(data="pos")
        power = {u: dist(places[u], places[node]) ** -ALPHA for u in (*everyone, *jammers)}
        near = [u for u in near if power[u] >= BETA * (NOISE + sum(power.values()) - power[u])]
    if not near:
        return "silence"
    got = several if near[1:] else ("message", everyone[near[0]])
    if model == "tally" and len(near) < 3:
        got = "message", tuple(everyone[u] for u in near)
    return "silence" if type(got) is tuple and lost(None if near[1:] else near[0]) else got


def run_naively(graph, start, answer, faults, duration):
    """`start(node, battery)` gives a program. It may call `battery()` for its energy and charge.

    Returns each node's output, energy, transmissions and death, the unfinished, and the rounds.
    """
    outputs, energy, transmitted = {}, dict.fromkeys(graph, 0), dict.fromkeys(graph, 0)
    deaths = dict.fromkeys(faults.jammers, (0, "jam"))
    given = (
        faults.battery if isinstance(faults.battery, dict) else dict.fromkeys(graph, faults.battery)
    )
    # The charge, and what it takes to transmit, listen and sleep.
    cells = {
        v: [b, 1, 1, 0] if type(b) is int else [*b[:4]] for v, b in given.items() if b is not None
    }
    answers = {node: None for node in graph if node not in faults.jammers}
    programs, round = {}, 0

    def is_off(node):
        spans = faults.outages.get(node, ())
        return round < faults.wakes.get(node, 0) or any(a <= round < b for a, b in spans)

    def step(node, last):
        """The next action, or None if the program has returned."""
        try:
            return programs[node].send(last)
        except StopIteration as stop:
            outputs[node] = stop.value

    def boot(node):
        programs[node] = start(node, lambda: (energy[node], cells.get(node, [None])[0]))
        return step(node, None)

    while True:
        actions = {}
        for node, last in answers.items():
            action = step(node, last) if node in programs else ("off",)
            is_over = duration == round or faults.crashes.get(node) == round
            if action and not is_over and any(a == round for a, _ in faults.outages.get(node, ())):
                programs.pop(node, None)
            if action and node not in programs:
                action = ("off",) if is_off(node) or duration == round else boot(node)
            if action is None:
                continue
            cost = {"off": None, "listen": 2, "sleep": 3}.get(action[0], 1)
            if duration == round:
                actions[node] = action
            elif faults.crashes.get(node) == round:
                deaths[node] = (round, "crash")
            elif cost and node in cells and cells[node][cost] > cells[node][0]:
                deaths[node] = (round, "battery")
            else:
                actions[node] = action
                if cost and node in cells:
                    cells[node][0] -= cells[node][cost]
        if not actions or duration == round:
            return outputs, energy, transmitted, deaths, [*actions], round
        answers = dict.fromkeys(actions)
        for node, action in actions.items():
            if action[0] not in ("sleep", "off"):
                energy[node] += 1
                transmitted[node] += action[0] != "listen"
                answers[node] = answer(node, actions, round)
        round += 1
