"""What the count store says of a graph: whether its names exist, and how much its filter rejects."""

from __future__ import annotations

from dataclasses import dataclass

from .._errors import SimpleLocalError, suggestion
from ._definition import Definition, quote
from ._transactions import Cypher


@dataclass(frozen=True)
class Survey:
    relationships: int  # of the graph's types
    labelled_nodes: int  # summed over the labels, so a node may count twice
    labelled_relationships: int  # those that start at a labelled node, summed likewise
    surely_passing: int  # relationships that the counts prove to have a label at both ends

    @classmethod
    def take(cls, run: Cypher, graph: Definition, labels_option: str = "node_labels") -> Survey:
        labels = [quote(label) for label in graph.node_labels or ()]
        types = [f":{quote(name)}" for name in graph.relationship_types or ()] or [""]
        properties = list(filter(None, (graph.relationship_weight_property, graph.key_property)))
        patterns = (
            [f"()-[{name}]->()" for name in types],
            [f"(:{label})" for label in labels],
            [f"(:{label})-[{graph.types}]->()" for label in labels],
            [f"()-[{graph.types}]->(:{label})" for label in labels],
        )
        columns = ["[" + ", ".join(f"COUNT {{ {pattern} }}" for pattern in group) + "]" for group in patterns]
        keys = "COLLECT { CALL db.propertyKeys() YIELD propertyKey WHERE propertyKey IN $keys RETURN propertyKey }"
        columns.append(keys if properties else "[]")
        query = "RETURN " + ", ".join(f"{column} AS c{i}" for i, column in enumerate(columns))
        by_type, by_label, outgoing, incoming, found = run(query, keys=properties)[0]

        for label, count in zip(graph.node_labels or (), by_label, strict=True):
            if not count:
                raise _absent(run, "No node has the label", label, "db.labels()", labels_option)
        for name, count in zip(graph.relationship_types or (), by_type, strict=False):
            if not count:
                raise _absent(run, "No relationship has the type", name, "db.relationshipTypes()", "relationship_types")
        for name in set(properties) - set(found):
            option = "key_property" if name == graph.key_property else "relationship_weight_property"
            raise _absent(run, "The database has no property", name, "db.propertyKeys()", option)
        total = sum(by_type)
        passing = max(outgoing, default=total) + max(incoming, default=total) - total
        return cls(total, sum(by_label), sum(outgoing), max(0, passing))

    @property
    def filtered(self) -> bool:
        """Whether the labels may reject a relationship."""
        return self.surely_passing != self.relationships

    def counts_are_degrees(self, graph: Definition) -> bool:
        return not (self.filtered or graph.single or graph.relationship_weight_property)


def _absent(run: Cypher, problem: str, name: str, procedure: str, option: str) -> SimpleLocalError:
    known = (row[0] for row in run(f"CALL {procedure}"))
    return SimpleLocalError(f"{problem} {name!r}.{suggestion(name, known)} Check `{option}`.")
