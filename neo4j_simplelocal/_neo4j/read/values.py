"""The values of `via_properties` as things. A value is known by its text, so the number 7 and the text "7" are one."""

from __future__ import annotations

import datetime
import re
from typing import Any

from ..._names import Typed, native, spellings
from ..._values import LARGEST_INTEGER

# In lower case, and without spaces or punctuation.
NO_VALUE = re.compile(
    r"|0+|x+|(.)\1{2,}|n[ad]|nan|nat|nil|null|none|no|unk|unknown|undefined|unspecified|missing|empty|blank|tb[acd]"
    r"|no(value|data|ne(given|provided))|not(applicable|available|given|known|provided|set|specified|stated)"
)


def text_of(value: Any) -> str | None:
    """None for a value that its text would not lead back to, such as a point or a time with a zone."""
    value = native(value)
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        is_whole = abs(value) <= LARGEST_INTEGER and value == int(value)
        return str(int(value)) if is_whole else repr(value) if isinstance(value, float) else None
    is_local = isinstance(value, datetime.date) and getattr(value, "tzinfo", None) is None
    return str(value.isoformat()) if is_local else None


def is_placeholder(text: str) -> bool:
    """Blank text, a usual spelling of "no value", or one repeated character, as in 000-000-0000."""
    return NO_VALUE.fullmatch(re.sub(r"[\W_]", "", text).casefold()) is not None


def stored_as(text: str) -> list[Any]:
    """All the values that have this text."""
    return [value for value in spellings(Typed(text)) if text_of(value) == text]
