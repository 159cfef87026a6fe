"""report.html: the data, our script and Plotly's, in one file."""

import json
from html import escape
from importlib.resources import files
from math import inf
from statistics import mean
from string import Template
from typing import Any

import numpy as np
from plotly.offline import get_plotlyjs

from ..common.text import brief, counted, printable
from ..problems.catalogue import in_words
from ..running import wording
from ..storage.details import details, names_by_id, with_names
from ..storage.reader import StoredRun
from .palette import PAGE_COLOURS, ROLE_COLOURS
from .replay import KINDS, Gap, kinds_in, legend, read_actions
from .scene import Scene
from .stages import stages
from .views import View, best_view, joules, logged_views, main_views, recorded, recorded_views

# The page holds this many characters of log, shared equally among the devices.
_LOG_BUDGET = 10_000_000
_MAX_EVENTS = 2000
_MAX_DETAILS = 300
_MAX_EDGES = 60_000
_MAX_CHANGES = 300_000
_GAPS_NAMED = 8
_METRICS_ON_TOP = 3
_SCRIPTS = "common trace changes network overlay charts timeline log sentences replay find page"


def render_page(run: StoredRun, scene: Scene) -> str:
    result, assets = scene.result, files(__package__)
    figures = {
        "max energy": f"{result.energy.max:,}",
        "mean energy": f"{result.energy.mean:,.1f}",
        "rounds": f"{result.rounds:,}",
    }
    if result.status == "unfinished":
        figures = {}  # they are counted at the end
    figures |= {f"max {name}": f"{max(each.values()):.3g}" for name, each in joules(result).items()}
    metrics = [(name, value) for name, value in result.metrics.items() if value is not None]
    shown = [*((name[:30], f"{x:,.6g}") for name, x in metrics[:_METRICS_ON_TOP]), *figures.items()]
    costs = [*wording.costs(result), *(f"Note: {note}." for note in result.notes)]
    texts = {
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
        figures="".join(f"<div><b>{x}</b>{escape(printable(name))}</div>" for name, x in shown),
        costs="".join(f"<li>{escape(printable(line))}</li>" for line in costs),
        data=data,
        plotly=get_plotlyjs(),
        colours="".join(f"--{name}: {colour};" for name, colour in PAGE_COLOURS.items()),
        style=(assets / "page.css").read_text("utf-8"),
        script="".join((assets / f"{name}.js").read_text("utf-8") for name in _SCRIPTS.split()),
    )


def _data(run: StoredRun, scene: Scene) -> dict[str, Any]:
    result = scene.result
    number, views = scene.number, main_views(scene)
    until = scene.changes.last_round_within(_MAX_CHANGES) + 1 if scene.changes else inf
    edges, caption = scene.still().edges, scene.caption
    if len(edges) > _MAX_EDGES:
        edges = np.random.default_rng(0).choice(edges, _MAX_EDGES, replace=False)
        caption += f" A random {_MAX_EDGES:,} of the edges are drawn."
    words: dict[str, int] = {}
    logs, omitted = _logs(run, number, words)
    trace = _trace(run, scene, words, until)
    records = [result.devices.get(node) for node in scene.names]
    return {
        "names": list(map(printable, scene.names)),
        **_geometry(scene, min(until, result.rounds or inf) if trace else 0),
        "caption": caption,
        "edges": edges.ravel().tolist(),
        "degree": scene.degree.tolist(),
        "energy": scene.energy.tolist(),
        "size": scene.sizes().round(1).tolist(),
        "roles": [[role, ROLE_COLOURS[role], at.tolist()] for role, at in scene.role_groups()],
        "absences": scene.absences,
        "hasChannels": scene.has_channels,
        "views": {name: _view(view) for name, view in views.items()},
        "bestView": best_view(views),
        "stages": list(map(_view, stages(scene).values())),
        "logged": list(map(_view, recorded_views(scene) + logged_views(scene))),
        "colours": PAGE_COLOURS,
        "phases": [phase.model_dump() for phase in result.phases],
        "phaseEnergy": [
            [record.phases.get(phase.name, 0) if record else 0 for record in records]
            for phase in result.phases
        ],
        "facts": _facts(scene),
        "logs": logs,
        "omitted": omitted,
        "words": list(words),
        "trace": trace,
    }


def _geometry(scene: Scene, until: float) -> dict[str, Any]:
    """Where devices are, in whole units that fill 20,000, and what changes before this round."""
    low, high = scene.corners()

    def scaled(points: Any) -> Any:
        return np.rint((points - low) / ((high - low).max() or 1) * 20_000).astype(int)

    x, y = scaled(scene.still().points).T.tolist()
    changes = scene.changes and scene.changes.before(until)
    return {
        "x": x,
        "y": y,
        "extent": scaled(high).tolist(),
        "contacts": changes and changes.contacts.astype(int).tolist(),
        "tracks": [
            [device, track[:, 0].tolist(), *scaled(track[:, 1:]).T.tolist()]
            for device, track in (changes.tracks.items() if changes else ())
        ],
    }


def _facts(scene: Scene) -> list[str]:
    """The line about each device."""
    result, owners, lines = scene.result, names_by_id(scene.result), []
    costs, records, running = joules(result).items(), recorded(result), set(result.unfinished)
    ever = " over all rounds" if scene.changes else ""
    for at, node in enumerate(scene.names):
        facts = [scene.roles[at], f"degree {scene.degree[at]:,}{ever}"]
        facts += [f"energy {scene.energy[at]:,}"] * (node in result.devices)
        facts += [f"{each[node]:.3g} {name}" for name, each in costs]
        facts += ["in G*"] * bool(scene.in_skeleton[at])
        facts += ["still running" if node in running else _output(result.outputs, node, owners)]
        facts += [_records(name, each[node]) for name, each in records.items() if node in each]
        lines.append(printable(" · ".join(facts)))
    return lines


def _records(name: str, values: list[float]) -> str:
    text = f"recorded {brief(name, 40)} {counted(len(values), 'time')}"
    return text if set(values) == {1} else f"{text}, mean {mean(values):,.6g}"


def _output(outputs: dict[str, Any], node: str, owners: dict[int, str]) -> str:
    value = outputs.get(node)
    if type(value) is int and value in owners:
        return f"output {value}, the ID of {owners[value]}"
    return f"output {with_names(brief(value, 400), owners)}" if node in outputs else "no output"


def _view(view: View) -> dict[str, Any]:
    return view._asdict() | {"links": [end for link in view.links[:_MAX_EDGES] for end in link]}


def _trace(
    run: StoredRun, scene: Scene, words: dict[str, int], until: float
) -> dict[str, Any] | None:
    """Each traced device's actions as the fields of `Action`. Its texts index `words`."""
    record, number = run.result.trace, scene.number
    if record is None:
        return None
    actions, gaps = read_actions(run, number, until=until)
    kinds = list(KINDS)
    lanes: dict[int, list[Any]] = {number[node]: [] for node in record.devices if node in number}
    for start, rounds, device, kind, channel, *texts, senders in actions:
        indices = (words.setdefault(printable(text), len(words)) for text in texts)
        row = [start, rounds, kinds.index(kind), channel, *indices, *senders]
        lanes.setdefault(device, []).append(row)
    note = _left_out(gaps)
    if not gaps and not record.complete:
        note = "The run did not finish, so the trace may lack actions."
    spans = [[gap.start, gap.end, printable(gap.phase or "the run")] for gap in gaps]
    entries = legend(scene, actions, {absence.kind for absence in scene.absences}, not gaps)
    return {
        "lanes": lanes,
        "kinds": kinds_in(actions),
        "legend": entries,
        "gaps": spans,
        "note": note,
    }


def _left_out(gaps: list[Gap]) -> str:
    def span(gap: Gap) -> str:
        what = "everything" if gap.phase is None else printable(gap.phase)[:40]
        return f"{what} from round {gap.start:,} to {gap.end - 1:,}"

    sentences = []
    for is_stored, opening, cure in (
        (True, "This page has no room for", "radionet logs --trace shows more"),
        (False, "The trace's size limit left out", "--trace-limit raises it"),
    ):
        if some := [gap for gap in gaps if gap.is_stored == is_stored]:
            spans = "; ".join(map(span, some[:_GAPS_NAMED]))
            if more := len(some[_GAPS_NAMED:]):
                spans += f"; and part or all of {counted(more, 'more phase')}"
            sentences.append(f"{opening} {spans} ({cure}).")
    return " ".join([*sentences, "Trace fewer devices to see more rounds."]) if gaps else ""


def _logs(
    run: StoredRun, number: dict[str, int], words: dict[str, int]
) -> tuple[list[list[Any]], list[int]]:
    """Each device's events as [round, phase, event, details]; the last three index `words`."""
    names = names_by_id(run.result)
    logs: list[list[Any]] = [[] for _ in number]
    omitted, room = [0] * len(number), [_LOG_BUDGET // len(number)] * len(number)
    for row in in_words(run.events(), run.result.problem):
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
