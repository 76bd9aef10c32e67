"""The nodes of a load that have one shape: finding those that the database has, and merging them by their keys."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from ..._errors import warn
from ..._notices import Notice
from ..._staged.shapes import Shape
from ..._staged.stage import NODE_COLUMNS, Row, Stage
from ..names import quote
from ..session.database import Database
from .batches import EVERY_ROW, Rules, as_list, columns_of, matching, run_alone, shown, values_of
from .schema import Constraint


class NodeLoader:
    """A node is there if it has the row's key, or another of the row's unique keys, or its key in the other type."""

    def __init__(
        self,
        database: Database,
        stage: Stage,
        shape: Shape,
        constraints: Sequence[Constraint],
        rules: Rules,
        may_be_stored: bool,
    ) -> None:
        self._database, self._stage, self._key, self._rules = database, stage, shape.key, rules
        self._values = values_of(shape.fields)
        self._all_values = {shape.key.property: "$keys[i]"} | self._values
        kinds = list(stage.kinds)
        labels = {label for number in stage.shapes[shape] for label in kinds[number].labels}
        of_nodes = [one for one in constraints if one.entity == "NODE" and one.key != shape.key]
        self._constraints = [
            one for one in of_nodes if one.label in labels or self._values.keys() & set(one.properties)
        ]
        self._other_keys = [
            one.key for one in of_nodes if one.key and one.label in labels and one.key.property in self._all_values
        ]
        self._must_adopt = False
        self._may_be_stored, self.needs_checks = may_be_stored, may_be_stored or bool(self._constraints)

    def check(self, rows: Sequence[Row]) -> None:
        """Note the nodes that are there, and refuse a row that would change one or break a constraint."""
        columns, name = self._columns(rows), self._key.property
        pairs = as_list(
            f"[$names[{i}], n.{quote(one)}, {value}]" for i, (one, value) in enumerate(self._all_values.items())
        )
        has_key = f"n:{quote(self._key.label)} AND n.{quote(name)} = $keys[i]"
        differing = f"[one IN {pairs} WHERE one[1] <> one[2]]"
        query = f"{self._finding()} WHERE n IS NOT NULL RETURN i, elementId(n), {has_key}, {differing}"
        found = run_alone(self._database, query, names=list(self._all_values), **columns)
        for i, _, has_the_key, changes in found:
            self._must_adopt |= not has_the_key
            if changes and not self._rules.update:
                raise self._stage.error(rows[i][0], self._refusal(*changes[0]))
        self._stage.note_element_ids((rows[i][1], element_id) for i, element_id, _, _ in found)
        if self._rules.is_key_type_given and not self._rules.update and self._may_be_stored:
            query = f"UNWIND $twins AS twin MATCH {matching('n', self._key, 'twin')} RETURN twin LIMIT 1"
            for (twin,) in run_alone(self._database, query, twins=columns["twins"]):
                warn(Notice("key_of_other_type", label=self._key.label, settings={"key_type": _type_of(twin)}))
        for constraint in self._constraints:
            values = as_list(
                f"coalesce({self._all_values.get(one, 'null')}, n.{quote(one)})" for one in constraint.properties
            )
            applies = f"$label IN $labels[i] OR n:{quote(constraint.label)}"
            report = constraint.report("n IS NULL OR other <> n")
            query = f"{self._finding()} WHERE {applies} WITH i, n, {values} AS values {report}"
            for i, values, is_broken in run_alone(self._database, query, label=constraint.label, **columns):
                constraint.check(self._stage, rows[i][0], values, is_broken)

    def write(self, rows: Sequence[Row]) -> None:
        """One transaction. An empty cell takes no value away."""
        order = "{value}, n.{name}" if self._rules.update else "n.{name}, {value}"
        changes = (
            f"n.{quote(name)} = coalesce({order.format(name=quote(name), value=value)})"
            for name, value in self._values.items()
        )
        key, setting = self._key, ", ".join(["n:$($labels[i])", *changes])
        adoption = f"{self._finding()} WHERE n IS NOT NULL SET n:{quote(key.label)}, n.{quote(key.property)} = $keys[i]"
        written = "collect([$numbers[i], elementId(n)])"
        merge = f"{EVERY_ROW} MERGE {matching('n', key, '$keys[i]')} SET {setting} RETURN {written}"
        queries, columns = [adoption] * self._must_adopt + [merge], self._columns(rows)
        answers = self._database.write(lambda cypher: [cypher(query, **columns) for query in queries])
        self._stage.note_element_ids(answers[-1][0][0])

    def _columns(self, rows: Sequence[Row]) -> dict[str, Any]:
        twins = [_in_the_other_type(row[2]) for row in rows] if self._may_be_stored else []
        return {**columns_of(rows, NODE_COLUMNS), "twins": twins, "others": [key.label for key in self._other_keys]}

    def _finding(self) -> str:
        """Cypher for each row `i`, with its node `n` or null."""
        key, ways = self._key, []
        if self._may_be_stored:
            ways.append(matching("n", key, "$keys[i]"))
        for number, other in enumerate(self._other_keys):
            is_free = f"coalesce(n.{quote(key.property)}, $keys[i]) = $keys[i]"
            pattern = matching("n", other, self._all_values[other.property])
            ways.append(f"{pattern} WHERE $others[{number}] IN $labels[i] AND {is_free}")
        if self._may_be_stored and (self._rules.update or not self._rules.is_key_type_given):
            ways.append(matching("n", key, "$twins[i]"))
        lookups = ", ".join(f"head(COLLECT {{ MATCH {way} RETURN n }})" for way in ways)
        return f"{EVERY_ROW} WITH i, coalesce({lookups or 'head(COLLECT { MATCH (n) WHERE false RETURN n })'}) AS n"

    def _refusal(self, name: str, stored: Any, new: Any) -> Notice:
        if name != self._key.property:
            return Notice("would_change", name=name, stored=shown(stored), new=shown(new))
        settings = {"key_type": _type_of(stored)}
        return Notice(
            "key_would_double", label=self._key.label, stored=shown(stored), new=shown(new), settings=settings
        )


def _type_of(key: Any) -> str:
    return "text" if isinstance(key, str) else "integer"


def _in_the_other_type(key: str | int) -> str | int | None:
    """To Neo4j, 7 and '7' are two keys."""
    if isinstance(key, int):
        return str(key)
    match = re.fullmatch(r"(0|-?[1-9][0-9]{0,17})(?:\.0)?", key)
    return int(match[1]) if match else None
