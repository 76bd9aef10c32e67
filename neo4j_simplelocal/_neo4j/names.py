"""Labels, types and property names in Cypher, and what a node is called."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

RUN_LABEL = "SimpleLocalRun"
JOB_LABEL = "SimpleLocalJob"
SEEK = "MATCH (n) WHERE elementId(n) = id"


def quote(name: str) -> str:
    """A label, type or property name as Cypher text. These cannot be parameters, so all pass through here.

    Cypher decodes \\uXXXX before it reads a name, so a backslash is itself written in that form.
    """
    return "`" + name.replace("\\", "\\u005C").replace("`", "``") + "`"


def any_of(names: Iterable[str] | None) -> str:
    return ":" + "|".join(map(quote, names)) if names else ""


def node_name(key: Any, element_id: str) -> Any:
    """A node goes by its key if that is text or a number, and otherwise by its element id."""
    is_nan = key != key
    return key if isinstance(key, str | int | float) and not is_nan else element_id
