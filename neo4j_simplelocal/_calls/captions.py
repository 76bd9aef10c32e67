"""Captions for the nodes that a procedure's warnings name, since an element id tells a person nothing."""

from __future__ import annotations

import re
from collections.abc import Iterable

from .._neo4j.backend import Neo4jBackend
from .._neo4j.lookup.queries import ELEMENT_ID

QUOTED_ID = re.compile(f"'(?P<id>{ELEMENT_ID.pattern})'")


class Captions:
    def __init__(self, backend: Neo4jBackend, messages: Iterable[str]) -> None:
        """It takes one query for the nodes in all of these."""
        self._by_id = backend.captions(sorted({match["id"] for text in messages for match in QUOTED_ID.finditer(text)}))

    def added_to(self, messages: Iterable[str]) -> list[str]:
        return [QUOTED_ID.sub(self._with_caption, message) for message in messages]

    def _with_caption(self, match: re.Match[str]) -> str:
        caption = self._by_id.get(match["id"], match["id"])
        return match[0] if caption == match["id"] else f"{caption!r} ({match['id']})"
