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

from ..._community import Change, Community
from ..._errors import GraphChanged, SimpleLocalError, suggestion, warn
from ..definition import Definition
from ..lookup.nodes import Lookup, MembersGone
from ..names import quote
from ..session.database import Cypher, Database, error_code
from . import history, record
from .edits import PropertyInUse
from .labelling import NOBODY, Labelling, Membership, checked_label, have_lost_members
from .record import Locked
from .revision import Revision, Written, not_written

PLUGIN_LOCK = "simplelocal.internal.lock"

# The last step of a write: other work that must commit with the label, or by raising undo it. It is told what the
# transaction does, before that gives its warnings, or None if there was nothing to clear.
Companion = Callable[[Cypher, Written | None], None]


class _NoPlugin(Exception):
    """The server has no plugin that this user may call. Only a call tells, and its failure ends the transaction."""


class Writer:
    """Its changes return None if they changed nothing."""

    def __init__(self, database: Database, graph: Definition, lookup: Lookup) -> None:
        self._database, self._graph, self._lookup = database, graph, lookup
        self._has_plugin = True  # until the server says otherwise

    def write(self, labelling: Labelling, companion: Companion | None = None) -> Written | None:
        """Put the label on the members, and take it off the former members."""
        if not labelling.communities:
            warn(
                f"There are no communities to write, so {labelling.described} is left as it is. "
                "Did every seed fail? To take it off, clear it."
            )
            return None
        self._lookup.prepare()
        if not labelling.only_property:
            labelling = replace(labelling, label=self.meant_label(labelling.label))
        try:
            return self._write(labelling, companion)
        except _NoPlugin:
            self._has_plugin = False
            return self._write(labelling, companion)

    def clear(self, label: Any, companion: Companion | None = None) -> Written | None:
        """Take off the label and its ids, and delete its record."""
        return _with_warnings(self._database.write(_Clear(self.meant_label(checked_label(label)), companion).run))

    def history(self, label: Any) -> list[Change]:
        with self._database.reading() as cypher:
            return history.read(cypher, checked_label(label))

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

    def _write(self, labelling: Labelling, companion: Companion | None) -> Written | None:
        write = _Write(self._graph, self._lookup, labelling, companion, self._has_plugin)
        written = self._database.write(write.run)
        if write.may_have_rivals:
            written = self._database.write(write.outlast_rivals) or written
        return _with_warnings(written)


def _with_warnings(written: Written | None) -> Written | None:
    """They are given after the commit, so that a filter that makes errors of them cannot undo it."""
    for message in written.change.warnings if written else ():
        warn(message)
    return written


class _Steps:
    """One transaction, which is run again if its commit may have failed."""

    def __init__(self, companion: Companion | None) -> None:
        self._companion = companion
        self._attempted: Written | None = None

    def _went_through(self, cypher: Cypher) -> bool:
        """Whether the last attempt's commit took effect, though its answer was lost."""
        return self._attempted is not None and history.holds(cypher, self._attempted.change)

    def _carry_out(self, cypher: Cypher, revision: Revision) -> Written:
        written = self._attempted = revision.store()
        revision.apply()
        if self._companion is not None:
            self._companion(cypher, written)
        return written


class _Write(_Steps):
    def __init__(
        self, graph: Definition, lookup: Lookup, labelling: Labelling, companion: Companion | None, has_plugin: bool
    ) -> None:
        super().__init__(companion)
        self._graph, self._lookup, self._labelling = graph, lookup, labelling
        self._label, self._has_plugin = labelling.label, has_plugin
        self.may_have_rivals = False  # It was a first writer, and could not take turns with others.

    def run(self, cypher: Cypher) -> Written | None:
        if self._went_through(cypher):
            return self._attempted
        membership = self._find_members(cypher)
        return self._carry_out(cypher, self._plan(cypher, membership, self._take_turn(cypher)))

    def outlast_rivals(self, cypher: Cypher) -> Written | None:
        if record.count(cypher, self._label) < 2 or len((locked := self._lock(cypher)).own) < 2:
            return None
        revision = self._plan(cypher, self._find_members(cypher), locked)
        written = revision.store()
        revision.apply()
        return written

    def _find_members(self, cypher: Cypher) -> Membership:
        try:
            return self._labelling.resolve(cypher, self._graph, self._lookup)
        except MembersGone as error:
            raise not_written(error.cause) from None

    def _lock(self, cypher: Cypher) -> Locked:
        return record.lock(cypher, self._label, self._labelling.write_property)

    def _take_turn(self, cypher: Cypher) -> Locked:
        """Wait for the label's other writers, and return its locked records."""
        if (locked := self._lock(cypher)).own:
            return locked
        if not self._has_plugin:
            self.may_have_rivals = True
            return locked
        _wait_at_the_plugins_lock(cypher, self._label)
        return self._lock(cypher)

    def _plan(self, cypher: Cypher, membership: Membership, locked: Locked) -> Revision:
        """What looks like the user's own may be a first writer's that has just ended."""
        self._check_records(locked)
        try:
            if not locked.own and not self._labelling.only_property:
                _refuse_if_in_use(cypher, self._label)
            return Revision(cypher, self._labelling, membership, locked)
        except (PropertyInUse, _LabelInUse):
            if (now := self._lock(cypher)) == locked:
                raise
        return self._plan(cypher, membership, now)

    def _check_records(self, locked: Locked) -> None:
        labelling = self._labelling
        if labelling.refreshes is not None and labelling.refreshes not in (
            one.fields.get("runId") for one in locked.own
        ):
            raise GraphChanged(f"{self._label!r} was written by someone else during the refresh. Refresh it again.")
        if any(one.only_property != labelling.only_property for one in locked.own):
            kind = "label" if labelling.only_property else "property"
            raise SimpleLocalError(
                f"{self._label!r} is the name of a {kind} that SimpleLocal wrote. Clear that, or choose another name."
            )


class _Clear(_Steps):
    def __init__(self, label: str, companion: Companion | None) -> None:
        super().__init__(companion)
        self._label = label

    def run(self, cypher: Cypher) -> Written | None:
        if self._went_through(cypher):
            return self._attempted
        if (locked := record.lock(cypher, self._label)).own:
            labelling = Labelling([], self._label, locked.own[0].only_property, operation="clear")
            return self._carry_out(cypher, Revision(cypher, labelling, NOBODY, locked))
        _refuse_if_in_use(cypher, self._label)
        hint = suggestion(self._label, record.names(cypher))
        warn(f"No community has the label {self._label!r}, so there is nothing to clear.{hint}")
        if self._companion is not None:
            self._companion(cypher, None)
        return None


def _wait_at_the_plugins_lock(cypher: Cypher, label: str) -> None:
    try:
        cypher(f"CALL {PLUGIN_LOCK}($label)", label=label)
    except Exception as error:
        if error_code(error).endswith(("ProcedureNotFound", "Security.Forbidden")):
            raise _NoPlugin from error
        raise


class _LabelInUse(SimpleLocalError):
    """Nodes have the label, and no record says that it is ours."""


def _refuse_if_in_use(cypher: Cypher, label: str) -> None:
    if cypher(f"MATCH (n:{quote(label)}) RETURN 1 LIMIT 1"):
        raise _LabelInUse(
            f"The label {label!r} is in use and was not written by SimpleLocal, so it is left alone. "
            "Choose a label of its own for the community."
        )
