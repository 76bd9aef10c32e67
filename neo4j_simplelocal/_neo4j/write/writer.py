"""Communities as labels. A write is one transaction, and is safe to repeat.

A label is ours only while a record says so, and the record's lock puts its writers in turn. The first writers of a
label have no record to lock, and no node of the user's may stand in for it. A uniqueness constraint would need schema
rights, and creating one fails the transactions that are under way. So:

- With the plugin, first writers take turns at a lock that it holds in the label's name until their transactions end.
- Without it, no procedure can be writing, and each first writer looks again after its commit. The later of two
  finds both records, and writes once more to leave one record and one community.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Protocol

from ..._community import Community
from ..._errors import GraphChanged, SimpleLocalError, suggestion, warn
from ..definition import Definition
from ..lookup.nodes import Lookup, MembersGone
from ..names import SEEK, quote
from ..session.database import Cypher, Database, batches, error_code
from . import record
from .labelling import Labelling, Membership, checked_label, have_lost_members
from .record import Record

PLUGIN_LOCK = "simplelocal.internal.lock"
NOBODY = Membership([], {})


class _NoPlugin(Exception):
    """The server has no plugin that this user may call. Only a call tells, and its failure ends the transaction."""


class Companion(Protocol):
    """Other work that must commit with a label, or not at all."""

    def may_write(self, cypher: Cypher) -> bool:
        """It is asked first. If it says no, nothing is written."""

    def written(self, cypher: Cypher, membership: Membership) -> None:
        """It is told last."""


class Writer:
    def __init__(self, database: Database, graph: Definition, lookup: Lookup) -> None:
        self._database, self._graph, self._lookup = database, graph, lookup
        self._has_plugin = True  # until the server says otherwise

    def write(self, labelling: Labelling, companion: Companion | None = None) -> Membership:
        """Leave the label on the members and on no other node."""
        if not labelling.communities:
            warn(
                f"There are no communities to write, so the label {labelling.label!r} is left as it is. "
                "Did every seed fail? To take the label off, clear it."
            )
            return NOBODY
        self._lookup.prepare()
        labelling = replace(labelling, label=self.meant_label(labelling.label))
        try:
            return self._write(labelling, companion)
        except _NoPlugin:
            self._has_plugin = False
            return self._write(labelling, companion)

    def have_lost_members(self, communities: Sequence[Community]) -> list[bool]:
        """Which of these communities, read back from a file, could not be written any more."""
        self._lookup.prepare()
        with self._database.reading() as cypher:
            return have_lost_members(cypher, self._lookup, communities)

    def labels(self) -> list[str]:
        """Those that have been written here, and are no kind of node of the user's."""
        with self._database.reading() as cypher:
            return record.labels(cypher)

    def meant_label(self, typed: str) -> str:
        with self._database.reading() as cypher:  # which begins no transaction unless there is a query
            return record.meant_label(cypher, typed)

    def clear(self, label: Any) -> int:
        checked = checked_label(label)
        return self._database.write(lambda cypher: clear(cypher, checked))

    def _write(self, labelling: Labelling, companion: Companion | None) -> Membership:
        write = _Write(self._graph, self._lookup, labelling, companion, self._has_plugin)
        membership = self._database.write(write.transaction)
        if write.may_have_rivals:
            self._database.write(write.outlast_rivals)
        if membership.warning:
            warn(membership.warning)
        return membership


class _Write:
    """The steps of one write."""

    def __init__(
        self, graph: Definition, lookup: Lookup, labelling: Labelling, companion: Companion | None, has_plugin: bool
    ) -> None:
        self._graph, self._lookup, self._labelling, self._companion = graph, lookup, labelling, companion
        self._label, self._has_plugin = labelling.label, has_plugin
        self.may_have_rivals = False  # It was a first writer, and could not take turns with others.

    def transaction(self, cypher: Cypher) -> Membership:
        if self._companion is not None and not self._companion.may_write(cypher):
            return NOBODY
        membership = self._find_members(cypher)
        records = self._take_turn(cypher)
        self._put_label(cypher, membership, records)
        if self._companion is not None:
            self._companion.written(cypher, membership)
        return membership

    def outlast_rivals(self, cypher: Cypher) -> None:
        if record.count(cypher, self._label) > 1 and len(records := record.lock(cypher, self._label)) > 1:
            self._put_label(cypher, self._find_members(cypher), records)

    def _find_members(self, cypher: Cypher) -> Membership:
        try:
            return self._labelling.resolve(cypher, self._lookup)
        except MembersGone as error:
            raise _not_written(error.cause) from None

    def _take_turn(self, cypher: Cypher) -> list[Record]:
        """Wait for the label's other writers, and return its locked records."""
        if records := record.lock(cypher, self._label):
            return records
        if not self._has_plugin:
            self.may_have_rivals = True
            return []
        _wait_at_the_plugins_lock(cypher, self._label)
        return record.lock(cypher, self._label)

    def _put_label(self, cypher: Cypher, membership: Membership, records: list[Record]) -> None:
        label, name, members = self._label, self._labelling.write_property, membership.by_member
        if conflict := _conflict(cypher, self._labelling, list(members), records):
            rivals = [] if records else record.lock(cypher, label)  # It may be a first writer's that has just ended.
            if not rivals:
                raise conflict
            self._put_label(cypher, membership, rivals)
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
        record.store(cypher, records, record.fields_of(self._graph, self._labelling, membership))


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


def _wait_at_the_plugins_lock(cypher: Cypher, label: str) -> None:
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


def _not_written(cause: str) -> GraphChanged:
    return GraphChanged(f"{cause} Nothing was written; find the community again.")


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
