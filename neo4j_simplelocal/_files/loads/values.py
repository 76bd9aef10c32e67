"""neo4j-admin's types, and a cell's text as a value of one. Text that is none raises ValueError.

A date, a time, a duration or a point is only handed to Cypher's function of that name, which says if it is one.
"""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any

from ..admin import as_map
from ..keys import integer
from ..numbers import number

Settings = Mapping[str, str]  # those of a heading, such as its timezone; and `decimal`, which is the mark
TRUTH = {"true": True, "t": True, "yes": True, "1": True, "false": False, "f": False, "no": False, "0": False}
CONSTRUCTED = ("date", "localtime", "time", "localdatetime", "datetime", "duration", "point")


def _float(text: str, settings: Settings) -> float | None:
    """NaN is no value, as it equals nothing."""
    value = float(text) if text.lstrip("+-").isalpha() else number(text, settings["decimal"])
    return None if math.isnan(value) else value


def _zoned(text: str, settings: Settings) -> str:
    """With no zone of its own or of its heading, it is in UTC."""
    zone, has_its_own = settings.get("timezone", "Z"), re.search(r"[Z+\[-]", text.rpartition("T")[2])
    return text if has_its_own else text + (f"[{zone}]" if zone[1:2].isalpha() else zone)


def _moment(text: str, settings: Settings) -> str:
    return text.replace(" ", "T", 1) if re.search("[T ]", text) else f"{text}T00:00"


def _point(text: str, settings: Settings) -> dict[str, Any]:
    given = as_map(text) or {}
    if not given.keys() & {"crs", "srid"}:
        given |= {name: settings[name] for name in ("crs", "srid") if name in settings}
    kinds: dict[str, Callable[[str], Any]] = {"crs": str, "srid": int}
    return {name: kinds.get(name, float)(value) for name, value in sorted(given.items())}


TYPES: dict[str, Callable[[str, Settings], Any]] = {
    **dict.fromkeys(("string", "char", "date", "localtime"), lambda text, _: text),
    **dict.fromkeys(("int", "long", "short", "byte"), lambda text, _: integer(text)),
    **dict.fromkeys(("float", "double"), _float),
    **dict.fromkeys(("boolean", "bool"), lambda text, _: TRUTH[text.lower()]),
    "time": _zoned,
    "localdatetime": _moment,
    "datetime": lambda text, settings: _zoned(_moment(text, settings), settings),
    "duration": lambda text, _: text.upper(),
    "point": _point,
}
