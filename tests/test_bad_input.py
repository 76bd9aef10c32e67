"""Bad input names its cause and changes nothing."""

import math
import socket

import networkx as nx
import numpy as np
import pytest
from support.graphs import in_memory, planted
from support.notices import having, refused

import neo4j_simplelocal as sl

BAD_WEIGHTS = [-1.0, math.nan, math.inf, "3", True, [1], None]


@pytest.mark.parametrize(
    ("reference", "options", "message"),
    [
        ([], {}, having("no_nodes", option="reference")),
        ("abc", {}, having("no_such_node", missing=["abc"])),
        (None, {}, having("no_such_node", missing=[None])),
        ([[1, 2]], {}, "nested_nodes"),
        ([999], {}, having("no_such_node", missing=[999])),
        ([-1], {}, "reference_isolated"),
        (range(100), {}, "more_than_half"),
        ([1], {"delta": 0.1, "epsilon": 0.1}, "delta_and_epsilon"),
        ([1], {"delta": -1}, having("bad_number", option="delta", kind="finite", limits="of at least 0")),
        ([1], {"epsilon": math.nan}, having("bad_number", option="epsilon")),
        ([1], {"hops": 1.5}, having("bad_number", option="hops", kind="whole")),
        ([1], {"max_reads": 0}, having("bad_number", option="max_reads")),
        ([1], {"keep": "a"}, having("no_such_node", missing=["a"])),
        ([1], {"update": "fast"}, having("not_a_choice", choices="'exact' or 'paper'")),
        ([1], {"update": "paper", "penalty": 1}, "paper_update_with_corrections"),
        ([1], {"progress": True}, "progress_not_callable"),
        ([1], {"detla": 1}, having("option_misspelt", meant="delta")),
    ],
)
def test_a_bad_call(reference, options, message):
    g = planted()
    g.add_node(-1)
    with refused(message):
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
        ({"node_labels": ["node"]}, [1], having("name_absent", absent="No node has the label 'node'", meant="Node")),
        ({"node_labels": "node"}, [1], having("name_absent", absent="No node has the label 'node'")),
        ({"relationship_types": ["LINKS"]}, [1], having("name_absent", meant="LINK")),
        ({"relationship_weight_property": "wieght"}, [1], having("name_absent", meant="weight")),
        ({"key_property": "idd"}, [1], having("name_absent", meant="id")),
        ({"node_lables": ["Node"]}, [1], having("option_misspelt", meant="node_labels")),
        ({"default_weight": 1}, [1], "default_weight_alone"),
        ({"database": "absent"}, [1], having("no_such_database", database="absent")),
        ({}, [1, 999], having("no_such_key", key_property="id", names=[999])),
        ({}, ["1"], "spelling_advice"),
        ({}, [2**70, None, "\ud800"], "no_such_key"),
        ({"key_property": None}, ["nonsense", 5], having("no_such_element_id", names=["nonsense", 5])),
        ({"node_labels": ["Node", "Other"]}, [1], having("key_ambiguous", name=1)),
        ({}, range(100), "more_than_half"),
        ({"relationship_weight_property": "weight"}, range(100), "more_than_half"),
        ({"relationship_types": ["OTHER"]}, [1], "reference_isolated"),
    ],
)
def test_bad_names_in_a_database(db, options, reference, message):
    db.store(planted())
    db.run("CREATE (:Other {id: 1})-[:OTHER]->(:Other {id: 1000})")
    db.run("CREATE CONSTRAINT FOR (n:Other) REQUIRE n.id IS UNIQUE")
    before = db.contents()
    with refused(message):
        sl.improve(db.graph(**options), reference)
    assert db.contents() == before
    assert db.transactions() == []


def test_a_node_outside_the_label_filter(db):
    db.store(planted())
    outsider = db.one("CREATE (n:Other) RETURN elementId(n)")
    with refused("lacks_node_labels", node_labels=["Node"]):
        sl.detect(db.graph(key_property=None), [outsider])


def test_a_wrong_password_is_not_repeated(db):
    with refused("login_refused") as error:
        sl.Neo4jGraph.connect(db.login.uri, ("nobody", "a-wrong-secret"))
    assert "a-wrong-secret" not in str(error.value)


def test_a_server_that_is_down():
    with socket.socket() as taken:
        taken.bind(("127.0.0.1", 0))
        with refused("unreachable"):
            sl.Neo4jGraph.connect(f"bolt://127.0.0.1:{taken.getsockname()[1]}", ("neo4j", "unused"))
