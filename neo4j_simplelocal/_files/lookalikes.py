"""Keys that may be one node spelled in two ways, such as `Ada` and `ada`. They stay two nodes, with a warning."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from .._errors import warn
from .._notices import Notice
from .keys import whole_number

THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*")


def folded(key: str) -> str:
    """What is left of a key without its letter case, its Unicode form, odd spaces, a full stop and a number's form."""
    if key.isascii() and key.isalnum():
        return key.lower()
    text = " ".join(unicodedata.normalize("NFKC", key).casefold().split()).removesuffix(".")
    return text.replace(number[1], "") if (number := THOUSANDS.fullmatch(text)) else whole_number(text) or text


def first_pair(keys: Iterable[str]) -> tuple[str, str] | None:
    """`keys` has none twice."""
    spellings: dict[str, str] = {}
    for key in keys:
        first = spellings.setdefault(folded(key), key)
        if first != key:
            return first, key
    return None


def warn_of(one: str, other: str) -> None:
    look_the_same = unicodedata.normalize("NFC", one) == unicodedata.normalize("NFC", other)
    shown = ascii if look_the_same else repr
    warn(Notice("keys_alike", one=shown(one[:60]), other=shown(other[:60])))
