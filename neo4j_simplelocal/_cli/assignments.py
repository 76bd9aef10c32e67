"""Maps as typed at a shell: NAME=VALUE, repeated or separated by commas, or a JSON object."""

from __future__ import annotations

import datetime
import json
import re
from collections.abc import Iterable
from typing import Any

from .._checks import Option
from .._errors import SimpleLocalError
from .._notices import Notice

DATE = r"\d{4}-\d\d-\d\d"
NEXT_ASSIGNMENT = re.compile(r"(?<!\\),(?=(?:\\,|[^,=\"'\[\]])+=)")


def read_map(texts: Iterable[str], option: Option) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for text in texts:
        for name, value in _pairs(text, option):
            if name in values:
                raise SimpleLocalError(Notice("assigned_twice", option=option.name, name=name))
            values[name] = value
    return values


def _pairs(text: str, option: Option) -> Iterable[tuple[str, Any]]:
    if text.lstrip().startswith("{"):
        return (option.check(text) or {}).items()
    is_one = re.fullmatch(r"""[^=,]+=\s*("(?:[^"\\]|\\.)*"|'[^']*'|\[[^\]]*\])\s*""", text)
    pairs = []
    for part in [text] if is_one else NEXT_ASSIGNMENT.split(text):
        name, mark, value = part.rpartition("=") if option.kind == "weights" else part.partition("=")
        if not mark:
            raise SimpleLocalError(Notice("not_an_assignment", option=option.name, part=part))
        pairs.append((name.replace("\\,", ",").strip(), _value(value.strip(), option)))
    return pairs


def _value(text: str, option: Option) -> Any:
    """JSON if it is that; else a date, a time of day on a date, or the text as it stands."""
    try:
        if re.fullmatch(DATE, text):
            return datetime.date.fromisoformat(text)
        if re.match(rf"{DATE}T\d\d", text):
            return datetime.datetime.fromisoformat(text)
        if text.startswith(("[", '"')):
            return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise SimpleLocalError(Notice("unreadable_value", option=option.name, text=text, error=error)) from None
    if re.fullmatch("'[^']*'", text):
        return text[1:-1]
    if re.fullmatch(r"true|false|null|-?(0|[1-9]\d{0,30})(\.\d+)?([eE][-+]?\d+)?", text, re.ASCII):
        return json.loads(text)
    return float(text) if re.fullmatch(r"\.\d+", text) else text.replace("\\,", ",")
