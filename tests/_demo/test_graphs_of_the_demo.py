"""The demo's graphs are as the manual describes them."""

from collections import Counter

import networkx as nx
from support.notices import refused

import neo4j_simplelocal as sl
from neo4j_simplelocal._demo import bank, novel


def sharing_groups(generated):
    has = nx.Graph((client, thing) for client, thing, _ in generated.relationships["HAS"] if thing != bank.PLACEHOLDER)
    clients = set(generated.nodes["Client"])
    groups = [sorted(part & clients) for part in nx.connected_components(has)]
    return sorted(group for group in groups if len(group) > 1)


def test_honest_sharing_hides_the_banks_rings_from_plain_components(monkeypatch):
    whole = bank.generate()
    monkeypatch.setattr(bank, "_share_honestly", lambda *_: None)
    bare = bank.generate()
    assert sharing_groups(bare) == bare.rings == whole.rings
    assert set(max(sharing_groups(whole), key=len)) > set().union(*bare.rings)


def test_member_labels_find_a_ring_among_its_things(db, monkeypatch):
    monkeypatch.setattr(bank, "_share_honestly", lambda *_: None)
    db.load_bank()
    graph = sl.Neo4jGraph(db.driver, key_property="number", max_degree=100, type_weights={"HAS": 3})
    clients = {"member_labels": ["Client"]}
    overlooked = sl.detect(graph, ["C02017"], **clients)
    assert (list(overlooked.nodes) in bank.generate().rings, overlooked.verdict) == (True, "clear")
    scales = sl.explore(graph, [bank.SEED], **clients)
    assert sl.detect(graph, [bank.SEED], size=len(scales[1].nodes), **clients).nodes == scales[1].nodes
    flags = ["--key-property", "number", "--max-degree", 100, "--type-weights", "HAS=3", "--member-labels", "Client"]
    assert "hub" not in db.cli("detect", bank.SEED, *flags).stderr  # as a member among many small connectors may seem


def test_each_character_knows_one_person_in_the_crowd():
    characters = set(nx.les_miserables_graph())
    crossing = Counter(
        edge.source for edge in novel.edges() if (edge.source in characters) != (edge.target in characters)
    )
    assert crossing == dict.fromkeys(characters, 1)


def test_the_bank_is_not_loaded_among_the_users_own_clients(db):
    db.run("CREATE (:Client {number: 1})")
    with refused("sandbox_has_other_bank"):
        db.load_bank()
    assert db.one("MATCH (n) RETURN count(n)") == 1
