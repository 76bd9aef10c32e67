"""Nodes as users hold them: each shape means what it says, or the message says what to write."""

import argparse
import datetime
import decimal
import uuid

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.graphs import in_memory
from support.notices import refused, warned

import neo4j_simplelocal as sl

RING = nx.ring_of_cliques(8, 4)
LAST = (28, 29, 30, 31)
MASK = np.arange(32) >= 28
GRAPHS = [in_memory(RING), sl.MemoryGraph.from_scipy(nx.to_scipy_sparse_array(RING, nodelist=range(32)))]


@pytest.mark.parametrize(
    "nodes",
    [
        np.flatnonzero(MASK),
        np.argwhere(MASK),
        list(np.array(LAST, np.uint8)),
        np.array(LAST, float),
        pd.DataFrame(LAST),
        pd.DataFrame({"account": LAST}, index=[0, 1, 0, 1]),
        pd.Series(LAST, dtype="Int64"),
        pd.Series([None, *LAST], name="account").dropna(),
        pd.Series([None, *LAST]).dropna().tolist(),
        pd.DataFrame({"alert": list("abcd"), "account": LAST}).set_index("alert")["account"],
        pd.Index(LAST),
        [decimal.Decimal(node) for node in LAST],
        [(node,) for node in LAST],
        [{"n.id": node} for node in LAST],
        dict.fromkeys(LAST),
        dict.fromkeys(LAST, 0.25),
        dict(enumerate(MASK)),
        RING.subgraph(LAST).nodes,
    ],
    ids=lambda nodes: type(nodes).__name__,
)
@pytest.mark.parametrize("graph", GRAPHS, ids=["networkx", "scipy"])
@pytest.mark.filterwarnings("ignore:.*no community")
def test_what_is_certain_is_taken(graph, nodes):
    assert sl.improve(graph, nodes).nodes == LAST
    assert sl.detect(graph, [20], exclude=nodes) == sl.detect(graph, [20], exclude=LAST)
    assert sl.detect(graph, [1], keep=nodes) == sl.detect(graph, [1], keep=LAST)
    assert sl.detect_many(graph, [nodes]) == [sl.detect(graph, LAST)]


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        (MASK, "is a mask.*flatnonzero"),
        (MASK.tolist(), "is a mask"),
        (list(MASK), "is a mask"),
        (MASK.astype(int), "is a mask"),
        (MASK.astype(float), "is a mask"),
        (MASK[:, None], "is a mask"),
        (np.zeros(32, bool), "is a mask"),
        (pd.Series(MASK, dtype="boolean"), "is a mask"),
        (pd.DataFrame({"flagged": MASK}), "is a mask"),
        ([True], "no node True"),
        (pd.DataFrame([[28, 1], [29, 1]]), r"table with the columns 0, 1.*table\[0\]"),
        (pd.Series({30: 1.0, 15: 0.0}), "is a Series whose index may be the nodes"),
        (pd.Series([30, 30, 29], name="account").value_counts(), r"is a Series whose index may be the nodes.*\.index"),
        (pd.Series([30, 30, 29]).value_counts(normalize=True), "is a Series whose index may be the nodes"),
        (pd.DataFrame({"account": [30, 30, 29]}).groupby("account").size(), "is a Series whose index may be the nodes"),
        ([(30, 0.9), (29, 0.8)], r"These are rows.*row\[0\] for row in rows"),
        ([{"id": 30, "score": 0.9}], r"These are rows.*row\['id'\]"),
        ([argparse.ArgumentParser()], "ArgumentParser is no node's name"),
        (pd.Series([30, None], dtype="Int64"), "no node <NA>"),
        ([30, pd.NaT, np.nan], "no node NaT, nan"),
        ([2.5], "no node 2.5"),
        (pd.Series([None, *LAST]).dropna(), r"is a Series whose index may be the nodes.*tolist"),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
@pytest.mark.parametrize("graph", GRAPHS, ids=["networkx", "scipy"])
def test_the_rest_is_refused_by_every_method(graph, nodes, message):
    for method in (sl.detect, sl.explore, sl.improve, sl.pagerank):
        with pytest.raises(sl.SimpleLocalError, match=message):
            method(graph, nodes)
    for option in ("keep", "exclude"):
        with pytest.raises(sl.SimpleLocalError, match=message):
            sl.detect(graph, [20], **{option: nodes})


def test_the_nodes_0_and_1_are_still_nodes():
    assert sl.detect(GRAPHS[0], [0, 1, 1, 0]).nodes == (0, 1, 2, 3)


def test_a_maps_values_are_not_lost_in_silence():
    with warned("map_values_unused", option="seeds"):
        sl.pagerank(GRAPHS[0], {0: 1.0, 15: 0.0})
    with warned("map_values_unused", option="reference"):
        assert sl.improve(GRAPHS[0], nx.single_source_shortest_path_length(RING, 30, 1)).nodes == LAST


def test_counts_under_another_name_are_not_taken_in_silence():
    payments = pd.DataFrame({"account": [30, 30, 29, 28], "amount": 5})
    with refused("series_by_node"):
        sl.detect(GRAPHS[0], payments.groupby("account")["amount"].count())


@pytest.mark.parametrize("method", [sl.detect, sl.improve, sl.pagerank])
@pytest.mark.parametrize("graph", GRAPHS, ids=["networkx", "scipy"])
def test_skip_missing_goes_on_with_the_seeds_that_are_there(graph, method):
    with pytest.warns(sl.SimpleLocalWarning, match="lacks 3 of the 7 given nodes.*without 99, 'absent', nan"):
        assert method(graph, [*LAST, 99, "absent", np.nan], skip_missing=True) == method(graph, LAST)
    with refused("no_such_node", missing=[99]):
        method(graph, [99], skip_missing=True)


@pytest.mark.parametrize("method", [sl.detect, sl.improve])
@pytest.mark.parametrize("option", ["keep", "exclude"])
def test_skip_missing_is_for_seeds_alone(method, option):
    with pytest.raises(sl.SimpleLocalError, match="no node 99"):
        method(GRAPHS[0], LAST, skip_missing=True, **{option: [99]})


def test_a_table_of_seed_sets_is_not_its_headings():
    with refused("table_not_list", option="seed_sets"):
        sl.detect_many(GRAPHS[0], pd.DataFrame([[1, 2], [5, 6]]))


def day(node):
    return datetime.date(2024, 1, 1) + datetime.timedelta(node)


@pytest.mark.parametrize(
    ("key", "seeds"),
    [
        (lambda node: str(uuid.UUID(int=node)), [uuid.UUID(int=30)]),
        (lambda node: uuid.UUID(int=node), [uuid.UUID(int=30)]),
        (day, pd.to_datetime(pd.Series([day(30)]))),
        (day, np.array([day(30)], "datetime64[ns]")),
        (lambda node: pd.Timestamp(day(node)), [day(30)]),
        (lambda node: (node,), [(30,)]),
    ],
)
def test_a_key_of_another_type(key, seeds):
    assert sl.detect(in_memory(nx.relabel_nodes(RING, key)), seeds).nodes == tuple(map(key, LAST))


def test_a_result_as_a_data_frame():
    table = sl.detect(GRAPHS[0], [30]).to_pandas()
    assert table.to_dict("list") == {
        "node": list(LAST),
        "role": ["member", "member", "seed", "member"],
        "score": [0.75, 0.75, 1.0, 1.0],
    }
    reasons = pd.DataFrame(GRAPHS[0].explain(sl.improve(GRAPHS[0], table["node"])))
    assert tuple(reasons[reasons["role"] == "seed"]["node"]) == LAST
