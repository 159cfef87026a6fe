"""One graph, a triangle with a tail, in every format: a-b, b-c, c-a, c-d."""

import pytest

from radionet.scenarios.topologies.quality import delivery_ratios

NAMED = {"ab", "ac", "bc", "cd"}
NUMBERED = {"12", "13", "23", "34"}
SAMPLES = {
    "plain.txt": ("a b\nb c\nc a\nc d\n", NAMED),
    "snap.txt": ("# Nodes: 4\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t1\n3\t4\n", NUMBERED),
    "header.csv": ("source,target,weight\na,b,0.5\nb,c,1.5\nc,a,2\nc,d,1\n", NAMED),
    "bare.csv": ("1,2\n2,3\n3,1\n3,4\n", NUMBERED),
    "net.gml": (
        'Creator "test"\ngraph [\n'
        + "".join(f' node [ id {i} label "{name}" ]\n' for i, name in enumerate("abcd"))
        + "".join(f" edge [ source {a} target {b} ]\n" for a, b in ("01", "12", "20", "23"))
        + "]\n",
        NAMED,
    ),
    "net.graphml": (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        '<key id="k" for="node" attr.name="label"/>\n<graph edgedefault="undirected">\n'
        + "".join(f'<node id="n{v}"><data key="k">{v}</data></node>\n' for v in "abcd")
        + "".join(f'<edge source="n{a}" target="n{b}"/>\n' for a, b in ("ab", "bc", "ca", "cd"))
        + "</graph>\n</graphml>\n",
        NAMED,
    ),
    "net.json": (
        '{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}, {"id": "d"}],\n"links": [\n'
        '{"source": "a", "target": "b"},\n{"source": "b", "target": "c"},\n'
        '{"source": "c", "target": "a"},\n{"source": "c", "target": "d"}]}\n',
        NAMED,
    ),
    "net.net": (
        '% remark\n*Vertices 4\n1 "a" 0.1 0.2\n2 "b" 0.3 0.2\n3 "c" 0.2 0.4\n4 "d" 0.2 0.9\n'
        "*Arcs\n1 2 1\n*Edges\n2 3\n3 1\n*Edgeslist\n3 4\n",
        NAMED,
    ),
    "net.dot": ('graph G {\nrankdir=LR;\na -- b -- c [color="red"];\nc -- {a d};\n}\n', NAMED),
    "net.mtx": (
        "%%MatrixMarket matrix coordinate real symmetric\n4 4 4\n2 1 0.5\n3 2 1.5\n3 1 -1\n4 3 2\n",
        NUMBERED,
    ),
    "net.col": ("c remark\np edge 4 4\ne 1 2\ne 2 3\ne 3 1\ne 3 4\n", NUMBERED),
    "net.gr": ("p tw 4 4\n1 2\n2 3\n3 1\n3 4\n", NUMBERED),
    "net.graph": ("4 4\n2 3\n1 3\n1 2 4\n3\n", NUMBERED),
    "net.g6": ("Cx\n", {"01", "02", "12", "23"}),
    "net.s6": (">>sparse6<<:CcM\n", {"01", "02", "12", "23"}),
    "matrix.csv": (",a,b,c,d\na,1,0.9,0.5,0\nb,0.8,1,1,0\nc,0.5,1,1,0.7\nd,0,0,0.6,1\n", NAMED),
    "ratios.csv": ("src,dst,pdr\na,b,0.9\nb,c,0.5\nc,a,1\nc,d,0.2\na,d,0\n", NAMED),
    "gains.txt": (
        "gain 1 2 -60.5\ngain 2 3 -70\ngain 3 1 -65\ngain 3 4 -80\nnoise 1 -104.0 4.0\n",
        NUMBERED,
    ),
    "trace.k7": (
        '{"node_count": 4}\ndatetime,src,dst,channel,pdr\n'
        + "".join(f"2024-01-01,{a},{b},11,0.5\n" for a, b in ("12", "23", "31", "34")),
        NUMBERED,
    ),
    "net.gexf": (
        "<gexf>\n<graph>\n<nodes>\n"
        + "".join(f'<node id="n{v}" label="{v}"/>\n' for v in "abcd")
        + "</nodes>\n<edges>\n"
        + "".join(f'<edge source="n{a}" target="n{b}"/>\n' for a, b in ("ab", "bc", "ca", "cd"))
        + "</edges>\n</graph>\n</gexf>\n",
        NAMED,
    ),
    "motes.tcl": (
        "".join(
            f"$node_({i}) set X_ {x}\n$node_({i}) set Y_ {y}\n"
            for i, (x, y) in enumerate([(0, 0), (1.5, 0), (0.75, 1), (0.75, 2.5)], 1)
        ),
        NUMBERED,
    ),
    "motes.csv": ("id,x,y\na,0,0\nb,1.5,0\nc,0.75,1\nd,0.75,2.5\n", NAMED),
    "motes.txt": ("1 0 0\n2 1.5 0\n3 0.75 1\n4 0.75 2.5\n", NUMBERED),
    "sim.csc": (
        "<simconf>\n<simulation>\n<radiomedium>UDGM<transmitting_range>1.5</transmitting_range>"
        "</radiomedium>\n"
        + "".join(
            f"<mote><interface_config>Position<x>{x}</x><y>{y}</y><z>0</z></interface_config>"
            f"<interface_config>ID<id>{i}</id></interface_config></mote>\n"
            for i, (x, y) in enumerate([(0, 0), (1.5, 0), (0.75, 1), (0.75, 2.5)], 1)
        )
        + "</simulation>\n<plugin><mote>0</mote></plugin>\n</simconf>\n",
        NUMBERED,
    ),
}


def options_for(name):
    return {"range": 1.5} if name.startswith("motes") else {}


def edge_names(graph):
    return {"".join(sorted(edge)) for edge in graph.edges}


# One network: a - b - c - d, with a ratio for each direction.
RATIOS = {"ab": 0.9, "ba": 0.8, "bc": 0.5, "cb": 0.25, "cd": 0.75, "dc": 0.5}
SAVED = [(",", "."), (";", ","), ("\t", ","), ("\t", "."), (" ", "."), (" ", ","), ("|", ".")]
ways = pytest.mark.parametrize(("separator", "mark"), SAVED)
titles = pytest.mark.parametrize("title", ["", "Measured in the yard, 2024\n\n"])


def table(rows, separator, mark):
    return "".join(separator.join(str(c).replace(".", mark) for c in row) + "\n" for row in rows)


def ratios(graph):
    return {a + b: ratio for (a, b), ratio in delivery_ratios(graph).items()}


def saved(tmp_path, rows):
    path = tmp_path / "table.csv"
    path.write_text(rows.replace(" / ", "\n"))
    return path
