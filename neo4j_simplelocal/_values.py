"""The values that a filter's parameters may have: those that a Neo4j property can be compared with."""

from __future__ import annotations

import datetime
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ._errors import SimpleLocalError

LARGEST_INTEGER = 2**63 - 1
MOST_NESTING = 8
DRIVER_TEMPORALS = {("neo4j.time", name) for name in ("Date", "Time", "DateTime")}


@dataclass(frozen=True)
class JavaTemporal:
    """A date or a time from a procedure's caller. It goes back to the server unread, so that nothing of it is lost."""

    kind: str  # its class in java.time
    text: str

    def isoformat(self) -> str:
        return self.text


def is_storable_text(text: str) -> bool:
    return text.isascii() or text.encode(errors="replace").decode() == text


def is_temporal(value: Any) -> bool:
    from_driver = (type(value).__module__, type(value).__name__) in DRIVER_TEMPORALS
    return from_driver or isinstance(value, datetime.date | datetime.time | JavaTemporal)


def plain_value(value: Any, what: str, depth: int = 0) -> Any:
    """The value as the driver takes it. `what` names it in an error."""
    if value is None or isinstance(value, bool) or is_temporal(value):
        return value
    if isinstance(value, str) and is_storable_text(value):
        return str(value)
    if getattr(value, "shape", None) == () and value.dtype.kind == "b":  # NumPy's
        return bool(value)
    if isinstance(value, numbers.Integral):
        if -LARGEST_INTEGER - 1 <= int(value) <= LARGEST_INTEGER:
            return int(value)
    elif isinstance(value, numbers.Real):
        return float(value)
    elif isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping) and depth < MOST_NESTING:
        return [plain_value(item, what, depth + 1) for item in value]
    raise SimpleLocalError(
        f"{what} must be text, a 64-bit number, a boolean, null, a date, a time or a list of these, not {value!r:.80}."
    )


def as_text(value: Any) -> str:
    """For JSON, which has no dates."""
    return str(value.isoformat()) if is_temporal(value) else repr(value)
