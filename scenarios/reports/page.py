"""report.html: the data, our script and Plotly's, in one file."""

import json
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np
from plotly.offline import get_plotlyjs

from ..common.text import brief, printable
from ..running import wording
from ..storage.details import details
from ..storage.reader import StoredRun
from .replay import ASLEEP, KINDS, read_actions
from .scene import ROLE_COLOURS, Scene
from .views import HALO, View, best_view, logged_views, main_views, stages

# The page holds this many characters of log, shared equally among the devices.
_LOG_BUDGET = 10_000_000
_MAX_EVENTS = 2000
_MAX_DETAILS = 300
_MAX_EDGES = 60_000
_SCRIPTS = ("common", "trace", "network", "charts", "timeline", "log", "replay", "page")


def render_page(run: StoredRun, scene: Scene) -> str:
    result, assets = scene.result, files(__package__)
    figures = {
        "max energy": f"{result.energy.max:,}",
        "mean energy": f"{result.energy.mean:,.1f}",
        "rounds": f"{result.rounds:,}",
    }
    if result.status == "unfinished":
        figures = {}  # they are counted at the end
    elif result.radio is not None:
        if airtime := result.radio.airtime:
            figures["max joules, by airtime"] = f"{airtime.joules.max:.3g}"
        figures["max joules, by whole slots"] = f"{result.radio.joules.max:.3g}"
    texts = {
        "costs": " ".join(wording.costs(result)),
        "title": wording.title(result),
        "setting": wording.setting(result),
        "status": result.status,
        "verdict": wording.verdict(result),
        "remarks": " ".join(wording.remarks(result)),
        "command": result.command,
    }
    # No "<" is left in the data, so no name can end its script element.
    data = json.dumps(_data(run, scene), separators=(",", ":")).replace("<", "\\u003c")
    return Template((assets / "page.html").read_text("utf-8")).substitute(
        {key: escape(printable(text)) for key, text in texts.items()},
        figures="".join(f"<div><b>{value}</b>{name}</div>" for name, value in figures.items()),
        data=data,
        plotly=get_plotlyjs(),
        style=(assets / "page.css").read_text("utf-8"),
        script="".join((assets / f"{name}.js").read_text("utf-8") for name in _SCRIPTS),
    )


def _data(run: StoredRun, scene: Scene) -> dict[str, Any]:
    result = scene.result
    number, views = scene.number, main_views(scene)
    points = scene.points - scene.points.min(axis=0)
    points = np.rint(points / (points.max() or 1) * 20_000).astype(int)
    edges, caption = scene.edges, scene.caption
    if len(edges) > _MAX_EDGES:
        edges = np.random.default_rng(0).choice(edges, _MAX_EDGES, replace=False)
        caption += f" A random {_MAX_EDGES:,} of the edges are drawn."
    words: dict[str, int] = {}
    logs, omitted = _logs(run, number, words)
    trace = _trace(run, number, words)
    owners = {record.id: node for node, record in result.devices.items()}
    records = [result.devices.get(node) for node in scene.names]
    return {
        "names": list(map(printable, scene.names)),
        "x": points[:, 0].tolist(),
        "y": points[:, 1].tolist(),
        "caption": caption,
        "edges": edges.ravel().tolist(),
        "degree": scene.degree.tolist(),
        "energy": scene.energy.tolist(),
        "size": scene.sizes().round(1).tolist(),
        "roles": [[role, ROLE_COLOURS[role], at.tolist()] for role, at in scene.role_groups()],
        "skeleton": np.flatnonzero(scene.in_skeleton).tolist(),
        "deaths": {number[node]: at.round for node, at in result.deaths.items() if node in number},
        "jammers": [number[node] for node in scene.jammers],
        "isCounted": bool(result.devices),
        "views": {name: _view(view) for name, view in views.items()},
        "bestView": best_view(views),
        "stages": list(map(_view, stages(scene))),
        "logged": list(map(_view, logged_views(scene))),
        "halo": HALO,
        "phases": [phase.model_dump() for phase in result.phases],
        "phaseEnergy": [
            [record.phases.get(phase.name, 0) if record else 0 for record in records]
            for phase in result.phases
        ],
        "outputs": [_output(result.outputs, node, owners) for node in scene.names],
        "logs": logs,
        "omitted": omitted,
        "words": list(words),
        "trace": trace,
    }


def _output(outputs: dict[str, Any], node: str, owners: dict[int, str]) -> str:
    value = outputs.get(node)
    if type(value) is int and value in owners:
        return printable(f"output {value}, the ID of {owners[value]}")
    return f"output {brief(value, 200)}" if node in outputs else "no output"


def _view(view: View) -> dict[str, Any]:
    return view._asdict() | {"links": [end for link in view.links[:_MAX_EDGES] for end in link]}


def _trace(run: StoredRun, number: dict[str, int], words: dict[str, int]) -> dict[str, Any] | None:
    """Each traced device's actions as [start, rounds, kind, phase, payload, senders...]."""
    record = run.result.trace
    if record is None:
        return None
    actions, cut = read_actions(run, number)
    kinds = list(KINDS)
    lanes: dict[int, list[Any]] = {number[node]: [] for node in record.devices if node in number}
    for start, rounds, device, kind, *texts, senders in actions:
        indices = (words.setdefault(text, len(words)) for text in texts)
        lanes.setdefault(device, []).append([start, rounds, kinds.index(kind), *indices, *senders])
    note = ""
    if cut is not None:
        cause = "its size limit stopped it" if cut == record.cut_at else "the page holds no more"
        note = f"The trace is cut at round {cut:,} of {run.result.rounds:,}: {cause}."
        note += " Trace fewer devices to see further."
    elif not record.complete:
        note = "The trace stopped early, so its last rounds may lack actions."
    return {"lanes": lanes, "kinds": KINDS, "asleep": ASLEEP, "note": note}


def _logs(
    run: StoredRun, number: dict[str, int], words: dict[str, int]
) -> tuple[list[list[Any]], list[int]]:
    """Each device's events as [round, phase, event, details]; the last three index `words`."""
    names = {record.id: node for node, record in run.result.devices.items()}
    logs: list[list[Any]] = [[] for _ in number]
    omitted, room = [0] * len(number), [_LOG_BUDGET // len(number)] * len(number)
    for row in run.events():
        place = number.get(str(row["node"]))
        if place is None:
            continue
        if room[place] <= 0 or len(logs[place]) >= _MAX_EVENTS:
            omitted[place] += 1
            continue
        text = details(row, names)
        text = text if len(text) <= _MAX_DETAILS else text[:_MAX_DETAILS] + "…"
        texts = [printable(each) for each in (row["phase"], row["event"], text)]
        room[place] -= 24 + sum(len(each) for each in texts if each not in words)
        logs[place].append([row["round"], *(words.setdefault(each, len(words)) for each in texts)])
    return logs, omitted
