"""With `via` and `min_ties`, a run gives what it would on the same graph built whole, and reads only what is near."""

import random
import warnings
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from support.graphs import f1
from support.notices import refused, warned
from support.servers import with_older_cypher
from support.sharing import DEAD_ENDS, Shared, ViaInMemory, assert_same, generated

import neo4j_simplelocal as sl

pytestmark = pytest.mark.filterwarnings("ignore:Found no community|The set is only|Every relationship of", DEAD_ENDS)

ALL = {"via": ["*"]}
TOLD = {"via": ["Phone", "Device", "Network"], "member_labels": ["Client"]}  # the same, with nothing left open
WEIGHTED = {"relationship_weight_property": "weight"}
# The graph's options, the method's, and the same for building the graph whole.
QUESTIONS = {
    "plain": ({}, ALL, {}),
    "some things": ({}, {"via": ["Phone", "Network"]}, {"things": ["Phone", "Network"]}),
    "min_ties": ({}, ALL | {"min_ties": 2}, {"least": 2}),
    "weights": (WEIGHTED, ALL, {"weigh": lambda kind, weight: weight}),
    "single": (
        WEIGHTED | {"aggregation": "single"},
        ALL | {"min_ties": 2},
        {"weigh": lambda kind, weight: weight, "single": True, "least": 2},
    ),
    "filtered": (
        {"relationship_filter": "r.weight >= 1", "type_weights": {"HAS": 3}, "max_degree": 14},
        ALL,
        {"weigh": lambda kind, weight: (weight >= 1) * (3 if kind == "HAS" else 1), "most": 14},
    ),
    "a higher limit": ({"max_degree": 300}, ALL, {"most": 300}),
}


@pytest.mark.parametrize("seed", range(2))
def test_every_method_gives_what_it_does_on_the_graph_built_whole(db, seed):
    made = generated(seed).store(db)
    for of_graph, of_method, building in QUESTIONS.values():
        g, owners = made.whole(**building)
        graph, whole = made.graph(db, **of_graph), sl.MemoryGraph(ViaInMemory(made, **building))
        tied = [node for node in g if g.degree(node)]
        start = random.Random(seed).choice(tied[:-12])
        reference = [node for node in tied if start <= node < start + 12]
        for method, nodes, options in [
            (sl.improve, reference, {}),
            (sl.improve, reference, {"epsilon": 0.5, "keep": tied[-1:], "exclude": reference[-1:]}),
            (sl.improve, [start], {"hops": 1, "epsilon": 2} if g.degree(start) < 30 else {}),
            (sl.detect, [start], {}),
            (sl.pagerank, [start], {"tolerance": 0.01, "damping": 0.8}),
        ]:
            found = method(graph, nodes, **options, **of_method)
            assert_same(found, method(whole, nodes, **options, **ALL))
            assert set(found.connectors) == {t for t in owners if len(owners[t].keys() & set(found.nodes)) > 1}


@with_older_cypher
def test_explore_a_batch_and_delta_do_too(every_db):
    made = generated(2).store(every_db)
    graph, whole = made.graph(every_db), sl.MemoryGraph(ViaInMemory(made))
    for found, expected in zip(sl.explore(graph, [9], **ALL), sl.explore(whole, [9], **ALL), strict=True):
        assert_same(found, expected)
    seed_sets = [[seed] for seed in range(0, 240, 17)]
    for found, seeds in zip(sl.detect_many(graph, seed_sets, **ALL), seed_sets, strict=True):
        assert_same(found, sl.detect(whole, seeds, **ALL))
        assert found == sl.detect(graph, seeds, **ALL)
    with warned("derived_volume_cost"):
        found = sl.improve(made.graph(every_db, total_volume=1e9), range(20), delta=0.1, **TOLD)
    assert_same(found, sl.improve(whole, range(20), delta=0.1))


def test_the_ties_that_the_manual_states(db):
    made = Shared(14)
    for owners in [(0, 1), (2, 3), (2, 3), (2, 3), (4, 5, 6, 7, 8)]:
        made.share(owners)
    made.pay(9, 10)
    made.pay(11, 12)
    made.pay(12, 11)
    graph = made.store(db).graph(db)
    volumes = [sl.detect(graph, [seed], **ALL).volume for seed in (0, 2, 4, 9, 11, 13)]
    assert volumes == pytest.approx([2 * 1, 2 * 5.196, 20 * 0.3536, 2 * 0.3536, 2 * 1, 0], rel=1e-3)
    once, thrice = (sl.detect(graph, [seed], **ALL) for seed in (0, 2))
    assert (once.verdict, thrice.verdict, thrice.conductance, thrice.optimal) == ("weak", "clear", 0, True)


def test_the_unit_of_the_weights_changes_nothing(db):
    made = generated(3).store(db)
    plain, scaled = (made.graph(db, **WEIGHTED, type_weights={"HAS": unit, "PAID": unit}) for unit in (1, 100))
    for seed in (0, 50, 100):
        one, other = sl.detect(plain, [seed], **ALL), sl.detect(scaled, [seed], **ALL)
        assert (one.nodes, one.verdict, one.strength) == (other.nodes, other.verdict, pytest.approx(other.strength))
    with refused("via_weights_out_of_range"):
        sl.detect(made.graph(db, type_weights={"HAS": 1e250}), [0], **ALL)


def test_min_ties_without_via_in_neo4j_and_in_memory(db):
    draw, made = random.Random(0), Shared(200)
    for client in range(200):
        for _ in range(8):
            payee = draw.choice([client // 10 * 10 + draw.randrange(10)] * 3 + [(client + 10) % 200])
            made.pay(client, payee, draw.choice([0, 1, 2.5, 4]))
    loner = made.add("Client")
    made.pay(loner, 0)
    stored = nx.MultiGraph([(a, b, {"weight": w}) for a, _, b, w in made.store(db).relationships])
    repeated = stored.copy()
    for a, b in set(stored.edges()):
        if sum(edge["weight"] > 0 for edge in stored[a][b].values()) < 2:
            repeated.remove_edges_from([(a, b)] * len(stored[a][b]))
    for aggregation in ("sum", "single"):
        whole = sl.MemoryGraph.from_networkx(repeated, "weight", aggregation=aggregation)
        memory = sl.MemoryGraph.from_networkx(stored, "weight", aggregation=aggregation)
        for graph in (made.graph(db, **WEIGHTED, aggregation=aggregation), memory):
            assert_same(sl.improve(graph, range(5, 22), min_ties=2), sl.improve(whole, range(5, 22)))
            found = sl.detect(graph, [33], min_ties=2)
            assert_same(found, sl.detect(whole, [33]))
            assert sum(row.degree for row in graph.explain(found) if row.role != "near") == pytest.approx(found.volume)
            assert "is left out by `min_ties`" in sl.detect(graph, [loner], min_ties=2).warnings[0]


def test_hubs_change_neither_the_answer_nor_much_of_the_cost(db):
    made = generated(4).store(db)
    graph = made.graph(db)
    before = sl.detect(graph, [0], **ALL)
    db.run("MATCH (n:Client {id: 0}) CREATE (n)-[:HAS]->(:Phone {id: -2})")
    for looked_at in (256, 0):  # One of over 10,000 relationships is known by its count.
        db.run("MATCH (hub:Phone {id: -2}) UNWIND range(1, 5000) AS i CREATE (:Client)-[:HAS]->(hub)")
        after = sl.detect(graph, [0], **ALL)
        assert (after, after.work.relationships_read) == (before, before.work.relationships_read + 1 + looked_at)

    db.run("MATCH (n:Client {id: 0}) CREATE (n)-[:PAID]->(:Client {id: -1})")
    reads = []
    for payers in (3000, 6000):
        db.run("MATCH (hub:Client {id: -1}) UNWIND range(1, $n) AS i CREATE (:Client)-[:PAID]->(hub)", n=payers)
        found = sl.improve(graph, before.nodes, epsilon=1, **ALL)
        reads.append(found.work.relationships_read)
        assert found.optimal
        assert [row.degree for row in graph.explain(found) if row.node == -1] in ([], [None])
    assert reads[0] == reads[1]


def test_a_member_with_many_relationships_is_read_in_parts_and_exactly(db):
    made = generated(5)
    for _ in range(700):
        made.share([3, random.Random(len(made.labels)).randrange(240)], "Device")
    graph, whole = made.store(db).graph(db), sl.MemoryGraph(ViaInMemory(made))
    for seed in (0, 3, 100):
        assert_same(sl.detect(graph, [seed], **ALL), sl.detect(whole, [seed], **ALL))
    assert_same(sl.improve(graph, [0, 1, 2, 4], epsilon=0.01, **ALL), sl.improve(whole, [0, 1, 2, 4], epsilon=0.01))


def test_a_batch_reads_each_thing_once_in_few_queries(db):
    made = generated(6).store(db)
    with ThreadPoolExecutor(1) as one_thread:  # Two that want a row at the same moment both read it.
        results = sl.detect_many(made.graph(db), [[seed] for seed in range(0, 240, 30)], executor=one_thread, **ALL)
    assert sum(found.work.relationships_read for found in results) <= 2 * len(made.relationships)
    assert sum(found.work.queries for found in results) <= 25
    assert sl.detect(made.graph(db), [0], **ALL).work.queries <= 22


def test_max_reads_holds_and_counts_a_things_row_each_time(db):
    made = generated(7).store(db)
    with warned("budget_reached", option="max_reads"):
        found = sl.detect(made.graph(db), [0], max_reads=1500, **TOLD)
    assert (found.stop_reason, found.optimal, 0 in found.nodes) == ("max_reads", False, True)
    assert found.work.relationships_read <= 1500
    with warned("lower_max_degree_advice"):
        sl.detect(made.graph(db, max_degree=300), [0], max_reads=8000, **TOLD)


def test_a_closed_ring_in_a_store_with_few_ties_reads_a_bounded_sample(db):
    made = Shared(3000)
    for _ in range(3):
        made.share(range(4))
    graph = made.store(db).graph(db)
    whole = sl.detect(graph, [0], **ALL)
    assert (whole.nodes, whole.conductance, whole.optimal, whole.warnings) == ((0, 1, 2, 3), None, True, ())
    with warned("few_ties_assumed"):
        assumed = sl.detect(graph, [0], max_reads=2000, **ALL)
    assert (assumed.nodes, assumed.optimal, assumed.stop_reason) == (whole.nodes, False, "converged")


def test_members_are_of_the_seeds_kind_whatever_was_written(db):
    made = generated(8).store(db)
    graph = made.graph(db)
    before = sl.detect(graph, [0], **ALL)
    graph.write(sl.detect(graph, [0]), "Ring", min_strength=0)
    assert db.one("RETURN COUNT { (:Ring&!Client) }")
    db.run("MATCH (n:Client {id: 0}) SET n:Flagged")
    assert sl.detect(graph, [0], **ALL) == before
    phone = before.connectors[0]
    clients, things = sl.detect_many(graph, [[0], [phone]], **ALL)
    assert clients == before
    assert {made.labels[node] for node in things.nodes} == {made.labels[phone]}


def test_a_label_that_every_node_has_gets_a_warning_whose_advice_works(db):
    made = generated(8).store(db)
    graph = made.graph(db)
    before = sl.detect(graph, [0], **ALL)
    db.run("MATCH (n) SET n:Entity")
    with pytest.warns(sl.SimpleLocalWarning):
        found = sl.detect(graph, [0], **ALL)
    (advice,) = (warning for warning in found.warnings if warning.has("via_met_no_thing"))
    assert (advice.code, list(advice.values["member_labels"])) == ("via_met_no_thing", ["Client", "Entity"])
    assert sl.detect(graph, [0], member_labels=["Client"], **ALL) == before
    assert sl.detect(graph, [0], via=["Phone", "Device", "Network"]) == before


def test_an_excluded_thing_counts_for_nothing(db):
    made = generated(9).store(db)
    graph = made.graph(db)
    thing = sl.improve(graph, range(8), **ALL).connectors[0]
    found = sl.improve(graph, range(8), exclude=[thing], **ALL)
    assert_same(found, sl.improve(sl.MemoryGraph.from_networkx(made.whole(ignored=[thing])[0], "weight"), range(8)))
    assert thing not in {*found.connectors, *(name for row in graph.explain(found) for name in row.shared)}


def test_what_cannot_be_asked(db):
    made = Shared(3)
    phone = made.share([0, 1])
    graph = made.store(db).graph(db)
    db.run("CREATE ({id: 9})")
    for seeds, options, message in [
        ([phone], ALL | {"member_labels": ["Client"]}, r"3 is none: it has none of the members' labels \('Client'\)"),
        ([phone], {"via": ["Phone"]}, "3 is none: it has the label 'Phone', which `via` names"),
        ([0], ALL | {"keep": [phone]}, "3 is none"),
        ([9], ALL, "9 is none: it has no label"),
        ([0], {"via": ["Phones"]}, "No node has the label 'Phones'. Did you mean 'Phone'. Check `via`"),
        ([0], {"via": "Phones"}, "No node has the label 'Phones'"),
    ]:
        with pytest.raises(sl.SimpleLocalError, match=message), warnings.catch_warnings(action="ignore"):
            sl.detect(graph, seeds, **options)
    with pytest.raises(sl.SimpleLocalError, match="Check `via`"):
        sl.detect_many(graph, [[0]], via=["Phones"])
    with pytest.raises(sl.SimpleLocalError, match="`via` needs labels"):
        sl.detect(sl.MemoryGraph.from_networkx(nx.path_graph(3)), [0], **ALL)
    assert "nothing ties them to another member" in sl.detect(graph, [2], **ALL).warnings[0]


def test_rings_are_found_among_households_and_rank_before_them(db):
    draw, made = random.Random(0), Shared(1500)
    order = draw.sample(range(1500), 1500)
    for first in range(0, 1500, 3):
        made.share(order[first : first + 3], "Address")
    for first in range(0, 1500, 25):
        made.share(range(first, first + 25), "Network")
    for _ in range(300):
        made.share(draw.sample(range(1500), 2))
    rings = [range(first, 1500, 170) for first in range(0, 150, 15)]
    for ring in rings:
        for _ in range(16):
            made.share(draw.sample(ring, 3), "Device")
    graph = made.store(db).graph(db)
    guilty = sl.detect_many(graph, [[ring[0]] for ring in rings], **ALL)
    innocent = sl.detect_many(graph, [[ring[0] + 1] for ring in rings], **ALL)
    assert sum(f1(found.nodes, set(ring)) for found, ring in zip(guilty, rings, strict=True)) > 8.5
    assert min(found.strength for found in guilty) > max(found.strength for found in innocent)

    # Without `via` the verdict is often none, but its nearest miss is more than the seed with its own things.
    assert all(len(found.nodes) > 1 for found in sl.detect_many(graph, [[0], [15], [30]], member_labels=["Client"]))


@pytest.mark.xfail(
    strict=True, reason="A thing is rare by its own count, and not by the share of the store that has it."
)
def test_a_thing_that_everyone_in_a_tiny_store_has_joins_nobody(db):
    made = Shared(8)
    for owners in [range(8), (0, 1, 2, 4), (0, 2, 3), (0, 1, 3), (4, 5), (4, 5), (6, 7), (6, 7), (6, 7)]:
        made.share(owners)
    assert sl.detect(made.store(db).graph(db), [0], **ALL).nodes == (0, 1, 2, 3)
