"""Graphs to test on, as NetworkX graphs."""

import random

import networkx as nx
import numpy as np
from hypothesis import strategies as st

import neo4j_simplelocal as sl

WEIGHTS = st.sampled_from([0, 1, 1, 1, 2, 3, 0.5, 0.1, 7.25])


@st.composite
def multigraphs(draw, most_nodes=9):
    """With loops, parallel and reciprocal edges, zero weights, isolated nodes and several components."""
    size = draw(st.integers(3, most_nodes))
    node = st.integers(0, size - 1)
    g = nx.MultiDiGraph()
    g.add_nodes_from(range(size))
    g.add_weighted_edges_from(draw(st.lists(st.tuples(node, node, WEIGHTS), min_size=size, max_size=3 * size)))
    return g


def planted(groups=8, size=20, inside=0.5, outside=0.01, seed=0):
    """Node v is in group v // size. The weights are for those who ask for them."""
    g = nx.Graph(nx.planted_partition_graph(groups, size, inside, outside, seed=seed).edges)
    draw = random.Random(seed)
    for edge in g.edges:
        g.edges[edge]["weight"] = draw.choice([0.5, 1.0, 1.5, 2.0])
    return g


def messy(seed):
    """A planted graph with all that `multigraphs` has."""
    g, draw = nx.MultiDiGraph(), random.Random(seed)
    g.add_edges_from(planted(10, 12, 0.5, 0.02, seed).edges(data=True))
    for tail, head, _ in draw.sample(list(g.edges), 60):
        g.add_edge(head, draw.choice([tail, tail, head]), weight=draw.choice([0.0, 0.25, 1, 3]))
    nx.add_cycle(g, range(120, 125), weight=1.0)
    g.add_node(125)
    return g


def two_cliques(first, second):
    g = nx.disjoint_union(nx.complete_graph(first), nx.complete_graph(second))
    g.add_edge(first - 1, first)
    return g


def hierarchy():
    """Teams of 10, in departments of 60."""
    team = np.arange(120)
    chances = np.where(team[:, None] == team, 0.9, np.where(team[:, None] // 6 == team // 6, 0.03, 0.0002))
    return nx.Graph(nx.stochastic_block_model([10] * 120, chances.tolist(), seed=1).edges)


def in_memory(g, weight=None, **options):
    return sl.MemoryGraph.from_networkx(g, weight, **options)


def answer(community):
    """All of a result that does not depend on where the graph is kept."""
    figures = community.cut, community.volume, community.conductance, community.relative_conductance
    rounded = [None if figure is None else float(f"{figure:.8g}") for figure in figures]
    return community.nodes, community.dropped, *rounded, community.components, community.optimal, community.stop_reason


def f1(found, truth):
    return 2 * len(set(found) & set(truth)) / (len(found) + len(truth))
