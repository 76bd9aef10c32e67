"""Labels, types and property names in Cypher, and what a node is called."""

from __future__ import annotations

import datetime
import re
import uuid
from collections.abc import Collection, Iterable
from typing import Any

from .._errors import SimpleLocalError
from .._names import native, spellings
from .._notices import Notice
from .._values import is_temporal

RUN_LABEL = "SimpleLocalRun"
JOB_LABEL = "SimpleLocalJob"
CHANGE_LABEL = "SimpleLocalChange"
OWN_LABELS = (RUN_LABEL, JOB_LABEL, CHANGE_LABEL)
WRITTEN_LABELS = f"""MATCH (run:{RUN_LABEL})
WHERE run.label IS :: STRING NOT NULL AND NOT coalesce(run.onlyProperty, false) RETURN run.label"""
SEEK = "MATCH (n) WHERE elementId(n) = id"
# How Neo4j Browser ranks a property for a caption, by its name in `lower` case; null for one that it does not prefer.
BROWSERS_RANK = """CASE WHEN lower = 'name' THEN 1 WHEN lower = 'title' THEN 2 WHEN lower = 'label' THEN 3
  WHEN lower ENDS WITH 'name' THEN 4 WHEN lower ENDS WITH 'description' THEN 5 END"""


def quote(name: str) -> str:
    """A label, type or property name as Cypher text. These cannot be parameters, so all pass through here.

    Cypher decodes \\uXXXX before it reads a name, so a backslash is itself written in that form.
    """
    return "`" + name.replace("\\", "\\u005C").replace("`", "``") + "`"


def without_colon(name: str) -> str:
    """The label or type that is meant by one typed as in a Cypher pattern, such as :Ring or :`Fraud ring`."""
    typed = re.fullmatch(r"\s*:\s*(?:`(?P<quoted>(?:[^`]|``)+)`|(?P<plain>[^:`]*[^:`\s]))\s*", name)
    if typed is None and name.lstrip().startswith(":"):
        raise SimpleLocalError(Notice("not_one_name", name=name))
    if typed is None:
        return name
    return typed["plain"] or typed["quoted"].replace("``", "`")


def any_of(names: Iterable[str] | None) -> str:
    return ":" + "|".join(map(quote, names)) if names else ""


def kinds_of(label_sets: Iterable[Iterable[str]], written_labels: Collection[str]) -> tuple[str, ...]:
    """The labels of some nodes, without those that mark a community and so say nothing of a node's kind."""
    return tuple(sorted(set().union(*(set(labels).difference(written_labels) or labels for labels in label_sets))))


def node_name(key: Any, element_id: str) -> Any:
    """A node goes by its key if that is text, a number, a date or a local datetime, and otherwise by its element id.

    A datetime with a zone would not lead back to its node: Neo4j tells apart zones that the driver does not. A UUID
    goes by its text, which every surface can hold.
    """
    if isinstance(key, uuid.UUID):
        return str(key)
    if isinstance(key, str | int | float):
        return key if key == key else element_id
    moment = native(key)
    return moment if isinstance(moment, datetime.date) and getattr(moment, "tzinfo", None) is None else element_id


def goes_by(name: Any, key: Any, element_id: str) -> bool:
    """Whether a result may have this name for the node. One of version 0.1 has element ids in place of dates."""
    return node_name(key, element_id) in spellings(name) or (name == element_id and is_temporal(key))
