"""The commands that only look: `list`, `info`, `logs` and `report`."""

from typing import Annotated, Any

from . import flags
from .flags import option
from .terminal import print_json, print_lines, print_table, say, warn


def list_names(
    topohub: Annotated[bool, option("List topohub's networks instead.", None, "--topohub")] = False,
) -> None:
    """Show the problems and graph families."""
    from ..problems.catalogue import PROBLEMS
    from ..topologies.catalogue import topohub_files
    from ..topologies.families import FAMILIES

    if topohub:
        print_lines(f"topohub:{name}" for name in topohub_files())
        return
    problems = [(name, scenario.summary) for name, scenario in PROBLEMS.items()]
    print_table(("PROBLEM", ""), [*problems, ("FILE.py:NAME", "your own program or scenario")], 2)
    say()
    families = [
        (f"{name}:n=N" + "".join(f"[,{key}=]" for key in family.options), family.summary)
        for name, family in FAMILIES.items()
    ]
    others = [
        ("edges:0-1,1-2", "these links"),
        ("topohub:NAME", "a real network (--topohub lists them)"),
        ("FILE", "your topology"),
    ]
    print_table(("GRAPH", ""), [*families, *others], 2)


def info(graph: flags.Graph, as_json: flags.Json = False, **values: Any) -> None:
    """Show what is read from a graph, and whether the method will help."""
    from ..running.options import parse_options
    from ..topologies.loading import load_graph
    from ..topologies.survey import survey

    reading = parse_options(problem="", graph=graph, **values).given()
    loaded = load_graph(graph, allow_disconnected=True, **reading)
    facts = survey(loaded)
    for note in facts["notes"]:
        warn(f"note: {note}")
    if as_json:
        print_json(facts)
        return

    def first(values: list[str]) -> str:
        return ", ".join(values[:6]) + (", ..." if values[6:] else "")

    sizes, types = first(list(map(str, facts["component_sizes"]))), facts["components_by_type"]
    hubs = first([f"{hub} ({loaded.degree[hub]:,})" for hub in facts["hubs"][:7]])
    hubs = hubs and f": {hubs}"
    rows = {
        "read as": facts["format"],
        "nodes": f"{facts['n']:,}, with positions for {facts['positions']:,}",
        "edges": facts["edges"],
        "link quality": _describe_quality(facts["quality"]),
        "degrees": f"{facts['min_degree']:,} to Δ = {facts['max_degree']:,}",
        "connected": "yes"
        if facts["connected"]
        else f"no: {facts['components']:,} components, of {sizes} nodes",
        "planar": "yes" if facts["planar"] else "no",
        "hubs": f"{len(facts['hubs']):,} of degree {facts['hub_degree']:,} or more" + hubs,
        "type 1": f"{types['1']:,} (small components at one hub)",
        "type 2": f"{types['2']:,} (small components between two hubs)",
        "type 3": f"{types['3']:,} (all others), holding {facts['nodes_in_type_3']:,} nodes",
    }
    print_table(("", ""), rows.items(), 2)
    say()
    say(facts["outlook"])


def _describe_quality(found: dict[str, Any] | None) -> str:
    if found is None:
        return "none"
    kind = "a delivery ratio" if found["is_ratio"] else "no ratio"
    return (
        f"{found['unit']} ({kind}) for {found['directions']:,} directions: "
        f"{found['min']:.3g} to {found['max']:.3g}, mean {found['mean']:.3g}"
    )


def logs(
    folder: flags.Folder,
    device: Annotated[str | None, option("Only this node.", "NAME")] = None,
    phase: Annotated[str | None, option("Only this phase, and those inside it.", "NAME")] = None,
    event: Annotated[str | None, option("Only events of this name.", "NAME")] = None,
    rounds: Annotated[str | None, option("Only rounds A to B, both included.", "A:B")] = None,
    trace: Annotated[bool, option("Show the trace in place of the log.", None, "--trace")] = False,
    as_json: flags.Json = False,
) -> None:
    """Show what devices learned and decided in a stored run."""
    from .log_view import show_log

    show_log(folder, device, phase, event, rounds, trace, as_json)


def report(
    folder: flags.Folder,
    export: Annotated[
        list[str] | None,
        option("Also save the figures as svg, pdf or png, or the replay as gif.", "TYPE"),
    ] = None,
    rounds: Annotated[str | None, option("Rounds to export, both included.", "A:B")] = None,
    open: Annotated[bool, option("Open the page in a browser.", None, "--open")] = False,
) -> None:
    """Write DIR/report.html: one page about a stored run, which works offline."""
    from ..reports.report import report as write_report
    from .opening import open_in_browser

    paths = write_report(folder, export=export or (), rounds=flags.parse_rounds(rounds))
    for path in paths:
        say(str(path))
    if open:
        open_in_browser(paths[0])
