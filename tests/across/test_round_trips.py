"""What the usual writers save comes back as the same graph, or with an option that brings it."""

import csv
import json
import re
from itertools import accumulate
from random import Random

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from radionet.scenarios import InputError, load_graph
from support.running import EXHAUSTIVE

WORDS = "ant bee cat dog eel fox gnu hen ibis jay kiwi lark mole newt owl pig ram seal toad".split()  # noqa: SIM905
PLACES = [" ".join(WORDS[i : i + 1 + i % 2]).title() + "s" * (i % 2) for i in range(19)]
NAMES = {
    "from 0": lambda n, rng: range(n),
    "from 1": lambda n, rng: range(1, n + 1),
    "numbers": lambda n, rng: rng.sample(range(rng.choice([30, 5000])), n),
    "words": lambda n, rng: rng.sample(WORDS, n),
    "words with numbers": lambda n, rng: [f"n{i}" for i in range(n)],
    "blanks": lambda n, rng: [f"Mote {i}" for i in range(n)],
    "some blanks": lambda n, rng: rng.sample(PLACES, n),
    "tuples": lambda n, rng: [divmod(i, 3) for i in range(n)],
}
SHAPES = [
    lambda n, rng: nx.path_graph(n),
    lambda n, rng: nx.cycle_graph(n),
    lambda n, rng: nx.star_graph(n - 1),
    lambda n, rng: nx.complete_graph(n),
    lambda n, rng: nx.complete_bipartite_graph(2, n - 2),
    lambda n, rng: nx.random_labeled_tree(n, seed=rng),
    *[
        lambda n, rng: nx.compose(
            nx.gnp_random_graph(n, 0.3, rng), nx.random_labeled_tree(n, seed=rng)
        )
    ]
    * 4,
]
WEIGHTS = [None, None, lambda rng: rng.randint(1, 9), Random.random, lambda rng: rng.uniform(1, 99)]


def random_graph(names, rng):
    n = rng.randint(4, 19)
    labels = list(NAMES[names](n, rng))
    if rng.random() < 0.3:
        rng.shuffle(labels)
    graph = nx.relabel_nodes(rng.choice(SHAPES)(n, rng), dict(enumerate(labels)))
    if weight := rng.choice(WEIGHTS):
        nx.set_edge_attributes(graph, {edge: weight(rng) for edge in graph.edges}, "weight")
    return graph


def rows_of(graph):
    return [(a, b, *values.values()) for a, b, values in graph.edges(data=True)]


def header_of(graph, rng):
    ends = rng.choice([["source", "target"], ["u", "v"], ["from", "to"], ["node1", "node2"]])
    return ends + ["weight"] * nx.is_weighted(graph)


def unlabelled(graph):
    return nx.convert_node_labels_to_integers(graph, 1)


# Each writes the graph, with options at random. It returns the graph if the file has other names.
def networkx_edges(graph, path, rng):
    data = rng.choice([True, False, ["weight"]])
    nx.write_edgelist(graph, path, delimiter=rng.choice("  ,\t"), data=data)


def networkx_neighbours(graph, path, rng):
    write = rng.choice([nx.write_adjlist, nx.write_adjlist, nx.write_multiline_adjlist])
    write(graph, path, delimiter=rng.choice("  ,\t"))


def networkx_formats(graph, path, rng):
    def node_link(graph, path):
        path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))

    write = rng.choice([nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek, node_link])
    write(graph if write is node_link else nx.relabel_nodes(graph, str), path)
    if write is node_link:  # JSON has lists for tuples
        return nx.relabel_nodes(graph, lambda node: json.loads(json.dumps(node)).__str__())


def save_frame(frame, path, rng):
    options = {"index": rng.random() < 0.5, "header": rng.random() < 0.7}
    if rng.random() < 0.05:
        with path.open("wb") as file:
            frame.to_excel(file, engine="openpyxl", **options)
    else:
        style = rng.choice([{}, {}, {"sep": "\t"}, {"sep": " "}, {"sep": ";", "decimal": ","}])
        frame.to_csv(path, quoting=rng.choice([0, 0, csv.QUOTE_NONNUMERIC]), **style, **options)
    return any(options.values())


def pandas_edges(graph, path, rng):
    save_frame(nx.to_pandas_edgelist(graph), path, rng)


def pandas_unnamed_edges(graph, path, rng):
    pd.DataFrame(rows_of(graph)).to_csv(path, header=rng.random() < 0.7)


def pandas_bare_edges(graph, path, rng):
    """Among nodes 0 to 2, the header 0,1 is the very text of a link: see the last test."""
    pd.DataFrame(rows_of(graph)).to_csv(path, index=False, header={0, 1, 2}.isdisjoint(graph))


def pandas_matrix(graph, path, rng):
    named = nx.relabel_nodes(graph, lambda node: str(node) if isinstance(node, tuple) else node)
    frame = nx.to_pandas_adjacency(named, dtype=rng.choice([float, float, bool]))
    return None if save_frame(frame, path, rng) else unlabelled(graph)


def numpy_edges(graph, path, rng):
    is_numbered = isinstance(next(iter(graph)), int)
    rows = np.array(rows_of(graph if is_numbered else nx.relabel_nodes(graph, str)))
    options = {"fmt": rng.choice(["%.18e", "%g"]) if is_numbered else "%s"}
    options["delimiter"] = rng.choice(" ,\t")
    if rng.random() < 0.2:
        rows = rows[:, :2].T
    elif rng.random() < 0.4:
        options["header"] = options["delimiter"].join(header_of(graph, rng))
        options["comments"] = rng.choice(["# ", ""])
    np.savetxt(path, rows, **options)


def numpy_matrix(graph, path, rng):
    style = rng.choice(["%.18e", "%g", "%.6f" if nx.is_weighted(graph) else "%d"])
    np.savetxt(path, nx.to_numpy_array(graph), fmt=style, delimiter=rng.choice(" ,\t"))
    return unlabelled(graph)


def save_rows(rows, path, rng):
    options = rng.choice([{}, {"dialect": "excel-tab"}, {"dialect": "unix"}, {"delimiter": ";"}])
    with path.open("w", newline="") as file:
        csv.writer(file, **options).writerows(rows)


def csv_edges(graph, path, rng):
    save_rows([header_of(graph, rng)] * rng.randint(0, 1) + rows_of(graph), path, rng)


def csv_neighbours(graph, path, rng):
    save_rows([[node, *graph[node]] for node in graph], path, rng)


def rising(count, rng, first, steps):
    return list(accumulate(rng.choices(steps, k=count - 1), initial=first))


# What a log or an export has beside the ends, by its name in a header.
EXTRAS = {
    "time": lambda m, rng: rising(m, rng, rng.choice([0, 10, 500]), [0, 10, 10, 20]),
    "t": lambda m, rng: rising(m, rng, 0, rng.choice([[0, 1], [1, 2, 3, 7]])),
    "seconds": lambda m, rng: [round(t, 3) for t in rising(m, rng, 0.5, [0.25, 1.013])],
    "stamp": lambda m, rng: rising(m, rng, 1700000000, [0, 20, 47]),
    "day": lambda m, rng: [f"2024-05-{rng.randint(10, 28)}" for _ in range(m)],
    "no": lambda m, rng: rising(m, rng, rng.choice([0, 1, 100]), [1]),
    "packets": lambda m, rng: rng.choices(range(1, rng.choice([4, 20, 300])), k=m),
    "active": lambda m, rng: rng.choices(rng.choice([[0, 1], [1], ["true", "false"]]), k=m),
    "kind": lambda m, rng: rng.choices(rng.choice([["LINK"], ["wifi", "lora", "wire"]]), k=m),
}


def with_extras(graph, rng):
    """The columns by name, in any order. A log lists its links several times."""
    rows = rows_of(graph)
    if rng.random() < 0.3:
        rows += rng.choices(rows, k=rng.choice([1, 5]) * len(rows))
        rng.shuffle(rows)
    ends = rng.choice([header_of(graph, rng), ["this", "that", "weight"]])
    columns = list(zip(ends, zip(*rows, strict=True), strict=False))
    extras = [
        (name, EXTRAS[name](len(rows), rng)) for name in rng.sample([*EXTRAS], rng.randint(1, 4))
    ]
    start = rng.randint(0, len(extras))
    columns = extras[:start] + columns + extras[start:]
    if rng.random() < 0.4:
        rng.shuffle(columns)
    return dict(columns)


def csv_with_extras(graph, path, rng):
    columns = with_extras(graph, rng)
    save_rows([columns] * rng.randint(0, 1) + [*zip(*columns.values(), strict=True)], path, rng)


WRITERS = [
    csv_with_extras,
    networkx_edges,
    networkx_neighbours,
    networkx_formats,
    pandas_edges,
    pandas_unnamed_edges,
    pandas_bare_edges,
    pandas_matrix,
    numpy_edges,
    numpy_matrix,
    csv_edges,
    csv_neighbours,
]


def is_same(found, graph):
    edges = {frozenset(map(str, edge)) for edge in graph.edges}
    return set(found) == set(map(str, graph)) and set(map(frozenset, found.edges)) == edges


OFFER = re.compile(r"(?m)^  (--.*?)  +for .*: (\S+) nodes? and (\S+) links?(?:, disconnected)?(.*)")


def offered(message, path):
    """The graph of each option that a refusal lists. It must be the one that was promised."""
    offers = OFFER.findall(message)
    assert len(offers) == message.count("\n  --"), message
    for line, n, m, first in offers:
        options = {
            name.replace("-", "_"): float(value) if name in ("min-quality", "range") else value
            for name, value in re.findall(r"--([\w-]+) (\S+)", line)
        }
        graph = load_graph(path, allow_disconnected=True, **options)
        assert (f"{len(graph):,}", f"{graph.size():,}") == (n, m), message
        shown = [f", the first {a!r} – {b!r}" for a, b in graph.edges][:1]
        assert first == "".join(shown) or "..." in first, message
        yield graph


def outcome(write, names, seed, path):
    rng = Random(f"{write.__name__} {names} {seed}")
    graph = random_graph(names, rng)
    graph = write(graph, path, rng) or graph
    try:
        return "same" if is_same(load_graph(path, allow_disconnected=True), graph) else "misread"
    except InputError as error:
        message = str(error)
    if sum(is_same(found, graph) for found in offered(message, path)):
        return "same with an option"
    # Blanks within some names and between all: no reader can tell where a name ends.
    is_lost = names == "some blanks" and not re.search(
        '[,;\t"]', re.sub("#.*", "", path.read_text("latin-1"))
    )
    return "lost in writing" if is_lost and "names contain blanks" in message else message


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize(
    "seeds",
    [
        range(3),
        pytest.param(range(3, 12), marks=pytest.mark.slow),
        pytest.param(range(12, 200), marks=EXHAUSTIVE),
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:.*attribute.*is not processed")
def test_no_file_is_misread(tmp_path, write, seeds):
    for names in NAMES:
        for seed in seeds:
            found = outcome(write, names, seed, tmp_path / "graph")
            assert found in ("same", "same with an option", "lost in writing"), (names, seed)


def test_a_header_that_may_as_well_be_a_link_is_one_with_a_note(tmp_path):
    path = tmp_path / "graph"
    pd.DataFrame([(1, 2), (2, 3)]).to_csv(path, index=False)
    assert path.read_text().split() == list(nx.generate_edgelist(nx.path_graph(4), ",", False))
    graph = load_graph(path)
    assert is_same(graph, nx.path_graph(4)) and "pandas' header" in graph.graph["notes"][0]
