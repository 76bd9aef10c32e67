"""Dates and times in JSON, with their types: for the plugin's pipe, and for what a write stores.

Each is a map from its class in java.time to its text, as in {"LocalDate": "2024-01-31"}.
"""

from __future__ import annotations

import datetime
import json
import re
from typing import Any

from ..._names import native
from ..._values import JavaTemporal, is_temporal

CLASSES: dict[str, Any] = {
    "LocalDate": datetime.date,
    "LocalTime": datetime.time,
    "OffsetTime": datetime.time,
    "LocalDateTime": datetime.datetime,
    "ZonedDateTime": datetime.datetime,
}


def dumps(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"), default=described)
    return text.encode(errors="backslashreplace").decode()  # Half a surrogate pair can be stored only as its escape.


def loads(text: str) -> Any:
    return json.loads(text, object_hook=revived)


def described(value: Any) -> Any:
    """What stands in JSON for a value that it lacks."""
    if isinstance(value, JavaTemporal):
        return {value.kind: value.text}
    if not is_temporal(value):
        return repr(value)
    text = native(value).isoformat()
    if not hasattr(value, "hour"):
        return {"LocalDate": text}
    is_local = value.utcoffset() is None
    if not hasattr(value, "year"):
        return {"LocalTime" if is_local else "OffsetTime": text}
    zone = getattr(value.tzinfo, "zone", None)  # Neo4j tells a zone's name from its offset.
    return {"LocalDateTime" if is_local else "ZonedDateTime": f"{text}[{zone}]" if zone else text}


def unread(entries: dict[str, Any]) -> JavaTemporal | None:
    """The date or time that a map stands for, if it does."""
    if len(entries) != 1:
        return None
    ((kind, text),) = entries.items()
    return JavaTemporal(kind, text) if kind in CLASSES and isinstance(text, str) else None


def revived(entries: dict[str, Any]) -> Any:
    """The same as the driver takes it. Any other map is left as it is."""
    if (temporal := unread(entries)) is None:
        return entries
    try:
        return _parsed(temporal)
    except (ValueError, KeyError, OverflowError):  # a year or a zone that only Java knows
        return temporal


def _parsed(temporal: JavaTemporal) -> Any:
    import pytz

    text, _, zone = temporal.text.removesuffix("]").partition("[")
    moment = CLASSES[temporal.kind].fromisoformat(text)
    fraction = re.search(r"\.(\d+)", text)
    nanosecond = int(fraction[1].ljust(9, "0")) if fraction else 0
    if zone:
        moment = moment.astimezone(pytz.timezone(zone))
    elif temporal.kind == "OffsetTime":  # The driver takes a time only with an offset of pytz's.
        moment = moment.replace(tzinfo=pytz.FixedOffset(moment.utcoffset() // datetime.timedelta(minutes=1)))
    if not nanosecond % 1000:
        return moment
    from neo4j.time import DateTime, Time

    finer = DateTime if isinstance(moment, datetime.datetime) else Time
    return finer.from_native(moment).replace(nanosecond=nanosecond)
