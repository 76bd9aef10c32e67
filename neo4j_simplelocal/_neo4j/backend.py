"""A graph in a database, on either side of the seam: what lasts from one run to the next."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from .._community import NodeRef, sort_order
from .._flow.warm import warm_up
from .._reading.budget import Meter
from .._reading.reader import Backend
from .._view.calls import Call, NextRun
from .database import Cypher, Database, Result
from .definition import Definition
from .lockstep import Lockstep
from .lookup import Lookup
from .memo import SharedMemo
from .names import node_name, quote
from .next_call import cypher_call
from .reader import Neo4jReader
from .survey import Name, Survey, stored_relationships
from .totals import Remembered
from .writeback import Writer


class Neo4jBackend(Backend):
    runs_in_step = 64  # A round trip of 40 ms then costs a run less than its own work does.

    def __init__(self, database: Database, definition: Definition) -> None:
        self.database, self.definition = database, definition
        self._lookup = Lookup(definition, database)
        self._whole_scan = Remembered()
        self.writer = Writer(database, definition, self._lookup)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.database, self.definition)

    def new_cache(self) -> SharedMemo:
        return SharedMemo()

    def run_all(self, runs: Sequence[Callable[[Any], Result]], cache: SharedMemo) -> list[Result]:
        results: dict[int, Result] = {}
        width = len(runs)
        while unfinished := [number for number in range(len(runs)) if number not in results]:
            lockstep = Lockstep(self.database, self.definition, self._lookup, cache)
            finished = lockstep.run({number: runs[number] for number in unfinished[:width]})
            results |= finished
            width = len(finished)  # as many as had room
        return [results[number] for number in range(len(runs))]

    @contextmanager
    def reading(self, meter: Meter, cache: SharedMemo | Lockstep | None = None) -> Iterator[Neo4jReader]:
        warm_up()  # A server's transaction timeout would run on while the kernels compile.
        meter.restart_clock()
        with meter.waiting_for_database():
            meter.queries += self._lookup.prepare()
        if isinstance(cache, Lockstep):
            seam: AbstractContextManager[Cypher] = nullcontext(cache.cypher_for(meter))
        else:
            seam = self.database.reading(meter.seconds_left)
        with seam as cypher:
            yield Neo4jReader(cypher, meter, self.definition, self._lookup, self._whole_scan, cache)

    def has_node(self, name: Any) -> bool:
        self._lookup.prepare()
        with self.database.reading() as cypher:
            return self._lookup.exists(cypher, name)

    def stored_relationships(self) -> int | None:
        with self.database.reading() as cypher:
            return stored_relationships(cypher)

    def sure_names(self, nodes: Sequence[NodeRef]) -> list[Any]:
        self._lookup.prepare()
        with self.database.reading() as cypher:
            return self._lookup.sure_names(cypher, nodes)

    def flags(self) -> dict[str, Any]:
        return self.definition.changed_settings() | ({"database": self.database.name} if self.database.name else {})

    def cypher_call(self, run: NextRun) -> Call:
        return cypher_call(run, self.definition)

    def labelled(self, label: str, option: str) -> list[NodeRef]:
        """All nodes that have a label, in the order of their names. `option` is where the user gave the label."""
        with self.database.reading() as cypher:
            Survey.take(cypher, Definition(), [Name("label", label, option)])
            rows = cypher(f"MATCH (n:{quote(label)}) RETURN elementId(n), {self.definition.key('n')}")
        refs = [NodeRef(node_name(key, id), id, self.definition.key_property) for id, key in rows]
        return [refs[i] for i in sort_order([ref.name for ref in refs])]

    def element_id(self, name: Any) -> str:
        self._lookup.prepare()
        with self.database.reading() as cypher:
            return self._lookup.find(cypher, [name])[0].element_id
