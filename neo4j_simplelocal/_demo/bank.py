"""The second demo's graph: a generated bank with planted rings.

Each client has a phone and perhaps a device, and pays a few huge shops and a few other clients. Some gave the same
placeholder for a phone number. The clients of a ring share phones and devices among themselves.

Honest clients share things too: a home's address and its tablet, an office's network, a phone number that was recycled.
So nearly everyone is joined to everyone by shared things, and a ring stands out only by how much it shares.
"""

from __future__ import annotations

import datetime
import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from .._errors import SimpleLocalError
from .._neo4j.session.database import Cypher, Database
from .._notices import Notice

CLIENTS, SHOPS, RINGS = 12_000, 6, 20
HOUSEHOLD_SIZES, OFFICE_SIZES = (1, 1, 1, 2, 2, 2, 3, 4, 5), range(4, 41)
FIRST_DAY = datetime.date(2024, 1, 1)
KEYS = {"Client": "number", "Phone": "digits", "Device": "serial", "Address": "code", "Network": "code", "Shop": "name"}
PREFIXES = {"Phone": "555-", "Device": "D", "Address": "A", "Network": "N"}
PLACEHOLDER = "000-00000"
GRAPH: dict[str, Any] = {"key_property": "number"}
OPTIONS: dict[str, Any] = {"via": ["*"]}
SEED = "C00107"


@dataclass
class Bank:
    nodes: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))  # names by label
    relationships: dict[str, list[Any]] = field(default_factory=lambda: defaultdict(list))  # by type
    rings: list[list[str]] = field(default_factory=list)

    def counts(self) -> dict[str, int]:
        return {label: len(self.nodes[label]) for label in KEYS}

    def own(self, owners: list[str], label: str) -> None:
        """Give these clients a new thing."""
        name = f"{PREFIXES[label]}{len(self.nodes[label]):05}"
        self.nodes[label].append(name)
        self.relationships["HAS"] += [[owner, name, {}] for owner in owners]


def generate() -> Bank:
    bank, chance = Bank(), random.Random(0).random  # Only `random` gives the same in every Python.

    def some(names: list[str], count: int) -> list[str]:
        chosen: dict[str, None] = {}
        while len(chosen) < count:
            chosen[names[int(chance() * len(names))]] = None
        return list(chosen)

    def pay(client: str, payees: list[str], most: int) -> None:
        for payee in payees:
            day = FIRST_DAY + datetime.timedelta(int(chance() * 730))
            bank.relationships["PAID"].append([client, payee, {"amount": 1 + int(chance() * most), "at": day}])

    clients = bank.nodes["Client"] = [f"C{number:05}" for number in range(CLIENTS)]
    shops = bank.nodes["Shop"] = [f"Shop {number + 1}" for number in range(SHOPS)]
    for client in clients:
        bank.own([client], "Phone")
        if chance() < 0.3:
            bank.own([client], "Device")
        pay(client, some(shops, 3), most=300)
        pay(client, [other for other in some(clients, 3) if other != client], most=1000)
    for first in range(107, 107 + 150 * RINGS, 150):
        ring = clients[first : first + 11 * (6 + int(chance() * 7)) : 11]
        bank.rings.append(ring)
        for turn, client in enumerate(2 * ring):
            others = some([other for other in ring if other != client], 2)
            bank.own([client, *others], "Phone" if turn < len(ring) else "Device")
    bank.nodes["Phone"].append(PLACEHOLDER)
    careless = dict.fromkeys([SEED, *some(clients, CLIENTS // 10)])
    bank.relationships["HAS"] += [[client, PLACEHOLDER, {}] for client in careless]
    _share_honestly(bank, some, chance)
    return bank


def _share_honestly(bank: Bank, some: Callable[[list[str], int], list[str]], chance: Callable[[], float]) -> None:
    clients = bank.nodes["Client"]

    def groups(count: int, sizes: Sequence[int]) -> Iterator[list[str]]:
        """Of so many of the clients, each in one."""
        queue = sorted(clients, key=lambda _: chance())[:count]
        while queue:
            size = sizes[int(chance() * len(sizes))]
            yield queue[-size:]
            del queue[-size:]

    for household in groups(CLIENTS, HOUSEHOLD_SIZES):
        bank.own(household, "Address")
        if len(household) > 1 and chance() < 0.4:
            bank.own(household, "Device")
    for office in groups(CLIENTS // 2, OFFICE_SIZES):
        bank.own(office, "Network")
    for _ in range(CLIENTS // 5):
        bank.own(some(clients, 2), "Phone")


def ensure_loaded(database: Database) -> None:
    """A bank that is there already is left as it is, with whatever its user has written on it."""
    bank = generate()

    def load(cypher: Cypher) -> None:
        stored = {label: cypher(f"MATCH (n:{label}) RETURN count(n)")[0][0] for label in KEYS}
        if not any(stored.values()):
            _create(cypher, bank)
        elif stored != bank.counts():
            raise SimpleLocalError(Notice("sandbox_has_other_bank", labels=", ".join(KEYS)))

    database.write(load)
    database.write(lambda cypher: cypher("CREATE INDEX IF NOT EXISTS FOR (n:Client) ON (n.number)"))
    database.write(lambda cypher: cypher("CALL db.awaitIndexes()"))


def _create(cypher: Cypher, bank: Bank) -> None:
    ids: dict[str, str] = {}
    for label, names in bank.nodes.items():
        query = f"UNWIND $names AS name CREATE (n:{label} {{{KEYS[label]}: name}}) RETURN collect([name, elementId(n)])"
        ids.update(cypher(query, names=names)[0][0])
    for kind, relationships in bank.relationships.items():
        cypher(
            "UNWIND $rows AS row MATCH (a) WHERE elementId(a) = row[0] MATCH (b) WHERE elementId(b) = row[1] "
            f"CREATE (a)-[r:{kind}]->(b) SET r = row[2]",
            rows=[[ids[tail], ids[head], properties] for tail, head, properties in relationships],
        )
