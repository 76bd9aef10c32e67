"""Which of a job's properties a worker has stored, and which are its author's. None of the author's is ever lost.

A worker lists the results that it stores in `resultFields`, so that it can tell them when the job is queued again.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .._calls.procedures import CLEARED, OF_A_BATCH, WRITTEN
from .._community import VERDICTS
from .._errors import SimpleLocalError, warn
from .._fields import STATS
from .._notices import Notice
from .._spelling import camel


def prefixed(prefix: str, name: str) -> str:
    return prefix + name[:1].upper() + name[1:]


LISTED = "resultFields"
BOOKKEEPING = ("claim", "attempts", "leaseUntil", "startedAt", "finishedAt", "error", "warnings", LISTED)
OF_ONE = ("members", "scores", *(camel(field.name) for field in (*STATS, *WRITTEN, *CLEARED)))
OF_MANY = ("results", "cases", *(camel(field.name) for field in OF_A_BATCH))
RESULTS = (*OF_ONE, *OF_MANY, "connectors", "explanation")
NAMES = (*BOOKKEEPING, *(prefixed("own", name) for name in BOOKKEEPING), *RESULTS)
PLACEHOLDERS: tuple[Any, ...] = ("", [])
# An author may put her own finding in place of the worker's, before she queues the job again.
LOOKS_STORED: dict[str, Callable[[Any], bool]] = {
    "verdict": lambda value: value in VERDICTS,
    "strength": lambda value: isinstance(value, float),
    "scores": lambda value: isinstance(value, list) and all(isinstance(item, float) for item in value),
    "joined": lambda value: isinstance(value, list),
    "left": lambda value: isinstance(value, list),
    "moved": lambda value: isinstance(value, list),
    "cases": lambda value: isinstance(value, str) and value.startswith(("[]", '[{"id": ')),
}


def for_new_attempt(fields: dict[str, Any]) -> dict[str, Any]:
    """The changes that take off what an earlier attempt left, and move aside notes with a name that a worker needs."""
    notes = [] if _was_claimed(fields) else [name for name in BOOKKEEPING if _has_note(fields, name)]
    moved = {prefixed("own", name): fields[name] for name in notes}
    return dict.fromkeys([*_earlier_results(fields), "error", "warnings", "finishedAt"]) | moved | {LISTED: []}


def check(fields: dict[str, Any]) -> None:
    """Refuse a job that has a value of its author's where a result would go."""
    for name in BOOKKEEPING:
        if (moved := prefixed("own", name)) in fields:
            warn(Notice("note_moved", name=name, moved=moved))
    for name in RESULTS:
        if _has_note(fields, name):
            raise SimpleLocalError(Notice("name_of_a_result", name=name, note=prefixed("note", name)))


def with_list(result: dict[str, Any]) -> dict[str, Any]:
    return result | {LISTED: [name for name in result if name in RESULTS]}


def _has_note(fields: dict[str, Any], name: str) -> bool:
    return fields.get(name) not in (None, *PLACEHOLDERS)


def _was_claimed(fields: dict[str, Any]) -> bool:
    is_stamped = "formatVersion" in fields and not fields.keys().isdisjoint(("attempts", "startedAt", "finishedAt"))
    return is_stamped or fields["status"] == "running" or isinstance(fields.get(LISTED), list)


def _earlier_results(fields: dict[str, Any]) -> list[str]:
    if isinstance(fields.get(LISTED), list):
        names = fields[LISTED]
    else:
        names = _unlisted_results(fields) if _was_claimed(fields) else []
    return [name for name in names if name in fields and LOOKS_STORED.get(name, lambda _: True)(fields[name])]


def _unlisted_results(fields: dict[str, Any]) -> list[str]:
    """What a worker may have stored that kept no list."""
    if fields.get("operation") == "detectMany":
        return [*OF_ONE, *OF_MANY]
    has_connectors = any(key.lower() == "memberlabels" for key in fields)
    optional = {"connectors": has_connectors, "explanation": fields.get("explain") is True}
    return [*OF_ONE, *(name for name, was_asked_for in optional.items() if was_asked_for)]
