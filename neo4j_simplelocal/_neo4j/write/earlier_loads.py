"""What a load of the same files with other options has left: nodes with other keys or labels, or relationships."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

from ..._errors import SimpleLocalError, warn
from ..._notices import Notice
from ..._staged import Key, Route, Row, Staged
from ..names import any_of, quote
from ..session.database import BATCH, Database, in_pieces

SAMPLE, FEW = 1000, 50  # rows
NEARLY_ALL = 0.9
CONSTRAINTS = """SHOW CONSTRAINTS YIELD entityType, labelsOrTypes, properties, ownedIndex
WHERE entityType = 'NODE' AND ownedIndex IS NOT NULL RETURN labelsOrTypes, properties"""
BETWEEN = "UNWIND $pairs AS pair MATCH {start} MATCH {end} MATCH (a)-[r{types}]->(b)"


def matching(variable: str, key: Key, value: str) -> str:
    return f"({variable}:{quote(key.label)} {{{quote(key.property)}: {value}}})"


def _between(start: Key, end: Key, types: Sequence[str] = ()) -> str:
    return BETWEEN.format(start=matching("a", start, "pair[0]"), end=matching("b", end, "pair[1]"), types=any_of(types))


def check_key_types(database: Database, staged: Staged, are_keys_guessed: bool) -> None:
    """To Neo4j, 7 and '7' are two keys."""
    for shape in {shape.key: shape for shape in staged.shapes}.values():
        keys = [row[0] for row in next(staged.nodes(shape, SAMPLE), [])]
        twins = [twin for twin in map(_in_the_other_type, keys) if twin is not None]
        query = f"UNWIND $twins AS twin MATCH {matching('n', shape.key, 'twin')} RETURN twin LIMIT 1"
        for (twin,) in run_alone(database, query, twins=twins) if twins else []:
            stored = "text" if isinstance(twin, str) else "integer"
            problem = f"The database has a {shape.key.label!r} with the {stored} key {twin!r}"
            settings = {"key_type": stored}
            if are_keys_guessed and stored == "text":
                raise SimpleLocalError(Notice("key_would_double", problem=problem, settings=settings))
            warn(Notice("key_of_other_type", problem=problem, settings=settings))


def _in_the_other_type(key: str | int) -> str | int | None:
    if isinstance(key, int):
        return str(key)
    return int(key) if key.isascii() and key.isdigit() and len(key) < 19 and str(int(key)) == key else None


def unique_keys(database: Database) -> list[Key]:
    rows = run_alone(database, CONSTRAINTS)
    return [Key(label, names[0]) for (label,), names in rows if len(names) == 1]


def warn_of_other_labels(database: Database, staged: Staged, unique: Sequence[Key]) -> None:
    """If nearly all of the first nodes are there with the same keys and values, under a label not of this load."""
    labels = {label for shape in staged.shapes for label in shape.labels}
    for shape in {shape.key: shape for shape in staged.shapes}.values():
        plain = [(i, field.name) for i, field in enumerate(shape.fields, 1) if not field.constructor]
        same = [f"(row[{i}] IS NULL OR n.{quote(name)} = row[{i}])" for i, name in plain]
        rows = list(map(list, next(staged.nodes(shape, FEW), [])))
        for other in unique:
            if other.property != shape.key.property or other.label in labels:
                continue
            conditions = " AND ".join([f"NOT n:{quote(shape.key.label)}", *same])
            query = f"UNWIND $rows AS row MATCH {matching('n', other, 'row[0]')} WHERE {conditions} RETURN count(n)"
            if run_alone(database, query, rows=rows)[0][0] >= NEARLY_ALL * len(rows) > 0:
                settings = {"node_label": other.label}
                warn(Notice("nodes_loaded_before", other=other.label, label=shape.key.label, settings=settings))
                return


def warn_of_doubles(database: Database, staged: Staged) -> None:
    """After the load, if nearly all of its first rows have more relationships between their ends than it has rows."""
    wanted: dict[tuple[Key, Key], dict[tuple[Any, Any], Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for route, pairs in staged.first_pairs(SAMPLE).items():
        for pair, count in pairs.items():
            wanted[route.start, route.end][pair][route.type] = count
    doubled, types = set(), Counter[str]()
    for (start, end), counts in wanted.items():
        query = f"{_between(start, end)} RETURN pair, type(r), count(*)"
        for pair, type, count in run_alone(database, query, pairs=list(map(list, counts))):
            if count > counts[tuple(pair)][type]:
                doubled.add((start, end, *pair))
                types[type] += 1
    if doubled and len(doubled) >= NEARLY_ALL * sum(map(len, wanted.values())):
        ((type, _),) = types.most_common(1)
        warn(Notice("rows_loaded_before", type=type, settings={"replace": type}))


def delete_between_ends(database: Database, staged: Staged, types: Sequence[str]) -> None:
    def delete(route: Route, rows: Sequence[Row]) -> None:
        pairs = list(map(list, {row[:2] for row in rows}))
        run_alone(database, f"{_between(route.start, route.end, types)} DELETE r", pairs=pairs)

    for route in staged.routes:
        for batch in staged.relationships(route, BATCH):
            in_pieces(batch, partial(delete, route))


def run_alone(database: Database, query: str, **parameters: Any) -> list[Any]:
    """In a write transaction of its own."""
    return database.write(lambda cypher: cypher(query, **parameters))
