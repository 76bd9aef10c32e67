"""A graph in memory is the one that its user meant."""

import decimal
import fractions
import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.graphs import answer, in_memory, planted
from support.notices import refused, warned

import neo4j_simplelocal as sl

NAMED = nx.relabel_nodes(planted(4, 10, 0.8), lambda node: node + 2)
TABLE = nx.to_pandas_adjacency(NAMED)
EXPECTED = answer(sl.improve(in_memory(NAMED, "weight"), range(12, 20)))


@pytest.mark.parametrize(
    "table",
    [
        TABLE,
        TABLE[sorted(TABLE.columns, reverse=True)],
        pd.read_csv(io.StringIO(TABLE.to_csv()), index_col=0),
        TABLE.reset_index(drop=True),
        TABLE.set_axis(range(40), axis="columns"),
        TABLE.astype(pd.SparseDtype(float, 0)),
        TABLE.astype("Float32"),
        TABLE.map(decimal.Decimal),
    ],
    ids=["plain", "reordered", "from csv", "columns", "index", "sparse", "nullable", "decimal"],
)
def test_a_labelled_matrix_keeps_its_labels(table):
    assert answer(sl.improve(sl.MemoryGraph.from_scipy(table), range(12, 20))) == EXPECTED


def test_the_constructor_takes_any_matrix_and_names():
    for matrix in (TABLE.to_numpy(), TABLE.to_numpy(np.float16), nx.to_scipy_sparse_array(NAMED, format="coo")):
        assert answer(sl.improve(sl.MemoryGraph(matrix, list(NAMED)), range(12, 20))) == EXPECTED


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([nx.to_scipy_sparse_array(nx.path_graph(3, nx.DiGraph))], r"not symmetric, first at \(0, 1\)"),
        ([pd.DataFrame([[0, 1], [0, 0]], ["a", "b"], ["a", "b"])], r"first at \('a', 'b'\)"),
        ([np.array([[0, -1], [-1, 0]])], "weight -1"),
        ([NAMED], "from_networkx"),
        (["edges.csv"], "from_file"),
        ([None], "matrix of numbers"),
        ([np.array([["0", "1"], ["1", "0"]])], "matrix of numbers"),
        ([nx.to_pandas_edgelist(NAMED)], "from_pandas_edgelist"),
        ([TABLE.rename(columns={2: "two"})], "same nodes once each, which fails for 2"),
        ([np.ones((2, 2)), ["a"]], "1 names for 2 rows"),
        ([np.ones((2, 2)), ["a", "a"]], "More than one row is named 'a'"),
    ],
)
def test_the_constructor_checks_what_it_is_given(arguments, message):
    with pytest.raises(sl.SimpleLocalError, match=message):
        sl.MemoryGraph(*arguments)


def test_the_constructor_checks_its_option():
    with refused("bad_number", option="max_degree"):
        sl.MemoryGraph(np.ones((2, 2)), max_degree=0)


@pytest.mark.parametrize("held_as", [np.asarray, lambda matrix: matrix.astype(float), pd.DataFrame])
def test_rounding_is_no_asymmetry_but_a_small_difference_is(held_as):
    points = np.random.default_rng(0).random((60, 5)).astype(np.float32)
    matrix = np.corrcoef(points, dtype=np.float32).clip(0)
    assert (matrix != matrix.T).any()
    even = sl.MemoryGraph.from_scipy((matrix.astype(float) + matrix.T) / 2)
    assert answer(sl.improve(sl.MemoryGraph.from_scipy(held_as(matrix)), [0, 1])) == answer(sl.improve(even, [0, 1]))
    matrix[3, 7] += 0.001
    with pytest.raises(sl.SimpleLocalError, match=r"not symmetric, first at \(3, 7\)"):
        sl.MemoryGraph.from_scipy(held_as(matrix))


@pytest.mark.parametrize(
    "matrix", [[[0, 1_000_000], [1_000_001, 0]], np.float32([[0, 1e9, 0], [1e9, 0, 0.5], [0, 0, 0]])]
)
def test_large_weights_hide_no_asymmetry(matrix):
    with refused("adjacency_asymmetric"):
        sl.MemoryGraph.from_scipy(matrix)


def test_weights_that_are_left_out_are_mentioned():
    def found(*arguments, **options):
        return answer(sl.improve(sl.MemoryGraph.from_networkx(NAMED, *arguments, **options), range(12, 20)))

    with warned("weights_left_out", key="weight"):
        unweighted = found()
    assert found(None) == found(weight=None) == unweighted != EXPECTED
    assert found(weight="weight") == found("weight") == EXPECTED
    with refused("weights_in_memory"):
        found(relationship_weight_property="weight")
    assert repr(sl.MemoryGraph.from_networkx(nx.from_numpy_array(np.ones((3, 3))))) == "<MemoryGraph of 3 nodes>"


@pytest.mark.parametrize("kind", [decimal.Decimal, fractions.Fraction, np.float32])
def test_a_weight_may_be_any_real_number(kind):
    g = nx.Graph((tail, head, {"w": kind(weight)}) for tail, head, weight in NAMED.edges(data="weight"))
    graph = in_memory(g, "w", default_weight=kind(1))
    assert answer(sl.improve(graph, range(12, 20), epsilon=kind(0.1), max_reads=kind(10_000)))[:5] == EXPECTED[:5]


@pytest.mark.parametrize("weight", [*map(decimal.Decimal, ["NaN", "sNaN", "-1", "1e999"]), 10**400])
def test_a_number_that_is_no_weight(weight):
    with refused("bad_weight"):
        in_memory(nx.Graph([(0, 1, {"w": weight})]), "w")
