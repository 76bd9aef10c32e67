"""A graph in a database, on either side of the seam: what lasts from one run to the next."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from threading import Event
from typing import Any

from .._community import Community, NodeRef, origin_of, sort_order
from .._flow.warm import warm_up
from .._reading.budget import Allowance, Meter
from .._reading.pages import Page, Scope
from .._reading.reader import Backend, Description
from .._reading.ties import Ties
from .batch.sharing import InStep
from .definition import Definition
from .lookup.nodes import Lookup
from .names import node_name, quote
from .read import paging
from .read.details import descriptions
from .read.memo import Memo
from .read.reader import Neo4jReader
from .read.readers import reader_of
from .read.source import Source
from .read.survey import Name, Survey, stored_relationships
from .session.database import Database
from .write.known import Known
from .write.looking import located, look
from .write.question import Part
from .write.record import Record
from .write.sight import Node
from .write.writer import Writer


class Neo4jBackend(Backend):
    def __init__(self, database: Database, definition: Definition) -> None:
        self.database, self.definition = database, definition
        self.runs_in_step = database.runs_in_step
        self._lookup = Lookup(definition, database)
        self.writer = Writer(database, self._lookup)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.database, self.definition)

    @contextmanager
    def reading(self, meter: Meter, ties: Ties | None = None) -> Iterator[Neo4jReader]:
        warm_up()  # A server's transaction timeout would run on while the kernels compile.
        meter.restart_clock()
        with self.database.reading(meter.seconds_left) as cypher:
            with meter.waiting_for_database():
                meter.queries += self._lookup.prepare(cypher)
            yield reader_of(Source(cypher, meter, self.definition, self._lookup, Memo()), ties)

    def sharing(self, allowance: Allowance | None, abandoned: Event) -> InStep:
        return InStep(self.database, self.definition, self._lookup, allowance or Allowance(), abandoned)

    def has_node(self, name: Any) -> bool:
        with self._lookup.reading() as cypher:
            return self._lookup.exists(cypher, name)

    def stored_relationships(self) -> int | None:
        with self.database.reading() as cypher:
            return stored_relationships(cypher)

    def numbers(self, scope: Scope) -> range:
        with self.database.reading() as cypher:
            return paging.numbers(cypher, self.definition, scope)

    def page(self, scope: Scope, numbers: range) -> Page:
        with self.database.reading() as cypher:
            return paging.page(cypher, self.definition, scope, numbers)

    def gone(self, nodes: Sequence[NodeRef]) -> set[NodeRef]:
        with self._lookup.reading() as cypher:
            return set(nodes).difference(ref for ref, _ in self._lookup.find_beyond_doubt(cypher, nodes))

    def kinds(self) -> list[str]:
        with self.database.reading() as cypher:
            return list(self.definition.node_labels or paging.kinds(cypher))

    def store_id(self) -> str:
        """It tells this database from one of the same name on another server."""
        with self.database.reading() as cypher:
            ((name, id),) = cypher("CALL db.info() YIELD name, id RETURN name, id")
        return f"{name} ({id[:8]})"

    def settings(self) -> dict[str, Any]:
        return self.definition.settings()

    def located(self, record: Record, part: Part) -> dict[Known, Node]:
        """Those of the nodes in a part of a record's question that are certain to be there, each as it is now."""
        with self._lookup.reading() as cypher:
            return located(cypher, self._lookup, record, part.nodes, part.exclude)

    def with_keys(self, communities: Sequence[Community]) -> list[Community]:
        """Results from a file, with the keys that constraints give to members that go by element id."""
        ids = dict.fromkeys(str(name) for community in communities for name in community.nodes)
        with self._lookup.reading() as cypher:
            if self.definition.key_property is not None or not self._lookup.constraints:
                return list(communities)
            nodes = look(cypher, self._lookup.constraints, ids, ()).nodes
        keyed = []
        for community in communities:
            keys = tuple(nodes[id].known.name if id in nodes else id for id in community.nodes)
            origin = replace(origin_of(community), names=community.nodes, element_ids=community.nodes, keys=keys)
            keyed.append(replace(community, _origin=origin))
        return keyed

    def sure_names(self, nodes: Sequence[NodeRef]) -> list[Any]:
        with self._lookup.reading() as cypher:
            return self._lookup.sure_names(cypher, nodes)

    def described(self, element_ids: Sequence[str]) -> dict[str, Description]:
        with self.database.reading() as cypher:
            return descriptions(cypher, self.definition, element_ids)

    def labelled(self, label: str, option: str) -> list[NodeRef]:
        """All nodes that have a label, in the order of their names. `option` is where the user gave the label."""
        with self.database.reading() as cypher:
            Survey.take(cypher, Definition(), [Name("label", label, option)])
            rows = cypher(f"MATCH (n:{quote(label)}) RETURN elementId(n), {self.definition.key('n')}")
        refs = [NodeRef(node_name(key, id), id, self.definition.key_property) for id, key in rows]
        return [refs[i] for i in sort_order([ref.name for ref in refs])]

    def element_id(self, name: Any) -> str:
        with self._lookup.reading() as cypher:
            return self._lookup.find(cypher, [name])[0].element_id
