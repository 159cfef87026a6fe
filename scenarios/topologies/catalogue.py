"""Real networks by name, from the topohub package."""

import json
from importlib.resources import files
from pathlib import Path

import networkx as nx

from ..common.errors import InputError, suggest
from .draft import Draft
from .formats.node_link import add_node_link


def topohub_files() -> dict[str, Path]:
    folder = Path(str(files("topohub"))) / "data"
    paths = sorted(folder.rglob("*.json"))
    return {path.relative_to(folder).as_posix().removesuffix(".json"): path for path in paths}


def read_topohub(name: str) -> "nx.Graph[str]":
    known = topohub_files()
    if name not in known:
        same_end = [key for key in known if key.lower().endswith("/" + name.lower())]
        cure = suggest(same_end[0] if same_end else name, known, "see `radionet list --topohub`")
        raise InputError(f"topohub has no network {name!r}: {cure}")
    draft = Draft(f"topohub:{name}")
    data = json.loads(known[name].read_bytes())
    links = [(link["source"], link["target"]) for link in data["edges"]]
    add_node_link({"nodes": data["nodes"], "edges": links}, draft)
    draft.geographic = name.startswith(("topozoo/", "backbone/", "caida/"))
    return draft.finish("topohub")
