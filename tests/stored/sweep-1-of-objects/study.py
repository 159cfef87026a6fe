"""The study that version 0.2.0 stored here. It took the two rules for one."""

import sys
from fractions import Fraction

import networkx as nx

from radionet.scenarios import sweep


class Rule:
    def __init__(self, numerator):
        self.numerator = numerator


async def ruled(device, rule=None):
    return rule.numerator


values = [Rule(1), Rule(2), Fraction(3, 4)]
study = {"problem": ruled, "graphs": nx.path_graph(2), "params": {"rule": values}}
print([row["answer"] for row in sweep(study, sys.argv[1], workers=1)])
