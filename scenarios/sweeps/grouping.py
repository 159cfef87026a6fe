"""Which runs belong together: those whose settings are all the same."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from ..running.options import OPTIONS, STORING
from ..topologies.families import family_name
from .rows import Row

NO_FAMILY = "files and real networks"
_OPTIONS = [name for name in OPTIONS if name not in ("seed", *STORING)]


def settings_of(rows: Sequence[Row]) -> list[str]:
    """The columns that a study sets, apart from the seed. `pool` stands for the graph."""
    params = {name: None for row in rows for name in row if name.startswith("param.")}
    params.pop("param.variant", None)
    return ["problem", "pool", "variant", *params, *_OPTIONS, "version"]


def with_versions(rows: Sequence[Row]) -> list[Row]:
    """Built-in protocols' costs change with the version, which is then a setting like any other."""
    versions = [row["radionet_version"] if row.get("uses_built_ins") else None for row in rows]
    if len(set(filter(None, versions))) < 2:
        return list(rows)
    return [row | {"version": version} for row, version in zip(rows, versions, strict=True)]


def varying(rows: Sequence[Row], names: Iterable[str]) -> list[str]:
    """A parameter does not vary just because some problem lacks it."""
    return [
        name
        for name in names
        if len({repr(row.get(name)) for row in rows if name in row or "param." not in name}) > 1
    ]


def grouped(rows: Iterable[Row], names: Sequence[str]) -> dict[tuple[str, ...], list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(repr(row.get(name)) for name in names)].append(row)
    return groups


def family_of(spec: str) -> str:
    """A graph without its size and seed: a curve through two families means nothing."""
    name = family_name(spec) if ":" in spec else None
    if name is None:
        return NO_FAMILY
    items = spec.partition(":")[2].split(",")
    return ", ".join([name, *(item for item in items if not re.match(r"\s*(n|seed)\s*=", item))])


def describe(row: Row, names: Iterable[str]) -> str:
    """As in ``diameter, lean, loss = 0.1``."""
    bare = ("problem", "pool", "graph", "variant", "model")
    return ", ".join(
        shown(value) if name in bare else f"{name.removeprefix('param.')} = {shown(value)}"
        for name in names
        if (value := row.get(name)) is not None
    )


def shown(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(map(shown, value)) or "none"
    return f"{value:.10g}" if isinstance(value, float) else str(value)
