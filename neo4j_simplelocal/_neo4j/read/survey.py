"""Whether a graph's names exist, and what the count store says of it: its size, and how much its labels reject.

For a user whose role hides part of the database, Neo4j answers a count by a scan, which nothing can cut short. Only
Enterprise has roles, and a query cannot tell whether its user has such a one. So there a run does without the counts,
as it does for a filtered graph, unless it needs the volume of the whole graph.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ..._checks import EVERY_LABEL
from ..._errors import SimpleLocalError, nearest
from ..._notices import Notice
from ..definition import Definition
from ..names import quote
from ..session.database import Cypher

WITHOUT_ROLES = ["community"]  # editions
IF_COUNTS_ARE_STORED = "CALL dbms.components() YIELD edition WHERE edition IN $editions"
KNOWN = {
    "label": ("db.labels()", "label"),
    "type": ("db.relationshipTypes()", "relationshipType"),
    "property": ("db.propertyKeys()", "propertyKey"),
}
MOST_COUNTED_NAMES = 16
TYPES_PER_QUERY = 32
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
    may_be_absent: bool = False  # A filter may fairly ask about what nothing has yet, as NOT n:Closed does.


@dataclass(frozen=True)
class Counts:
    relationships: int  # of the graph's types
    labelled_nodes: int  # summed over the labels, so a node may count twice
    labelled_relationships: int  # those that start at a labelled node, summed likewise
    surely_passing: int  # relationships that the counts prove to be in the graph
    weight: float  # of all of the graph's types, by `counted_factors` alone

    @classmethod
    def of(cls, graph: Definition, lists: Sequence[list[int]]) -> Counts:
        by_type, by_factor, by_label, outgoing, incoming = lists
        total = sum(by_type)
        labelled_at_both_ends = max(outgoing, default=total) + max(incoming, default=total) - total
        passing = 0 if graph.selective else max(0, labelled_at_both_ends)
        return cls(total, sum(by_label), sum(outgoing), passing, counted_weight(graph, total, by_factor))


@dataclass(frozen=True)
class Survey:
    counts: Counts | None  # None where counting could be a scan
    filtered: bool  # whether a relationship of the graph's types may be rejected
    counts_are_degrees: bool  # whether a node's stored counts by type give its degree
    counts_give_volume: bool  # the same for the whole graph, if need be in many queries
    warnings: tuple[Notice, ...]  # for each run that goes by it to give

    @classmethod
    def take(
        cls, cypher: Cypher, graph: Definition, more_names: Sequence[Name] = (), at_any_cost: bool = False
    ) -> Survey:
        """Refuses a name that the database does not have, and a date that it cannot read."""
        names = [*_names(graph), *more_names]
        kinds = sorted({name.kind for name in names})
        # A label stays known while an index names it, so the first few names are counted as well.
        to_count = [name for name in names if name.kind != "property" and name.option != "type_weights"]
        to_count = to_count[:MOST_COUNTED_NAMES]
        dates = _list(f"{call} IS NULL" for condition in graph.conditions for call in condition.dates)
        counts = _list([_list(map(_count_of, to_count)), *map(_counts, _patterns(graph))])
        guard = "" if at_any_cost else IF_COUNTS_ARE_STORED
        # Where a label or a type may be absent, all of its kind come along, to tell at once if it looks misspelt.
        whole = {name.kind for name in names if name.may_be_absent} - {"property"}
        known_names = _list(_known(kind, kind in whole) for kind in kinds)
        query = f"RETURN {known_names} AS known, {dates} AS dates, COLLECT {{ {guard} RETURN {counts} }} AS counts"
        texts = [name.text for name in names]
        known_by_kind, _, counted = cypher(query, names=texts, editions=WITHOUT_ROLES, **graph.arguments)[0]
        by_name, *lists = counted[0] if counted else [[]]
        known = dict(zip(kinds, map(set, known_by_kind), strict=True))
        unused = {name for name, count in zip(to_count, by_name, strict=False) if not count}
        unlisted = [name for name in names if name in unused or name.text not in known[name.kind]]
        doubtful = [name for name in unlisted if not _is_fairly_absent(name, known[name.kind])]
        absent = [name for name in doubtful if not _is_only_unlisted(cypher, name)]
        warnings = tuple(filter(None, (_refuse_or_doubt(cypher, name) for name in absent)))
        return cls._of(graph, Counts.of(graph, lists) if counted else None, warnings)

    @classmethod
    def _of(cls, graph: Definition, counts: Counts | None, warnings: tuple[Notice, ...]) -> Survey:
        filtered = graph.selective or bool(graph.node_labels)
        if counts is not None:
            filtered = counts.surely_passing != counts.relationships
        weights_unknown = graph.single or graph.relationship_weight_property is not None
        counts_give_volume = not (filtered or graph.selective or weights_unknown)
        counts_are_degrees = counts_give_volume and graph.counted_factors == graph.type_factors
        return cls(counts, filtered, counts_are_degrees, counts_give_volume, warnings)

    @property
    def counted_volume(self) -> float | None:
        """vol(V), if the counts give it."""
        return 2.0 * self.counts.weight if self.counts is not None and self.counts_are_degrees else None


def stored_relationships(cypher: Cypher) -> int | None:
    rows = cypher(f"{IF_COUNTS_ARE_STORED} RETURN COUNT {{ ()-->() }}", editions=WITHOUT_ROLES)
    return int(rows[0][0]) if rows else None


def volume_by_type(cypher: Cypher, graph: Definition, counts: Counts) -> float:
    """vol(V) from the count store, where there are more `type_weights` than one query can count."""
    weight, types = float(counts.relationships), list(graph.type_factors)
    for start in range(0, len(types), TYPES_PER_QUERY):
        some = types[start : start + TYPES_PER_QUERY]
        ((by_type,),) = cypher(f"RETURN {_counts(f'()-[:{quote(name)}]->()' for name in some)}")
        weight += sum((graph.type_factors[name] - 1) * count for name, count in zip(some, by_type, strict=True))
    return 2 * weight


def counted_weight(graph: Definition, count: Any, by_factor: Any) -> Any:
    """The weight of `count` relationships, of which `by_factor` are of the types in `counted_factors`.

    The counts are numbers, or arrays with one for each node.
    """
    scaled = sum(factor * part for factor, part in zip(graph.counted_factors.values(), by_factor, strict=True))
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
        option, optional = condition.option, condition.tested_for_null
        names += [Name("property", name, option, name in optional) for name in condition.properties]
        names += [Name(kind, name, option, may_be_absent=True) for name in condition.labels]
    return names


def _patterns(graph: Definition) -> list[list[str]]:
    """What is counted for each of the lists that `Counts.of` takes."""
    labels = [f"(:{quote(label)})" for label in graph.node_labels or ()]
    return [
        [f"()-[{graph.types}]->()"],
        [f"()-[:{quote(name)}]->()" for name in graph.counted_factors],
        labels,
        [f"{label}-[{graph.types}]->()" for label in labels],
        [f"()-[{graph.types}]->{label}" for label in labels],
    ]


def _known(kind: str, is_whole: bool) -> str:
    procedure, column = KNOWN[kind]
    only_asked = "" if is_whole else f" WHERE {column} IN $names"
    return f"COLLECT {{ CALL {procedure} YIELD {column}{only_asked} RETURN {column} }}"


def _count_of(name: Name) -> str:
    return f"COUNT {{ (:{quote(name.text)}) }}" if name.kind == "label" else f"COUNT {{ ()-[:{quote(name.text)}]->() }}"


def _is_fairly_absent(name: Name, known: set[str]) -> bool:
    return name.may_be_absent and name.kind != "property" and nearest(name.text, known - {name.text}) is None


def _is_only_unlisted(cypher: Cypher, name: Name) -> bool:
    """Neo4j lists only the labels that a role may traverse, but finds such nodes if it may traverse their others."""
    return name.kind == "label" and bool(cypher(f"MATCH (:{quote(name.text)}) RETURN 1 LIMIT 1"))


def _refuse_or_doubt(cypher: Cypher, name: Name) -> Notice | None:
    """Raises the error for a name that the database lacks, or returns the warning for it."""
    known = {row[0] for row in cypher(f"CALL {KNOWN[name.kind][0]}")} - {name.text}
    absent, meant, parts = f"{ABSENT[name.kind]} {name.text!r}", nearest(name.text, known), _split(name.text)
    if name.may_be_absent and name.kind == "property":
        return Notice("filter_name_absent", absent=absent, option=name.option, meant=meant)
    if name.may_be_absent:
        return Notice("name_absent", absent=absent, meant=meant, option=name.option) if meant else None
    if name.text == EVERY_LABEL and name.option in ("node_labels", "relationship_types"):
        raise SimpleLocalError(Notice("star_not_needed", absent=absent, option=name.option))
    if len(parts) > 1 and not known.isdisjoint(parts):
        raise SimpleLocalError(Notice("names_in_one_text", absent=absent, option=name.option, parts=parts))
    raise SimpleLocalError(Notice("name_absent", absent=absent, meant=meant, option=name.option))


def _list(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def _counts(patterns: Iterable[str]) -> str:
    return _list(f"COUNT {{ {pattern} }}" for pattern in patterns)


def _split(text: str) -> list[str]:
    """Labels or types as they are written in a pattern, such as :HAS|PAID, or in a row with commas."""
    return [name.strip().strip("`") for name in re.findall(r"\s*`[^`]+`|[^|,:]+", text) if name.strip()]
