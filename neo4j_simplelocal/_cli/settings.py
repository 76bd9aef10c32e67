"""The options that `detect --each` and `discover` record, so that `--resume` can tell whether it asks the same."""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from .._checks import Option
from .._errors import SimpleLocalError
from .._notices import Notice
from .._options import Budgets, FileOptions, GraphOptions
from .._spelling import flag
from .._values import as_text

LONGEST = 200  # characters of JSON. Every row repeats a value, so a longer one is recorded as its digest.
BUDGETS = {option.name: option.default or math.inf for option in Budgets.declared()}


def settings_of(flags: Mapping[str, Any], database: str | None, of_method: Sequence[Option]) -> dict[str, Any]:
    """Those that differ from their defaults, by their Python names, as JSON holds them."""
    declared = [*GraphOptions.declared(), *of_method, *(FileOptions.declared() if flags["file"] else ())]
    given = {option.name: flags[option.name] for option in declared if flags[option.name] != option.default}
    given |= {"file": flags["file"] and flags["file"].name, "database": database}
    return {name: _recorded(value) for name, value in given.items() if value is not None}


def refuse_another_question(path: Path, then: Mapping[str, Any], now: Mapping[str, Any]) -> None:
    if phrases := differences(then, now):
        raise SimpleLocalError(Notice("resume_another_question", path=path, differences="; ".join(phrases)))


def differences(then: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    """A phrase for each option that makes it another question. A budget does not: it only cuts an answer short."""
    names = sorted((then.keys() | now.keys()) - BUDGETS.keys())
    if "database" in names and not ("database" in then and "database" in now):  # One may be the other's default.
        names.remove("database")
    return [
        f"{flag(name)} was {_shown(then.get(name))} and is now {_shown(now.get(name))}"
        for name in names
        if then.get(name) != now.get(name)
    ]


def has_larger_budget(then: Mapping[str, Any], now: Mapping[str, Any]) -> bool:
    return any(now.get(name, default) > then.get(name, default) for name, default in BUDGETS.items())


def _recorded(value: Any) -> Any:
    if isinstance(value, tuple):  # of names, whose order means nothing
        value = sorted(value)
    text = json.dumps(value, default=as_text)
    unwritable: list[str] = []  # NaN and Infinity, which are not JSON
    plain = json.loads(text, parse_constant=unwritable.append)
    if len(text) > LONGEST or unwritable:
        return f"sha256:{hashlib.sha256(text.encode()).hexdigest()[:16]}"
    return plain


def _shown(value: Any) -> str:
    if value is None or value is True:
        return "given" if value else "not given"
    return json.dumps(value, ensure_ascii=False)
