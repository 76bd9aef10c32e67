"""A small property graph for the tests, stored as (:Node:Client {id}) and so on."""

import datetime
import random

import networkx as nx

RING, PHONES, SHOP = range(6), range(1000, 1008), 2000


def small_bank(db):
    """Clients 0 to 5 share phones. All 150 clients pay one shop, and each pays a few others."""
    draw, g = random.Random(1), nx.MultiDiGraph()

    def join(tail, kind, head):
        day = datetime.date(2024, 1, 1) + datetime.timedelta(draw.randrange(730))
        g.add_edge(tail, head, kind=kind, amount=draw.choice([5, 50, 120.5, 500]), at=day)

    for client in range(150):
        g.add_node(client, label="Client", country=draw.choice(["NO", "NO", "NO", "SE", None]))
        g.add_node(1100 + client, label="Phone")
    for client in range(150):
        join(client, "HAS", 1100 + client)
        join(client, "PAID", SHOP)
        for other in [*draw.sample(range(6, 150), 1 if client in RING else 4), *[client] * (client % 40 == 1)]:
            join(client, "PAID", other)
    for phone in PHONES:
        g.add_node(phone, label="Phone")
        for step in (0, 1, 3):
            join((phone + step) % 6, "HAS", phone)
    join(0, "PAID", 1)
    join(1, "HAS", 0)
    g.add_node(SHOP, label="Shop")

    for label in ("Client", "Phone", "Shop"):
        rows = [[node, data.get("country")] for node, data in g.nodes(data=True) if data["label"] == label]
        db.run(f"UNWIND $rows AS row CREATE (:Node:{label} {{id: row[0], country: row[1]}})", rows=rows)
    for kind in ("HAS", "PAID"):
        db.run(
            "UNWIND $rows AS row MATCH (a:Node {id: row[0]}) MATCH (b:Node {id: row[1]}) "
            f"CREATE (a)-[:{kind} {{amount: row[2], at: row[3]}}]->(b)",
            rows=[[a, b, data["amount"], data["at"]] for a, b, data in g.edges(data=True) if data["kind"] == kind],
        )
    return g
