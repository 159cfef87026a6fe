"""What is special about the problems that run the whole pipeline, for those who show a run."""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import networkx as nx

from ..storage.records import RunResult
from . import witnesses


class Staging(NamedTuple):
    """Such problems share their phases and events, and all their devices return the answer."""

    contests: Mapping[str, str]  # in words, by the paper's symbols, which the log has
    witness: Callable[["nx.Graph[str]", RunResult, Collection[str]], witnesses.Witness]
    of_dropped: str = ""  # what the skeleton keeps of the components that it drops


_DISTANCES = {
    "A": "farthest from its hub",
    "B": "longest distance inside",
    "R": "shortest way between its hubs",
    "A^k": "farthest from one of its two hubs",
    "A^k reversed": "farthest from the other hub",
    "B^l": "longest distance inside, given a detour",
}
_CUTS = {"c": "smallest cut at one hub", "c''": "smallest cut beside two hubs"}
_TOTALS = "The dropped components between two hubs count as one link, as strong as all of them."

DIAMETER = Staging(_DISTANCES, witnesses.of_diameter)
MIN_CUT = Staging(_CUTS, witnesses.of_min_cut, _TOTALS)
ST_CUT = Staging(_CUTS, witnesses.of_st_cut, _TOTALS)
