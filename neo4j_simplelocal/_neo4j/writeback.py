"""Communities as labels. A write is one transaction, and is safe to repeat.

A label is ours only while a record says so, and the record's lock puts its writers in turn. The first writers of a
label have no record to lock, and no node of the user's may stand in for it. A uniqueness constraint would need schema
rights, and creating one fails the transactions that are under way. So:

- With the plugin, first writers take turns at a lock that it holds in the label's name until their transactions end.
- Without it, no procedure can be writing, and each first writer looks again after its commit. The later of two
  finds both records, and writes once more to leave one record and one community.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from .._errors import SimpleLocalError, suggestion, warn
from . import record
from .database import Cypher, Database, Result, batches, error_code
from .definition import Definition
from .labelling import Labelling, Membership, checked_label
from .lookup import Lookup, MembersGone
from .names import SEEK, quote
from .record import Record

PLUGIN_LOCK = "simplelocal.internal.lock"


class _NoPlugin(Exception):
    """The server has no plugin that this user may call. Finding that out ends the transaction."""


class Writer:
    def __init__(self, database: Database, graph: Definition, lookup: Lookup) -> None:
        self._database, self._graph, self._lookup = database, graph, lookup
        self._has_plugin = True  # until the server says otherwise

    def write(self, labelling: Labelling) -> int:
        """Leave the label on the members and on no other node. Returns how many members there are."""
        return self.write_within(labelling, lambda _, put_label: len(put_label().by_member))

    def write_within(self, labelling: Labelling, work: Callable[[Cypher, Callable[[], Membership]], Result]) -> Result:
        """The same in a transaction that does more. `work` is handed the function that puts the label."""
        self._lookup.prepare()
        labelling = replace(labelling, label=self.meant_label(labelling.label))
        unguarded = False

        def transaction(cypher: Cypher) -> Result:
            def put_label() -> Membership:
                nonlocal unguarded
                membership = self._resolve(cypher, labelling)
                records = record.lock(cypher, labelling.label)
                if not records and self._has_plugin:
                    _take_turn(cypher, labelling.label)
                    records = record.lock(cypher, labelling.label)
                elif not records:
                    unguarded = True
                self._put_label(cypher, labelling, membership, records)
                return membership

            return work(cypher, put_label)

        try:
            result = self._database.write(transaction)
        except _NoPlugin:
            self._has_plugin = False
            result = self._database.write(transaction)
        if unguarded:
            self._database.write(lambda cypher: self._outlast_rivals(cypher, labelling))
        return result

    def meant_label(self, typed: str) -> str:
        with self._database.reading() as cypher:  # which begins no transaction unless there is a query
            return record.meant_label(cypher, typed)

    def clear(self, label: Any) -> int:
        checked = checked_label(label)
        return self._database.write(lambda cypher: clear(cypher, checked))

    def _resolve(self, cypher: Cypher, labelling: Labelling) -> Membership:
        try:
            return labelling.resolve(cypher, self._lookup)
        except MembersGone as error:
            raise _not_written(error.cause) from None

    def _outlast_rivals(self, cypher: Cypher, labelling: Labelling) -> None:
        if record.count(cypher, labelling.label) > 1 and len(records := record.lock(cypher, labelling.label)) > 1:
            self._put_label(cypher, labelling, self._resolve(cypher, labelling), records)

    def _put_label(self, cypher: Cypher, labelling: Labelling, membership: Membership, records: list[Record]) -> None:
        label, name, members = labelling.label, labelling.write_property, membership.by_member
        if conflict := _conflict(cypher, labelling, list(members), records):
            rivals = [] if records else record.lock(cypher, label)  # It may be a first writer's that has just ended.
            if not rivals:
                raise conflict
            self._put_label(cypher, labelling, membership, rivals)
            return

        if records:
            former_names = _written_properties(records)
            holders = _holders(cypher, label)
            stale = holders if former_names - {name} else [id for id in holders if id not in members]
            _strip(cypher, stale, label, former_names)
        setting = f"n:{quote(label)}" + (f", n.{quote(name)} = member[1]" if name else "")
        query = f"UNWIND $items AS member MATCH (n) WHERE elementId(n) = member[0] SET {setting} RETURN count(n)"
        if _count_in_batches(cypher, query, list(map(list, members.items()))) < len(members):
            raise _not_written("A member was deleted during the write.")
        record.store(cypher, records, record.fields_of(self._graph, labelling, membership))


def clear(cypher: Cypher, label: str) -> int:
    """Take off the label and its property, and delete its record. Returns how many nodes had it."""
    label = record.meant_label(cypher, label)
    records = record.lock(cypher, label)
    if not records:
        if _in_use(cypher, label):
            raise _users_label(label)
        hint = suggestion(label, record.labels(cypher))
        warn(f"No community has the label {label!r}, so there is nothing to clear.{hint}")
        return 0
    holders = _holders(cypher, label)
    _strip(cypher, holders, label, _written_properties(records))
    record.delete(cypher, records)
    return len(holders)


def _take_turn(cypher: Cypher, label: str) -> None:
    try:
        cypher(f"CALL {PLUGIN_LOCK}($label)", label=label)
    except Exception as error:
        if error_code(error).endswith(("ProcedureNotFound", "Security.Forbidden")):
            raise _NoPlugin from error
        raise


def _conflict(
    cypher: Cypher, labelling: Labelling, members: list[str], records: list[Record]
) -> SimpleLocalError | None:
    """The error for a label or a property that is the user's own."""
    label, name = labelling.label, labelling.write_property
    if not records and _in_use(cypher, label):
        return _users_label(label)
    if name is not None:
        ours = f"n:{quote(label)}" if name in _written_properties(records) else "false"
        query = f"UNWIND $items AS id {SEEK} AND n.{quote(name)} IS NOT NULL AND NOT {ours} RETURN count(n)"
        if _count_in_batches(cypher, query, members):
            return SimpleLocalError(
                f"Some members already have the property {name!r}, and it does not belong to this label. "
                "Choose another `write_property`."
            )
    return None


def _users_label(label: str) -> SimpleLocalError:
    return SimpleLocalError(
        f"The label {label!r} is in use and was not written by SimpleLocal, so it is left alone. "
        "Choose a label of its own for the community."
    )


def _not_written(cause: str) -> SimpleLocalError:
    return SimpleLocalError(f"{cause} Nothing was written; find the community again.")


def _in_use(cypher: Cypher, label: str) -> bool:
    return bool(cypher(f"MATCH (n:{quote(label)}) RETURN 1 LIMIT 1"))


def _written_properties(records: list[Record]) -> set[str]:
    return {one.fields["writeProperty"] for one in records if "writeProperty" in one.fields}


def _holders(cypher: Cypher, label: str) -> list[str]:
    return sorted(cypher(f"MATCH (n:{quote(label)}) RETURN collect(elementId(n))")[0][0])


def _strip(cypher: Cypher, nodes: list[str], label: str, names: set[str]) -> None:
    removing = ", ".join([f"n:{quote(label)}", *(f"n.{quote(name)}" for name in sorted(names))])
    _count_in_batches(cypher, f"UNWIND $items AS id {SEEK} REMOVE {removing} RETURN count(n)", nodes)


def _count_in_batches(cypher: Cypher, query: str, items: Sequence[Any]) -> int:
    return sum(cypher(query, items=batch)[0][0] for batch in batches(items))
