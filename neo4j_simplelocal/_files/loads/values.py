"""neo4j-admin's types, and a cell's text as a value of one. Text that is none raises ValueError.

A date, a time, a duration or a point becomes what Cypher's function of that name takes, so the server refuses none.
"""

from __future__ import annotations

import datetime
import json
import math
import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from ..admin import as_map
from ..keys import INTEGER, whole_number
from ..numbers import FORMS

Settings = Mapping[str, str]  # those of a heading, such as its timezone; and `decimal`, which is the mark

TRUTH = {"true": True, "t": True, "yes": True, "1": True, "false": False, "f": False, "no": False, "0": False}
ZONE = re.compile(r"(.*?)(?:\[(.+)\])?", re.DOTALL)
FRACTION = re.compile(r"(?<=:\d\d)[.,](\d{1,9})")
MOST_OFFSET = datetime.timedelta(hours=18)
AMOUNT = r"(?:[-+]?\d{{1,9}}(?:\.\d{{1,9}}(?={0}$))?{0})?"  # Only the last may have a fraction.
DURATION = re.compile(
    "[-+]?P(?=.*\\d){}(?:T(?=.){})?".format(*("".join(map(AMOUNT.format, u)) for u in ("YMWD", "HMS")))
)
COORDINATES = {"longitude": "x", "latitude": "y", "height": "z", "x": "x", "y": "y", "z": "z"}
SYSTEMS = {"wgs-84": 4326, "wgs-84-3d": 4979, "cartesian": 7203, "cartesian-3d": 9157}


def integer(text: str, settings: Settings) -> int:
    digits = text if INTEGER.fullmatch(text) else whole_number(text)
    if digits is None or not -(2**63) <= int(digits) < 2**63:
        raise ValueError
    return int(digits)


def _float(text: str, settings: Settings) -> float | None:
    """NaN is no value, as it equals nothing."""
    mark = settings.get("decimal", ".")
    if "," in text or mark == "," or "_" in text:
        if not FORMS[mark].fullmatch(text.removeprefix("-")):
            raise ValueError
        text = re.sub(rf"[^\deE+{mark}-]", "", text).replace(",", ".")
    return None if math.isnan(number := float(text)) else number


def _boolean(text: str, settings: Settings) -> bool:
    if text.lower() not in TRUTH:
        raise ValueError
    return TRUTH[text.lower()]


def _date(text: str, settings: Settings) -> str:
    """A year or a month stands for its first day."""
    whole = f"{text}-01-01"[:10] if len(text) == 4 or (len(text) == 7 and text[4] == "-") else text
    return datetime.date.fromisoformat(whole).isoformat()


def _moment(kind: type[datetime.datetime | datetime.time], is_local: bool, text: str, settings: Settings) -> str:
    """With no zone of its own or of its heading, it is in UTC."""
    written, zone = ZONE.fullmatch(text).groups()  # type: ignore[union-attr]
    moment = kind.fromisoformat(written)
    offset, fraction = moment.utcoffset(), FRACTION.search(written)
    if (is_local and (zone or offset is not None)) or abs(offset or MOST_OFFSET) > MOST_OFFSET:
        raise ValueError
    local = moment.replace(microsecond=0, tzinfo=None).isoformat() + (f".{fraction[1]}" if fraction else "")
    if is_local:
        return local
    zone = zone or ("" if offset is not None else settings.get("timezone", "Z"))
    if zone[:1] in "Z+-" and not zone[1:2].isalpha():
        return local + _offset(moment if offset is not None else datetime.time.fromisoformat(f"00:00{zone}"))
    if not isinstance(moment, datetime.datetime):
        raise ValueError
    try:
        there = ZoneInfo(zone)
    except (KeyError, OSError):
        raise ValueError from None
    if offset is not None and moment.astimezone(there).utcoffset() != offset:
        raise ValueError
    return f"{local}{_offset(moment)}[{zone}]"


def _offset(moment: datetime.datetime | datetime.time) -> str:
    return moment.strftime("%z")[:5]


def _duration(text: str, settings: Settings) -> str:
    if not DURATION.fullmatch(text.upper()):
        raise ValueError
    return text.upper()


def _point(text: str, settings: Settings) -> dict[str, Any]:
    given = as_map(text) or {}
    system, srid = given.pop("crs", settings.get("crs", "")).lower(), given.pop("srid", None)
    point: dict[str, Any] = {COORDINATES.get(name, name): float(number) for name, number in given.items()}
    if sorted(point) not in (["x", "y"], ["x", "y", "z"]) or not all(map(math.isfinite, point.values())):
        raise ValueError
    is_on_earth = "latitude" in given or system.startswith("wgs") or srid in ("4326", "4979")
    name = ("wgs-84" if is_on_earth else "cartesian") + "-3d" * ("z" in point)
    is_as_declared = system.removesuffix("-3d") in ("", name.removesuffix("-3d")) and srid in (None, str(SYSTEMS[name]))
    if not is_as_declared or (is_on_earth and abs(point["y"]) > 90):
        raise ValueError
    return dict(sorted(point.items()), srid=SYSTEMS[name])


class ValueType(NamedTuple):
    read: Callable[[str, Settings], Any]
    example: str
    constructor: str | None = None


TYPES = {
    **dict.fromkeys(("string", "char"), ValueType(lambda text, settings: text, "")),
    **dict.fromkeys(("int", "long", "short", "byte"), ValueType(integer, "-12")),
    **dict.fromkeys(("float", "double"), ValueType(_float, "1.5")),
    **dict.fromkeys(("boolean", "bool"), ValueType(_boolean, "true")),
    "date": ValueType(_date, "2024-01-31", "date"),
    "localtime": ValueType(partial(_moment, datetime.time, True), "21:40:32", "localtime"),
    "time": ValueType(partial(_moment, datetime.time, False), "21:40:32+01:00", "time"),
    "localdatetime": ValueType(partial(_moment, datetime.datetime, True), "2024-01-31T21:40:32", "localdatetime"),
    "datetime": ValueType(partial(_moment, datetime.datetime, False), "2024-01-31T21:40:32+01:00", "datetime"),
    "duration": ValueType(_duration, "P14DT16H12M", "duration"),
    "point": ValueType(_point, "{latitude: 55.6, longitude: 12.9}", "point"),
}


def read_list(item: ValueType, delimiter: str | None, text: str, settings: Settings) -> list[Any]:
    """With no delimiter, the text is JSON. A stored list can have no gaps."""
    texts = json.loads(text) if delimiter is None else [part.strip() for part in text.split(delimiter)]
    values = [item.read(part, settings) for part in texts]
    if None in values:
        raise ValueError
    return values
