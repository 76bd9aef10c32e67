"""What a write changes on the user's nodes. Labels that share a property each change only their own ids in it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

from ..._errors import SimpleLocalError
from ..._notices import Notice
from .known import signs_of
from .labelling import Labelling
from .record import ids_in
from .standing import Standing
from .state import State


class PropertyInUse(SimpleLocalError):
    """A member has a value that no record accounts for."""


class IdEdit(NamedTuple):
    """Of one property."""

    take_out: list[str]
    put_in: list[str]


class Edit(NamedTuple):
    element_id: str
    is_member: bool
    label: bool | None  # whether to put it on or take it off; None leaves it
    ids: dict[str, IdEdit]  # by the properties that change


def planned(labelling: Labelling, state: State, standing: Standing, ids: Mapping[str, list[str]]) -> list[Edit]:
    """For only those nodes that change, in the order in which they are locked. `ids` has those of each member."""
    names = {labelling.how.write_property, *(one.write_property for one in state.records)}
    properties = [_Property(name, state, standing) for name in sorted(filter(None, names))]
    edits = []
    for id in sorted(ids.keys() | standing.former.keys()):
        is_member = id in ids
        differs = id not in standing.holders if is_member else id in standing.ours
        label = is_member if differs and not labelling.only_property else None
        id_edits = {}
        for one in properties:
            if edit := one.edit(id, ids.get(id, []) if one.name == labelling.how.write_property else []):
                id_edits[one.name] = edit
        if label is not None or id_edits:
            edits.append(Edit(id, is_member, label, id_edits))
    return edits


class _Property:
    """Whose the ids in one property are."""

    def __init__(self, name: str, state: State, standing: Standing) -> None:
        self.name, self._sight = name, state.sight
        records = [one for one in state.records if one.write_property == name]
        sharers = [one for one in state.sharers if one.write_property == name]
        self._own_ids = {id for one in records for id in one.community_ids}
        self._others_ids = {id for one in sharers for id in one.community_ids}
        self._wholly_ours: Collection[str] = standing.presumed if records and not self._own_ids else ()
        # Two labels that once had the same members have the same id, and may have gone apart since.
        self._twins = [
            (set(one.community_ids), one.roster and signs_of(member.known for member in one.roster.members))
            for one in sharers
            if not self._own_ids.isdisjoint(one.community_ids)
        ]

    def edit(self, id: str, wanted: list[str]) -> IdEdit | None:
        node = self._sight.nodes[id]
        stored = ids_in(node.properties.get(self.name))
        present = set(stored or ())
        own = present if id in self._wholly_ours else present & self._own_ids
        if wanted and (stored is None or present - own - self._others_ids):
            raise PropertyInUse(Notice("property_in_use", name=self.name))
        still_needed = (ids for ids, members in self._twins if members is None or members & node.known.signs)
        stale = own.difference(wanted, *still_needed)
        return IdEdit(sorted({*stale, *wanted}), wanted) if stale or not present.issuperset(wanted) else None
