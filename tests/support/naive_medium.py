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


def run_naively(graph, programs, answer, *, crashes=None, jammers=(), battery=None, wakes=None):
    """Return each node's output, energy, transmissions and death, and the number of rounds."""
    outputs, energy, transmitted = {}, dict.fromkeys(graph, 0), dict.fromkeys(graph, 0)
    deaths = dict.fromkeys(jammers, (0, "jam"))
    answers = {node: None for node in graph if node not in jammers}
    round = 0
    while True:
        actions = {}
        for node, last in answers.items():
            try:
                early = round < (wakes or {}).get(node, 0)
                action = ("sleep",) if early else programs[node].send(last)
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
            return outputs, energy, transmitted, deaths, round
        answers = dict.fromkeys(actions)
        for node, action in actions.items():
            if action[0] != "sleep":
                energy[node] += 1
                transmitted[node] += action[0] != "listen"
                answers[node] = answer(node, actions, round)
        round += 1
