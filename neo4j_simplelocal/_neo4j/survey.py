"""What the count store says of a graph: whether its names exist, and how much its labels reject."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from .._errors import SimpleLocalError, suggestion, warn
from .database import Cypher
from .definition import Definition
from .names import quote

KNOWN = {"label": "db.labels()", "type": "db.relationshipTypes()", "property": "db.propertyKeys()"}
ABSENT = {
    "label": "No node has the label",
    "type": "No relationship has the type",
    "property": "The database has no property",
}


@dataclass(frozen=True)
class Name:
    """A label, a type or a property, and the option that names it."""

    kind: str
    text: str
    option: str


@dataclass(frozen=True)
class Survey:
    relationships: int  # of the graph's types
    labelled_nodes: int  # summed over the labels, so a node may count twice
    labelled_relationships: int  # those that start at a labelled node, summed likewise
    surely_passing: int  # relationships that the counts prove to be in the graph
    counted_volume: float | None  # vol(V), if counts by type give it and every degree

    @classmethod
    def take(cls, cypher: Cypher, graph: Definition, more_names: Sequence[Name] = ()) -> Survey:
        """Refuses a name that the database does not have, and a date that it cannot read."""
        names = [*_names(graph), *more_names]
        columns = {
            "present": _list(_presence(name, f"$names[{i}]") for i, name in enumerate(names)),
            "byType": _counts([f"()-[:{quote(name)}]->()" for name in graph.relationship_types or ()] or ["()-->()"]),
            "byFactor": _counts(f"()-[:{quote(name)}]->()" for name in graph.type_factors),
            "byLabel": _counts(f"(:{quote(label)})" for label in graph.node_labels or ()),
            "outgoing": _counts(f"(:{quote(label)})-[{graph.types}]->()" for label in graph.node_labels or ()),
            "incoming": _counts(f"()-[{graph.types}]->(:{quote(label)})" for label in graph.node_labels or ()),
            "dates": _list(f"{call} IS NULL" for condition in graph.conditions for call in condition.dates),
        }
        query = "RETURN " + ", ".join(f"{value} AS {column}" for column, value in columns.items())
        row = cypher(query, names=[name.text for name in names], **graph.arguments)[0]
        present, by_type, by_factor, by_label, outgoing, incoming, _ = row
        for name, is_present in zip(names, present, strict=True):
            if not is_present:
                _report_absent(cypher, name)

        total = sum(by_type)
        labelled_at_both_ends = max(outgoing, default=total) + max(incoming, default=total) - total
        passing = 0 if graph.selective else max(0, labelled_at_both_ends)
        counted = passing == total and not (graph.selective or graph.single or graph.relationship_weight_property)
        volume = 2.0 * counted_weight(graph, total, by_factor) if counted else None
        return cls(total, sum(by_label), sum(outgoing), passing, volume)

    @property
    def filtered(self) -> bool:
        """Whether a relationship of the graph's types may be rejected."""
        return self.surely_passing != self.relationships

    @property
    def counts_are_degrees(self) -> bool:
        return self.counted_volume is not None


def counted_weight(graph: Definition, count: Any, by_factor: Any) -> Any:
    """The weight of `count` relationships, of which `by_factor` are of the types in `type_factors`.

    The counts are numbers, or arrays with one for each node.
    """
    scaled = sum(factor * part for factor, part in zip(graph.type_factors.values(), by_factor, strict=True))
    return count - sum(by_factor) + scaled


def _names(graph: Definition) -> list[Name]:
    names = [Name("label", label, "node_labels") for label in graph.node_labels or ()]
    names += [Name("type", name, "relationship_types") for name in graph.relationship_types or ()]
    names += [Name("type", name, "type_weights") for name in graph.type_weights or ()]
    for option in ("relationship_weight_property", "key_property"):
        if (name := getattr(graph, option)) is not None:
            names.append(Name("property", name, option))
    for condition in graph.conditions:
        kind = "label" if condition is graph.node_condition else "type"
        names += [Name("property", name, condition.option) for name in condition.properties]
        names += [Name(kind, name, condition.option) for name in condition.labels]
    return names


def _presence(name: Name, parameter: str) -> str:
    if name.kind == "property":
        return f"EXISTS {{ CALL db.propertyKeys() YIELD propertyKey WHERE propertyKey = {parameter} RETURN 1 }}"
    pattern = f"(:{quote(name.text)})" if name.kind == "label" else f"()-[:{quote(name.text)}]->()"
    return f"toBoolean(COUNT {{ {pattern} }})"


def _report_absent(cypher: Cypher, name: Name) -> None:
    nearest = suggestion(name.text, (row[0] for row in cypher(f"CALL {KNOWN[name.kind]}")))
    message = f"{ABSENT[name.kind]} {name.text!r}.{nearest} Check `{name.option}`."
    if name.kind == "property" or not name.option.endswith("_filter"):
        raise SimpleLocalError(message)
    if nearest:  # Otherwise it is a fair question, as NOT n:Closed is before anything has been closed.
        warn(message)


def _list(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def _counts(patterns: Iterable[str]) -> str:
    return _list(f"COUNT {{ {pattern} }}" for pattern in patterns)
