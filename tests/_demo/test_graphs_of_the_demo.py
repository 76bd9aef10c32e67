"""The demo's graphs are as the manual describes them."""

from collections import Counter

import networkx as nx
import pytest

import neo4j_simplelocal as sl
from neo4j_simplelocal._demo import bank, novel


def test_the_banks_rings_are_the_clients_who_share_things():
    generated = bank.generate()
    has = nx.Graph((client, thing) for client, thing, _ in generated.relationships["HAS"] if thing != bank.PLACEHOLDER)
    clients = set(generated.nodes["Client"])
    groups = [sorted(part & clients) for part in nx.connected_components(has)]
    assert sorted(group for group in groups if len(group) > 1) == generated.rings


def test_each_character_knows_one_person_in_the_crowd():
    characters = set(nx.les_miserables_graph())
    crossing = Counter(
        edge.source for edge in novel.edges() if (edge.source in characters) != (edge.target in characters)
    )
    assert crossing == dict.fromkeys(characters, 1)


def test_the_bank_is_not_loaded_among_the_users_own_clients(db):
    db.run("CREATE (:Client {number: 1})")
    with pytest.raises(sl.SimpleLocalError, match="another --home"):
        db.load_bank()
    assert db.one("MATCH (n) RETURN count(n)") == 1
