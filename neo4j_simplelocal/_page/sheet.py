"""CSV in which a name stays text when a spreadsheet opens it."""

from __future__ import annotations

import csv
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .._community import Reason
from .._values import as_json_text, for_json

FORMULA = ("=", "+", "-", "@", "\t", "\r", "\n", "'", "＝", "＋", "－", "＠")
COLUMNS = (
    "node",
    "seed",
    "degree",
    "weight_inside",
    "share_inside",
    "role",
    "labels",
    "ties",
    "path",
    "shared",
    "evidence",
    "score",
    "properties",
)


def cell(value: Any) -> Any:
    """Text that could be taken for a formula gets an apostrophe, which `text` takes off again."""
    if isinstance(value, str) and (value.startswith(FORMULA) or value.lstrip().startswith(FORMULA)):
        return f"'{value}"
    return value


def text(guarded: str) -> str:
    return guarded.removeprefix("'")


def write_reasons(path: Path, reasons: Iterable[Reason]) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:  # Without the mark, Excel assumes a code page.
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for row in reasons:
            is_seed = str(row.role == "seed").lower()
            figures = row.degree, float(sum(row.ties.values())), row.share_inside
            several = (as_json_text(values) for values in (row.labels, row.ties, row.path, row.shared))
            last = cell(row.evidence), row.score, as_json_text(for_json(row.properties))
            writer.writerow([cell(row.node), is_seed, *figures, row.role, *several, *last])
