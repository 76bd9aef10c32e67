"""The database's constraints: those that a load needs for its keys, and the user's own, which its rows must keep."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from ..._errors import SimpleLocalError
from ..._notices import Notice
from ..._staged.shapes import Key
from ..._staged.stage import Stage
from ..names import quote
from ..session.database import Cypher, Database
from .batches import run_alone, shown_all

STATEMENTS = 100  # in one transaction
INDEXED = """SHOW INDEXES YIELD type, entityType, labelsOrTypes, properties
WHERE type = 'RANGE' AND entityType = 'NODE' AND size(properties) = 1 RETURN labelsOrTypes[0], properties[0]"""


class Constraint(NamedTuple):
    name: str
    kind: str  # such as UNIQUENESS, NODE_KEY or RELATIONSHIP_PROPERTY_EXISTENCE
    entity: str  # NODE or RELATIONSHIP
    label: str  # or type
    properties: Sequence[str]
    value_type: str | None = None

    @property
    def is_unique(self) -> bool:
        return self.kind.endswith(("UNIQUENESS", "KEY"))

    @property
    def key(self) -> Key | None:
        """If it makes one property a key of nodes."""
        is_key = self.is_unique and self.entity == "NODE" and len(self.properties) == 1
        return Key(self.label, self.properties[0]) if is_key else None

    def pattern(self, variable: str) -> str:
        """For the node or relationship that has the `values`."""
        values = ", ".join(f"{quote(name)}: values[{i}]" for i, name in enumerate(self.properties))
        inside = f"{variable}:{quote(self.label)} {{{values}}}"
        return f"({inside})" if self.entity == "NODE" else f"()-[{inside}]->()"

    def report(self, is_other: str) -> str:
        """Cypher that ends a query with rows `i` and their `values`: see `check`. `is_other` is about `other`."""
        taken = f"EXISTS {{ MATCH {self.pattern('other')} WHERE {is_other} }}" if self.is_unique else "false"
        return f"RETURN i, values, {taken} OR NOT values[0] IS :: {self.value_type or 'ANY'}"

    def check(self, stage: Stage, place: int, values: Sequence[Any], is_broken: bool, count: int = 1) -> None:
        """Of a row that would have these values, and whether the store shows that to break it."""
        earlier = None
        if None in values:
            is_broken |= self.kind.endswith(("EXISTENCE", "KEY"))
        elif self.is_unique:
            comparable = [int(one) if isinstance(one, float) and one.is_integer() else one for one in values]
            earlier = place if count > 1 else stage.seen_before(self.name, repr(comparable), place)
        if is_broken or earlier is not None:
            also = "" if earlier in (None, place) else Notice("also_in", place=stage.where(earlier or 0))
            said = shown_all(dict(zip(self.properties, values, strict=True)))
            kind = self.kind.lower().replace("_", " ")
            raise stage.error(
                place, Notice("constraint_broken", values=said, name=self.name, kind=kind, label=self.label, also=also)
            )


def constraints(database: Database) -> list[Constraint]:
    query = "SHOW CONSTRAINTS YIELD * RETURN name, type, entityType, labelsOrTypes[0], properties, propertyType"
    return [Constraint(*row) for row in run_alone(database, query) if row[4]]


def index(database: Database, unique: Collection[Key], others: Iterable[Key] = ()) -> None:
    """Give the keys that have no index a constraint, and the `others` an index. The user's own serve as well."""
    indexed = {Key(*row) for row in run_alone(database, INDEXED)}
    lacking = (key for key in dict.fromkeys([*unique, *others]) if key not in indexed)
    while keys := list(islice(lacking, STATEMENTS)):
        statements = [
            f"CREATE CONSTRAINT IF NOT EXISTS FOR (n:{quote(label)}) REQUIRE n.{quote(name)} IS UNIQUE"
            if (label, name) in unique
            else f"CREATE INDEX IF NOT EXISTS FOR (n:{quote(label)}) ON (n.{quote(name)})"
            for label, name in keys
        ]
        try:
            database.write(partial(_run_all, statements))
        except SimpleLocalError as error:
            if not set(keys) <= {Key(*row) for row in run_alone(database, INDEXED)}:  # Else another load has made them.
                raise SimpleLocalError(Notice("constraint_failed", name=keys[0].property, error=error)) from None


def _run_all(statements: Sequence[str], cypher: Cypher) -> None:
    for statement in statements:
        cypher(statement)
