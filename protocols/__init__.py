"""Local device programs: the paper's toolbox, its three problems, and the field's classics.

All devices call a program in the same round with the same constants, and leave it in the same
round. `failure_probability` bounds the chance that the call goes wrong anywhere in the network;
the default is the smaller of 10⁻⁴ and 1/n. It holds under any loss up to ``device.max_loss``.
"""

from .classics.aloha import aloha
from .classics.approx_diameter import approx_diameter
from .classics.bfs import bfs
from .classics.collect import collect
from .classics.discovery import discover_neighbours
from .classics.flood import flood
from .classics.independent_set import independent_set
from .classics.matching import maximal_matching
from .classics.single_hop_election import single_hop_election
from .classics.tdma import tdma_slot
from .classics.tree_splitting import tree_splitting
from .classics.trickle import trickle
from .errors import ProtocolError
from .local.all_sr import all_sr
from .local.apx_sr import apx_sr
from .local.decay import sr
from .local.min_max_sr import Keyed, max_sr, min_sr
from .local.multi_sr import Tagged, multi_sr, tag
from .maths.components import Shape, Vertex
from .maths.skeleton import Finding, Skeleton
from .models import NoGuarantee
from .pipeline.diameter import diameter
from .pipeline.min_cut import min_cut
from .pipeline.problem import Contest, Problem, Total
from .pipeline.solve import solve
from .pipeline.st_cut import st_cut
from .together import note_calls as _note_calls
from .tree.broadcast import broadcast_all, broadcast_few
from .tree.convergecast import convergecast
from .tree.divergecast import divergecast
from .tree.good_labeling import good_labeling
from .tree.layers import Labeling
from .tree.lean_labeling import elect_leader, lean_labeling
from .tree.minimum_spanning_tree import minimum_spanning_tree
from .tree.topology import learn_topology

__all__ = [
    "Contest",
    "Finding",
    "Keyed",
    "Labeling",
    "NoGuarantee",
    "Problem",
    "ProtocolError",
    "Shape",
    "Skeleton",
    "Tagged",
    "Total",
    "Vertex",
    "all_sr",
    "aloha",
    "approx_diameter",
    "apx_sr",
    "bfs",
    "broadcast_all",
    "broadcast_few",
    "collect",
    "convergecast",
    "diameter",
    "discover_neighbours",
    "divergecast",
    "elect_leader",
    "flood",
    "good_labeling",
    "independent_set",
    "lean_labeling",
    "learn_topology",
    "max_sr",
    "maximal_matching",
    "min_cut",
    "min_sr",
    "minimum_spanning_tree",
    "multi_sr",
    "single_hop_election",
    "solve",
    "sr",
    "st_cut",
    "tag",
    "tdma_slot",
    "tree_splitting",
    "trickle",
]

# Only under these public names: the programs call each other directly. Four need no common start.
_note_calls(globals(), {*__all__} - {"aloha", "collect", "discover_neighbours", "trickle"})
