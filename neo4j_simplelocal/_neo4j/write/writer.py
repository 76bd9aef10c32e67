"""Communities as labels. A write is one transaction, and is safe to repeat.

Once it has its turn, it takes three steps: `state` reads, `plan` decides with no I/O, and `apply` carries that out.

A label is ours only while a record says so, and the record's lock puts its writers in turn. The first writers of a
label have no record to lock, and no node of the user's may stand in for it. A uniqueness constraint would need schema
rights, and creating one fails the transactions that are under way. So:

- With the plugin, first writers take turns at a lock that it holds in the label's name until their transactions end.
- Without it, no procedure can be writing, and each first writer looks again after its commit. The later of two
  finds both records, and writes once more to leave one record and one community.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ..._community import Change, Community
from ..._errors import GraphChanged, SimpleLocalError, nearest, warn
from ..._notices import Notice, as_notice
from ..lookup.nodes import Lookup
from ..names import quote
from ..session.database import Cypher, Database, error_code
from . import history, record, state
from .apply import apply
from .edits import PropertyInUse
from .labelling import Labelling, checked_label
from .plan import Written, planned
from .record import Locked

PLUGIN_LOCK = "simplelocal.internal.lock"

# The last step of a write: other work that must commit with the label, or by raising undo it. It is told what the
# transaction does, before that gives its warnings, or None if there was nothing to clear.
Companion = Callable[[Cypher, Written | None], None]


class _NoPlugin(Exception):
    """The server has no plugin that this user may call. Only a call tells, and its failure ends the transaction."""


class Writer:
    """Its changes return None if they changed nothing."""

    def __init__(self, database: Database, lookup: Lookup) -> None:
        self._database, self._lookup = database, lookup
        self._has_plugin = True  # until the server says otherwise

    def write(self, labelling: Labelling, companion: Companion | None = None) -> Written | None:
        """Put the label on the members, and take it off the former members."""
        if not labelling.has_answer:
            if labelling.failed:
                cause = next(iter(labelling.failed.values()))
                raise SimpleLocalError(Notice("no_answer", described=labelling.described, cause=cause))
            warn(Notice("nothing_to_write", described=labelling.described))
            return None
        with self._lookup.reading() as cypher:
            if not labelling.only_property:
                how = replace(labelling.how, write_label=record.meant_label(cypher, labelling.label))
                labelling = replace(labelling, how=how)
        try:
            return self._write(labelling, companion)
        except _NoPlugin:
            self._has_plugin = False
            return self._write(labelling, companion)

    def clear(self, label: Any, companion: Companion | None = None) -> Written | None:
        """Take off the label and its ids, and delete its record."""
        with self._lookup.reading() as cypher:
            label = record.meant_label(cypher, checked_label(label))
        clear = _Clear(self._lookup, label, write_property=None, companion=companion)
        return _with_warnings(self._database.write(clear.run))

    def history(self, label: Any) -> list[Change]:
        with self._database.reading() as cypher:
            return history.read(cypher, checked_label(label))

    def have_lost_members(self, communities: Sequence[Community]) -> list[bool]:
        """Which of these communities, read back from a file, could not be written any more."""
        with self._lookup.reading() as cypher:
            return state.have_lost_members(cypher, self._lookup, communities)

    def labels(self) -> list[str]:
        """Those that have been written here, and are no kind of node of the user's."""
        with self._database.reading() as cypher:
            return record.labels(cypher)

    def meant_label(self, typed: str) -> str:
        with self._database.reading() as cypher:  # which begins no transaction unless there is a query
            return record.meant_label(cypher, typed)

    def _write(self, labelling: Labelling, companion: Companion | None) -> Written | None:
        write = _Write(self._lookup, labelling, companion, self._has_plugin)
        written = self._database.write(write.run)
        if write.may_have_rivals:
            written = self._database.write(write.outlast_rivals) or written
        return _with_warnings(written)


def _with_warnings(written: Written | None) -> Written | None:
    """They are given after the commit, so that a filter that makes errors of them cannot undo it."""
    for message in written.change.warnings if written else ():
        warn(as_notice(message))
    return written


class _Transaction(ABC):
    """It is run again if its commit may have failed."""

    def __init__(self, lookup: Lookup, label: str, write_property: str | None, companion: Companion | None) -> None:
        self._lookup, self._companion = lookup, companion
        self._label, self._write_property = label, write_property
        self._attempted: Written | None = None

    def run(self, cypher: Cypher) -> Written | None:
        if self._attempted is not None and history.holds(cypher, self._attempted.change):
            return self._attempted  # The last attempt's commit took effect, though its answer was lost.
        self._attempted = self._change(cypher, self._take_turn(cypher))
        if self._companion is not None:
            self._companion(cypher, self._attempted)
        return self._attempted

    def _change(self, cypher: Cypher, locked: Locked) -> Written | None:
        """What looks like the user's own may be a first writer's that has just ended."""
        try:
            if (labelling := self._labelling_for(cypher, locked)) is None:
                return None
            before = state.read(cypher, self._lookup, labelling, locked)
            plan = planned(labelling, before)
        except (PropertyInUse, _LabelInUse):
            if (now := self._lock(cypher)) == locked:
                raise
            return self._change(cypher, now)
        return apply(cypher, before, plan)

    def _take_turn(self, cypher: Cypher) -> Locked:
        return self._lock(cypher)

    def _lock(self, cypher: Cypher) -> Locked:
        return record.lock(cypher, self._label, self._write_property)

    @abstractmethod
    def _labelling_for(self, cypher: Cypher, locked: Locked) -> Labelling | None:
        """What to write, given the records; None if there is nothing to do. It refuses what is not ours."""


class _Write(_Transaction):
    def __init__(self, lookup: Lookup, labelling: Labelling, companion: Companion | None, has_plugin: bool) -> None:
        super().__init__(lookup, labelling.label, labelling.how.write_property, companion)
        self._labelling, self._has_plugin = labelling, has_plugin
        self.may_have_rivals = False  # It was a first writer, and could not take turns with others.

    def outlast_rivals(self, cypher: Cypher) -> Written | None:
        if record.count(cypher, self._label) < 2 or len((locked := self._lock(cypher)).own) < 2:
            return None
        return self._change(cypher, locked)

    def _take_turn(self, cypher: Cypher) -> Locked:
        """Wait for the label's other writers, and return its locked records."""
        if (locked := self._lock(cypher)).own:
            return locked
        if not self._has_plugin:
            self.may_have_rivals = True
            return locked
        _wait_at_the_plugins_lock(cypher, self._label)
        return self._lock(cypher)

    def _labelling_for(self, cypher: Cypher, locked: Locked) -> Labelling:
        labelling, run_ids = self._labelling, [one.fields.get("runId") for one in locked.own]
        if labelling.refreshes is not None and labelling.refreshes not in run_ids:
            raise GraphChanged(Notice("written_during_refresh", label=self._label))
        if any(one.only_property != labelling.only_property for one in locked.own):
            kind = "label" if labelling.only_property else "property"
            raise SimpleLocalError(Notice("name_of_other_kind", label=self._label, kind=kind))
        if not locked.own and not labelling.only_property:
            _refuse_if_in_use(cypher, self._label)
            _refuse_another_case(cypher, self._label)
        return labelling


class _Clear(_Transaction):
    def _labelling_for(self, cypher: Cypher, locked: Locked) -> Labelling | None:
        if locked.own:
            return Labelling.of_record(locked.own[0], operation="clear")
        _refuse_if_in_use(cypher, self._label)
        meant = nearest(self._label, record.names(cypher))
        warn(Notice("nothing_to_clear", label=self._label, meant=meant))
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
        raise _LabelInUse(Notice("label_in_use", label=label))


def _refuse_another_case(cypher: Cypher, label: str) -> None:
    """To Neo4j it would be a second label, so the first would keep its former members."""
    for written in record.labels(cypher):
        if written != label and written.casefold() == label.casefold():
            raise SimpleLocalError(Notice("label_in_another_case", label=label, written=written))
