"""What a record says of its members: who they are, and which seeds found them in which community."""

from __future__ import annotations

import base64
import zlib
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..session import temporals
from .known import Known, Nodes


class Member(NamedTuple):
    known: Known
    had_label: bool = False  # from someone else, before it joined


class Answer(NamedTuple):
    """The members that some seeds found. Answers that were merged into one community have its id in common."""

    community_id: str
    seeds: Nodes
    members: frozenset[str]  # element ids


class Roster(NamedTuple):
    members: Sequence[Member]
    answers: Sequence[Answer] | None  # None in a record of format 2

    def packed(self) -> str:
        """Element ids are long and alike, so they shrink to a tenth. An answer has its members' positions."""
        positions = {member.known.element_id: position for position, member in enumerate(self.members)}
        answers = [
            [id, seeds, sorted(map(positions.__getitem__, members))] for id, seeds, members in self.answers or ()
        ]
        text = temporals.dumps({"members": self.members, "answers": answers})
        return base64.b64encode(zlib.compress(text.encode(), level=1)).decode()

    @classmethod
    def unpacked(cls, text: str, known: Callable[[list[Any]], Known]) -> Roster:
        stored = temporals.loads(zlib.decompress(base64.b64decode(text)).decode())
        rows = stored if isinstance(stored, list) else stored["members"]
        members = [Member(known(fields), had_label) for fields, had_label in rows]
        if isinstance(stored, list):
            return cls(members, None)
        answers = [
            Answer(id, tuple(map(known, seeds)), frozenset(str(members[i].known.element_id) for i in positions))
            for id, seeds, positions in stored["answers"]
        ]
        return cls(members, answers)
