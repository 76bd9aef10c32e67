"""What a write changes on the user's nodes. Only nodes that change are locked, all in one pass and in one order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..._errors import SimpleLocalError
from ..names import quote
from ..session.database import Cypher, batches
from .record import Record
from .standing import Standing


class PropertyInUse(SimpleLocalError):
    """A member has a value that no record accounts for."""


class Edit(NamedTuple):
    element_id: str
    is_member: bool
    label: bool | None  # whether to put it on or take it off; None leaves it
    ids: list[list[list[str]]]  # for each property: those to take out and those to put in, or nothing


class Edits:
    """Labels that share a property each take out and put in only their own ids."""

    def __init__(
        self,
        standing: Standing,
        label: str | None,
        write_property: str | None,
        by_member: Mapping[str, list[str]],
        sharers: Sequence[Record],
    ) -> None:
        self._standing, self._label, self._property, self._by_member = standing, label, write_property, by_member
        self._names = sorted(standing.property_names | ({write_property} if write_property else set()))
        self._others_ids = {
            name: {id for record in sharers if record.write_property == name for id in record.community_ids}
            for name in self._names
        }
        edits = map(self._edit, sorted(by_member.keys() | standing.former.keys()))
        self._edits = [edit for edit in edits if edit.label is not None or any(edit.ids)]

    def apply(self, cypher: Cypher) -> bool:
        """Tells whether all the members were still there."""
        query, missing = self._query(), 0
        for batch in batches(self._edits):
            missing += sum(edit.is_member for edit in batch) - cypher(query, edits=list(map(list, batch)))[0][0]
        return not missing

    def _edit(self, node: str) -> Edit:
        is_member = node in self._by_member
        differs = node not in self._standing.labelled if is_member else node in self._standing.ours
        label = is_member if self._label is not None and differs else None
        return Edit(node, is_member, label, [self._change_of_ids(node, name) for name in self._names])

    def _change_of_ids(self, node: str, name: str) -> list[list[str]]:
        wanted = self._by_member.get(node, []) if name == self._property else []
        present = self._standing.ids_on(node, name) if node in self._standing.properties else []
        own = self._standing.own_ids(node, name)
        if wanted and (present is None or not set(present) <= own | self._others_ids[name]):
            raise PropertyInUse(
                f"Some members already have the property {name!r}, and SimpleLocal did not write their values. "
                "Choose another `write_property`."
            )
        stale = own.difference(wanted, self._others_ids[name])
        return [sorted({*stale, *wanted}), wanted] if stale or not set(wanted) <= set(present or ()) else []

    def _query(self) -> str:
        steps = ["UNWIND $edits AS edit MATCH (n) WHERE elementId(n) = edit[0]"]
        if self._label is not None:
            steps.append(_if("edit[2]", f"SET n:{quote(self._label)}"))
            steps.append(_if("NOT edit[2]", f"REMOVE n:{quote(self._label)}"))
        for i, name in enumerate(self._names):
            stored, change = f"n.{quote(name)}", f"edit[3][{i}]"
            value = f"[id IN coalesce({stored}, []) WHERE NOT id IN {change}[0]] + {change}[1]"
            steps.append(_if(f"size({change}) > 0", f"SET {stored} = nullIf({value}, [])"))
        return "\n".join([*steps, "RETURN count(CASE WHEN edit[1] THEN 1 END)"])


def _if(condition: str, update: str) -> str:
    return f"FOREACH (once IN CASE WHEN {condition} THEN [1] ELSE [] END | {update})"
