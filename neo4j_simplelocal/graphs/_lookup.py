"""Finding nodes by name: a seek by element id or through an index wherever there is one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from .._errors import SimpleLocalError, listing, warn
from .._options import Typed
from ._definition import JOB_LABEL, RUN_LABEL, Definition, any_of, quote
from ._transactions import Cypher, Database

BATCH = 20_000
INDEXES = """SHOW INDEXES YIELD type, entityType, labelsOrTypes, properties, state
WHERE type = 'RANGE' AND entityType = 'NODE' AND state = 'ONLINE' AND properties = [$key]
RETURN labelsOrTypes[0]"""


class Found(NamedTuple):
    element_id: str
    key: Any
    stored_count: int
    passes: bool


class Lookup:
    def __init__(self, graph: Definition, database: Database) -> None:
        self._graph, self._database = graph, database
        self._indexed: list[str] | None = None

    def prepare(self) -> int:
        """Learn once which labels index the key, and warn of those that do not. Returns the queries that it took."""
        key = self._graph.key_property
        if key is None or self._indexed is not None:
            return 0
        with self._database.reading() as run:  # Apart from the run's transaction, which a refusal would end.
            try:
                self._indexed = sorted({row[0] for row in run(INDEXES, key=key)})
            except SimpleLocalError as error:
                if "Security.Forbidden" not in str(getattr(error.__cause__, "code", "")):
                    raise
                self._indexed = list(self._graph.node_labels or ())  # This user may not see indexes; assume them.
        return 1

    def find(self, run: Cypher, names: Sequence[Any]) -> list[Found]:
        """One node for each name, in order."""
        graph = self._graph
        found: list[Found] = []
        missing = []
        for start in range(0, len(names), BATCH):
            batch = names[start : start + BATCH]
            for name, nodes in zip(
                batch, (self._by_key if graph.key_property else self._by_id)(run, batch), strict=True
            ):
                if len(nodes) > 1:
                    raise self._ambiguous(name, nodes)
                if nodes and not nodes[0].passes:
                    raise SimpleLocalError(
                        f"Node {name!r} has none of the labels {listing(graph.node_labels or ())}. Widen `node_labels`."
                    )
                found += nodes
                missing += [name] * (not nodes)
        if missing:
            raise self._unknown(missing)
        return found

    def _returned(self) -> str:
        graph = self._graph
        return f"RETURN collect([elementId(n), {graph.key('n')}, {graph.stored_count('n')}, {graph.passes('n')}])"

    def _by_id(self, run: Cypher, names: Sequence[Any]) -> list[list[Found]]:
        ids = [str(name) for name in names if _storable(name) and isinstance(name, str)]
        rows = run(f"UNWIND $ids AS id MATCH (n) WHERE elementId(n) = id {self._returned()}", ids=ids)[0][0]
        found = {row[0]: [Found(*row)] for row in rows}
        return [found.get(name, []) for name in names]

    def _by_key(self, run: Cypher, names: Sequence[Any]) -> list[list[Found]]:
        spellings = [name.spellings if isinstance(name, Typed) else [name] for name in names]
        found: dict[Any, list[Found]] = defaultdict(list)

        def search(labels: Iterable[str | None]) -> None:
            keys = [key for group in spellings if not any(map(found.get, group)) for key in group if _storable(key)]
            if not keys:
                return
            self._warn_of_scans(labels)
            test = f"{self._graph.key('n')} IN $keys AND NOT n:{RUN_LABEL}|{JOB_LABEL}"
            seeks = " UNION ".join(f"{self._match(label)} WHERE {test} RETURN n" for label in labels)
            # One more than there are keys is enough to show an ambiguous one.
            query = f"CALL () {{ {seeks} }} WITH n LIMIT $limit {self._returned()}"
            rows = run(query, keys=keys, limit=len(keys) + 1)[0][0]
            for row in rows:
                found[row[1]].append(Found(*row))

        if labels := self._graph.node_labels or self._indexed:
            search(labels)
        if not self._graph.node_labels:
            search([None])
        return [[node for key in group for node in found.get(key, ())] for group in spellings]

    def _match(self, label: str | None) -> str:
        match = f"MATCH (n{any_of(label and [label])})"
        if label is None or label not in (self._indexed or ()):
            return match
        # On stale statistics, such as after a load, the planner would scan instead.
        return f"{match} USING INDEX SEEK n:{quote(label)}({quote(str(self._graph.key_property))})"

    def _warn_of_scans(self, labels: Iterable[str | None]) -> None:
        key = str(self._graph.key_property)
        for label in labels:
            if label not in (self._indexed or ()):
                scanned = f"every {label} node" if label else "every node"
                index = f"CREATE INDEX FOR (n:{quote(label or 'YourLabel')}) ON (n.{quote(key)})"
                other = "check the names, give `node_labels`, or " if self._indexed and not label else ""
                remedy = f"To avoid that, {other}run: {index}"
                warn(f"No index finds these nodes by {key!r}, so {scanned} is scanned. {remedy}")

    def _ambiguous(self, name: Any, nodes: list[Found]) -> SimpleLocalError:
        if isinstance(name, Typed) and len({node.key for node in nodes}) > 1:
            return name.ambiguous()
        return SimpleLocalError(
            f"{name!r} is ambiguous: more than one node has it as {self._graph.key_property!r}. "
            "Choose a unique `key_property`, or narrow `node_labels`."
        )

    def _unknown(self, names: list[Any]) -> SimpleLocalError:
        graph = self._graph
        if graph.key_property is None:
            return UnknownNodes(
                f"No node has the element id {listing(names)}. To name nodes by a property, give `key_property`."
            )
        labelled = f" with the label {' or '.join(map(repr, graph.node_labels))}" if graph.node_labels else ""
        return UnknownNodes(
            f"No node{labelled} has {graph.key_property} = {listing(names)}. "
            f"Check the spelling{', `node_labels`' * bool(labelled)}, and whether the key is text or a number."
        )


class UnknownNodes(SimpleLocalError):
    pass


def _storable(name: Any) -> bool:
    if isinstance(name, str):
        return name.isascii() or name.encode(errors="replace").decode() == name
    return isinstance(name, float) or (isinstance(name, int) and -(2**63) <= name < 2**63)
