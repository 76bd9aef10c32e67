"""Where a count could be a scan, as for a restricted role on Enterprise, a run takes none.

Community has no roles, so the tests only tell the survey that it has.
"""

import html

import networkx as nx
import pytest
from support import any_graph
from support.graphs import answer, in_memory, messy
from support.notices import refused, warned
from support.servers import GRAPH

import neo4j_simplelocal as sl
from benchmarks.profiling import Profiled
from neo4j_simplelocal._neo4j.read import survey

DEFINITIONS = [
    {"node_labels": None},
    {"node_labels": None, "type_weights": {"LINK": 1}},
    {},
    {"relationship_weight_property": "weight"},
]
CALLS = [
    lambda graph: sl.detect(graph, [7]),
    lambda graph: sl.explore(graph, [100])[-1],
    lambda graph: sl.improve(graph, range(30)),
    lambda graph: sl.pagerank(graph, [15], damping=0.9),
]


@pytest.fixture(autouse=True)
def _with_roles(monkeypatch):
    monkeypatch.setattr(survey, "WITHOUT_ROLES", [])


@any_graph
def test_the_answers_are_the_same_and_nothing_is_counted(every_db):
    every_db.store(messy(4))
    for definition in DEFINITIONS:
        database = Profiled(every_db.driver, **(GRAPH | definition))
        memory = in_memory(messy(4), definition.get("relationship_weight_property"))
        for call in CALLS:
            found = call(database.graph)
            assert answer(found) == answer(call(memory))
        assert "the whole store" not in html.unescape(found._repr_html_())
        assert {step.hits for step in database.steps if "CountStore" in step.operator} == {0}


def test_the_reads_do_not_grow_with_the_store(db):
    db.store(nx.ring_of_cliques(200, 6))
    small = [call(db.graph(**definition)).work.relationships_read for definition in DEFINITIONS[:3] for call in CALLS]
    db.store(nx.path_graph(range(10_000, 30_000)))
    large = [call(db.graph(**definition)).work.relationships_read for definition in DEFINITIONS[:3] for call in CALLS]
    assert sum(large) < 1.25 * sum(small)


def test_delta_counts_since_it_needs_the_whole_volume(db):
    db.store(messy(4))
    expected = answer(sl.improve(in_memory(messy(4)), range(18), delta=0.1))
    assert answer(sl.improve(db.graph(), range(18), delta=0.1)) == expected
    with warned("volume_scanned"):
        weighted = sl.improve(db.graph(relationship_weight_property="weight"), range(18), delta=0.1)
    assert answer(weighted) == answer(sl.improve(in_memory(messy(4), "weight"), range(18), delta=0.1))


def test_a_misspelt_name_is_still_refused(db):
    db.store(messy(4))
    for options in ({"node_labels": ["Nodes"]}, {"relationship_types": ["LINKS"]}):
        with refused("name_absent"):
            sl.detect(db.graph(**options), [0])


def test_a_label_that_is_not_listed_counts_if_a_node_has_it(db, monkeypatch):
    """Neo4j lists only the labels that a role may traverse. Here no label is listed."""
    db.store(nx.ring_of_cliques(30, 6))
    monkeypatch.setitem(survey.KNOWN, "label", survey.KNOWN["type"])
    assert sl.detect(db.graph(), [2], member_labels=["Node"]).nodes == tuple(range(6))
    with refused("name_absent", absent="No node has the label 'Absent'"):
        sl.detect(db.graph(), [2], member_labels=["Absent"])
