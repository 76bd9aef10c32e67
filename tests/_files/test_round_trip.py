"""A random graph, written by NetworkX, pandas, NumPy and SciPy in each format, reads back equal or asks."""

import json
import random
import warnings
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from support.files import answers, edges_of

import neo4j_simplelocal as sl

SEEDS = range(24)
NAMINGS = [
    lambda i: i,
    lambda i: 1000 + 7 * i,
    lambda i: f"n{i}",
    lambda i: "".join("bcdfghklmp"[int(digit)] + "a" for digit in f"{i:02}").title(),
    lambda i: f"Ø-{i}é",
    lambda i: f"{i:03}",
]
WEIGHTS = [None, lambda draw: draw.randint(1, 9), lambda draw: round(draw.uniform(0.01, 50), 2), lambda draw: 1e-5]


def random_graph(seed):
    draw = random.Random(seed)
    size = draw.choice([4, 6, 12, 40])
    g = nx.gnm_random_graph(size, draw.randint(size, min(3 * size, size * (size - 1) // 2)), seed)
    g.remove_nodes_from(list(nx.isolates(g)))
    g = nx.relabel_nodes(g, NAMINGS[seed % len(NAMINGS)])
    if weigh := WEIGHTS[seed // len(NAMINGS) % len(WEIGHTS)]:
        nx.set_edge_attributes(g, {edge: weigh(draw) for edge in g.edges}, "weight")
    return g


def unweighted(g):
    return nx.Graph(list(g.edges))


def numbered(g):
    return nx.convert_node_labels_to_integers(g, 1)


def edge_table(g):
    return nx.to_pandas_edgelist(g)


def unnamed_table(g):
    return pd.DataFrame([[tail, head, *values.values()] for tail, head, values in g.edges(data=True)])


def as_json(layout):
    return lambda g, path: path.write_text(json.dumps(layout(g)))


def with_weights(g, path, **options):
    nx.write_edgelist(g, path, data=["weight"], **options)


def market(g, path, dense=False):
    matrix = nx.to_scipy_sparse_array(g)
    scipy.io.mmwrite(path, matrix.toarray() if dense else matrix, symmetry="symmetric")


# By file name: the writer, and what the format keeps of a graph if not all.
WRITERS = {
    "dicts.edgelist": (nx.write_edgelist, None),
    "dicts.csv": (lambda g, path: nx.write_edgelist(g, path, delimiter=","), None),
    "dicts.edgelist.bz2": (nx.write_edgelist, None),
    "weights.txt": (with_weights, None),
    "weights.tsv.gz": (lambda g, path: with_weights(g, path, delimiter="\t"), None),
    "g.adjlist": (nx.write_adjlist, unweighted),
    "adjacency.txt": (lambda g, path: path.write_text("\n".join(nx.generate_adjlist(g)), "utf-8"), unweighted),
    "multiline.txt": (nx.write_multiline_adjlist, None),
    "g.graphml": (nx.write_graphml, None),
    "g.gml": (nx.write_gml, None),
    "g.gexf": (nx.write_gexf, None),
    "g.net": (nx.write_pajek, None),
    "edges.json": (as_json(lambda g: nx.node_link_data(g, edges="edges")), None),
    "links.json": (as_json(lambda g: nx.node_link_data(g, edges="links")), None),
    "adjacency.json": (as_json(nx.adjacency_data), None),
    "cytoscape.json": (as_json(nx.cytoscape_data), None),
    "lists.json": (as_json(nx.to_dict_of_lists), unweighted),
    "dicts.json": (as_json(nx.to_dict_of_dicts), None),
    "index.csv": (lambda g, path: edge_table(g).to_csv(path), None),
    "index.csv.zip": (lambda g, path: edge_table(g).to_csv(path), None),
    "european.csv.xz": (lambda g, path: edge_table(g).to_csv(path, sep=";", decimal=",", index=False), None),
    "no-header.csv": (lambda g, path: edge_table(g).to_csv(path, index=False, header=False), None),
    "unnamed.csv": (lambda g, path: unnamed_table(g).to_csv(path), None),
    "data.csv": (lambda g, path: pd.DataFrame(g.edges(data=True), columns=["u", "v", "data"]).to_csv(path), None),
    "index.xlsx": (lambda g, path: edge_table(g).to_excel(path), None),
    "columns.json": (lambda g, path: edge_table(g).to_json(path), None),
    "records.json": (lambda g, path: edge_table(g).to_json(path, orient="records"), None),
    "split.json": (lambda g, path: edge_table(g).to_json(path, orient="split"), None),
    "index.json": (lambda g, path: edge_table(g).to_json(path, orient="index"), None),
    "table.json": (lambda g, path: edge_table(g).to_json(path, orient="table"), None),
    "records.jsonl": (lambda g, path: edge_table(g).to_json(path, orient="records", lines=True), None),
    "matrix.csv": (lambda g, path: nx.to_pandas_adjacency(g).to_csv(path), None),
    "matrix.xlsx": (lambda g, path: nx.to_pandas_adjacency(g).to_excel(path), None),
    "columns-only.csv": (lambda g, path: nx.to_pandas_adjacency(g).to_csv(path, index=False), None),
    "all-pairs.csv": (lambda g, path: nx.to_pandas_adjacency(g).stack().to_csv(path, header=False), nx.DiGraph),
    "matrix.txt": (lambda g, path: np.savetxt(path, nx.to_numpy_array(g)), numbered),
    "sparse.mtx": (market, numbered),
    "dense.mtx": (lambda g, path: market(g, path, dense=True), numbered),
}
# Nothing in these says what they are.
MAY_ASK = {"adjacency.txt", "columns-only.csv", "matrix.txt", "unnamed.csv"}


def pairs(edges):
    return Counter((*sorted(map(str, (tail, head))), round(weight or 1, 9)) for tail, head, weight in edges)


@pytest.mark.parametrize("name", WRITERS)
def test_a_written_graph_reads_back_equal_or_asks(tmp_path, name):
    write, kept = WRITERS[name]
    for seed in SEEDS:
        g, path = random_graph(seed), tmp_path / name
        with warnings.catch_warnings(action="ignore"):
            write(g, path)
        expected = pairs((kept(g) if kept else g).edges(data="weight"))
        try:
            readings = [edges_of(path)]
        except sl.SimpleLocalError as question:
            readings = [edges_of(path, **answer) for answer in answers(question)] if name in MAY_ASK else [question]
        assert expected in [pairs(edges) for edges in readings if isinstance(edges, list)], (seed, readings)
