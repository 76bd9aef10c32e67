"""The relationships of a load that have the same fields.

The database gets as many of each type, source, target and values as it lacks. No record of past loads is kept, so none
can be wrong.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from datetime import datetime
from itertools import islice, product
from typing import Any, NamedTuple

from ..._errors import GraphChanged
from ..._notices import Notice
from ..._staged.shapes import Field
from ..._staged.stage import RELATIONSHIP_COLUMNS, Row, Stage
from ..._values import is_temporal
from ..names import quote
from ..session.database import Cypher, Database
from .batches import EVERY_ROW, Rules, as_list, columns_of, run_alone, shown, values_of
from .schema import Constraint

WITH_ENDS = f"""WITH [id IN $ends | head(COLLECT {{ MATCH (n) WHERE elementId(n) = id RETURN n }})] AS ends
{EVERY_ROW} WITH i, ends[$sources[i]] AS a, ends[$targets[i]] AS b"""
# Element ids are reused after a delete, so each is checked by its key. A source stays locked until the commit, so that
# another load sees these relationships before it looks for them.
CLAIM = """UNWIND range(0, size($ids) - 1) AS i MATCH (n) WHERE elementId(n) = $ids[i] AND n[$names[i]] = $keys[i]
FOREACH (_ IN CASE WHEN i < $sources THEN [1] ELSE [] END | SET n[$names[i]] = n[$names[i]]) RETURN count(n)"""
MOST_READINGS = 64  # of one row


class Match(NamedTuple):
    """A stored relationship that a row stands for, though their values are not equal."""

    row: int
    element_id: str
    values: list[Any]  # that it is to have
    change: Notice | None


class Tally:
    """While the database has gained only this load's relationships, and had none of them, no row needs looking up."""

    def __init__(self, cypher: Cypher) -> None:
        self.before, self.created, self.may_be_stored = self._count(cypher), 0, False

    def is_all_new(self, cypher: Cypher) -> bool:
        return not self.may_be_stored and self._count(cypher) == self.before + self.created

    def _count(self, cypher: Cypher) -> int:
        return int(cypher("RETURN COUNT { ()-->() }")[0][0])


class RelationshipLoader:
    def __init__(
        self,
        database: Database,
        stage: Stage,
        fields: Sequence[Field],
        constraints: Sequence[Constraint],
        rules: Rules,
        tally: Tally,
    ) -> None:
        self._database, self._stage, self._rules, self._tally = database, stage, rules, tally
        self._values = values_of(fields)
        self._row = as_list(self._values.values())
        self._identifying = [
            i for i, name in enumerate(self._values) if any(one.identifies for one in fields if one.name == name)
        ]
        self._constraints = [one for one in constraints if one.entity == "RELATIONSHIP" and one.label in stage.types]
        # Neo4j groups a stored list of dates apart from an equal one that was computed, so lists are copied.
        lists, stored = {field.name for field in fields if field.is_list}, []
        for name in self._values:
            value = f"r.{quote(name)}"
            stored.append(
                f"CASE WHEN {value} IS :: LIST<ANY> THEN [x IN {value} | x] ELSE {value} END"
                if name in lists
                else value
            )
        # Rows count for their values and stored relationships against, so that a pair's are gone through only once.
        self._balance = (
            f"{WITH_ENDS} WITH a, b, $types[i] AS type, collect([{self._row}, $counts[i], i]) AS wanted "
            f"UNWIND wanted + [(a)-[r]->(b) WHERE type(r) = type | [{as_list(stored)}, -1, elementId(r)]] AS entry "
            "WITH a, b, type, entry[0] AS values, sum(entry[1]) AS lacking"
        )
        self._has_matches, self.needs_checks = False, bool(tally.before or self._constraints)

    def check(self, rows: Sequence[Row]) -> None:
        """Refuse a row that would change a relationship, double it in another type, or break a constraint."""
        between_stored = [row for row in rows if row[1][0] and row[2][0] and row[3] not in self._rules.replaced]
        self._tally.may_be_stored |= bool(between_stored and self._tally.before)
        matches = []
        if between_stored and self._values and self._tally.before:
            matches = self._database.write(lambda cypher: list(self._matches(cypher, between_stored)))
        self._has_matches |= bool(matches)
        for match in matches:
            if match.change and not self._rules.update:
                raise self._stage.error(between_stored[match.row][0], match.change)
        for constraint in self._constraints:
            values = as_list(self._values.get(name, "null") for name in constraint.properties)
            is_own = (
                "[elementId(startNode(other)), elementId(endNode(other))] = [$ends[$sources[i]], $ends[$targets[i]]]"
            )
            are_equal = (
                f"coalesce(other.{quote(name)} = {value}, coalesce(other.{quote(name)}, {value}) IS NULL)"
                for name, value in self._values.items()
            )
            is_kept = f"NOT $is_replaced AND $are_updates[i] = 0 AND NOT ({' AND '.join(are_equal) or 'true'})"
            report = constraint.report(f"NOT coalesce({is_own}, false) OR {is_kept}")
            query = f"{EVERY_ROW} WITH i, {values} AS values WHERE $types[i] = $type {report}"
            settings = {
                "type": constraint.label,
                "is_replaced": constraint.label in self._rules.replaced or bool(matches),
            }
            for i, values, is_broken in run_alone(self._database, query, **settings, **_columns(rows)):
                constraint.check(self._stage, rows[i][0], values, is_broken, rows[i][4])

    def delete(self, rows: Sequence[Row]) -> None:
        def delete(cypher: Cypher) -> None:
            query = f"{WITH_ENDS} WITH DISTINCT a, b MATCH (a)-[r]->(b) WHERE type(r) IN $replaced DELETE r"
            cypher(query, replaced=list(self._rules.replaced), **_claimed(cypher, rows))

        self._database.write(delete)

    def write(self, rows: Sequence[Row]) -> None:
        """One transaction."""
        self._tally.created += self._database.write(lambda cypher: self._create_lacking(cypher, rows))

    def _create_lacking(self, cypher: Cypher, rows: Sequence[Row]) -> int:
        columns = _claimed(cypher, rows)
        if self._has_matches and (matches := list(self._matches(cypher, rows))):
            changes = ", ".join(f"r.{quote(name)} = match[1][{i}]" for i, name in enumerate(self._values))
            changed = [[match.element_id, match.values] for match in matches if match.change and self._rules.update]
            cypher(
                f"UNWIND $changed AS match MATCH ()-[r]->() WHERE elementId(r) = match[0] SET {changes}",
                changed=changed,
            )
            for match in (match for match in matches if rows[match.row][5]):
                columns["counts"][match.row] = 0
        as_they_are = f"{WITH_ENDS} WITH a, b, $types[i] AS type, {self._row} AS values, $counts[i] AS lacking"
        properties = ", ".join(f"{quote(name)}: values[{i}]" for i, name in enumerate(self._values))
        query = (
            f"{as_they_are if self._tally.is_all_new(cypher) else self._balance} "
            f"UNWIND range(1, lacking) AS copy CREATE (a)-[:$(type) {{{properties}}}]->(b) RETURN count(*)"
        )
        return int(cypher(query, **columns)[0][0])

    def _matches(self, cypher: Cypher, rows: Sequence[Row]) -> Iterator[Match]:
        """Among the pairs that both lack a row and have a relationship that is in no row."""
        query = (
            f"{self._balance}, collect(entry[2]) AS who WHERE lacking <> 0 "
            "WITH a, b, type, collect([values, lacking, who]) AS unequal, max(lacking) AS most, min(lacking) AS least "
            "WHERE most > 0 AND least < 0 RETURN unequal"
        )
        for (unequal,) in cypher(query, **_columns(rows)):
            spare = {id: values for values, lacking, who in unequal if lacking < 0 for id in who[lacking:]}
            alike: dict[Hashable, list[str]] = {}
            for id, values in spare.items():
                for reading in self._readings(values):
                    alike.setdefault(reading, []).append(id)
            for values, lacking, (row, *_) in (entry for entry in unequal if entry[1] > 0):
                if rows[row][5]:
                    yield from self._update(row, rows[row][0], values, spare)
                    continue
                candidates = dict.fromkeys(id for reading in self._readings(values) for id in alike.get(reading, ()))
                retyped = (id for id in candidates if id in spare and _differ_in_type(spare[id], values))
                for id in list(islice(retyped, lacking)):
                    name, stored, new = self._first_change(spare.pop(id), values)
                    yield Match(row, id, values, Notice("would_double", name=name, stored=stored, new=new))

    def _update(self, row: int, place: int, values: list[Any], spare: dict[str, list[Any]]) -> Iterator[Match]:
        """A row whose action is UPDATE is for the one relationship that its identifiers leave."""
        meant = [id for id, stored in spare.items() if all(stored[i] == values[i] for i in self._identifying)]
        if len(meant) > 1:
            raise self._stage.error(place, Notice("update_ambiguous"))
        for id in meant:
            after = [old if new is None else new for old, new in zip(spare[id], values, strict=True)]
            name, stored, new = self._first_change(spare[id], after)
            yield Match(row, id, after, Notice("would_change", name=name, stored=stored, new=new) if name else None)

    def _first_change(self, before: list[Any], after: list[Any]) -> tuple[str, str, str]:
        changes = (one for one in zip(self._values, before, after, strict=True) if one[1] != one[2])
        name, stored, new = next(changes, ("", "", ""))
        return name, shown(stored), shown(new)

    def _readings(self, values: list[Any]) -> Iterator[Hashable]:
        """What these values could be, had their columns been given other types."""

        def of_one(value: Any) -> set[Hashable]:
            if is_temporal(value):
                return {_as_moment(value.iso_format())}
            if not isinstance(value, str):
                return {repr(value) if isinstance(value, list) else value}
            return {_as_moment(one) if isinstance(one, str) else one for one in self._rules.readings(value)} or {value}

        return islice(product(*map(of_one, values)), MOST_READINGS)


def _as_moment(text: str) -> Hashable:
    """So that two spellings of one date or time are equal."""
    try:
        return datetime.fromisoformat(text.partition("[")[0])
    except ValueError:
        return text


def _differ_in_type(stored: list[Any], wanted: list[Any]) -> bool:
    """And in nothing else."""
    return all(one == other or type(one) is not type(other) for one, other in zip(stored, wanted, strict=True))


def _columns(rows: Sequence[Row]) -> dict[str, list[Any]]:
    """Each node is sent once, in `ends`, the sources first. The sources and the targets are positions in that."""
    columns = columns_of(rows, RELATIONSHIP_COLUMNS)
    nodes = {end[0]: end for end in columns["sources"] + columns["targets"]}
    positions = dict(zip(nodes, range(len(nodes)), strict=True))
    for side in ("sources", "targets"):
        columns[side] = [positions[end[0]] for end in columns[side]]
    return columns | columns_of(list(nodes.values()), ("ends", "key_names", "keys"))


def _claimed(cypher: Cypher, rows: Sequence[Row]) -> dict[str, list[Any]]:
    """Their columns, once their ends are known to be there."""
    columns = _columns(rows)
    ends, names, keys = columns["ends"], columns.pop("key_names"), columns.pop("keys")
    if cypher(CLAIM, ids=ends, names=names, keys=keys, sources=max(columns["sources"]) + 1)[0][0] < len(ends):
        raise GraphChanged(Notice("node_gone_in_load"))
    return columns
