"""A batch on a graph that changes: its cache is short-lived, and a run that sees a change is made again."""

from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from support.graphs import answer
from support.notices import warned

import neo4j_simplelocal as sl
from neo4j_simplelocal._methods.batch.executors import ThisThread
from neo4j_simplelocal._neo4j.batch import cache
from neo4j_simplelocal._neo4j.batch.requests import Fetcher, Kind

RING = nx.ring_of_cliques(300, 6)


def before_each_query_for_rows(monkeypatch, action):
    """`action` is told how many came before, and how many runs share this one."""
    serve, served = Fetcher.serve, []

    def act_and_serve(fetcher, cypher, requests):
        if requests[0].kind is Kind.ROWS:
            action(len(served), len(requests))
            served.append(requests)
        serve(fetcher, cypher, requests)

    monkeypatch.setattr(Fetcher, "serve", act_and_serve)


def test_a_late_seed_does_not_get_a_member_that_was_deleted_longer_ago_than_the_caches_age(db, monkeypatch):
    db.store(RING)
    now = [0.0]
    monkeypatch.setattr(cache, "time", type("Clock", (), {"monotonic": lambda: now[0]}))
    finished = []

    def delete_after_the_second_group(work):
        finished.append(work)
        if len(finished) == 128:
            db.run("MATCH (n:Node {id: 4}) DETACH DELETE n")
            now[0] += cache.MOST_AGE

    found = sl.detect_many(db.graph(), [[2]] * 129, executor=ThisThread(), progress=delete_after_the_second_group)
    assert (found[127].nodes, found[127].work.relationships_read) == ((0, 1, 2, 3, 4, 5), 0)
    assert found[128].nodes == (0, 1, 2, 3, 5)


@pytest.mark.parametrize("deleted", ["a neighbour", "the seed"])
def test_a_run_that_sees_a_change_ends_as_a_new_run_would(db, monkeypatch, deleted):
    db.store(RING)
    moment, node = (1, 904) if deleted == "a neighbour" else (0, 902)
    delete = "MATCH (n:Node {id: $id}) DETACH DELETE n"
    before_each_query_for_rows(monkeypatch, lambda served, _: served == moment and db.run(delete, id=node))
    with ThreadPoolExecutor(1) as thread:
        first, changed = sl.detect_many(db.graph(), [[2], [902]], executor=thread)
    assert answer(first) == answer(sl.detect(db.graph(), [2]))
    if deleted == "the seed":
        assert "has id = 902" in str(changed)
    else:
        assert (answer(changed), changed.warnings) == (answer(sl.detect(db.graph(), [902])), ())


def test_runs_that_see_a_change_again_go_one_at_a_time(db, monkeypatch):
    db.store(RING)

    def change_while_runs_share(served, runs):
        if runs > 1:
            db.run("UNWIND [2, 902] AS id MATCH (a:Node {id: id}), (b:Node {id: id + 1}) CREATE (a)-[:LINK]->(b)")

    before_each_query_for_rows(monkeypatch, change_while_runs_share)
    found = sl.detect_many(db.graph(), [[2], [902]], executor=ThisThread())
    assert list(map(answer, found)) == [answer(sl.detect(db.graph(), [seed])) for seed in (2, 902)]


def test_a_graph_that_never_rests_is_reported(db, monkeypatch):
    db.store(RING)
    join = "MATCH (a:Node {id: 3}), (b:Node {id: 4}) CREATE (a)-[:LINK]->(b)"
    before_each_query_for_rows(monkeypatch, lambda *_: db.run(join))
    with warned("saw_change"):
        (found,) = sl.detect_many(db.graph(), [[2]])
    assert (found.stop_reason, found.optimal) == ("graph_changed", False)
