"""Single values from any library as Python's own, and as a Neo4j property can be compared with them."""

from __future__ import annotations

import datetime
import decimal
import json
import math
import numbers
import re
import uuid
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ._errors import SimpleLocalError
from ._notices import Notice

LARGEST_INTEGER = 2**63 - 1
MOST_NESTING = 8
DRIVER_TEMPORALS = {("neo4j.time", name) for name in ("Date", "Time", "DateTime")}
UUID_TEXT = re.compile("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)


@dataclass(frozen=True)
class JavaTemporal:
    """A date or a time from a procedure's caller. It goes back to the server unread, so that nothing of it is lost."""

    kind: str  # its class in java.time
    text: str

    def isoformat(self) -> str:
        return self.text


def is_storable_text(text: str) -> bool:
    return text.isascii() or text.encode(errors="replace").decode() == text


def is_uuid_text(value: Any) -> bool:
    return isinstance(value, str) and len(value) == 36 and UUID_TEXT.fullmatch(value) is not None


def is_temporal(value: Any) -> bool:
    from_driver = (type(value).__module__, type(value).__name__) in DRIVER_TEMPORALS
    return from_driver or isinstance(value, datetime.date | datetime.time | JavaTemporal)


def as_number(value: Any) -> float | None:
    """None for what is no real number, as a boolean is not."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | decimal.Decimal):
        return None
    try:
        return float(value)
    except (OverflowError, ValueError):  # too large, or Decimal's signalling NaN
        return math.nan


def weight_problem(weight: Any, key: str | None) -> Notice | None:
    """What is wrong with a relationship's weight, to follow its name in a sentence."""
    if weight is None:
        return Notice("weight_missing", key=key)
    if (number := as_number(weight)) is not None and 0 <= number < math.inf:
        return None
    return Notice("bad_weight", weight=weight, key=key)


def plain_scalar(value: Any) -> Any:
    """A scalar of NumPy's, pandas' or Arrow's as Python's own. Any other value is left as it is."""
    kind = type(value)
    if hasattr(kind, "as_py"):
        return plain_scalar(value.as_py())
    if hasattr(kind, "to_pydatetime") and not getattr(value, "nanosecond", 1):
        return _safely_zoned(value.to_pydatetime())
    if kind is datetime.datetime:
        return _safely_zoned(value)
    if kind is datetime.time and value.tzinfo is not None:
        return _with_fixed_offset(value)
    if hasattr(kind, "item") and getattr(value, "shape", None) == ():
        if getattr(value.dtype, "kind", "") == "M" and isinstance(value.item(), int):  # finer than Python's dates
            coarse = value.astype("datetime64[us]")
            return coarse.item() if coarse == value else value
        return value.item()
    return value


def _safely_zoned(moment: datetime.datetime) -> datetime.datetime:
    """The same moment in pytz's zone of that name. The driver can crash the interpreter on one of `zoneinfo`."""
    zone = getattr(moment.tzinfo, "key", None)
    if zone is None:
        return moment
    import pytz

    try:
        return moment.astimezone(pytz.timezone(zone))
    except (pytz.UnknownTimeZoneError, OverflowError):
        return moment.replace(tzinfo=datetime.timezone(moment.utcoffset() or datetime.timedelta()))


def _with_fixed_offset(moment: datetime.time) -> datetime.time:
    """Neo4j's times have an offset and no zone, and the driver takes only an offset of pytz's."""
    offset = moment.utcoffset()
    if offset is None:
        raise SimpleLocalError(Notice("time_in_named_zone", moment=moment, tzinfo=moment.tzinfo))
    import pytz

    return moment.replace(tzinfo=pytz.FixedOffset(offset // datetime.timedelta(minutes=1)))


def plain_value(value: Any, what: str, depth: int = 0) -> Any:
    """The value as the driver takes it. `what` names it in an error."""
    value = plain_scalar(value)
    if isinstance(value, uuid.UUID):
        return str(value)
    if value is None or isinstance(value, bool) or is_temporal(value):
        return value
    if isinstance(value, str) and is_storable_text(value):
        return str(value)
    if isinstance(value, numbers.Integral):
        if -LARGEST_INTEGER - 1 <= int(value) <= LARGEST_INTEGER:
            return int(value)
    elif (number := as_number(value)) is not None:
        return number
    elif isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping) and depth < MOST_NESTING:
        return [plain_value(item, what, depth + 1) for item in value]
    raise SimpleLocalError(Notice("bad_value", what=what, value=value))


def for_json(value: Any) -> Any:
    """A stored value, with text for what JSON lacks: dates, durations, points, bytes, NaN and infinity."""
    if isinstance(value, dict):
        return {name: for_json(item) for name, item in value.items()}
    if isinstance(value, list):
        return list(map(for_json, value))
    if value is None or isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    if isinstance(value, bytes | bytearray):
        return value.hex()
    return as_text(value) if is_temporal(value) else str(value)


def as_json_text(value: Any) -> str:
    """For a cell or a property, which people read."""
    return json.dumps(value, ensure_ascii=False, default=as_text)


def as_text(value: Any) -> str:
    """For JSON, which has no dates."""
    return str(value.isoformat()) if is_temporal(value) else repr(value)
