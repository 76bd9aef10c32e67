"""What the count store says of a graph: whether its names exist, and how much its filter rejects."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from .._errors import SimpleLocalError, suggestion
from .database import Cypher
from .definition import Definition, quote


@dataclass(frozen=True)
class Survey:
    relationships: int  # of the graph's types
    labelled_nodes: int  # summed over the labels, so a node may count twice
    labelled_relationships: int  # those that start at a labelled node, summed likewise
    surely_passing: int  # relationships that the counts prove to have a label at both ends
    weighted: bool  # a relationship may add something other than 1 to a degree

    @classmethod
    def take(cls, cypher: Cypher, graph: Definition, labels_option: str = "node_labels") -> Survey:
        properties = [name for name in (graph.relationship_weight_property, graph.key_property) if name]
        by_type, by_label, outgoing, incoming, found = cypher(_query(graph, bool(properties)), keys=properties)[0]

        for label, count in zip(graph.node_labels or (), by_label, strict=True):
            if not count:
                raise _absent(cypher, "No node has the label", label, "db.labels()", labels_option)
        for name, count in zip(graph.relationship_types or (), by_type, strict=False):
            if not count:
                raise _absent(
                    cypher, "No relationship has the type", name, "db.relationshipTypes()", "relationship_types"
                )
        for name in properties:
            if name not in found:
                option = "key_property" if name == graph.key_property else "relationship_weight_property"
                raise _absent(cypher, "The database has no property", name, "db.propertyKeys()", option)
        total = sum(by_type)
        passing = max(outgoing, default=total) + max(incoming, default=total) - total
        return cls(
            total,
            sum(by_label),
            sum(outgoing),
            max(0, passing),
            graph.single or graph.relationship_weight_property is not None,
        )

    @property
    def filtered(self) -> bool:
        """Whether the labels may reject a relationship."""
        return self.surely_passing != self.relationships

    @property
    def counts_are_degrees(self) -> bool:
        return not (self.filtered or self.weighted)


def _query(graph: Definition, with_properties: bool) -> str:
    def counts(patterns: Iterable[str]) -> str:
        return "[" + ", ".join(f"COUNT {{ {pattern} }}" for pattern in patterns) + "]"

    labels = [quote(label) for label in graph.node_labels or ()]
    types = [f":{quote(name)}" for name in graph.relationship_types or ()] or [""]
    properties = "COLLECT { CALL db.propertyKeys() YIELD propertyKey WHERE propertyKey IN $keys RETURN propertyKey }"
    columns = {
        "byType": counts(f"()-[{name}]->()" for name in types),
        "byLabel": counts(f"(:{label})" for label in labels),
        "outgoing": counts(f"(:{label})-[{graph.types}]->()" for label in labels),
        "incoming": counts(f"()-[{graph.types}]->(:{label})" for label in labels),
        "found": properties if with_properties else "[]",
    }
    return "RETURN " + ", ".join(f"{value} AS {name}" for name, value in columns.items())


def _absent(cypher: Cypher, problem: str, name: str, procedure: str, option: str) -> SimpleLocalError:
    known = (row[0] for row in cypher(f"CALL {procedure}"))
    return SimpleLocalError(f"{problem} {name!r}.{suggestion(name, known)} Check `{option}`.")
