"""Bad input names its cause and changes nothing."""

import math
import socket

import networkx as nx
import numpy as np
import pytest
from support.graphs import in_memory, planted

import neo4j_simplelocal as sl

BAD_WEIGHTS = [-1.0, math.nan, math.inf, "3", True, [1], None]


@pytest.mark.parametrize(
    ("reference", "options", "message"),
    [
        ([], {}, "`reference` is empty"),
        ("abc", {}, "no node 'abc'"),
        (None, {}, "`reference` is empty"),
        ([[1, 2]], {}, "flat list"),
        ([999], {}, "no node 999"),
        ([-1], {}, "has no relationships"),
        (range(100), {}, "more than half"),
        ([1], {"delta": 0.1, "epsilon": 0.1}, "not both"),
        ([1], {"delta": -1}, "`delta` must be a finite number of at least 0"),
        ([1], {"epsilon": math.nan}, "`epsilon` must be"),
        ([1], {"hops": 1.5}, "`hops` must be a whole number"),
        ([1], {"max_reads": 0}, "`max_reads` must be"),
        ([1], {"keep": "a"}, "no node 'a'"),
        ([1], {"update": "fast"}, "'exact' or 'paper'"),
        ([1], {"update": "paper", "penalty": 1}, "cannot honour"),
        ([1], {"progress": True}, "must be a function"),
        ([1], {"detla": 1}, "Did you mean 'delta'"),
    ],
)
def test_a_bad_call(reference, options, message):
    g = planted()
    g.add_node(-1)
    with pytest.raises(sl.SimpleLocalError, match=message):
        sl.improve(in_memory(g), reference, **options)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sl.detect(planted(), [0]), "Wrap it"),
        (lambda: sl.MemoryGraph.from_scipy(np.array([[0, 1], [0, 0]])), r"not symmetric, first at \(0, 1\)"),
        (lambda: sl.MemoryGraph.from_scipy(np.ones((2, 3))), "square"),
        (lambda: sl.MemoryGraph.from_scipy(-np.ones((2, 2))), "weight -1"),
        (lambda: sl.MemoryGraph.from_networkx([(1, 2)]), "needs a NetworkX graph"),
        (lambda: in_memory(planted(), "wieght"), "Did you mean 'weight'"),
        (lambda: sl.detect(in_memory(nx.les_miserables_graph()), ["Valjan"]), "Did you mean 'Valjean'"),
        (lambda: sl.Neo4jGraph("a uri"), "use Neo4jGraph.connect"),
        (lambda: sl.Neo4jGraph.connect(), "NEO4J_URI is not set"),
        (lambda: sl.Neo4jGraph.connect("no address"), "not a Neo4j address"),
    ],
)
def test_a_bad_graph(make, message):
    with pytest.raises(sl.SimpleLocalError, match=message):
        make()


@pytest.mark.parametrize("weight", BAD_WEIGHTS, ids=repr)
def test_a_bad_weight_names_its_relationship(db, weight):
    g = planted()
    g.add_edge(0, 1, weight=weight)
    db.store(g)
    with pytest.raises(sl.SimpleLocalError, match="edge between 0 and 1 has"):
        in_memory(g, "weight")
    for options in ({}, {"delta": 0.1}):
        with pytest.raises(sl.SimpleLocalError, match=r"LINK relationship \S+ between [01] and [01] has"):
            sl.improve(db.graph(relationship_weight_property="weight"), range(10), **options)


@pytest.mark.parametrize(
    ("options", "reference", "message"),
    [
        ({"node_labels": ["node"]}, [1], "No node has the label 'node'. Did you mean 'Node'"),
        ({"node_labels": "node"}, [1], "No node has the label 'node'"),
        ({"relationship_types": ["LINKS"]}, [1], "Did you mean 'LINK'"),
        ({"relationship_weight_property": "wieght"}, [1], "Did you mean 'weight'"),
        ({"key_property": "idd"}, [1], "Did you mean 'id'"),
        ({"node_lables": ["Node"]}, [1], "Did you mean 'node_labels'"),
        ({"default_weight": 1}, [1], "needs `relationship_weight_property`"),
        ({"database": "absent"}, [1], "'absent' does not exist"),
        ({}, [1, 999], "has id = 999"),
        ({}, ["1"], "text or a number"),
        ({}, [2**70, None, "\ud800"], "No node"),
        ({"key_property": None}, ["nonsense", 5], "No node has the element id 'nonsense', 5"),
        ({"node_labels": ["Node", "Other"]}, [1], "1 is ambiguous"),
        ({}, range(100), "more than half"),
        ({"relationship_weight_property": "weight"}, range(100), "more than half"),
        ({"relationship_types": ["OTHER"]}, [1], "no relationships that count"),
    ],
)
def test_bad_names_in_a_database(db, options, reference, message):
    db.store(planted())
    db.run("CREATE (:Other {id: 1})-[:OTHER]->(:Other {id: 1000})")
    db.run("CREATE CONSTRAINT FOR (n:Other) REQUIRE n.id IS UNIQUE")
    before = db.contents()
    with pytest.raises(sl.SimpleLocalError, match=message):
        sl.improve(db.graph(**options), reference)
    assert db.contents() == before
    assert db.transactions() == []


def test_a_node_outside_the_label_filter(db):
    db.store(planted())
    outsider = db.one("CREATE (n:Other) RETURN elementId(n)")
    with pytest.raises(sl.SimpleLocalError, match="has none of the labels 'Node'"):
        sl.detect(db.graph(key_property=None), [outsider])


def test_a_wrong_password_is_not_repeated(db):
    with pytest.raises(sl.SimpleLocalError, match="password is wrong") as error:
        sl.Neo4jGraph.connect(db.login.uri, ("nobody", "a-wrong-secret"))
    assert "a-wrong-secret" not in str(error.value)


def test_a_server_that_is_down():
    with socket.socket() as taken:
        taken.bind(("127.0.0.1", 0))
        with pytest.raises(sl.SimpleLocalError, match=r"Cannot reach Neo4j.*running"):
            sl.Neo4jGraph.connect(f"bolt://127.0.0.1:{taken.getsockname()[1]}", ("neo4j", "unused"))
