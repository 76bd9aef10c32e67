"""CSV in which a name stays text when a spreadsheet opens it."""

from __future__ import annotations

import csv
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any

from .._community import Reason
from .._fields import as_json, fields_of
from .._values import as_json_text

FORMULA = ("=", "+", "-", "@", "\t", "\r", "\n", "'", "＝", "＋", "－", "＠")


def columns(first: Sequence[str], result: type, without: Collection[str] = ()) -> tuple[str, ...]:
    """These, and then the other fields of a result."""
    return (*first, *(name for name in fields_of(result) if name not in (*first, *without)))


COLUMNS = columns(("node", "seed", "degree", "weight_inside", "share_inside", "role"), Reason)


def cell(value: Any) -> Any:
    """A list, a map or a flag is JSON. Text that could be taken for a formula gets an apostrophe: see `text`."""
    if isinstance(value, list | tuple | dict | bool):
        return as_json_text(value)
    if isinstance(value, str) and (value.startswith(FORMULA) or value.lstrip().startswith(FORMULA)):
        return f"'{value}"
    return value


def text(guarded: str) -> str:
    return guarded.removeprefix("'")


def write_reasons(path: Path, reasons: Iterable[Reason]) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:  # Without the mark, Excel assumes a code page.
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for reason in reasons:
            row = as_json(reason) | {"seed": reason.role == "seed", "weight_inside": float(sum(reason.ties.values()))}
            writer.writerow(cell(row[name]) for name in COLUMNS)
