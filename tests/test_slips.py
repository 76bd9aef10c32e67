"""One value stands for a list of one, and a slip in a question does not pass in silence."""

import re

import neo4j
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.bank import RING, small_bank
from support.cases import FIRST, cliques
from support.graphs import in_memory
from support.jobs import worked
from support.notices import refused

import neo4j_simplelocal as sl

CLIQUES = nx.ring_of_cliques(30, 6)
BY_KEY = "nodeLabels: 'Node', keyProperty: 'id'"


def members(db, seeds, config, before=""):
    call = f"CALL simplelocal.detect.stream({seeds}, {{{config}}}) YIELD node"
    return tuple(db.one(f"{before} {call} WITH node ORDER BY node.id RETURN collect(node.id)"))


@pytest.mark.parametrize("name", [int, "n{}".format])
def test_one_node_in_python(name):
    graph = in_memory(nx.relabel_nodes(CLIQUES, name))
    listed = sl.detect(graph, [name(14)], keep=[name(18)], exclude=[name(12)])
    assert sl.detect(graph, name(14), keep=name(18), exclude=name(12)) == listed
    assert sl.detect_many(graph, [name(2), name(14)]) == sl.detect_many(graph, [[name(2)], [name(14)]])


@pytest.mark.parametrize("seed", [np.int64(2), np.array(2)], ids=repr)
def test_one_node_from_numpy(seed):
    assert sl.detect(in_memory(CLIQUES), seed).nodes == tuple(range(6))


def test_node_0_is_not_taken_for_none():
    assert 0 not in sl.detect(in_memory(CLIQUES), 2, exclude=0).nodes


def test_one_value_in_a_procedure(every_db):
    cliques(every_db)
    nodes = "MATCH (seed:Node {id: 2}), (other:Node {id: 8})"
    assert members(every_db, "seed", "", nodes) == members(every_db, 2, BY_KEY) == FIRST
    assert 4 not in members(every_db, [2], f"{BY_KEY}, exclude: 4")
    assert 8 in members(every_db, "[seed]", "keep: other", nodes)
    every_db.run("CREATE (:Alerts {ids: [2, 3]})")
    assert members(every_db, "alerts.ids", BY_KEY, "MATCH (alerts:Alerts)") == FIRST
    assert every_db.one(f"CALL simplelocal.detectMany.stream(-1, {{{BY_KEY}}}) YIELD seed RETURN seed") == -1


@pytest.mark.parametrize("operation", ["detect", "detectMany"])
def test_one_value_in_a_job(db, operation):
    cliques(db)
    done = worked(db, operation=operation, nodes=2, nodeLabels="Node", exclude=4)
    assert set(done["members"]) == set(FIRST) - {4}


def test_a_call_that_mixes_kinds_of_node_points_to_via(db):
    small_bank(db)
    call = "MATCH (n:Client {id: 2}) CALL simplelocal.%s(n, {%s}) YIELD warnings RETURN warnings LIMIT 1"
    for procedure in ("detect.stream", "detectMany.stream", "detectMany.cases"):
        (advice,) = [warning for warning in db.one(call % (procedure, "maxDegree: 100")) if "`via`" in warning]
    assert advice in worked(db, nodes=2, maxDegree=100)["warnings"]
    advised = re.search(r"give (.*) as `via`", advice)[1]
    for via in (advised, "'*'", "true"):
        config = f"memberLabels: 'Client', via: {via}"
        assert (members(db, "n", config, "MATCH (n:Client {id: 2})"), db.one(call % ("detect.stats", config))) == (
            tuple(RING),
            [],
        )


def test_our_own_labels_make_no_other_kind(db):
    cliques(db)
    graph = db.graph()
    db.run("MATCH (n:Node {id: 2}) SET n:Alert")
    graph.write(sl.improve(graph, [0, 1, 2], exclude=[2, 3, 4, 5]), "Ring")
    assert db.one(f"CALL simplelocal.detect.stats(2, {{{BY_KEY}}}) YIELD warnings RETURN warnings") == []


def test_a_misspelt_property_in_a_procedure(db):
    cliques(db)
    call = "CALL simplelocal.detect.explain(2, {%s, properties: $names}) YIELD warnings RETURN warnings LIMIT 1"
    assert db.one(call % BY_KEY, names=["id"]) == []
    assert "'di'" in db.one(call % BY_KEY, names=["id", "di"])[0]


@pytest.mark.parametrize(("mode", "config"), [("stream", {}), ("cases", {}), ("write", {"writeLabel": "Ring"})])
def test_a_batch_with_no_seeds(db, mode, config):
    with pytest.raises(neo4j.exceptions.ClientError, match="no seeds"):
        db.run(f"CALL simplelocal.detectMany.{mode}([], $config)", config=config)


def test_a_label_that_differs_from_a_written_one_only_in_case(db):
    cliques(db)
    graph = db.graph()
    graph.write(sl.detect(graph, 2), "FraudRing")
    before = db.contents()
    with refused("label_in_another_case", written="FraudRing"):
        graph.write(sl.detect(graph, 8), "Fraudring")
    assert db.contents() == before


POINTS = pd.DataFrame({"k": [13, 13, 15], "points": [2, 1, 2]})


@pytest.mark.parametrize(
    "by_node",
    [
        POINTS.groupby("k")["points"].sum(),
        POINTS.groupby("k")[["points"]].max(),
        POINTS.groupby("k")["points"].mean(),
        pd.Series({13: 3, 15: 2}),
    ],
)
def test_figures_by_node_are_not_taken_for_nodes(by_node):
    graph = in_memory(CLIQUES)
    with refused("series_by_node"):
        sl.detect(graph, by_node)
    assert sl.detect(graph, by_node.index).nodes == tuple(range(12, 18))


def test_a_filtered_column_gives_its_values():
    assert sl.detect(in_memory(CLIQUES), POINTS[POINTS.points > 1]["k"]).nodes == tuple(range(12, 18))
