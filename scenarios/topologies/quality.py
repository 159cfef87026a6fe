"""What a file says of how good each direction of a link is."""

import re
from collections.abc import Iterable, Iterator, Mapping
from math import isfinite
from statistics import fmean
from typing import Any, NamedTuple, TypeAlias

import networkx as nx

from ..common.errors import InputError
from ..common.text import counted

_RATIO = re.compile(
    r"(mean|avg|average|link|packet|frame)*"
    r"(pdr|prr|psr|delivery|reception|success|reliability|ratio|tq|lq)"
    r"(ratio|rate|probability|prob)?(mean|avg)?(in)?(?P<percent>percent|percentage|pct)?"
)
# Measures of a link that are no ratios, whatever their values.
_HIGHER_IS_BETTER = re.compile(r".*(rssi?|lqi|linkquality|gain|snr|sinr|signal|dbm?$).*|quality")
_LOWER_IS_BETTER = re.compile(
    r".*(etx|km|dist|length|metres|meters|miles|loss|lost|drop|error|fail|latency|delay|jitter).*"
    r"|per|plr|fer|ber|bler|rtt(ms)?|len|energy|m"
)
_LOSS = re.compile(r"(packet|frame)?(loss(es)?|lost|drops?|errors?)(rate|ratio)?|per|plr|fer")
_DISTANCE = re.compile(r".*(dist|length|metres|meters|miles|km).*|len|m|d")
_COST = re.compile(r".*(cost|etx).*|weight|value")
_WEIGHT = re.compile("weight|value|cost|capacity")
# OLSR's LQ is measured by the link's source, and so is the way back.
_OLSR = {
    "lq": ("nlq", "ilq"),
    "linkquality": ("neighborlinkquality", "neighbourlinkquality"),
}
_THERE = ("forward", "fwd", "ab", "12", "tx", "")
_BACK = ("backward", "reverse", "back", "bwd", "rev", "ba", "21", "rx")

Link: TypeAlias = tuple[Any, Any]


class Unit(NamedTuple):
    """`full_scale` is the value of a perfect link: 1 or 100, or None if this is no ratio."""

    name: str
    full_scale: float | None = None


class Quality(NamedTuple):
    """In ``graph.graph["quality"]``. `links` has only the directions that the file gives."""

    unit: Unit
    links: dict[Link, float]
    spoiled: str | None = None  # why values that should be ratios are none

    def describe(self) -> dict[str, Any]:
        values = list(self.links.values()) or [0.0]
        return {
            "unit": self.unit.name,
            "is_ratio": self.unit.full_scale is not None,
            "directions": len(self.links),
            "min": min(values),
            "mean": fmean(values),
            "max": max(values),
        }


def _bare(name: str) -> str:
    return re.sub(r"[\W_\d]", "", name.casefold())


def unit_of(name: str) -> Unit:
    """Only its name makes a column a ratio: distances can lie between 0 and 1 too."""
    match = _RATIO.fullmatch(_bare(name))
    return Unit(name, None if not match else 100 if "%" in name or match["percent"] else 1)


def is_no_ratio(name: str) -> bool:
    return any(each.fullmatch(_bare(name)) for each in (_HIGHER_IS_BETTER, _LOWER_IS_BETTER))


def is_signal(name: str) -> bool:
    return _HIGHER_IS_BETTER.fullmatch(_bare(name)) is not None


def pick_length(names: Iterable[str]) -> str | None:
    """The name of what --range measures: a distance, or else a cost."""
    names = list(names)
    found = (name for kind in (_DISTANCE, _COST) for name in names if kind.fullmatch(_bare(name)))
    return next(found, None)


def is_loss(name: str) -> bool:
    return _LOSS.fullmatch(_bare(name)) is not None


def _pick_unit(names: Iterable[str], *, or_weight: bool = False) -> Unit | None:
    """A ratio, or else a signal's strength. Lengths and weights count only if asked for."""
    units = [unit_of(name) for name in names]
    found = [unit for unit in units if unit.full_scale]
    for kind in [_HIGHER_IS_BETTER, *[_LOWER_IS_BETTER, _WEIGHT] * or_weight]:
        found += [unit for unit in units if kind.fullmatch(_bare(unit.name))]
    return next(iter(found), None)


class Measure(NamedTuple):
    """The columns or attributes that hold a link's quality."""

    unit: Unit
    there: str  # from the first end to the second
    back: str | None = None


def pick_measure(names: Iterable[str], *, or_weight: bool = False) -> Measure | None:
    """Two names that differ by a direction, as pdr and pdr_rev do, are one measure."""
    names = list(names)
    plain = {re.sub(r"[\W_]", "", name.casefold()): name for name in names}
    single = _pick_unit(names, or_weight=or_weight)
    for stem, there, back in _pairs(plain):
        unit = _pick_unit([stem + "%" * ("%" in back)])
        if unit and (unit.full_scale or single is None or single.name in (there, back)):
            return Measure(Unit(f"{there} and {back}", unit.full_scale), there, back)
    return single and Measure(single, single.name)


def _pairs(plain: Mapping[str, str]) -> Iterator[tuple[str, str, str]]:
    """What is measured, and its names for the way there and the way back."""
    for name, back in plain.items():
        yield from (("lq", plain[other], back) for other in _OLSR.get(name, ()) if other in plain)
        stems = (
            stem for mark in _BACK for stem in (name.removeprefix(mark), name.removesuffix(mark))
        )
        for stem in filter(name.__ne__, stems):
            others = (other for mark in _THERE for other in (mark + stem, stem + mark))
            yield from ((stem, plain[other], back) for other in others if other in plain)


class Readings:
    """Each direction's values, as a reader meets them."""

    def __init__(self) -> None:
        self._values: dict[Link, list[float]] = {}
        self._above: dict[float, tuple[int | None, float]] = {}  # the first outside 0 to each scale

    def __bool__(self) -> bool:
        return bool(self._values)

    def add(self, link: Link, value: float, line: int | None) -> None:
        if isfinite(value) and abs(value) < 1e100:
            self._values.setdefault(link, []).append(value)
            for top in (1, 100):
                if not 0 <= value <= top:
                    self._above.setdefault(top, (line, value))

    def means(self) -> dict[Link, float]:
        return {link: fmean(values) for link, values in self._values.items() if link[0] != link[1]}

    def settle(self, unit: Unit, notes: list[str]) -> Quality:
        """The mean of each direction, in a unit that its values fit."""
        means = self.means()
        if unit.full_scale not in self._above:
            return Quality(unit, means)
        heard = [value for value in means.values() if value]
        counts_to_255 = _bare(unit.name).endswith(("tq", "lq"))
        if not (100 in self._above or counts_to_255) and 2 * sum(v > 2 for v in heard) > len(heard):
            notes.append(f"took {unit.name!r} for percentages, since most are above 1")
            return Quality(Unit(unit.name, 100), means)
        line, value = self._above[unit.full_scale or 1]
        where = "" if line is None else f"line {line}: "
        spoiled = f"{where}{unit.name} is {value:g}, and a ratio must be 0 to {unit.full_scale:g}"
        notes.append(f"{spoiled}; so it is not taken for one")
        return Quality(Unit(unit.name), means, spoiled)


def weak_links(quality: Quality, least: float | None, notes: list[str]) -> set[Link]:
    """The pairs, smaller end first, that are no links, or that have a direction below `least`."""
    by_pair: dict[Link, list[float]] = {}
    for (a, b), value in quality.links.items():
        by_pair.setdefault((min(a, b), max(a, b)), []).append(value)
    name, is_ratio = quality.unit.name, quality.unit.full_scale or quality.spoiled
    dead = {pair for pair, values in by_pair.items() if is_ratio and not any(values)}
    if dead:
        notes.append(f"dropped {counted(len(dead), 'pair')} whose {name} is 0")
    if least is None:
        return dead
    if quality.unit.full_scale and not 0 <= least <= quality.unit.full_scale:
        raise InputError(
            f"--min-quality {least:g} is in the file's own unit, and {name} runs from 0 to "
            f"{quality.unit.full_scale:g}: give a value in that range"
        )
    # A mean of 0.4 and 0.6 must reach 0.5, however the sum is rounded.
    weak = {pair for pair, values in by_pair.items() if min(values) < least - 1e-12 * abs(least)}
    notes.append(f"dropped {counted(len(weak - dead), 'link')} with {name} below {least:g}")
    if _LOWER_IS_BETTER.fullmatch(_bare(name)) or _bare(name) == "cost":
        cure = ": --range keeps the lower" if pick_length([name]) else ""
        notes.append(
            f"--min-quality keeps the higher values, though a lower {name} may be better{cure}"
        )
    return dead | weak


def delivery_ratios(graph: "nx.Graph[str]") -> dict[Link, float]:
    """A direction that the file leaves out is as good as the other."""
    quality: Quality | None = graph.graph.get("quality")
    if quality is None:
        raise InputError(
            "--link-quality needs delivery ratios, and this graph has none: call their column pdr, "
            "or pick it as the third of --columns; for the same loss on all links, give --loss"
        )
    (name, full_scale), links, spoiled = quality
    if spoiled:
        raise InputError(f"--link-quality needs delivery ratios, but {spoiled}: correct it")
    if full_scale is None:
        raise InputError(
            f"--link-quality needs delivery ratios, and {name!r} is not known to be one: if it "
            "is, call it pdr; if not, use --min-quality to choose links, and --loss"
        )
    ratios = {link: value / full_scale for link, value in links.items()}
    return {(b, a): ratio for (a, b), ratio in ratios.items()} | ratios


def edge_values(quality: Quality | None, a: str, b: str) -> Mapping[str, float]:
    """How a run folder's graph.json holds an edge's quality."""
    links = quality.links if quality else {}
    found = {"forward": links.get((a, b)), "backward": links.get((b, a))}
    return {key: value for key, value in found.items() if value is not None}


def stored_quality(about: Mapping[str, Any], edges: Iterable[Mapping[str, Any]]) -> Quality:
    links: dict[Link, float] = {}
    for edge in edges:
        a, b = edge["source"], edge["target"]
        links |= {
            link: edge[key]
            for key, link in (("forward", (a, b)), ("backward", (b, a)))
            if key in edge
        }
    return Quality(Unit(about["unit"], about["full_scale"]), links)
