"""The runs of a batch share their queries, and each still ends as it would alone."""

import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import neo4j
import networkx as nx
import pytest
from support import any_graph
from support.graphs import answer, in_memory, planted
from support.proxy import BEGIN, RUN, Proxy
from support.servers import GRAPH

import neo4j_simplelocal as sl
from neo4j_simplelocal._neo4j.batch import lockstep, transaction
from neo4j_simplelocal._neo4j.batch.requests import Fetcher
from neo4j_simplelocal._reading import budget

pytestmark = any_graph

SEEDS = [[seed] for seed in range(7, 3000, 50)]
DEFINITIONS = {
    "by type": {"node_labels": None},
    "type weights": {"type_weights": {"LINK": 2}},
    "weighted": {"relationship_weight_property": "weight"},
    "single": {"relationship_weight_property": "weight", "aggregation": "single"},
    "filtered": {"relationship_filter": "r.weight >= 1", "max_degree": 1000},
}


@cache
def islands():
    """Thirty components, so that a cache is of little use, and a hub in the first ten."""
    g = nx.disjoint_union_all(nx.Graph(planted(5, 20, 0.5, 0.02, seed)) for seed in range(30))
    for island in range(10):
        leaves = range(10_000 * (island + 1), 10_000 * (island + 1) + 150 * (island + 1))
        nx.add_star(g, [-1 - island, *range(100 * island, 100 * island + 100, 7), *leaves], weight=1.0)
    return g


def in_one_group(graph, seed_sets=SEEDS, **options):
    with ThreadPoolExecutor(1) as thread:
        return sl.detect_many(graph, seed_sets, executor=thread, **options)


def outcome(result):
    return (
        str(result) if isinstance(result, sl.SimpleLocalError) else (answer(result), result.connectors, result.warnings)
    )


def alone(graph, seeds, **options):
    try:
        return outcome(sl.detect(graph, seeds, **options))
    except sl.SimpleLocalError as error:
        return outcome(error)


def answers_in_memory():
    graph = in_memory(islands())
    return [alone(graph, seeds) for seeds in SEEDS]


def through(proxy, db, **settings):
    return neo4j.GraphDatabase.driver(proxy.uri, auth=db.login.auth, **settings)


def test_sixty_runs_take_the_queries_of_a_few(every_db):
    every_db.store(islands())
    with Proxy(every_db) as proxy, through(proxy, every_db) as driver:
        for name, options in DEFINITIONS.items():
            graph = sl.Neo4jGraph(driver, **(GRAPH | options))
            proxy.counts.clear()
            expected = [alone(graph, seeds) for seeds in SEEDS]
            queries_of_a_loop = proxy.counts.pop(RUN)
            found = in_one_group(graph)
            assert list(map(outcome, found)) == expected, name
            assert proxy.counts[RUN] < queries_of_a_loop / 8, name
            assert sum(one.work.queries for one in found) == proxy.counts[RUN] - 1  # and the batch's survey


def test_what_several_runs_ask_for_at_once_is_read_once(db):
    db.store(islands())
    graph = db.graph(relationship_weight_property="weight")
    reads = [one.work.relationships_read for one in in_one_group(graph, [[7]] * 5)]
    assert reads == [sl.detect(graph, [7]).work.relationships_read, 0, 0, 0, 0]


@pytest.mark.filterwarnings("ignore:The run reached")
@pytest.mark.parametrize("definition", ["by type", "weighted", "filtered"])
def test_a_budget_stops_each_run_where_it_would_alone(db, definition):
    db.store(islands())
    graph, reasons = db.graph(**DEFINITIONS[definition]), set()
    for max_reads in (10, 150, 600, 1300):
        found = in_one_group(graph, SEEDS[:24], max_reads=max_reads)
        assert list(map(outcome, found)) == [alone(graph, seeds, max_reads=max_reads) for seeds in SEEDS[:24]]
        reasons |= {getattr(one, "stop_reason", "failed") for one in found}
    assert reasons == {"failed", "max_reads", "converged"}


@pytest.mark.filterwarnings("ignore::neo4j_simplelocal.SimpleLocalWarning")
@pytest.mark.parametrize("definition", ["weighted", "single", "filtered", "default weight"])
def test_a_budget_is_charged_for_what_other_runs_have_read_too(db, definition):
    """Small components need a scan for the graph's volume, and near seeds meet the same rows in other orders."""
    g = nx.disjoint_union_all([planted(4, 12, 0.5, 0.05), *(nx.complete_graph(size) for size in (8, 9, 12) * 8)])
    nx.add_star(g, [-1, *range(0, 48, 3), *range(1000, 1100)])
    nx.set_edge_attributes(g, {edge: 1.0 + sum(edge[:2]) % 3 for edge in g.edges}, "weight")
    db.store(g)
    options = DEFINITIONS.get(definition, DEFINITIONS["weighted"] | {"default_weight": 1})
    if definition == "default weight":
        db.run("MATCH (n)-[r]->() WHERE n.id >= 48 REMOVE r.weight")
    graph, seed_sets, reasons = db.graph(**options), [[0], [1], [13], [30], [48], [56], [65], [77]], set()
    for max_reads in (40, 120, 180, 230, 300, 420, 700):
        found = in_one_group(graph, seed_sets, max_reads=max_reads)
        assert list(map(outcome, found)) == [alone(graph, seeds, max_reads=max_reads) for seeds in seed_sets]
        reasons |= {one.stop_reason for one in found}
    assert reasons == {"max_reads", "converged"}


def test_steering_and_member_labels(db):
    db.store(islands())
    db.run("MATCH (n:Node) WHERE n.id % 2 = 1 SET n:Client")
    options = {"keep": [3], "exclude": [-1, 9], "member_labels": ["Client"], "timeout": 600}
    graph, seed_sets = db.graph(max_degree=100), [[1], [9], [25, 27], [2999]]
    found = in_one_group(graph, seed_sets, **options)
    assert list(map(outcome, found)) == [alone(graph, seeds, **options) for seeds in seed_sets]
    assert [type(one) for one in found] == [sl.Community, sl.SimpleLocalError, sl.Community, sl.Community]


def test_a_bad_seed_fails_by_itself_and_leaves_the_rest_in_step(db):
    db.store(islands())
    db.run("DROP CONSTRAINT node_id")
    db.run("CREATE INDEX FOR (n:Node) ON (n.id)")
    db.run("CALL db.awaitIndexes()")
    db.run("UNWIND [7] + [copy IN range(1, 99) | 57] + [2957] AS id CREATE (:Node {id: id})")
    db.run("MATCH (:Node {id: 1507})-[r]-() WITH r LIMIT 1 SET r.weight = 'heavy'")
    kept, changed = (db.one("MATCH (n:Node {id: $id}) RETURN n", id=id) for id in (2001, 2002))
    db.run("MATCH (n:Node {id: 2002}) SET n.id = 'another'")
    seed_sets = [*SEEDS, ["missing"], [-10], [kept], [changed], [107, "missing"], []]
    with Proxy(db) as proxy, through(proxy, db) as driver:
        graph = sl.Neo4jGraph(driver, **GRAPH, relationship_weight_property="weight", max_degree=1000)
        expected = [alone(graph, seeds) for seeds in seed_sets]
        queries_of_a_loop = proxy.counts.pop(RUN)
        assert list(map(outcome, in_one_group(graph, seed_sets[:-6]))) == expected[:-6]
        assert proxy.counts[RUN] < queries_of_a_loop / 4
        assert list(map(outcome, in_one_group(graph, seed_sets[-6:]))) == expected[-6:]
    errors = " ".join(one for one in expected if isinstance(one, str))
    assert errors.count("is ambiguous") == 3
    for cause in ("'heavy'", "No node", "`max_degree`", "changed its key"):
        assert cause in errors


def test_one_connection_is_enough(db):
    db.store(islands())
    seed_sets = [["missing"], *SEEDS, ["missing"]]
    with Proxy(db) as proxy, through(proxy, db, max_connection_pool_size=1) as driver:
        found = sl.detect_many(sl.Neo4jGraph(driver, **GRAPH), seed_sets)
    assert list(map(outcome, found)) == [alone(db.graph(), seeds) for seeds in seed_sets]
    assert (proxy.connections, db.transactions()) == (1, [])


@pytest.mark.parametrize("fault", ["the connection is cut", "the server ends the transaction"])
def test_the_runs_stay_in_step_after_a_fault(db, fault):
    db.store(islands())

    def rule(kind, number):
        if (kind, number) != (RUN, 8):
            return None
        if fault == "the connection is cut":
            return "after"
        ours = "SHOW TRANSACTIONS YIELD transactionId, metaData WHERE metaData.app = 'neo4j-simplelocal'"
        assert db.run(f"{ours} TERMINATE TRANSACTIONS transactionId YIELD message RETURN message")
        return None

    with Proxy(db, rule) as proxy, through(proxy, db) as driver:
        found = in_one_group(sl.Neo4jGraph(driver, **GRAPH))
    assert list(map(outcome, found)) == answers_in_memory()
    assert 8 < proxy.counts[RUN] < len(SEEDS)


def test_runs_that_would_hold_too_much_go_fewer_at_a_time(db, monkeypatch):
    db.store(islands())
    serve, held = lockstep.Lockstep._serve, []

    def note_what_is_held(self, due):
        held.append((len(due), sum(one.meter.reads + one.meter.recalled for one in due)))
        return serve(self, due)

    monkeypatch.setattr(lockstep.Lockstep, "_serve", note_what_is_held)
    monkeypatch.setattr(lockstep, "MOST_HELD", 3000)
    found = in_one_group(db.graph())
    assert list(map(outcome, found)) == answers_in_memory()
    assert max(reads for runs, reads in held if runs > 1) <= 3000
    assert (held[0][0], db.transactions()) == (len(SEEDS), [])


def test_a_timeout_counts_a_runs_own_share_of_the_time(db, monkeypatch):
    """On this clock only shared queries take time: 1,000 s each."""
    db.store(islands())
    serve, now = Fetcher.serve, [0.0]

    def slowly(*arguments):
        now[0] += 1000
        serve(*arguments)

    monkeypatch.setattr(Fetcher, "serve", slowly)
    monkeypatch.setattr(budget, "time", type("Clock", (), {"perf_counter": lambda: now[0]}))
    twins = [[2007]] * 50
    found = in_one_group(db.graph(), twins, timeout=900)
    assert {one.stop_reason for one in found} == {"converged"}
    assert sum(one.work.database_seconds for one in found) == pytest.approx(now[0])
    with warnings.catch_warnings(action="ignore"):
        assert {one.stop_reason for one in in_one_group(db.graph(), twins, timeout=50)} == {"timeout"}


def test_no_transaction_asks_for_more_time_than_one_run_has(db, monkeypatch):
    db.store(islands())
    asked, begin = [], neo4j.Session.begin_transaction

    def note_timeout(session, **options):
        asked.append(options["timeout"])
        return begin(session, **options)

    monkeypatch.setattr(neo4j.Session, "begin_transaction", note_timeout)
    found = in_one_group(db.graph(), timeout=60)
    assert list(map(outcome, found)) == answers_in_memory()
    assert 50 < asked[-1] <= max(filter(None, asked)) <= 60


def test_the_shared_transaction_is_begun_anew_before_its_time_is_up(db, monkeypatch):
    """On this clock each shared query takes 400 s of a transaction's 600."""
    db.store(islands())
    serve, rounds = Fetcher.serve, []
    monkeypatch.setattr(Fetcher, "serve", lambda *arguments: rounds.append(serve(*arguments)))
    clock = type("Clock", (), {"monotonic": lambda: time.monotonic() + 400 * len(rounds)})
    monkeypatch.setattr(transaction, "time", clock)
    with Proxy(db) as proxy, through(proxy, db) as driver:
        found = in_one_group(sl.Neo4jGraph(driver, **GRAPH), timeout=600)
    assert list(map(outcome, found)) == answers_in_memory()
    assert proxy.counts[BEGIN] >= len(rounds) > 5


def test_a_programming_error_in_a_shared_query_is_raised(db, monkeypatch):
    db.store(islands())
    monkeypatch.setattr(Fetcher, "serve", lambda *arguments: [][0])
    with pytest.raises(IndexError):
        sl.detect_many(db.graph(), SEEDS)
    assert db.transactions() == []
